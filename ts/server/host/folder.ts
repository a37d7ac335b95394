/** The databases of a served folder. A client's text is only ever compared with names that the folder lists. */
import fs from 'node:fs';
import path from 'node:path';
import { nameKey } from '../../model/schema.js';

export interface ServedDatabase {
  readonly name: string;
  readonly file: string;
}

/** Of files that differ only in these, the first has the plain name. The others go by their whole names. */
const EXTENSIONS = ['.fmsql', '.fmp12', '.fp7', '.fp5', '.fp3'];

const rankOf = (fileName: string): number => EXTENSIONS.indexOf(path.extname(fileName).toLowerCase());

/** The host's own files: its certificate, and the socket through which commands reach it. */
export const stateFolder = (folder: string): string => path.join(folder, '.fmsql-host');

/** Names the file that is at this path now, and differs for any other that takes its place. */
export function identityOf(file: string): string {
  const status = fs.statSync(file, { bigint: true, throwIfNoEntry: false });
  return status && status.ino > 0n ? `${status.dev} ${status.ino}` : file;
}

export function listDatabases(folder: string): ServedDatabase[] {
  const taken = new Set<string>();
  return fs
    .readdirSync(folder)
    .filter((fileName) => !fileName.startsWith('.') && rankOf(fileName) >= 0)
    .sort((left, right) => rankOf(left) - rankOf(right) || (left < right ? -1 : 1))
    .map((fileName) => {
      const plain = path.parse(fileName).name;
      const name = taken.has(nameKey(plain)) ? fileName : plain;
      taken.add(nameKey(name));
      return { name, file: path.join(folder, fileName) };
    });
}

export function findDatabase(folder: string, name: string): ServedDatabase | undefined {
  const databases = listDatabases(folder);
  const key = nameKey(name);
  return (
    databases.find(({ file }) => path.basename(file) === name) ??
    databases.find((database) => nameKey(database.name) === key || nameKey(path.basename(database.file)) === key)
  );
}
