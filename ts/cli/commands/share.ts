import type { Command } from 'commander';
import path from 'node:path';
import { withSharing } from '../../engine/accounts/privilege-sets.js';
import { UserError } from '../../model/errors.js';
import { listDatabases } from '../../server/host/folder.js';
import { collect } from '../option-values.js';
import { databaseFile, editRoster, withSet } from '../rosters.js';

async function share(db: string, { privilegeSet: names }: { privilegeSet: string[] }): Promise<void> {
  const file = databaseFile(db);
  const served = listDatabases(path.dirname(file)).find((database) => database.file === file);
  if (!served)
    throw new UserError(`A host serves only files that end in .fmsql, .fmp12, .fp7, .fp5 or .fp3. Rename ${db}.`);
  await editRoster(db, (roster) =>
    names.reduce((result, name) => withSet(result, name, (set) => withSharing(set, true)), roster),
  );
  console.log(`Shared "${served.name}" with ${names.join(', ')}`);
}

export function define(command: Command): void {
  command
    .argument('<db>', 'the database file')
    .requiredOption('--privilege-set <set>', 'the set that gets the fmxdbc privilege (repeatable)', collect)
    .action(share);
}
