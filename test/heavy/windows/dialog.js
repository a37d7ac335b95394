/** The data source dialog, worked by keyboard. */
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { makeDatabaseWithBrokenLink } from '../../support/broken-link.js';
import { writeFileMakerFile } from '../../support/filemaker-files/file-writer.js';
import { SHOP as SHOP_CONTENTS } from '../../support/filemaker-files/shop.js';
import { runSql } from '../../support/local-database.js';
import { ADD, CHANGE, DATA, library, lines, NEW_DSN, picture, SHOP, userDsn, windows } from './installation.js';

export function dialogTests() {
  it('has a dialog whose Test says what failed, and which saves what was typed', async () => {
    const steps = [
      ...picture('empty'),
      ...[
        'enter',
        'status',
        ...picture('refusal'),
        'type:Shop 1',
        'tab',
        'type:Orders',
        'alt:n',
        'type:Dialog',
        'enter',
        'status',
      ],
      ...[
        `type:${DATA}\\gone.fmsql`,
        'alt:t',
        'status',
        ...picture('failure'),
        'alt:i',
        `type:"${SHOP}"`,
        'alt:v',
        'alt:u',
        'alt:c',
      ],
      ...['type:UTF-8', 'alt:s', 'alt:l', `type:${DATA}\\slow.log`, 'alt:m', 'type:0', 'alt:t', 'status'],
    ];
    const said = lines(await windows.client('config', ADD, '--', ...steps, ...picture('success'), 'alt:n', 'enter'));
    assert.match(said[0], /^Give the data source a name/);
    assert.equal(said[1], 'Choose a file.');
    assert.match(said[2], /^The connection failed\. There is no file at this path/);
    assert.equal(said[3], 'The connection works: 1 table.');
    assert.deepEqual(await userDsn('Dialog'), {
      ...NEW_DSN,
      ...{ Driver: library('fmsql.dll'), Description: 'Orders', Database: SHOP, MultiByteEncoding: 'UTF-8' },
      ...{ UseLongVarchar: 'Yes', QueryLog_On: 'Yes', QueryLogFile: `${DATA}\\slow.log`, QueryLogTime: '0' },
    });
    await windows.query('DSN=Dialog', 'SELECT City FROM orders');
    assert.match(fs.readFileSync(windows.path(`${DATA}\\slow.log`), 'utf8'), /SELECT City FROM orders/);
  });

  it('proposes a name that is free, for a file that Browse chose', async () => {
    const file = `${DATA}\\Accounts department\\Copies for the monthly reports and audits\\2026\\Invoices (Q4).fmp12`;
    fs.mkdirSync(path.dirname(windows.path(file)), { recursive: true });
    writeFileMakerFile(windows.path(file), SHOP_CONTENTS);
    const choose = ['alt:b', `type:${file}`, 'enter', 'alt:t', 'status', 'alt:n', 'text'];
    for (const name of ['Invoices Q4', 'Invoices Q4 2']) {
      const said = lines(await windows.client('config', ADD, '--', ...choose, ...picture(name), 'enter'));
      assert.match(said[0], /^The connection works: \d+ tables\.$/);
      assert.equal(said[1], name);
      assert.equal((await userDsn(name)).Database, file);
    }
  });

  it('refuses a relative path, and asks before it saves what is missing or has failed', async () => {
    fs.writeFileSync(windows.path(`${DATA}\\text.fmsql`), 'No database');
    const steps = [
      ...['type:Asked', 'alt:i', 'type:café.fmsql', 'enter', 'status', `type:${DATA}\\gone.fmsql`, 'status'],
      ...['enter', 'question', 'enter', 'alt:i', `type:${DATA}\\text.fmsql`, 'alt:t', 'status'],
      ...['alt:n', 'enter', 'question', ...picture('question'), 'alt:y'],
    ];
    const said = lines(await windows.client('config', ADD, '--', ...steps));
    assert.match(said[0], /^Give the whole path/);
    assert.equal(said[1], '');
    assert.match(said[2], /^The file cannot be found\. Save/);
    assert.match(said[3], /^The connection failed\..*use “fmsql import”\.$/);
    assert.match(said[4], /^The test of these settings failed\. Save/);
    assert.equal((await userDsn('Asked')).Database, `${DATA}\\text.fmsql`);
  });

  it('says how many tables can be read, when not all can', async () => {
    const file = `${DATA}\\linked.fmsql`;
    const test = async (name) => {
      const steps = ['alt:i', `type:${file}`, 'alt:t', 'status', ...picture(name), 'escape'];
      return (await windows.attempt('C:\\client.exe', 'config', ADD, '--', ...steps)).output;
    };
    makeDatabaseWithBrokenLink(windows.path(file));
    assert.match(await test('unreadable'), /^The database opens, but no table could be read\. Data source missing/);
    runSql(windows.path(file), 'CREATE TABLE near (n INT)');
    assert.match(await test('partly'), /^The connection works, but only 1 of its 2 tables could be read\. Data source/);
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
    const order = [1001, 1002, 1003, 1005, 1006, 1014, 1016, 1017, 1018, 1019, 1024, 1, 2];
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
    const said = lines(
      await windows.query('Driver=fmsql', count, '--', 'status', ...picture('prompt'), `type:${SHOP}`, 'enter'),
    );
    assert.match(said[0], /^No database is named/);
    assert.deepEqual(said.slice(1), [`Driver=fmsql;Database=${SHOP};`, '2']);
    assert.equal(await windows.query('Driver=fmsql', '--', 'escape'), 'Cancelled\n');
  });
}
