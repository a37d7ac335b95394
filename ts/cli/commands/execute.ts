import type { Command } from 'commander';
import { splitScript } from '../../external/client/scripts.js';
import { type Source, SourceError } from '../../external/client/source.js';
import { countOf } from '../../model/counts.js';
import { UserError } from '../../model/errors.js';
import { withSource } from '../sources/connections.js';
import { addSourceOptions, type SourceOptions } from '../sources/source-options.js';
import { readSqlText } from '../sql-text.js';

interface ExecuteOptions extends SourceOptions {
  readonly file?: string;
  readonly whole?: boolean;
  readonly transaction?: boolean;
}

function send(source: Source, sql: string): void {
  const result = source.execute(sql);
  try {
    do {
      const width = result.columns.length;
      let [count, values] = [0, 0];
      while (width > 0 && (values = result.next(new Uint8Array(1)).length) > 0) count += values;
      // SQLite's driver repeats the last change's count for a statement that changes no row.
      const changesRows = source.product !== 'sqlite' || /^(insert|update|delete|replace|with)\b/i.test(sql);
      if (width > 0) console.log(`${countOf(count, 'row')} returned`);
      else console.log(changesRows && result.rowCount >= 0 ? `${countOf(result.rowCount, 'row')} changed` : 'Done');
    } while (result.advance());
  } finally {
    result.close();
  }
}

function sendAll(source: Source, statements: readonly string[], inTransaction: boolean): void {
  if (inTransaction) source.begin();
  statements.forEach((sql, at) => {
    try {
      send(source, sql);
    } catch (error) {
      if (!(error instanceof SourceError) || statements.length === 1) throw error;
      const earlier = inTransaction ? 'The transaction was rolled back' : 'Those before it were run, and no later ones';
      throw new UserError(`Statement ${at + 1} failed. ${earlier}.\n[${error.state}] ${error.message}`);
    }
  });
  if (inTransaction) source.end('commit');
}

async function execute(argument: string | undefined, options: ExecuteOptions): Promise<void> {
  if (options.password && !process.stdin.isTTY && options.file === undefined && (argument ?? '-') === '-')
    throw new UserError('Standard input cannot hold both the password and the SQL. Use --file.');
  const text = await readSqlText(argument, options.file);
  await withSource(options, (source) => {
    const statements = options.whole ? [text] : splitScript(text, source.product);
    if (statements.length === 0) throw new UserError('There is no statement to send.');
    sendAll(source, statements, options.transaction ?? false);
  });
}

export function define(command: Command): void {
  addSourceOptions(command.argument('[sql]', "statements in the source's own SQL (default: standard input)"))
    .option('-f, --file <file>', 'read the statements from a file')
    .option('--whole', 'send the text as it is, as for a trigger with semicolons in its body')
    .option('--transaction', 'commit only if every statement succeeds')
    .action(execute);
}
