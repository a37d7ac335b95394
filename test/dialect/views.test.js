import assert from 'node:assert/strict';
import { STAFF, useDatabase } from '../support/sql.js';

describe('views', () => {
  const db = useDatabase(`${STAFF} CREATE VIEW paid AS SELECT name, pay * 2, dept FROM staff WHERE pay > 150;`, {
    each: true,
  });

  it('follow their tables, on every connection', () => {
    const other = db.connect();
    db.run('CREATE VIEW counts (d, n) AS SELECT dept, COUNT(*) FROM paid GROUP BY dept');
    db.run('UPDATE staff SET pay = 500 WHERE id = 5');
    other.gives('SELECT title, n FROM counts JOIN dept ON d = id ORDER BY 1', ['Sales|2', 'Stores|2']);
    other.gives(`SELECT "pay * 2" FROM paid p WHERE p.name = ?`, '600.2', 'Ana');
    db.run('CREATE OR REPLACE VIEW counts AS SELECT 7 n');
    other.gives('SELECT n FROM counts', '7');
    db.run('CREATE OR REPLACE VIEW counts AS SELECT 8 n');
    other.gives('SELECT n FROM counts', '8');
    other.close();
  });

  it('keep what they read from being dropped or renamed', () => {
    db.run('CREATE VIEW names AS SELECT name FROM paid');
    for (const sql of ['DROP TABLE staff', 'ALTER TABLE staff DROP pay', 'ALTER TABLE staff RENAME TO people'])
      db.refuses(sql, '42000', '"paid", "names". Drop them first');
    db.refuses('CREATE OR REPLACE VIEW paid AS SELECT 1 x', '42000', '"names"');
    db.run('ALTER TABLE staff DROP hired');
    db.run('DROP TABLE staff CASCADE');
    db.refuses('SELECT * FROM names', '42S02', 'no table');
  });

  it('refuse what cannot work', () => {
    db.refuses('UPDATE paid SET name = NULL', '42000', 'is a view');
    db.refuses('CREATE TABLE paid (x INT)', '42S01', 'already');
    db.refuses('CREATE VIEW dept AS SELECT 1', '42S01', 'already');
    db.refuses('CREATE VIEW v AS SELECT id, id FROM dept', '42S21', 'Give them aliases');
    db.refuses('CREATE VIEW v AS SELECT ? x', '42000', 'parameter', 1);
    db.refuses('CREATE OR REPLACE VIEW paid AS SELECT * FROM paid', '42000', 'reads itself');
    db.refuses('DROP VIEW dept', '42000', 'DROP TABLE');
    db.strict.refuses('SELECT * FROM paid', '42S02', 'Dialect=FileMaker');
    db.strict.refuses('CREATE VIEW v AS SELECT id FROM dept', '42000', 'Dialect=FileMaker');
  });

  it('stop a statement that doubles without end', () => {
    db.run('CREATE VIEW v0 AS SELECT 1 x');
    const double = (n) => `CREATE VIEW v${n + 1} AS SELECT x FROM v${n} UNION SELECT x FROM v${n}`;
    for (let level = 0; level < 7; level++) db.run(double(level));
    db.refuses(double(7), '54001', '500 views');
  });
});

describe('CREATE TABLE AS', () => {
  const db = useDatabase(STAFF, { each: true });

  it('keeps every value, in the order of the query', () => {
    const query = 'SELECT name, pay / 3 third, id * 1e30 + 1 big, hired FROM staff WHERE id <> ? ORDER BY name DESC';
    assert.equal(db.run(`CREATE TABLE copy AS ${query}`, 2).affected, 4);
    db.gives('SELECT * FROM copy', db.rows(query, 2));
    db.gives('SELECT name FROM copy WHERE third < 67 ORDER BY third', ['Ed', 'Cy']);
    db.run('CREATE TABLE IF NOT EXISTS copy AS SELECT 1');
    db.run('CREATE TABLE blank (a, b) AS SELECT * FROM dept WITH NO DATA');
    db.gives('SELECT COUNT(b) FROM blank', '0');
  });

  it('leaves no table behind when the query fails', () => {
    db.refuses('CREATE TABLE copy AS SELECT 1 / (id - 3) x FROM staff', '22012', 'zero');
    db.refuses('SELECT * FROM copy', '42S02', 'no table');
  });
});

describe('temporary tables and views', () => {
  const db = useDatabase(STAFF, { each: true });

  it("are one connection's own, even where it cannot write", () => {
    const reader = db.connect({ readonly: 'Yes' });
    reader.refuses('DELETE FROM dept', '25006', 'read-only');
    db.script('BEGIN; DELETE FROM dept WHERE id = 3');
    reader.script(`
      DROP TABLE IF EXISTS chosen;
      CREATE TEMPORARY TABLE chosen AS SELECT id FROM staff WHERE id < 3;
      CREATE UNIQUE INDEX one ON chosen (id);
      INSERT INTO chosen VALUES (5), (0.12345678901234567890123);
      CREATE TEMP VIEW named AS SELECT name FROM staff JOIN chosen USING (id)`);
    db.run('COMMIT');
    reader.gives('SELECT * FROM named ORDER BY 1', ['Ana', 'Bo', 'Ed']);
    reader.gives('SELECT MIN(id) FROM chosen', '0.12345678901234567890123');
    reader.refuses('INSERT INTO chosen VALUES (9), (5)', '23000', '"id" must be unique in "chosen"');
    reader.gives('SELECT COUNT(*) FROM chosen', '4');
    db.refuses('SELECT * FROM chosen', '42S02', 'no table');
    reader.script('DROP VIEW named; DROP TABLE chosen');
    reader.refuses('SELECT * FROM chosen', '42S02', 'no table');
    reader.close();
  });

  it('roll back with a transaction, and never reach the file', () => {
    db.script(
      `CREATE TEMP TABLE kept (x INT); BEGIN; INSERT INTO kept VALUES (1.5); CREATE TEMP TABLE lost (x INT); ROLLBACK`,
    );
    db.gives('SELECT * FROM kept', []);
    db.refuses('SELECT * FROM lost', '42S02', 'no table');
    db.refuses('CREATE VIEW v AS SELECT * FROM kept', '42S02', 'no table');
    db.run('CREATE TABLE lasting AS SELECT * FROM kept');
    const other = db.connect();
    other.refuses('SELECT * FROM kept', '42S02', 'no table');
    other.close();
  });

  it('stay in reach while a cursor is open', () => {
    db.run('CREATE TEMP TABLE many AS SELECT a.id FROM staff a, staff b, staff c, staff d, staff e, staff f');
    const rows = db.run('SELECT id FROM many').rows[Symbol.iterator]();
    rows.next();
    db.run('DELETE FROM many WHERE id > 1');
    db.gives('SELECT COUNT(*) FROM many', '3125');
    assert.equal(Array.from({ [Symbol.iterator]: () => rows }).length, 5 ** 6 - 1);
  });
});
