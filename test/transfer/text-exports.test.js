import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readExport } from '../support/exports.js';

const CLEAN = 'id,name,zip,price,placed\n1,Anna Müller,01067,1234.5,2020-03-14\n2,José Pérez,29001,-7.25,2021-12-01\n';
const COLUMNS = ['id number', 'name text', 'zip text', 'price number', 'placed date'];
const ROWS = [
  ['1', 'Anna Müller', '01067', '1234.5', '2020-03-14'],
  ['2', 'José Pérez', '29001', '-7.25', '2021-12-01'],
];

const encoded = (text, encoding) => execFileSync('iconv', ['-f', 'utf-8', '-t', encoding], { input: text });
const quoted = (text) => text.replace(/[^,\n]+/g, '"$&"');

describe('text exports', () => {
  const savedAs = {
    'as it is': CLEAN,
    'with a byte order mark': `\ufeff${CLEAN}`,
    'in UTF-16': encoded(CLEAN, 'utf-16'),
    'in UTF-16 without a mark': encoded(CLEAN, 'utf-16be'),
    'in Windows-1252': encoded(CLEAN, 'cp1252'),
    'in MacRoman': encoded(CLEAN, 'macintosh'),
    'with CR': CLEAN.replaceAll('\n', '\r'),
    'with mixed line ends and none at the end': CLEAN.replace('\n', '\r\n').trimEnd(),
    'with tabs': CLEAN.replaceAll(',', '\t'),
    'with a space after each comma': CLEAN.replaceAll(',', ', ').replace(' José Pérez', '"José Pérez"'),
    'with everything quoted': quoted(CLEAN),
    'with empty rows': CLEAN.replaceAll('\n', '\n\n,,,,\n'),
    'with a title': `Orders, March\n\n${CLEAN}`,
    'with a padded title and a margin': `Orders,,,,\n${CLEAN}`.replace(/^(?=.)/gm, ','),
    'with a delimiter at each end of line': CLEAN.replaceAll('\n', ',\n'),
    'with its header repeated': CLEAN.replace('\n2', '\nid,name,zip,price,placed\n2'),
    "with Excel's hints": `sep=;\n${CLEAN.replaceAll(',', ';').replace('01067', '="01067"')}`,
    'in Germany':
      'id;name;zip;price;placed\n1;Anna Müller;01067;1.234,5;14.03.2020\n2;José Pérez;29001;-7,25;1.12.2021\n',
    'in the US':
      'id,name,zip,price,placed\n1,Anna Müller,01067,"$1,234.5",3/14/2020\n2,José Pérez,29001,($7.25),12/1/2021',
  };
  for (const [how, contents] of Object.entries(savedAs)) {
    it(`give the same table when saved ${how}`, async () => {
      const { columns, rows } = await readExport('orders.csv', contents);
      assert.deepEqual({ columns, rows }, { columns: COLUMNS, rows: ROWS });
    });
  }

  it('tells legacy encodings apart, and says which it took', async () => {
    const cases = [
      ['cp932', 'shift_jis', '山田 太郎,東京都 ソフト表'],
      ['cp1252', 'windows-1252', 'O’Brien,“€5” – 20°C'],
      ['cp1252', 'windows-1252', 'ÉCOLE,São João'],
      ['macintosh', 'macroman', 'Köln,Malmö'],
      ['macintosh', 'macroman', 'Crème brûlée,Mäuse'],
    ];
    for (const [saved, name, line] of cases) {
      const { rows, notes } = await readExport('a.csv', encoded(`name,city\n${line}\n`, saved));
      assert.deepEqual(rows, [line.split(',')]);
      assert.match(notes, new RegExp(name));
    }
  });

  it('asks for an encoding that it cannot tell, and then uses it', async () => {
    for (const [encoding, city] of [
      ['cp1251', 'Москва'],
      ['cp1250', 'Łódź'],
      ['gbk', '北京市海淀区'],
      ['cp1252', 'Škoda'],
    ]) {
      const bytes = encoded(`id,city\n1,${city}\n`, encoding);
      await assert.rejects(readExport('a.csv', bytes), /Line 2 .*--encoding/s);
      assert.deepEqual((await readExport('a.csv', bytes, { encoding })).rows, [['1', city]]);
    }
  });

  it('names the line of a stray byte, however far down', async () => {
    const bytes = Buffer.concat([Buffer.from(`id,name\r\n${'1,Zoë\r\n'.repeat(30_000)}2,`), Buffer.of(0xe9, 0x0a)]);
    await assert.rejects(readExport('a.csv', bytes), /Line 30002 has bytes that are not UTF-8/);
    await assert.rejects(readExport('a.csv', bytes, { encoding: 'utf-8' }), /Line 30002 is not utf-8/);
  });

  it("reads FileMaker's own files: no header, vertical tabs, repetitions, quotes as data", async () => {
    const expected = [
      ['"Big" Al', 'one\rtwo', '5', null, '7'],
      ['Bo', null, '6', null, null],
    ];
    const tab = await readExport('a.tab', '"Big" Al\tone\vtwo\t5\x1d\x1d7\rBo\t\t6\x1d\x1d\x1d\r');
    assert.deepEqual([tab.columns, tab.rows], [['f1 text', 'f2 text', 'f3 number[3]'], expected]);
    const csv = await readExport('a.csv', '"""Big"" Al","one\vtwo","5\x1d\x1d7"\r"Bo","","6"\r');
    assert.deepEqual(csv.rows, expected);
    assert.deepEqual((await readExport('a.tab', '"Al"\tx\rBo\ty\r')).rows, [
      ['"Al"', 'x'],
      ['Bo', 'y'],
    ]);
    assert.deepEqual((await readExport('a.mer', 'foo;bar\r"a";"7,5"\r')).columns, ['foo text', 'bar number']);
  });

  it('keeps a sparse first record of a file without a header', async () => {
    const { rows } = await readExport('a.csv', '"Al","",""\r"Bo","x","1"\r"Cy","y","2"\r');
    assert.equal(rows.length, 3);
  });

  it('keeps text exactly, with its spaces, line breaks and inch marks', async () => {
    const { rows } = await readExport('a.csv', 'id,note\r\n1, a \r\n2,"b\r\nc"\r\n3,5" pipe\r\n');
    assert.deepEqual(
      rows.map((row) => row[1]),
      [' a ', 'b\nc', '5" pipe'],
    );
  });

  it('asks whether a first row of plain words is a header', async () => {
    const text = 'apple,pear\nplum,fig\n';
    await assert.rejects(readExport('a.csv', text), /Line 1 may be a header or data.*--header or --no-header/);
    assert.deepEqual((await readExport('a.csv', text, { header: true })).columns, ['apple text', 'pear text']);
    assert.equal((await readExport('a.csv', text, { header: false })).rows.length, 2);
    assert.equal((await readExport('a.csv', text, { columns: ['a', 'b'] })).rows.length, 2);
    assert.deepEqual((await readExport('a.csv', 'Region,2020\nNorth,5\n')).columns, ['Region text', '2020 number']);
  });

  it('says so when only its words make a first row the header', async () => {
    const { columns, notes } = await readExport('a.csv', 'Company,Remark\nAcme,fine\n');
    assert.deepEqual(columns, ['Company text', 'Remark text']);
    assert.match(notes, /Line 1 was read as a header.*--no-header/);
  });

  it('gives every column a name of its own', async () => {
    const { columns } = await readExport('a.csv', 'id,ID,,id_2,"net\nprice"\n1,2,3,4,5\n');
    assert.deepEqual(
      columns,
      ['id', 'ID_3', 'f3', 'id_2', 'net price'].map((name) => `${name} number`),
    );
  });

  it('points out a total, and leaves out the lines that it is told to', async () => {
    const text = 'x\ny\nitem,n\na,1\nb,2\nTotal,3\n';
    assert.match((await readExport('a.csv', text)).notes, /Line 6 looks like a total/);
    assert.deepEqual((await readExport('a.csv', text, { skip: 2, omitLines: [6] })).rows, [
      ['a', '1'],
      ['b', '2'],
    ]);
  });

  it('names the line of a broken record', async () => {
    await assert.rejects(readExport('a.csv', 'id,a\n1,"x\ny"\n2,b\n3,c,d\n'), /Line 5 has 3 fields.*"d"/);
    await assert.rejects(readExport('a.csv', 'id,a\n1,x\n2,"y\n3,z\n'), /Line 3 opens a quote/);
    await assert.rejects(readExport('a.csv', 'id,a\n1,"x\n2,"y"\n3,z\n'), /Line 2 opens a quote/);
    assert.match((await readExport('a.csv', 'id,a,b\n1,x,y\n2,x,y\n3,x\n')).notes, /Line 4 has fewer fields/);
  });

  it('says what a file is that is no export', async () => {
    await assert.rejects(readExport('a.csv', ''), /is empty/);
    await assert.rejects(readExport('a.csv', '\n\n'), /no rows/);
    await assert.rejects(
      readExport('a.xlsx', Buffer.from('d0cf11e0a1b11ae1', 'hex')),
      /old .xls workbook or an encrypted/,
    );
    await assert.rejects(
      readExport('a', Buffer.from('0001000000020001000500020002c04842414d37', 'hex')),
      /fmsql convert/,
    );
  });
});
