import assert from 'node:assert/strict';
import { DecimalValue } from '../../dist/protocol/values.js';
import { askPython, checkColumn, randomNumber } from '../support/python-reference.js';
import { seeded } from '../support/random.js';
import { STAFF, useDatabase } from '../support/sql.js';

describe('properties, from seeded data', () => {
  const db = useDatabase(STAFF);

  it("calculates decimals as Python's decimal does", () => {
    const random = seeded(1);
    const operands = random.list(2000, () => [randomNumber(random), randomNumber(random), random.between(-3, 20)]);
    const expected = askPython(operands.map((row) => ['numbers', ...row]));
    const results = 'a + b, a - b, a * b, a / b, MOD(a, b), ABS(a), ROUND(a, p), FLOOR(a), a < b, a = b';
    operands.forEach(([a, b, places], at) => {
      db.gives(`SELECT ${results} FROM (SELECT ${a} a, ${b} b, ${places} p) x`, expected[at].join('|'));
      // However a number came about, it must have the one form that equals the same number written out.
      const [sum, , product, quotient] = expected[at].map((text) => new DecimalValue(text));
      const same = 'SELECT :a + 0 + :b = :c, :a * :b = :d, :a / :b = :e';
      db.gives(same, '1|1|1', new DecimalValue(a), new DecimalValue(b), sum, product, quotient);
    });
  });

  // test/heavy/long-numbers.test.js does all the searches.
  it('sorts, sums and searches any numbers as Python does, with an index and without', () =>
    checkColumn(db, { every: 14 }));

  it('sorts, sums and searches numbers that SQLite holds itself as Python does, with an index and without', () =>
    checkColumn(db, { keeps: (text) => /^-?\d{1,18}$/.test(text) || text === String(Number(text)) }));

  it("calculates dates as Python's datetime does", () => {
    const { between, list } = seeded(3);
    const timestamp = () => {
      const instant = new Date(between(Date.parse('0090-01-01') / 1000, Date.parse('3900-01-01') / 1000) * 1000);
      return `${instant.toISOString().slice(0, 19).replace('T', ' ')}.${String(between(0, 999_999)).padStart(6, '0')}`;
    };
    const operands = list(2000, () => [
      timestamp(),
      timestamp(),
      between(-3e4, 3e4),
      between(-1e15, 1e15),
      between(-999, 999),
    ]);
    const expected = askPython(operands.map((row) => ['moments', ...row]));
    operands.forEach(([start, other, days, microseconds, months], at) => {
      const sql = `SELECT d + ${days} a, d - CAST(o AS DATE), CAST(d AS INT), DAYOFWEEK(d), DAYOFYEAR(d),
        s + ${microseconds}e-6 b, CAST(s - o AS NUMERIC) * 1000000, d + INTERVAL ${months} MONTH c,
        CAST({fn TIMESTAMPADD(SQL_TSI_MONTH, ${months}, d)} AS DATE) e
        FROM (SELECT DATE '${start.slice(0, 10)}' d, {ts '${start}'} s, {ts '${other}'} o) x`;
      db.gives(sql, expected[at].join('|'));
    });
  });

  it('matches LIKE as a regular expression does', () => {
    const { between, pick, list } = seeded(4);
    for (let round = 0; round < 3000; round++) {
      const text = list(between(1, 7), () => pick(['a', 'a', 'b', 'é', '😀', '\n'])).join('');
      const pattern = list(between(1, 6), () => pick(['a', 'b', 'é', '😀', '%', '%', '_'])).join('');
      const matches = Number(new RegExp(`^${pattern.replaceAll('%', '.*').replaceAll('_', '.')}$`, 'su').test(text));
      db.gives("SELECT :text LIKE :pattern, :text LIKE :pattern ESCAPE '!'", `${matches}|${matches}`, text, pattern);
    }
  });

  it('gives from a cached plan what a fresh one gives', () => {
    const { between, pick } = seeded(5);
    const literals = {
      N: () => pick([0, 1, 2, 3, 1, 2, 2.5, 200.2, 3e9, '1.00000000000000000001']),
      T: () => pick(["'Bo'", "''", "'%a'", "'FILE'", "'JPEG'", "'2021-06-01'", "'2021-06-31'", `'${'x'.repeat(300)}'`]),
      B: () => pick(['{06/01/2021}', '{08:00:00}', '{06/01/2021 08:00:00}', "X'01'", "X'1'"]),
    };
    const shapes = [
      'SELECT id, name, pay FROM staff ORDER BY #N DESC, #N',
      'SELECT #N, #T, pay + #N AS p FROM staff WHERE pay < #N OR name LIKE #T',
      'SELECT dept * #N AS d, COUNT(*) FROM staff GROUP BY dept * #N',
      'SELECT name, dept FROM staff GROUP BY #N, #N',
      'SELECT name[#N], CAST(pay AS NUMERIC(9, #N)) p, CAST(name AS VARCHAR(#N)) n FROM staff',
      'SELECT id FROM staff WHERE id IN (#N, -#N) OR hired > DATE #T OR hired = #T',
      'SELECT #B AS b FROM staff WHERE hired >= #B',
      'SELECT id FROM staff ORDER BY pay OFFSET #N ROWS FETCH FIRST #N ROWS WITH TIES',
      'SELECT TOP #N PERCENT GetAs(PutAs(name, #T), #T) b FROM staff',
      'SELECT * FROM (SELECT #N, ? AS v, id + ? FROM staff) x',
      'UPDATE staff SET dept = #N, name = #T WHERE id = #N',
    ];
    const changes = [
      'ALTER TABLE staff ADD extra INT',
      'ALTER TABLE staff DROP extra',
      'CREATE INDEX ON staff.pay',
      'DROP INDEX ON staff.pay',
    ];
    const outcome = (connection, sql, parameters) => {
      try {
        const { columns, rows, affected } = connection.run(sql, ...parameters);
        return { columns, rows: [...rows], affected };
      } catch (error) {
        return { error: error.message };
      }
    };
    let successes = 0;
    for (let round = 0; round < 800; round++) {
      const sql = pick(shapes).replace(/#(\w)/g, (_, kind) => literals[kind]());
      const parameters = sql.includes('?') ? [pick([1, 'a', null]), between(0, 9)] : [];
      const fresh = db.connect();
      if (round % 40 === 0) outcome(fresh, pick(changes), []);
      // A comment that is new each time gives the statement a shape that no cache has seen.
      const expected = outcome(fresh, `${sql} /* ${round} */`, parameters);
      fresh.close();
      assert.deepEqual(outcome(db, sql, parameters), expected, sql);
      successes += expected.error ? 0 : 1;
    }
    assert.ok(successes > 200, `only ${successes} statements ran`);
  });
});
