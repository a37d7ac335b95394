import type { Command } from 'commander';
import fs from 'node:fs';
import path from 'node:path';
import { isFileMakerFile } from '../../filemaker/loading/filemaker-file.js';
import { UserError } from '../../model/errors.js';
import { FOREIGN_EXTENSION } from '../../storage/file.js';
import { restore } from '../../transfer/restore.js';

function check(backup: string, db: string, replace: boolean): void {
  const [source, old] = [backup, db].map((file) => fs.statSync(file, { bigint: true, throwIfNoEntry: false }));
  if (!source?.isFile()) throw new UserError(`There is no file ${backup}. Give a copy that \`fmsql backup\` made.`);
  if (source.size === 0n) throw new UserError(`${backup} is empty. Try another backup.`);
  if (isFileMakerFile(backup))
    throw new UserError(`${backup} is a FileMaker file. To make a database of it, use \`fmsql convert\`.`);
  if (!fs.existsSync(path.dirname(db))) throw new UserError(`The folder of ${db} does not exist.`);
  if (old && !old.isFile()) throw new UserError(`${db} is not a file. Give the name of the database.`);
  if (FOREIGN_EXTENSION.test(db) || (old && isFileMakerFile(db)))
    throw new UserError(`${db} is not a database of fmsql's. Give a name that ends in .fmsql.`);
  if (old?.ino === source.ino && old.dev === source.dev)
    throw new UserError('The backup and the database are the same file.');
  if (old && !replace) throw new UserError(`${db} already exists. Add --replace to replace it, and all that is in it.`);
}

function run(backup: string, db: string, { replace = false }: { replace?: boolean }): void {
  check(backup, db, replace);
  restore(path.resolve(backup), path.resolve(db));
  console.log(`Restored ${db} from ${backup}`);
}

export function define(command: Command): void {
  command
    .argument('<backup>', 'a copy that `fmsql backup` made; it is left as it is')
    .argument('<db>', 'the database to make')
    .option('--replace', 'replace the database, once the backup has been checked')
    .action(run);
}
