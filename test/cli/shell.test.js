import assert from 'node:assert/strict';
import fs from 'node:fs';
import stringWidth from 'string-width';
import { complete } from '../../dist/cli/shell/completion.js';
import { Database } from '../../dist/engine/session/database.js';
import { FMSQL, Workspace } from '../support/cli.js';
import { rowsOf, runSql } from '../support/local-database.js';

describe('fmsql shell', () => {
  const space = new Workspace();
  const SHELL = [FMSQL, 'shell', 'db.fmsql'];
  const script = (input) => space.spawn(process.execPath, SHELL, { input });

  before(() =>
    runSql(
      space.path('db.fmsql'),
      'CREATE TABLE People (id INT PRIMARY KEY, "First Name" VARCHAR(20)[2], "Date" DATE)',
      'CREATE TABLE Pets (petname VARCHAR)',
      'INSERT INTO People (id, "First Name") VALUES (1, \'Ann\')',
    ),
  );

  it('lists tables and fields', () => {
    const { stdout } = script('.tables\n.fields people;\n');
    assert.match(stdout, /^People +1 +3\nPets +0 +1$/m);
    assert.match(stdout, /^id +number +primary key.*\nFirst Name +text\[2\] +at most 20 characters\nDate +date$/m);
  });

  it('lists views and temporary tables too', () => {
    const { stdout } = script('CREATE VIEW v AS SELECT 1 n;\nCREATE TEMP TABLE m (n INT);\n.tables\nDROP VIEW v;');
    assert.match(stdout, /^v +a view\nm +temporary$/m);
  });

  it('shows one record at a time, and understands plain words', () => {
    const { stdout } = script("Help;\n.format record\nSELECT id, 'a\nb' AS lines FROM People;\nexit\n.tables");
    assert.match(stdout, /^\.fields TABLE/m);
    assert.ok(stdout.endsWith('Record 1\n  id     1\n  lines  a\n         b\n(1 row)\n'), stdout);
  });

  it('mentions the repetitions that * left out', () => {
    const { stderr } = script('SELECT * FROM People;\nSELECT "First Name", 2 * id FROM People;');
    assert.match(stderr, /^Note: \* gives only the first repetition of "First Name"\..*\[2\].*\n$/);
  });

  it('on a terminal fits a table to it, and says what it left out', () => {
    const items = Array.from({ length: 9 }, (_, n) => `REPEAT('日本', 30) AS c${n}`);
    const rows = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 50)';
    const screen = space.onTerminal(SHELL, [
      ['db> ', `${rows} SELECT i, ${items}, 12345678901234567890.5 AS last FROM n;\r`],
      ['(50 rows)', 'quit\r'],
    ]);
    const lines = screen.split('\r\n').filter((line) => line.includes('…'));
    assert.equal(lines.length, 41);
    assert.ok(lines.every((line) => stringWidth(line) <= 80));
    assert.match(lines[40], /^40 +日本.*… +… +日本.*… +12345678901234567890\.5$/);
    assert.match(screen, /Not shown: rows after the first 40, 7 columns, the ends of long texts/);
  });

  it('runs a script whose statements span lines, and stops at an error', () => {
    const { status, stdout, stderr } = script(
      "// a comment\n.format csv\nSELECT 'a;\n.quit' AS x\nFROM People;\nSELECT nope FROM People;\n.tables",
    );
    assert.deepEqual([status, stdout], [1, 'x\n"a;\n.quit"\n']);
    assert.match(stderr, /42S22/);
  });

  it('keeps only what was committed', () => {
    const insert = (name) => `BEGIN;\nINSERT INTO Pets VALUES ('${name}');\n`;
    const { stderr } = script(`${insert('a')}ROLLBACK;\n${insert('b')}COMMIT;\n${insert('c')}`);
    assert.match(stderr, /not committed/);
    assert.deepEqual(rowsOf(space.path('db.fmsql'), 'SELECT * FROM Pets'), [['b']]);
  });

  it('completes tables, fields and commands', () => {
    const db = Database.open(space.path('db.fmsql'));
    const offers = (line) => complete(db.schema, ['.tables', '.quit'], '', line)[0];
    assert.deepEqual(offers('select * from pe'), ['People', 'Pets']);
    assert.deepEqual(offers('select * from people p where p.'), ['id', '"First Name"', '"Date"']);
    assert.deepEqual(offers('select "first n'), ['"First Name"']);
    assert.deepEqual(offers("select 'pe"), []);
    assert.deepEqual(offers('.t'), ['.tables']);
    db.close();
  });

  it('on a terminal lets Ctrl-C stop a statement, whether it prints or not', () => {
    const tables = Array.from({ length: 40 }, (_, n) => `two t${n}`).join(', ');
    runSql(space.path('long.fmsql'), 'CREATE TABLE two (n INT)', 'INSERT INTO two VALUES (1), (2)');
    space.onTerminal(
      [FMSQL, 'shell', 'long.fmsql'],
      [
        ['long> ', `SELECT 40 + 2; SELECT COUNT(*) FROM ${tables};\r`],
        ['(1 row)', '\x03'],
        ['cancelled', ''],
        ['long> ', `SELECT 40 + 3 FROM ${tables};\r`],
        ['43\r', '\x03'],
        ['cancelled', ''],
        ['long> ', '\x04'],
      ],
    );
  });

  it('on a terminal survives errors and Ctrl-C, completes with Tab, and remembers lines', () => {
    space.onTerminal(SHELL, [
      ['db> ', 'oops;\r'],
      ['FQL0001', ''],
      ['db> ', "select 'open\r"],
      ['-> ', '\x03'],
      ['^C', 'select id + 41 from peo'],
      ['peo', '\t'],
      ['People', ';\r'],
      ['42', ''],
      ['db> ', '\x04'],
    ]);
    space.onTerminal(SHELL, [
      ['db> ', '\x1b[A'],
      ['People;', '\r'],
      ['(1 row)', ''],
      ['db> ', '.quit\r'],
    ]);
    assert.equal(fs.statSync(space.path('state/fmsql/history')).mode & 0o777, 0o600);
  });
});
