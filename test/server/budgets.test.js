import assert from 'node:assert/strict';
import { eventually, TestHost, useHost } from '../support/host.js';

const upTo = (last) => `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${last})`;
const SHOP = `CREATE TABLE t (n INT); INSERT INTO t ${upTo(2000)} SELECT i FROM n;
  CREATE TABLE notes (s VARCHAR); INSERT INTO notes VALUES (REPEAT('x', 2000000))`;
const CROSS_JOIN = 'SELECT a.n, b.n, c.n FROM t a, t b, t c';
const LARGE_SORT = 'SELECT a.n, SPACE(500 + b.n) FROM t a, t b ORDER BY b.n - a.n';

describe("a statement's budget", () => {
  const host = useHost(SHOP, ['--statement-memory=32', '--statement-disk=16']);
  const GREEDY = {
    'a pattern': "SELECT 1 WHERE 'a' LIKE SPACE(127000000)",
    'a replacement': "SELECT LENGTH(REPLACE(s, 'x', 'many of them at once')) FROM notes",
    'a long list of constants': `SELECT n FROM t WHERE n IN (${[...Array(40_000).keys()]})`,
    'a long literal': `SELECT LENGTH('${"''".repeat(2_000_000)}')`,
    'a joined list': "SELECT LENGTH(STRING_AGG('x', ',')) FROM t a, t b",
    'a median': 'SELECT MEDIAN(a.n) FROM t a, t b',
    'a growing frame': 'SELECT MAX(m) FROM (SELECT MEDIAN(a.n) OVER (ORDER BY a.n) m FROM t a, t b) x',
    'copies of a value': `SELECT ${[...Array(40).keys()].map((at) => `MAX(SUBSTR(s, ${at + 1}))`)} FROM notes`,
    'a wide row': `SELECT ${Array(40).fill('s')} FROM notes`,
    'a formula': `SELECT EVALUATE('Length(While([s = "x"; i = 0]; i < 24; [s = s & s; i = i + 1]; s))')`,
    "a formula's variables": `SELECT EVALUATE('While([s = "x"; i = 0]; i < 60;
      [s = If(i < 20; s & s; s); $a[i] = Middle(s; i; 9999999); i = i + 1]; 1)')`,
  };
  for (const [what, sql] of Object.entries(GREEDY))
    it(`stops ${what}, and the connection goes on`, async () => {
      const client = await host.connect('reader');
      await assert.rejects(client.rows(sql), { state: '54001', code: 2 });
      await client.gives('SELECT MEDIAN(n) FROM t', '1000.5');
    });

  it('stops a sort that would fill the disk', async () => {
    const client = await host.connect('reader');
    const refusal = { state: '54001', message: /16 MiB of temporary files.*--statement-disk/ };
    await assert.rejects(client.rows(LARGE_SORT), refusal);
  });

  it('counts what is held, and not what has passed through', async () => {
    const client = await host.connect('reader');
    await client.gives(
      "SELECT SUM(LENGTH(s || 'é' || CAST(n AS VARCHAR))) FROM notes, t WHERE n BETWEEN 10 AND 39",
      '60000090',
    );
    await client.gives('SELECT COUNT(m) FROM (SELECT STRING_AGG(SPACE(20000), NULL) m FROM t GROUP BY n) x', '2000');
    const sliding = 'STRING_AGG(SPACE(20000), NULL) OVER (ORDER BY n ROWS 1 PRECEDING)';
    await client.gives(`SELECT MAX(m) FROM (SELECT LENGTH(${sliding}) m FROM t WHERE n < 700) x`, '40000');
  });

  it('never lets a transaction commit without its earlier changes', async () => {
    const client = await host.connect('clerk');
    for (const sql of Object.values(GREEDY)) {
      await client.begin();
      await client.run('INSERT INTO t VALUES (0)');
      const { message } = await client.rows(sql).catch((error) => error);
      if (/rolled back/.test(message)) await assert.rejects(client.ask({ op: 'commit' }), { state: '40000' });
      else await client.gives('SELECT COUNT(*) FROM t WHERE n = 0', '1');
      await client.ask({ op: 'rollback' });
    }
  });

  // Each of these first reads the rest of the open result.
  for (const [what, request] of Object.entries({
    'a commit': { op: 'commit' },
    'a change': { op: 'execute', statement: 0, sql: 'INSERT INTO t VALUES (-1)' },
    'a rollback to a savepoint': { op: 'savepoint', action: 'rollback', savepoint: 1 },
  }))
    it(`fails ${what} that loses the transaction to a half-read query`, async () => {
      const client = await host.connect();
      await client.ask({ op: 'configure', autocommit: false, isolation: 'serializable' });
      await client.ask({ op: 'savepoint', action: 'set', savepoint: 1 });
      await client.run('INSERT INTO t VALUES (0)');
      const sql = `SELECT n, SPACE(100) FROM t UNION ALL SELECT * FROM (${LARGE_SORT} OFFSET 1 ROWS) x`;
      await client.ask({ op: 'execute', statement: 1, sql });
      await assert.rejects(client.ask(request), { state: '40000' });
      if (request.op !== 'commit') await assert.rejects(client.ask({ op: 'commit' }), { state: '40000' });
      await client.gives('SELECT COUNT(*) FROM t WHERE n <= 0', '0');
    });

  it('limits the $$ variables that outlast it', async () => {
    const client = await host.connect('reader');
    const keep = (name) => client.rows(`SELECT EVALUATE('Let($$${name} = "' || SPACE(2000000) || '"; 1)')`);
    for (let times = 0; times < 12; times++) await keep('same');
    for (const name of 'abcdefgh') await keep(name);
    await assert.rejects(keep('tenth'), { state: '54001', message: /\$\$ variables/ });
  });
});

describe("a connection's open cursors", () => {
  const host = useHost(SHOP, ['--max-spool=8']);
  const spoolFiles = () => {
    const { stdout } = host.spawn('ls', ['-l', `/proc/${host.process.pid}/fd`]);
    return stdout.match(/\/fmsql-[-0-9a-f]{36} \(deleted\)/g)?.length ?? 0;
  };
  const open = (client, statement, sql, more) => client.ask({ op: 'execute', statement, sql, ...more });

  it('spool only so much, and the other cursors and the transaction go on', async () => {
    const client = await host.connect('clerk');
    await client.begin();
    await client.run('UPDATE t SET n = n WHERE n = 1');
    const huge = await open(client, 1, CROSS_JOIN);
    const modest = await open(client, 2, 'SELECT a.n FROM t a, t b WHERE b.n <= 200');
    await client.ask({ op: 'commit' });
    await assert.rejects(client.readRows(1, huge), { state: '54000', message: /8 MiB.*--max-spool/ });
    assert.equal((await client.readRows(2, modest)).length, 400_000);
    await assert.rejects(open(client, 3, CROSS_JOIN, { scrollable: true }), { state: '54000' });
  });

  it('share one temporary file, which goes with the last of them', async () => {
    const client = await host.connect('reader');
    await eventually(() => spoolFiles() === 0);
    const sql = (id) => `SELECT SPACE(2000) || CAST(n + ${id} AS VARCHAR) FROM t WHERE n <= 50`;
    const firsts = [];
    for (let id = 0; id < 80; id++) firsts.push(await open(client, id, sql(id), { scrollable: true }));
    assert.equal(spoolFiles(), 1);
    for (const [id, first] of firsts.entries()) {
      const numbers = (await client.readRows(id, first)).map(Number);
      assert.deepEqual(
        numbers,
        Array.from({ length: 50 }, (_, at) => at + 1 + id),
      );
      client.send({ op: 'free', statement: id });
    }
    await eventually(() => spoolFiles() === 0);
  });

  it('are at most 1,000', async () => {
    const client = await host.connect('reader');
    const sql = 'SELECT n FROM t WHERE n <= 2';
    for (let id = 1; id <= 1000; id++) await open(client, id, sql, { batchRows: 1 });
    await assert.rejects(open(client, 1001, sql, { batchRows: 1 }), { state: '54000', message: /1,000 cursors/ });
    await client.gives('SELECT COUNT(*) FROM notes', '1');
    client.send({ op: 'close', statement: 7 });
    await open(client, 1001, sql, { batchRows: 1 });
  });
});

describe('work inside functions', () => {
  let host;
  before(async () => {
    host = new TestHost();
    host.file = await host.addDatabase('shop', SHOP);
    await host.start();
  });
  after(() => host.stop());

  /** Each takes hours, in few of SQLite's steps. */
  const SLOW = {
    'counting emoji': "SELECT SUM(LENGTH(REPEAT('😀', 5000000 + n))) FROM t",
    'a search': "SELECT LOCATE(REPEAT('a', 500000) || 'b' || REPEAT('a', 500000), REPEAT('a', 20000000))",
    'a pattern': "SELECT 1 WHERE SPACE(5000000) LIKE '%' || SPACE(1000000) || 'x'",
    'a shortcut':
      "SELECT COUNT(*) FROM t a, t b WHERE SPACE(9000 + a.n * 0) LIKE '%' || SPACE(4000) || CAST(b.n AS VARCHAR)",
  };
  for (const [what, sql] of Object.entries(SLOW))
    it(`obeys a timeout during ${what}`, async () => {
      const client = await host.connect('reader');
      await assert.rejects(client.ask({ op: 'execute', statement: 0, sql, timeout: 0.05 }), { state: 'HYT00' });
    });

  async function startSlow() {
    const client = await host.connect('reader');
    const failure = client.run(SLOW['counting emoji']).catch((error) => error);
    await eventually(() => /working/i.test(host.fmsql('clients', 'list', host.data)));
    return { client, failure };
  }

  it('obeys a cancel, `clients disconnect` and SIGTERM', async () => {
    const cancelled = await startSlow();
    cancelled.client.socket.write(Buffer.alloc(8));
    assert.equal((await cancelled.failure).state, 'HY008');
    const disconnected = await startSlow();
    host.fmsql('clients', 'disconnect', host.data, '--all');
    assert.equal((await disconnected.failure).state, '08S01');
    const stopped = await startSlow();
    assert.equal(await host.stop(), 0);
    assert.equal((await stopped.failure).state, '08S01');
  });
});
