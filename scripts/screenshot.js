/** Takes the README's picture of the console, on invented data. */
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { build } from './build.js';
import { withConsolePage } from './chromium.js';
import { ROOT } from './commands.js';

const TOTAL = { table: 'Orders', field: 'Total', treatment: 'sum' };
const DESIGN = {
  tables: [
    { name: 'Customers' },
    { name: 'Orders', on: [{ earlier: { table: 'Customers', field: 'Id' }, operator: '=', field: 'CustomerId' }] },
  ],
  columns: [{ table: 'Customers', field: 'City' }, TOTAL],
  conditions: [],
  order: [{ term: TOTAL, descending: true }],
};

build();
/** @type {{ writeRoastery: (file: string) => string }} */
const { writeRoastery } = await import(path.join(ROOT, 'test/support/filemaker-files/roastery.js'));
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fmsql-screenshot-'));
try {
  const file = writeRoastery(path.join(folder, 'Roastery.fmp12'));
  await withConsolePage(folder, async (page, address) => {
    await page.setViewportSize({ width: 1240, height: 592 });
    await page.goto(`${address}#/query?${new URLSearchParams({ file, design: JSON.stringify(DESIGN), view: 'bar' })}`);
    await page.locator('.plot rect').first().waitFor();
    await page.screenshot({ path: path.join(ROOT, 'docs/images/console.png') });
  });
} finally {
  fs.rmSync(folder, { recursive: true });
}
