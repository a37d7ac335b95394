import assert from 'node:assert/strict';
import fs from 'node:fs';
import { integrityOf, TestHost } from '../support/host.js';

const NUMBERS = 'SELECT n FROM t ORDER BY n';

describe("a hosted database's file", () => {
  let host, file, backup, client;
  beforeEach(async () => {
    host = new TestHost();
    file = await host.addDatabase('shop', 'CREATE TABLE t (n INT); INSERT INTO t VALUES (1)');
    backup = host.path('backup.fmsql');
    await host.start();
    client = await host.connect();
    host.fmsql('backup', file, backup);
    await client.run('INSERT INTO t VALUES (2)');
  });
  afterEach(() => host.stop());

  it('is restored once it is unshared, while the host runs', async () => {
    assert.match(host.refusal('restore', backup, file, '--replace'), /in use/);
    host.fmsql('unshare', file);
    host.fmsql('restore', backup, file, '--replace');
    await (await host.connect()).gives(NUMBERS, '1');
  });

  it('is the backup, when that is copied over it after a kill', async () => {
    await host.stop('SIGKILL');
    fs.copyFileSync(backup, file);
    await host.start();
    await (await host.connect()).gives(NUMBERS, '1');
  });

  it('takes its commits along when it is moved, and new clients get the one in its place', async () => {
    const moved = host.path('moved.fmsql');
    await client.begin();
    await client.run('INSERT INTO t VALUES (9)');
    fs.renameSync(file, moved);
    fs.renameSync(backup, file);
    await assert.rejects(client.ask({ op: 'commit' }), /moved/);
    const next = await host.connect();
    await next.run('INSERT INTO t VALUES (5)');
    await next.gives(NUMBERS, ['1', '5']);
    assert.equal(await host.stop(), 0);
    assert.equal(host.fmsql('query', moved, NUMBERS, '--format', 'csv').replace(/\s+/g, ' '), 'n 1 2 ');
    assert.deepEqual([moved, file].map(integrityOf), ['ok', 'ok']);
  });
});
