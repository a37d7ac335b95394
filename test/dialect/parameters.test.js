import assert from 'node:assert/strict';
import { DateValue, DecimalValue, TimestampValue, TimeValue } from '../../dist/protocol/values.js';
import { useDatabase } from '../support/sql.js';

const MARCH_15 = 738_960;
const at = (seconds) => new TimestampValue((BigInt(MARCH_15 - 1) * 86_400n + BigInt(seconds)) * 1_000_000n);

describe('parameters', () => {
  const db = useDatabase('CREATE TABLE t (n NUMERIC, s VARCHAR, d DATE, tm TIME, ts TIMESTAMP, c BLOB)', {
    each: true,
  });

  function stores(column, value, expected) {
    db.script('DELETE FROM t').strict.run(`INSERT INTO t (${column}) VALUES (?)`, value);
    db.gives(`SELECT ${column} FROM t`, expected);
    if (column !== 'c' && expected !== 'NULL')
      db.strict.gives(`SELECT COUNT(*) FROM t WHERE ${column} = ?`, '1', value);
  }

  it("converts to the field's type", () => {
    stores('n', 0.1 + 0.2, '0.30000000000000004');
    stores('n', 1e18, '1000000000000000000');
    stores('n', -0, '0');
    stores('n', -(2n ** 63n), '-9223372036854775808');
    stores('n', true, '1');
    stores('n', ' 1.50e1 ', '15');
    stores('n', '0.50', '0.5');
    stores('n', '', 'NULL');
    stores('n', new DecimalValue(`${'9'.repeat(58)}.0`), '9'.repeat(58));
    stores('s', 0.5, '0.5');
    stores('s', new DateValue(MARCH_15), '2024-03-15');
    stores('s', '', 'NULL');
    stores('d', '2024-03-15', '2024-03-15');
    stores('d', "{d '2024-03-15'}", '2024-03-15');
    stores('d', '3/15/2024', '2024-03-15');
    stores('d', at(0), '2024-03-15');
    stores('tm', at(61), '00:01:01');
    stores('tm', new TimeValue(-3_600_000_000n), '-01:00:00');
    stores('tm', '8:05 pm', '20:05:00');
    stores('ts', new DateValue(MARCH_15), '2024-03-15 00:00:00');
    stores('ts', '2024-03-15T08:05:30.25', '2024-03-15 08:05:30.250000');
    stores('c', 'é', 'c3a9');
  });

  it('names the parameter that cannot be converted', () => {
    const inserting = (column) => `INSERT INTO t (s, ${column}) VALUES (?, ?)`;
    db.refuses(inserting('n'), '22018', "Parameter 2: 'abc' is not a number", 'a', 'abc');
    db.refuses(inserting('n'), '22003', 'Parameter 2', 'a', Infinity);
    db.refuses(inserting('n'), '07006', 'Parameter 2', 'a', new DateValue(1));
    db.refuses(inserting('d'), '22007', 500, 'a', '2023-02-30');
    db.refuses(inserting('d'), '22008', 'cannot hold the time', 'a', at(1));
    db.refuses(inserting('d'), '22008', 500, 'a', new DateValue(0));
    db.refuses(inserting('n'), '07002', 'takes 2 parameters');
    db.refuses(inserting('n'), '07002', 'takes 2 parameters', 'a');
    db.refuses('SELECT 1', '07002', 'takes 0 parameters', 'a');
    db.gives('SELECT COUNT(*) FROM t', '0');
  });

  it('compares a date with a timestamp that has a time of day', () => {
    db.run("INSERT INTO t (d) VALUES (DATE '2024-03-15')");
    const counts = ['=', '<', '>='].map(
      (operator) => db.rows(`SELECT COUNT(*) FROM t WHERE d ${operator} ?`, at(1))[0],
    );
    assert.deepEqual(counts, ['0', '1', '0']);
  });

  it('takes its type from the other operand, or else from its value', () => {
    db.run("INSERT INTO t (n, s, d) VALUES (2, 'ab', DATE '2024-03-15')");
    db.strict.gives(
      'SELECT n * ?, ? + n, s || ?, d + ?, LEFT(s, ?), COALESCE(?, n) FROM t',
      '6|5|ab3|2024-03-16|a|2',
      '3',
      3,
      3,
      1,
      1,
      null,
    );
    db.strict.gives('SELECT n FROM t WHERE ? IN (n, 7) AND s LIKE ? AND ? BETWEEN 1 AND n', '2', '2', 'a%', 1.5);
    for (const [value, expected] of [
      [1, '2024-03-14'],
      [new DateValue(MARCH_15 - 3), '3'],
      [2, '2024-03-13'],
    ])
      db.gives('SELECT d - ? FROM t', expected, value);
    for (const [value, typeName] of [
      [1.5, 'DOUBLE'],
      ['a', 'VARCHAR'],
      [at(0), 'TIMESTAMP'],
      [null, 'VARCHAR'],
    ])
      assert.equal(db.run('SELECT ?', value).columns[0].typeName, typeName);
    db.gives('SELECT ? + ?, ? = ?, ? IS NULL', '3|1|1', 1, 2, 'a', 'a', null);
    db.strict.refuses('SELECT n FROM t WHERE ? = ?', '42000', 'FQL0031', 1, 1);
  });

  it('suits any type while it has no value, as when it is NULL or only prepared', () => {
    db.run('INSERT INTO t (n, c) SELECT ?, ? WHERE NOT EXISTS (SELECT 1 FROM t)', null, null);
    const sum = 'SELECT SUM(CASE WHEN n = 1 THEN ? ELSE ? END) FROM t';
    db.gives(sum, 'NULL', null, null);
    db.gives(sum, '5', null, 5);
    db.gives('SELECT 1 UNION SELECT ?', ['NULL', '1'], null);
    db.gives('SELECT 1 UNION SELECT ?', ['1', '2'], 2);
  });

  it('takes a type that holds the values of all its sets', () => {
    db.database.runMany('INSERT INTO t (n, s) SELECT ?, CAST(? AS VARCHAR)', [
      [null, 1],
      [2.5, '007'],
    ]);
    db.gives('SELECT n, s FROM t', ['NULL|1', '2.5|007']);
  });

  it('counts rows', () => {
    db.run('INSERT INTO t (n) VALUES (?), (?), (?)', 1, 2, 3);
    db.gives('SELECT n FROM t LIMIT ? OFFSET ?', '2', 1, '1');
    for (const count of [-1, 1.5, null]) db.refuses('SELECT n FROM t LIMIT ?', '22003', 'count of rows', count);
    db.strict.refuses('SELECT n FROM t FETCH FIRST ? ROWS ONLY', '42000', 'FQL0001', 1);
  });

  it('may have names, but not mixed with ?', () => {
    db.gives('SELECT :a * 2, :b * 1, :A + 1', '6|4|4', 3, 4);
    db.refuses('SELECT :a + 1, ? + 1', '42000', 'FQL0032');
  });
});
