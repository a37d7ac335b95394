import assert from 'node:assert/strict';
import { splitStatements } from '../../dist/engine/session/database.js';
import { STAFF, useDatabase } from '../support/sql.js';

const times = (count, part, separator = ', ') => Array.from({ length: count }, (_, at) => part(at)).join(separator);

describe('errors in a statement', () => {
  const db = useDatabase(STAFF);
  const says = (sql, message) => assert.throws(() => db.rows(sql), { message });

  it('count the offset from 1 for syntax and from 0 for the rest, and lines by LF', () => {
    says('SELECT id FROM dept WHERE WHERE', /^FQL0001\/\(1:27\): Expected a value, but found WHERE\./);
    says('SELECT id\r\n  FROM dept\n WHERE nope = 1', /^FQL0007\/\(3:7\)/);
    assert.throws(() => db.rows('SELECT FROM'), { state: '42000', code: 8310 });
    assert.throws(() => db.rows('SELECT nope FROM dept'), { state: '42S22', code: 8309 });
  });

  it("give the place in the user's own text, whatever its literals and lists", () => {
    for (const literal of ['a', 'a much longer\nliteral']) {
      const sql = `SELECT '${literal}' FROM dept WHERE id IN (1, 2, 3) AND nope = 1`;
      const lines = sql.split('\n');
      says(sql, new RegExp(`^FQL0007/\\(${lines.length}:${lines.at(-1).indexOf('nope')}\\)`));
    }
    db.gives("SELECT 'x' AS x, DATE '2024-02-29' AS d", 'x|2024-02-29');
    says("SELECT 'xyz' AS x, DATE '2023-02-29' AS d", /^FQL0010\/\(1:24\): '2023-02-29' is not a date/);
  });

  it('say what was expected', () => {
    says('SELECT id FROM', /Expected .*a name.*, but the statement ends/);
    says('SELECT (1 + 2', /Expected .*"\)"/);
    says('INSERT dept VALUES (1)', /Expected INTO, but found dept/);
    says('SELECT id FROM dept ORDER id', /Expected BY/);
    says('', /^FQL0001\/\(1:1\): Expected .*SELECT/);
    says("SELECT 'it's'", /no closing '/);
    says('SELECT 1 /* open', /comment has no end/);
    says('SELECT `id` FROM dept', /double quotes/);
    says('SELECT ‘a’', /straight quotes/);
    says('SELECT "" FROM dept', /name cannot be empty/);
  });

  it('suggest the nearest name', () => {
    says('SELECT * FROM staf', /no table "staf"\. Did you mean "staff"\?/);
    says('SELECT s.nmae FROM staff s', /Did you mean "name"\?/);
    says("SELECT LENGHT('a')", /Did you mean "LENGTH"\?/);
    says('SELECT staff.id FROM staff s', /goes by its alias, "s"/);
    says('SELECT id FROM dept WHERE title = "Sales"', /put it in single quotes/);
    says('SELECT * FROM elephants', /^[^?]*$/);
  });

  describe('and its size', () => {
    it('takes a literal of a megabyte, and lists of ten thousand', () => {
      db.gives(`SELECT LENGTH('${'x'.repeat(2 ** 20)}') AS n`, '1048576');
      db.gives(`SELECT COUNT(*) FROM staff WHERE id IN (${times(10_000, (at) => at - 9997)})`, '2');
      db.gives(
        `SELECT COUNT(*) FROM staff WHERE name NOT IN (${times(10_000, () => '?')})`,
        '4',
        ...Array(10_000).fill('Bo'),
      );
      db.run('CREATE TABLE many (n INT, s VARCHAR)');
      db.run(`INSERT INTO many VALUES ${times(10_000, (at) => `(${at}, ${at % 2 ? 'NULL' : "'a'"})`)}`);
      db.gives('SELECT SUM(n), COUNT(s) FROM many', '49995000|5000');
    });

    it('takes long chains, and deep nesting', () => {
      db.gives(`SELECT COUNT(*) FROM staff WHERE ${times(1500, (at) => `id = ${at + 4}`, ' OR ')}`, '2');
      db.gives(`SELECT ${times(501, () => 1, ' + ')} AS n`, '501');
      db.gives(`SELECT ${'ABS('.repeat(100)}-1${')'.repeat(100)} AS n`, '1');
      db.gives(`SELECT ${'(SELECT '.repeat(50)}1${')'.repeat(50)} AS n`, '1');
    });

    it('refuses more with 54001, and goes on working', () => {
      db.refuses(`SELECT ${'('.repeat(201)}1${')'.repeat(201)}`, '54001', '200 deep');
      db.refuses(`SELECT ${'CASE WHEN 1 = 1 THEN '.repeat(5000)}`, '54001', '200 deep');
      db.refuses(`SELECT ${times(502, () => 1, ' + ')}`, '54001', '500 operators');
      db.refuses(`SELECT 1 WHERE ${times(20_000, () => '1 = 1', ' OR ')}`, '54001', '50,000');
      db.refuses(`SELECT '${'x'.repeat(64_000_000)}'`, '54001', '64,000,000');
      db.refuses(`SELECT 1${' > ALL (SELECT 1'.repeat(40)}${')'.repeat(40)}`, '54001', 'too complex');
      db.refuses(`SELECT 1 FROM ${times(65, (at) => `dept d${at}`)}`, '54001', 'FQL0004');
      db.gives('SELECT 1', '1');
    });
  });
});

describe('cutting a script into statements', () => {
  it('passes over semicolons in text, names and comments', () => {
    const script = `--a; b\nSELECT ';' AS ";"; /* ; */ ; SELECT 5 --2; // ;\n SELECT 1 -- ;\n;;\n-- the end`;
    assert.deepEqual(splitStatements(script), [`SELECT ';' AS ";"`, 'SELECT 5 --2', 'SELECT 1 -- ;']);
  });
});
