/** A FileMaker file of any generation, as the loader sees it. */
import { type FileCatalog, readCatalog } from './catalog.js';
import { readOldContents } from './old/contents.js';
import { OldTree } from './old/tree.js';
import { textDecoder } from './old/values.js';
import type { Sectors } from './sectors.js';
import { type FileTable, readTables, type TableReceiver } from './tables.js';
import { type ReadingProgress, Tree } from './tree.js';

export interface FileContents {
  readonly catalog: FileCatalog;
  /** Reads the file to its end, and calls `receive` once for each table. */
  readTables(receive: (table: FileTable) => TableReceiver): void;
}

/** `name` and `codePage` matter only to a .fp3 or .fp5 file. */
export function readContents(
  sectors: Sectors,
  onProgress: ReadingProgress,
  name: string,
  codePage?: string,
): FileContents {
  if (sectors.isOld) return readOldContents(new OldTree(sectors, onProgress), name, textDecoder(codePage));
  const tree = new Tree(sectors, onProgress);
  const catalog = readCatalog(tree);
  return { catalog, readTables: (receive) => readTables(tree, catalog, receive) };
}
