import assert from 'node:assert/strict';
import fs from 'node:fs';
import { Browser } from '../support/browser.js';
import { Workspace } from '../support/cli.js';
import { TestConsole } from '../support/console.js';
import { number, table } from '../support/filemaker-files/billing.js';
import { writeFileMakerFile } from '../support/filemaker-files/file-writer.js';
import { CUSTOMERS, LINES, ORDERS, PRODUCTS, writeRoastery } from '../support/filemaker-files/roastery.js';
import { ENDLESS } from '../support/host.js';
import { runSql } from '../support/local-database.js';

const MARKUP = `<img src=x onerror=alert(1)>'"&amp;`;
const quoted = (text, mark) => mark + text.replaceAll(mark, mark + mark) + mark;

/** Every price is a whole number of quarters, so doubles add them exactly. */
const amountOf = (lines) => lines.reduce((sum, { bags, price }) => sum + bags * price, 0);
const linesOf = (orders) => LINES.filter(({ order }) => orders.some(({ id }) => id === order));

describe('the console, reading a file in Chromium', () => {
  const space = new Workspace();
  const file = space.path('Roastery.fmp12');
  let served, browser, page;

  before(async function () {
    this.timeout('10m');
    writeRoastery(file);
    served = await TestConsole.start(space);
    browser = await Browser.start(served);
    ({ page } = browser);
  });
  afterEach(() => browser.checkFaults());
  after(() => Promise.all([browser?.stop(), served?.stop()]));

  it('opens a file that is picked, exports it, and remembers it', async () => {
    await page.goto(served.address);
    await page.getByText('Choose a file').click();
    await browser.sees('Roastery.fmp12');
    await browser.checkAccessibility();
    await page.getByText('Roastery.fmp12').click();
    await page.getByRole('row', { name: `Lines ${LINES.length} 6 2` }).waitFor();
    await browser.checkAccessibility();
    await browser.press('Export everything');
    await page.getByLabel('CSV').check();
    await browser.press('Export');
    await browser.sees(/Exported 4 tables, 738 rows, 6 files/);
    assert.match(space.read('Roastery/Products.csv'), /^1,House Blend,Brazil,14\.5,/m);
    await browser.press('Done');
    await browser.follow('Open another file');
    await page.getByRole('link', { name: /Roastery\.fmp12/ }).waitFor();
    await browser.checkAccessibility();
  });

  it('searches, filters and sorts a table, totals what is found, and keeps all that through a reload', async () => {
    await browser.visit('table', { file, table: 'Orders' });
    await page.getByText(`AllOrders${amountOf(LINES)}`).waitFor();
    await browser.fill({ Search: 'ÉCLUSE paid' });
    await browser.press('Add a filter');
    await browser.control('Field').selectOption('Placed');
    await browser.control('Comparison').selectOption('is from');
    await browser.fill({ Value: '2025-07-01' });
    await browser.press('Number');
    await browser.press('Number');
    const found = ORDERS.filter(
      ({ customer, state, placed }) => customer === 4 && state === 'Paid' && parseInt(placed) >= 7,
    );
    const expected = found.toReversed().map((order) => [String(order.id), String(amountOf(linesOf([order])))]);
    for (const step of [() => page.reload(), () => browser.checkAccessibility()]) {
      await browser.gridShows(expected, (rows) => rows.map((row) => [row[0], row.at(-1)]));
      await browser.sees(`${found.length} records of 240`);
      await page.getByText(`AllOrders${amountOf(linesOf(found))}`).waitFor();
      await step();
    }
    await page.getByLabel('Fields').check();
    await browser.sees(/Sum ?\( ?Lines::Amount ?\)/);
    await browser.checkAccessibility();
  });

  it('opens a record by keyboard, with its picture, repetitions and related records', async () => {
    await browser.visit('table', { file, table: 'Products' });
    await browser.gridShows(PRODUCTS.length, (rows) => rows.filter(([id]) => id).length);
    await page.getByRole('grid').focus();
    for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key);
    await page.getByRole('heading', { name: 'Morning Filter' }).waitFor();
    assert.equal(
      await page.getByAltText('Picture').evaluate((image) => image.decode().then(() => image.naturalWidth)),
      160,
    );
    assert.deepEqual(await page.getByRole('listitem').allTextContents(), ['1Whole', '2Filter', '3Espresso']);
    await browser.checkAccessibility();
    const sold = LINES.filter(({ product }) => product === 2);
    await browser.follow(`${sold.length} records`);
    await browser.gridShows([String(sold[0].order), '2'], ([first]) => first?.slice(0, 2));
    await page.getByRole('gridcell').first().click();
    await page.getByRole('link', { name: /^Morning Filter/ }).click();
    await page.getByRole('heading', { name: 'Morning Filter' }).waitFor();
  });

  it("lists related records in the relationship's order, also when they are searched", async () => {
    const stars = Array.from({ length: 2500 }, (_, at) => (at * 7) % 2500);
    const inns = stars.map((count) => ['Metz', String(count), count % 500 === 0 ? 'round' : '']);
    const towns = writeFileMakerFile(space.path('Towns.fmp12'), {
      tables: [
        table('Tours', [{ name: 'Stop' }], ['Metz']),
        table('Inns', [{ name: 'Town' }, number('Stars'), { name: 'Note' }], ...inns, ['Lyon', '9999', 'round']),
      ],
      relationships: [{ on: [['Tours.Stop', '=', 'Inns.Town']], sort: [['Inns.Stars', 'descending']] }],
    });
    const starsOf = (rows) => rows.map((row) => row[1]);
    await browser.visit('record', { file: towns, table: 'Tours', row: 1 });
    await browser.follow('2,500 records');
    await browser.gridShows(['2499', '2498', '2497'], (rows) => starsOf(rows).slice(0, 3));
    await browser.fill({ Search: 'round' });
    await browser.gridShows(['2000', '1500', '1000', '500', '0'], starsOf);
    await browser.press('Stars');
    await browser.gridShows(['0', '500', '1000', '1500', '2000'], starsOf);
  });

  it('never shows rows of two runs of its query together', async () => {
    const changing = space.path('changing.fmsql');
    runSql(changing, `CREATE TABLE t AS ${ENDLESS} 'old' AS run FROM n FETCH FIRST 150 ROWS ONLY`);
    await browser.visit('table', { file: changing, table: 't' });
    await browser.sees('150 records');
    runSql(changing, "UPDATE t SET run = 'new'");
    // Another tab's query takes the place of the result that the server kept.
    await served.call('rows', {
      file: changing,
      lane: 'grid',
      sql: 'VALUES (1)',
      run: '',
      from: 0,
      count: 1,
      longest: 1,
    });
    await page.getByRole('grid').evaluate((grid) => (grid.scrollTop = (grid.scrollHeight * 94) / 151));
    for (const name of ['100', '101']) await page.getByRole('rowheader', { name, exact: true }).waitFor();
    await browser.gridShows(['new'], (rows) => [...new Set(rows.flat())]);
  });

  it("draws the graph with the file's places and colours, and pans and zooms it", async () => {
    await browser.visit('relationships', { file });
    const orders = page.getByRole('button', { name: 'Orders', exact: true });
    assert.match(await orders.getAttribute('style'), /left: 220px; top: 110px;.*#3d7fd6/);
    const before = await orders.boundingBox();
    await page.mouse.move(400, 150);
    await page.mouse.down();
    await page.mouse.move(430, 170);
    await page.mouse.up();
    assert.equal(Math.round((await orders.boundingBox()).x - before.x), 30);
    await page.keyboard.press('-');
    assert.equal(Math.round((await orders.boundingBox()).width * 1.25), Math.round(before.width));
    await orders.click();
    await browser.sees('Number = OrderNumber');
    await browser.checkAccessibility();
  });

  it('builds two totals of one field', async () => {
    await browser.visit('query', { file });
    await browser.control('Choose a table').selectOption('Customers');
    await browser.control('City').check();
    await browser.control('Total of City').selectOption('Minimum');
    await browser.press('Use City again');
    const cities = CUSTOMERS.map(([, city]) => city).sort();
    await browser.gridShows([[cities[0], cities.at(-1)]]);
  });

  it('builds a join by clicking, and shows, charts and downloads the rows that its SQL gives', async () => {
    await browser.visit('query', { file });
    await browser.control('Choose a table').selectOption('Customers');
    await browser.control('City').check();
    await browser.press('Join Orders');
    await browser.press('Join Lines');
    await browser.control('Amount').check();
    await browser.control('Total of Amount').selectOption('Sum');
    await browser.press('Condition');
    await browser.control('Field').selectOption('Orders › State');
    await browser.fill({ Value: 'paid' });
    await browser.press('Sort key');
    await browser.control('Sort by').selectOption('Sum of Amount');
    await browser.control('Direction').selectOption('Descending');
    const paidIn = (city) =>
      ORDERS.filter(({ customer, state }) => CUSTOMERS[customer - 1][1] === city && state === 'Paid');
    const totals = [...new Set(CUSTOMERS.map(([, city]) => city))].map((city) => [
      city,
      amountOf(linesOf(paidIn(city))),
    ]);
    const expected = totals.sort((one, other) => other[1] - one[1]).map((row) => row.map(String));
    await browser.gridShows(expected);
    await browser.checkAccessibility();

    const csv = space.fmsql('query', file, await browser.control('SQL').innerText(), '--format=csv');
    assert.equal(csv, `City,Sum of Amount\n${expected.join('\n')}\n`);
    const [download] = await Promise.all([page.waitForEvent('download'), browser.press('Download as CSV')]);
    assert.equal(fs.readFileSync(await download.path(), 'utf8'), `\ufeff${csv}`);

    await page.reload();
    for (const kind of ['Bar chart', 'Line chart']) {
      await page.getByLabel(kind).check();
      await page.getByRole('img', { name: 'Sum of Amount by City' }).waitFor();
      assert.deepEqual(
        await page.locator('.plot title').allTextContents(),
        expected.map((row) => row.join(': ')),
      );
    }
  });

  it('joins a table to itself and text to numbers, and keeps unmatched rows through later joins', async () => {
    const staff = space.path('staff.fmsql');
    runSql(staff, 'CREATE TABLE Staff (Id INT PRIMARY KEY, Name VARCHAR, Boss INT FOREIGN KEY REFERENCES Staff (Id))');
    runSql(staff, "INSERT INTO Staff VALUES (1, 'Ann', NULL), (2, 'Bo', 1)");
    runSql(staff, "CREATE TABLE Rooms (Holder, Room) AS VALUES ('1', 'Attic')");
    await browser.visit('query', { file: staff });
    await browser.control('Choose a table').selectOption('Staff');
    await browser.control('Name').check();
    await browser.control('Join another table').selectOption('Staff, again');
    await browser.control('Name').check();
    await browser.gridShows([['Bo', 'Ann']]);
    await browser.control('Keep rows that have no match here').check();
    await browser.control('Join another table').selectOption('Rooms');
    await browser.control('Field of an earlier table').selectOption('Staff 2 › Id');
    await browser.control('Room').check();
    await browser.gridShows([
      ['Ann', '', ''],
      ['Bo', 'Ann', 'Attic'],
    ]);
    await page.getByRole('columnheader', { name: 'Staff 2 Name' }).waitFor();
  });

  it('draws a line in the order of its dates, and says how many rows it leaves out', async () => {
    const sql = "VALUES (DATE '2025-01-01', 1), (NULL, 2), (DATE '2024-01-01', 3), (DATE '2023-01-01', NULL)";
    await browser.visit('query', { file, sql, run: 'yes', view: 'line' });
    await browser.sees('Leaves out 2 rows');
    const placeOf = async (title) => (await page.locator('.mark', { hasText: title }).boundingBox()).x;
    assert.ok((await placeOf('2024-01-01: 3')) < (await placeOf('2025-01-01: 1')));
  });

  it('warns of a total that a join inflates, and of no other', async () => {
    const on = [{ earlier: { table: 'Orders', field: 'Number' }, operator: '=', field: 'OrderNumber' }];
    const columns = [
      { table: 'Orders', field: 'Total', treatment: 'sum' },
      { table: 'Lines', field: 'Amount', treatment: 'sum' },
    ];
    const tables = [{ name: 'Orders' }, { name: 'Lines', on }];
    await browser.visit('query', { file, design: JSON.stringify({ tables, columns, conditions: [], order: [] }) });
    await browser.sees('“Sum of Total” counts a record once for each row');
    assert.equal(await page.getByText('counts a record once').count(), 1);
  });

  it('completes names, marks an error in place, cancels, and changes no FileMaker file', async () => {
    await browser.visit('overview', { file });
    await browser.follow('Query');
    // Where Chromium itself replaces coloured text, it tries an inline style, and logs that the policy refused it.
    const retype = async (sql) => {
      for (const key of ['Control+a', 'Delete']) await browser.control('SQL').press(key);
      await page.keyboard.insertText(sql);
    };
    await browser.control('SQL').pressSequentially('SELECT 1,\n Nmae FROM Custo');
    await page
      .getByRole('listbox')
      .getByRole('option', { name: /^Customers/ })
      .click();
    await page.locator('.cm-lintRange-error', { hasText: /^Nmae$/ }).waitFor();
    await page.keyboard.press('Control+Enter');
    await browser.sees('There is no column "Nmae". Did you mean "Name"?');
    await retype('SELECT * FROM Lines ORDER BY ');
    await page.keyboard.type('"OrderN');
    await page
      .getByRole('listbox')
      .getByRole('option', { name: /^"OrderNumber"/ })
      .click();
    assert.equal(await browser.control('SQL').innerText(), 'SELECT * FROM Lines ORDER BY "OrderNumber"');
    await retype(`${ENDLESS} COUNT(*) FROM n`);
    await browser.press('Run');
    await browser.press('Cancel');
    await browser.sees('The query was cancelled');
    await retype('DELETE FROM Lines');
    await browser.press('Run');
    await browser.sees('A FileMaker file is never changed');
  });

  it('reaches both ends of a table that is taller than a browser can scroll', async () => {
    const tall = space.path('tall.fmsql');
    runSql(tall, `CREATE TABLE t AS ${ENDLESS} i FROM n FETCH FIRST 300000 ROWS ONLY`);
    await browser.visit('table', { file: tall, table: 't' });
    await browser.sees('300,000 records');
    await page.getByRole('grid').focus();
    await page.keyboard.press('End');
    await browser.gridShows(['300000'], (rows) => rows.at(-1));
    assert.ok((await browser.gridRows()).length < 30);
    await page.keyboard.press('ArrowUp');
    await page.keyboard.press('Enter');
    await page.getByRole('heading', { name: 'Record 299999' }).waitFor();
    await page.goBack();
    await page.getByRole('gridcell', { name: '299999' }).waitFor();
  });

  it('keeps markup in names and values as text, and every digit of a number', async () => {
    const odd = space.path('<b>odd.fmsql');
    const [name, long] = [quoted(MARKUP, '"'), `${'9'.repeat(150)}.${'1'.repeat(200)}`];
    runSql(odd, `CREATE TABLE ${name} (${name} VARCHAR PRIMARY KEY, n NUMERIC)`);
    runSql(odd, `CREATE TABLE child (parent VARCHAR FOREIGN KEY REFERENCES ${name} (${name}))`);
    runSql(odd, `INSERT INTO ${name} VALUES (${quoted(MARKUP, "'")}, ${long}), ('100% other', ${long}2)`);
    const design = JSON.stringify({ tables: [{ name: MARKUP }], columns: [], conditions: [], order: [] });
    const filters = JSON.stringify([{ field: 'n', operator: '=', value: long }]);
    const grids = [
      ['table', { table: MARKUP, search: MARKUP }],
      ['table', { table: MARKUP, filters }],
    ];
    for (const [where, parameters] of grids) {
      await browser.visit('overview', { file: odd });
      await browser.visit(where, { file: odd, ...parameters });
      await browser.gridShows([[MARKUP, long]]);
    }
    const others = [
      ['overview'],
      ['relationships', { occurrence: MARKUP }],
      ['record', { table: MARKUP, row: 1 }],
      ['query', { design }],
    ];
    for (const [where, parameters] of others) {
      await browser.visit(where, { file: odd, ...parameters });
      await page.getByRole('main').getByText(MARKUP, { exact: true }).filter({ visible: true }).first().waitFor();
      assert.equal(await page.locator('main img[src], b').count(), 0);
    }
    await browser.gridShows(long, (rows) => rows[0]?.[1]);
  });

  it('lays the graph out where the file has no places', async () => {
    await browser.visit('relationships', { file: space.path('<b>odd.fmsql') });
    const [parent, child] = [MARKUP, 'child'].map((name) => page.getByRole('button', { name, exact: true }));
    const { x, width } = await parent.boundingBox();
    assert.ok(x + width < (await child.boundingBox()).x);
    assert.equal(await page.locator('.lines path').count(), 1);
  });

  it('says what is wrong with an address or a file, and when the console has ended', async () => {
    await browser.visit('table', { file, table: 'Lines', filters: '7' });
    await browser.sees('This page cannot be shown');
    await browser.visit('overview', { file: space.path(space.write('notes.fmp12', 'not a database')) });
    await browser.sees('This file could not be opened');
    await browser.press('Quit');
    await browser.press('Quit');
    await browser.sees('The console has ended');
    await served.exited;
    assert.match(browser.faults.splice(0).join(), /ERR_CONNECTION_REFUSED/);
  });
});
