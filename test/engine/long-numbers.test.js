/** How number columns are described, so that long whole numbers reach a client unchanged. */
import assert from 'node:assert/strict';
import { addon, OPEN_FLAGS } from '../../dist/storage/addon.js';
import { cases, useDatabase } from '../support/sql.js';

const INT64 = '9007199254740993';
const DIGITS_30 = '123456789012345678901234567891';
const DIGITS_58 = '1234567890123456789012345678901234567890123456789012345678';

const typeText = ({ typeName, size, scale }) =>
  ({ DECIMAL: `DECIMAL(${size},${scale})`, VARCHAR: `VARCHAR(${size})` })[typeName] ?? typeName;

function described(db, sql, options = {}) {
  const connection = db.connect(options);
  try {
    const { columns, rows } = connection.run(sql);
    Array.from(rows);
    return columns.map(typeText).join(' ');
  } finally {
    connection.close();
  }
}

/** Writes to the file as a release that keeps no digits does. */
function behindItsBack(db, sql) {
  const database = new addon.Database(db.file, OPEN_FLAGS.readWrite);
  database.execute(sql);
  database.close();
}

const FORGET_DIGITS = `UPDATE fm_catalog SET definition = json_remove(definition, '$.fields[0].type.digits')
  WHERE kind = 'table'`;

describe('the Numbers keyword', () => {
  const db = useDatabase('CREATE TABLE t (n NUMERIC)', { each: true });

  for (const [values, auto, exact] of cases(`
    1, 2.5, 9007199254740991, 1e17, 6.02e23 → DOUBLE → DOUBLE
    1, ${INT64} → BIGINT → BIGINT
    -9223372036854775807 → BIGINT → BIGINT
    9223372036854775809 → DECIMAL(38,0) → DECIMAL(38,0)
    ${INT64}, 9.3e18 → DECIMAL(38,0) → DECIMAL(38,0)
    1.125, ${INT64} → DECIMAL(38,3) → DECIMAL(38,3)
    ${INT64}, ${DIGITS_30}, 0.25 → DECIMAL(38,2) → DECIMAL(38,2)
    ${DIGITS_30}, 0.123456789 → VARCHAR(255) → VARCHAR(255)
    7, ${DIGITS_58} → VARCHAR(255) → VARCHAR(255)
    ${INT64}, 1e300 → VARCHAR(2002) → VARCHAR(2002)
    0.5, 10 / 3 → DOUBLE → DECIMAL(38,16)
    10 / 3, ${INT64} → DECIMAL(38,16) → DECIMAL(38,16)`)) {
    const check = () => {
      assert.equal(described(db, 'SELECT n FROM t'), auto);
      assert.equal(described(db, 'SELECT n FROM t', { numbers: 'Exact' }), exact);
      assert.equal(described(db, 'SELECT n FROM t', { numbers: 'double' }), 'DOUBLE');
    };

    it(`describes a field that gains ${values} as ${auto}, also where the catalog lacks its digits`, () => {
      for (const value of values.split(', ')) db.run(`INSERT INTO t VALUES (${value})`);
      check();
      behindItsBack(db, FORGET_DIGITS);
      check();
    });

    it(`describes ${values} alike when one statement stores them`, () => {
      db.run(`INSERT INTO t VALUES (${values.replaceAll(', ', '), (')})`);
      check();
    });
  }

  it('refuses a mode that it does not know', () => {
    assert.throws(() => db.connect({ numbers: 'Long' }), /Numbers must be Auto, Double or Exact/);
  });

  it('follows long numbers through expressions, unions and derived tables', () => {
    db.script(`INSERT INTO t VALUES (${INT64}); CREATE TABLE u (big BIGINT, small BIGINT, price NUMERIC);
      INSERT INTO u VALUES (${INT64}, 5000000000, 1.5)`);
    for (const [sql, types] of cases(`
      SELECT n + 1, -n, ABS(n), n * 1000, MOD(n, 10) FROM t → BIGINT BIGINT BIGINT DECIMAL(38,0) DOUBLE
      SELECT MAX(n), SUM(n), AVG(n), COUNT(n) FROM t → BIGINT DECIMAL(38,0) DOUBLE INTEGER
      SELECT COALESCE(n, 0), CASE WHEN n > 0 THEN n ELSE 0.5 END, (SELECT n FROM t) FROM t → BIGINT VARCHAR(2002) BIGINT
      SELECT n / 2, CAST(n AS DOUBLE), CAST(n AS NUMERIC) FROM t → DOUBLE DOUBLE BIGINT
      SELECT big + 1, small + 1, small * price, COALESCE(small, price) FROM u → BIGINT DOUBLE DOUBLE DOUBLE
      SELECT 1 UNION SELECT n FROM t → BIGINT
      SELECT price FROM u UNION ALL SELECT big FROM u → VARCHAR(2002)
      SELECT k FROM (SELECT n AS k FROM t) d → BIGINT
      WITH RECURSIVE r (k) AS (SELECT n FROM t UNION SELECT k FROM r) SELECT k FROM r → VARCHAR(2002)
      SELECT ${INT64}, ${DIGITS_58}, 1e20 → BIGINT VARCHAR(255) DOUBLE`))
      assert.equal(described(db, sql), types, sql);
    assert.equal(described(db, 'SELECT price, price / 7 FROM u', { numbers: 'Exact' }), 'DOUBLE VARCHAR(2002)');
  });

  it('counts the digits of later repetitions, of globals and of integer fields', () => {
    db.script(`CREATE TABLE r (n NUMERIC[2], g NUMERIC GLOBAL, i INT);
      INSERT INTO r (n[2], i) VALUES (0.25, ${INT64}); INSERT INTO r (n, g, i) VALUES (${INT64}, ${DIGITS_30}, 0.5)`);
    assert.equal(described(db, 'SELECT n, g, i FROM r'), 'DECIMAL(38,2) VARCHAR(2002) DECIMAL(38,1)');
  });

  it('forgets a long number that is rolled back', () => {
    db.script(`BEGIN; INSERT INTO t VALUES (${INT64}); ROLLBACK`);
    assert.equal(db.run('SELECT n FROM t').columns[0].typeName, 'DOUBLE');
  });

  it('notices numbers that an earlier release stored without a record', () => {
    behindItsBack(db, `INSERT INTO t129 (mod, f1) VALUES (0, ${INT64})`);
    assert.equal(db.run('SELECT n FROM t').columns[0].typeName, 'BIGINT');
    db.run('INSERT INTO t VALUES (1)');
    assert.equal(db.connect({ numbers: 'Double' }).database.schema.tables[0].fields[0].type.digits.long, true);
    behindItsBack(db, 'INSERT INTO t129 (mod, f1) VALUES (0, 1.5)');
    assert.equal(described(db, 'SELECT n FROM t'), 'DECIMAL(38,1)');
  });

  describe('in a table of the first release', () => {
    const forgetDigits = () =>
      behindItsBack(
        db,
        `UPDATE fm_catalog SET definition = json_remove(json_set(definition, '$.fields[0].type.range', 'wide'),
        '$.fields[0].type.digits') WHERE kind = 'table'`,
      );

    for (const [odd, type] of [
      ['0.125', 'DECIMAL(38,3)'],
      ['-0.00001', 'DECIMAL(38,5)'],
      ['0.30000000000000004', 'DECIMAL(38,17)'],
      ['99999999999.999', 'DECIMAL(38,3)'],
    ])
      it(`finds the places of ${odd} among many amounts`, () => {
        db.database.runMany(
          'INSERT INTO t VALUES (?)',
          Array.from({ length: 2500 }, (_, at) => [at / 4]),
        );
        db.run(`INSERT INTO t VALUES (${odd}), (${INT64})`);
        forgetDigits();
        assert.equal(described(db, 'SELECT n FROM t', { readonly: 'Yes' }), type);
      });

    it('takes a first change that also widens a field', () => {
      db.script(`ALTER TABLE t ADD i INT; INSERT INTO t VALUES (1.5, 1)`);
      forgetDigits();
      const writer = db.connect();
      writer.run('INSERT INTO t VALUES (10 / 3, 2.5)');
      assert.deepEqual(writer.rows('SELECT * FROM t'), ['1.5|1', '3.3333333333333333|2.5']);
      writer.close();
    });

    it('shares what it measured with later connections only while the file is unchanged', () => {
      db.run(`INSERT INTO t VALUES (${INT64}), (0.5)`);
      forgetDigits();
      assert.equal(described(db, 'SELECT n FROM t'), 'DECIMAL(38,1)');
      assert.equal(described(db, 'SELECT n FROM t'), 'DECIMAL(38,1)');
      behindItsBack(db, 'INSERT INTO t129 (mod, f1) VALUES (0, 0.125)');
      assert.equal(described(db, 'SELECT n FROM t'), 'DECIMAL(38,3)');
    });
  });

  it('fails once where such a number comes after the result was described', () => {
    db.database.runMany(
      'INSERT INTO t VALUES (?)',
      Array.from({ length: 5000 }, (_, at) => [at]),
    );
    behindItsBack(db, `INSERT INTO t129 (mod, f1) VALUES (0, ${INT64})`);
    db.database.begin();
    db.refuses('SELECT n FROM t', 'HY000', 'Run the query again');
    db.database.rollback();
    assert.equal(described(db, 'SELECT n FROM t'), 'BIGINT');
    assert.equal(db.rows('SELECT n FROM t').at(-1), INT64);
  });

  it('remembers that on a read-only connection too', () => {
    db.database.runMany(
      'INSERT INTO t VALUES (?)',
      Array.from({ length: 5000 }, (_, at) => [at]),
    );
    behindItsBack(db, `INSERT INTO t129 (mod, f1) VALUES (0, ${INT64})`);
    const reader = db.connect({ readonly: 'Yes' });
    reader.refuses('SELECT n FROM t', 'HY000', 'FQL0047');
    assert.equal(reader.rows('SELECT n FROM t').at(-1), INT64);
    reader.close();
  });

  it('hands out no serial number twice, however large the keys are', () => {
    db.script(`CREATE TABLE s (id BIGINT AUTO_INCREMENT);
      INSERT INTO s VALUES (4611686018427387903), (4611686018427387904), (NULL)`);
    db.gives('SELECT MAX(id), COUNT(DISTINCT id) FROM s', '4611686018427387905|3');
    db.run('INSERT INTO s VALUES (9223372036854775806)');
    db.refuses('INSERT INTO s VALUES (NULL)', '22003', 'no serial numbers left');
  });
});
