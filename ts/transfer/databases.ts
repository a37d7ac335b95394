/** Opens a database for the length of one piece of work. */
import fs from 'node:fs';
import { Database, type OpenOptions } from '../engine/session/database.js';
import { UserError } from '../model/errors.js';
import { FOREIGN_EXTENSION } from '../storage/file.js';

/** Refuses to make a database under a name that promises another kind of file. */
export function checkNewName(path: string): void {
  if (fs.existsSync(path) || !FOREIGN_EXTENSION.test(path)) return;
  throw new UserError(`There is no ${path}, and a new database cannot have that extension. Use .fmsql.`);
}

/** A database that is made for work which then fails is removed again. */
export async function useDatabase<Result>(
  path: string,
  options: OpenOptions,
  work: (db: Database) => Result | Promise<Result>,
): Promise<Result> {
  const isNew = options.create === true && !fs.existsSync(path);
  if (isNew) checkNewName(path);
  const db = Database.open(path, options);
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
