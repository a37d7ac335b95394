import { type Command, InvalidArgumentError, Option } from 'commander';
import { importFile } from '../../transfer/import-file.js';
import type { LoadOptions } from '../../transfer/loading/load-options.js';
import { describeLoad } from '../../transfer/loading/load-rows.js';
import { DATE_ORDERS, DECIMAL_MARKS, type ExportOptions, FILE_FORMATS } from '../../transfer/reading/export-options.js';
import { printable, printNote } from '../failures.js';
import { withFlags } from '../flags.js';
import { addLoadOptions } from '../load-options.js';
import { collect, integerBetween } from '../option-values.js';
import { ProgressBar } from '../progress.js';
import { addSourceOptions, type SourceOptions } from '../sources/source-options.js';

type ImportOptions = LoadOptions &
  ExportOptions & { table?: string; null?: string[]; omitLine?: number[] } & Partial<SourceOptions & { query: string }>;

const DELIMITER_NAMES = new Map(Object.entries({ comma: ',', semicolon: ';', tab: '\t', '\\t': '\t', pipe: '|' }));

function parseDelimiter(text: string): string {
  const delimiter = DELIMITER_NAMES.get(text) ?? text;
  if (/^[^"\r\n]$/u.test(delimiter)) return delimiter;
  throw new InvalidArgumentError('Give one character, or comma, semicolon, tab or pipe.');
}

function collectLine(text: string, earlier: readonly number[] = []): number[] {
  return [...earlier, integerBetween(1, 2 ** 32)(text)];
}

async function importExport(path: string, file: string, options: ImportOptions): Promise<void> {
  const progress = new ProgressBar();
  const result = await importFile(path, file, {
    ...options,
    nulls: options.null,
    omitLines: options.omitLine,
    onProgress: (pass, done, total) => progress.update(pass === 'survey' ? 'Reading' : 'Importing', done, total),
  }).finally(() => progress.clear());
  result.notes.forEach(printNote);
  console.log(printable(withFlags(describeLoad(result))));
}

async function importAny(
  path: string,
  file: string | undefined,
  options: ImportOptions,
  command: Command,
): Promise<void> {
  const { source, query, table } = options;
  if (file !== undefined && source === undefined && query === undefined) return importExport(path, file, options);
  if (file !== undefined || source === undefined || query === undefined || table === undefined)
    command.error('error: give a file, or else all of --source, --query and --table');
  const { importQuery } = await import('../sources/import-query.js');
  return importQuery(path, { ...options, source, query, table });
}

export function define(command: Command): void {
  command
    .argument('<db>', 'the database, which is made if need be')
    .argument('[file]', 'a .csv, .tab, .mer, .xlsx or FileMaker XML file');
  addLoadOptions(command);
  command.optionsGroup('Another ODBC source, in place of a file:');
  addSourceOptions(command, false).option('--query <sql>', "the rows to import, in the source's own SQL");
  command
    .optionsGroup('File (worked out from the file, where it tells):')
    .addOption(new Option('--format <format>', "the file's format").choices(FILE_FORMATS))
    .option('--encoding <name>', 'such as utf-8, windows-1252, macroman or shift_jis')
    .option('--delimiter <character>', 'what separates fields', parseDelimiter)
    .option('--quotes', 'quotation marks enclose values')
    .option('--no-quotes', 'quotation marks are data')
    .option('--sheet <name>', "a workbook's sheet, by name or number")
    .option('--skip <lines>', 'how many lines stand before the table', integerBetween(0, 1_000_000))
    .option('--omit-line <line>', 'leave out a line, such as a total (repeatable)', collectLine)
    .option('--header', 'the first row names the columns')
    .option('--no-header', 'the first row is data')
    .option('--columns <names>', 'names for the columns, with commas between', (names) => names.split(','))
    .addOption(new Option('--date-order <order>', 'how to read 3/4/2020').choices(DATE_ORDERS))
    .addOption(new Option('--decimal <mark>', 'how to read 1,234').choices(DECIMAL_MARKS))
    .option('--first-year <year>', 'the earliest year that two digits stand for', integerBetween(1, 3901))
    .option('--null <text>', 'text that stands for no value, such as N/A (repeatable)', collect)
    .action(importAny);
}
