import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ensurePackages } from '../../scripts/debian-packages.js';
import { driverExports, packageFile, succeed } from '../support/packages.js';
import { ROOT, scratchFolder } from '../support/scratch.js';
import { Windows } from '../support/windows.js';

ensurePackages('packageTests');

const FOLDER = 'C:\\Program Files\\Données 東京';
const FMSQL = `${FOLDER}\\bin\\fmsql.exe`;
const DATA = 'C:\\Mes données';
const SHOP = `${DATA}\\café.fmsql`;
const ODBC_KEYS = ['HKLM\\SOFTWARE\\ODBC', 'HKLM\\SOFTWARE\\WOW6432Node\\ODBC', 'HKCU\\SOFTWARE\\ODBC'];
const PROGRAMS = 'HKLM\\SOFTWARE\\Microsoft\\Windows\\CurrentVersion\\Uninstall';
const ENVIRONMENT = 'HKLM\\SYSTEM\\CurrentControlSet\\Control\\Session Manager\\Environment';
const NEW_DSN = { UnicodeTextTypes: 'Yes' };
const [ADD, CHANGE, REMOVE, ADD_SYSTEM] = ['1', '2', '3', '4'];
const SAMPLE = path.join(ROOT, '../shared/samples/XmlSchemaDemo.fmp12');
const REPLAYS = ['replayed_access.c', 'replayed_excel.c'];
/** A `long` has 32 bits here, and Wine's driver manager is too incomplete for these. */
const SENSITIVE_TO_WIDTHS = ['conversions.c', 'cursors.c', 'parameters.c'];

const library = (name) => `${FOLDER}\\build\\Release\\${name}`;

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
    const system = /^(advapi32|bcrypt|comdlg32|kernel32|msvcrt|odbccp32|user32|ws2_32)\.dll$/i;
    const binaries = fs.readdirSync(path.join(root, 'build/Release')).filter((name) => /\.(dll|node)$/.test(name));
    assert.ok(binaries.length >= 4);
    for (const file of ['bin/fmsql.exe', ...binaries.map((name) => `build/Release/${name}`)]) {
      const allowed = (name) =>
        system.test(name) || (file.endsWith('.node') && /^(node\.exe|odbc32\.dll)$/i.test(name));
      const imported = [...headers(file).matchAll(/DLL Name: (\S+)/g)].map((match) => match[1]);
      assert.ok(imported.length > 0 && imported.every(allowed), `${file}: ${imported}`);
    }
  });

  it('has the scripts, the jar, and notices for what it carries', () => {
    for (const file of ['install.ps1', 'uninstall.ps1', 'LICENSE', 'build/Release/fmsql-jdbc.jar'])
      assert.ok(fs.existsSync(path.join(root, file)));
    const notices = fs.readFileSync(path.join(root, 'THIRD-PARTY-NOTICES.txt'), 'utf8');
    for (const name of ['Node.js', 'SQLite', 'ohm-js', 'msgpackr', 'MinGW-w64'])
      assert.ok(notices.includes(name), name);
  });
});

describe('the Windows installer, under Wine', function () {
  this.timeout('30m');
  let windows, registryBefore;

  /** Windows leaves the keys that once held a value. */
  const settings = async () => {
    const keys = Object.entries(await windows.registry(...ODBC_KEYS, PROGRAMS, ENVIRONMENT));
    return Object.fromEntries(keys.filter(([key, values]) => Object.keys(values).length > 0 || key.includes('fmsql')));
  };
  const valuesOf = async (key) => Object.values(await windows.registry(key))[0];
  const userDsn = (name) => valuesOf(`HKCU\\SOFTWARE\\ODBC\\ODBC.INI\\${name}`);
  const install = (switches) => windows.shell(`C:\\setup.exe /S ${switches}`);
  const fmsql = (...args) => windows.run(FMSQL, ...args);
  const lines = (text) => text.trimEnd().split(/ *\n/);

  before(async () => {
    windows = new Windows();
    await windows.start();
    registryBefore = await settings();
    fs.mkdirSync(windows.path(DATA));
    fs.writeFileSync(windows.path(`${DATA}\\orders.csv`), 'City,Amount\nZürich,0.1\n東京,0.2\n');
    const importing = ['dist/cli/main.js', 'import', windows.path(SHOP), windows.path(`${DATA}\\orders.csv`)];
    succeed(process.execPath, importing, { cwd: ROOT });
  });

  after(() => windows?.stop());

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

  it('has a dialog whose Test says what failed, and which saves what was typed', async () => {
    const steps = [
      ...['enter', 'status', 'type:Shop 1', 'tab', 'type:Orders', 'alt:n', 'type:Dialog', 'enter', 'status'],
      ...[`type:${DATA}\\gone.fmsql`, 'alt:t', 'status', 'alt:i', `type:"${SHOP}"`, 'alt:v', 'alt:u', 'alt:c'],
      ...['type:UTF-8', 'alt:s', 'alt:l', `type:${DATA}\\slow.log`, 'alt:m', 'type:0', 'alt:t', 'status'],
    ];
    const said = lines(await windows.client('config', ADD, '--', ...steps, 'alt:n', 'enter'));
    assert.match(said[0], /^Give the data source a name/);
    assert.equal(said[1], 'Choose a file.');
    assert.match(said[2], /^The connection failed\. Cannot open C:\\Mes données\\gone\.fmsql: there is no such file/);
    assert.equal(said[3], 'The connection works: 1 table.');
    assert.deepEqual(await userDsn('Dialog'), {
      ...NEW_DSN,
      ...{ Driver: library('fmsql.dll'), Description: 'Orders', Database: SHOP, MultiByteEncoding: 'UTF-8' },
      ...{ UseLongVarchar: 'Yes', QueryLog_On: 'Yes', QueryLogFile: `${DATA}\\slow.log`, QueryLogTime: '0' },
    });
    await windows.query('DSN=Dialog', 'SELECT City FROM orders');
    assert.match(fs.readFileSync(windows.path(`${DATA}\\slow.log`), 'utf8'), /SELECT City FROM orders/);
  });

  it('renames a DSN in the dialog, and changes nothing on Cancel', async () => {
    const before = await userDsn('Dialog');
    assert.equal(before.Database, SHOP);
    const cancelled = await windows.attempt('C:\\client.exe', 'config', CHANGE, 'DSN=Dialog', '--', 'alt:v', 'escape');
    assert.equal(cancelled.status, 1);
    await windows.client('config', CHANGE, 'DSN=Dialog', '--', 'type:Renamed', 'enter');
    assert.deepEqual([await userDsn('Dialog'), await userDsn('Renamed')], [undefined, before]);
  });

  it('goes through the dialog with Tab in reading order, and doubles it at twice the DPI', async () => {
    const walk = async () => {
      const steps = Array.from({ length: 12 }, () => ['place', 'tab']).flat();
      const { output } = await windows.attempt('C:\\client.exe', 'config', ADD, '--', ...steps, 'place', 'escape');
      return lines(output).map((line) => line.split(' ').map(Number));
    };
    const dpi = (value) => ['HKCU\\Control Panel\\Desktop', '/v', 'LogPixels', '/t', 'REG_DWORD', '/d', value, '/f'];
    const usual = await walk();
    const order = [1001, 1002, 1003, 1005, 1006, 1014, 1016, 1017, 1018, 1019, 1023, 1024, 1];
    assert.deepEqual(
      usual.map(([control]) => control),
      order,
    );
    await windows.run('reg', 'add', ...dpi('192'));
    const scale = (await walk()).at(-1)[2] / usual.at(-1)[2];
    await windows.run('reg', 'add', ...dpi('96'));
    assert.ok(scale > 1.8 && scale < 2.2, `${scale}`);
  });

  it('prompts for a missing database when the application allows it', async () => {
    const count = 'SELECT COUNT(*) FROM orders';
    const said = lines(await windows.query('Driver=fmsql', count, '--', 'status', `type:${SHOP}`, 'enter'));
    assert.match(said[0], /^No database is named/);
    assert.deepEqual(said.slice(1), [`Driver=fmsql;Database=${SHOP};`, '2']);
    assert.equal(await windows.query('Driver=fmsql', '--', 'escape'), 'Cancelled\n');
  });

  for (const [route, files] of Object.entries({ manager: REPLAYS, direct: [...REPLAYS, ...SENSITIVE_TO_WIDTHS] })) {
    describe(`passes the C tests, by the route "${route}"`, () => {
      const program = route === 'direct' ? library('tests.exe') : 'C:\\tests.exe';
      before(() => windows.buildTests(program, files, route === 'direct' && library('fmsql.dll')));
      after(() => fs.rmSync(windows.path(program), { force: true }));
      for (const file of files) {
        it(file, async () => {
          const folder = `C:\\${route}-${file}`;
          fs.mkdirSync(windows.path(folder));
          const output = await windows.run(program, 'fmsql', folder, file, route);
          const source = fs.readFileSync(path.join(ROOT, 'test/driver/c', file), 'utf8');
          const expected = [...source.matchAll(/^TEST\("(.*?)"\)/gm)].map(([, name]) => `${name}\tok`);
          assert.deepEqual(lines(output).sort(), expected.sort());
        });
      }
    });
  }

  it('reads a real .fmp12 as the Linux build does', async function () {
    if (!fs.existsSync(SAMPLE)) {
      console.log('      Skipping: it needs the sample files in ../shared');
      this.skip();
    }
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

    it('lists its databases in the dialog, and saves no password', async () => {
      const steps = [
        ...['type:Hosted', 'alt:r', 'alt:h', 'type:localhost', 'tab', `type:${port}`, 'alt:o', 'status', 'text'],
        ...['alt:a', 'type:clerk', 'tab', 'type:wrong', 'alt:t', 'status', 'alt:w', 'type:open sesame', 'alt:t'],
      ];
      const said = lines(await windows.client('config', ADD, '--', ...steps, 'status', 'alt:n', 'enter'));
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
      assert.deepEqual(fs.readdirSync(windows.path(FOLDER), { recursive: true }), ['docs', 'docs/mine.fmsql']);
      assert.ok(fs.existsSync(windows.path(SHOP)));
    });
  });
});
