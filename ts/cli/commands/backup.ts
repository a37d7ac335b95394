import type { Command } from 'commander';
import fs from 'node:fs';
import path from 'node:path';
import { hasFileMakerName } from '../../engine/accounts/roster.js';
import { UserError } from '../../model/errors.js';
import { backUp } from '../../transfer/backup.js';
import { databaseFile } from '../../library/sharing/rosters.js';

function checkTarget(source: string, target: string, replace: boolean): void {
  const old = fs.statSync(target, { throwIfNoEntry: false });
  if (!fs.existsSync(path.dirname(target))) throw new UserError(`The folder of ${target} does not exist.`);
  if (old && !old.isFile()) throw new UserError(`${target} is not a file. Give the name of the copy.`);
  if (old && fs.realpathSync(target) === fs.realpathSync(source)) throw new UserError('The copy needs another name.');
  if (old && !replace) throw new UserError(`${target} already exists. Add --replace to replace it.`);
  // SQLite would apply that log to the new file.
  if (fs.existsSync(`${target}-wal`))
    throw new UserError(`${target} is in use, or its -wal file was left behind. Give another name.`);
}

function backup(db: string, target: string, { replace = false }: { replace?: boolean }): void {
  const source = databaseFile(db);
  if (hasFileMakerName(source))
    throw new UserError(`fmsql never changes ${db}, so copy it as any other file, with its .accounts file.`);
  checkTarget(source, target, replace);
  backUp(source, path.resolve(target));
  console.log(`Copied ${db} to ${target}`);
}

export function define(command: Command): void {
  command
    .argument('<db>', 'the database file')
    .argument('<file>', 'the copy to make; it is a database, with the same accounts')
    .option('--replace', 'replace an earlier copy, once the new one is whole')
    .action(backup);
}
