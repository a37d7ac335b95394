import assert from 'node:assert/strict';
import fs from 'node:fs';
import { convertFile } from '../../dist/filemaker/loading/convert.js';
import { Workspace } from '../support/cli.js';
import { runSql } from '../support/local-database.js';
import {
  converted,
  fileMakerFile,
  oneColumn,
  queryFile,
  scratchFile,
  textRows,
  withFile,
} from '../support/filemaker-files/opening.js';
import { SHOP } from '../support/filemaker-files/shop.js';

describe('fmsql convert', () => {
  const shop = fileMakerFile(SHOP);

  it('prints what it found, and what it could not carry over', () => {
    const output = new Workspace().fmsql('convert', shop, 'shop.fmsql');
    for (const expected of [
      /: 2 tables, 6 rows, 1 foreign key\n {2}Customers: 11 fields, 3 rows\n {2}Orders: 4 fields, 3 rows\n/,
      /"Orders"."Amount": 2 values, such as 'N\/A'/,
      /no values to give:\n {2}"Customers"."Age": it needs a plug-in \(ABCD\)\n/,
      /\n {2}"Customers"."Count": it is a summary/,
      /not calculated again:\n {2}"Customers"."Shout": it needs a plug-in/,
      /options that no longer apply:\n {2}"Customers"."Code": it needs a plug-in/,
      /Validations that no longer apply:\n {2}"Customers"."Code": its values are not unique/,
      /no rows to give:\n {2}"Stock": its rows are in another file, "Warehouse", which was not found/,
    ])
      assert.match(output, expected);
  });

  it('loses nothing that the file itself gives', () => {
    const target = converted(shop);
    for (const sql of [
      'SELECT ROWID, ROWMODID, c.*, Phones[3], Rate[2], CAST(Logo AS VARCHAR) FROM Customers c',
      'SELECT * FROM Sales',
      'SELECT * FROM fmsql_OriginalValues',
      'SELECT * FROM FileMaker_Fields',
    ])
      assert.deepEqual(queryFile(target, sql), queryFile(shop, sql));
  });

  it("goes on with FileMaker's record ids, serial numbers and automatic values", () => {
    withFile(converted(shop), (db) => {
      db.run('INSERT INTO Customers (Name) VALUES (?)', ['longer than any name so far']);
      const sql = 'SELECT ROWID, Id, Country FROM Customers WHERE Made >= CURRENT_DATE - 1';
      assert.deepEqual(textRows(db, sql), [['41', '100', "Côte d'Ivoire"]]);
      db.run('UPDATE Sales SET Amount = 12345678901234567890.123456789 WHERE ROWID = 1');
      assert.deepEqual(
        textRows(db, "SELECT Amount, ROWMODID FROM Orders WHERE Changed > TIMESTAMP '2021-01-01 0:00'"),
        [['12345678901234567890.123456789', '1']],
      );
      db.run('CREATE TABLE Notes (a INT)');
      assert.deepEqual(textRows(db, 'SELECT COUNT(*) FROM fmsql_OriginalValues'), [['2']]);
    });
  });

  it('keeps the rules that the data obeys, and "not empty" for new values', () => {
    withFile(converted(shop), (db) => {
      assert.throws(() => db.run("INSERT INTO Customers (Id, Name) VALUES (1, 'x')"), { state: '23000' });
      assert.throws(() => db.run('INSERT INTO Customers (Id) VALUES (9)'), { state: '23000' });
      assert.equal(db.run("UPDATE Customers SET Code = 'a'").affected, 3);
      assert.deepEqual(textRows(db, 'SELECT ROWID FROM Customers WHERE Name IS NULL'), [['7']]);
    });
    const insert = (file) => runSql(converted(file), "INSERT INTO T VALUES ('abcd')");
    assert.throws(() => insert(oneColumn({ maxLength: 3 }, ['abc'])), { state: '22001' });
    insert(oneColumn({ maxLength: 3 }, ['abcde']));
  });

  it('takes another locale', () => {
    const space = new Workspace();
    space.fmsql('convert', oneColumn({ kind: 'date' }, ['3/4/2020']), 'a.fmsql', '--date-order=dmy', '--decimal=comma');
    assert.deepEqual(queryFile(space.path('a.fmsql'), "SELECT F, NUMVAL('1,5') FROM T"), [['2020-04-03', '1.5']]);
  });

  it('fills an empty database, and never writes over anything else', () => {
    const [target, text] = [scratchFile('empty.fmsql'), scratchFile('notes.txt')];
    runSql(target);
    convertFile(shop, target);
    fs.writeFileSync(text, 'my notes');
    for (const [existing, reason] of [
      [target, /has tables already/],
      [shop, /cannot be written/],
      [text, /not a database/],
    ]) {
      const before = fs.readFileSync(existing);
      assert.throws(() => convertFile(shop, existing), reason);
      assert.deepEqual(fs.readFileSync(existing), before);
    }
    assert.throws(() => convertFile(target, scratchFile('b.fmsql')), /not a FileMaker file/);
    assert.throws(() => convertFile(`${shop}x`, scratchFile('b.fmsql')), /no such file/);
  });

  it('leaves nothing when the file turns out to be damaged', () => {
    const space = new Workspace();
    space.write('bad.fmp12', fs.readFileSync(shop).fill(0xff, 6 * 4096 + 20, 7 * 4096));
    assert.match(space.refusal('convert', 'bad.fmp12', 'bad.fmsql'), /bad.fmp12: it is damaged/);
    assert.deepEqual(fs.readdirSync(space.folder), ['bad.fmp12']);
  });
});
