import { type Command, Option } from 'commander';
import fs from 'node:fs';
import { resolve } from 'node:path';
import { FILE_DATE_ORDERS, type FileLocale } from '../../filemaker/format/locale.js';
import { convertFile } from '../../filemaker/loading/convert.js';
import type { Loaded } from '../../filemaker/loading/load.js';
import { DECIMAL_SEPARATORS } from '../../filemaker/loading/options.js';
import { countOf } from '../../model/counts.js';
import type { Pair } from '../../model/pair.js';
import { checkNewName } from '../databases.js';
import { printable } from '../failures.js';
import { collectPairs } from '../option-values.js';
import { ProgressBar } from '../progress.js';

interface ConvertOptions {
  readonly dateOrder?: FileLocale['dateOrder'];
  readonly codePage?: string;
  readonly mapFile?: Pair[];
  readonly decimal?: keyof typeof DECIMAL_SEPARATORS;
}

function* describe(file: string, path: string, { schema, report }: Loaded): Generator<string> {
  const rows = report.tables.reduce((sum, table) => sum + table.rows, 0);
  const found = [countOf(report.tables.length, 'table'), countOf(rows, 'row')];
  yield `Converted ${file} to ${path}: ${found.join(', ')}, ${countOf(schema.relationships.length, 'foreign key')}`;
  for (const table of report.tables)
    yield `  ${table.name}: ${countOf(table.fields, 'field')}, ${countOf(table.rows, 'row')}`;
  const { dateOrder, decimalSeparator } = schema.locale;
  yield `Dates were read in the order ${dateOrder}, and numbers with "${decimalSeparator}" before the fraction.`;
  if (report.notes.length > 0) yield* ['', ...report.notes];
  for (const { heading, names } of report.lists) yield* ['', `${heading}:`, ...names.map((name) => `  ${name}`)];
  yield* ['', 'Never carried over: layouts, scripts, accounts, text styles.'];
}

function convert(file: string, path: string, { dateOrder, decimal, mapFile, codePage }: ConvertOptions): void {
  if (!fs.existsSync(path)) checkNewName(path);
  const progress = new ProgressBar();
  let loaded: Loaded;
  try {
    loaded = convertFile(file, path, {
      dateOrder,
      codePage,
      decimalSeparator: decimal && DECIMAL_SEPARATORS[decimal],
      mappedFiles: mapFile?.map(([name, other]) => [name, resolve(other)]),
      onReading: (done, total) => progress.update('Converting', done, total),
    });
  } finally {
    progress.clear();
  }
  console.log(Array.from(describe(file, path, loaded), printable).join('\n'));
}

export function define(command: Command): void {
  const overrides = "in place of the file's own locale";
  command
    .argument('<file>', 'a .fmp12, .fp7, .fp5 or .fp3 file')
    .argument('<db>', 'the database to make, such as shop.fmsql')
    .addOption(new Option('--date-order <order>', `how to read 3/4/2020, ${overrides}`).choices(FILE_DATE_ORDERS))
    .addOption(
      new Option('--decimal <mark>', `how to read 1,234, ${overrides}`).choices(Object.keys(DECIMAL_SEPARATORS)),
    )
    .option('--code-page <name>', 'of the text in a .fp3 or .fp5 file (default: MacRoman)')
    .option('--map-file <name=path>', 'where another file of the solution lies (repeatable)', collectPairs)
    .action(convert);
}
