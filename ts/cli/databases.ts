/** Opens a database for the length of a command. */
import fs from 'node:fs';
import { Database, type OpenOptions as EngineOptions } from '../engine/session/database.js';
import { UserError } from '../model/errors.js';
import type { Pair } from '../model/pair.js';
import { FOREIGN_EXTENSION } from '../storage/file.js';
import { ProgressBar } from './progress.js';

export interface OpenOptions extends Omit<EngineOptions, 'options'> {
  /** Connection keywords, from `--set`. */
  readonly set?: readonly Pair[];
}

export function checkNewName(path: string): void {
  if (FOREIGN_EXTENSION.test(path)) {
    throw new UserError(`There is no ${path}, and a new database cannot have that extension. Use .fmsql.`);
  }
}

function open(path: string, options: EngineOptions): Database {
  const progress = new ProgressBar();
  try {
    return Database.open(path, { ...options, onReading: (done, total) => progress.update('Reading', done, total) });
  } finally {
    progress.clear();
  }
}

/** A database that is made for a command which then fails is removed again. */
export async function withDatabase<Result>(
  path: string,
  { create, readOnly, loading, checkProgress, set = [] }: OpenOptions,
  work: (db: Database) => Result | Promise<Result>,
): Promise<Result> {
  const isNew = create === true && !fs.existsSync(path);
  if (isNew) checkNewName(path);
  const options = Object.fromEntries(set.map(([keyword, value]) => [keyword.toLowerCase(), value]));
  const db = open(path, { create, readOnly, loading, checkProgress, options });
  let unwanted = false;
  try {
    return await work(db);
  } catch (error) {
    unwanted = isNew && db.schema.tables.length === 0;
    throw error;
  } finally {
    db.close();
    // The log outlives this connection only if another program has opened the file meanwhile.
    if (unwanted && !fs.existsSync(`${path}-wal`)) fs.rmSync(path, { force: true });
  }
}
