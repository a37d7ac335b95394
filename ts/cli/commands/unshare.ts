import type { Command } from 'commander';
import { setSharing } from '../../library/sharing/privilege-sets.js';
import { collect } from '../option-values.js';

async function unshare(db: string, { privilegeSet: chosen }: { privilegeSet?: string[] }): Promise<void> {
  await setSharing(db, chosen, false);
  console.log(`${db} is no longer shared${chosen ? ` with ${chosen.join(', ')}` : ''}`);
}

export function define(command: Command): void {
  command
    .argument('<db>', 'the database file')
    .option('--privilege-set <set>', 'the set that loses the fmxdbc privilege (repeatable); all, if left out', collect)
    .action(unshare);
}
