/** The library: what `import 'fmsql'` gives. docs/clients/node.md is its manual. */
import { resolve } from 'node:path';
import { openChannel } from './library/channels.js';
import { Connection } from './library/connection.js';
import type { Database } from './library/database.js';
import { runTask } from './library/thread.js';
import type * as types from './library/types.js';
import { NUMBER_READERS } from './library/values.js';
import { Advice } from './transfer/advice.js';
import { LOAD_MODES } from './transfer/loading/load-options.js';
import { DATE_ORDERS, DECIMAL_MARKS, FILE_FORMATS } from './transfer/reading/export-options.js';
import { EXPORT_FORMATS } from './transfer/writing/export/options.js';

export type { Database } from './library/database.js';
export { FmsqlError } from './library/errors.js';
export type * from './library/types.js';
export type * from './protocol/description.js';

function checkChoice(option: string, value: string | undefined, choices: readonly string[]): void {
  if (value !== undefined && !choices.includes(value))
    throw new TypeError(`\`${option}\` must be one of ${choices.join(', ')}.`);
}

/** A lone string would be read as a list of its characters. */
function checkLists<Options>(options: Options, ...names: (keyof Options & string)[]): void {
  for (const name of names)
    if (options[name] !== undefined && !Array.isArray(options[name]))
      throw new TypeError(`\`${name}\` must be an array.`);
}

function checkLocale({ dateOrder, decimal }: types.ConvertOptions): void {
  checkChoice('dateOrder', dateOrder, DATE_ORDERS);
  checkChoice('decimal', decimal, DECIMAL_MARKS);
}

const spell = (notes: readonly Advice['parts'][]): string[] => notes.map((parts) => String(new Advice(parts)));

/**
 * Opens an fmsql database, a FileMaker file (read-only), or with `server` a hosted database. `onProgress` follows the
 * first read of a FileMaker file. An open database that is idle does not keep the process alive.
 */
export async function open(path: string, options: types.OpenOptions = {}): Promise<Database> {
  if (typeof path !== 'string' || path === '') throw new TypeError("Give the database's path as a string.");
  checkChoice('numbers', options.numbers, Object.keys(NUMBER_READERS));
  return new Connection(await openChannel(path, options), options.numbers ?? 'exact');
}

/**
 * Loads a CSV, tab, merge, Excel or FileMaker XML file into a table, all or nothing. The database and the table are
 * made if need be. Where the file leaves a doubt, the error has the `option` that settles it and its `choices`.
 */
export async function importFile(
  database: string,
  file: string,
  { signal, onProgress, ...options }: types.ImportOptions = {},
): Promise<types.ImportReport> {
  checkChoice('mode', options.mode, LOAD_MODES);
  checkChoice('format', options.format, FILE_FORMATS);
  checkLists(options, 'match', 'map', 'omit', 'type', 'omitLines', 'columns', 'nulls');
  checkLocale(options);
  const report = await runTask('import', [resolve(database), resolve(file), options], { signal, onProgress });
  return { ...report, notes: spell(report.notes) };
}

/**
 * Writes every base table of a database or a FileMaker file, as `fmsql export` does. If it fails or is cancelled, the
 * target is left as it was.
 */
export async function exportDatabase(
  database: string,
  target: string,
  { signal, onProgress, ...options }: types.ExportOptions = {},
): Promise<types.ExportReport> {
  checkChoice('format', options.format, EXPORT_FORMATS);
  checkLists(options, 'tables');
  const report = await runTask('export', [resolve(database), resolve(target), options], { signal, onProgress });
  return { ...report, notes: spell(report.notes) };
}

/** Makes a writable database of a FileMaker file, all or nothing. `database` must be new, or have no tables. */
export async function convert(
  file: string,
  database: string,
  { signal, onProgress, ...options }: types.ConvertOptions = {},
): Promise<types.ConvertReport> {
  checkLocale(options);
  return runTask('convert', [resolve(file), resolve(database), options], { signal, onProgress });
}
