/** Connects as any ODBC program would, through Windows's driver manager or by having unixODBC's `isql` do it. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { UserError } from '../model/errors.js';
import { DRIVER_LIBRARY } from './installation.js';
import { DRIVER_NAME } from './registration.js';
import { windowsAddon } from './windows-addon.js';

const TIMEOUT_MS = 10 * 60_000;

export interface Login {
  readonly user: string;
  readonly password: string;
}

const braced = (value: string): string => `{${value.replaceAll('}', '}}')}}`;

/** unixODBC takes one pair of braces off a file DSN's value, and puts what is left into the connection string. */
const fileValue = (value: string): string => braced(/;|^[{\s]|\s$/.test(value) ? braced(value) : value);

function listTables(connection: string): string[] {
  const { error, status, stdout, stderr } = spawnSync('isql', ['-v', '-b', '-3', '-x0x09', '-k', connection], {
    input: 'help\n',
    encoding: 'utf8',
    timeout: TIMEOUT_MS,
    maxBuffer: Infinity,
  });
  if (error && 'code' in error && error.code === 'ENOENT') {
    throw new UserError("The test needs unixODBC's isql. On Debian and Ubuntu: sudo apt-get install unixodbc");
  }
  if (error) throw new UserError(`The connection could not be tested: ${error.message}`);
  // isql exits with 0 after a failed statement.
  if (status !== 0 || stderr.includes('[ISQL]ERROR')) throw new UserError(stdout.trim() || stderr.trim());
  return stdout.split('\n').filter((line) => line.split('\t')[3] === 'TABLE');
}

export function countTablesInNewFile(file: string): number {
  if (process.platform === 'win32')
    return windowsAddon().countTables(`Driver=${DRIVER_NAME};Database=${braced(file)};Create=Yes`);
  return listTables(`Driver=${braced(DRIVER_LIBRARY)};Database=${braced(file)};Create=Yes`).length;
}

export function countTablesThrough(dsn: string, login?: Login): number {
  if (process.platform === 'win32') {
    const account = login ? `;UID=${braced(login.user)};PWD=${braced(login.password)}` : '';
    return windowsAddon().countTables(`DSN=${dsn}${account}`);
  }
  if (!login) return listTables(`DSN=${dsn}`).length;
  // Other users can read a command line, so the password goes in a private file DSN.
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fmsql-'));
  try {
    const file = path.join(folder, 'login.dsn');
    fs.writeFileSync(file, `[ODBC]\nDSN=${dsn}\nUID=${fileValue(login.user)}\nPWD=${fileValue(login.password)}\n`);
    return listTables(`FILEDSN=${file}`).length;
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
