import type { Command } from 'commander';
import { countOf } from '../../model/counts.js';
import { UserError } from '../../model/errors.js';
import { type Check, INSTALLATION_CHECKS, sourceCheck } from '../../setup/checks.js';
import { findDataSource, listDataSources } from '../../setup/registration.js';
import { describeFailure, printable } from '../failures.js';

async function passes({ name, run }: Check): Promise<boolean> {
  try {
    console.log(printable(`ok      ${name}: ${await run()}`));
    return true;
  } catch (error) {
    console.log(`BROKEN  ${printable(name)}: ${describeFailure(error).replaceAll('\n', '\n        ')}`);
    return false;
  }
}

async function examine(dsn: string | undefined): Promise<void> {
  // Each of these needs those before it, so the first that fails is the one to mend.
  for (const check of INSTALLATION_CHECKS) {
    if (!(await passes(check))) throw new UserError('Mend that, and run `fmsql doctor` again.');
  }
  const sources = dsn === undefined ? listDataSources().filter(({ ours }) => ours) : [findDataSource(dsn)];
  let broken = 0;
  for (const source of sources) if (!(await passes(sourceCheck(source, dsn !== undefined)))) broken++;
  if (broken > 0) throw new UserError(`${countOf(broken, 'DSN')} to mend.`);
  if (sources.length === 0) console.log('There is no DSN yet. Add one with `fmsql dsn add NAME DB`.');
}

export function define(command: Command): void {
  command.argument('[dsn]', 'check only this DSN, and try its host if it has one').action(examine);
}
