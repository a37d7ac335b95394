import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { open } from 'fmsql';
import { fromConda } from '../support/conda.js';
import { Workspace } from '../support/cli.js';
import { compareExports } from '../support/export-readers.js';
import { ROOT } from '../support/scratch.js';

const SAMPLES = path.join(ROOT, '../shared/samples');
const NAMES = fs.readdirSync(SAMPLES, { recursive: true }).filter((name) => /\.(fmp12|fp[357])$/.test(name));
const FORMATS = ['xlsx', 'sqlite', 'csv', 'json', 'parquet'];

describe('the samples, exported and read back by other programs', () => {
  let python;
  before(function () {
    python = path.join(fromConda(this, 'python'), 'bin/python');
  });
  for (const name of NAMES) {
    it(`${name} has in each format what ODBC gives`, async () => {
      const space = new Workspace();
      const file = path.join(SAMPLES, name);
      const db = await open(file, { keywords: { CacheFolder: space.path('cache/fmsql') } });
      const { tables } = await db.schema().finally(() => db.close());
      // These may differ from one reading to the next.
      const isUnsteady = ({ stored, formulas }) =>
        !stored && /Random|UUID|Current(Host)?Time/i.test(formulas?.Calculation);
      const unsteady = tables.flatMap((table) =>
        table.fields.filter(isUnsteady).map((field) => `${table.name}.${field.name}`),
      );
      const counts = await compareExports(space, file, FORMATS, { python, unsteady });
      assert.equal(new Set(counts).size, 1);
      assert.equal(
        counts[0] > 0,
        tables.some(({ rows }) => rows > 0),
      );
    });
  }

  it('`info --check` counts the stored results that agree', () => {
    const space = new Workspace();
    const file = path.join(SAMPLES, 'solutions/inventory_test.fmp12');
    assert.match(space.fmsql('info', file, '--check'), /^ +Inventory Transactions::Units In \| Out +[1-9]\d* +0$/m);
    const { check, tables } = JSON.parse(space.fmsql('info', file, '--check', '--json'));
    assert.deepEqual([check[0].field, check[0].differing], ['Units In | Out', 0]);
    const { formulas } = tables[0].fields.find(({ name }) => name === 'Stock Value');
    assert.deepEqual(formulas, { Calculation: 'Units on Hand * Unit Price' });
  });
});
