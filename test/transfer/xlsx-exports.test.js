import assert from 'node:assert/strict';
import path from 'node:path';
import { Workspace } from '../support/cli.js';
import { readExport, readExportFile } from '../support/exports.js';
import { ROOT } from '../support/scratch.js';

describe('workbooks', () => {
  const space = new Workspace();
  const read = (name, options) => readExportFile(space.path(name), options);
  before(() => space.run('/usr/bin/python3', [path.join(ROOT, 'test/support/workbooks.py')]));

  for (const name of ['orders.xlsx', 'mac.xlsx']) {
    it(`give the values that a spreadsheet shows: ${name}`, async () => {
      const { columns, rows } = await read(name);
      assert.equal(
        columns.join(),
        'id number,name text,zip text,price number,placed date,changed timestamp,took time,paid number',
      );
      assert.deepEqual(rows, [
        ['1', 'Zoë <&> 山田', '01067', '0.3', '2020-03-04', '2020-03-04 05:06:07', '27:30:00', '1'],
        ['2', ' two\nlines ', '29001', '1234.5', '2021-12-01', null, '08:05:00', '0'],
      ]);
    });
  }

  it('join styled text, without its phonetic guide', async () => {
    assert.equal((await read('rich.xlsx')).rows[0].at(-1), '山田\r');
  });

  it('keep cells that are formatted as text', async () => {
    const { columns, rows, notes } = await read('text-cells.xlsx');
    assert.equal(columns.join(), 'Name text,Lot text,Rev text,Day text,Qty text,Part text');
    assert.deepEqual(rows[0], ['A', '1001', '1.10', '3/4/2020', '1', '2.50']);
    assert.match(notes, /^"Qty" is text, because "2" \(row 3\) is formatted as text[^\n]*$/);
  });

  it("leave out a table's totals row", async () => {
    const { rows, notes } = await read('table-total.xlsx');
    assert.deepEqual(rows.map(String), ['A,10', 'B,5']);
    assert.match(notes, /Row 4 is the totals row/);
  });

  it('need a choice between sheets with data', async () => {
    await assert.rejects(read('two.xlsx'), /"Sheet", "Empty". Choose one with --sheet/);
    assert.equal((await read('two.xlsx', { sheet: '1' })).rows.length, 2);
    await assert.rejects(read('two.xlsx', { sheet: 'Other' }), /no sheet "Other"/);
  });

  it('never pass off a formula without a result as empty', async () => {
    await assert.rejects(read('two.xlsx', { sheet: 'empty' }), /Cell B2 has a formula but no result/);
  });

  it('are refused when cut off or altered', async () => {
    await assert.rejects(readExport('a.xlsx', space.read('orders.xlsx', null).subarray(0, 2000)), /damaged or cut off/);
    const altered = Buffer.from(space.read('rich.xlsx', 'latin1').replace('29001', '29002'), 'latin1');
    await assert.rejects(readExport('a.xlsx', altered), /fails its checksum/);
  });
});
