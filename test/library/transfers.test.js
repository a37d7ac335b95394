import assert from 'node:assert/strict';
import fs from 'node:fs';
import { convert, exportDatabase, importFile, open } from 'fmsql';
import { Workspace } from '../support/cli.js';
import { writeFileMakerFile } from '../support/filemaker-files/file-writer.js';
import { SHOP } from '../support/filemaker-files/shop.js';

describe("the library's transfers", () => {
  let space;
  beforeEach(() => (space = new Workspace()));

  it('imports, and gives a doubt as data', async () => {
    const [database, file] = [space.path('a.fmsql'), space.path(space.write('t.csv', 'id,day\n1,3/4/2020\n'))];
    const doubt = await importFile(database, file).catch((error) => error);
    assert.deepEqual([doubt.name, doubt.option], ['FmsqlError', 'dateOrder']);
    assert.ok(doubt.choices.some(({ value, outcome }) => value === 'dmy' && outcome.includes('2020-04-03')));
    assert.ok(!fs.existsSync(database));
    const stages = new Set();
    const report = await importFile(database, file, { dateOrder: 'dmy', onProgress: ({ stage }) => stages.add(stage) });
    assert.deepEqual([report.table, report.created, report.added], ['t', true, 1]);
    assert.ok(stages.has('Importing'));
    const db = await open(database);
    assert.deepEqual(await db.query('SELECT * FROM t').finally(() => db.close()), [{ id: 1, day: '2020-04-03' }]);
  });

  it('converts and exports', async () => {
    writeFileMakerFile(space.path('Shop.fmp12'), SHOP);
    const { tables } = await convert(space.path('Shop.fmp12'), space.path('shop.fmsql'));
    assert.deepEqual(tables[0], { name: 'Customers', rows: 3 });
    const run = () =>
      exportDatabase(space.path('shop.fmsql'), space.path('out'), { format: 'json', tables: ['Sales'] });
    assert.deepEqual((await run()).tables[0], { name: 'Orders', rows: 3 });
    assert.equal(JSON.parse(space.read('out/Orders.json'))[0].Amount, 10.1);
    await assert.rejects(run(), { option: 'replace', message: /use `replace`/ });
    await assert.rejects(exportDatabase('a', 'b', { format: 'xls' }), TypeError);
    await assert.rejects(exportDatabase('a', 'b', { tables: 'Orders' }), /`tables` must be an array/);
    await assert.rejects(importFile('a', 'b', { nulls: 'NA' }), /`nulls` must be an array/);
  });

  it('leaves nothing of an export that is cancelled', async () => {
    const db = await open(space.path('a.fmsql'), { create: true });
    await db.query('CREATE TABLE t (i INT)');
    await db.query(`INSERT INTO t WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 300000)
      SELECT i FROM n`);
    await db.close();
    for (const name of ['out.xlsx', 'out.sqlite', 'out.parquet']) {
      const stopper = new AbortController();
      const following = { signal: stopper.signal, onProgress: () => stopper.abort() };
      await assert.rejects(exportDatabase(space.path('a.fmsql'), space.path(`new/${name}`), following), {
        name: 'AbortError',
      });
      assert.deepEqual(
        fs.readdirSync(space.folder).filter((each) => !each.startsWith('a.fmsql')),
        [],
      );
    }
  });
});
