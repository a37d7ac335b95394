/** Time and memory of the first and the second read of a large .fmp12 file, and of converting it. */
import fs from 'node:fs';
import path from 'node:path';
import { ROOT, ScriptError } from '../commands.js';
import { timeCommand, timeScript } from './timed-command.js';

const WRITER = path.join(ROOT, 'test/support/filemaker-files/large-file.js');
const QUERY = 'SELECT COUNT(*), SUM(Amount) FROM Orders';

/** At the default of 300,000 rows the files have 100 MB and 1 GB. */
const MEGABYTES_A_ROW = [100 / 300_000, 1000 / 300_000];

/** @param {import('./run.js').Settings} settings */
export function measure({ rows, rounds, folder }) {
  const file = path.join(folder, 'orders.fmp12');
  const cache = path.join(folder, 'cache');
  const converted = path.join(folder, 'orders.fmsql');
  console.log(`${QUERY}, with the start of the command. Median of ${rounds}.\n`);
  console.log('| file MB | records | step | seconds | MB a second | peak MiB |\n|---|---|---|---|---|---|');
  for (const share of MEGABYTES_A_ROW) {
    const records = Number(timeScript(WRITER, file, String(rows * share)).output);
    const megabytes = fs.statSync(file).size / 1e6;
    const query = () => {
      const run = timeCommand('query', file, QUERY, '--format=csv', '--no-header', `--set=CacheFolder=${cache}`);
      if (!run.output.startsWith(`${records},`)) throw new ScriptError(`Expected ${records} records: ${run.output}`);
      return run;
    };
    const clear = () => [cache, converted].forEach((made) => fs.rmSync(made, { recursive: true, force: true }));
    const steps = {
      'first read': () => (clear(), query()),
      'second read': query,
      convert: () => (clear(), timeCommand('convert', file, converted)),
    };
    for (const [name, step] of Object.entries(steps)) {
      const runs = Array.from({ length: rounds }, step).sort((a, b) => a.seconds - b.seconds);
      const seconds = runs[Math.floor(rounds / 2)]?.seconds ?? NaN;
      const figures = [seconds.toFixed(1), (megabytes / seconds).toFixed(0)];
      const peak = Math.max(...runs.map(({ peakMib }) => peakMib)).toFixed(0);
      console.log(`| ${[megabytes.toFixed(0), records, name, ...figures, peak].join(' | ')} |`);
    }
    clear();
  }
}
