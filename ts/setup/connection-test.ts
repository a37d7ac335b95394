/** Connects as any ODBC program would, and reads a row of each table. */
import type { Diagnostic, NativeClient } from '../external/client/addon.js';
import { countOf } from '../model/counts.js';
import { describeError } from '../model/describe-error.js';
import { UserError } from '../model/errors.js';
import type { Pair } from '../model/pair.js';
import { type DriverManager, loadDriverManager } from './driver-manager.js';
import { IniFile } from './ini-file.js';
import { DRIVER_LIBRARY } from './installation.js';
import { type DataSource, DRIVER_NAME } from './registration.js';

/** The first connection to a large FileMaker file reads all of it. */
const LOGIN_SECONDS = 600;
const PATIENCE_MS = 30_000;
const TABLES_COLUMNS = { count: 5, name: 2, type: 3 };

export interface Login {
  readonly user: string;
  readonly password: string;
}

const braced = (value: string): string => `{${value.replaceAll('}', '}}')}}`;
const keywordText = ([keyword, value]: Pair): string => `${keyword}=${braced(value)}`;

function reasonOf(error: unknown): string {
  const { diagnostics = [] } = error as { diagnostics?: Diagnostic[] };
  return diagnostics.map(({ state, message }) => `[${state}]${message}`).join('\n') || describeError(error);
}

function listTables(client: NativeClient): string[] {
  const statement = client.allocate();
  client.catalog(statement, 'SQLTables');
  const { count, name, type } = TABLES_COLUMNS;
  const tables: string[] = [];
  for (let row; (row = client.fetch(statement, new Uint8Array(count), 1)).length > 0;) {
    if (row[type] === 'TABLE') tables.push(String(row[name]));
  }
  client.free(statement);
  return tables;
}

/** Gives the reason if it fails. */
function tryReading(client: NativeClient, table: string): string | undefined {
  const statement = client.allocate();
  try {
    client.execute(statement, `SELECT * FROM "${table.replaceAll('"', '""')}" FETCH FIRST 1 ROW ONLY`, []);
    return undefined;
  } catch (error) {
    return reasonOf(error);
  } finally {
    client.free(statement);
  }
}

/** A table is listed even when its rows lie in a source that is gone. Waiting for many of those would take minutes. */
function describeTables(client: NativeClient): string {
  const tables = listTables(client);
  let readable = 0;
  let failure: { reason: string; at: number } | undefined;
  for (const table of tables) {
    if (failure && performance.now() - failure.at > PATIENCE_MS) break;
    const reason = tryReading(client, table);
    if (reason === undefined) readable++;
    else failure ??= { reason, at: performance.now() };
  }
  if (!failure) return countOf(tables.length, 'table');
  if (readable === 0) throw new UserError(`The database opens, but no table could be read. ${failure.reason}`);
  return `${countOf(tables.length, 'table')}, of which only ${readable} could be read. ${failure.reason}`;
}

async function testConnection(
  manager: DriverManager,
  connection: readonly string[],
  needsNarrow = false,
): Promise<string> {
  const client = new (await import('../external/client/addon.js')).OdbcClient();
  // The client's wide characters have 16 bits, and iODBC's have 32.
  const isNarrow = needsNarrow || manager.kind === 'iODBC';
  client.setNarrow(isNarrow);
  try {
    const encoding = isNarrow ? 'MultiByteEncoding=UTF-8' : 'WideCharSize=2';
    client.connect([...connection, encoding].join(';'), undefined, LOGIN_SECONDS);
    return describeTables(client);
  } catch (error) {
    throw new UserError(reasonOf(error));
  } finally {
    client.close();
  }
}

/** Tries keywords that no DSN holds, and says what it found. */
export async function testKeywords(keywords: readonly Pair[]): Promise<string> {
  const manager = await loadDriverManager();
  // Windows takes only a registered name, and iODBC takes no braces off a path.
  const path = manager.kind === 'iODBC' ? DRIVER_LIBRARY : braced(DRIVER_LIBRARY);
  const driver = manager.kind === 'Windows' ? DRIVER_NAME : path;
  return testConnection(manager, [`Driver=${driver}`, ...keywords.map(keywordText)]);
}

/** Says what it found, as "3 tables". */
export async function testDataSource({ name, file }: DataSource, login?: Login): Promise<string> {
  const manager = await loadDriverManager();
  const account = login ? [keywordText(['UID', login.user]), keywordText(['PWD', login.password])] : [];
  if (manager.kind === 'none' && file instanceof IniFile)
    return testConnection(manager, [...account, ...file.entries(name).map(keywordText)]);
  // unixODBC's wide functions find a DSN only by a name in ASCII.
  const needsNarrow = manager.kind === 'unixODBC' && /\P{ASCII}/u.test(name);
  const found = await testConnection(manager, [`DSN=${name}`, ...account], needsNarrow);
  return needsNarrow ? `${found}, but unixODBC lets only some programs find a name with letters outside ASCII` : found;
}
