import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { defaultKeywords } from '../../dist/setup/new-data-source.js';
import { Workspace } from '../support/cli.js';
import { ROOT } from '../support/scratch.js';

const LIBRARY = path.join(ROOT, 'build/Release/libfmsql.so');

describe('fmsql driver and fmsql dsn', () => {
  let space;
  beforeEach(() => {
    space = new Workspace();
    space.write('shop.fmsql', '');
  });

  it('switches the wide text types on for Windows and macOS, unless the user has chosen', () => {
    for (const platform of ['win32', 'darwin']) {
      assert.deepEqual(defaultKeywords(platform, []), [['UnicodeTextTypes', 'Yes']]);
      assert.deepEqual(defaultKeywords(platform, [['unicodetexttypes', 'No']]), []);
    }
    assert.deepEqual(defaultKeywords('linux', []), []);
  });

  it('keeps user DSNs where unixODBC reads them, whatever $HOME says', () => {
    const env = { ...space.env, ODBCINI: undefined, HOME: space.folder };
    const script = `import('${ROOT}/dist/setup/ini-locations.js').then((m) => console.log(m.iniLocations().user))`;
    const [, read] = /^USER DATA SOURCES\.*: (.+\n)/m.exec(space.run('odbcinst', ['-j'], { env }));
    assert.equal(space.run(process.execPath, ['-e', script], { env }), read);
  });

  it("prints the library's path and nothing else", () => {
    assert.equal(space.fmsql('driver', 'path'), `${LIBRARY}\n`);
  });

  it('registers the driver where the driver manager sees it, and takes it out again', () => {
    const others = '# mine\n[Other]\nDriver=/lib/other.so\n';
    space.write('odbcinst.ini', others);
    space.fmsql('driver', 'install');
    space.fmsql('driver', 'install');
    assert.equal(space.run('odbcinst', ['-q', '-d']), '[Other]\n[fmsql]\n');
    space.fmsql('dsn', 'add', 'shop', 'shop.fmsql');
    assert.match(space.read('user-odbc.ini'), /^Driver = fmsql$/m);
    assert.match(space.refusal('driver', 'install', '--name', 'other'), /name of another driver/);
    assert.match(space.refusal('driver', 'uninstall', '--name', 'other'), /is not fmsql/);
    space.fmsql('driver', 'uninstall');
    assert.equal(space.read('odbcinst.ini'), others);
  });

  it('keeps every other byte of an odbc.ini, its link and its permissions', () => {
    const first = '; caf\xe9\r\n[ODBC Data Sources]\r\nold=Other\r\n\r\n[old]\r\n  Driver\t= Other \r\nPWD=a;b#c\r\n';
    const last = '\r\n# about the next\r\n[next]\r\nDriver=Other';
    fs.writeFileSync(space.path('real.ini'), first, { encoding: 'latin1', mode: 0o640 });
    fs.symlinkSync('real.ini', space.path('user-odbc.ini'));
    space.fmsql('dsn', 'add', 'Café', 'shop.fmsql', '--description', 'voilà');
    assert.match(space.read('real.ini'), /Café = fmsql\r\n.*\[Café\]\r\n.*Description = voilà\r\n$/s);
    fs.appendFileSync(space.path('real.ini'), last);
    space.fmsql('dsn', 'remove', 'CAFÉ');
    assert.equal(space.read('real.ini', 'latin1'), first + last);
    assert.equal(fs.statSync(space.path('real.ini')).mode & 0o777, 0o640);
    assert.match(space.refusal('dsn', 'remove', 'old'), /belongs to another driver/);
  });

  it('lists user and system DSNs, with absolute paths', () => {
    space.fmsql('dsn', 'add', 'shop', 'shop.fmsql');
    space.fmsql('dsn', 'add', 'far', 'Orders', '--server', 'localhost', '--system');
    const lines = space.fmsql('dsn', 'list').trim().split('\n').slice(2);
    assert.deepEqual(
      lines.map((line) => line.split(/ +/)),
      [
        ['shop', 'user', space.path('shop.fmsql')],
        ['far', 'system', 'Orders', 'localhost'],
      ],
    );
    assert.match(space.run('odbcinst', ['-q', '-s']), /\[shop\]/);
  });

  it('replaces a DSN only when told to', () => {
    space.fmsql('dsn', 'add', 'shop', 'shop.fmsql', '--set', 'Dialect=FileMaker');
    assert.match(space.refusal('dsn', 'add', 'SHOP', 'shop.fmsql'), /--replace/);
    space.fmsql('dsn', 'add', 'shop', 'shop.fmsql', '--replace');
    assert.equal(space.read('user-odbc.ini'), `[shop]\nDriver = ${LIBRARY}\nDatabase = ${space.path('shop.fmsql')}\n`);
  });

  it('refuses a path that iODBC would cut short', () => {
    const mac = new Workspace();
    mac.env.ODBCINI = mac.path('Library/ODBC/odbc.ini');
    assert.match(mac.refusal('dsn', 'add', 'a', mac.write('old ;new.fmsql', '')), /iODBC would cut Database short/);
    assert.ok(!fs.existsSync(mac.env.ODBCINI));
  });

  it('refuses what an ini file cannot hold, and writes nothing', () => {
    assert.match(space.refusal('dsn', 'add', 'a]b', 'shop.fmsql'), /does not allow the name/);
    assert.match(space.refusal('dsn', 'add', 'a', 'shop.fmsql', '--description', 'x\n[b]'), /one line/);
    assert.match(space.refusal('dsn', 'add', 'a', 'missing.fmsql'), /no file missing.fmsql/);
    assert.ok(!fs.existsSync(space.path('user-odbc.ini')));
  });
});
