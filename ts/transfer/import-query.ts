/** Imports the rows of a query at another source into a database, which is made if need be. */
import { splitScript } from '../external/client/scripts.js';
import type { Source } from '../external/client/source.js';
import { UserError } from '../model/errors.js';
import { useDatabase } from './databases.js';
import type { Input } from './loading/input.js';
import type { LoadOptions } from './loading/load-options.js';
import { type LoadResult, loadRows } from './loading/load-rows.js';
import { queryInput } from './reading/query-input.js';

export interface QueryImport extends LoadOptions {
  readonly query: string;
  readonly table: string;
}

export function openQuery(source: Source, text: string, onProgress: (rows: number) => void): Input {
  const [query, another] = splitScript(text, source.product);
  if (query === undefined || another !== undefined) throw new UserError('The query must be one statement.');
  return queryInput(source, query, onProgress);
}

export function importQuery(
  path: string,
  source: Source,
  options: QueryImport,
  onProgress: (rows: number) => void,
): Promise<LoadResult> {
  const rows = openQuery(source, options.query, onProgress);
  return useDatabase(path, { create: true }, (db) => loadRows(db, options.table, rows, options));
}
