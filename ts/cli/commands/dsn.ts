import type { Command } from 'commander';
import { testDataSource } from '../../setup/connection-test.js';
import { createDataSource, type NewDataSource } from '../../setup/new-data-source.js';
import { findDataSource, listDataSources, removeDataSource } from '../../setup/registration.js';
import { printable } from '../failures.js';
import { integerBetween, keywordOption } from '../option-values.js';
import { alignedLines } from '../output/aligned-lines.js';
import { readPassword } from '../password.js';

export async function add(name: string, database: string, options: NewDataSource): Promise<void> {
  console.log(`Added the DSN "${name}" to ${await createDataSource(name, database, options)}`);
}

function list({ all }: { all?: boolean }): void {
  const sources = listDataSources().filter(({ ours }) => ours || all);
  if (sources.length === 0) return console.error('There is no DSN yet. Add one with `fmsql dsn add NAME DB`.');
  const keywords = ['Database', 'Server', ...(all ? ['Driver'] : [])];
  const columns = ['Name', 'Scope', ...keywords].map((name) => ({ name }));
  const rows = sources.map(({ name, scope, file }) => [
    name,
    scope,
    ...keywords.map((key) => file.get(name, key) ?? ''),
  ]);
  for (const line of alignedLines(columns, rows)) console.log(line);
}

async function test(name: string, options: { user?: string }): Promise<void> {
  const source = findDataSource(name);
  const { file } = source;
  const user = options.user ?? (file.get(name, 'PWD') === undefined ? file.get(name, 'UID') : undefined);
  const login = user ? { user, password: await readPassword(`Password for ${user}: `) } : undefined;
  console.log(printable(`The DSN "${name}" works: ${await testDataSource(source, login)}`));
}

export function define(command: Command): void {
  command
    .command('add')
    .description('add a DSN to odbc.ini')
    .argument('<name>', 'the name by which programs will know the database')
    .argument('<db>', "a database file, or with --server a hosted database's name")
    .option('--server <host>', 'the host that runs `fmsql serve`')
    .option('--port <number>', "the host's port, if not 2399", integerBetween(1, 65535))
    .option('--user <account>', 'the account to log in as')
    .option('--description <text>', 'shown in lists of data sources')
    .addOption(keywordOption())
    .option('--system', 'for every user of this machine')
    .option('--replace', 'replace a DSN of the same name')
    .action(add);

  command
    .command('list')
    .description('list the DSNs that use fmsql')
    .option('--all', 'also those of other drivers')
    .action(list);

  command
    .command('test')
    .description('connect to a DSN through the driver manager')
    .argument('<name>')
    .option('--user <account>', 'log in; the password comes from a prompt or standard input')
    .action(test);

  command
    .command('remove')
    .description('remove a DSN from odbc.ini; its database stays')
    .argument('<name>')
    .option('--system', 'a DSN that was added with --system')
    .action(async (name: string, { system }: { system?: boolean }) => {
      const file = await removeDataSource(findDataSource(name, [system ? 'system' : 'user']));
      console.log(`Removed the DSN "${name}" from ${file}`);
    });
}
