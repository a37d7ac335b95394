/** Connects to another source for the length of a command. */
import { connectionStringOf } from '../../external/client/connection-string.js';
import { Source, SourceError } from '../../external/client/source.js';
import { isLinked, type LinkedTable } from '../../external/planning/terms.js';
import { UserError } from '../../model/errors.js';
import { findNamed, quoteName, type Schema } from '../../model/schema.js';
import { readPassword } from '../password.js';
import type { SourceOptions } from './source-options.js';

export function connect(connectionString: string): Source {
  try {
    return new Source(connectionString);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    throw new UserError(`Cannot connect to the source: [${error.state}] ${error.message}`);
  }
}

export async function withSource<Result>(
  options: SourceOptions,
  work: (source: Source, connectionString: string) => Result | Promise<Result>,
): Promise<Result> {
  const password = options.password ? await readPassword("The source's password: ") : undefined;
  const connectionString = connectionStringOf(options.source, password);
  const source = connect(connectionString);
  try {
    return await work(source, connectionString);
  } finally {
    source.close();
  }
}

/** The named one, or else all. */
export function linkedTables(schema: Schema, name?: string): LinkedTable[] {
  const table = name === undefined ? undefined : findNamed(schema.occurrences, name)?.table;
  const tables = (name === undefined ? schema.tables : table ? [table] : []).filter(isLinked);
  if (tables.length > 0) return tables;
  throw new UserError(`The database has no linked table${name === undefined ? 's' : ` ${quoteName(name)}`}.`);
}
