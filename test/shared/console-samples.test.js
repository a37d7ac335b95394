import assert from 'node:assert/strict';
import path from 'node:path';
import { Browser } from '../support/browser.js';
import { Workspace } from '../support/cli.js';
import { TestConsole } from '../support/console.js';
import { ROOT } from '../support/scratch.js';

const sample = (name) => path.join(ROOT, '../shared/samples', name);

describe("the console, on FileMaker's own files", () => {
  let served, browser, page;

  before(async function () {
    this.timeout('10m');
    served = await TestConsole.start(new Workspace(), [sample('XmlSchemaDemo.fmp12')]);
    browser = await Browser.start(served);
    ({ page } = browser);
  });
  afterEach(() => browser.checkFaults());
  after(() => Promise.all([browser?.stop(), served?.stop()]));

  const valueOf = (field) => page.locator(`dt:has-text("${field}") + dd`).first().textContent();

  it('opens the file that it was given, and shows a picture', async () => {
    await page.goto(served.address);
    await browser.follow('Base');
    await browser.gridShows(2, (rows) => rows.filter(([id]) => id).length);
    await page.getByRole('gridcell').first().click();
    assert.ok(
      (await page.getByAltText('Container Field').evaluate((image) => image.decode().then(() => image.naturalWidth))) >
        50,
    );
    await browser.checkAccessibility();
  });

  it('shows a total that is calculated over a relationship, and the records behind it', async () => {
    await browser.visit('record', { file: sample('solutions/inventory_test.fmp12'), table: 'Products', row: 1 });
    assert.deepEqual([await valueOf('Units on Hand'), await valueOf('Stock Value')], ['20', '240']);
    await page.getByRole('group', { name: 'Related records' }).getByRole('link').click();
    await page.locator('dt:has-text("Lot Number")').waitFor();
    assert.equal(await valueOf('Units In | Out'), '20');
  });

  it('shows the validations of the file itself', async () => {
    await browser.visit('table', { file: sample('data.fp7'), table: 'Orders', view: 'fields' });
    await page.getByRole('row', { name: 'PaidFlag_N Number In the list Boolean' }).waitFor();
  });

  it('lets no collapsed box of the graph cover the one beneath it', async () => {
    await browser.visit('relationships', { file: sample('solutions/fmIDE.fmp12') });
    const boxOf = (name) => page.getByRole('button', { name, exact: true }).boundingBox();
    const [upper, lower] = [await boxOf('fmIDE'), await boxOf('fmIDE_Action')];
    assert.ok(upper.y + upper.height <= lower.y);
  });

  it('says what cannot be read of an old file', async () => {
    await browser.visit('overview', { file: sample('Tester.fp5') });
    await browser.sees('of a file this old cannot be read');
  });

  it('says which tables are unavailable, and why', async () => {
    await browser.visit('overview', { file: sample('FMServer_Sample_web.fmp12') });
    await browser.sees('This file holds no tables of its own');
    await page
      .getByRole('row', { name: /Table .*file/ })
      .first()
      .waitFor();
    await browser.checkAccessibility();
  });
});
