import assert from 'node:assert/strict';
import { STAFF, useDatabase } from '../support/sql.js';

describe('changing the schema', () => {
  const db = useDatabase(STAFF, { each: true });
  const described = (table) =>
    db
      .run(`SELECT * FROM ${table}`)
      .columns.map(({ typeName }) => typeName)
      .join(' ');

  it("makes a field of each of FileMaker's types", () => {
    db.strict.run(`CREATE TABLE t (a VARCHAR, b CHARACTER VARYING(9), c NUMERIC(300000, 2), d DECIMAL, e INT, f DATE,
      g TIME(3), h TIMESTAMP(6), i BLOB, j VARBINARY, k LONGVARBINARY, l BINARY VARYING, m BOOLEAN)`);
    assert.equal(
      described('t'),
      `VARCHAR VARCHAR DOUBLE DOUBLE INTEGER DATE TIME TIMESTAMP ${'LONGVARBINARY '.repeat(4)}BIT`,
    );
    assert.deepEqual(
      db.run('SELECT a, b FROM t').columns.map(({ size }) => size),
      [1_000_000, 9],
    );
  });

  it('accepts every option, in any number, and EXTERNAL before or after them', () => {
    db.strict.script(`
      CREATE TABLE t (a VARCHAR(9)[3] DEFAULT 'x' UNIQUE NOT NULL, b INT PRIMARY KEY, c INT PRIMARY KEY, g INT GLOBAL,
        p BLOB EXTERNAL 'Files/t/' SECURE FEWER_FOLDERS NOT NULL, q BLOB NOT NULL EXTERNAL 'Files/' OPEN 'q',
        r INT FOREIGN KEY REFERENCES dept(id));
      INSERT INTO t (b, c, p, q) VALUES (1, 1, 'p', 'q')`);
    db.refuses("INSERT INTO t (a, b, c, p, q) VALUES ('y', 2, 1, 'p', 'q')", '23000', '"c" must be unique');
    db.gives("SELECT a, GetAs(q, 'FILE') FROM t", 'x|71');
    db.refuses("CREATE TABLE u (a VARCHAR EXTERNAL 'Files/' SECURE)", '42000', 'FQL0044');
  });

  it('refuses a definition that makes no sense, and leaves nothing behind', () => {
    db.refuses('CREATE TABLE STAFF (a INT)', '42S01', 'already a table "staff"');
    db.refuses('CREATE TABLE FileMaker_Tables (a INT)', '42S01', 'already');
    db.refuses('CREATE TABLE t (a INT, "A" INT)', '42S21', 'already has a column');
    db.refuses('CREATE TABLE t (a VARCHR)', '42000', 'FQL0001.*Did you mean "VARCHAR"');
    db.refuses('CREATE TABLE t (a VARCHAR(0))', '42000', 'above 0');
    db.refuses('CREATE TABLE t (a INT[32001])', '42000', 'FQL0028');
    db.refuses('CREATE TABLE t (a INT CHECK a > 0)  ', '42000', 'FQL0001');
    db.refuses(`CREATE TABLE t (${'n'.repeat(101)} INT)`, '42000', '100 characters');
    db.refuses('CREATE TABLE t (a INT, PRIMARY KEY (b))', '42S22', 'FQL0009');
    db.refuses('DROP TABLE t', '42S02', 'FQL0002');
  });

  it('keeps any name as it was given', () => {
    const name = `"a""; DROP TABLE t129; -- '.é"`;
    db.script(`CREATE TABLE ${name} (${name} INT UNIQUE, id INT, "mod" INT); INSERT INTO ${name} VALUES (7, 8, 9)`);
    db.gives(`SELECT ${name}.${name}, id, "mod", ROWID FROM ${name}`, '7|8|9|1');
    assert.equal(db.run(`SELECT * FROM ${name}`).columns[0].name, `a"; DROP TABLE t129; -- '.é`);
  });

  it('adds and drops fields, and leaves existing rows alone', () => {
    db.strict.script(`ALTER TABLE dept ADD floor INT DEFAULT 1 NOT NULL; ALTER TABLE dept ADD COLUMN tel VARCHAR[2];
      INSERT INTO dept (id, tel[2]) VALUES (4, 'x'); ALTER TABLE dept DROP COLUMN title; ALTER TABLE dept DROP tel;
      ALTER TABLE dept ADD tel VARCHAR[2]`);
    db.gives('SELECT dept.*, tel[2] FROM dept WHERE id > 2', ['3|NULL|NULL|NULL', '4|1|NULL|NULL']);
    assert.equal(db.run('SELECT floor FROM dept').columns[0].nullable, true);
    db.refuses('UPDATE dept SET floor = NULL', '23000', 509);
  });

  it('gives no rows for a table that has lost its last field', () => {
    db.script('ALTER TABLE dept DROP id; ALTER TABLE dept DROP title').gives('SELECT * FROM dept', []);
  });

  it('renames a field, and an occurrence but not its base table', () => {
    db.strict.script('ALTER TABLE dept RENAME COLUMN title TO label; ALTER TABLE dept RENAME TO teams');
    db.gives('SELECT label FROM teams WHERE id = 1', 'Sales');
    db.gives("SELECT BaseTableName FROM FileMaker_Tables WHERE TableName = 'teams'", 'dept');
    db.refuses('SELECT * FROM dept', '42S02', 'FQL0002');
    db.refuses('ALTER TABLE teams RENAME TO staff', '42S01', 12);
    db.refuses('ALTER TABLE teams RENAME COLUMN label TO ID', '42S21', 12);
  });

  it('makes and drops indexes in each spelling', () => {
    const plan = () => db.rows("EXPLAIN SELECT id FROM staff WHERE name = 'Bo'").join();
    for (const target of ['ON staff.name', 'ON staff (name)', 'staff.name', 'staff (name)']) {
      db.strict.script(`CREATE INDEX ${target}; CREATE INDEX ${target}`);
      assert.match(plan(), /by index: "name" = \?/);
      db.strict.run(`DROP INDEX ${target}`);
      assert.match(plan(), /^Scan/);
    }
    db.run('CREATE INDEX by_name ON staff (name, dept)');
    db.refuses('CREATE INDEX BY_NAME ON staff (pay)', '42S11', 12);
    db.script('CREATE INDEX IF NOT EXISTS by_name ON staff (pay); DROP INDEX by_name; DROP INDEX IF EXISTS by_name');
    db.refuses('DROP INDEX by_name', '42S12', 'no index');
  });

  it('keeps a unique validation when its index is dropped, and refuses one that the rows break', () => {
    db.run('DROP INDEX ON dept.id');
    db.refuses('INSERT INTO dept (id) VALUES (1)', '23000', 504);
    db.refuses('CREATE UNIQUE INDEX one_each ON staff (dept)', '23000', '"dept" must be unique');
    db.run('ALTER TABLE staff ADD CONSTRAINT pair UNIQUE (dept, name)');
    db.refuses("UPDATE staff SET name = 'Ana'", '23000', '"name" with "dept" must be unique');
    db.run('ALTER TABLE staff DROP CONSTRAINT pair');
    assert.equal(db.run("UPDATE staff SET name = 'Ana'").affected, 5);
  });

  it('indexes no container, global, calculation or summary', () => {
    db.run('CREATE TABLE t (n INT, c BLOB, g INT GLOBAL, f INT AS (n), s INT SUMMARY SUM(n))');
    for (const field of 'cgfs') db.refuses(`CREATE INDEX ON t.${field}`, '42000', 'cannot be indexed');
  });

  describe('the system tables', () => {
    it('describe tables and fields', () => {
      db.script(`DROP TABLE staff; ALTER TABLE dept ADD tel VARCHAR[3] GLOBAL; ALTER TABLE dept ADD pic BLOB;
        ALTER TABLE dept ADD twice INT AS (id * 2); ALTER TABLE dept ADD total INT SUMMARY SUM(id);
        ALTER TABLE dept ALTER title SET DEFAULT 'x'`);
      db.strict.gives('SELECT * FROM FileMaker_Tables', 'dept|1065089|dept|Test|5');
      db.strict.gives('SELECT * FROM filemaker_basetables', 'dept|129|<Internal>|5');
      const fields = ['id|decimal|1|Normal|1|0', 'title|varchar|2|Normal|1|1', 'tel|global varchar[3]|3|Normal|3|0'];
      fields.push('pic|binary|4|Normal|1|0', 'twice|decimal|5|Calculated|1|0', 'total|decimal|6|Summary|1|0');
      for (const table of ['Fields', 'BaseTableFields'])
        db.strict.gives(
          `SELECT * FROM FileMaker_${table}`,
          fields.map((field) => `dept|${field}`),
        );
    });

    it('can be joined, and have no value lists', () => {
      const sql =
        'SELECT t.TableName, COUNT(*) FROM FileMaker_Tables t JOIN FileMaker_Fields f ON f.TableName = t.TableName';
      db.strict.gives(`${sql} GROUP BY t.TableName`, ['dept|2', 'staff|5']);
      db.strict.gives('SELECT ValueListName, ValueListId, Source, ModCount FROM FileMaker_ValueLists', []);
      db.strict.gives('SELECT FirstValues FROM FileMaker_ValueList_Colours', '<Value List Missing>');
    });

    it('cannot be changed', () => {
      for (const sql of ['DELETE FROM', 'TRUNCATE TABLE', 'DROP TABLE'])
        db.refuses(`${sql} FileMaker_Fields`, '42000', 'FQL0048');
    });
  });
});
