/** Opens a database for the length of a command. */
import type { Database, OpenOptions as EngineOptions } from '../engine/session/database.js';
import { keywordMap } from '../model/keywords.js';
import type { Pair } from '../model/pair.js';
import { checkNewName as checkExtension, useDatabase } from '../transfer/databases.js';
import { printNote } from './failures.js';
import { ProgressBar } from './progress.js';

export interface OpenOptions extends Omit<EngineOptions, 'options'> {
  /** Connection keywords, from `--set`. */
  readonly set?: readonly Pair[];
}

/** For the target of a conversion. SQLite's extensions are allowed, but their users likely want an export. */
export function checkNewName(path: string): void {
  checkExtension(path);
  if (/\.(sqlite3?|db)$/i.test(path))
    printNote(`${path} will be in fmsql's own format. For plain SQLite, with the tables' names, use \`fmsql export\`.`);
}

/** Shows the first read of a FileMaker file as a progress bar. */
export function withDatabase<Result>(
  path: string,
  { create, readOnly, loading, checkProgress, set = [] }: OpenOptions,
  work: (db: Database) => Result | Promise<Result>,
): Promise<Result> {
  const progress = new ProgressBar();
  const onReading = (done: number, total: number): void => progress.update('Reading', done, total);
  const options = keywordMap(Object.fromEntries(set));
  return useDatabase(path, { create, readOnly, loading, checkProgress, options, onReading }, (db) => {
    progress.clear();
    return work(db);
  }).finally(() => progress.clear());
}
