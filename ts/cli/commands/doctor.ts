import type { Command } from 'commander';
import { countOf } from '../../model/counts.js';
import { UserError } from '../../model/errors.js';
import { examine, type Finding } from '../../setup/checks.js';
import { printable } from '../failures.js';

async function doctor(dsn: string | undefined): Promise<void> {
  const sources: Finding[] = [];
  for await (const finding of examine(dsn)) {
    const { name, about, isBroken, text } = finding;
    const lines = text.split('\n').map(printable);
    console.log(`${isBroken ? 'BROKEN' : 'ok    '}  ${printable(name)}: ${lines.join('\n        ')}`);
    if (about === 'source') sources.push(finding);
    else if (isBroken) throw new UserError('Mend that, and run `fmsql doctor` again.');
  }
  const broken = sources.filter(({ isBroken }) => isBroken).length;
  if (broken > 0) throw new UserError(`${countOf(broken, 'DSN')} to mend.`);
  if (sources.length === 0) console.log('There is no DSN yet. Add one with `fmsql dsn add NAME DB`.');
}

export function define(command: Command): void {
  command.argument('[dsn]', 'check only this DSN, and try its host if it has one').action(doctor);
}
