/** Where a looser reading would give a wrong answer without a word, and what tools send for everyday values. */
import assert from 'node:assert/strict';
import { DateValue, DecimalValue } from '../../dist/protocol/values.js';
import { seeded } from '../support/random.js';
import { cases, itEvaluates, ONE_ROW, useDatabase } from '../support/sql.js';

const MARCH_15 = 738960;

describe('constants and functions', () => {
  const db = useDatabase(ONE_ROW);

  itEvaluates(
    db,
    `TIMESTAMP '2024-01-01 10:99:00' → ! 22007 FQL0010
     TIMESTAMP '2024-01-01 10:00:60' → ! 22007 FQL0010
     TIMESTAMP '2024-01-01 25:00:00' → ! 22007 FQL0010
     TIMESTAMP '2024-01-01 24:00:00' → 2024-01-02 00:00:00
     TIMESTAMPVAL('2024-01-01 10:99') → ! 22007 501
     TRIM(TRAILING '.txt' FROM 'report.txt') → report
     TRIM(LEADING 'ab' FROM 'ababa') → a
     TRIM(BOTH 'xy' FROM 'xyTomyxy') → Tomy
     '12 kg' + 1 → 13
     'a3b4' + 0 → 34
     100 - 'owes -1.5 or so' → 101.5
     'No. 5' + 0 → 5
     'none' + 1 → 1
     CHR(8364) → ! 22003 14
     CHR(-1) → ! 22003 14
     CHR(233) → é
     SIN(1.23456789e-10) → 0.000000000123456789
     TAN(1e-20) → 0.00000000000000000001
     SIN(1) → 0.8414709848078965
     SIN(PI()) → 0
     COS(PI() / 2) → 0
     SIN(RADIANS(30)) → 0.5
     DEGREES(1) → 57.29577951308232`,
  );

  it('refuses an impossible time of day in a parameter', () => {
    db.refuses('SELECT 1 FROM one WHERE CURRENT_TIMESTAMP > ?', '22007', 501, '2024-01-01 10:99:00');
  });
});

const PLACES = `CREATE TABLE t (id INT, city VARCHAR(20), n NUMERIC, d DATE);
  INSERT INTO t VALUES (1, 'Oslo', 1.23, DATE '2024-03-15'), (2, '', NULL, NULL), (3, 'Rome', 5, DATE '2023-03-15')`;
const ids = (db, condition, ...values) =>
  db.rows(`SELECT id FROM t WHERE ${condition} ORDER BY id`, ...values).join(' ');

describe("a comparison with ''", () => {
  const db = useDatabase(PLACES);

  for (const [condition, expected] of cases(`
    city = '' → 2
    city <> '' → 1 3
    N'' < city → 1 3
    city >= '' → 1 2 3
    city <= '' → 2
    NOT city < '' → 1 2 3
    city IN ('', 'Oslo') → 1 2
    city NOT IN ('', 'Oslo') → 3
    city NOT IN ('') → 1 3
    '' IN (city, 'x') → 2
    city NOT LIKE '' → 1 3
    COALESCE(city, '') = '' → 2
    CASE city WHEN '' THEN 1 END = 1 → 2
    n <> '' AND d <> '' → 1 3
    id NOT IN (SELECT id FROM t WHERE city <> '') → 2`))
    it(`${condition} finds ${expected}`, () => assert.equal(ids(db, condition), expected));

  it('is not confused with other text of the same shape', () => {
    assert.deepEqual(
      ["''", "'Oslo'", "''''", "''"].map((text) => ids(db, `city = ${text}`)),
      ['2', '1', '', '2'],
    );
  });

  it('matches nothing with Dialect=FileMaker, and warns', () => {
    for (const condition of ["city <> ''", "city = ''", "city NOT IN ('', 'Oslo')"]) {
      const { rows, warnings } = db.strict.run(`SELECT id FROM t WHERE ${condition}`);
      assert.deepEqual([...rows], []);
      assert.match(warnings[0].message, /IS NOT NULL/);
    }
    assert.deepEqual(db.strict.run("SELECT id FROM t WHERE city = 'x'").warnings, []);
  });
});

describe('a number in quotes', () => {
  const db = useDatabase(PLACES, { each: true });

  it('is compared and stored as that number', () => {
    assert.equal(ids(db, "id = '1' OR ' 5 ' <= n"), '1 3');
    assert.equal(ids(db, "n IN ('1.230', '7')"), '1');
    db.run("UPDATE t SET n = '-4.5e1' WHERE id = '2'");
    db.gives('SELECT n FROM t WHERE id = 2', '-45');
  });

  it('must be a number and nothing else', () => {
    db.refuses("UPDATE t SET n = '1,234'", '22018', 502);
    db.refuses("SELECT id FROM t WHERE id = '1 kg'", '22018', 502);
    db.refuses('SELECT id FROM t WHERE city = 1', '42000', 'FQL0017');
  });

  it('is refused with Dialect=FileMaker', () => {
    db.strict.refuses("SELECT id FROM t WHERE id = '1'", '42000', 'FQL0017');
    db.strict.refuses("UPDATE t SET n = '1'", '42000', 'FQL0013');
  });
});

describe('parameters that stand beside no field', () => {
  const db = useDatabase(PLACES, { each: true });
  const prepare = (connection, sql) =>
    connection.database.ask({ op: 'prepare', statement: 0, sql }).reply.parameters.map(({ typeName }) => typeName);

  for (const [condition, types, values, expected] of [
    ['d >= ? - 30', 'DATE', [new DateValue(MARCH_15 + 30)], '1'],
    ['? - 30 <= d', 'DATE', ['2024-04-14'], '1'],
    ['d BETWEEN ? - 1 - ? AND 1 + ?', 'DATE DOUBLE DATE', ['2024-03-17', 1, '2024-03-14'], '1'],
    ['n < ? + ?', 'DOUBLE DOUBLE', ['1', '2'], '1'],
    ['id = ABS(? - ?)', 'DOUBLE DOUBLE', [2, 5], '3'],
    ['id = ABS(? - ?)', 'DOUBLE DOUBLE', [new DateValue(9), new DateValue(7)], '2'],
    ['id = (? + ?) * 3', 'DOUBLE DOUBLE', [0.5, 0.5], '3'],
    ['city = ? + ?', 'VARCHAR VARCHAR', ['Os', 'lo'], '1'],
  ])
    it(`take their types in ${condition}`, () => {
      assert.equal(prepare(db, `SELECT id FROM t WHERE ${condition}`).join(' '), types);
      assert.equal(ids(db, condition, ...values), expected);
    });

  it('take the type of the field that their sum is given to', () => {
    db.run('UPDATE t SET d = ? + 1, n = ? + ? WHERE id = 2', '2024-02-28', '1', '2');
    db.gives('SELECT d, n FROM t WHERE id = 2', '2024-02-29|3');
  });

  it('run with Dialect=FileMaker where FileMaker runs them', () => {
    assert.equal(ids(db.strict, '? IS NULL OR city = ?', null, null), '1 2 3');
    assert.equal(ids(db.strict, '? IS NULL OR city = ?', 'Rome', 'Rome'), '3');
    db.strict.gives('SELECT ? FROM t WHERE id = 1 ORDER BY ?', '7', 7, 1);
    db.strict.refuses('SELECT id FROM t WHERE ? = ?', '42000', 'FQL0031', 1, 1);
  });

  it('are NULL when they are NaN', () => {
    db.run('UPDATE t SET n = ?, city = ?, d = ? WHERE id = 1', NaN, NaN, NaN);
    db.gives('SELECT n, city, d, ? FROM t WHERE id = 1', 'NULL|NULL|NULL|NULL', NaN);
    db.refuses('UPDATE t SET n = ?', '22003', 14, Infinity);
  });
});

describe('a parameter that is a double', () => {
  const db = useDatabase('CREATE TABLE t (id INT, n NUMERIC); CREATE INDEX ON t.n', { each: true });
  const store = (...numbers) => numbers.forEach((number, at) => db.run(`INSERT INTO t VALUES (${at + 1}, ${number})`));

  it('finds the fraction that is read as it', () => {
    store('10 / 3', '-10 / 3', 3.5, 'NULL');
    const third = Number('3.3333333333333333');
    assert.equal(ids(db, 'n = ?', third), '1');
    assert.equal(ids(db, '? = n', -third), '2');
    assert.equal(ids(db, 'n <> ?', third), '2 3');
    assert.equal(ids(db, 'n IN (?, 3.5, ?)', third, 9), '1 3');
    assert.equal(ids(db, 'n NOT IN (?, ?)', third, 9), '2 3');
    assert.equal(ids(db, 'n + 0 = ?', third), '1');
    assert.equal(db.run('UPDATE t SET id = 9 WHERE n = ?', third).affected, 1);
  });

  it('leaves constants, decimals, integers and long keys exact', () => {
    store('10 / 3', '2.0000000000000000001', '100000000000000000001', '1e20');
    assert.equal(ids(db, 'n = 3.3333333333333335'), '');
    assert.equal(ids(db, 'n = ?', new DecimalValue('3.3333333333333335')), '');
    assert.equal(ids(db, 'n = ?', 2), '');
    assert.equal(ids(db, 'n <> ?', 2), '1 2 3 4');
    assert.equal(ids(db, 'n = ?', 1e20), '4');
  });

  it('searches the index', () => {
    store('10 / 3');
    for (const condition of ['n = ?', 'n IN (?, ?)']) {
      const values = condition.match(/\?/g).map(() => 0.5);
      const plan = db.rows(`EXPLAIN SELECT id FROM t WHERE ${condition}`, ...values).join('\n');
      assert.match(plan, /by index/);
      assert.doesNotMatch(plan, /Scan|every row/i);
    }
  });

  it('finds just the rows that are read as it, also beside powers of ten', () => {
    const { between, pick, list } = seeded(15);
    const digits = (count) => list(count, () => between(0, 9)).join('');
    const nines = (count) => '9'.repeat(count);
    const numbers = list(300, () => {
      const size = between(1, 24);
      const shapes = [
        `${digits(size)}.${digits(20)}1`,
        `${nines(size)}.${nines(18)}${digits(2)}1`,
        `1${'0'.repeat(size)}.${'0'.repeat(18)}${digits(2)}1`,
        `0.${'0'.repeat(size)}${nines(20)}`,
      ];
      return `${pick(['', '-'])}${pick(shapes)}`;
    });
    db.database.runMany(
      'INSERT INTO t VALUES (?, ?)',
      numbers.map((number, at) => [at, number]),
    );
    // JavaScript sends a small whole number as an integer, so those are left to the drivers' tests.
    for (const double of numbers
      .map(Number)
      .filter((number) => !Number.isInteger(number) || Math.abs(number) > 2 ** 64)) {
      const expected = numbers.flatMap((number, at) => (Number(number) === double ? at : []));
      assert.equal(ids(db, 'n = ?', double), expected.join(' '), String(double));
    }
  });
});
