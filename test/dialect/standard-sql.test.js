import assert from 'node:assert/strict';
import { cases, STAFF, useDatabase } from '../support/sql.js';

describe('the standard SQL that tools send', () => {
  describe('in queries', () => {
    const db = useDatabase(STAFF);
    const table = `
      SELECT n FROM (SELECT dept, COUNT(*) n FROM staff GROUP BY dept) AS "ITBL" WHERE dept = 1 → 2 → FQL0001
      SELECT b FROM (SELECT id, title FROM dept) d (a, b) WHERE a = 3                  → Legal → FQL0001
      SELECT * FROM (SELECT * FROM dept) q WHERE (0 = 1)                               → nothing → FQL0001
      SELECT title FROM staff s RIGHT JOIN dept d ON s.dept = d.id WHERE name IS NULL  → Legal → FQL0001
      SELECT name, title FROM staff s FULL OUTER JOIN dept d ON s.dept = d.id WHERE s.dept IS NULL ORDER BY 1
        → NULL|Legal Di|NULL → FQL0001
      SELECT COUNT(*) FROM dept x, staff s RIGHT JOIN dept d ON s.dept = d.id          → 15 → FQL0001
      SELECT title FROM {oj dept d LEFT OUTER JOIN staff s ON s.dept = d.id} WHERE name IS NULL → Legal → FQL0001
      SELECT COUNT(*) FROM {oj dept d LEFT OUTER JOIN staff s INNER JOIN dept e ON e.id = s.dept ON s.dept = d.id}
        → 5 → FQL0001
      SELECT id FROM dept EXCEPT SELECT dept FROM staff                                → 3 → FQL0001
      SELECT id FROM dept INTERSECT SELECT dept FROM staff                             → 1 2 → FQL0001
      SELECT 9 FROM dept UNION SELECT id FROM dept INTERSECT SELECT 1 FROM dept        → 1 9 → FQL0001
      WITH a AS (SELECT id FROM dept), b (n) AS (SELECT SUM(id) FROM a) SELECT n * id FROM a, b ORDER BY 1
        → 6 12 18 → FQL0001
      WITH dept AS (SELECT id + 10 AS id FROM dept) SELECT MIN(id) FROM dept           → 11 → FQL0001
      WITH RECURSIVE f (n, p) AS (SELECT 1, 1 UNION ALL SELECT n + 1, p * n FROM f WHERE n < 26) SELECT MAX(p) FROM f
        → 15511210043330985984000000 → FQL0001
      SELECT id FROM staff ORDER BY id DESC LIMIT 2 OFFSET 1                           → 4 3 → FQL0001
      SELECT id FROM staff LIMIT 1, 2                                                  → 2 3 → FQL0001
      SELECT id FROM staff LIMIT 0                                                     → nothing → FQL0001
      SELECT TOP 2 id FROM staff ORDER BY id DESC                                      → 5 4 → FQL0001
      SELECT DISTINCT TOP (50) PERCENT pay FROM staff ORDER BY pay                     → NULL 100 → FQL0001
      SELECT id FROM staff FETCH NEXT 2 ROWS ONLY                                      → 1 2 → FQL0001
      SELECT (SELECT name FROM staff ORDER BY pay DESC FETCH FIRST ROW ONLY) FROM dept WHERE id = 1 → Ana → FQL0001
      SELECT id FROM staff ORDER BY pay NULLS LAST, id DESC                            → 5 3 2 1 4 → FQL0001
      SELECT id FROM staff WHERE dept IS DISTINCT FROM 1                               → 3 4 5 → FQL0001
      SELECT id FROM staff WHERE dept IS NOT DISTINCT FROM pay                         → 4 → FQL0001
      SELECT id FROM dept ORDER BY id = 1 AND FALSE, -TRUE                             → 1 2 3 → FQL0001
      SELECT title FROM dept ORDER BY TRUE IS NOT NULL                                 → Sales Stores Legal → FQL0001
      SELECT COUNT(*) FROM dept GROUP BY id = 1 AND FALSE                              → 3 → FQL0001
      SELECT COUNT(*) FROM (SELECT RAND() r, UUID() u FROM staff) q WHERE r = r AND u = u → 5 → FQL0001
      SELECT COUNT(*) FROM (SELECT RAND() r FROM dept UNION ALL SELECT 1 FROM dept) q WHERE r = r → 6 → FQL0001
      WITH q AS (SELECT RAND() r FROM staff) SELECT SUM(r - r) FROM q                  → 0 → FQL0001
      SELECT 1                                                                         → 1 → FQL0001
      SELECT *, id FROM dept WHERE id = 1                                              → 1|Sales|1 → FQL0001
      SELECT id > 1 FROM dept                                                          → 0 1 1 → FQL0001
      SELECT SUM(pay) / 2 FROM staff                                                   → 400.25 → FQL0005
      SELECT ROUND(AVG(pay), 1) FROM staff                                             → 200.1 → FQL0005
      SELECT YEAR(hired) + 1, COUNT(*) FROM staff WHERE id < 4 GROUP BY YEAR(hired)    → 2021|1 2022|2 → FQL0001
      SELECT pay * 2 FROM staff WHERE id > 3 GROUP BY pay * 2                          → NULL 200 → FQL0001
      SELECT LEFT(title, 1), COUNT(*) FROM dept GROUP BY 1                             → L|1 S|2 → FQL0001
      SELECT LEFT(title, 1) AS initial FROM dept GROUP BY initial                      → L S → FQL0007
      SELECT COUNT(*) FROM dept WHERE '50%' LIKE '50!%' ESCAPE '!' AND NOT '500' LIKE '50!%' ESCAPE '!' → 3 → FQL0001
      SELECT COUNT(*) FROM dept WHERE 'a_b' LIKE 'a\\_b' {escape '\\'}                 → 3 → FQL0001
      SELECT id FROM dept WHERE id = 1 -- AND id = 2                                   → 1 → FQL0001
      SELECT id FROM dept WHERE id = 1;                                                → 1 → FQL0001
      SELECT id FROM dept WHERE id IN (1, NULL)                                        → 1 → FQL0017
      SELECT id FROM dept WHERE NOT NOT id = - - 1                                     → 1 → FQL0001
      SELECT 2 * NULL FROM dept WHERE id = 1                                           → NULL → FQL0018
      SELECT ABS(NULL) FROM dept WHERE id = 1                                          → NULL → FQL0021
      SELECT CASE WHEN id = 1 THEN NULL END FROM dept WHERE id = 1                     → NULL → FQL0019
      SELECT N'é', 25. FROM dept WHERE id = 1                                          → é|25 → FQL0001
      SELECT DATE '9999-12-31' FROM dept WHERE id = 1                                  → 9999-12-31 → FQL0010
      SELECT CAST(pay AS INTEGER) FROM staff WHERE id = 1                              → 300 → FQL0001
      SELECT {fn UCASE(title)} FROM dept WHERE id = 1                                  → SALES → FQL0001
      SELECT REPLACE(title, 'S', 'B') FROM dept WHERE id = 1                           → Bales → FQL0030
      SELECT ROUND(pay) FROM staff WHERE id = 1                                        → 300 → FQL0020
      SELECT CURDATE() - CURDATE FROM dept WHERE id = 1                                → 0 → FQL0001`;

    for (const [sql, result, refusal] of cases(table.replaceAll(/\n\s+→/g, ' →'))) {
      it(sql, () => {
        db.gives(sql, result === 'nothing' ? [] : result.split(' '));
        assert.throws(() => db.strict.run(sql), {
          message: new RegExp(`^${refusal}/`),
          code: /0001|0010/.test(refusal) ? 8310 : 8309,
        });
      });
    }

    it('sorts by the random value that it shows', () => {
      const drawn = db.rows('SELECT RAND() * 10 AS r FROM staff a, staff b ORDER BY r LIMIT 20').map(Number);
      assert.equal(drawn.length, 20);
      assert.deepEqual(
        drawn,
        drawn.toSorted((left, right) => left - right),
      );
    });

    it('takes two dashes for a comment unless they join two values', () => {
      db.gives('SELECT id,\n--dept,\nname --, pay\nFROM staff WHERE --2 +\nid = 1\n--OR id = 2', '1|Ana');
      db.gives('SELECT id --dept, (id) --2, id --(1) FROM staff WHERE id = 3', '5|5|4');
    });

    it('does not take part of a number for an alias', () => {
      db.refuses('SELECT 0x1F', '42000', 'FQL0001');
      db.refuses('SELECT 1_000', '42000', 'FQL0001');
    });

    it('gives a whole power exactly while it fits', () => {
      db.gives('SELECT POWER(2, 1000), POWER(-10, 999)', `${2n ** 1000n}|${(-10n) ** 999n}`);
      db.gives('SELECT POWER(-1, 100000000000001), POWER(0, 5000), POWER(0.5, 2)', '-1|0|0.25');
    });

    it("accepts a reference's actions, and warns that it is not enforced", () => {
      const sql = `CREATE TABLE child (a INT FOREIGN KEY REFERENCES dept (id) ON UPDATE CASCADE ON DELETE SET NULL,
        b INT, FOREIGN KEY (b) REFERENCES dept (id) ON DELETE NO ACTION)`;
      db.strict.refuses(sql, '42000', 'FQL0001');
      assert.match(db.run(sql).warnings[0].message, /enforce/);
    });

    it('refuses what standard SQL refuses too', () => {
      for (const from of ['dept LEFT JOIN r', 'r RIGHT JOIN dept', 'r FULL JOIN dept'])
        db.refuses(
          `WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM ${from} ON n = id WHERE n < 3) SELECT n FROM r`,
          '42000',
          'outer join',
        );
      db.refuses('SELECT pay * 3 FROM staff GROUP BY pay * 2', '42000', 'FQL0025');
      db.refuses('SELECT COUNT(*) FROM staff GROUP BY 1', '42000', 'FQL0005');
      db.refuses('SELECT id FROM (SELECT id, id FROM dept) d', '42000', 'FQL0033');
      db.refuses('SELECT 1 FROM (SELECT id FROM dept) d (a, b)', '21S02', 'FQL0034');
      db.refuses('SELECT 1 FROM dept d, (SELECT d.id) e', '42S02', 'FQL0008');
      db.refuses("SELECT 'a' LIKE 'a' ESCAPE 'ab'", '22019', 'one character');
      db.refuses("SELECT 'a' LIKE 'a!' ESCAPE '!'", '22025', 'escape character');
      db.refuses('SELECT 1; SELECT 2', '42000', 'one statement at a time');
      db.refuses('WITH RECURSIVE r (n) AS (SELECT 1 UNION SELECT MAX(n) FROM r) SELECT * FROM r', '42000', 'recursive');
    });
  });

  describe('in definitions', () => {
    const db = useDatabase('CREATE TABLE t (a INT, b INT)', { each: true });
    const statements = `
      CREATE TABLE IF NOT EXISTS t (z INT)
      DROP TABLE IF EXISTS nowhere
      CREATE TABLE u (a INTEGER, b BIGINT, c SMALLINT, d DOUBLE PRECISION, e FLOAT, f REAL, g CHAR(3), h TEXT, i BIT)
      CREATE TABLE u (a INT, b INT, PRIMARY KEY (a, b))
      CREATE TABLE u (a INT NULL, CONSTRAINT one UNIQUE (a), FOREIGN KEY (a) REFERENCES t (a))
      CREATE TABLE u (a INT DEFAULT 1 + 1)
      CREATE TABLE u (a INT AUTO_INCREMENT)
      CREATE TABLE u (a INT, b INT AS (a))
      CREATE UNIQUE INDEX both_ways ON t (a, b DESC)
      CREATE INDEX ON t (a, b)
      ALTER TABLE t ADD COLUMN IF NOT EXISTS a INT
      ALTER TABLE t DROP COLUMN IF EXISTS z
      UPDATE t x SET a = x.b
      COMMIT`;
    for (const [sql] of cases(statements)) {
      it(sql, () => {
        db.strict.refuses(sql, '42000', 'FQL0001');
        db.run(sql);
        assert.equal(db.database.schema.occurrences.length, sql.includes('TABLE u') ? 2 : 1);
        assert.deepEqual(
          db.run('SELECT * FROM t').columns.map(({ name }) => name),
          ['a', 'b'],
        );
      });
    }
  });

  describe('everyday names', () => {
    const db = useDatabase();
    const names =
      'Size _id Größe 名前 Date Value Year Time Key Order Group End Desc Left Index Top Limit Offset Count Text'.split(
        ' ',
      );

    it('need no quotes', () => {
      db.run(`CREATE TABLE Order (${names.map((name) => `${name} INT`).join(', ')})`);
      db.run(`INSERT INTO Order (${names}) VALUES (${names.map((_, at) => at)})`);
      for (const [at, name] of names.entries()) {
        db.run(`UPDATE Order SET ${name} = ${name} + 1 WHERE ${name} = ${at}`);
        db.gives(`SELECT ${name} FROM Order o WHERE o.${name} > 0 GROUP BY ${name} ORDER BY ${name} DESC`, `${at + 1}`);
      }
      db.gives('SELECT GRÖSSE FROM (SELECT größe AS GRÖSSE FROM Order) x', '3');
    });

    it('need them with Dialect=FileMaker', () => {
      for (const name of ['Size', '_id', 'Größe', 'Date'])
        db.strict.refuses(`SELECT ${name} FROM "Order"`, '42000', 'FQL0001/.1:8.');
      db.strict.gives('SELECT "Size", Top, Limit, Text FROM "Order"', '1|16|17|20');
    });

    it("keeps FileMaker's meaning of USERNAME beside a column of that name, and warns", () => {
      db.script("CREATE TABLE logins (username VARCHAR); INSERT INTO logins VALUES ('ana')");
      const clerk = db.connect({ uid: 'clerk' });
      clerk.gives('SELECT username, "username", logins.username FROM logins', 'clerk|ana|ana');
      assert.match(clerk.run('SELECT username FROM logins').warnings[0].message, /write "username"/);
      clerk.close();
    });
  });
});
