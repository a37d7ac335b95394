/** The copies of FileMaker files in this user's cache, which an uninstaller offers to delete. */
import fs from 'node:fs';
import { entriesOf, type Entry, remove, usualFolder } from '../filemaker/loading/cache-folder.js';

const listCopies = (): Entry[] => (fs.existsSync(usualFolder()) ? entriesOf(usualFolder()) : []);

/** As "2 copies (14 MB) in FOLDER". Undefined if there is none. */
export function describeCachedCopies(): string | undefined {
  const copies = listCopies();
  if (copies.length === 0) return undefined;
  const megabytes = Math.ceil(copies.reduce((sum, { size }) => sum + size, 0) / 2 ** 20).toLocaleString('en');
  return `${copies.length} ${copies.length === 1 ? 'copy' : 'copies'} (${megabytes} MB) in ${usualFolder()}`;
}

export function deleteCachedCopies(): void {
  for (const { file } of listCopies()) remove(file);
}
