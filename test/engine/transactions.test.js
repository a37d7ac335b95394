import assert from 'node:assert/strict';
import { Database } from '../../dist/engine/session/database.js';
import { useDatabase } from '../support/sql.js';

const ENDLESS = 'WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT n FROM r';

describe('transactions', () => {
  const db = useDatabase('CREATE TABLE t (n INT); INSERT INTO t VALUES (1)', { each: true });

  it('shows changes to others only once they are committed, and never makes a reader wait', () => {
    db.script('BEGIN; INSERT INTO t VALUES (2)');
    db.gives('SELECT n FROM t', ['1', '2']);
    db.strict.gives('SELECT n FROM t', '1');
    db.run('COMMIT');
    db.strict.gives('SELECT n FROM t', ['1', '2']);
  });

  it('runs a statement again after a failed one, in a transaction that has changed the schema', () => {
    db.script('BEGIN; CREATE TABLE u (a INT UNIQUE); INSERT INTO u VALUES (1)');
    for (let round = 0; round < 2; round++) {
      db.gives('SELECT a FROM u', '1');
      assert.throws(() => db.run('INSERT INTO u VALUES (1) RETURNING a'), { state: '23000' });
    }
  });

  it('rolls back rows, definitions and widening alike', () => {
    db.script(
      `BEGIN; INSERT INTO t VALUES (2.5); CREATE TABLE u (a INT); SELECT * FROM u;
       ALTER TABLE t RENAME COLUMN n TO m; ROLLBACK`,
    );
    db.gives('SELECT n FROM t', '1');
    assert.equal(db.run('SELECT n FROM t').columns[0].typeName, 'INTEGER');
    db.strict.script("CREATE TABLE v (a VARCHAR); INSERT INTO v VALUES ('v')");
    db.refuses('SELECT * FROM u', '42S02', 'FQL0002');
    db.gives('SELECT * FROM v', 'v');
  });

  it('undoes one failed statement of a transaction, however much it had changed, and keeps the rest', () => {
    const sets = Array.from({ length: 20_000 }, (_, at) => [at, `a note of some length, number ${at}`]);
    const insert = 'INSERT INTO big VALUES (?, ?)';
    db.script('CREATE TABLE big (n INT PRIMARY KEY, note VARCHAR(40)); CREATE INDEX ON big.note; BEGIN');
    db.database.runMany(insert, sets);
    db.refuses('UPDATE big SET note = STRVAL(1 / (n - 19999))', '22012', 15);
    const later = sets.map(([n, note]) => [n + 20_000, note]);
    for (const [last, state] of [
      [[0, 'a second 0'], '23000'],
      [[-1, 'long'.repeat(11)], '22001'],
      [['none', 'no number'], '22018'],
    ]) {
      assert.throws(() => db.database.runMany(insert, [...later, last]), { state, set: 20_000 });
      assert.throws(() => db.run(insert, ...last), { state });
    }
    db.script('UPDATE big SET note = UPPER(note); COMMIT');
    db.gives("SELECT COUNT(*), MAX(n) FROM big WHERE note LIKE 'A NOTE%'", '20000|19999');
    db.gives('SELECT COUNT(*) FROM big', '20000');
  });

  it('checks each value of an array, also one that the statement does not come to use', () => {
    const sets = [
      [1, 2],
      [1, 'junk'],
    ];
    assert.throws(() => db.database.runMany('INSERT INTO t VALUES (COALESCE(?, ?))', sets), { state: '22018', set: 1 });
    db.gives('SELECT n FROM t', '1');
  });

  it('widens fields for rows that are inserted late in a transaction, and stores each row once', () => {
    db.script('CREATE TABLE w (a INT, b INT); BEGIN; INSERT INTO w VALUES (1, 1); INSERT INTO w VALUES (2.5, 2)');
    db.database.runMany('INSERT INTO w VALUES (?, ?)', [
      [3, 3],
      [4, 2 ** 40],
      [5, 0.5],
    ]);
    db.run('COMMIT');
    db.gives('SELECT ROWID, a, b FROM w', ['1|1|1', '2|2.5|2', '3|3|3', '4|4|1099511627776', '5|5|0.5']);
  });

  it('discards what a closed connection had not committed', () => {
    db.connect().script('BEGIN; DELETE FROM t').close();
    db.gives('SELECT n FROM t', '1');
  });

  it('lets one connection write at a time, from its first change or FOR UPDATE', () => {
    const other = db.connect({ locktimeout: '0.05' });
    db.script('BEGIN').gives('SELECT n FROM t', '1');
    other.run('UPDATE t SET n = 2');
    db.gives('SELECT n FROM t FOR UPDATE', '2');
    other.refuses('UPDATE t SET n = 3', 'HYT00', 301);
    db.run('ROLLBACK');
    other.script('UPDATE t SET n = 3').close();
    db.gives('SELECT n FROM t', '3');
  });

  it('commits nothing of a transaction that lost its earlier statements to a cancelled change', () => {
    const cancelling = Database.open(db.file, { checkProgress: () => assert.fail('cancelled') });
    cancelling.begin();
    cancelling.run('INSERT INTO t VALUES (2)');
    assert.throws(() => cancelling.run(`INSERT INTO t ${ENDLESS}`), /whole transaction was rolled back/);
    assert.throws(() => cancelling.run('INSERT INTO t VALUES (3)'), { state: '40000' });
    assert.throws(() => cancelling.commit(), { state: '40000' });
    cancelling.run('INSERT INTO t VALUES (4)');
    cancelling.close();
    db.gives('SELECT n FROM t', ['1', '4']);
  });

  it('refuses changes on a read-only connection', () => {
    const reader = db.connect({ readonly: 'yes' });
    for (const sql of ['DELETE FROM t', 'DROP TABLE t']) reader.refuses(sql, '25006', 'read-only');
    reader.close();
  });
});

describe("another connection's change of schema", () => {
  const db = useDatabase('CREATE TABLE t (n NUMERIC); INSERT INTO t VALUES (1), (3)', { each: true });

  it('reaches statements that were planned before it', () => {
    const statements = ['SELECT * FROM t WHERE n = 1', 'SELECT COUNT(*) FROM FileMaker_Fields'];
    assert.deepEqual(
      statements.map((sql) => db.rows(sql)[0]),
      ['1', '1'],
    );
    db.strict.run('ALTER TABLE t ADD s VARCHAR');
    assert.deepEqual(
      statements.map((sql) => db.rows(sql)[0]),
      ['1|NULL', '2'],
    );
    db.strict.run('ALTER TABLE t RENAME TO u');
    db.refuses(statements[0], '42S02', 'FQL0002');
  });

  it('reaches a plan that relied on no number being wide', () => {
    db.gives('SELECT n FROM t WHERE n < 3 ORDER BY n', '1');
    db.strict.run('INSERT INTO t VALUES (0.33333333333333333333333)');
    db.gives('SELECT n FROM t WHERE n < 3 ORDER BY n', ['0.33333333333333333333333', '1']);
  });

  it("is not overwritten by this connection's own", () => {
    db.strict.run('ALTER TABLE t ADD a INT');
    db.run('ALTER TABLE t ADD b INT');
    db.strict.run('INSERT INTO t VALUES (5, 6, 7.5)');
    db.gives('SELECT * FROM t WHERE n = 5', '5|6|7.5');
  });
});
