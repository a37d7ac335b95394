import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { ENDLESS, eventually, useHost } from '../support/host.js';
import { STAFF } from '../support/sql.js';

const TRANSPORTS = { 'in the clear': {}, 'over TLS': { secure: true } };

describe("a host's limits", () => {
  const limits = [
    '--max-connections=3',
    '--max-frame=1',
    '--login-timeout=3',
    '--idle-timeout=1',
    '--statement-timeout=3',
  ];
  const host = useHost(STAFF, limits);
  const count = (event) => host.log.filter((entry) => entry.event === event).length;
  afterEach(() => eventually(() => count('login') === count('logout')));

  it('refuse a connection too many, until one closes', async () => {
    const clients = [await host.connect(), await host.connect(), await host.connect()];
    await assert.rejects(host.connect(), { state: '08004', message: /takes 3 connections/ });
    await clients[0].ask({ op: 'disconnect' });
    await eventually(() => host.connect().catch(() => undefined));
  });

  it('refuse a large frame before login from its header', async () => {
    const client = await host.open();
    client.socket.write(Buffer.from([0, 1, 0, 0, 0, 0, 0, 0]));
    await assert.rejects(client.reply(), { state: '08S01', message: /at most 65536 bytes/ });
    assert.equal(await client.next(), undefined);
  });

  it('refuse a large frame after login, and go on', async () => {
    const client = await host.connect();
    const sql = 'SELECT COUNT(*) FROM staff WHERE name = ?';
    await assert.rejects(client.run(sql, 'x'.repeat(3_000_000)), { state: '54000', message: /at most 1 MiB/ });
    assert.deepEqual(await client.rows(sql, 'Ana'), ['1']);
  });

  it('end a slow login and a long statement, which hold up no one else', async () => {
    const [silent, slow, other] = [await host.open(), await host.connect(), await host.connect()];
    silent.socket.write(Buffer.from([0, 0, 0, 9, 0]));
    const running = assert.rejects(slow.run(`${ENDLESS} COUNT(*) FROM n`), { state: 'HYT00', message: /3 s at most/ });
    assert.equal((await other.run('UPDATE dept SET id = id')).affected, 3);
    await assert.rejects(silent.reply(), { state: '08004', message: /3 s to log in/ });
    await running;
    await slow.gives('SELECT COUNT(*) FROM dept', '3');
  });

  it('roll an idle transaction back, pings or not, and say so instead of committing the rest', async () => {
    const [other, idle] = [await host.connect('admin', { locktimeout: '60' }), await host.connect()];
    await idle.begin();
    await idle.run('DELETE FROM staff');
    let isFree = false;
    const waiting = other.run('UPDATE staff SET id = id').finally(() => (isFree = true));
    await eventually(() => idle.ask({ op: 'ping' }).then(() => isFree));
    assert.equal((await waiting).affected, 5);
    await assert.rejects(idle.run('DELETE FROM dept'), { state: '40000', message: /idle for 1 s/ });
    await assert.rejects(idle.ask({ op: 'commit' }), { state: '40000' });
    await idle.gives('SELECT COUNT(*) FROM staff', '5');
  });

  it('let a client pause over a half-read result', async () => {
    const client = await host.connect();
    const first = await client.run('SELECT a.id FROM staff a, staff b, staff c, staff d, staff e, staff f, staff g');
    await sleep(1500);
    assert.equal((await client.readRows(0, first)).length, 5 ** 7);
  });

  for (const [name, transport] of Object.entries(TRANSPORTS)) {
    it(`drop a client that stops reading ${name}, and free its lock`, async () => {
      const deaf = await host.connect('admin', {}, transport);
      await deaf.begin();
      await deaf.run('DELETE FROM dept');
      deaf.send({ op: 'execute', statement: 1, sql: `${ENDLESS} SPACE(1000) FROM n` });
      for (let fetches = 0; fetches < 500; fetches++) deaf.send({ op: 'fetch', statement: 1 });
      const other = await host.connect('admin', { locktimeout: '0' });
      assert.equal((await eventually(() => other.run('UPDATE dept SET id = id').catch(() => undefined))).affected, 3);
    });
  }
});

describe('a host with many clients', () => {
  const host = useHost(STAFF);

  for (const [name, transport] of Object.entries(TRANSPORTS)) {
    it(`rolls back a client that vanishes ${name}, even in the middle of a statement`, async () => {
      const [vanishing, other] = [await host.connect('admin', {}, transport), await host.connect()];
      await vanishing.begin();
      await vanishing.run('DELETE FROM staff');
      vanishing.send({ op: 'execute', statement: 0, sql: `${ENDLESS} COUNT(*) FROM n` });
      vanishing.socket.end();
      assert.equal((await other.run('UPDATE staff SET id = id')).affected, 5);
    });
  }

  it('gives the write lock to writers in the order that they came', async () => {
    const [holder, ...writers] = await Promise.all(
      Array.from({ length: 5 }, () => host.connect('admin', { locktimeout: '60' })),
    );
    await holder.run('CREATE TABLE turns (writer INT)');
    const sql = 'INSERT INTO turns VALUES (?)';
    for (const writer of writers) await writer.run(sql, -1);
    await holder.begin();
    await holder.run('DELETE FROM turns');
    const inserts = [];
    for (const [turn, writer] of writers.entries()) {
      inserts.push(writer.run(sql, turn));
      await sleep(250);
    }
    await holder.ask({ op: 'commit' });
    await Promise.all(inserts);
    await holder.gives('SELECT writer FROM turns ORDER BY ROWID', ['0', '1', '2', '3']);
  });

  it('takes a login while hundreds of sockets say nothing', async () => {
    for (let sockets = 0; sockets < 350; sockets++) await host.open();
    await (await host.connect()).gives('SELECT COUNT(*) FROM dept', '3');
    await assert.rejects(host.clients[0].reply(), { state: '08004' });
  });
});
