import assert from 'node:assert/strict';
import { decodeText } from '../../dist/filemaker/format/text.js';
import { masked } from '../support/filemaker-files/encodings.js';
import { LOCALES } from '../support/filemaker-files/file-writer.js';
import { oneColumn, queryFile, withFile } from '../support/filemaker-files/opening.js';

describe("a FileMaker file's text", () => {
  it('is decoded as real files store it', () => {
    const vectors = {
      '553d2b14f6caa7': '東京都',
      '5514bf14516a3139e8d553bfd6f0de55026e0e52': '以下に掲載がない場合',
      '696f746e696d6f5f47': '35.4375”',
      '6a6b4132da': '01\uE000',
      '553c2e372dbfb05defb9a3': '晴海オフィス',
    };
    for (const [hex, text] of Object.entries(vectors)) assert.equal(decodeText(Buffer.from(hex, 'hex')), text);
  });

  it("is decoded as ICU's SCSU converter writes it", () => {
    const vectors = [
      ['129cbec1bab2b0', 'Москва'],
      ['1ffba5cbcbbcc4c1', 'Ελλάδα'],
      ['13c5b1ada8a7', 'مرحبا'],
      ['1f0be9dcd5dd', 'שלום'],
      ['14b9bfa8cda6c0', 'हिन्दी'],
      ['0fd55cad6dc5b40020ac00', '한국어 가'],
      ['1ffc90b1c52018fab389', 'Հայ ʃə'],
      ['08f61fffa096a5', 'ｶﾀｶﾅ'],
      ['0be1ec8020612080', '😀 a 😀'],
      ['0f67714eacf1e1ec80800f90fd', '東京😀😀都'],
      ['0f67714eacf0e00090fd5e9c', '東京\uE000都府'],
      ['0f67714eac90fde29cbec1bab2b0', '東京都Москва'],
      ['61010b011d062c62', 'a\v\x1d€b'],
    ];
    for (const [hex, text] of vectors) assert.equal(decodeText(masked(Buffer.from(hex, 'hex'))), text);
  });

  it('is refused where a tag is reserved or cut short', () => {
    for (const hex of ['0c', '0ff2', '1800', '18a8', '0e20', '0f67', '01'])
      assert.equal(decodeText(masked(Buffer.from(hex, 'hex'))), undefined, hex);
  });

  it('comes through exactly, over many pieces and sectors', () => {
    const texts = ['  a\tb\r\n\rc ', 'a\0b', '👨‍👩‍👧 e\u0301', 'ÿ', '東京😀é'.repeat(9000), 'x'.repeat(1_000_001)];
    const file = oneColumn({}, [...texts, { styled: 'bold' }]);
    assert.deepEqual(queryFile(file, 'SELECT F FROM T').flat(), [...texts, 'bold']);
  });

  it('has a size that covers its bytes, as far as short text stays short', () => {
    for (const [texts, size] of [
      [['abcdefgh', '😀😀😀'], 12],
      [['é'.repeat(200)], 255],
      [['é'.repeat(300)], 600],
    ])
      withFile(oneColumn({}, texts), (db) => assert.equal(db.run('SELECT F FROM T').columns[0].size, size));
  });
});

describe("a FileMaker file's long keys", () => {
  it('are described by a type that holds them', () => {
    const keys = { DOUBLE: '12345', BIGINT: '9007199254740993', DECIMAL: '7'.repeat(38), VARCHAR: '7'.repeat(58) };
    for (const [typeName, key] of Object.entries(keys))
      withFile(oneColumn({ kind: 'number' }, ['1', key]), (db) =>
        assert.equal(db.run('SELECT F FROM T').columns[0].typeName, typeName),
      );
  });
});

/** Each case is the stored text and its value, and `true` if the text is also kept as an original. */
function check(kind, locale, cases, keywords) {
  const file = oneColumn({ kind }, [...cases.map(([text]) => text), '?'], { locale: LOCALES[locale] ?? null });
  const sql = 'SELECT F, OriginalText FROM T LEFT JOIN fmsql_OriginalValues ON RecordId = T.ROWID ORDER BY T.ROWID';
  const expected = cases.map(([text, value, isKept]) => [value, isKept ? text : null]);
  assert.deepEqual(queryFile(file, sql, keywords), [...expected, [null, '?']]);
}

describe("a FileMaker file's numbers, dates and times", () => {
  it('keeps every digit of a number', () => {
    const key = '1234567890'.repeat(5) + '12345678';
    check('number', 'us', [
      ['.20', '0.2'],
      ['-35.5000', '-35.5'],
      ['1,234,567.5', '1234567.5'],
      [' 7 ', '7'],
      ['1.5e-7', '0.00000015'],
      ['9007199254740993', '9007199254740993'],
      ['58.72771254957897713067', '58.72771254957897713067'],
      [key, key],
      ['１２．５', '12.5'],
      [' ', null],
    ]);
  });

  it('takes the digits out of other text, and keeps that text', () => {
    check('number', 'us', [
      ['.26 mm', '0.26', true],
      ['N/A*', null, true],
      ['10/20', '1020', true],
      ['-$1,254.50', '-1254.5', true],
      ['(42)', '-42', true],
      ['(555) 123-4567', '5551234567', true],
      ['1.2.3', '1.23', true],
      ['7,59', '759', true],
      ['01067', '1067', true],
      ['.', null, true],
      ['1e5000', null, true],
      ['9'.repeat(5000), null, true],
    ]);
  });

  it("follows the file's decimal separator", () => {
    check('number', 'german', [
      ['7,59', '7.59'],
      ['0,79 ', '0.79'],
      ['1.234', '1234'],
      ['-1.234,5', '-1234.5'],
      ['7.59', '759', true],
    ]);
    check('number', 'finnish', [['1\u00a0234,5', '1234.5']]);
  });

  it("follows the file's date order, and never swaps day and month by itself", () => {
    check('date', 'us', [
      ['3/4/2020', '2020-03-04'],
      ['2001-04-01', '2001-04-01'],
      ['2/29/2000', '2000-02-29'],
      ['1/1/0001', '0001-01-01'],
      ['18/11/2004', null, true],
      ['2/29/1900', null, true],
      ['12/31/99', '1999-12-31', true],
      ['3/4/2020 10:00', '2020-03-04', true],
      ['soon', null, true],
    ]);
    check('date', 'german', [
      ['3.4.2020', '2020-04-03'],
      ['22. 2. 2022', '2022-02-22'],
    ]);
    check('date', 'japanese', [
      ['2022/7/19', '2022-07-19'],
      ['2020年3月4日', '2020-03-04'],
      ['R2.3.4', null, true],
      ['3/4/2020', null, true],
    ]);
  });

  it('reads times of day and durations', () => {
    check('time', 'us', [
      ['2:22:27 PM', '14:22:27'],
      ['12:00 AM', '00:00:00'],
      ['12:30 pm', '12:30:00'],
      ['100:05:00', '100:05:00'],
      ['-1:30:00.25', '-01:30:00.250000'],
      ['1:00:00.1234567', '01:00:00.123456', true],
      ['14', '14:00:00', true],
      ['13:00 PM', null, true],
    ]);
    check('time', 'finnish', [['2.05.06,5 ip.', '14:05:06.500000']]);
    check('time', 'japanese', [['午後 2:05', '14:05:00']]);
  });

  it('reads timestamps', () => {
    check('timestamp', 'us', [
      ['9/14/2016 2:22:27 PM', '2016-09-14 14:22:27'],
      ['2009-12-01 15:23', '2009-12-01 15:23:00'],
      ['12/31/4000 23:59:59.999999', '4000-12-31 23:59:59.999999'],
      ['9/14/2016', '2016-09-14 00:00:00', true],
      ['9/14/2016 noon', null, true],
      ['12/31/9999 25:00', null, true],
    ]);
    check('timestamp', 'german', [['31.03.2022  16:09:50', '2022-03-31 16:09:50']]);
  });

  it('lets the user override the locale', () => {
    check('date', 'us', [['3/4/2020', '2020-04-03']], { dateorder: 'DMY' });
    check('number', 'us', [['1,234', '1.234']], { decimalseparator: 'Comma' });
    check('number', 'german', [['1,234', '1234']], { decimalseparator: '.' });
    assert.throws(() => check('date', 'us', [], { dateorder: 'dym' }), /DateOrder must be MDY, DMY or YMD/);
    assert.throws(() => check('date', 'us', [], { decimalseparator: ';' }), /DecimalSeparator must be Point or Comma/);
  });

  it('says so when it has to assume a locale', () => {
    const file = oneColumn({ kind: 'date' }, ['3/4/2020'], { locale: null });
    const warningsWith = (keywords) => withFile(file, (db) => db.run('SELECT F FROM T').warnings, keywords);
    assert.match(warningsWith({})[0].message, /names no locale/);
    assert.deepEqual(warningsWith({ dateorder: 'dmy', decimalseparator: 'point' }), []);
  });
});
