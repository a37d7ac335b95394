import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { FmsqlError, open } from 'fmsql';
import { ENDLESS, PASSWORD, useHost } from '../support/host.js';
import { ROOT } from '../support/scratch.js';

const LONG = '1234567890123456789012345678901234567890';
const MANY = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000) SELECT i FROM n';

/** The same contract holds for a file and for a hosted database. */
function describeContract(connect) {
  let db;
  const ids = async () => (await db.query('SELECT id FROM t')).map(({ id }) => id);
  const add = (id) => db.sql`INSERT INTO t (id) VALUES (${id})`;

  before(async () => {
    db = await connect();
    await db.query('CREATE TABLE t (id INT PRIMARY KEY, s VARCHAR, n NUMERIC, d DATE, c TIME, w TIMESTAMP, b BLOB)');
  });
  afterEach(() => db.query('DELETE FROM t'));
  after(() => db.close());

  it('brings each kind of value back', async () => {
    const [text, bytes] = ["it's ?; 😀", Buffer.from([0, 255])];
    const when = new Date(2024, 1, 29, 13, 5, 6, 7);
    const done =
      await db.sql`INSERT INTO t VALUES (${true}, ${text}, ${0.1}, ${'0001-01-01'}, ${'-25:00:00'}, ${when}, ${bytes})`;
    assert.deepEqual([done, done.affected], [[], 1]);
    await add(2n);
    const rows = await db.query('SELECT * FROM t');
    assert.deepEqual(rows, [
      { id: 1, s: text, n: 0.1, d: '0001-01-01', c: '-25:00:00', w: '2024-02-29 13:05:06.007000', b: bytes },
      { id: 2, s: null, n: null, d: null, c: null, w: null, b: null },
    ]);
    assert.deepEqual(rows.columns[3], { name: 'd', type: 'date', table: 't', field: 'd' });
  });

  it('loses no digit', async () => {
    const numbers = [LONG, '9007199254740993', '0.12345678901234567891', 9007199254740991];
    for (const [id, number] of numbers.entries()) await db.sql`INSERT INTO t (id, n) VALUES (${id}, ${number})`;
    assert.deepEqual(
      (await db.query('SELECT n FROM t')).map(({ n }) => n),
      numbers,
    );
    assert.deepEqual(await db.sql`SELECT id FROM t WHERE n = ${BigInt(LONG)}`, [{ id: 0 }]);
  });

  it('gives numbers as text, or rounded, on request', async () => {
    for (const [numbers, expected] of Object.entries({ text: { a: '1.5', b: LONG }, rounded: { a: 1.5, b: +LONG } })) {
      const other = await connect({ numbers });
      assert.deepEqual(await other.query(`SELECT 1.5 AS a, ${LONG} AS b`).finally(() => other.close()), [expected]);
    }
  });

  it('keeps every column, whatever its name', async () => {
    const [row] = await db.query('SELECT 1 AS a, 2 AS a, 3 AS "__proto__"');
    assert.deepEqual(Object.entries(row), [
      ['a', 1],
      ['a_2', 2],
      ['__proto__', 3],
    ]);
  });

  it("tells a database's errors from the caller's mistakes", async () => {
    await add(1);
    await assert.rejects(
      add(1),
      (error) => error instanceof FmsqlError && error.state === '23000' && error.code === 504,
    );
    await assert.rejects(db.query('SELECT ?', []), { state: '07002' });
    for (const bad of [undefined, {}, [1], new Date(NaN), '\ud800'])
      await assert.rejects(db.query('SELECT ?', [bad]), { name: 'TypeError', message: /^Parameter 1 is/ });
    await assert.rejects(db.sql('SELECT 1'), /template tag/);
    await assert.rejects(db.query('SELECT ?', 1), /as an array/);
  });

  it('refuses SQL that would not arrive as it was written', async () => {
    await add(1);
    await assert.rejects(db.sql`DELETE FROM t WHERE id = ${1} AND s = 'C:\users'`, /backslash/);
    await assert.rejects(db.query("UPDATE t SET s = '\ud800'"), /surrogate/);
    assert.deepEqual(await db.query('SELECT id, s FROM t'), [{ id: 1, s: null }]);
  });

  it('leaves a transaction that SQL began for SQL to end', async () => {
    await db.query('BEGIN');
    await add(1);
    await db.transaction(() => add(2));
    await assert.rejects(db.transaction(() => add(3).then(() => add(3))));
    assert.deepEqual(await ids(), [1, 2]);
    await db.query('ROLLBACK');
    await db.transaction(() => add(4));
    await db.query('ROLLBACK');
    assert.deepEqual(await ids(), [4]);
  });

  it('runs overlapping calls in order, each with its own parameters', async () => {
    const wanted = Array.from({ length: 500 }, (_, at) => 500 - at);
    await db.transaction(() => Promise.all(wanted.map(add)));
    assert.deepEqual(await ids(), wanted);
  });

  it('streams, with other calls between the rows', async () => {
    let sum = 0;
    for await (const { i } of db.stream(MANY)) {
      if (i % 5000 === 0) await add(i);
      sum += i;
    }
    assert.equal(sum, 200_010_000);
    assert.equal((await db.query(MANY)).length, 20_000);
    for await (const { i } of db.stream(`${ENDLESS} i FROM n`)) if (i === 3000) break;
    assert.deepEqual(await ids(), [5000, 10_000, 15_000, 20_000]);
  });

  it('undoes a transaction that throws, and nothing that others asked for meanwhile', async () => {
    const failed = db.transaction(async () => {
      await add(1);
      await sleep(20);
      throw new Error('mine');
    });
    await Promise.all([assert.rejects(failed, /mine/), sleep(5).then(() => add(2))]);
    assert.deepEqual(await ids(), [2]);
  });

  it('nests transactions', async () => {
    const result = await db.transaction(async (same) => {
      await add(1);
      await assert.rejects(
        same.transaction(() => add(2).then(() => add(1))),
        { state: '23000' },
      );
      await db.transaction(() => add(3));
      for await (const { id } of db.stream('SELECT id FROM t')) await add(id + 10);
      return 'done';
    });
    assert.deepEqual([result, await ids()], ['done', [1, 3, 11, 13]]);
  });

  it('leaves the event loop free, and cancels a running or a waiting statement', async () => {
    const stopper = new AbortController();
    const running = db.query(`${ENDLESS} COUNT(*) FROM n`, [], { signal: stopper.signal });
    const waiting = db.query('INSERT INTO t (id) VALUES (1)', [], { signal: AbortSignal.timeout(30) });
    await Promise.all([assert.rejects(waiting, { name: 'TimeoutError' }), sleep(60)]);
    stopper.abort();
    await assert.rejects(running, { name: 'AbortError' });
    assert.deepEqual(await ids(), []);
  });

  it('describes the schema', async () => {
    await add(1);
    const table = (await db.schema()).tables.find(({ name }) => name === 't');
    assert.deepEqual([table.rows, table.primaryKey, table.occurrences], [1, ['id'], ['t']]);
    assert.deepEqual(table.fields[0], {
      ...{ name: 'id', type: 'number', repetitions: 1, class: 'normal', stored: true, global: false },
      ...{ required: true, serial: false, index: 'primary' },
    });
  });

  it('refuses calls once closed', async () => {
    const other = await connect({ readOnly: true });
    await assert.rejects(other.query('DELETE FROM t'), { state: '25006' });
    const [rows] = await Promise.all([other.query('SELECT 1 AS a'), other.close(), other.close()]);
    assert.deepEqual(rows, [{ a: 1 }]);
    await assert.rejects(other.query('SELECT 1'), { name: 'FmsqlError', state: '08003' });
  });
}

describe('the library', () => {
  const host = useHost('');
  const login = () => ({ server: `127.0.0.1:${host.port}`, user: 'admin', password: PASSWORD });

  describe('on a file', () => describeContract((options) => open(host.path('a.fmsql'), { create: true, ...options })));
  describe('on a host', () => describeContract((options) => open('shop', { ...login(), ...options })));

  it('says why it cannot open', async () => {
    await assert.rejects(open(host.path('none.fmsql')), { name: 'FmsqlError', state: '08001', message: /no such/ });
    await assert.rejects(open('shop', { ...login(), password: 'wrong' }), { state: '28000' });
    await assert.rejects(open(host.path('a.fmsql'), { numbers: 'big' }), /one of exact, text, rounded/);
    assert.ok(!fs.existsSync(host.path('none.fmsql')));
  });

  it("checks the host's certificate", async () => {
    await assert.rejects(open('shop', { ...login(), keywords: { SSL: 'Yes' } }), { code: 1632 });
    const db = await open('shop', { ...login(), keywords: { SSL: 'Yes', ServerFingerprint: host.fingerprint } });
    assert.deepEqual(await db.query('SELECT USER AS who').finally(() => db.close()), [{ who: 'admin' }]);
  });

  it('lets a program end that closes nothing', () => {
    const program = `import { open } from 'fmsql';
      for (const db of [await open(process.argv[1], { create: true }), await open('shop', ${JSON.stringify(login())})])
        console.log((await db.query('SELECT 7 AS n'))[0].n);`;
    const args = ['--input-type=module', '-e', program, host.path('b.fmsql')];
    assert.equal(host.run(process.execPath, args, { cwd: ROOT, timeout: 60_000 }), '7\n7\n');
  });

  describe('whose host has gone', () => {
    it('says so', async () => {
      const db = await open('shop', login());
      await host.stop();
      await assert.rejects(db.query('SELECT 1'), { state: '08S01' });
      await db.close();
    });
  });
});
