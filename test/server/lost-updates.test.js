import assert from 'node:assert/strict';
import { openLocalSession } from '../../dist/engine/session/local-session.js';
import { Keywords } from '../../dist/model/keywords.js';
import { decodeValues, encodeValues } from '../../dist/protocol/codec.js';
import { PASSWORD, useHost } from '../support/host.js';

const LOCKED = { state: 'HYT00', code: 301 };

describe('no update is lost', () => {
  const host = useHost('CREATE TABLE t (id INT, n INT); INSERT INTO t VALUES (1, 0), (2, 0)');
  const sessions = [];
  afterEach(() => sessions.splice(0).forEach((session) => session.close()));

  it("by the first release's ODBC driver, which reads a row again after its own update", async () => {
    const [early, other] = [await host.open(), await host.connect()];
    const options = { database: 'shop', uid: 'admin', pwd: PASSWORD };
    await early.ask({ op: 'connect', protocol: 1, odbcVersion: 3, options });
    await early.ask({ op: 'execute', statement: 1, sql: 'SELECT n FROM t', keyed: true });
    const row = { op: 'row', statement: 1, key: 1 };
    const refreshed = async () => (await early.ask({ ...row, action: 'refresh' })).values[0];
    await refreshed();
    await early.ask({ ...row, action: 'update', columns: [0] }, [5]);
    await other.run('UPDATE t SET n = n + 1');
    // The driver keeps the first, and finds that the second differs when it checks its next update.
    assert.deepEqual([await refreshed(), await refreshed()], [5, 6]);
  });

  const ROUTES = {
    'on a host': async (options) => {
      const client = await host.connect('admin', options);
      return (request, values) =>
        request.op === 'close' ? (client.send(request), client.ask({ op: 'ping' })) : client.ask(request, values);
    },
    'in a file opened directly': (options) => {
      const session = openLocalSession(new Keywords({ database: host.file, ...options }), {});
      sessions.push(session);
      return async (request, values = []) => {
        const { reply, rows } = session.handle(request, Buffer.from(encodeValues(values)));
        return { ...reply, values: rows && decodeValues(rows) };
      };
    },
  };

  for (const [route, connect] of Object.entries(ROUTES)) {
    describe(route, () => {
      let [own, other] = [];
      const run = (ask, sql, more) => ask({ op: 'execute', statement: 0, sql, ...more });
      const open = (ask, sql, more) => ask({ op: 'execute', statement: 1, sql, ...more });
      const stored = async () => (await run(other, 'SELECT n FROM t ORDER BY id')).values;
      const positioned = (key, n) =>
        run(own, `UPDATE t SET n = ${n} WHERE CURRENT OF c`, { cursors: [{ name: 'c', statement: 1, key }] });

      beforeEach(async () => {
        [own, other] = [await connect({}), await connect({ locktimeout: '0' })];
        await run(own, 'UPDATE t SET n = 0');
      });

      it("by a cursor's change, when another comes between the driver's check and that", async () => {
        await open(own, 'SELECT n FROM t', { keyed: true });
        const row = { op: 'row', statement: 1, key: 1 };
        for (const [change, values] of [[{ action: 'update', columns: [0] }, [50]], [{ action: 'delete' }]]) {
          await own({ ...row, action: 'refresh' });
          await run(other, 'UPDATE t SET n = n + 1');
          assert.equal((await own({ ...row, ...change }, values)).affected, 0);
        }
        await own({ ...row, action: 'refresh' });
        const made = await own({ ...row, action: 'update', columns: [0], refresh: true }, [3]);
        assert.deepEqual([made.affected, made.values, await stored()], [1, [3, 1], [3, 2]]);
      });

      it('by FOR UPDATE in autocommit, whose records stay locked across its own commits', async () => {
        for (const end of [{}, { locksOnly: true }]) {
          assert.equal((await open(own, 'SELECT n FROM t FOR UPDATE')).locks, true);
          for (const key of [1, 1, 2]) {
            await assert.rejects(run(other, 'UPDATE t SET n = 9 WHERE id = 2'), LOCKED);
            await positioned(key, key);
          }
          assert.deepEqual(await stored(), [1, 2]);
          await own({ op: 'close', statement: 1, ...end });
          await run(other, 'UPDATE t SET n = 0');
        }
      });

      it('by a FOR UPDATE cursor that has outlived its transaction', async () => {
        await own({ op: 'configure', autocommit: false });
        await open(own, 'SELECT n FROM t FOR UPDATE');
        for (const op of ['commit', 'rollback', 'commit']) {
          await run(own, 'UPDATE t SET n = 4 WHERE id = 1');
          await positioned(1, 5);
          await own({ op });
        }
        await run(other, 'UPDATE t SET n = 7 WHERE id = 2');
        await assert.rejects(positioned(2, 1), { state: '40001', code: 306 });
        assert.deepEqual(await stored(), [5, 7]);
      });

      it('by a serializable transaction on a read-only connection, which reads one snapshot', async () => {
        const reader = await connect({ readonly: 'yes' });
        const sum = async () => (await run(reader, 'SELECT SUM(n) FROM t')).values;
        await reader({ op: 'configure', autocommit: false, isolation: 'serializable' });
        for (const [op, before] of [
          ['commit', 0],
          ['rollback', 2],
        ]) {
          assert.deepEqual(await sum(), [before]);
          await run(other, 'UPDATE t SET n = n + 1');
          await run(reader, 'CREATE TEMPORARY TABLE IF NOT EXISTS notes (n INT)');
          assert.deepEqual(await sum(), [before]);
          await reader({ op });
        }
        assert.deepEqual(await sum(), [4]);
      });
    });
  }
});
