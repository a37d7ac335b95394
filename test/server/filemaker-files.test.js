import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { FMSQL } from '../support/cli.js';
import { PASSWORD, TestHost } from '../support/host.js';
import { writeFileMakerFile } from '../support/filemaker-files/file-writer.js';
import { SHOP } from '../support/filemaker-files/shop.js';

describe('a served FileMaker file', () => {
  const host = new TestHost();
  after(() => host.stop());

  it('has its accounts beside it, and is never written', async () => {
    const file = path.join(host.data, 'Shop.fmp12');
    writeFileMakerFile(file, SHOP);
    const bytes = fs.readFileSync(file);
    await host.start();
    await assert.rejects(host.connect(), { code: 802 });

    host.fmsql('privilege-set', 'add', file, 'Sales', '--other-tables=all');
    host.fmsql('privilege-set', 'table', file, 'Sales', 'Larger sales', 'none');
    host.run(process.execPath, [FMSQL, 'account', 'add', file, 'ana', '--privilege-set=Sales'], { input: PASSWORD });
    host.fmsql('share', file, '--privilege-set=Sales');
    const client = await host.connect('ana', { cachefolder: host.path('chosen') });
    await client.gives('SELECT Name FROM Customers WHERE Id = 1', 'Zoë');
    await assert.rejects(client.run('SELECT * FROM Sales'), { state: '42000' });
    await assert.rejects(client.run('DELETE FROM Customers'), { state: '25006' });

    assert.deepEqual(fs.readFileSync(file), bytes);
    assert.equal(fs.statSync(`${file}.accounts`).mode & 0o077, 0);
    assert.ok(!fs.existsSync(host.path('chosen')));
  });
});
