/** Shares, permissions and read-only folders. Wine turns an access list into a mode, which shows who was left out. */
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { writeFileMakerFile } from '../../support/filemaker-files/file-writer.js';
import { SHOP as SHOP_CONTENTS } from '../../support/filemaker-files/shop.js';
import { CACHE, DATA, fmsql, SHOP, windows } from './installation.js';

const NAME = 'SELECT Name FROM Customers WHERE Id = 1';

/** The group's bits stand for the administrators. */
const othersRights = (file) => fs.statSync(windows.path(file)).mode & 0o007;

export function fileTests() {
  before(() => {
    fs.mkdirSync(windows.path('C:\\office'));
    windows.share('server', 'office', 'C:\\office');
    writeFileMakerFile(windows.path('C:\\office\\50% #1.fmp12'), SHOP_CONTENTS);
  });

  it('opens a FileMaker file on a share, with its cache there or at home', async () => {
    const connection = 'Driver=fmsql;Database=\\\\server\\office\\50% #1.fmp12';
    assert.equal(await windows.query(`${connection};CacheFolder=\\\\server\\office\\cache`, NAME), 'Zoë\n');
    assert.equal(await windows.query(connection, NAME), 'Zoë\n');
  });

  it('leaves what it makes on a share with the permissions of that place', () => {
    assert.notEqual(othersRights('C:\\office\\cache'), 0);
  });

  it("makes databases, backups, logs and the cache their owner's alone", async () => {
    await windows.shell(`cmd /c echo > "${DATA}\\usual.txt"`);
    assert.notEqual(othersRights(`${DATA}\\usual.txt`), 0);
    const log = `QueryLog_On=Yes;QueryLogFile=${DATA}\\new.log`;
    await windows.query(`Driver=fmsql;Database=${DATA}\\new.fmsql;Create=Yes;${log}`, 'CREATE TABLE t (n INT)');
    await fmsql('backup', SHOP, `${DATA}\\backup.fmsql`);
    const made = ['new.fmsql', 'new.log', 'backup.fmsql'].map((name) => `${DATA}\\${name}`);
    const cached = fs.readdirSync(windows.path(CACHE)).map((name) => `${CACHE}\\${name}`);
    for (const file of [...made, CACHE, ...cached]) assert.equal(othersRights(file), 0, file);
  });

  it('keeps a database on a share to one machine, and restores it there', async () => {
    const file = '\\\\server\\office\\shared.fmsql';
    const claim = windows.path('C:\\office\\shared.fmsql-machine');
    const connection = `Driver=fmsql;Database=${file}`;
    await fmsql('restore', `${DATA}\\backup.fmsql`, file);
    await fmsql('query', file, 'DELETE FROM orders');
    assert.ok(!fs.existsSync(claim));
    await fmsql('restore', `${DATA}\\backup.fmsql`, file, '--replace');
    fs.writeFileSync(claim, 'front-desk\n\nno locks\n');
    const { output } = await windows.attempt('C:\\client.exe', 'query', connection, 'SELECT 1');
    assert.match(output, /in use on the machine "front-desk"/);
    fs.writeFileSync(claim, 'front-desk\n\nlocks\n');
    assert.equal(await windows.query(connection, 'SELECT COUNT(*) FROM orders'), '2\n');
  });

  it('reads a database in a folder that it cannot write', async () => {
    fs.mkdirSync(windows.path('C:\\sealed'));
    fs.copyFileSync(windows.path(`${DATA}\\backup.fmsql`), windows.path('C:\\sealed\\shop.fmsql'));
    windows.seal('C:\\sealed');
    const statements = ['SELECT COUNT(*) FROM orders', 'DELETE FROM orders'];
    const connection = 'Driver=fmsql;Database=C:\\sealed\\shop.fmsql';
    const { output } = await windows.attempt('C:\\client.exe', 'query', connection, ...statements);
    assert.match(output, /^2\n.*cannot write to the file or its folder/);
  });
}
