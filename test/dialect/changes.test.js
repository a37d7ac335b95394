import assert from 'node:assert/strict';
import { STAFF, useDatabase } from '../support/sql.js';

describe('changing data', () => {
  const db = useDatabase(STAFF, { each: true });
  const ids = 'SELECT id FROM dept';

  it('inserts several rows in both spellings', () => {
    assert.equal(db.strict.run('INSERT INTO dept (id) VALUES (4), (5), (2 + 4), (7)').affected, 4);
    assert.equal(db.strict.run('INSERT INTO dept (id) VALUES (8), VALUES (4 + 5), VALUES (?)', 10).affected, 3);
    db.gives(`${ids} WHERE id > 3 ORDER BY ROWID`, ['4', '5', '6', '7', '8', '9', '10']);
  });

  it('runs the whole query before it inserts', () => {
    assert.equal(db.strict.run('INSERT INTO dept SELECT id + 3, title FROM dept ORDER BY id DESC').affected, 3);
    db.gives(ids, ['1', '2', '3', '6', '5', '4']);
  });

  it('takes a subquery as a value', () => {
    db.strict.run('INSERT INTO dept VALUES (4, (SELECT MAX(name) FROM staff))');
    db.run("INSERT INTO dept VALUES ((SELECT MAX(id) + 1 FROM dept), 'next')");
    db.gives('SELECT * FROM dept OFFSET 3 ROWS', ['4|Ed', '5|next']);
    db.strict.refuses('INSERT INTO dept (id) VALUES ((SELECT MAX(id + 1) FROM dept))', '42000', 'FQL0016');
    db.refuses('INSERT INTO dept (id) VALUES (9), ((SELECT MAX(id + 1) FROM dept))', '42000', 'FQL0016');
  });

  it('refuses values that do not match the fields', () => {
    db.refuses('INSERT INTO dept VALUES (4)', '21S01', 'FQL0014');
    db.refuses("INSERT INTO dept VALUES (4, 'a'), (5)", '21S01', 'FQL0014');
    db.refuses('INSERT INTO dept SELECT id FROM staff', '21S01', 'FQL0015');
    db.strict.refuses("INSERT INTO dept VALUES ('4', 'a')", '42000', 'FQL0013');
    db.refuses('UPDATE dept SET title = 4', '42000', 'FQL0013');
    db.refuses('INSERT INTO dept (id, ID) VALUES (4, 5)', '42000', 'set twice');
    db.refuses('UPDATE dept SET titel = NULL', '42S22', 'FQL0007.*Did you mean "title"');
  });

  it('takes text or a midnight for a date, which FileMaker does not', () => {
    db.strict.refuses("UPDATE staff SET hired = '2024-03-15'", '42000', 'FQL0013');
    db.run("UPDATE staff SET hired = '2024-03-15' WHERE id = 1");
    db.run("UPDATE staff SET hired = {ts '2024-03-16 00:00:00'} WHERE id = 2");
    db.refuses("UPDATE staff SET hired = {ts '2024-03-16 00:00:01'}", '22008', 'cannot hold the time');
    db.gives('SELECT hired FROM staff WHERE id < 3', ['2024-03-15', '2024-03-16']);
  });

  it('counts the rows matched, and reads old values in SET', () => {
    assert.equal(db.run('UPDATE staff SET pay = pay').affected, 5);
    db.run('UPDATE staff SET dept = id, id = dept + 10 WHERE id = 3');
    db.gives("SELECT id, dept FROM staff WHERE name = 'Cy'", '12|3');
  });

  it("keeps a statement's own changes from its subqueries", () => {
    db.run('UPDATE staff SET pay = (SELECT SUM(s.pay) FROM staff s WHERE s.id <= staff.id)');
    db.gives('SELECT pay FROM staff', ['300.1', '500.3', '700.5', '700.5', '800.5']);
    assert.equal(db.run('DELETE FROM dept WHERE EXISTS (SELECT 1 FROM dept d WHERE d.id = dept.id - 1)').affected, 2);
  });

  it('deletes and truncates', () => {
    assert.equal(db.strict.run('DELETE FROM staff WHERE pay < 250').affected, 3);
    assert.equal(db.strict.run('TRUNCATE TABLE dept').affected, 3);
    db.gives('SELECT (SELECT COUNT(*) FROM dept), COUNT(*) FROM staff', '0|2');
    db.refuses('TRUNCATE TABLE staff WHERE id = 1', '42000', 'FQL0001');
  });

  it("applies the validations, with FileMaker's codes", () => {
    db.script(
      "CREATE TABLE v (u VARCHAR UNIQUE, n VARCHAR NOT NULL, m VARCHAR(3)); INSERT INTO v (n) VALUES ('a'), ('b')",
    );
    db.refuses("UPDATE v SET u = 'same'", '23000', 504);
    db.refuses("UPDATE v SET n = ''", '23000', 509);
    db.refuses("INSERT INTO v (u) VALUES ('x')", '23000', '"v"."n" must have a value');
    db.refuses("UPDATE v SET m = 'abcd'", '22001', 511);
    db.refuses('INSERT INTO v (n, m) SELECT name, title FROM staff, dept', '22001', 511);
    db.run("UPDATE v SET m = 'é😀名'");
    db.gives('SELECT * FROM v', ['NULL|a|é😀名', 'NULL|b|é😀名']);
  });

  it('does all of a statement or none, inside a transaction too', () => {
    for (const begin of ['SELECT 1', 'BEGIN']) {
      db.script(`${begin}; UPDATE dept SET title = 'kept' WHERE id = 3`);
      db.refuses('INSERT INTO dept (id) VALUES (4), (5), (1)', '23000', 504);
      db.refuses('UPDATE dept SET id = 10 + 6 / (3 - id)', '22012', 15);
      assert.throws(() => db.database.runMany('INSERT INTO dept (id) VALUES (?)', [[4], [5.5], [4]]), {
        code: 504,
        set: 2,
      });
      db.run('COMMIT');
      db.gives('SELECT * FROM dept', ['1|Sales', '2|Stores', '3|kept']);
      assert.equal(db.run(ids).columns[0].typeName, 'INTEGER');
    }
  });

  it('inserts a long array in order, and names the set that fails wherever it lies', () => {
    db.run("CREATE TABLE t (id INT AUTO_INCREMENT, n INT UNIQUE, s VARCHAR(3), k VARCHAR DEFAULT 'k')");
    const sql = 'INSERT INTO t (n, s) VALUES (?, ?)';
    const sets = Array.from({ length: 237 }, (_, at) => [at, at % 3 ? `${at}` : null]);
    for (const set of [1, 36, 37, 120, 236]) {
      assert.throws(() => db.database.runMany(sql, sets.with(set, [0, 'a'])), { code: 504, set });
      assert.throws(() => db.database.runMany(sql, sets.with(set, [-1, 'long'])), { code: 511, set });
      assert.throws(() => db.database.runMany(sql, sets.with(set, ['x', 'a'])), { message: /Parameter 1:/, set });
    }
    assert.deepEqual(db.database.runMany(sql, sets), { affected: 237, counts: Array(237).fill(1) });
    db.gives(
      'SELECT ROWID, t.* FROM t',
      sets.map(([n, s]) => `${n + 1}|${n + 1}|${n}|${s ?? 'NULL'}|k`),
    );
  });

  it('fills in defaults', () => {
    const clerk = db.connect({ uid: 'clerk', dialect: 'FileMaker' });
    clerk.script(`
      CREATE TABLE d (n NUMERIC DEFAULT -1.5, s VARCHAR DEFAULT 'it''s', u VARCHAR DEFAULT USER,
        on_day DATE DEFAULT CURDATE);
      INSERT INTO d DEFAULT VALUES; INSERT INTO d (n, s) VALUES (NULL, DEFAULT);
      ALTER TABLE d ALTER COLUMN n SET DEFAULT 2; ALTER TABLE d ALTER s DROP DEFAULT; INSERT INTO d DEFAULT VALUES;
      UPDATE d SET n = DEFAULT WHERE n IS NULL`);
    clerk.gives('SELECT n, s, u FROM d WHERE on_day BETWEEN TODAY - 1 AND TODAY', [
      "-1.5|it's|clerk",
      "2|it's|clerk",
      '2|NULL|clerk',
    ]);
    clerk.refuses("CREATE TABLE e (n INT DEFAULT 'x')", '42000', 'FQL0042');
    clerk.refuses("CREATE TABLE e (d DATE DEFAULT DATE '2023-02-30')", '22007', 'FQL0010');
    clerk.close();
  });

  it('never uses a ROWID again, and counts changes in ROWMODID', () => {
    db.script(`DELETE FROM dept WHERE id = 3; INSERT INTO dept (id) VALUES (4);
      UPDATE dept SET title = 'x' WHERE id < 3; UPDATE dept SET title = 'y' WHERE ROWID = 1`);
    db.strict.gives('SELECT ROWID, ROWMODID, "ROWID" FROM dept', ['1|2|1', '2|1|2', '4|0|4']);
    db.script('TRUNCATE TABLE dept; INSERT INTO dept (id) VALUES (1)').gives('SELECT ROWID FROM dept', '5');
    db.refuses('UPDATE dept SET ROWID = 1', '42000', 201);
    db.refuses('INSERT INTO dept (id, ROWMODID) VALUES (2, 1)', '42000', 201);
  });

  it('widens a field rather than lose part of a value', () => {
    db.run('CREATE TABLE w (flag BIT, n INT, s VARCHAR)');
    const described = () => db.run('SELECT * FROM w').columns.map(({ typeName, size }) => `${typeName}(${size})`);
    db.run("INSERT INTO w VALUES (1, 2147483647, 'a')");
    assert.deepEqual(described(), ['BIT(1)', 'INTEGER(10)', 'VARCHAR(1000000)']);
    db.run('INSERT INTO w VALUES (2, 2147483648, ?)', 'x'.repeat(1_000_001));
    assert.deepEqual(described().slice(0, 2), ['INTEGER(10)', 'BIGINT(19)']);
    assert.ok(db.run('SELECT s FROM w').columns[0].size > 1_000_000);
    db.strict.run('INSERT INTO w (n) VALUES (7.8)');
    assert.equal(described()[1], 'DOUBLE(15)');
    db.gives('SELECT n FROM w', ['2147483647', '2147483648', '7.8']);
  });
});
