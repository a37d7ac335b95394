/** The workloads of the `odbc` benchmark, through `fmsql serve` and directly. */
import { connectionTo } from './connection-string.js';
import { compareHosted } from './hosting.js';

/** @param {import('./run.js').Settings} settings */
export async function measure({ rows, rounds, folder }) {
  console.log(`Seconds for ${rows} rows, median of ${rounds}. In brackets: the figure divided by the first.`);
  console.log('`direct` is the private engine. `fmsql` is the host, on loopback TCP as PostgreSQL is.\n');
  const direct = `direct=${connectionTo(`${folder}/direct.fmsql`)}`;
  await compareHosted(folder, () => ['scripts/bench/odbc/compare', `--rows=${rows}`, `--rounds=${rounds}`, direct]);
}
