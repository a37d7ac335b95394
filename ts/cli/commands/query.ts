import { type Command, Option } from 'commander';
import fs from 'node:fs';
import path from 'node:path';
import { splitStatements } from '../../dialect/syntax/script.js';
import type { Database } from '../../engine/session/database.js';
import { UserError } from '../../model/errors.js';
import { FileFolder } from '../../transfer/writing/file-folder.js';
import { type OpenOptions, withDatabase } from '../databases.js';
import { describeFailure } from '../failures.js';
import { collect, keywordOption } from '../option-values.js';
import type { OutputFormat, OutputOptions } from '../output/write-result.js';
import { runStatement, type StatementOptions } from '../run-statement.js';
import { readSqlText } from '../sql-text.js';

const FORMATS: readonly OutputFormat[] = ['table', 'record', 'csv', 'json', 'xlsx'];

interface QueryOptions extends Partial<OutputOptions>, Pick<OpenOptions, 'readOnly' | 'set'> {
  file?: string;
  param?: string[];
  containers?: string;
  transaction?: boolean;
}

function chooseFormat({ format, output }: QueryOptions): OutputFormat {
  if (format === 'xlsx' && output === undefined && process.stdout.isTTY) {
    throw new UserError('A workbook cannot be shown here. Name a file with --output.');
  }
  if (format !== undefined || output === undefined) return format ?? 'table';
  const named = FORMATS.find((each) => path.extname(output).toLowerCase() === `.${each}`);
  if (!named) throw new UserError(`The name ${output} does not tell its format. Add --format.`);
  return named;
}

function checkOutput(database: string, output?: string): void {
  const [read, written] = [database, output].map((file) => file && fs.statSync(file, { throwIfNoEntry: false }));
  if (read && written && read.dev === written.dev && read.ino === written.ino) {
    throw new UserError('--output names the database itself.');
  }
}

async function runAll(db: Database, statements: readonly string[], options: StatementOptions): Promise<void> {
  for (const [at, statement] of statements.entries()) {
    // A file holds one result: the last statement's.
    const shown = options.output !== undefined && at < statements.length - 1;
    const output: StatementOptions = shown ? { ...options, format: 'table', output: undefined, bom: false } : options;
    try {
      const { isQuery, summary } = await runStatement(db, statement, output);
      if (!isQuery) (options.format === 'table' ? console.log : console.error)(summary);
      if (output.output === undefined) continue;
      console.error(isQuery ? `Wrote ${summary} to ${output.output}` : `No query, so ${output.output} was not written`);
    } catch (error) {
      if (statements.length === 1) throw error;
      throw new UserError(`Statement ${at + 1} of ${statements.length}: ${describeFailure(error)}`);
    }
  }
}

async function query(database: string, sql: string | undefined, options: QueryOptions): Promise<void> {
  const format = chooseFormat(options);
  checkOutput(database, options.output);
  const statements = splitStatements(await readSqlText(sql, options.file));
  if (statements.length === 0) throw new UserError('There is no statement to run.');
  if (options.param && statements.length > 1) throw new UserError('--param needs a single statement.');
  await withDatabase(database, options, async (db) => {
    const containerFolder = options.containers === undefined ? undefined : new FileFolder(options.containers);
    if (options.transaction) db.begin();
    await runAll(db, statements, { ...options, format, parameters: options.param, containerFolder });
    if (options.transaction) db.commit();
    if (db.inTransaction) throw new UserError('BEGIN has no COMMIT, so the changes since then are undone.');
  });
}

export function define(command: Command): void {
  command
    .argument('<db>', 'the database')
    .argument('[sql]', 'one statement, or several with semicolons between (default: standard input)')
    .option('--file <file>', 'read the SQL from a file')
    .option('--param <value>', 'the value of the next ? (repeatable)', collect)
    .option('--transaction', 'keep the changes only if every statement succeeds')
    .option('--read-only', 'refuse changes')
    .addOption(keywordOption())
    .optionsGroup('Output:')
    .addOption(new Option('--format <format>', 'default: table, or the extension of --output').choices(FORMATS))
    .option('-o, --output <file>', "write the last statement's rows to a file")
    .option('--containers <folder>', 'save containers as files, and output their paths')
    .option('--no-header', "leave out the columns' names")
    .option('--bom', 'begin with a byte order mark, which Excel needs to read CSV as UTF-8')
    .option('--no-formula-guard', "in CSV, put no ' before text that a spreadsheet would run")
    .action(query);
}
