import assert from 'node:assert/strict';
import fs from 'node:fs';
import { FMSQL, Workspace } from '../support/cli.js';
import { rowsOf, runSql } from '../support/local-database.js';

const WIDE = '1234567890'.repeat(6).slice(0, 58);
const READ_WORKBOOK = `
import json, openpyxl
rows = openpyxl.load_workbook('out.xlsx').active.iter_rows()
print(json.dumps([[cell.value and f'{cell.data_type} {cell.value}' for cell in row] for row in rows]))`;

describe('fmsql create and fmsql query', () => {
  const space = new Workspace();
  const query = (...args) => space.fmsql('query', 'db.fmsql', ...args);

  before(() => {
    const insert = 'INSERT INTO t VALUES (?, ?, ?, ?, ?)';
    runSql(
      space.path('db.fmsql'),
      'CREATE TABLE t (a VARCHAR, n NUMERIC, d DATE, tm TIME, ts TIMESTAMP)',
      [insert, ['=1+1', '-0.1', '2020-03-04', '27:30:00', '2020-03-04 05:06:07']],
      [insert, ['山田 "x",\n\x1b', WIDE, '1850-01-02', null, null]],
    );
  });

  it('creates a file once', () => {
    space.fmsql('create', 'new.fmsql');
    assert.match(space.refusal('create', 'new.fmsql'), /already exists/);
    assert.match(space.refusal('create', 'new.fmp12'), /Use .fmsql/);
    assert.match(space.refusal('query', 'other.fmsql', 'SELECT 1'), /other.fmsql/);
    assert.ok(!fs.existsSync(space.path('other.fmsql')));
  });

  it('aligns a table by the width of its characters, and shows control characters', () => {
    assert.equal(
      query('SELECT a, LENGTH(a) AS len FROM t'),
      'a                len\n---------------  ---\n=1+1               4\n山田 "x",\\n\\x1b    9\n',
    );
  });

  it('writes CSV in which a formula stays text', () => {
    const sql = 'SELECT a, n, d FROM t';
    assert.equal(
      query(sql, '--format', 'csv'),
      `a,n,d\n'=1+1,-0.1,2020-03-04\n"山田 ""x"",\n\x1b",${WIDE},1850-01-02\n`,
    );
    assert.match(query(sql, '--format', 'csv', '--no-formula-guard', '--no-header', '--bom'), /^\ufeff=1\+1,/);
  });

  it('says when the formula guard has changed a value', () => {
    const notes = (...more) =>
      space.spawn(process.execPath, [
        FMSQL,
        'query',
        'db.fmsql',
        "SELECT '+47 555 01' FROM t",
        '--format',
        'csv',
        ...more,
      ]).stderr;
    assert.match(notes(), /^Note: Put a ' before 2 values .*"\+47 555 01".*--no-formula-guard/);
    assert.equal(notes('--no-formula-guard'), '');
  });

  it('writes JSON with every digit and every column', () => {
    const text = query('SELECT a, n, tm, ts, a FROM t', '--format', 'json');
    assert.deepEqual(JSON.parse(text)[0], {
      a: '=1+1',
      n: -0.1,
      tm: '27:30:00',
      ts: '2020-03-04 05:06:07',
      a_2: '=1+1',
    });
    assert.ok(text.includes(`"n": ${WIDE}, "tm": null`));
    assert.equal(query('SELECT a FROM t WHERE a = ?', '--param', 'none', '--format', 'json'), '[]\n');
  });

  it('writes a workbook with real types, and as text what a spreadsheet would alter', () => {
    query('SELECT * FROM t', '-o', 'out.xlsx');
    assert.deepEqual(JSON.parse(space.run('/usr/bin/python3', ['-c', READ_WORKBOOK])), [
      ['s a', 's n', 's d', 's tm', 's ts'],
      ['s =1+1', 'n -0.1', 'd 2020-03-04 00:00:00', 'd 1 day, 3:30:00', 'd 2020-03-04 05:06:07'],
      ['s 山田 "x",\n_x001B_', `s ${WIDE}`, 's 1850-01-02', null, null],
    ]);
    space.fmsql('import', 'back.fmsql', 'out.xlsx', '--table', 't');
    assert.deepEqual(
      rowsOf(space.path('back.fmsql'), 'SELECT * FROM t'),
      rowsOf(space.path('db.fmsql'), 'SELECT * FROM t'),
    );
  });

  it('keeps the old file when writing fails, and never writes over the database', () => {
    space.write('old.xlsx', 'old');
    assert.match(
      space.refusal('query', 'db.fmsql', 'SELECT ? || a FROM t', '--param', 'x'.repeat(40_000), '-o', 'old.xlsx'),
      /Cell A2/,
    );
    assert.equal(space.read('old.xlsx'), 'old');
    assert.deepEqual(
      fs.readdirSync(space.folder).filter((name) => name.endsWith('.tmp')),
      [],
    );
    assert.match(
      space.refusal('query', 'db.fmsql', 'SELECT a FROM t', '--format', 'csv', '-o', './db.fmsql'),
      /database itself/,
    );
  });

  it('runs a script, stops at its first error, and can undo it', () => {
    const script = "CREATE TABLE s (a VARCHAR); INSERT INTO s VALUES ('x;y');\nSELECT nope FROM s; DROP TABLE s";
    space.write('script.sql', Buffer.from(`\ufeff${script}`, 'utf16le'));
    assert.match(
      space.refusal('query', 'db.fmsql', '--file', 'script.sql', '--transaction'),
      /Statement 3 of 4: \[42S22\]/,
    );
    const { status, stdout } = space.spawn(process.execPath, [FMSQL, 'query', 'db.fmsql'], { input: script });
    assert.deepEqual([status, stdout], [1, 'Done\n1 row inserted\n']);
    assert.deepEqual(rowsOf(space.path('db.fmsql'), 'SELECT a FROM s'), [['x;y']]);
  });

  it('fails a script that leaves a transaction open', () => {
    assert.match(space.refusal('query', 'db.fmsql', 'BEGIN; DELETE FROM t'), /no COMMIT/);
    assert.deepEqual(rowsOf(space.path('db.fmsql'), 'SELECT COUNT(*) FROM t'), [['2']]);
  });

  it('ends quietly when its reader has seen enough', () => {
    const sql = `SELECT t1.a, t1.n FROM ${Array.from({ length: 16 }, (_, n) => `t t${n}`).join(', ')}`;
    const line = 'set -o pipefail; "$0" query db.fmsql "$1" --format csv | head -1';
    const { status, stdout, stderr } = space.spawn('bash', ['-c', line, FMSQL, sql]);
    assert.deepEqual([status, stdout, stderr], [0, 'a,n\n', '']);
  });

  it('saves containers under their own names, inside the folder, over nothing', () => {
    const names = ['scan.pdf', '../../up.txt', '..', 'C:\\x\\NUL.txt', 'scan.pdf'];
    const inserts = names.map((name, at) => [`INSERT INTO c VALUES (? AS '${name}')`, [Buffer.from(`%PDF ${at}`)]]);
    runSql(space.path('db.fmsql'), 'CREATE TABLE c (doc BLOB)', ...inserts, 'INSERT INTO c VALUES (NULL)');
    const paths = JSON.parse(query('SELECT doc FROM c', '--containers', 'out', '--format', 'json')).map(
      ({ doc }) => doc,
    );
    assert.deepEqual(paths, ['out/scan.pdf', 'out/up.txt', 'out/doc-3.pdf', 'out/_NUL.txt', 'out/scan (2).pdf', null]);
    paths.slice(0, -1).forEach((file, at) => assert.equal(space.read(file), `%PDF ${at}`));
  });
});
