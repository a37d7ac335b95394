/** The same ODBC workloads on fmsql, SQLite, PostgreSQL and MariaDB, which must all return the same data. */
import fs from 'node:fs';
import path from 'node:path';
import { ROOT, run } from '../commands.js';
import { ensurePackages } from '../debian-packages.js';
import { connectionTo } from './connection-string.js';

/**
 * @param {import('./run.js').Settings} settings
 * @param {string} workloads The program in odbc/ that has them.
 */
export function measure({ rows, rounds, folder }, workloads = 'odbc-bench.c') {
  ensurePackages('bench');
  console.log(`Seconds for ${rows} rows, median of ${rounds}. In brackets: the peer's figure divided by ours.\n`);
  const compare = [
    'scripts/bench/odbc/compare',
    `--rows=${rows}`,
    `--rounds=${rounds}`,
    `--workloads=${workloads}`,
    `fmsql=${connectionTo(`${folder}/bench.fmsql`)}`,
  ];
  fs.copyFileSync(path.join(ROOT, 'scripts/bench/odbc/odbcinst.ini'), path.join(folder, 'odbcinst.ini'));
  const env = { ...process.env, ODBCSYSINI: folder, ODBCINI: `${folder}/odbc.ini` };
  run('scripts/bench/odbc/peers', compare, { env });
}
