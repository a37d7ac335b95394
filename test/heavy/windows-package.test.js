import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ensurePackages } from '../../scripts/debian-packages.js';
import { driverExports, packageFile, succeed } from '../support/packages.js';
import { ROOT, scratchFolder } from '../support/scratch.js';
import { skipBecause } from '../support/skipping.js';
import { dialogTests } from './windows/dialog.js';
import { driverTests } from './windows/drivers.js';
import { fileTests } from './windows/files.js';
import {
  ADD,
  ADD_SYSTEM,
  CACHE,
  CHANGE,
  CLASSES,
  DATA,
  ENVIRONMENT,
  FMSQL,
  fmsql,
  FOLDER,
  library,
  lines,
  NEW_DSN,
  picture,
  PROGRAMS,
  REMOVE,
  settings,
  SHOP,
  SHORTCUT,
  userDsn,
  valuesOf,
  windows,
} from './windows/installation.js';
import { pageTests } from './windows/pages.js';
import { scriptTests } from './windows/scripts.js';

ensurePackages('packageTests');

const SAMPLE = path.join(ROOT, '../shared/samples/XmlSchemaDemo.fmp12');

async function until(isSo) {
  for (let tries = 0; !isSo(); tries++) {
    assert.ok(tries < 1200, `Gave up waiting for ${isSo}`);
    await sleep(100);
  }
}

describe('the Windows zip', function () {
  this.timeout('30m');
  let root;
  const headers = (file) => succeed('x86_64-w64-mingw32-objdump', ['-p', path.join(root, file)]);

  before(() => {
    const folder = scratchFolder();
    succeed('unzip', ['-q', packageFile('windows', '.zip'), '-d', folder]);
    root = path.join(folder, fs.readdirSync(folder)[0]);
  });

  for (const [name, format] of Object.entries({ 'fmsql.dll': 'pei-x86-64', 'fmsql32.dll': 'pei-i386' })) {
    it(`has ${name}, which exports every function by its plain name`, () => {
      const text = headers(`build/Release/${name}`);
      assert.match(text, new RegExp(`file format ${format}\\n`));
      const exported = [...text.matchAll(/^\t\[ *\d+\] (\S+)$/gm)].map((match) => match[1]);
      assert.deepEqual(exported, ['ConfigDSN', 'ConfigDSNW', ...driverExports()]);
    });
  }

  it("has binaries that import only the system's DLLs", () => {
    const system = /^(advapi32|bcrypt|comdlg32|gdi32|kernel32|msvcrt|odbccp32|user32|ws2_32)\.dll$/i;
    const forShortcuts = /^(ole32|shell32)\.dll$/i;
    const binaries = fs.readdirSync(path.join(root, 'build/Release')).filter((name) => /\.(dll|node)$/.test(name));
    assert.ok(binaries.length >= 4);
    for (const file of ['bin/fmsql.exe', 'bin/fmsql-console.exe', ...binaries.map((name) => `build/Release/${name}`)]) {
      const allowed = (name) =>
        system.test(name) ||
        (file.endsWith('setup.node') && forShortcuts.test(name)) ||
        (file.endsWith('.node') && /^node\.exe$/i.test(name));
      const imported = [...headers(file).matchAll(/DLL Name: (\S+)/g)].map((match) => match[1]);
      assert.ok(imported.length > 0 && imported.every(allowed), `${file}: ${imported}`);
    }
  });

  it('has the scripts, the jar, and notices for what it carries', () => {
    for (const file of ['install.ps1', 'uninstall.ps1', 'LICENSE', 'build/Release/fmsql-jdbc.jar'])
      assert.ok(fs.existsSync(path.join(root, file)));
    const notices = fs.readFileSync(path.join(root, 'THIRD-PARTY-NOTICES.txt'), 'utf8');
    for (const name of ['Node.js', 'SQLite', 'ohm-js', 'msgpackr', 'MinGW-w64', 'preact', '@codemirror/view'])
      assert.ok(notices.includes(name), name);
  });
});

describe('the Windows installer, under Wine', function () {
  this.timeout('30m');
  let registryBefore;

  const install = (switches) => windows.shell(`C:\\setup.exe /S ${switches}`);

  before(async () => {
    await windows.start();
    registryBefore = await settings();
    for (const folder of [DATA, 'C:\\pictures']) fs.mkdirSync(windows.path(folder));
    fs.writeFileSync(windows.path(`${DATA}\\orders.csv`), 'City,Amount\nZürich,0.1\n東京,0.2\n');
    const importing = ['dist/cli/main.js', 'import', windows.path(SHOP), windows.path(`${DATA}\\orders.csv`)];
    succeed(process.execPath, importing, { cwd: ROOT });
  });

  after(() => {
    const { FMSQL_PICTURES } = process.env;
    if (FMSQL_PICTURES) fs.cpSync(windows.path('C:\\pictures'), FMSQL_PICTURES, { recursive: true });
    return windows.stop();
  });

  it('installs silently, with a system DSN, and registers both drivers', async () => {
    assert.equal((await install(`/DSN="Shop 1" /DATABASE="${SHOP}" /SYSTEM /D=${FOLDER}`)).status, 0);
    for (const [view, name] of Object.entries({ '': 'fmsql.dll', 'WOW6432Node\\': 'fmsql32.dll' })) {
      const odbc = `HKLM\\SOFTWARE\\${view}ODBC`;
      const { Driver, Setup, DriverODBCVer } = await valuesOf(`${odbc}\\ODBCINST.INI\\fmsql`);
      assert.deepEqual([Driver, Setup, DriverODBCVer], [library(name), library(name), '03.51']);
      assert.equal((await valuesOf(`${odbc}\\ODBCINST.INI\\ODBC Drivers`)).fmsql, 'Installed');
      assert.deepEqual(await valuesOf(`${odbc}\\ODBC.INI\\Shop 1`), {
        Driver: library(name),
        Database: SHOP,
        ...NEW_DSN,
      });
    }
    assert.equal(await valuesOf('HKLM\\SOFTWARE\\ODBC\\ODBCINST.INI\\FileMaker ODBC'), undefined);
    assert.equal((await valuesOf(`${PROGRAMS}\\fmsql`)).UninstallString, `"${FOLDER}\\uninstall.exe"`);
    assert.ok((await windows.run('reg', 'query', ENVIRONMENT, '/v', 'Path')).match(/REG_EXPAND_SZ +%.*\\bin\n/));
  });

  it('puts the console in the Start menu and under "Open with"', async () => {
    const launcher = `${FOLDER}\\bin\\fmsql-console.exe`;
    assert.ok(fs.readFileSync(windows.path(SHORTCUT)).includes('fmsql-console.exe'));
    assert.deepEqual(await valuesOf(`${CLASSES}\\.fmp12\\OpenWithProgids`), { 'fmsql.Database': '' });
    const command = await valuesOf(`${CLASSES}\\fmsql.Database\\shell\\open\\command`);
    assert.deepEqual(Object.values(command), [`"${launcher}" -- "%1"`]);

    // A script stands in for the browser.
    fs.copyFileSync(path.join(ROOT, 'test/heavy/windows/browser.mjs'), windows.path('C:\\browser.mjs'));
    const handler = `${CLASSES}\\http\\shell\\open`;
    await windows.run('reg', 'delete', handler, '/f');
    await windows.run(
      'reg',
      'add',
      `${handler}\\command`,
      '/ve',
      '/d',
      `"${library('node.exe')}" C:\\browser.mjs "%1"`,
    );
    await windows.run(launcher, '--', SHOP);
    const seen = fs.readFileSync(windows.path('C:\\seen.txt'), 'utf8');
    assert.match(seen, /^200\n.*"name":"café\.fmsql".*"rows":2.*"result":"1 table"/s);
  });

  it('gives rows through the driver manager, and shows no console', async () => {
    const output = await windows.query('DSN=Shop 1', 'SELECT * FROM orders', 'SELECT SUM(Amount) FROM orders');
    assert.equal(output, 'Zürich|0.1\n東京|0.2\n0.3\n');
  });

  it('gives a result of many batches whole', async () => {
    const tables = Array.from({ length: 15 }, (_, index) => `orders t${index}`).join(', ');
    const rows = lines(await windows.query('DSN=Shop 1', `SELECT t0.City, t7.Amount, t14.City FROM ${tables}`));
    assert.equal(rows.length, 2 ** 15);
    assert.equal(rows.filter((row) => row === '東京|0.1|Zürich').length, 2 ** 12);
  });

  it('gives narrow text in the system code page, or in the one named', async () => {
    const city = (amount) => `narrow:SELECT City FROM orders WHERE Amount = ${amount}`;
    assert.equal(await windows.query('DSN=Shop 1', city(0.1)), '5afc72696368\n');
    assert.equal(await windows.query('DSN=Shop 1;MultiByteEncoding=Shift_JIS', city(0.2)), '938c8b9e\n');
  });

  it("makes a channel's pipe for the user alone, and leaves it no free instance", async () => {
    const { output } = await windows.attempt('whoami', '/user');
    assert.deepEqual(lines(await windows.client('pipe')), [/S-1-5-21[-\d]+/.exec(output)?.[0], 'busy']);
  });

  it('adds, changes and removes a DSN through the installer API, without its password', async () => {
    await windows.client('config', ADD, 'DSN=Ventes', `Database=${SHOP}`, 'PWD=secret', 'LockTimeout=3');
    await windows.client('config', CHANGE, 'DSN=Ventes', 'Description=été; 東京');
    const kept = { Driver: library('fmsql.dll'), Database: SHOP, LockTimeout: '3', Description: 'été; 東京' };
    assert.deepEqual(await userDsn('Ventes'), { ...kept, ...NEW_DSN });
    assert.equal(await windows.query('DSN=Ventes', 'SELECT COUNT(*) FROM orders'), '2\n');
    await windows.client('config', REMOVE, 'DSN=Ventes');
    assert.equal(await userDsn('Ventes'), undefined);
    for (const refused of [
      [ADD, 'DSN=a*b'],
      [ADD, 'Database=x'],
      [CHANGE, 'DSN=Ventes'],
    ]) {
      assert.equal((await windows.attempt('C:\\client.exe', 'config', ...refused)).status, 1, refused);
    }
    await windows.client('config', ADD_SYSTEM, 'DSN=Everyone', `Database=${SHOP}`);
    assert.equal((await valuesOf('HKLM\\SOFTWARE\\ODBC\\ODBC.INI\\Everyone')).Database, SHOP);
  });

  describe('its dialog', dialogTests);
  describe('its drivers', driverTests);
  describe('its files', fileTests);

  it('reads a real .fmp12 as the Linux build does', async function () {
    if (!fs.existsSync(SAMPLE)) skipBecause(this, 'it needs the sample files in ../shared');
    fs.copyFileSync(SAMPLE, windows.path(`${DATA}\\XmlSchemaDemo.fmp12`));
    const sql = 'SELECT TableName, FieldName FROM FileMaker_Fields ORDER BY 1, 2';
    const env = { ...process.env, XDG_CACHE_HOME: scratchFolder() };
    const onLinux = (query) => {
      const json = succeed(process.execPath, ['dist/cli/main.js', 'query', SAMPLE, query, '--format=json'], {
        cwd: ROOT,
        env,
      });
      return JSON.parse(json)
        .map((row) => `${Object.values(row).join('|')}\n`)
        .join('');
    };
    const names = 'SELECT ROWID, "Text Field" FROM Base';
    assert.notEqual(onLinux(names), '');
    assert.equal(
      await windows.query(`Driver=fmsql;Database=${DATA}\\XmlSchemaDemo.fmp12`, sql, names),
      onLinux(sql) + onLinux(names),
    );
  });

  // Wine 10's provider cannot read a row from any driver: it has no CreateAccessor.
  it('runs a statement from VBScript through ADO', async () => {
    fs.copyFileSync(path.join(ROOT, 'test/heavy/windows/execute.vbs'), windows.path('C:\\execute.vbs'));
    await windows.client('config', ADD, 'DSN=ADO', `Database=${DATA}\\ado.fmsql`, 'Create=Yes');
    await windows.query('DSN=ADO', 'CREATE TABLE notes (note VARCHAR)');
    await windows.run('cscript', 'C:\\execute.vbs', 'ADO', "INSERT INTO notes VALUES ('été 東京')");
    assert.equal(await windows.query('DSN=ADO', 'SELECT note FROM notes'), 'été 東京\n');
  });

  it('has the fmsql command, which keeps DSNs in the registry', async () => {
    assert.equal(
      await fmsql('query', SHOP, "SELECT City FROM orders WHERE City LIKE '%r%'", '--format=csv'),
      'City\nZürich\n',
    );
    await fmsql('dsn', 'add', 'Typed', SHOP);
    assert.match(await fmsql('dsn', 'list'), /Typed.*user.*café[^]*Shop 1.*system/);
    assert.match(await fmsql('doctor', 'Typed'), /ok +DSN "Typed": .*, with 1 table/);
    await fmsql('dsn', 'remove', 'Typed');
    assert.equal(await userDsn('Typed'), undefined);
  });

  describe('with a host', () => {
    let host, port, fingerprint;

    before(async () => {
      const rights = ['--privilege-set', 'Read-Only Access'];
      const added = await windows.launch([FMSQL, 'account', 'add', SHOP, 'clerk', ...rights], 'open sesame\n').ended;
      assert.equal(added.status, 0, added.output);
      await fmsql('share', SHOP, ...rights);
      host = windows.launch([FMSQL, 'serve', DATA, '--port', '0']);
      await until(() => /ServerFingerprint=.*\n/.test(host.output()));
      [, port, fingerprint] = /on port (\d+)[^]*ServerFingerprint=(.*)/.exec(host.output());
    });

    after(async () => {
      await windows.run('taskkill', '/f', '/im', 'fmsql.exe');
      await host.ended;
    });

    it('keeps its key from other users', () => {
      for (const name of ['.fmsql-host', '.fmsql-host\\key.pem']) {
        assert.equal(fs.statSync(windows.path(`${DATA}\\${name}`)).mode & 0o007, 0, name);
      }
    });

    it('lists its databases in the dialog, and saves no password', async () => {
      const steps = [
        ...['type:Hosted', 'alt:r', 'alt:h', 'type:localhost', 'tab', `type:${port}`, 'alt:o', 'status', 'text'],
        ...['alt:a', 'type:clerk', 'tab', 'type:wrong', 'alt:t', 'status', 'alt:w', 'type:open sesame', 'alt:t'],
      ];
      const said = lines(
        await windows.client('config', ADD, '--', ...steps, 'status', ...picture('host'), 'alt:n', 'enter'),
      );
      assert.deepEqual(
        [said[0], said[1], said[3]],
        ['The host shares 1 database.', 'café', 'The connection works: 1 table.'],
      );
      assert.match(said[2], /^The connection failed\..*Password/);
      const saved = { Driver: library('fmsql.dll'), Server: 'localhost', Port: port, UID: 'clerk', Database: 'café' };
      assert.deepEqual(await userDsn('Hosted'), { ...saved, ...NEW_DSN });
    });

    it('prompts for the password', async () => {
      const output = await windows.query(
        'DSN=Hosted',
        'SELECT COUNT(*) FROM orders',
        '--',
        'type:open sesame',
        'enter',
      );
      assert.equal(output, 'DSN=Hosted;PWD=open sesame;\n2\n');
    });

    it('reaches it over TLS through the private engine', async () => {
      const connection = `DSN=Hosted;Server=127.0.0.1;PWD=open sesame;SSL=Yes;ServerFingerprint=${fingerprint}`;
      assert.equal(await windows.query(connection, 'SELECT City FROM orders'), 'Zürich\n東京\n');
    });

    it('refuses to upgrade while its files are in use', async () => {
      assert.equal((await install('')).status, 2);
      assert.ok(fs.existsSync(windows.path(`${FOLDER}\\dist\\cli\\main.js`)));
    });
  });

  describe('later', () => {
    it("upgrades in place, keeps DSNs, and leaves the vendor's driver its name", async () => {
      const vendor = 'HKLM\\SOFTWARE\\WOW6432Node\\ODBC\\ODBCINST.INI\\FileMaker ODBC';
      await windows.run('reg', 'add', vendor, '/v', 'Driver', '/d', 'C:\\windows\\fmodbc32.dll', '/f');
      const list = windows.path(`${FOLDER}\\files.txt`);
      fs.writeFileSync(windows.path(`${FOLDER}\\dist\\older.js`), '');
      fs.writeFileSync(list, `dist\\older.js\r\n${fs.readFileSync(list)}`);
      const before = await settings();
      assert.equal((await install('/FILEMAKERNAME')).status, 3);
      assert.deepEqual(await settings(), before);
      assert.ok(!fs.existsSync(windows.path(`${FOLDER}\\dist\\older.js`)));
      await windows.run('reg', 'delete', vendor, '/f');
    });

    it('answers to FileMaker ODBC when asked to', async () => {
      assert.equal((await install('/FILEMAKERNAME')).status, 0);
      assert.equal(
        await windows.query(`Driver={FileMaker ODBC};Database=${SHOP}`, 'SELECT COUNT(*) FROM orders'),
        '2\n',
      );
    });

    it('uninstalls, and leaves the registry clean and every database in place', async () => {
      fs.copyFileSync(windows.path(SHOP), windows.path(`${FOLDER}\\docs\\mine.fmsql`));
      fs.copyFileSync(windows.path(`${FOLDER}\\uninstall.exe`), windows.path('C:\\uninstall.exe'));
      assert.equal((await windows.shell(`C:\\uninstall.exe /S _?=${FOLDER}`)).status, 0);
      assert.deepEqual(await settings(), registryBefore);
      assert.ok(!fs.existsSync(windows.path(SHORTCUT)));
      assert.deepEqual(fs.readdirSync(windows.path(FOLDER), { recursive: true }), ['docs', 'docs/mine.fmsql']);
      assert.ok(fs.existsSync(windows.path(SHOP)));
      assert.ok(fs.readdirSync(windows.path(CACHE)).some((name) => name.endsWith('.fmsql')));
    });
  });

  describe('its pages', pageTests);
  describe("the zip's PowerShell scripts", scriptTests);
});
