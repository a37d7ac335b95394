import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { word } from '../support/filemaker-files/encodings.js';
import { fileNames, reference } from '../support/filemaker-files/file-writer.js';
import {
  fileMakerFile,
  oneColumn,
  queryFile,
  scratchFile,
  textRows,
  warningsOf,
  withFile,
} from '../support/filemaker-files/opening.js';
import { LOGO, SHOP } from '../support/filemaker-files/shop.js';

const hex = (text) => Buffer.from(text).toString('hex');

describe("a FileMaker file's tables", () => {
  const shop = fileMakerFile(SHOP);

  it('go by their occurrences, and by their own names', () => {
    assert.deepEqual(queryFile(shop, 'SELECT TableName, BaseTableName FROM FileMaker_Tables'), [
      ['Customers', 'Customers'],
      ['fmsql_OriginalValues', 'fmsql_OriginalValues'],
      ['Larger sales', 'Orders'],
      ['Orders', 'Orders'],
      ['Sales', 'Orders'],
      ['Stock', null],
    ]);
    const sql = 'SELECT Name, SUM(Amount) FROM Customers JOIN Sales ON Customer = Id GROUP BY Name ORDER BY 2';
    assert.deepEqual(queryFile(shop, sql), [
      ['山田 😀', '0.2'],
      ['Zoë', '10.1'],
    ]);
  });

  it('stay within reach when an occurrence has taken their name', () => {
    const table = (name) => ({ name, fields: [{ name: 'F' }], records: [{ values: { F: name } }] });
    const occurrences = [
      { name: 'a', table: 'B' },
      { name: 'B', table: 'a deleted one' },
    ];
    withFile(fileMakerFile({ tables: [table('A'), table('B')], occurrences }), (db) => {
      assert.deepEqual(textRows(db, 'SELECT * FROM A, "A 2"'), [['B', 'A']]);
      assert.throws(() => db.run('SELECT * FROM B'), /unavailable: its base table was deleted.*goes by "a"/);
    });
  });

  it('give ROWID, ROWMODID, repetitions, globals and stored calculations', () => {
    const sql = 'SELECT ROWID, ROWMODID, Phones, Phones[2], Phones[3], Rate, Rate[2], Shout FROM Customers';
    assert.deepEqual(queryFile(shop, sql), [
      ['1', '300', '1', null, '3', '0.19', '0.07', 'ZOË'],
      ['2', '0', null, null, null, '0.19', '0.07', null],
      ['7', '0', null, null, null, '0.19', '0.07', null],
    ]);
  });

  it('never pass off what is unavailable as empty', () => {
    withFile(shop, (db) => {
      assert.throws(() => db.run('SELECT Age FROM Customers'), /"Age" is unavailable: it needs a plug-in/);
      assert.throws(() => db.run('SELECT "Count" FROM Customers'), /"Count" is unavailable: it is a summary/);
      assert.throws(() => db.run('SELECT * FROM Stock'), /unavailable: its rows are in another file.*"Warehouse"/);
      assert.match(warningsOf(db, 'SELECT * FROM Customers').join(), /"Age".*leaves it out.*"Count"/);
    });
  });

  it('warn a connection once of text that is no value', () => {
    withFile(shop, (db) => {
      assert.deepEqual(warningsOf(db, 'SELECT Customer FROM Sales'), []);
      assert.match(warningsOf(db, 'SELECT Amount FROM Sales').join(), /"Orders"."Amount", 2 values, such as 'N\/A'/);
      assert.deepEqual(warningsOf(db, 'SELECT Amount FROM Sales'), []);
      assert.deepEqual(warningsOf(db, 'SELECT SUM(Amount) FROM Orders'), []);
    });
  });

  it('refuse every change, and point to convert', () => {
    const [before, { mtimeMs }] = [fs.readFileSync(shop), fs.statSync(shop)];
    const changes = ['DELETE FROM Sales', 'UPDATE Sales SET Amount = 1', 'CREATE TABLE t (a INT)', 'DROP TABLE Sales'];
    for (const sql of changes)
      withFile(shop, (db) => assert.throws(() => db.run(sql), /only read.*fmsql convert/), { create: 'yes' });
    assert.deepEqual([fs.readFileSync(shop), fs.statSync(shop).mtimeMs], [before, mtimeMs]);
    assert.deepEqual(fs.readdirSync(path.dirname(shop)), ['Shop.fmp12']);
  });

  it('are found by content, in either format, wherever the leaves lie', () => {
    for (const layout of [{ format: 'fp7' }, { scattered: true }, { scattered: true, levels: 5 }])
      assert.deepEqual(
        queryFile(fileMakerFile({ ...SHOP, ...layout }, 'é ?#%.fmsql'), 'SELECT Logo FROM Customers')[0],
        [hex(LOGO)],
      );
  });

  it('take ids of every length', () => {
    const ids = [1, 127, 128, 16_511, 16_512, 2_113_663];
    const fields = [5, 127, 128, 300, 20_000].map((id) => ({ id, name: `F${id}`, repetitions: 200 }));
    const repetitions = Object.assign(['first'], { 1: '二', 199: 'last' });
    const values = Object.fromEntries(fields.map(({ name }) => [name, repetitions]));
    const table = { id: 17_000, name: 'T', fields, records: ids.map((id) => ({ id, modCount: id, values })) };
    const sql = 'SELECT ROWID, ROWMODID, F5[200], F128[2], F300, F20000[200] FROM T';
    const expected = ids.map((id) => [String(id), String(id), 'last', '二', 'first', 'last']);
    assert.deepEqual(queryFile(fileMakerFile({ tables: [table] }), sql), expected);
  });

  it('warn of record ids in the form that no real file has shown', () => {
    const table = { name: 'T', fields: [{ name: 'F' }], records: [{ id: 2_113_663 }, { id: 3_000_000 }] };
    withFile(fileMakerFile({ tables: [table] }), (db) => {
      assert.match(warningsOf(db, 'SELECT F FROM T').join(), /ROWIDs from 2,113,664 up/);
      assert.deepEqual(textRows(db, 'SELECT ROWID FROM T').flat(), ['2113663', '3000000']);
    });
  });

  it("warn when records are missing from the file's own list", () => {
    const table = { name: 'T', fields: [{ name: 'F' }], records: [{}, {}], listedIds: [1, 2, 3] };
    withFile(fileMakerFile({ tables: [table] }), (db) =>
      assert.match(warningsOf(db, 'SELECT F FROM T').join(), /lists 3 records for "T", but holds 2/),
    );
  });

  it('count records with no values or no fields, and pass over deleted fields', () => {
    const deletedFields = [{ id: 9, name: 'Gone' }];
    const tables = [{ name: 'T', fields: [], deletedFields, records: [{}, { values: { Gone: 'x' } }] }];
    assert.deepEqual(queryFile(fileMakerFile({ tables }), 'SELECT COUNT(*) FROM T'), [['2']]);
  });

  it("have FileMaker's indexes, once they are large enough to gain by them", () => {
    const indexesWith = (rows, length) => {
      const file = oneColumn({ indexed: true }, Array(rows).fill('x'.repeat(length)));
      return withFile(file, (db) => db.schema.tables[0].indexes.length);
    };
    assert.deepEqual([indexesWith(1000, 255), indexesWith(999, 255), indexesWith(1000, 256)], [1, 0, 0]);
  });

  it('keep a repetition that its field no longer has', () => {
    const tables = [{ name: 'T', fields: [{ name: 'F' }], records: [{ values: { F: ['a', 'b'] } }] }];
    const sql = 'SELECT Repetition, OriginalText FROM fmsql_OriginalValues';
    assert.deepEqual(queryFile(fileMakerFile({ tables }), sql), [['2', 'b']]);
  });

  it('treat any name as a name', () => {
    const name = 'x"; DROP TABLE t129; --';
    const tables = [{ name, fields: [{ name: '名前' }, { name }], records: [{ values: { 名前: 'a', [name]: 'b' } }] }];
    assert.deepEqual(queryFile(fileMakerFile({ tables }), `SELECT * FROM "${name.replace('"', '""')}"`), [['a', 'b']]);
  });
});

describe("a FileMaker file's containers", () => {
  const objects = [
    { streams: { FILE: Buffer.from('file'), FNAM: fileNames('見積.pdf', 'Disk\uE000Docs\uE000'), JPEG: word(1) } },
    { streams: { DPI_: word(72), FNAM: fileNames('a.png'), FORK: word(2), JPEG: word(3), PNGf: Buffer.from('png') } },
    { streams: { FNAM: fileNames('far.pdf', 'Disk\uE000Docs\uE000') } },
    { streams: { FNAM: fileNames('outside.pdf') }, absent: { FILE: 5000 } },
    { streams: { ZLIB: word(4) } },
    { id: 252, streams: { FILE: Buffer.alloc(0) } },
  ];
  const fields = [
    { name: 'C', kind: 'container', repetitions: 3 },
    { name: 'G', kind: 'container', global: true },
  ];
  const cells = [[1, 2, 1], [2], [252], [3], [4], [5], [99]].map((numbers) => numbers.map(reference));
  const records = [...cells, 'just text'].map((C) => ({ values: { C } }));
  const file = fileMakerFile({ tables: [{ name: 'T', fields, records, objects, globals: { G: reference(2) } }] });

  it('give the file, in any repetition and in a global', () => {
    const sql = "SELECT C, C[2], C[3], G, CAST(C AS VARCHAR), GetAs(C, 'JPEG') FROM T WHERE ROWID <= 3";
    assert.deepEqual(queryFile(file, sql), [
      [hex('file'), hex('png'), hex('file'), hex('png'), '見積.pdf', '00000001'],
      [hex('png'), null, null, hex('png'), 'a.png', '00000003'],
      ['', null, null, hex('png'), '?', null],
    ]);
  });

  it('say why where the contents are not to be had', () => {
    withFile(file, (db) => {
      assert.match(warningsOf(db, 'SELECT C FROM T').join(), /"T"."C", 5 values/);
      assert.deepEqual(textRows(db, 'SELECT RecordId, OriginalText, Reason FROM fmsql_OriginalValues ORDER BY 1'), [
        ['4', 'file:Disk/Docs/far.pdf', 'Its contents are stored outside the file'],
        ['5', 'file:outside.pdf', 'Its contents are stored outside the file'],
        ['6', 'object 05', 'Its contents are compressed'],
        ['7', 'object 63', 'Its contents are not in the file'],
        ['8', 'just text', 'It is text, or refers to a file elsewhere'],
      ]);
    });
  });

  it('may be shared by many records', () => {
    const records = Array.from({ length: 2500 }, () => ({ values: { C: reference(1) } }));
    const shared = fileMakerFile({ tables: [{ name: 'T', fields, records, objects }] });
    assert.deepEqual(queryFile(shared, 'SELECT COUNT(*) FROM T WHERE C IS NOT NULL'), [['2500']]);
  });
});

describe("a FileMaker file's relationships", () => {
  const table = (name, field, ...rows) => ({
    name,
    fields: [{ name: 'A', ...field }, { name: 'B' }],
    records: rows.map(([A, B]) => ({ values: { A, B } })),
  });
  /** The parent's name, if the relationship is a foreign key. */
  function parentOf(left, right, on = [['L.A', '=', 'R.A']]) {
    return withFile(fileMakerFile({ tables: [left, right], relationships: [{ on }] }), ({ schema }) =>
      schema.relationships.map(({ parent }) => schema.occurrences.find(({ id }) => id === parent).name).join(),
    );
  }

  it('point to the side that is unique by rule, or else in its data', () => {
    assert.equal(parentOf(table('L', {}), table('R', { unique: true })), 'R');
    assert.equal(parentOf(table('L', { nextSerial: '1' }), table('R', {})), 'L');
    assert.equal(parentOf(table('L', {}, '1', '2'), table('R', { unique: true }, '1', '1')), 'L');
    const both = [
      ['L.A', '=', 'R.A'],
      ['L.B', '=', 'R.B'],
    ];
    assert.equal(parentOf(table('L', {}, '1x', '1x'), table('R', {}, '1x', '1y'), both), 'R');
  });

  it('are left out where they are no foreign key', () => {
    const key = table('R', { unique: true });
    assert.equal(parentOf(table('L', {}, '1', '1'), table('R', {}, '1', '1')), '');
    assert.equal(parentOf(table('L', {}), key, [['L.A', '<>', 'R.A']]), '');
    for (const field of [{ global: true }, { kind: 'number' }, { repetitions: 2 }])
      assert.equal(parentOf(table('L', field), key), '');
  });
});

describe("a FileMaker file's odd corners", () => {
  it('give a result set for a table with no fields, and the ids of one whose fields are all unavailable', () => {
    const odd = { name: 'Odd', formula: 'PlugInCall(1)', unstored: true };
    const tables = [
      { name: 'None', fields: [] },
      { name: 'Only', fields: [odd], records: [{ id: 5 }] },
    ];
    withFile(fileMakerFile({ tables }), (db) => {
      assert.deepEqual(
        db.run('SELECT * FROM None').columns.map(({ name }) => name),
        ['ROWID'],
      );
      assert.deepEqual(textRows(db, 'SELECT * FROM "Only"'), [['5']]);
    });
  });

  it('count a lone record in the list of ids', () => {
    const table = {
      name: 'T',
      fields: [{ name: 'F' }],
      records: [{ id: 1 }, { id: 2 }, { id: 900 }],
      listedIds: [1, 2],
      loneIds: [900],
    };
    withFile(fileMakerFile({ tables: [table] }), (db) => assert.deepEqual(warningsOf(db, 'SELECT * FROM T'), []));
  });

  it('show in system tables that have a ROWID, are sorted by name, and count changes', () => {
    const tables = [
      { name: 'b', modCount: 7, fields: [{ name: 'F', modCount: 3 }] },
      { name: 'A', fields: [] },
    ];
    withFile(fileMakerFile({ tables }), (db) => {
      assert.deepEqual(textRows(db, 'SELECT ROWID, TableName, ModCount FROM FileMaker_Tables'), [
        ['1', 'A', '0'],
        ['2', 'b', '7'],
      ]);
      assert.deepEqual(textRows(db, 'SELECT * FROM FileMaker_Fields'), [
        ['b', 'F', 'varchar', '1', 'Normal', '1', '3'],
      ]);
    });
  });

  it('are never made by Create=Yes, which is not advised for them either', () => {
    const file = scratchFile('gone.fmp12');
    assert.throws(
      () => withFile(file, () => {}, { create: 'Yes' }),
      /no such file. A new database cannot have that extension/,
    );
    assert.throws(() => withFile(file, () => {}), /no such file. Check the path.$/);
  });
});
