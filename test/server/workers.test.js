import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { askHost } from '../../dist/server/host/control.js';
import { ENDLESS, eventually, useHost } from '../support/host.js';

const ROWS = 3000;
const SCRIPT = `CREATE TABLE t (id INT PRIMARY KEY, n INT, g INT GLOBAL);
  INSERT INTO t (id, n)
  WITH RECURSIVE r(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM r WHERE i < ${ROWS}) SELECT i, 0 FROM r`;

describe("a host's workers", () => {
  const host = useHost(SCRIPT);
  const threads = () => fs.readdirSync(`/proc/${host.process.pid}/task`).length;
  const connectMany = async (count) => {
    const clients = [];
    while (clients.length < count) clients.push(await host.connect('admin', { locktimeout: '60' }));
    return clients;
  };
  const untilCounted = (state, count) =>
    eventually(
      async () => (await askHost(host.data, { op: 'list' })).filter((c) => c.state === state).length === count,
    );

  it('are not held by open transactions, waits for locks or half-read results', async () => {
    const before = threads();
    const [holders, waiters, readers] = [await connectMany(40), await connectMany(40), await connectMany(40)];
    const add = (client, at) => client.run('UPDATE t SET n = n + 1 WHERE id = ?', at + 1);
    for (const holder of holders) await holder.begin();
    await Promise.all(holders.map(add));
    const waits = waiters.map(add);
    const results = await Promise.all(readers.map((reader) => reader.run('SELECT id, SPACE(20) FROM t')));
    await untilCounted('waiting', 40);
    // A busy machine can make a few statements count as slow.
    assert.ok(threads() < before + 20, `${threads()} threads, from ${before}`);
    await Promise.all([...holders.map((holder) => holder.ask({ op: 'commit' })), ...waits]);
    for (const [at, reader] of readers.entries()) assert.equal((await reader.readRows(0, results[at])).length, ROWS);
    await readers[0].gives('SELECT SUM(n) FROM t', '80');
  });

  it("keep each client's own state apart, whichever of them serves it", async () => {
    const exercise = async (client, nth) => {
      const query = { op: 'execute', statement: 1 };
      await client.run('UPDATE t SET g = ? WHERE id = 1', nth);
      if (nth % 2) await client.ask({ op: 'configure', readOnly: true });
      await client.ask({ op: 'prepare', statement: 1, sql: `SELECT g, ${nth} FROM t WHERE id = ?` });
      const sql = 'SELECT id FROM t WHERE id > ? ORDER BY id';
      await client.ask({ op: 'execute', statement: 2, sql, scrollable: true, keyed: true }, [nth]);
      if (nth < 2) await client.run(`CREATE TEMPORARY TABLE mine AS SELECT ${nth} AS n`);
      for (let round = 0; round < 10; round++) {
        const { values, columns } = await client.ask(query, [1]);
        assert.deepEqual([values, columns], [[nth, nth], undefined]);
        assert.equal((await client.ask({ op: 'fetch', statement: 2, position: 0 })).values[0], nth + 1);
        assert.deepEqual((await client.ask({ op: 'row', statement: 2, action: 'refresh', key: 9 })).values, [9, 9]);
        await (nth < 2
          ? client.gives('SELECT n FROM mine', `${nth}`)
          : assert.rejects(client.run('SELECT n FROM mine')));
        const change = client.run('DELETE FROM t WHERE id = 0');
        await (nth % 2 ? assert.rejects(change, { state: '25006' }) : change);
        await sleep(nth % 4);
      }
    };
    await Promise.all((await connectMany(12)).map(exercise));
    await (await host.connect()).gives('SELECT g FROM t WHERE id = 1', 'NULL');
  });

  it('grow in number, so that more slow queries than there were workers delay nobody', async () => {
    const [other, ...slow] = await connectMany(11);
    for (const client of slow) client.send({ op: 'execute', statement: 0, sql: `${ENDLESS} COUNT(*) FROM n` });
    await untilCounted('working', 10);
    assert.equal((await other.run('UPDATE t SET n = 0 WHERE id = 1')).affected, 1);
  });

  it('release the file when its last client has gone', async () => {
    await Promise.all((await connectMany(8)).map((client) => client.run('UPDATE t SET n = n WHERE id = 1')));
    host.closeClients();
    await eventually(() => !fs.existsSync(`${host.file}-wal`));
  });
});
