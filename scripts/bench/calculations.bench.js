/** An invoice's total as a formula over its lines' formulas, beside the same total as a hand-written join. */
import path from 'node:path';
import { ROOT, ScriptError } from '../commands.js';
import { timeScript } from './timed-command.js';

const WRITER = path.join(ROOT, 'test/support/filemaker-files/large-solution.js');
const PLAIN = 'SELECT Invoice, Quantity, Price FROM Lines';
const WORKLOADS = [
  { name: 'total through formulas', sql: 'SELECT Number, Total FROM Invoices' },
  {
    name: 'total through a join',
    sql: `SELECT Number, SUM(ROUND(Quantity * Price, 2)) FROM Invoices JOIN Lines ON Invoice = Number
          GROUP BY Number ORDER BY Number`,
  },
  { name: 'total inside If', sql: 'SELECT Number, Due FROM Invoices' },
  { name: 'no calculation named', sql: PLAIN },
  { name: 'the same with Calculations=Stored', sql: PLAIN, calculations: 'Stored' },
];

/**
 * Gives each workload's median seconds. The workloads take turns, each on a new connection to the cached file.
 * @param {number} invoices
 * @param {import('./run.js').Settings} settings
 */
async function secondsFor(invoices, { rounds, folder }) {
  const { Database, valueText } = await import(path.join(ROOT, 'dist/engine/session/database.js'));
  const file = path.join(folder, `${invoices}.fmp12`);
  timeScript(WRITER, file, String(invoices));
  /** @param {(typeof WORKLOADS)[number]} workload */
  const run = ({ sql, calculations = 'All' }) => {
    const db = Database.open(file, { options: { cachefolder: path.join(folder, 'cache'), calculations } });
    const started = performance.now();
    let checksum = 0;
    for (const row of db.run(sql).rows) checksum += Number(row[0]) * Number(valueText(row[1]));
    const seconds = (performance.now() - started) / 1000;
    db.close();
    return { seconds, checksum };
  };
  const runs = Array.from({ length: rounds }, () => WORKLOADS.map(run));
  if (runs.some(([formulas, join, inside]) => [formulas, inside].some((each) => each?.checksum !== join?.checksum)))
    throw new ScriptError("The formulas' totals differ from the join's.");
  return WORKLOADS.map(
    (_, at) => runs.map((round) => round[at]?.seconds ?? NaN).sort((a, b) => a - b)[rounds >> 1] ?? NaN,
  );
}

/** @param {import('./run.js').Settings} settings */
export async function measure(settings) {
  const invoices = Math.ceil(settings.rows / 3);
  const few = await secondsFor(invoices, settings);
  const many = await secondsFor(10 * invoices, settings);
  console.log(`Seconds in the engine's own process, median of ${settings.rounds}. An invoice has five lines.\n`);
  console.log(`| workload | ${invoices} invoices | ${10 * invoices} invoices | ratio |\n|---|---|---|---|`);
  WORKLOADS.forEach(({ name }, at) => {
    const [small = NaN, large = NaN] = [few[at], many[at]];
    console.log(`| ${name} | ${small.toPrecision(3)} | ${large.toPrecision(3)} | ${(large / small).toFixed(1)} |`);
  });
}
