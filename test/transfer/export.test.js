import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { FMSQL, Workspace } from '../support/cli.js';
import { AWKWARD, compareExports, readExport } from '../support/export-readers.js';
import { writeFileMakerFile } from '../support/filemaker-files/file-writer.js';
import { SHOP } from '../support/filemaker-files/shop.js';
import { TestDatabase } from '../support/sql.js';

describe('fmsql export', () => {
  let space;
  const make = (script) => new TestDatabase(space.path('a.fmsql')).script(script).close();
  const notesOf = (...args) => {
    const { status, stderr } = space.spawn(process.execPath, [FMSQL, 'export', ...args]);
    assert.equal(status, 0, stderr);
    return stderr;
  };
  const listing = (folder) => fs.readdirSync(space.path(folder), { recursive: true }).sort();
  const sqlite = (file, sql) => {
    const program =
      'import json, sqlite3, sys; print(json.dumps(sqlite3.connect(sys.argv[1]).execute(sys.argv[2]).fetchall()))';
    return JSON.parse(space.run('/usr/bin/python3', ['-c', program, file, sql]));
  };

  beforeEach(() => {
    space = new Workspace();
    writeFileMakerFile(space.path('Shop.fmp12'), SHOP);
  });

  it('gives in each format what ODBC gives', async () => {
    make(AWKWARD);
    assert.deepEqual(await compareExports(space, 'a.fmsql', ['xlsx', 'sqlite', 'csv', 'json']), [28, 28, 28, 28]);
  });

  it('types the cells of a workbook, and names those that it could not', () => {
    make(`${AWKWARD}; UPDATE t SET s = '${'x'.repeat(32_768)}' WHERE id = 5`);
    const notes = notesOf('a.fmsql', 'out.xlsx');
    const [names, first, , third] = readExport(space, 'xlsx', 'out.xlsx').t;
    assert.deepEqual(names.slice(-6), ['r', 'r[2]', 'r[3]', 'twice', 'ROWID', 'ROWMODID']);
    assert.deepEqual(first.slice(2, 11), [
      ...['9007199254740993', 0.1, 10 / 3, `1${'23'.repeat(28)}`, 'date 2024-02-29', 'timedelta 8:05:30'],
      ...['-25:00:00', '2024-02-29 08:05:30.123456', '0x89504e47'],
    ]);
    assert.equal(third[1], `0x${'78'.repeat(32_768)}`);
    assert.match(
      notes,
      /"s" has 1 value saved as files.*"whole" has 1 value written as text.*"third" has 1 value with more/s,
    );
  });

  it("keeps text that a control character would turn into a workbook's escape", () => {
    make("CREATE TABLE t (s VARCHAR); INSERT INTO t VALUES ('_x0041' || CHR(1))");
    notesOf('a.fmsql', 'out.xlsx');
    const program = "import zipfile; print(zipfile.ZipFile('out.xlsx').read('xl/sheet1.xml').decode())";
    assert.match(space.run('/usr/bin/python3', ['-c', program]), />_x005F_x0041_x0001_</);
  });

  it('leaves nothing when one Ctrl-C reaches it twice', async () => {
    make(`CREATE TABLE t (i INT, r INT[20]); INSERT INTO t (i)
      WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 100000) SELECT i FROM n`);
    const child = spawn(process.execPath, [FMSQL, 'export', space.path('a.fmsql'), space.path('new/out.xlsx')]);
    const ended = once(child, 'exit');
    while (child.exitCode === null && !fs.existsSync(space.path('new'))) await sleep(5);
    child.kill('SIGINT');
    await sleep(1);
    child.kill('SIGINT');
    assert.deepEqual([await ended, fs.existsSync(space.path('new'))], [[null, 'SIGINT'], false]);
  });

  it('writes each base table of a FileMaker file once, with its keys and what did not fit', () => {
    assert.match(notesOf('Shop.fmp12', 'shop.db'), /Left out the table "Stock".*Left out the field "Customers"."Age"/s);
    const tables = readExport(space, 'sqlite', 'shop.db');
    assert.deepEqual(Object.keys(tables), ['Customers', 'Orders', 'fmsql_OriginalValues']);
    assert.ok(tables.fmsql_OriginalValues.some((row) => row.includes('N/A')));
    assert.deepEqual(
      sqlite('shop.db', 'SELECT ROWID, ROWMODID, "Phones[3]", length(Logo), Logo_name, "Rate[2]" FROM Customers'),
      [
        [1, 300, '3', 20_000, 'logo.png', 0.07],
        [2, 0, null, null, null, 0.07],
        [7, 0, null, null, null, 0.07],
      ],
    );
    assert.deepEqual(sqlite('shop.db', `SELECT "table", "from", "to" FROM pragma_foreign_key_list('Orders')`), [
      ['Customers', 'Customer', 'Id'],
    ]);
    assert.deepEqual(sqlite('shop.db', "SELECT name FROM pragma_table_info('Customers') WHERE pk"), [['Id']]);
  });

  it('writes the chosen tables, with their own original values', () => {
    space.fmsql('export', 'Shop.fmp12', 'out', '--format', 'csv', '--table', 'sales', '--table', 'Orders', '--bom');
    assert.deepEqual(listing('out'), ['Orders.csv', 'fmsql_OriginalValues.csv']);
    assert.match(space.read('out/Orders.csv'), /^\ufeffCustomer,Amount,/);
    assert.match(space.refusal('export', 'Shop.fmp12', 'b.xlsx', '--table', 'Salse'), /Did you mean "Sales"/);
  });

  it('keeps names inside the folder and apart, and text as text', () => {
    const long = 'x'.repeat(40);
    const names = ['../a', '..\\a', 'CON', 'History', 'sqlite_master', '...', `${long}1`, `${long}2`];
    const create = (name) => `CREATE TABLE "${name}" (b BLOB, "rowid" VARCHAR)`;
    make(`${names.map(create).join(';')}; INSERT INTO "../a" VALUES (X'01' AS '../../üp #1.txt', '@me')`);
    assert.match(notesOf('a.fmsql', 'out/in.csv'), /Put a ' before 1 value.*--no-formula-guard/);
    const files = ['_CON', 'a', 'a (2)', 'History', 'sqlite_master', 'table', `${long}1`, `${long}2`];
    assert.deepEqual(
      listing('out/in.csv'),
      [...files.map((name) => `${name}.csv`), 'a_files', 'a_files/üp #1.txt'].sort(),
    );
    assert.equal(space.read('out/in.csv/a.csv'), "b,rowid,ROWID (2),ROWMODID\na_files/üp #1.txt,'@me,1,0\n");
    notesOf('a.fmsql', 'out.xlsx');
    const sheets = readExport(space, 'xlsx', 'out.xlsx');
    assert.deepEqual(Object.keys(sheets), [
      ...['.._a', '.._a (2)', 'CON', 'History_', 'sqlite_master', '...', 'x'.repeat(31), `${'x'.repeat(27)} (2)`],
    ]);
    assert.deepEqual(sheets['.._a'][1], ['0x01', '@me', 1, 0]);
    notesOf('a.fmsql', 'out.sqlite');
    assert.equal(Object.keys(readExport(space, 'sqlite', 'out.sqlite')).length, names.length);
  });

  it('gives columns to the repetitions in use, and splits a table that is too wide', () => {
    make('CREATE TABLE t (a INT[1500], b INT[2500]); INSERT INTO t (a[2], b[2100]) VALUES (1, 2)');
    assert.match(notesOf('a.fmsql', 'out.sqlite'), /too many columns for one table, so it is 2 tables/);
    assert.deepEqual(sqlite('out.sqlite', 'SELECT "a[2]", "b[2100]" FROM t JOIN "t (2)" USING (ROWID)'), [[1, 2]]);
    assert.ok(!readExport(space, 'sqlite', 'out.sqlite').t[0].includes('a[3]'));
  });

  it('replaces nothing unasked, never the database, and leaves an older export whole when it fails', () => {
    make('CREATE TABLE s (a INT); CREATE TABLE t (a INT, b NUMERIC AS (1 / a)); INSERT INTO t (a) VALUES (1)');
    fs.mkdirSync(space.path('out'));
    space.write('out/mine.txt', 'mine');
    const args = ['export', 'a.fmsql', 'out', '--format=json'];
    space.fmsql(...args);
    assert.match(space.refusal(...args), /s\.json exists already.*--replace/);
    space.fmsql(...args, '--replace');
    space.fmsql('query', 'a.fmsql', 'INSERT INTO s VALUES (1); INSERT INTO t (a) VALUES (0)');
    assert.match(space.refusal(...args, '--replace'), /22012/);
    assert.deepEqual([listing('out'), space.read('out/s.json')], [['mine.txt', 's.json', 't.json'], '[]\n']);
    assert.match(space.refusal('export', 'a.fmsql', 'a.fmsql', '--format=sqlite', '--replace'), /the database itself/);
    assert.match(space.refusal('export', 'a.fmsql', 'out', '--format=xlsx', '--replace'), /not an ordinary file/);
    assert.match(space.refusal('export', 'a.fmsql', 'out.pdf'), /tells no format.*--format/);
  });
});
