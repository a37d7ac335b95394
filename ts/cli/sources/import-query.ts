/** Imports the rows of a query at another source. */
import { importQuery as load } from '../../transfer/import-query.js';
import { type LoadOptions, modeOf } from '../../transfer/loading/load-options.js';
import { describeLoad } from '../../transfer/loading/load-rows.js';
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
  const result = await withSource(options, (source) =>
    load(path, source, options, (rows) => progress.update('Importing', rows)),
  ).finally(() => progress.clear());
  result.notes.forEach(printNote);
  console.log(printable(withFlags(describeLoad(result))));
}
