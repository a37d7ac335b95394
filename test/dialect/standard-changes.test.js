import assert from 'node:assert/strict';
import { STAFF, useDatabase } from '../support/sql.js';

describe("standard SQL's changes", () => {
  const db = useDatabase(STAFF, { each: true });

  it('updates from other tables, each row once', () => {
    db.run(
      `UPDATE staff s SET name = title || name FROM dept d JOIN (VALUES (2)) v (id) USING (id) WHERE d.id = s.dept`,
    );
    db.gives('SELECT name FROM staff', ['Ana', 'Bo', 'StoresCy', 'Di', 'StoresEd']);
    assert.equal(db.run(`UPDATE dept SET title = title || '!' FROM staff WHERE staff.dept = dept.id`).affected, 2);
    db.gives('SELECT title, ROWMODID FROM dept', ['Sales!|1', 'Stores!|1', 'Legal|0']);
    db.refuses('UPDATE dept SET id = 1 FROM dept', '42000', 'being changed');
  });

  it('inserts or updates', () => {
    const upsert =
      'INSERT INTO dept VALUES (?, ?), (4, NULL) ON CONFLICT (id) DO UPDATE SET title = title || excluded.title';
    assert.equal(db.run(`${upsert} WHERE excluded.id < 4`, 1, '+').affected, 2);
    db.refuses(`${upsert} WHERE excluded.ROWID < 4`, '42S22', 'no column "ROWID"', 1, '+');
    assert.equal(db.run(`INSERT INTO dept SELECT id, name FROM staff ON CONFLICT DO NOTHING`).affected, 1);
    db.gives('SELECT *, ROWMODID FROM dept', ['1|Sales+|1', '2|Stores|0', '3|Legal|0', '4|NULL|0', '5|Ed|0']);
    db.refuses(upsert, '22001', 'at most 20', 1, 'x'.repeat(20));
    db.refuses(`INSERT INTO dept VALUES (1, 'x') ON CONFLICT (title) DO NOTHING`, '42000', 'No primary key or unique');
    db.refuses(`INSERT INTO dept VALUES (1, 'x') ON CONFLICT DO UPDATE SET id = 2`, '42000', 'columns of the key');
  });

  it('returns the rows that it changed', () => {
    db.run('CREATE TABLE log (id INT AUTO_INCREMENT PRIMARY KEY, n INT, twice NUMERIC AS (n * 2))');
    db.gives('INSERT INTO log (n) VALUES (1), (?) RETURNING *', ['1|1|2', '2|2.5|5'], 2.5);
    db.gives('UPDATE log SET n = n + 1e20 WHERE id = 2 RETURNING n, ROWMODID + ?', '100000000000000000002.5|8', 7);
    db.gives('INSERT INTO log (id) VALUES (1), (9) ON CONFLICT DO NOTHING RETURNING id', '9');
    db.gives('DELETE FROM log WHERE id <> ? RETURNING id, twice', ['1|2', '9|NULL'], 2);
    db.gives('DELETE FROM log RETURNING id', '2');
    db.gives('DELETE FROM log RETURNING id', []);
  });

  it('changes nothing where RETURNING fails, however late', () => {
    db.run('CREATE TABLE many AS SELECT a.id FROM staff a, staff b, staff c, staff d, staff e, staff f ORDER BY 1');
    db.refuses('UPDATE many SET id = id - 5 RETURNING 1 / id', '22012', 'zero');
    db.refuses('DELETE FROM many RETURNING 1 / (id - 5)', '22012', 'zero');
    db.gives('SELECT MIN(id), COUNT(*) FROM many', '1|15625');
  });

  it('judges uniqueness when the statement ends', () => {
    db.run('CREATE UNIQUE INDEX pair ON dept (id, title)');
    db.strict.refuses('UPDATE dept SET id = id + 1', '23000', 504);
    db.gives('UPDATE dept SET id = id + 1 RETURNING id, ROWMODID', ['2|1', '3|1', '4|1']);
    db.script('BEGIN; UPDATE dept SET id = 6 - id');
    db.refuses('UPDATE dept SET id = 3 WHERE id < 4', '23000', '"id".* must be unique');
    db.run('COMMIT');
    db.gives('SELECT * FROM dept', ['4|Sales', '3|Stores', '2|Legal']);
  });

  it('enforces checks, on old rows and new', () => {
    db.run('CREATE TABLE box (id INT UNIQUE, w NUMERIC CHECK (w < 1), h INT, CONSTRAINT tall CHECK (h > w))');
    db.run('INSERT INTO box VALUES (1, 0.12345678901234567890123, 2), (2, NULL, NULL)');
    db.refuses('INSERT INTO box VALUES (3, 0, 1), (4, 1, 2)', '23000', 'fails CHECK \\("w" < 1\\)');
    db.run('ALTER TABLE box RENAME COLUMN h TO height');
    db.refuses('UPDATE box SET height = 0', '23000', 'the check "tall"');
    db.refuses('INSERT INTO box (id) VALUES (1) ON CONFLICT (id) DO UPDATE SET w = 5', '23000', 507);
    db.refuses('ALTER TABLE box ADD CHECK (id > 1)', '23000', 507);
    db.refuses('ALTER TABLE box ADD CHECK (id IN (SELECT 1))', '42000', 'subquery');
    db.script('ALTER TABLE box DROP CONSTRAINT tall; UPDATE box SET height = 0; ALTER TABLE box DROP w');
    db.gives('INSERT INTO box VALUES (0, 0) RETURNING ROWID', '3');
  });

  it("changes a column's type", () => {
    db.script(`
      CREATE TABLE raw (code VARCHAR UNIQUE, n INT UNIQUE);
      INSERT INTO raw VALUES ('10', 1), ('9.00000000000000000001', 2), (NULL, 3);
      ALTER TABLE raw ALTER code TYPE INT;
      ALTER TABLE raw ALTER COLUMN n SET DATA TYPE VARCHAR(1) USING CASE n WHEN 1 THEN '\uFF5E' WHEN 2 THEN '😀' END`);
    db.gives('SELECT code, ROWMODID FROM raw ORDER BY code', ['NULL|0', '9.00000000000000000001|0', '10|0']);
    db.gives(`SELECT n FROM raw WHERE n < '\uFF5E'`, '😀');
    db.refuses(`INSERT INTO raw (n) VALUES ('😀')`, '23000', 504);
    db.refuses('ALTER TABLE dept ALTER title TYPE INT', '22018', 'Sales');
    db.refuses('ALTER TABLE dept ALTER title TYPE VARCHAR(5)', '22001', 'at most 5');
    db.gives('SELECT MAX(title) FROM dept', 'Stores');
  });

  it('drops no part of a value with its type, unless USING says so', () => {
    db.script(`
      CREATE TABLE log (stamp TIMESTAMP, said VARCHAR, file BLOB, n NUMERIC, dawn TIMESTAMP, d VARCHAR, t VARCHAR);
      INSERT INTO log VALUES ('2020-01-02 10:11:12', '2020-01-02 10:11:12', 'data', 700000.5, '2020-01-02 00:00:00',
        '2020-01-02', '10:11:12'), (NULL, NULL, NULL, NULL, NULL, NULL, NULL)`);
    for (const change of ['stamp DATE', 'stamp TIME', 'said DATE', 'said TIME', 'file VARCHAR', 'n DATE'])
      db.refuses(`ALTER TABLE log ALTER ${change.replace(' ', ' TYPE ')}`, '23000', 'would lose a part');
    for (const change of ['stamp TYPE DATE USING CAST(stamp AS DATE)', 'dawn TYPE DATE', 'd TYPE DATE', 't TYPE TIME'])
      db.run(`ALTER TABLE log ALTER ${change}`);
    db.gives('SELECT stamp, dawn, d, t FROM log WHERE n > 0', '2020-01-02|2020-01-02|2020-01-02|10:11:12');
  });

  it('sets and drops NOT NULL', () => {
    db.refuses('ALTER TABLE staff ALTER pay SET NOT NULL', '23000', 509);
    db.run('ALTER TABLE staff ALTER name SET NOT NULL');
    db.refuses('UPDATE staff SET name = NULL', '23000', 509);
    db.script('ALTER TABLE staff ALTER name DROP NOT NULL; UPDATE staff SET name = NULL, pay = NULL');
    db.refuses('ALTER TABLE staff ALTER id DROP NOT NULL', '42000', 'is a key');
  });

  it('is all refused by Dialect=FileMaker', () => {
    for (const sql of [
      'UPDATE dept SET title = name FROM staff',
      'DELETE FROM dept RETURNING id',
      'INSERT INTO dept (id) VALUES (1) ON CONFLICT DO NOTHING',
      'CREATE TABLE t (x INT CHECK (x > 0))',
      'CREATE TABLE t AS SELECT id FROM dept',
      'CREATE TEMPORARY TABLE t (x INT)',
      'ALTER TABLE dept ALTER title TYPE VARCHAR',
      'ALTER TABLE dept ALTER title SET NOT NULL',
      'ANALYZE dept',
    ])
      db.strict.refuses(sql, '42000', 'Dialect=FileMaker');
  });
});
