import type { Command } from 'commander';
import { countOf } from '../../model/counts.js';
import { UserError } from '../../model/errors.js';
import { type Check, INSTALLATION_CHECKS, sourceCheck } from '../../setup/checks.js';
import { findDataSource, listDataSources } from '../../setup/registration.js';
import { describeFailure, printable } from '../failures.js';

function passes({ name, run }: Check): boolean {
  try {
    console.log(printable(`ok      ${name}: ${run()}`));
    return true;
  } catch (error) {
    console.log(`BROKEN  ${printable(name)}: ${describeFailure(error).replaceAll('\n', '\n        ')}`);
    return false;
  }
}

function examine(dsn: string | undefined): void {
  // Each of these needs those before it, so the first that fails is the one to mend.
  if (!INSTALLATION_CHECKS.every(passes)) throw new UserError('Mend that, and run `fmsql doctor` again.');
  const sources = dsn === undefined ? listDataSources().filter(({ ours }) => ours) : [findDataSource(dsn)];
  const broken = sources.filter((source) => !passes(sourceCheck(source, dsn !== undefined)));
  if (broken.length > 0) throw new UserError(`${countOf(broken.length, 'DSN')} to mend.`);
  if (sources.length === 0) console.log('There is no DSN yet. Add one with `fmsql dsn add NAME DB`.');
}

export function define(command: Command): void {
  command.argument('[dsn]', 'check only this DSN, and try its host if it has one').action(examine);
}
