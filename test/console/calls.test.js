import assert from 'node:assert/strict';
import fs from 'node:fs';
import { Workspace } from '../support/cli.js';
import { TestConsole } from '../support/console.js';
import { number, table, unstored } from '../support/filemaker-files/billing.js';
import { writeFileMakerFile } from '../support/filemaker-files/file-writer.js';
import { writeRoastery } from '../support/filemaker-files/roastery.js';
import { ENDLESS } from '../support/host.js';
import { runSql } from '../support/local-database.js';

const LONG = `${'1234567890'.repeat(40)}.${'7'.repeat(300)}`;
const hex = (text) => `X'${Buffer.from(text, 'latin1').toString('hex')}'`;

describe("the console's calls", () => {
  const space = new Workspace();
  const file = space.path('shop.fmsql');
  let served;

  before(async () => {
    runSql(file, 'CREATE TABLE t (n NUMERIC, s VARCHAR, c BLOB)');
    runSql(file, `INSERT INTO t VALUES (${LONG}, 'abcd😀f', ${hex('<svg onload="alert(1)"/>')} AS 'a"; b.png')`);
    runSql(file, `INSERT INTO t (c) VALUES (${hex('GIF89a..')} AS 'page.html')`);
    served = await TestConsole.start(space);
  });
  after(() => served.stop());

  const request = (sql, more) => ({ file, lane: 'grid', sql, run: '1', from: 0, count: 5, longest: 100, ...more });
  const rows = (sql, more) => served.call('rows', request(sql, more));

  it('give every digit of a number, and cut only text', async () => {
    assert.deepEqual((await rows('SELECT n, s, c FROM t', { longest: 5 })).rows[0], [
      LONG,
      'abcd\ufffd…',
      '(24 bytes)',
    ]);
  });

  it('give any stretch of a result, and read no further than they need', async () => {
    const sql = `${ENDLESS} i FROM n`;
    const first = await rows(sql);
    assert.deepEqual([first.rows.flat(), first.total, first.isWhole], [['1', '2', '3', '4', '5'], 200, false]);
    const far = await rows(sql, { from: 4800, count: 500 });
    assert.deepEqual(
      far.rows.flat(),
      Array.from({ length: 500 }, (_, at) => String(4801 + at)),
    );
    const end = await rows(`${sql} FETCH FIRST 5000 ROWS ONLY`, { from: 4998, count: 2 });
    assert.deepEqual([end.rows.flat(), end.total, end.isWhole], [['4999', '5000'], 5000, true]);
  });

  it('stop a query whose request is given up', async () => {
    await assert.rejects(served.replyTo('rows', request(`${ENDLESS} COUNT(*) FROM n`), AbortSignal.timeout(100)));
    assert.deepEqual((await rows('SELECT COUNT(*) FROM t')).rows, [['2']]);
  });

  it('change a database only through `change`, all or nothing', async () => {
    for (const sql of ['DELETE FROM t', 'DELETE FROM t RETURNING s', 'DROP TABLE t']) {
      await assert.rejects(rows(sql), { state: /07005|25006/ });
      await assert.rejects(served.call('saveQuery', { file, sql, format: 'csv' }), { state: '25006' });
    }
    await assert.rejects(served.call('change', { file, sql: 'DELETE FROM t; SELECT 1 / 0' }), { state: '22012' });
    assert.equal((await served.call('change', { file, sql: 'UPDATE t SET s = s' })).affected, 2);
  });

  it('never write to a FileMaker file, and report its first read', async () => {
    const original = writeRoastery(space.path('Roastery.fmp12'));
    const before = fs.readFileSync(original);
    const lines = await served.replyTo('open', { file: original });
    assert.equal(lines[0].progress.stage, 'Reading');
    await assert.rejects(served.call('change', { file: original, sql: 'DELETE FROM Lines' }), { state: '25006' });
    const upload = await (await fetch(`${served.address}upload?name=a.csv`, { method: 'POST', body: 'a\n1\n' })).text();
    await assert.rejects(
      served.call('runImport', { file: original, input: { upload, options: {} }, table: 'a', options: {} }),
      { state: '25006' },
    );
    await served.call('addAccount', { file: original, name: 'a', password: 'b', privilegeSet: 'Full Access' });
    assert.ok(before.equals(fs.readFileSync(original)));
  });

  it("follow a relationship by FileMaker's rules, in its sort order", async () => {
    const towns = writeFileMakerFile(space.path('Towns.fmp12'), {
      tables: [
        table('Tours', [{ name: 'Stops', repetitions: 2 }], [['ORLEANS\rNice', 'Sète']], [['Metz']]),
        table(
          'Inns',
          [{ name: 'Town' }, number('Stars')],
          ['Orléans', '1'],
          ['Lyon', '5'],
          ['nice', '4'],
          ['Sete', '2'],
        ),
      ],
      relationships: [{ on: [['Tours.Stops', '=', 'Inns.Town']], sort: [['Inns.Stars', 'descending']] }],
    });
    const related = (from, to, rowId, most = 9) => served.call('related', { file: towns, from, to, rowId, most });
    assert.deepEqual(await related('Tours', 'Inns', 1), { rowIds: [3, 4, 1], total: 3 });
    assert.deepEqual(await related('Tours', 'Inns', 1, 1), { rowIds: [3], total: 3 });
    assert.deepEqual(await related('Inns', 'Tours', 4), { rowIds: [1], total: 1 });
    for (const rowId of [2, 77]) assert.deepEqual(await related('Tours', 'Inns', rowId), { rowIds: [], total: 0 });
    assert.equal(await served.call('related', { file, from: 't', to: 't', rowId: 1, most: 9 }), null);
  });

  it("describe a FileMaker file's validations, even those that its records break", async () => {
    const fields = [number('Age', { range: ['1', '99'], validates: 'Age > 0' }), { name: 'Code', maxLength: 2 }];
    const ruled = writeFileMakerFile(space.path('Ruled.fmp12'), { tables: [table('People', fields, ['-5', 'long'])] });
    const [age, code] = (await served.call('open', { file: ruled })).schema.tables[0].fields;
    assert.deepEqual([age.range, age.formulas, code.maxLength], [['1', '99'], { Validation: 'Age > 0' }, 2]);
    assert.deepEqual((await rows('SELECT * FROM People', { file: ruled })).rows, [['-5', 'long']]);
  });

  it('show a table in which a formula fails for one record, and say so', async () => {
    const fields = [{ name: 'Text' }, unstored('Result', 'Evaluate(Text)')];
    const sums = writeFileMakerFile(space.path('Sums.fmp12'), {
      tables: [table('Sums', fields, ['1 + 1'], ['WindowNames'], ['2 + 3'])],
    });
    const shown = await rows('SELECT "Result" FROM Sums', { file: sums });
    assert.deepEqual(shown.rows.flat(), ['2', null, '5']);
    assert.match(shown.warnings.join(), /cannot be worked out in record 2/);
    await assert.rejects(rows('SELECT "Result" FROM Sums', { file: sums, lane: 'query' }), /in record 2/);
  });

  it('show a container only if its bytes are a raster picture', async () => {
    const get = (route, row) =>
      fetch(`${served.address}${route}?${new URLSearchParams({ file, table: 't', field: 'c', repetition: 1, row })}`);
    assert.equal((await get('picture', 1)).status, 204);
    assert.equal((await get('picture', 2)).headers.get('content-type'), 'image/gif');
    const saved = await get('container', 1);
    assert.equal(saved.headers.get('content-type'), 'application/octet-stream');
    assert.equal(
      decodeURIComponent(saved.headers.get('content-disposition')),
      "attachment; filename*=UTF-8''a_; b.png",
    );
    assert.equal(await saved.text(), '<svg onload="alert(1)"/>');
    assert.equal((await get('container', '1 OR 1 = 1')).status, 400);
    assert.equal((await get('container', 3)).status, 404);
  });

  it('name an upload as the user knows it', async () => {
    const upload = await (await fetch(`${served.address}upload?name=blank.csv`, { method: 'POST', body: '' })).text();
    await assert.rejects(served.call('previewImport', { input: { upload, options: {} }, kinds: [] }), {
      message: 'blank.csv is empty.',
    });
  });

  it('make no file outside the chosen folder, or over another', async () => {
    await assert.rejects(served.call('create', { folder: space.folder, name: '../out' }), /Give a name/);
    await assert.rejects(served.call('create', { folder: space.folder, name: 'shop' }), /already exists/);
    space.write('old.xlsx', 'mine');
    await assert.rejects(
      served.call('exportAll', { file, folder: space.folder, name: 'old', format: 'xlsx' }),
      /exists already.*“Replace”/,
    );
    assert.equal(space.read('old.xlsx'), 'mine');
  });

  it('save no DSN for a file that is not there', async () => {
    const source = { name: 'typo', scope: 'user', keywords: { Database: space.path('shpo.fmsql') } };
    await assert.rejects(served.call('addDataSource', source), /There is no file .*shpo/);
    await served.call('addDataSource', { ...source, keywords: { Database: file } });
    await assert.rejects(served.call('changeDataSource', source), /There is no file .*shpo/);
  });

  it("keep a DSN's other keywords, and never tell its password", async () => {
    space.write('user-odbc.ini', '[old]\nDriver = fmsql\nHST = one\nSDSN = shop\nPWD = plum\nDialect = FileMaker\n');
    const [source] = (await served.call('dataSources')).sources;
    assert.deepEqual(source, { name: 'old', scope: 'user', keywords: { Database: 'shop', Server: 'one' } });
    await assert.rejects(
      served.call('changeDataSource', { ...source, keywords: { ...source.keywords, Description: 'a\nDriver = b' } }),
      /one line/,
    );
    await served.call('changeDataSource', { ...source, keywords: { Database: file } });
    assert.equal(
      space.read('user-odbc.ini'),
      `[old]\nDriver = fmsql\nPWD = plum\nDialect = FileMaker\nDatabase = ${file}\n`,
    );
  });
});
