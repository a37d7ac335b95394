import assert from 'node:assert/strict';
import { Workspace } from '../support/cli.js';
import { table, unstored } from '../support/filemaker-files/billing.js';
import { fileMakerFile } from '../support/filemaker-files/opening.js';
import { DRIVER } from '../support/host.js';
import { pyodbcRows } from '../support/pyodbc-rows.js';

describe('a calculated time', () => {
  const fields = [
    { name: 'Hours', kind: 'time' },
    unstored('Short', 'Hours - 36000', { kind: 'time' }),
    { name: 'Total', kind: 'time', summary: 'total', of: 'Hours' },
  ];
  const file = fileMakerFile({ tables: [table('Shifts', fields, ['9:00'], ['22:30'])] });
  const space = new Workspace();
  const query = (sql) => pyodbcRows(space, `Driver=${DRIVER};Database=${file}`, sql);

  it('comes as text, so that one outside the day does not break SELECT *', () => {
    assert.deepEqual(query('SELECT * FROM Shifts'), {
      types: { Hours: 'time', Short: 'str', Total: 'str' },
      rows: [
        ['09:00:00', '-01:00:00', '31:30:00'],
        ['22:30:00', '12:30:00', '31:30:00'],
      ],
    });
  });

  it('is still a time in SQL', () => {
    assert.deepEqual(query("SELECT CAST(Short AS TIME) AS Short FROM Shifts WHERE Short > TIME '2:00'"), {
      types: { Short: 'time' },
      rows: [['12:30:00']],
    });
  });
});
