import assert from 'node:assert/strict';
import { openLocalSession } from '../../dist/engine/session/local-session.js';
import { Keywords } from '../../dist/model/keywords.js';
import { decodeValues, encodeValues } from '../../dist/protocol/codec.js';
import { useHost } from '../support/host.js';
import { seeded } from '../support/random.js';

const STEPS = Number(process.env.FMSQL_STEPS ?? 400);
const SCRIPT = `CREATE TABLE other (n INT); INSERT INTO other VALUES (0);
  CREATE TABLE t (k INT UNIQUE, a INT, b VARCHAR(9), n NUMERIC, r VARCHAR(9)[3], c BLOB, UNIQUE (a, b));
  INSERT INTO t (k, n) VALUES (1, 0.000000000000000000001), (2, 123456789012345678901234567890.5)`;
const NUMBERS = ['NULL', '0.1', '1E15', '9007199254740993', '-9223372036854775808', '12345678901234567890123.25'];
const TEXTS = ['NULL', "'a'", "'A'", "'😀 '", 'CHR(65279)', "'12'"];
const READ = 'SELECT k, a, b, n, r[1], r[3], c, ROWMODID FROM t ORDER BY ROWID';

function randomRequest(random) {
  const key = () => random.pick(['NULL', 1, 2, 3, 4, 5]);
  const [number, text] = [() => random.pick(NUMBERS), () => random.pick(TEXTS)];
  const insert = `INSERT INTO t (k, a, b, n, c) VALUES (${key()}, ${key()}, ${text()}, ${number()}, X'00ff')`;
  const statements = [
    insert,
    `${insert} RETURNING k, n`,
    `${insert} ON CONFLICT (k) DO UPDATE SET r[3] = ${text()}`,
    'UPDATE t SET k = 6 - k',
    `UPDATE t SET a = k, k = a, r[1] = ${text()} WHERE k <> ${key()}`,
    `UPDATE t SET n = ${number()}, b = ${text()} WHERE k = ${key()}`,
    `DELETE FROM t WHERE k = ${key()} OR k IS NULL`,
    `SELECT k FROM t WHERE k > ${key()} ORDER BY k FOR UPDATE`,
  ].map((sql) => [{ op: 'execute', statement: 0, sql }]);
  const sets = [random.between(1, 9), random.between(1, 9)];
  const array = [{ op: 'execute', statement: 0, sql: 'INSERT INTO t (k) VALUES (?)', sets: 2 }, sets];
  const action = random.pick(['set', 'set', 'rollback', 'release']);
  const savepoint = [{ op: 'savepoint', action, savepoint: random.between(1, 2) }];
  return random.pick([
    ...statements,
    array,
    savepoint,
    savepoint,
    savepoint,
    [{ op: random.pick(['commit', 'rollback']) }],
  ]);
}

describe('a transaction that is set aside after every request', () => {
  const host = useHost(SCRIPT, [], async (made) => (made.twin = await made.addDatabase('twin', SCRIPT)));

  it('gives what it gives in a file opened directly', async () => {
    const [hosted, other] = [await host.connect(), await host.connect('admin', { locktimeout: '0' })];
    const session = openLocalSession(new Keywords({ database: host.twin }), {});
    const direct = async (request, values = []) => {
      const { reply, rows } = session.handle(request, Buffer.from(encodeValues(values)));
      return { ...reply, values: rows ? decodeValues(rows) : [] };
    };
    const outcomeOf = (asked, { sql = '' }) =>
      asked.then(
        // The last value of each FOR UPDATE row is its ROWID, in which a host may leave gaps.
        ({ affected, rows, values }) => [affected, rows, sql.endsWith('FOR UPDATE') || values],
        ({ state, message }) => (assert.notEqual(state, 'HY000', message), state),
      );
    const compare = async (request, values) =>
      assert.deepEqual(
        await outcomeOf(hosted.ask(request, values), request),
        await outcomeOf(direct(request, values), request),
        JSON.stringify(request),
      );
    const random = seeded(18);
    let interruptions = 0;
    try {
      await compare({ op: 'configure', autocommit: false });
      for (let step = 0; step < STEPS; step++) {
        await compare(...randomRequest(random));
        // A transaction that has widened a field holds the whole database.
        await other.run('UPDATE other SET n = n + 1').then(
          () => interruptions++,
          ({ code }) => assert.equal(code, 301),
        );
        if (step % 3 === 0) await compare({ op: 'execute', statement: 0, sql: READ });
      }
    } finally {
      session.close();
    }
    assert.ok(interruptions > STEPS / 2, `${interruptions} interruptions`);
  });
});
