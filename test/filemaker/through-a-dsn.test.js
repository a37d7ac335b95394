import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import readline from 'node:readline';
import { FMSQL, Workspace } from '../support/cli.js';
import { writeFileMakerFile } from '../support/filemaker-files/file-writer.js';
import { LOGO, SHOP } from '../support/filemaker-files/shop.js';
import { pyodbcRows } from '../support/pyodbc-rows.js';

const PROGRAM = `
import json, pyodbc
cursor = pyodbc.connect('DSN=shop').cursor()
found = {
    'sale': repr(tuple(cursor.execute('SELECT * FROM Sales').fetchone())),
    'warnings': [text for _, text in cursor.messages],
    'logo': cursor.execute('SELECT Logo FROM Customers').fetchval().hex(),
    'name': [(c.type_name, c.column_size, c.remarks) for c in cursor.columns('Customers', column='Name')],
    'primary': [key.column_name for key in cursor.primaryKeys('Customers')],
    'foreign': [(key[6], key[7], key[2], key[3]) for key in cursor.foreignKeys('Customers')],
}
try:
    cursor.execute('DELETE FROM Sales')
except pyodbc.Error as error:
    found['refusal'] = str(error)
print(json.dumps(found))`;

describe('a FileMaker file', () => {
  const space = new Workspace();
  before(() => writeFileMakerFile(space.path('My Shop.fmp12'), SHOP));

  it('reaches pyodbc through a DSN, with its types, keys and warnings', () => {
    space.fmsql('dsn', 'add', 'shop', 'My Shop.fmp12');
    const { warnings, refusal, ...found } = JSON.parse(space.run('/usr/bin/python3', ['-c', PROGRAM]));
    assert.deepEqual(found, {
      sale: '(1.0, 10.1, datetime.time(14, 5), datetime.datetime(2020, 3, 14, 14, 5, 6))',
      logo: LOGO.toString('hex'),
      name: [['VARCHAR', 11, 'As on the invoice']],
      primary: ['Id'],
      foreign: [['Sales', 'Customer', 'Customers', 'Id']],
    });
    assert.match(warnings.join(), /such as 'N\/A'/);
    assert.match(refusal, /25006.*fmsql convert/);
  });

  it('gives its containers to `fmsql query`', () => {
    space.fmsql('query', 'My Shop.fmp12', 'SELECT Logo FROM Customers', '--containers', 'logos');
    assert.deepEqual(space.read('logos/logo.png', null), LOGO);
  });

  it('is served by a host, whose client may choose the locale but not the cache', async () => {
    const set = ['--privilege-set', 'Read-Only Access'];
    space.run(process.execPath, [FMSQL, 'account', 'add', 'My Shop.fmp12', 'ann', ...set], {
      input: 'a long secret\n',
    });
    space.fmsql('share', 'My Shop.fmp12', ...set);
    const host = spawn(process.execPath, [FMSQL, 'serve', space.folder, '--port=0'], { env: space.env });
    const ended = once(host, 'close');
    try {
      const [line] = await once(readline.createInterface(host.stdout), 'line');
      const place = `Driver=${space.fmsql('driver', 'path').trim()};Server=127.0.0.1;Port=${JSON.parse(line).port}`;
      const login = `${place};Database=My Shop;UID=ann;PWD=a long secret;CacheFolder=${space.path('chosen')}`;
      const amounts = (more) => pyodbcRows(space, login + more, 'SELECT Amount FROM Sales').rows.flat();
      assert.deepEqual(amounts(''), [10.1, null, 0.2]);
      assert.deepEqual(amounts(';DecimalSeparator=Comma'), [1010, null, 2]);
      assert.equal(fs.existsSync(space.path('chosen')), false);
    } finally {
      host.kill();
      await ended;
    }
  });

  it('opens in the shell', () => {
    const input = '.tables\nSELECT Name FROM Customers;\n';
    assert.match(space.run(process.execPath, [FMSQL, 'shell', 'My Shop.fmp12'], { input }), /Larger sales.*Zoë/s);
  });
});
