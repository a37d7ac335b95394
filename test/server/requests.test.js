/** What a session keeps from one request to the next, for speed, must never show. */
import assert from 'node:assert/strict';
import { addon, OPEN_FLAGS } from '../../dist/storage/addon.js';
import { eventually, useHost } from '../support/host.js';
import { TestDatabase } from '../support/sql.js';

describe('one request after another', () => {
  const host = useHost('CREATE TABLE t (n INT, c BLOB); INSERT INTO t (n) VALUES (0)');
  let client;
  beforeEach(async () => (client = await host.connect()));

  /** Only once nobody holds a read lock can SQLite empty its log. */
  function canEmptyLog() {
    const database = new addon.Database(host.file, OPEN_FLAGS.readWrite);
    try {
      return new addon.Statement(database, 'PRAGMA wal_checkpoint(TRUNCATE)', false).all([])[0][0] === 0;
    } finally {
      database.close();
    }
  }

  it('sees its own commits in requests that come with no pause, and those of another process', async () => {
    const counts = Array.from({ length: 1500 }, (_, at) => at + 1);
    for (const count of counts) {
      client.send({ op: 'execute', statement: 1, sql: 'UPDATE t SET n = ?' }, [count]);
      client.send({ op: 'execute', statement: 2, sql: 'SELECT n FROM t' });
    }
    for (const count of counts) {
      assert.equal((await client.reply()).affected, 1);
      assert.deepEqual((await client.reply()).values, [count]);
    }
    const other = new TestDatabase(host.file);
    for (const count of counts.slice(0, 200)) {
      other.run('UPDATE t SET n = ?', count);
      await client.gives('SELECT n FROM t', String(count));
    }
    other.close();
  });

  it('holds no read lock while it is idle, or while a finished result waits to be read', async () => {
    await client.run('UPDATE t SET c = ?', Buffer.alloc(30_000_000, 1));
    await client.run('SELECT n FROM t');
    await eventually(canEmptyLog);
    await client.run('UPDATE t SET n = 1');
    client.send({ op: 'execute', statement: 1, sql: 'SELECT c FROM t', maxRows: 1 });
    await new Promise((resolve) => client.socket.once('readable', resolve));
    await eventually(canEmptyLog);
    assert.equal((await client.reply()).values[0].length, 30_000_000);
  });

  it("refreshes a keyed cursor's row with the parameters that opened it", async () => {
    const sql = 'SELECT CAST(? AS VARCHAR) AS given FROM t';
    const { values } = await client.ask({ op: 'execute', statement: 1, sql, keyed: true }, ['first']);
    await client.run(`SELECT '${'another request '.repeat(20)}'`);
    assert.deepEqual((await client.ask({ op: 'row', statement: 1, action: 'refresh', key: values[1] })).values, values);
    assert.equal(values[0], 'first');
  });

  it('refuses a count of parameter sets that is no whole number, and stores nothing', async () => {
    await client.begin();
    await client.run('UPDATE t SET n = 1');
    for (const sets of [-1, 2.5, 2 ** 32, 2 ** 32 + 2, '2']) {
      const request = { op: 'execute', statement: 1, sql: 'INSERT INTO t (n) VALUES (?)', sets, itemize: true };
      await assert.rejects(client.ask(request, [7, 8]), /whole number/);
    }
    await client.gives('SELECT COUNT(*) FROM t', '1');
  });
});
