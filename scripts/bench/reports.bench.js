/** Business reports beside PostgreSQL, and then alone on ten times the rows. Each invoice has four lines on average. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { ROOT, ScriptError } from '../commands.js';
import { connectionTo } from './connection-string.js';
import { enginePeakMib } from './engine-peak.js';
import { startPeers } from './peers.js';

/** @typedef {Record<string, Record<string, Record<string, number>>>} Times By stage, report and source, in seconds. */

/**
 * @param {string} folder
 * @param {string} name Of our database.
 * @param {string[]} args The peers, and then options.
 * @returns {Promise<{ times: Times, peak: number }>}
 */
async function timeReports(folder, name, args) {
  const env = { ...process.env, ODBCSYSINI: folder, ODBCINI: `${folder}/odbc.ini` };
  const file = path.join(folder, name);
  const program = path.join(ROOT, 'scripts/bench/odbc/reports');
  const child = spawn(program, ['--json', `fmsql=${connectionTo(file)}`, ...args], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  let peak = 0;
  const watch = setInterval(() => (peak = Math.max(peak, enginePeakMib(file))), 250);
  const [output, [status]] = await Promise.all([text(child.stdout), once(child, 'exit')]);
  clearInterval(watch);
  if (status !== 0) throw new ScriptError('The reports failed.');
  return { times: JSON.parse(output), peak };
}

/** @param {number[]} ratios */
const geometricMean = (ratios) => Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);

/** @param {import('./run.js').Settings} settings */
export async function measure({ rows, folder }) {
  const invoices = Math.ceil(rows / 2);
  const { postgres, stop } = await startPeers(folder);
  const beside = await timeReports(folder, 'reports.fmsql', [`postgres=${postgres}`, `--invoices=${invoices}`]).finally(
    stop,
  );
  const alone = await timeReports(folder, 'larger.fmsql', [`--invoices=${10 * invoices}`, '--limit=60']);

  console.log(`Seconds for the first run of each report, on ${invoices} invoices. PostgreSQL is stopped after 10 s.`);
  for (const [stage, reports] of Object.entries(beside.times)) {
    console.log(
      `\n| ${stage} | fmsql | PostgreSQL | Its time / ours | Ours for ten times the rows |\n${'|---'.repeat(5)}|`,
    );
    const ratios = Object.entries(reports).map(([report, { fmsql = NaN, postgres: theirs = NaN }]) => {
      const growth = (alone.times[stage]?.[report]?.fmsql ?? NaN) / fmsql;
      const cells = [report, fmsql.toFixed(3), theirs.toFixed(3), (theirs / fmsql).toFixed(2), `${growth.toFixed(1)}×`];
      console.log(`| ${cells.join(' | ')} |`);
      return theirs / fmsql;
    });
    console.log(`| geometric mean | | | ${geometricMean(ratios).toFixed(2)} | |`);
  }
  console.log(
    `\nThe engine's peak: ${beside.peak.toFixed(0)} MiB, and ${alone.peak.toFixed(0)} MiB for ten times the rows.`,
  );
}
