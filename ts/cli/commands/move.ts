import type { Command } from 'commander';
import fs from 'node:fs';
import { countOf } from '../../model/counts.js';
import { UserError } from '../../model/errors.js';
import { quoteName } from '../../model/schema.js';
import { moveOut, type MoveOutOptions } from '../../transfer/moving/move-out.js';
import { checkNewName } from '../databases.js';
import { printable } from '../failures.js';
import { collect } from '../option-values.js';
import { ProgressBar } from '../progress.js';
import { withSource } from '../sources/connections.js';
import { addSourceOptions, type SourceOptions } from '../sources/source-options.js';

interface MoveOptions extends SourceOptions {
  readonly table?: string[];
  readonly schema?: string;
}

async function move(file: string, target: string, options: MoveOptions): Promise<void> {
  fs.accessSync(file, fs.constants.R_OK);
  if (fs.existsSync(target)) throw new UserError(`${target} already exists, and was left as it is.`);
  checkNewName(target);
  const progress = new ProgressBar();
  const plan: MoveOutOptions = {
    tables: options.table,
    schema: options.schema,
    onProgress: (label, done, total) => progress.update(printable(label), done, total),
    onNote(note) {
      progress.clear();
      console.error(`Note: ${printable(note)}`);
    },
  };
  const moved = await withSource(options, (...connected) => moveOut(file, target, plan, ...connected)).finally(() =>
    progress.clear(),
  );
  for (const { table, rows } of moved)
    console.log(
      printable(
        `${quoteName(table.name)}: ${countOf(rows, 'row')} copied to ${table.link.path.join('.')}, and checked`,
      ),
    );
  console.log(`Created ${target}, with ${countOf(moved.length, 'link')}. ${file} is unchanged.`);
}

export function define(command: Command): void {
  command
    .argument('<file>', 'a database or a FileMaker file, which is only read')
    .argument('<db>', 'the database of links to make');
  addSourceOptions(command)
    .option('--table <name>', 'move only this table, and keep the others local (repeatable)', collect)
    .option('--schema <name>', "PostgreSQL's schema for the tables, which is made if need be")
    .action(move);
}
