import assert from 'node:assert/strict';
import { cases, STAFF, useDatabase } from '../support/sql.js';

describe('the SQL of reports', () => {
  const db = useDatabase(STAFF);

  /** Each statement gives its rows, and Dialect=FileMaker refuses it. A result may stand on the next line. */
  function itGives(table) {
    for (const [sql, rows] of cases(table.replaceAll(/\n\s*→/g, ' →')))
      it(sql, () => {
        db.gives(sql, rows === 'nothing' ? [] : rows.split(' '));
        db.strict.refuses(sql, '42000', 'Dialect=FileMaker');
      });
  }

  function itRefuses(table) {
    for (const [sql, state, message] of cases(table)) it(`refuses ${sql}`, () => db.refuses(sql, state, message));
  }

  describe('windows', () => {
    itGives(`
      SELECT SUM(pay) OVER (ORDER BY id ROWS 1 PRECEDING) FROM staff → 300.1 500.3 400.4 200.2 100
      SELECT SUM(pay) OVER (ORDER BY id ROWS CURRENT ROW) FROM staff → 300.1 200.2 200.2 NULL 100
      SELECT MAX(pay * 2) OVER (ORDER BY id ROWS 1 PRECEDING) FROM staff → 600.2 600.2 400.4 400.4 200
      SELECT MEDIAN(pay) OVER (ORDER BY id ROWS 1 PRECEDING) FROM staff → 300.1 250.15 200.2 200.2 100
      SELECT RANK() OVER w, DENSE_RANK() OVER w FROM staff WINDOW w AS (ORDER BY pay DESC) → 1|1 2|2 2|2 5|4 4|3
      SELECT COUNT(*) OVER (w ORDER BY id) FROM staff s WINDOW w AS (PARTITION BY dept) → 1 2 1 1 2
      SELECT COUNT(*) OVER (ORDER BY pay RANGE 99.9 PRECEDING) FROM staff → 3 2 2 1 1
      SELECT COUNT(*) OVER (ORDER BY hired RANGE INTERVAL 29 DAY PRECEDING) FROM staff → 1 1 2 1 1
      SELECT CUME_DIST() OVER (ORDER BY id) FROM dept → 0.3333333333333333 0.6666666666666667 1
      SELECT LAG(title, 1, 'none') OVER (ORDER BY id) FROM dept → none Sales Stores
      SELECT dept, SUM(SUM(pay)) OVER (ORDER BY dept) FROM staff GROUP BY dept → NULL|NULL 1|500.3 2|800.5
      SELECT id FROM dept ORDER BY ROW_NUMBER() OVER (ORDER BY title) → 3 1 2
      SELECT DISTINCT COUNT(*) OVER () FROM staff ORDER BY COUNT(*) OVER () → 5`);
    itRefuses(`
      SELECT id FROM staff WHERE RANK() OVER () = 1                   → 42000 → Select it in a subquery
      SELECT RANK() FROM staff                                        → 42000 → needs a window
      SELECT ABS(id) OVER () FROM staff                               → 42000 → takes no OVER
      SELECT SUM(RANK() OVER ()) OVER () FROM staff                   → 42000 → another window function
      SELECT RANK() OVER (ORDER BY pay) FROM staff GROUP BY dept      → 42000 → must be in GROUP BY
      SELECT RANK() OVER w FROM staff                                 → 42000 → no window "w"
      SELECT COUNT(DISTINCT id) OVER () FROM staff                    → HYC00 → no DISTINCT with OVER
      SELECT NTILE(0) OVER () FROM staff                              → 22003 → from 1 up
      SELECT COUNT(*) OVER (ROWS 1 FOLLOWING) FROM staff              → 42000 → ends before it starts
      SELECT COUNT(*) OVER (ROWS 1.5 PRECEDING) FROM staff            → 42000 → must be whole
      SELECT COUNT(*) OVER (ROWS id PRECEDING) FROM staff             → 42000 → constant from 0 up
      SELECT COUNT(*) OVER (ORDER BY name RANGE 1 PRECEDING) FROM staff → 42000 → one number, date
      SELECT COUNT(*) OVER (ORDER BY pay / 3 RANGE 1 PRECEDING) FROM staff → 22003 → 6 places`);

    it('plans again for another distance', () => {
      for (const distance of [0, 1, 2])
        db.gives(
          `SELECT COUNT(*) OVER (ORDER BY id ROWS ${distance} PRECEDING) n FROM dept ORDER BY id DESC LIMIT 1`,
          `${distance + 1}`,
        );
    });
  });

  describe('aggregates', () => {
    itGives(`
      SELECT COUNT(*) FILTER (WHERE pay > 150), SUM(pay) FILTER (WHERE dept = 2) FROM staff → 3|300.2
      SELECT STRING_AGG(name, '+' ORDER BY id DESC), GROUP_CONCAT(DISTINCT dept) FROM staff → Ed+Di+Cy+Bo+Ana|1,2
      SELECT LISTAGG(id) WITHIN GROUP (ORDER BY title), GROUP_CONCAT(id ORDER BY id SEPARATOR '') FROM dept → 312|123
      SELECT VARIANCE(id + 1e15), STDDEV(id * 1e-12), VAR_POP(id * 3) FROM dept → 1|0.000000000001|6
      SELECT STDDEV(id), STDDEV_POP(id) FROM dept WHERE id = 1 → NULL|0
      SELECT MEDIAN(pay), PERCENTILE_CONT(0.1) WITHIN GROUP (ORDER BY pay) FROM staff → 200.2|130.06
      SELECT MEDIAN(pay), STRING_AGG(name, ',') FROM staff WHERE id < 0 → NULL|NULL
      SELECT dept, COUNT(*), GROUPING(dept) FROM staff GROUP BY ROLLUP (dept) → NULL|1|0 1|2|0 2|2|0 NULL|5|1
      SELECT dept, SUM(dept) FROM staff WHERE id < 4 GROUP BY dept WITH ROLLUP → 1|2 2|2 NULL|4
      SELECT dept, COUNT(*) FROM staff WHERE id < 0 GROUP BY CUBE (dept) → NULL|0
      SELECT YEAR(hired) y, COUNT(*) FROM staff WHERE dept = 1 GROUP BY ROLLUP (y) ORDER BY 2 DESC, y
        → NULL|2 2020|1 2021|1
      SELECT 7 FROM staff GROUP BY () → 7`);
    itRefuses(`
      SELECT PERCENTILE_CONT(2) WITHIN GROUP (ORDER BY pay) FROM staff   → 22003 → from 0 to 1
      SELECT PERCENTILE_CONT(id) WITHIN GROUP (ORDER BY pay) FROM staff  → 42000 → same for all rows
      SELECT PERCENTILE_CONT(0.5) FROM staff                             → 42000 → WITHIN GROUP
      SELECT GROUPING(id) FROM staff GROUP BY ROLLUP (dept)              → 42000 → only the keys
      SELECT name FROM staff GROUP BY ROLLUP (dept)                      → 42000 → must be in GROUP BY
      SELECT 1 FROM dept GROUP BY CUBE (id, id, id, id, id, id, id, id, id) → 54001 → 256 grouping sets`);
  });

  describe('joins and rows', () => {
    itGives(`
      SELECT * FROM dept JOIN (SELECT name, id FROM staff) s USING (id) WHERE id = 2 → 2|Stores|Bo
      SELECT id, dept.id FROM dept NATURAL FULL JOIN staff WHERE id > 2 ORDER BY 1 → 3|3 4|NULL 5|NULL
      SELECT b FROM dept d (a, b) WHERE a = 3 → Legal
      SELECT * FROM (VALUES (1, 'a'), (2.5, NULL)) v (n, s) → 1|a 2.5|NULL
      VALUES (2), (1) ORDER BY column1 → 1 2
      SELECT id FROM staff WHERE (dept, pay) > (1, 250) → 1 3 5
      SELECT id FROM staff WHERE (dept, name) IN ((1, 'Bo'), (2, 'Bo')) → 2
      SELECT id FROM staff WHERE (dept, pay) IN (SELECT dept, MAX(pay) FROM staff GROUP BY dept) → 1 3
      SELECT dept FROM staff EXCEPT ALL SELECT id FROM dept → NULL 1 2`);
    itRefuses(`
      SELECT 1 FROM dept JOIN staff USING (name)            → 42S22 → no column "name"
      SELECT 1 FROM dept a, dept b JOIN staff USING (id) WHERE id = 1 → 42000 → Several tables
      SELECT (1, 2)                                         → 42000 → row of values
      SELECT 1 WHERE (1, 2) = (1, 2, 3)                     → 42000 → row of 2 values
      VALUES (1), ('a')                                     → 42000 → mixes
      VALUES (1), (1, 2)                                    → 21S01 → has 2 values`);

    it('takes thousands of rows, and parameters, in VALUES', () => {
      const rows = Array.from({ length: 3000 }, (_, at) => `(${at})`);
      db.gives(`SELECT SUM(n) FROM (VALUES ${rows}, (?)) v (n)`, '4498507', 7);
    });
  });

  describe('operators and types', () => {
    itGives(`
      SELECT -7 % 2, 1 + 7.5 % 2 * 2 FROM dept WHERE title ILIKE 'LEG%' → -1|4
      SELECT GREATEST(id, NULL, 2.5), LEAST(title, 'M') FROM dept → 2.5|M 2.5|M 3|Legal
      SELECT CAST(1 AS STRING), CAST(5 AS BIT(1)), CAST(7.5 AS BYTE) FROM dept WHERE id = 1 → 1|1|7
      SELECT HOUR(CAST('2024-03-15 08:05' AS TIMESTAMP(3) WITHOUT TIME ZONE)) FROM dept WHERE id = 1 → 8`);
  });

  describe('what is still lacking', () => {
    itRefuses(`
      MERGE INTO dept USING staff ON 1 = 1                          → 42000 → no MERGE
      SELECT DISTINCT ON (dept) name FROM staff                     → 42000 → no DISTINCT ON
      SELECT 1 FROM dept d, LATERAL (SELECT d.id) x                 → 42000 → no LATERAL
      SELECT id FROM dept QUALIFY RANK() OVER () = 1                → 42000 → no QUALIFY
      SELECT LAG(pay) IGNORE NULLS OVER () FROM staff               → 42000 → no IGNORE NULLS
      SELECT CAST(hired AS TIMESTAMP WITH TIME ZONE) FROM staff     → 42000 → no time zones
      SELECT id::text FROM dept                                     → 42000 → no :: casts
      SELECT id, title INTO copy FROM dept                          → 42000 → CREATE TABLE AS
      DELETE FROM dept USING staff                                  → 42000 → WHERE EXISTS
      INSERT INTO dept VALUES (1, 'x') ON DUPLICATE KEY UPDATE id = 1 → 42000 → ON CONFLICT
      SELECT DATEDIFF(hired, hired) FROM staff                      → 42000 → TIMESTAMPDIFF`);
  });

  it('reserves no new word', () => {
    const words =
      'over filter window within partition range groups rollup cube grouping ilike view analyze separator check';
    for (const word of `${words} returning temp conflict type data`.split(' ')) {
      db.run(`CREATE TABLE ${word} (${word} INT)`);
      db.run(`INSERT INTO ${word} (${word}) VALUES (4)`);
      db.gives(`SELECT SUM(${word}) ${word} FROM ${word} ${word} GROUP BY ${word} ORDER BY ${word}`, '4');
      db.gives(`SELECT SUM(${word}) OVER (PARTITION BY ${word} ORDER BY ${word}) FROM ${word} ${word}`, '4');
      assert.equal(db.run(`DELETE FROM ${word} ${word}`).affected, 1);
    }
  });
});
