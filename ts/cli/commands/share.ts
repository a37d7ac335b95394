import type { Command } from 'commander';
import { servedName, setSharing } from '../../library/sharing/privilege-sets.js';
import { collect } from '../option-values.js';

async function share(db: string, { privilegeSet: names }: { privilegeSet: string[] }): Promise<void> {
  await setSharing(db, names, true);
  console.log(`Shared "${servedName(db)}" with ${names.join(', ')}`);
}

export function define(command: Command): void {
  command
    .argument('<db>', 'the database file')
    .requiredOption('--privilege-set <set>', 'the set that gets the fmxdbc privilege (repeatable)', collect)
    .action(share);
}
