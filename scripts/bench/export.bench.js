/** Time and memory of exporting a large .fmp12 file in each format. */
import fs from 'node:fs';
import path from 'node:path';
import { ROOT, ScriptError } from '../commands.js';
import { timeCommand, timeScript } from './timed-command.js';

const WRITER = path.join(ROOT, 'test/support/filemaker-files/large-file.js');
const FORMATS = ['xlsx', 'sqlite', 'csv', 'json', 'parquet'];

/** At the default of 300,000 rows the file has 100 MB. */
const MEGABYTES_A_ROW = 100 / 300_000;

/** @param {import('./run.js').Settings} settings */
export function measure({ rows, rounds, folder }) {
  const file = path.join(folder, 'orders.fmp12');
  const work = path.join(folder, 'work');
  const records = Number(timeScript(WRITER, file, String(rows * MEGABYTES_A_ROW)).output).toLocaleString('en');
  const megabytes = (fs.statSync(file).size / 1e6).toFixed(0);
  console.log(`${megabytes} MB and ${records} records, with the file's first read. Median of ${rounds}.\n`);
  console.log('| format | seconds | peak MiB |\n|---|---|---|');
  for (const format of FORMATS) {
    const once = () => {
      fs.rmSync(work, { recursive: true, force: true });
      const run = timeCommand('export', file, path.join(work, `out.${format}`), `--set=CacheFolder=${work}/cache`);
      if (!run.output.includes(`Orders: ${records} row`)) throw new ScriptError(`Expected ${records}: ${run.output}`);
      return run;
    };
    const runs = Array.from({ length: rounds }, once).sort((a, b) => a.seconds - b.seconds);
    const peak = Math.max(...runs.map(({ peakMib }) => peakMib));
    console.log(`| ${format} | ${runs[Math.floor(rounds / 2)]?.seconds.toFixed(1)} | ${peak.toFixed(0)} |`);
  }
}
