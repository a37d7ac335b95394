/** The workloads of the `odbc` benchmark, through `fmsql serve` and directly. */
import { connectionTo } from './connection-string.js';
import { compareHosted } from './hosting.js';

/** @param {import('./run.js').Settings} settings */
export async function measure({ rows, rounds, folder }) {
  console.log(`Seconds for ${rows} rows, median of ${rounds}. In brackets: the figure divided by the first.`);
  console.log('fmsql and PostgreSQL are on loopback TCP, MariaDB on a Unix socket, and SQLite in the process.\n');
  const direct = `direct=${connectionTo(`${folder}/direct.fmsql`)}`;
  await compareHosted(folder, () => ['scripts/bench/odbc/compare', `--rows=${rows}`, `--rounds=${rounds}`, direct]);
}
