import type { Command } from 'commander';
import { countOf } from '../../model/counts.js';
import { UserError } from '../../model/errors.js';
import { nameKey, quoteName } from '../../model/schema.js';
import type { ClientSummary, LockedTable } from '../../server/host/clients.js';
import { askHost } from '../../server/host/control.js';
import { alignedLines } from '../output/aligned-lines.js';

interface Choice {
  database?: string;
  account?: string;
}

async function chosenClients(folder: string, { database, account }: Choice): Promise<ClientSummary[]> {
  const clients = await askHost(folder, { op: 'list' });
  if (!clients) throw new UserError(`No host is serving ${folder}. Give the folder that \`fmsql serve\` was given.`);
  const matches = (wanted: string | undefined, name: string): boolean =>
    wanted === undefined || nameKey(wanted) === nameKey(name);
  return clients.filter((client) => matches(database, client.database) && matches(account, client.account));
}

function lockText({ table, records, rowIds }: LockedTable): string {
  if (records === 'all') return `all of ${quoteName(table)}`;
  if (records > 3) return `${countOf(records, 'record')} of ${quoteName(table)}`;
  return `ROWID ${rowIds.join(', ')} of ${quoteName(table)}`;
}

async function list(folder: string, options: Choice & { json?: boolean }): Promise<void> {
  const clients = await chosenClients(folder, options);
  if (options.json) return console.log(JSON.stringify(clients, null, 2));
  if (clients.length === 0) return console.error('No client is connected.');
  const columns = ['Id', 'Database', 'Account', 'Address', 'TLS', 'Since', 'State', 'Holds'].map((name) => ({ name }));
  const rows = clients.map(({ id, database, account, address, tls, since, state, waitsFor, holdsDatabase, locks }) => [
    ...[String(id), database, account, address],
    ...[tls ? 'yes' : 'no', since.replace(/\.\d+/, ''), waitsFor ? `waiting for ${waitsFor}` : state],
    holdsDatabase ? 'the whole database' : locks.map(lockText).join('; '),
  ]);
  for (const line of alignedLines(columns, rows)) console.log(line);
}

async function disconnect(folder: string, given: string[], options: Choice & { all?: boolean }): Promise<void> {
  if (given.length === 0 && !options.all && options.database === undefined && options.account === undefined)
    throw new UserError('Say whom to disconnect: give ids, --database, --account or --all.');
  const connected = (await chosenClients(folder, options)).map(({ id }) => id);
  const unknown = given.find((id) => !connected.includes(Number(id)));
  if (unknown !== undefined)
    throw new UserError(`There is no client ${unknown}. \`fmsql clients list\` shows the ids.`);
  const ids = given.length > 0 ? given.map(Number) : connected;
  await askHost(folder, { op: 'end', ids, ending: 'disconnected' });
  console.log(`Disconnected ${countOf(ids.length, 'client')}`);
}

export function define(command: Command): void {
  const onHost = (name: string, summary: string): Command =>
    command
      .command(name)
      .description(summary)
      .argument('<folder>', 'the folder that the host serves')
      .option('--database <name>', "only this database's clients")
      .option('--account <name>', "only this account's clients");
  onHost('list', 'list the clients that are connected, and their locks').option('--json', 'print JSON').action(list);
  onHost('disconnect', 'disconnect clients, and roll back what they have not committed')
    .argument('[ids...]', 'as `fmsql clients list` shows them')
    .option('--all', 'every client')
    .action(disconnect);
}
