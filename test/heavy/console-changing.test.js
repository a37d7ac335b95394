import assert from 'node:assert/strict';
import { open } from '../../dist/index.js';
import { ensurePackages } from '../../scripts/debian-packages.js';
import { Browser } from '../support/browser.js';
import { Workspace } from '../support/cli.js';
import { TestConsole } from '../support/console.js';
import { table } from '../support/filemaker-files/billing.js';
import { writeFileMakerFile } from '../support/filemaker-files/file-writer.js';
import { writeRoastery } from '../support/filemaker-files/roastery.js';
import { DRIVER, ENDLESS, eventually, PASSWORD } from '../support/host.js';

/** Windows-1252, semicolons, decimal commas, a line break in a value, a formula, and dates that read both ways. */
const AWKWARD = Buffer.from(
  [
    'Code;Customer;Placed;Amount;Junk',
    '007;"Berg; Söhne";03/04/2024;1.234,50;x',
    '008;"Müller\r\nfür Köln";05/06/2024;17,25;y',
    '009;=1+1;07/08/2024;9;z',
    '',
  ].join('\r\n'),
  'latin1',
);

describe('the console, changing things in Chromium', () => {
  const space = new Workspace();
  const file = space.path('shop.fmsql');
  const query = (sql) => JSON.parse(space.fmsql('query', file, sql, '--format=json')).map(Object.values);
  const isql = (source, sql) => space.spawn('isql', [...source, '-b', '-d|', '-v'], { input: `${sql}\n` });
  let served, browser, page;

  before(async function () {
    this.timeout('10m');
    served = await TestConsole.start(space);
    browser = await Browser.start(served);
    ({ page } = browser);
  });
  afterEach(() => browser.checkFaults());
  after(() => Promise.all([browser?.stop(), served?.stop()]));

  const choose = (name, contents) =>
    page.locator('input[type=file]').setInputFiles(space.path(space.write(name, contents)));

  it('makes a database, and imports an awkward CSV after asking about its dates', async () => {
    await page.goto(served.address);
    await page.getByText('New database').click();
    await browser.fill({ Name: 'shop' });
    await browser.press('Create');
    await choose('orders.csv', AWKWARD);
    await browser.sees('Which way round are the dates?');
    await browser.sees('Berg; Söhne');
    await browser.checkAccessibility();
    await page.getByRole('button', { name: 'Day, month, year 3 April 2024' }).click();
    await browser.sees('2024-04-03');
    await browser.control('Import Junk').uncheck();
    await browser.fill({ 'Field for Customer': 'Buyer' });
    await browser.press('Import');
    await browser.sees('3 records added');
    assert.deepEqual(query("SELECT Code, Buyer, Placed, Amount FROM orders WHERE Code <> '008'"), [
      ['007', 'Berg; Söhne', '2024-04-03', 1234.5],
      ['009', '=1+1', '2024-08-07', 9],
    ]);
    assert.match(query("SELECT * FROM orders WHERE Code = '008'").join(), /^008,Müller\s+für Köln,2024-06-05,17.25$/);
  });

  it('updates matching records, and records in order', async () => {
    await browser.press('Import more');
    await choose('later.csv', 'Key,Amount\n009,10\n010,20\n');
    await browser.control('Table').selectOption('orders');
    await page.getByLabel('Update matching records').check();
    await browser.control('Field for Key').selectOption('Code');
    await browser.control('Match by Key').check();
    await page.getByLabel('Add the other rows').check();
    await browser.press('Import and update');
    await browser.sees('1 record added, 1 record updated');
    await browser.press('Import more');
    await choose('first.csv', 'Amount\n1\n');
    await browser.control('Table').selectOption('orders');
    await page.getByLabel('Update records in order').check();
    await browser.press('Import and update');
    await browser.sees('0 records added, 1 record updated');
    assert.deepEqual(query('SELECT Amount FROM orders').flat(), [1, 17.25, 10, 20]);
  });

  it('proposes the fields that `fmsql import` takes, for columns with no names and for repetitions', async () => {
    const fields = [
      { name: 'First' },
      { name: 'Loud', formula: 'Upper(First)' },
      { name: ' Last' },
      { name: 'Phone', repetitions: 2 },
    ];
    const people = space.path('people.fmsql');
    space.fmsql(
      'convert',
      writeFileMakerFile(space.path('People.fmp12'), { tables: [table('People', fields)] }),
      people,
    );
    await browser.visit('import', { file: people });
    const exports = { 'all.tab': 'Ann\tANN\tBerg\t555\n', 'named.csv': 'First,Last,Phone,Phone[2]\nBo,Lund,556,557\n' };
    for (const [name, contents] of Object.entries(exports)) {
      await choose(name, contents);
      await browser.control('Table').selectOption('People');
      await browser.press('Import');
      await browser.press('Import more');
    }
    assert.equal(
      space.fmsql('query', people, 'SELECT *, Phone[2] FROM People', '--format=csv').replace(/.*\n/, ''),
      'Ann,ANN,Berg,555,\nBo,BO,Lund,556,557\n',
    );
  });

  it('runs a change only once it is confirmed', async () => {
    await browser.visit('query', { file, sql: 'DELETE FROM orders WHERE Amount = 20', run: 'yes' });
    await browser.sees('This statement changes shop.fmsql');
    assert.deepEqual(query('SELECT COUNT(*) FROM orders'), [[4]]);
    await browser.press('Change the database');
    await browser.sees('1 row affected');
    await page.getByRole('link', { name: 'orders 3' }).waitFor();
  });

  it('says that a cancelled change was undone', async () => {
    const sql = `DELETE FROM orders; ${ENDLESS} COUNT(*) FROM n`;
    await browser.visit('query', { file, sql, run: 'yes' });
    await browser.press('Change the database');
    const impatient = ['-k', `Driver=${DRIVER};Database=${file};LockTimeout=0`];
    await eventually(() => isql(impatient, 'DELETE FROM orders WHERE Amount < 0').stdout.includes('still changing'));
    await browser.press('Cancel');
    await browser.sees('cancelled before it had finished, and undone');
    assert.deepEqual(query('SELECT COUNT(*) FROM orders'), [[3]]);
  });

  it('makes a DSN that isql uses, and changes, tests and removes it', async () => {
    await browser.follow('Data sources');
    await browser.press('Add a data source');
    await browser.fill({ Name: 'My shop' });
    await browser.press('Test');
    await browser.sees('It works: 1 table');
    await browser.checkAccessibility();
    await browser.press('Save');
    await browser.sees('DSN "My shop"');
    await browser.checkAccessibility();
    assert.equal(isql(['My shop'], 'SELECT Buyer FROM orders WHERE Amount = 1').stdout, 'Berg; Söhne\n');
    await browser.press('Change My shop');
    await page.getByText('Options').click();
    await browser.control('Read-only').check();
    await browser.press('Save');
    await browser.press('Test My shop');
    await browser.sees('It works: 1 table');
    assert.match(isql(['My shop'], 'DELETE FROM orders').stdout, /25006/);
    await browser.press('Remove My shop');
    await browser.press('Remove');
    await browser.sees('No data sources yet');
  });

  it('proposes a name that every program finds, and tests a DSN that has another', async () => {
    await browser.press('Add a data source');
    await browser.fill({ File: '/data/Café Söhne.fmp12' });
    assert.equal(await browser.control('Name').inputValue(), 'Cafe Sohne');
    await browser.fill({ Name: 'Söhne', File: file });
    await browser.press('Save');
    await browser.press('Test Söhne');
    await browser.sees('It works: 1 table, but unixODBC lets only some programs find');
    assert.equal(isql(['Söhne'], 'SELECT COUNT(*) FROM orders').stdout, '3\n');
  });

  it('makes the DSN for Excel, and imports from that source', async () => {
    await browser.visit('overview', { file: writeRoastery(space.path('Roastery (old).fmp12')) });
    await browser.press('Use in Excel');
    await browser.press('Make the data source');
    await browser.sees('The data source Roastery old is ready');
    await browser.visit('import', { file, from: 'source' });
    await browser.fill({ 'Data source': 'Roastery old' });
    await browser.press('Connect');
    await browser.control('Source table').selectOption('Customers');
    await browser.sees('Café Écluse');
    await browser.fill({ 'Query, in the source’s own SQL': 'SELECT * FROM Products' });
    await page.getByRole('button', { name: 'Import', exact: true }).waitFor({ state: 'detached' });
    await browser.control('Source table').selectOption('Customers');
    await browser.press('Import');
    await browser.sees('12 records added');
    assert.deepEqual(query('SELECT Name, City FROM Customers WHERE Id = 4'), [['Café Écluse', 'Lyon']]);
  });

  it('makes a writable copy of a FileMaker file, which has its validations', async () => {
    await browser.visit('import', { file: space.path('Roastery (old).fmp12') });
    await browser.press('Make a writable copy');
    await browser.press('Make the copy');
    await page.getByRole('heading', { name: 'Roastery (old).fmsql' }).waitFor();
    for (const [table, rule] of Object.entries({ Orders: 'In the list States', Lines: 'From 1 to 99' })) {
      await browser.visit('table', { file: space.path('Roastery (old).fmsql'), table, view: 'fields' });
      await browser.sees(rule);
    }
  });

  it('shares the database, which the driver then logs in to with the rights that were given', async () => {
    await browser.visit('sharing', { file });
    await browser.press('Add a privilege set');
    await browser.fill({ Name: 'Sales' });
    await browser.press('Add');
    await browser.control('View orders').click();
    await browser.press('Fields of orders');
    await browser.control('Access to Amount').selectOption('Hidden');
    await browser.sees('1 limited');
    await browser.checkAccessibility();
    await browser.press('Done');
    await browser.press('Add an account');
    await browser.fill({ Name: 'clerk', Password: PASSWORD, 'Password again': PASSWORD });
    await browser.control('Privilege set').selectOption('Sales');
    await browser.press('Save');
    await browser.press('Start the host');
    await browser.fill({ Port: '0' });
    await browser.press('Start');
    const port = await page.locator('dt:text-is("Port") + dd').textContent();
    const login = [
      '-k',
      `Driver=${DRIVER};Server=127.0.0.1;Port=${port};Database=shop;UID=clerk;PWD={${PASSWORD.replace('}', '}}')}}`,
    ];
    assert.notEqual(isql(login, 'SELECT 1').status, 0);
    await browser.control('ODBC/JDBC sharing').click();
    await browser.sees('Can log in');
    assert.equal(isql(login, "SELECT * FROM orders WHERE Code = '007'").stdout, '007|Berg; Söhne|2024-04-03\n');

    const client = await open('shop', { server: `127.0.0.1:${port}`, user: 'clerk', password: PASSWORD });
    await page.getByRole('button', { name: 'Disconnect clerk' }).waitFor();
    await browser.checkAccessibility();
    await browser.press('Disconnect clerk');
    await browser.press('Disconnect');
    await browser.sees('No client is connected');
    await assert.rejects(client.query('SELECT 1'), { state: '08S01' });

    await browser.follow('Data sources');
    await browser.press('Add a data source');
    await browser.control('A database on a host').check();
    await browser.fill({ Host: '127.0.0.1', Port: port, Account: 'clerk', Password: PASSWORD });
    await browser.press('Obtain list');
    await browser.sees(/The host offers .*shop/);
    await browser.fill({ Database: 'shop' });
    await browser.press('Test');
    await browser.sees('It works: 1 table');
    await browser.press('Save');
    await browser.sees('shop on 127.0.0.1');
    assert.ok(!space.read('user-odbc.ini').includes('plum'));
  });

  it('makes and tests a DSN with iODBC alone', async () => {
    ensurePackages('odbcInterface');
    const alone = new Workspace();
    for (const name of ['libodbc.so.1', 'libodbc.so.2', 'libodbcinst.so.1', 'libodbcinst.so.2'])
      alone.write(name, 'not a library');
    Object.assign(alone.env, { LD_LIBRARY_PATH: alone.folder, PATH: alone.folder });
    const other = await TestConsole.start(alone);
    try {
      const source = { name: 'shop', scope: 'user', keywords: { Database: file } };
      await other.call('addDataSource', source);
      assert.equal(await other.call('testDataSource', source), '2 tables');
      const findings = await other.call('doctor');
      assert.deepEqual(
        findings.filter(({ isBroken }) => isBroken),
        [],
      );
      assert.match(findings.find(({ name }) => name === 'Driver manager').text, /^iODBC/);
    } finally {
      await other.stop();
    }
  });
});
