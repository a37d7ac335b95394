/** A FileMaker file of any generation, as the loader sees it. */
import { type FileCatalog, readCatalog } from './catalog.js';
import { Sectors } from './sectors.js';
import { type FileTable, readTables, type TableReceiver } from './tables.js';
import { type ReadingProgress, Tree } from './tree.js';

export interface FileContents {
  readonly catalog: FileCatalog;
  /** Reads the file to its end, and calls `receive` once for each table. */
  readTables(receive: (table: FileTable) => TableReceiver): void;
}

/** Throws a FormatError at once if the header shows that the file cannot be read. The result starts the reading. */
export function openContents(descriptor: number): (onProgress: ReadingProgress) => FileContents {
  const sectors = new Sectors(descriptor);
  return (onProgress) => {
    const tree = new Tree(sectors, onProgress);
    const catalog = readCatalog(tree);
    return { catalog, readTables: (receive) => readTables(tree, catalog, receive) };
  };
}
