/** Imports the rows of a query at another source. */
import { splitScript } from '../../external/client/scripts.js';
import { UserError } from '../../model/errors.js';
import { type LoadOptions, modeOf } from '../../transfer/loading/load-options.js';
import { describeLoad, loadRows } from '../../transfer/loading/load-rows.js';
import { queryInput } from '../../transfer/reading/query-input.js';
import { withDatabase } from '../databases.js';
import { printable, printNote } from '../failures.js';
import { withFlags } from '../flags.js';
import { ProgressBar } from '../progress.js';
import { withSource } from './connections.js';
import type { SourceOptions } from './source-options.js';

export async function importQuery(
  path: string,
  options: LoadOptions & SourceOptions & { query: string; table: string },
): Promise<void> {
  modeOf(options);
  const progress = new ProgressBar();
  const result = await withSource(options, (source) => {
    const [query, another] = splitScript(options.query, source.product);
    if (query === undefined || another !== undefined) throw new UserError('--query takes one statement.');
    const rows = queryInput(source, query, (rows) => progress.update('Importing', rows));
    return withDatabase(path, { create: true }, (db) => loadRows(db, options.table, rows, options));
  }).finally(() => progress.clear());
  result.notes.forEach(printNote);
  console.log(printable(withFlags(describeLoad(result))));
}
