/** The kinds of file that a session can open. */
import { fileMakerFormat } from '../../filemaker/loading/cached-file.js';
import type { ReadingOptions } from '../../filemaker/loading/options.js';
import { type DatabaseFile, locateDatabase } from '../../storage/file.js';

/** `file` is the absolute path of a database or a FileMaker file. `reading` applies to the latter. */
export function locateFile(file: string, create: boolean, reading: ReadingOptions = {}): DatabaseFile {
  return locateDatabase(file, create, fileMakerFormat(reading));
}
