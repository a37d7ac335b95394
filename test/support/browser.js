import assert from 'node:assert/strict';
import axe from 'axe-core';
import { launchChromium } from '../../scripts/chromium.js';
import { eventually } from './host.js';

/** One page of Chromium. Any error that the page logs, and any request that leaves the console, fails the test. */
export class Browser {
  faults = [];

  static async start(served) {
    const started = new Browser();
    started.served = served;
    started.chromium = await launchChromium();
    const page = (started.page = await started.chromium.newPage({ viewport: { width: 1280, height: 720 } }));
    const note = (fault) => started.faults.push(fault);
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => note(error.stack));
    page.on('console', (message) => message.type() === 'error' && note(message.text()));
    page.on('request', (request) => request.url().startsWith(served.address) || note(request.url()));
    return started;
  }

  /** Call it after each test. */
  checkFaults() {
    assert.deepEqual(this.faults.splice(0), []);
  }

  visit(name, parameters) {
    return this.page.goto(this.served.link(name, parameters));
  }

  /** The open dialog, or else the whole page. */
  get scope() {
    return this.page.locator('dialog[open], body:not(:has(dialog[open]))').last();
  }

  press(name) {
    return this.scope.getByRole('button', { name, exact: true }).click();
  }

  follow(name) {
    return this.page.getByRole('link', { name }).first().click();
  }

  control(label) {
    return this.scope.getByLabel(label, { exact: true }).last();
  }

  async fill(values) {
    for (const [label, value] of Object.entries(values)) await this.control(label).fill(value);
  }

  sees(text) {
    return this.page.getByText(text).filter({ visible: true }).first().waitFor();
  }

  /** The texts of the cells that the grid has drawn. */
  gridRows() {
    return this.page.$$eval('[role=rowgroup] [role=row]', (rows) =>
      rows.map((row) => [...row.querySelectorAll('[role=gridcell]')].map((cell) => cell.textContent)),
    );
  }

  /** Waits until the grid, as `pick` takes it, is as expected. */
  async gridShows(expected, pick = (rows) => rows) {
    const shown = async () => pick(await this.gridRows());
    await eventually(async () => JSON.stringify(await shown()) === JSON.stringify(expected)).catch(() => {});
    assert.deepEqual(await shown(), expected);
  }

  /** Has axe look at the page as it is, and at its contrast in the dark too. */
  async checkAccessibility() {
    const { page } = this;
    await page.locator('.working').first().waitFor({ state: 'detached' });
    if (!(await page.evaluate('"axe" in window'))) await page.evaluate(`${axe.source}; 0`);
    for (const [colorScheme, runOnly] of [['dark', ['color-contrast']], ['light']]) {
      await page.emulateMedia({ colorScheme });
      const { violations, passes } = await page.evaluate(
        `axe.run(${JSON.stringify({ runOnly, resultTypes: ['violations'] })})`,
      );
      assert.ok(passes.length > 0);
      assert.deepEqual(
        violations.map(({ id, nodes }) => `${id}, ${colorScheme}: ${nodes[0].html}`),
        [],
      );
    }
  }

  stop() {
    return this.chromium.close();
  }
}
