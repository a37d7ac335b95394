/** Connects to another source for the length of a command. */
import { connectionStringOf } from '../../external/client/connection-string.js';
import type { Source } from '../../external/client/source.js';
import { isLinked, type LinkedTable } from '../../external/planning/terms.js';
import { UserError } from '../../model/errors.js';
import { findNamed, quoteName, type Schema } from '../../model/schema.js';
import { useSource } from '../../transfer/sources.js';
import { readPassword } from '../password.js';
import type { SourceOptions } from './source-options.js';

export async function withSource<Result>(
  options: SourceOptions,
  work: (source: Source, connectionString: string) => Result | Promise<Result>,
): Promise<Result> {
  const password = options.password ? await readPassword("The source's password: ") : undefined;
  return useSource(connectionStringOf(options.source, password), work);
}

/** The named one, or else all. */
export function linkedTables(schema: Schema, name?: string): LinkedTable[] {
  const table = name === undefined ? undefined : findNamed(schema.occurrences, name)?.table;
  const tables = (name === undefined ? schema.tables : table ? [table] : []).filter(isLinked);
  if (tables.length > 0) return tables;
  throw new UserError(`The database has no linked table${name === undefined ? 's' : ` ${quoteName(name)}`}.`);
}
