/** How soon the console shows a large table's rows in Chromium, and the page's memory as it scrolls through them. */
import path from 'node:path';
import { withConsolePage } from '../chromium.js';
import { ROOT } from '../commands.js';
import { timeScript } from './timed-command.js';

/** @typedef {import('playwright-core').Page} Page */

const WRITER = path.join(ROOT, 'test/support/filemaker-files/large-file.js');
const ORDERS_A_MEGABYTE = 4450;

/** At the default of 300,000 rows the table has a million. */
const ORDERS_A_ROW = 1_000_000 / 300_000;
const MOST_JUMPS = 400;

/** @param {() => Promise<unknown>} work */
async function secondsOf(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

/**
 * Waits until no row on the screen is still being read, and the condition on `rows` holds.
 * @param {Page} page
 */
function rowsShown(page, condition = 'true') {
  const test = `rows.length > 0 && rows.every((row) => row.ariaBusy === 'false') && ${condition}`;
  // The content policy refuses the `eval` that Playwright's own waiting uses.
  return page.evaluate(`new Promise(function look(shown) {
    const rows = [...document.querySelectorAll('[role=rowgroup] > *')];
    if (${test}) shown();
    else requestAnimationFrame(() => look(shown));
  })`);
}

/**
 * Jumps down the whole table in even steps, and gives the page's heap after each quarter of the way.
 * @param {Page} page
 * @param {number} jumps
 */
async function heapWhileScrolling(page, jumps) {
  const session = await page.context().newCDPSession(page);
  const heaps = [];
  for (let jump = 1; jump <= jumps; jump++) {
    await page.evaluate(`new Promise((drawn) => {
      const grid = document.querySelector('[role=grid]');
      grid.scrollTop = (grid.scrollHeight * ${jump}) / ${jumps};
      requestAnimationFrame(drawn);
    })`);
    await rowsShown(page);
    if (jump % (jumps / 4) !== 0) continue;
    await session.send('HeapProfiler.collectGarbage');
    const { usedSize } = await session.send('Runtime.getHeapUsage');
    heaps.push(`${(usedSize / 2 ** 20).toFixed(1)} MiB, ${(await session.send('Memory.getDOMCounters')).nodes} nodes`);
  }
  return heaps;
}

/**
 * @param {Page} page
 * @param {string} address
 * @param {{ file: string, count: number }} table
 */
async function timeSteps(page, address, { file, count }) {
  page.setDefaultTimeout(20 * 60_000);
  const orders = page.getByRole('main').getByRole('link', { name: 'Orders' });
  /** @type {(step: () => Promise<unknown>, condition?: string) => Promise<number>} */
  const untilRows = (step, condition) => secondsOf(() => step().then(() => rowsShown(page, condition)));
  /** @type {(value: string) => string} */
  const firstIs = (value) => `rows[0].children[1].textContent === '${value}'`;
  const overview = `${address}#/overview?${new URLSearchParams({ file })}`;
  return {
    'load the page and open the file': await secondsOf(() => page.goto(overview).then(() => orders.waitFor())),
    'first rows of the table': await untilRows(() => orders.click()),
    'jump to the last row': await untilRows(
      () => page.getByRole('grid').press('End'),
      `rows.at(-1).ariaRowIndex === '${count + 1}'`,
    ),
    'sort by a field with no index': await untilRows(
      () => page.getByRole('button', { name: 'Amount' }).click(),
      firstIs('1000'),
    ),
    'search every field': await untilRows(
      () => page.getByLabel('Search').fill(`${count - 1}. leave`),
      firstIs(String(count - 1)),
    ),
  };
}

/** @param {import('./run.js').Settings} settings */
export async function measure({ rows, rounds, folder }) {
  const file = path.join(folder, 'orders.fmp12');
  const count = Number(timeScript(WRITER, file, String((rows * ORDERS_A_ROW) / ORDERS_A_MEGABYTE)).output);
  const table = `#/table?${new URLSearchParams({ file, table: 'Orders' })}`;
  // This also reads the file for the first time.
  const heaps = await withConsolePage(folder, async (page, address) => {
    page.setDefaultTimeout(20 * 60_000);
    await page.goto(address + table);
    await rowsShown(page);
    return heapWhileScrolling(page, Math.min(4 * Math.ceil(count / 4000), MOST_JUMPS));
  });
  /** @type {Record<string, number>[]} */
  const runs = [];
  while (runs.length < rounds)
    runs.push(await withConsolePage(folder, (page, address) => timeSteps(page, address, { file, count })));

  console.log(
    `${count.toLocaleString('en')} records that have been read once. Median of ${rounds}, each in a new console.\n`,
  );
  console.log('| console | seconds |\n|---|---|');
  for (const step of Object.keys(runs[0] ?? {})) {
    const times = runs.map((run) => run[step] ?? NaN).sort((one, other) => one - other);
    console.log(`| ${step} | ${times[Math.floor(rounds / 2)]?.toFixed(2)} |`);
  }
  console.log(`\nThe page's heap after each quarter of the table: ${heaps.join('; ')}`);
}
