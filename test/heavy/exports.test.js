import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { fromConda } from '../support/conda.js';
import { FMSQL, Workspace } from '../support/cli.js';
import { AWKWARD, compareExports } from '../support/export-readers.js';
import { eventually } from '../support/host.js';
import { TestDatabase } from '../support/sql.js';

describe('exports that take DuckDB or many rows', () => {
  let python;
  before(function () {
    python = path.join(fromConda(this, 'python'), 'bin/python');
  });
  const space = new Workspace();
  const duckdb = (sql) =>
    JSON.parse(
      space.run(python, ['-c', 'import duckdb, json, sys; print(json.dumps(duckdb.sql(sys.argv[1]).fetchall()))', sql]),
    );

  before(() => {
    const rows = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1048577) SELECT i FROM n';
    new TestDatabase(space.path('long.fmsql')).script(`CREATE TABLE t (i INT); INSERT INTO t ${rows}`).close();
  });

  it('Parquet has what ODBC gives, in exact types', async () => {
    new TestDatabase(space.path('a.fmsql')).script(AWKWARD).close();
    assert.deepEqual(await compareExports(space, 'a.fmsql', ['parquet'], { python }), [28]);
    const types = duckdb("DESCRIBE SELECT * FROM 'out.parquet/t.parquet'").map(([, type]) => type);
    assert.deepEqual(types.slice(0, 10), [
      ...['BIGINT', 'VARCHAR', 'BIGINT', 'DOUBLE', 'DECIMAL(38,20)', 'VARCHAR'],
      ...['DATE', 'TIME', 'VARCHAR', 'TIMESTAMP'],
    ]);
  });

  it('Parquet keeps every row across its row groups', () => {
    space.fmsql('export', 'long.fmsql', 'long.parquet');
    const totals = duckdb("SELECT count(*), sum(i) FROM 'long.parquet/t.parquet' WHERE i = ROWID");
    assert.deepEqual(totals, [[1_048_577, (1_048_577 * 1_048_578) / 2]]);
  });

  it('a table that is too long for a sheet goes on in the next', () => {
    space.fmsql('export', 'long.fmsql', 'long.xlsx');
    const program = `import openpyxl, zipfile
print(zipfile.ZipFile('long.xlsx').read('xl/sheet1.xml').count(b'<row '))
small = zipfile.ZipFile('small.xlsx', 'w')
for name in (whole := zipfile.ZipFile('long.xlsx')).namelist():
    small.writestr(name, whole.read(name.replace('xl/sheet1', 'xl/sheet2')))
small.close()
print([row[0] for row in openpyxl.load_workbook('small.xlsx')['t (2)'].values])`;
    // openpyxl would take minutes over the first sheet, so it gets a copy without that.
    assert.equal(space.run(python, ['-c', program]), "1048576\n['i', 1048576, 1048577]\n");
  });

  it('Ctrl-C leaves nothing behind', async () => {
    const child = spawn(process.execPath, [FMSQL, 'export', 'long.fmsql', 'stopped/out.xlsx'], { cwd: space.folder });
    await eventually(() => fs.existsSync(space.path('stopped')));
    child.kill('SIGINT');
    assert.deepEqual(await once(child, 'exit'), [null, 'SIGINT']);
    assert.ok(!fs.existsSync(space.path('stopped')));
  });
});
