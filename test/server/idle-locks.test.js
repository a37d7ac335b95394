import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { ENDLESS, useHost } from '../support/host.js';

describe('a client that pauses', () => {
  const host = useHost('CREATE TABLE t (id INT, n INT); INSERT INTO t VALUES (1, 0), (2, 0)', [
    '--idle-timeout=1',
    '--max-spool=4',
  ]);

  it('loses the locks of a cursor in autocommit, but not the cursor, and overwrites nothing', async () => {
    const [idle, other] = [await host.connect(), await host.connect()];
    await idle.ask({ op: 'execute', statement: 1, sql: 'SELECT id FROM t FOR UPDATE', batchRows: 1 });
    await other.run('UPDATE t SET n = 7 WHERE id = 2');
    const sql = 'UPDATE t SET n = 1 WHERE CURRENT OF c';
    const positioned = (key) =>
      idle.ask({ op: 'execute', statement: 0, sql, cursors: [{ name: 'c', statement: 1, key }] });
    await positioned(1);
    assert.equal((await idle.ask({ op: 'fetch', statement: 1 })).values[0], 2);
    await assert.rejects(positioned(2), { state: '40001', code: 306 });
    await other.gives('SELECT n FROM t', ['1', '7']);
  });

  it("goes on reading a transaction's result that is larger than the spool, while nobody else writes", async () => {
    const client = await host.connect();
    await client.begin();
    await client.run('UPDATE t SET n = n + 1');
    const first = await client.run(`${ENDLESS} i, SPACE(1000) FROM n FETCH FIRST 8000 ROWS ONLY`);
    await sleep(200);
    assert.equal((await client.readRows(0, first)).length, 8000);
  });
});
