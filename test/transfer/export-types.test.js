import assert from 'node:assert/strict';
import { readExport } from '../support/exports.js';

/** Reads values as one column of a file with semicolons, which says nothing of its locale. */
async function column(values, options) {
  const text = `id;x\n${values.map((value, at) => `${at};${value}`).join('\n')}`;
  const { columns, rows, notes } = await readExport('a.csv', text, options);
  return { kind: columns[1].slice(2), values: rows.map((row) => row[1]), notes };
}

const WIDE = '1234567890'.repeat(6).slice(0, 58);

describe('the types of exported columns', () => {
  const typed = [
    ['number', ['1', ' -2 ', '', WIDE], ['1', '-2', null, WIDE]],
    ['number', ['.20', '1.5E+3', '+4', '−3'], ['0.20', '1.5e+3', '4', '-3']],
    ['number', ['1,234', '5,5'], ['1.234', '5.5']],
    ['number', ['1,234', '5.5', '12,34,567'], ['1234', '5.5', '1234567']],
    ['number', ['1\u202f234,5 €', '-7,5 €'], ['1234.5', '-7.5']],
    ['number', ["1'234.50", '１２'], ['1234.50', '12']],
    ['date', ['3/4/2020', '13/4/2020'], ['2020-04-03', '2020-04-13']],
    ['date', ['3/4/2020', '4/13/2020', '2020-02-29'], ['2020-03-04', '2020-04-13', '2020-02-29']],
    ['date', ['1/1/2020', '2/2/2020'], ['2020-01-01', '2020-02-02']],
    ['date', ['4 Mar 2020', 'March 4, 2020', '4. März 2020', '2020年3月4日', '2020/3/4'], Array(5).fill('2020-03-04')],
    ['time', ['2:22:27 PM', '12:05 am', '27:00:00.25', '-1:30'], ['14:22:27', '00:05:00', '27:00:00.25', '-01:30:00']],
    ['timestamp', ['9/14/2016 2:22:27 PM', '2020-03-04'], ['2016-09-14 14:22:27', '2020-03-04 00:00:00']],
    ['timestamp', ['2020-03-04T05:06:07.123456Z'], ['2020-03-04 05:06:07.123456']],
  ];
  for (const [kind, given, values] of typed) {
    it(`reads ${given.join(' | ')} as ${kind}`, async () => {
      const found = await column(given);
      assert.deepEqual([found.kind, found.values], [kind, values]);
    });
  }

  const text = [
    ['01067', '29001'],
    ['+4930123456', '4930123457'],
    ['12E3', '5'],
    ['192.168.100.200'],
    ['1.2.10', '1.3.11'],
    ['$5', '€5'],
    ['1.5', '2,5'],
    ['12%'],
    ['2021-02-29', '2021-03-01'],
    ['13/1/2020', '1/13/2020'],
    ['2020-03-04 05:06+01:00', '2020-07-04 05:06+02:00'],
    ['2020-03-04 05:06:07.1234567'],
  ];
  for (const given of text) {
    it(`keeps ${given.join(' | ')} as text`, async () => {
      const found = await column(given);
      assert.deepEqual([found.kind, found.values], ['text', given]);
    });
  }

  it('looks at the whole column, and says why it is text', async () => {
    const values = [...Array(5000).fill('1'), 'N/A'];
    const { kind, notes } = await column(values);
    assert.equal(kind, 'text');
    assert.match(notes, /"x" is text, not number, because of "N\/A" \(line 5002\).*--null/);
    const nulled = await column(values, { nulls: ['N/A'] });
    assert.deepEqual([nulled.kind, nulled.values.at(-1)], ['number', null]);
  });

  it('stops where the file is ambiguous, and names the option that settles it', async () => {
    await assert.rejects(
      column(['1/1/2020', '3/4/2020']),
      /Line 3, column "x".*--date-order mdy for 2020-03-04, or --date-order dmy for 2020-04-03/,
    );
    assert.deepEqual((await column(['3/4/2020'], { dateOrder: 'dmy' })).values, ['2020-04-03']);
    await assert.rejects(column(['1.234']), /--decimal point for 1.234, or --decimal comma for 1234/);
    assert.deepEqual((await column(['1.234'], { decimal: 'comma' })).values, ['1234']);
  });

  it("settles a column by the file's other columns", async () => {
    const { rows } = await readExport('a.csv', 'a;b;c;d\n3/4/2020;25/4/2020;1.234;0,5\n');
    assert.deepEqual(rows, [['2020-04-03', '2020-04-25', '1234', '0.5']]);
  });

  it('says what it assumed of centuries, dotted dates and currencies', async () => {
    assert.match((await column(['3/14/20'])).notes, /two-digit years.*--first-year/);
    assert.deepEqual((await column(['3/14/20', '3/14/19'], { firstYear: 1920 })).values, ['1920-03-14', '2019-03-14']);
    assert.match((await column(['3.4.2020'])).notes, /as 2020-04-03.*--date-order/);
    assert.match((await column(['£5'])).notes, /Left "£" out/);
  });
});
