import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { Database } from '../../dist/engine/session/database.js';
import { scratchFolder } from '../support/scratch.js';
import { TestDatabase } from '../support/sql.js';

/** Runs SQL on the file with another program's SQLite, and gives the last statement's rows. */
function withSqlite(file, ...statements) {
  const program = `
import sqlite3, sys
connection = sqlite3.connect(sys.argv[1], isolation_level=None)
print([connection.execute(sql).fetchall() for sql in sys.argv[2:]][-1])
connection.close()`;
  return execFileSync('python3', ['-c', program, file, ...statements], { encoding: 'utf8' }).trim();
}

describe('a database file', () => {
  let folder;
  beforeEach(() => (folder = scratchFolder()));
  const create = (script) => {
    const db = new TestDatabase(path.join(folder, 'a ?#%.fmsql')).script(script);
    db.close();
    return db.file;
  };

  function isRefused(file, message, options) {
    const contents = () => fs.readdirSync(folder).map((name) => [name, fs.readFileSync(path.join(folder, name))]);
    const before = contents();
    assert.throws(() => Database.open(file, options), { state: '08001', code: 802, message });
    assert.deepEqual(contents(), before);
  }

  it("is one file, its owner's alone, and whole once it is closed", () => {
    const file = create('CREATE TABLE t (n INT); INSERT INTO t VALUES (7)');
    assert.deepEqual(fs.readdirSync(folder), [path.basename(file)]);
    assert.equal(fs.statSync(file).mode & 0o777, 0o600);
    fs.copyFileSync(file, `${file}.copy`);
    const copy = new TestDatabase(`${file}.copy`);
    copy.gives('SELECT n FROM t', '7');
    copy.close();
  });

  it('has the layout that docs/file-format.md gives', () => {
    const file = create(`CREATE TABLE t (s VARCHAR[2], n NUMERIC, d DATE, tm TIME, ts TIMESTAMP, c BLOB);
      INSERT INTO t (s, s[2], n, d, tm, ts, c) VALUES
        ('a', 'b', 2, DATE '2024-03-15', TIME '00:00:01', TIMESTAMP '0001-01-02 00:00:00', 'hi' AS 'x.png');
      INSERT INTO t (n) VALUES (0.1), (-0.10000000000000000001)`);
    assert.equal(withSqlite(file, 'SELECT * FROM pragma_application_id, pragma_user_version'), `[(${0x464d5351}, 1)]`);
    assert.equal(
      withSqlite(file, 'SELECT id, mod, f1, hex(r1), f3, f4, f5, f6 FROM t129 WHERE id = 1'),
      '[(1, 0, ' +
        "'a', '9202A162', " +
        String.raw`738960, 1000000, 86400000000, b'PNGf\x00\x00\x00\x02hiFNAM\x00\x00\x00\x05x.png')]`,
    );
    assert.equal(withSqlite(file, 'SELECT f2 FROM t129'), "[(2,), (0.1,), (b'-0.10000000000000000001',)]");
  });

  it('is not made unless that is asked for', () => {
    isRefused(path.join(folder, 'none.fmsql'), /no such file.*Create=Yes/);
    isRefused(path.join(folder, 'none', 'a.fmsql'), /folder does not exist/, { create: true });
    isRefused(folder, /is a folder/);
    isRefused(create('').replace('.fmsql', ''), /Did you mean a \?#%\.fmsql\?/);
  });

  it('is refused, and left untouched, when it is something else', () => {
    const file = path.join(folder, 'other');
    fs.writeFileSync(file, '');
    isRefused(file, /empty/);
    for (const content of ['x', 'name,city\n'.repeat(500)]) {
      fs.writeFileSync(file, content);
      isRefused(file, /not a database/, { create: true });
    }
    fs.rmSync(file);
    withSqlite(file, 'CREATE TABLE theirs (a)');
    isRefused(file, /another program's/, { create: true });
  });

  it('is refused, and left untouched, when its format is newer', () => {
    const file = create('CREATE TABLE t (n INT)');
    withSqlite(file, 'PRAGMA user_version = 3');
    isRefused(file, /format 3.*Upgrade fmsql/);
  });

  it('is called damaged when it is cut short, or its list of tables makes no sense', () => {
    const file = create('CREATE TABLE t (n INT)');
    withSqlite(file, `UPDATE fm_catalog SET definition = replace(definition, '129', '"129; --"') WHERE kind = 'table'`);
    assert.throws(() => Database.open(file), /damaged/);
    fs.truncateSync(file, 9000);
    assert.throws(() => Database.open(file), /damaged/);
  });

  it('refuses a keyword whose value makes no sense, and passes over an unknown one', () => {
    const file = create('');
    assert.throws(
      () => Database.open(file, { options: { dialect: 'oracle' } }),
      /Dialect must be Default or FileMaker/,
    );
    assert.throws(() => Database.open(file, { options: { readonly: 'maybe' } }), /ReadOnly must be Yes or No/);
    Database.open(file, { options: { trusted_connection: 'maybe' } }).close();
  });
});
