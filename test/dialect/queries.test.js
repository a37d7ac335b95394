import assert from 'node:assert/strict';
import { cases, STAFF, useDatabase } from '../support/sql.js';

describe("FileMaker's queries", () => {
  const db = useDatabase(`${STAFF}
    CREATE TABLE words (w VARCHAR); CREATE INDEX ON words.w;
    INSERT INTO words VALUES ('a'), ('ｚ'), ('Z'), (NULL), ('😀'), ('é'), ('10'), ('9')`);

  function itGives(table) {
    for (const [sql, result] of cases(table.replaceAll(/\n\s+→/g, ' →'))) {
      it(sql, () => {
        const [, state, code] = /^! (\w+) (\w+)$/.exec(result) ?? [];
        for (const connection of [db, db.strict]) {
          if (state) connection.refuses(sql, state, code.startsWith('FQL') ? code : Number(code));
          else connection.gives(sql, result === 'nothing' ? [] : result.split(' '));
        }
      });
    }
  }

  describe('select lists and names', () => {
    itGives(`
      SELECT * FROM dept                                              → 1|Sales 2|Stores 3|Legal
      select ALL "TITLE" from "Dept" WHERE DEPT.Id = 1                → Sales
      SELECT d.*, d.id * 2 twice FROM dept AS d WHERE id = 2          → 2|Stores|4
      SELECT /* a comment */ id FROM dept WHERE id = 1 // another     → 1
      SELECT dept.id FROM dept d                                      → ! 42S02 FQL0008
      SELECT d.pay FROM dept d                                        → ! 42S22 FQL0009
      SELECT pay FROM dept                                            → ! 42S22 FQL0007
      SELECT id FROM nowhere                                          → ! 42S02 FQL0002
      SELECT id FROM public.dept                                      → ! 42000 FQL0001
      SELECT [id] FROM dept                                           → ! 42000 FQL0001
      SELECT id FROM dept, staff                                      → ! 42000 FQL0006
      SELECT 1 FROM dept, dept                                        → ! 42000 FQL0003
      SELECT id AS n FROM dept WHERE n = 1                            → ! 42S22 FQL0007
      SELECT COUNT(*) AS n FROM dept HAVING n > 1                     → ! 42S22 FQL0007
      SELECT * FROM sqlite_schema                                     → ! 42S02 FQL0002
      SELECT * FROM fm_catalog                                        → ! 42S02 FQL0002
      PRAGMA user_version                                             → ! 42000 FQL0001`);

    it('names a column by its alias, its field, or its text', () => {
      const { columns } = db.run('SELECT ID, d.Title, id AS "a ""b""", id  +  1, rowid FROM dept d');
      assert.deepEqual(
        columns.map(({ name }) => name),
        ['id', 'title', 'a "b"', 'id  +  1', 'ROWID'],
      );
    });
  });

  describe('joins', () => {
    itGives(`
      SELECT name, title FROM staff s, dept d WHERE s.dept = d.id AND pay < 250 ORDER BY 1
        → Bo|Sales Cy|Stores Ed|Stores
      SELECT name FROM staff JOIN dept ON dept = dept.id AND title = 'Sales' ORDER BY name      → Ana Bo
      SELECT title, name FROM dept d LEFT OUTER JOIN staff s ON s.dept = d.id AND pay > 250 ORDER BY d.id
        → Sales|Ana Stores|NULL Legal|NULL
      SELECT COUNT(*) FROM dept CROSS JOIN staff                                                → 15
      SELECT a.name, b.name FROM (staff a INNER JOIN staff b ON a.pay = b.pay AND a.id < b.id)  → Bo|Cy
      SELECT COUNT(s.ROWID) FROM dept d LEFT JOIN staff s ON s.dept = d.id                      → 4
      SELECT ROWID FROM dept, staff                                                             → ! 42000 FQL0024
      SELECT 1 FROM dept NATURAL staff                                                          → ! 42000 FQL0001`);
  });

  describe('groups', () => {
    itGives(`
      SELECT dept, COUNT(*), SUM(pay) FROM staff GROUP BY dept            → NULL|1|NULL 1|2|500.3 2|2|300.2
      SELECT dept + 1 FROM staff s GROUP BY s.dept HAVING MIN(pay) > 150  → 2
      SELECT COUNT(*) FROM staff HAVING COUNT(*) > 9                      → nothing
      SELECT 'many' FROM staff HAVING COUNT(*) > 1                        → many
      SELECT pay FROM staff GROUP BY pay ORDER BY COUNT(*) DESC           → 200.2 NULL 100 300.1
      SELECT DISTINCT pay FROM staff                                      → NULL 100 200.2 300.1
      SELECT name FROM staff GROUP BY dept                                → ! 42000 FQL0025
      SELECT name, COUNT(*) FROM staff                                    → ! 42000 FQL0025
      SELECT dept FROM staff GROUP BY dept HAVING pay > 1                 → ! 42000 FQL0025
      SELECT dept FROM staff GROUP BY dept ORDER BY pay                   → ! 42000 FQL0025
      SELECT (SELECT MAX(title) FROM dept WHERE id = s.id) FROM staff s GROUP BY dept → ! 42000 FQL0025
      SELECT (SELECT MAX(title) FROM dept WHERE id = s.dept) FROM staff s GROUP BY dept → NULL Sales Stores
      SELECT DISTINCT dept FROM staff ORDER BY pay                        → ! 42000 FQL0025`);

    it('tells long texts apart, and those with leading blanks', () => {
      const long = 'x'.repeat(200);
      const texts = [`${long}b`, `${long}a`, 'b', ' c'].map((text) => `SELECT '${text}' FROM dept`).join(' UNION ');
      db.gives(texts, [' c', 'b', `${long}a`, `${long}b`]);
    });
  });

  describe('order and paging', () => {
    itGives(`
      SELECT w FROM words                                              → a ｚ Z NULL 😀 é 10 9
      SELECT w FROM words ORDER BY w                                   → NULL 10 9 Z a é 😀 ｚ
      SELECT w || '' FROM words ORDER BY 1 DESC                        → ｚ 😀 é a Z 9 10 NULL
      SELECT MAX(w) FROM words WHERE w > 'é'                           → ｚ
      SELECT name FROM staff ORDER BY pay                              → Di Ed Bo Cy Ana
      SELECT name FROM staff ORDER BY pay DESC                         → Ana Bo Cy Ed Di
      SELECT name FROM staff ORDER BY -pay ASC, id DESC                → Di Ana Cy Bo Ed
      SELECT -id AS id FROM dept ORDER BY id                           → -3 -2 -1
      SELECT id FROM dept ORDER BY 2                                   → ! 42000 FQL0012
      SELECT id FROM dept ORDER BY 0                                   → ! 42000 FQL0012
      SELECT id FROM staff OFFSET 3 ROWS                               → 4 5
      SELECT id FROM staff OFFSET 9 ROWS                               → nothing
      SELECT id FROM staff OFFSET -1 ROWS                              → ! 42000 FQL0050
      SELECT id FROM staff OFFSET 1.5 ROWS                             → ! 42000 FQL0050
      SELECT id FROM staff FETCH FIRST ROW ONLY                        → 1
      SELECT id FROM staff ORDER BY id DESC OFFSET 1 ROW FETCH FIRST 2 ROWS ONLY → 4 3
      SELECT id FROM staff FETCH FIRST 0 ROWS ONLY                     → ! 42000 FQL0052
      SELECT id FROM staff FETCH FIRST 20.5 PERCENT ROWS ONLY          → 1 2
      SELECT id FROM staff FETCH FIRST 40 PERCENT ROWS ONLY            → 1 2
      SELECT id FROM dept FETCH FIRST 300 PERCENT ROWS ONLY            → 1 2 3
      SELECT DISTINCT pay FROM staff ORDER BY 1 DESC FETCH FIRST 50 PERCENT ROWS ONLY → 300.1 200.2
      SELECT name FROM staff ORDER BY pay DESC FETCH FIRST 2 ROWS WITH TIES            → Ana Bo Cy
      SELECT name FROM staff ORDER BY pay OFFSET 2 ROWS FETCH FIRST ROW WITH TIES      → Bo Cy
      SELECT dept FROM staff GROUP BY dept ORDER BY COUNT(*) DESC FETCH FIRST ROW WITH TIES → 1 2
      SELECT id FROM staff FETCH FIRST 2 ROWS WITH TIES                → ! 42000 FQL0051
      SELECT id FROM dept ORDER BY id FOR UPDATE OF title, id          → 1 2 3`);
  });

  describe('UNION', () => {
    itGives(`
      SELECT dept FROM staff UNION SELECT id FROM dept                                   → NULL 1 2 3
      SELECT id FROM dept UNION DISTINCT (SELECT id * 1.0 FROM dept)                     → 1 2 3
      SELECT id FROM dept UNION ALL SELECT dept FROM staff WHERE id < 3                  → 1 2 3 1 1
      SELECT title t FROM dept UNION SELECT name FROM staff ORDER BY t DESC FETCH FIRST 3 ROWS ONLY → Stores Sales Legal
      SELECT id FROM dept UNION ALL (SELECT 1 FROM dept UNION SELECT 1 FROM staff)       → 1 2 3 1
      SELECT id FROM dept UNION SELECT id, name FROM staff                               → ! 42000 FQL0026
      SELECT id FROM dept UNION SELECT name FROM staff                                   → ! 42000 FQL0027`);
  });

  describe('subqueries', () => {
    itGives(`
      SELECT name FROM staff WHERE pay = (SELECT MAX(pay) FROM staff)                    → Ana
      SELECT (SELECT title FROM dept WHERE id = dept) FROM staff WHERE id > 2 ORDER BY id → Stores NULL Stores
      SELECT (SELECT name FROM staff) FROM dept                                          → ! 21000 8303
      SELECT (SELECT hired FROM staff WHERE id IN (4, 9) OR id = 4) FROM dept WHERE id = 1 → NULL
      SELECT (SELECT NULL FROM staff) FROM dept                                          → ! 21000 8303
      SELECT (SELECT id, name FROM staff) FROM dept                                      → ! 42000 FQL0022
      SELECT id FROM dept WHERE id IN (SELECT dept FROM staff) ORDER BY id               → 1 2
      SELECT id FROM dept WHERE id NOT IN (SELECT dept FROM staff)                       → nothing
      SELECT id FROM dept WHERE id IN (SELECT name FROM staff)                           → ! 42000 FQL0017
      SELECT id FROM dept d WHERE NOT EXISTS (SELECT * FROM staff WHERE dept = d.id)     → 3
      SELECT id FROM dept d WHERE UNIQUE (SELECT pay FROM staff WHERE id >= d.id) ORDER BY id → 3
      SELECT id FROM dept WHERE id > ALL (SELECT dept FROM staff)                        → nothing
      SELECT id FROM dept WHERE NOT id > ALL (SELECT dept FROM staff) ORDER BY id        → 1 2
      SELECT id FROM dept WHERE id > ALL (SELECT dept FROM staff WHERE pay > 0)          → 3
      SELECT id FROM dept WHERE id < ANY (SELECT dept FROM staff)                        → 1
      SELECT id FROM dept WHERE NOT id < SOME (SELECT dept FROM staff)                   → nothing
      SELECT id FROM dept d WHERE id = ALL (SELECT dept FROM staff WHERE id < 3)         → 1
      SELECT id FROM dept d WHERE id <> ANY (SELECT dept FROM staff WHERE id < 3) ORDER BY id → 2 3
      SELECT COUNT(*) FROM staff WHERE pay > ALL (SELECT id FROM dept WHERE id > 9)      → 5
      SELECT COUNT(*) FROM staff WHERE NOT pay > ANY (SELECT id FROM dept WHERE id > 9)  → 5
      SELECT dept FROM staff GROUP BY dept HAVING SUM(id) >= ALL (SELECT SUM(id) FROM staff GROUP BY dept)
        → 2`);
  });

  it('has no cursor statements', () => db.refuses('DECLARE c CURSOR FOR SELECT id FROM dept', 'HYC00', 'FQL0035'));
});
