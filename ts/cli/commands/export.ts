import { type Command, Option } from 'commander';
import { resolve } from 'node:path';
import { runTask } from '../../library/thread.js';
import { countOf } from '../../model/counts.js';
import type { Pair } from '../../model/pair.js';
import { Advice } from '../../transfer/advice.js';
import { EXPORT_FORMATS, type ExportChoices } from '../../transfer/writing/export/options.js';
import { printable, printNote } from '../failures.js';
import { follow } from '../following.js';
import { collect, keywordOption } from '../option-values.js';

interface ExportFlags extends ExportChoices {
  readonly table?: string[];
  readonly set?: Pair[];
}

async function exportAll(path: string, target: string, { table, set = [], ...choices }: ExportFlags): Promise<void> {
  const options = { ...choices, tables: table, keywords: Object.fromEntries(set) };
  // The task's notes still have their options as data, to be named as flags.
  const { tables, files, notes } = await follow((following) =>
    runTask('export', [resolve(path), resolve(target), options], following),
  );
  const rows = tables.reduce((sum, each) => sum + each.rows, 0);
  const counts = [
    countOf(tables.length, 'table'),
    countOf(rows, 'row'),
    ...(files > 0 ? [countOf(files, 'file')] : []),
  ];
  console.log(printable(`Exported ${path} to ${target}: ${counts.join(', ')}`));
  for (const each of tables) console.log(printable(`  ${each.name}: ${countOf(each.rows, 'row')}`));
  for (const parts of notes) printNote(new Advice(parts));
}

export function define(command: Command): void {
  command
    .argument('<db>', 'a FileMaker file or a database')
    .argument('<target>', 'a .xlsx or .sqlite file, or a folder for the other formats')
    .addOption(new Option('--format <format>', "default: the target's extension").choices(EXPORT_FORMATS))
    .option('--table <name>', 'export only this table (repeatable)', collect)
    .option('--replace', 'replace the files of an earlier export')
    .addOption(keywordOption())
    .optionsGroup('CSV:')
    .option('--bom', 'begin with a byte order mark, which Excel needs to read CSV as UTF-8')
    .option('--no-formula-guard', "put no ' before text that a spreadsheet would run")
    .action(exportAll);
}
