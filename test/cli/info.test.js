import assert from 'node:assert/strict';
import { FMSQL, Workspace } from '../support/cli.js';
import { writeFileMakerFile } from '../support/filemaker-files/file-writer.js';
import { SHOP } from '../support/filemaker-files/shop.js';
import { runSql } from '../support/local-database.js';

describe('fmsql info', () => {
  const space = new Workspace();
  before(() => writeFileMakerFile(space.path('Shop.fmp12'), SHOP));

  it('lists base tables with their rows and occurrences, and is what a lone file means', () => {
    const output = space.fmsql('Shop.fmp12');
    assert.match(output, /^Orders +3 +4 +Orders, Sales, Larger sales$/m);
    assert.match(output, /unavailable: \d+\. Add --unavailable/);
    assert.match(space.refusal('Shpo.fmp12'), /no such file/);
  });

  it('shows fields, relationships and what is unavailable', () => {
    const output = space.fmsql('info', 'Shop.fmp12', '--all');
    assert.match(output, /^ +Phones +text\[3\]$/m);
    assert.match(
      output,
      /^ +Sales::Customer = Customers::Id \(foreign key\)\n +Sales::Amount < Larger sales::Amount$/m,
    );
    assert.match(output, /^Unavailable:\n +Stock: .*Warehouse/m);
  });

  it('prints JSON, and keeps names from steering the terminal', () => {
    runSql(space.path('a.fmsql'), 'CREATE TABLE "t\x1b[2J" (a INT, b NUMERIC AS (a * 2))');
    const { tables, check } = JSON.parse(space.fmsql('info', 'a.fmsql', '--json', '--check'));
    assert.deepEqual([tables[0].name, tables[0].rows, check], ['t\x1b[2J', 0, []]);
    assert.deepEqual(tables[0].fields[1].formulas, { SQL: '"a" * 2' });
    assert.match(space.fmsql('a.fmsql', '--formulas'), /t\\x1b\[2J::b \(SQL\)\n +"a" \* 2$/m);
  });

  it('lists views, which an export names and leaves out', () => {
    runSql(space.path('v.fmsql'), 'CREATE TABLE t (a INT)');
    runSql(space.path('v.fmsql'), 'CREATE VIEW v AS SELECT a AS b FROM t');
    assert.match(space.fmsql('v.fmsql', '--fields'), /^Views: v$.*^ +b +number$/ms);
    assert.match(space.spawn(process.execPath, [FMSQL, 'export', 'v.fmsql', 'v.csv']).stderr, /Left out the view "v"/);
    assert.match(space.refusal('export', 'v.fmsql', 'v.json', '--table', 'V'), /is a view.*fmsql query/);
  });

  it('is where convert sends those who want plain SQLite', () => {
    const { status, stderr } = space.spawn(process.execPath, [FMSQL, 'convert', 'Shop.fmp12', 'out.sqlite']);
    assert.equal(status, 0);
    assert.match(stderr, /plain SQLite.*fmsql export/);
  });
});
