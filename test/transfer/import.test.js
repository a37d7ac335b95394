import assert from 'node:assert/strict';
import fs from 'node:fs';
import { FMSQL, Workspace } from '../support/cli.js';
import { rowsOf, runSql } from '../support/local-database.js';
import { fmpXmlResult } from '../support/exports.js';

describe('fmsql import', () => {
  let space;
  const rows = (sql) => rowsOf(space.path('db.fmsql'), sql);
  beforeEach(() => (space = new Workspace()));

  it('makes the database and the table, and then adds to them', () => {
    space.write('Orders 2020.csv', 'id;"a ""b""";price;day\n1;Zoë;0,10;14.3.2020\n2;;1.234,5;\n');
    assert.equal(space.fmsql('import', 'db.fmsql', 'Orders 2020.csv'), 'Added 2 rows to the new table "Orders 2020"\n');
    space.write('more.tab', '3\t007\t5\t2021-01-02\r');
    assert.equal(
      space.fmsql('import', 'db.fmsql', 'more.tab', '--table', 'orders 2020'),
      'Added 1 row to "orders 2020"\n',
    );
    assert.deepEqual(rows('SELECT id + 1, "a ""b""", price * 2, "day" + 1 FROM "Orders 2020" ORDER BY id'), [
      ['2', 'Zoë', '0.2', '2020-03-15'],
      ['3', null, '2469', null],
      ['4', '007', '10', '2021-01-03'],
    ]);
    assert.deepEqual(fs.readdirSync(space.folder).sort(), ['Orders 2020.csv', 'db.fmsql', 'more.tab']);
  });

  it("keeps an export's record ids and repetitions", () => {
    const fields = [
      ['Phone', 'TEXT', 2],
      ['Took', 'TIME'],
    ];
    space.write(
      't.xml',
      fmpXmlResult(fields, [
        [9, 2, ['a', 'b'], '1:02:03 PM'],
        [4, 0, '', ''],
      ]),
    );
    space.fmsql('import', 'db.fmsql', 't.xml');
    space.fmsql('import', 'db.fmsql', 't.xml');
    assert.deepEqual(rows('SELECT ROWID, ROWMODID, Phone[2], Took FROM t ORDER BY ROWID'), [
      ['4', '0', null, null],
      ['9', '2', 'b', '13:02:03'],
      ['10', '0', 'b', '13:02:03'],
      ['11', '0', null, null],
    ]);
  });

  it('leaves no database behind when it stops, and takes the options that settle a file', () => {
    space.write('t.csv', 'junk\n1|3/4/2020|N/A|01\n2|5/6/2020|7|02\n');
    const options = ['--skip', '1', '--no-header', '--delimiter', 'pipe', '--columns', 'id,d,n,c', '--null', 'N/A'];
    assert.match(space.refusal('import', 'db.fmsql', 't.csv', ...options), /Line 2, column "d".*--date-order/);
    assert.deepEqual(fs.readdirSync(space.folder), ['t.csv']);
    space.fmsql(
      'import',
      'db.fmsql',
      't.csv',
      ...options,
      '--date-order',
      'dmy',
      '--type',
      'c=number',
      '--omit-line',
      '3',
    );
    assert.deepEqual(rows('SELECT * FROM t'), [['1', '2020-04-03', null, '1']]);
  });

  it("reads each column as its field's type, and is all or nothing", () => {
    runSql(space.path('db.fmsql'), 'CREATE TABLE t (foo INT UNIQUE, bar VARCHAR)');
    const good = `foo,bar\n${Array.from({ length: 2500 }, (_, n) => `${n},3/4/2020\n`).join('')}`;
    assert.match(
      space.refusal('import', 'db.fmsql', space.write('t.csv', `${good}x,y\n`)),
      /Line 2502, column "foo": "x" is not a number/,
    );
    assert.match(space.refusal('import', 'db.fmsql', space.write('t.csv', `${good}7,y\n`)), /Line 2502: .*foo/);
    assert.deepEqual(rows('SELECT COUNT(*) FROM t'), [['0']]);
    space.fmsql('import', 'db.fmsql', space.write('t.csv', good));
    assert.deepEqual(rows('SELECT COUNT(*), MAX(bar) FROM t'), [['2500', '3/4/2020']]);
  });

  it('puts its notes on standard error, and no progress bar where that is no terminal', () => {
    space.write('t.csv', 'id,price\n1,$5\n');
    const { stderr } = space.spawn(process.execPath, [FMSQL, 'import', 'db.fmsql', 't.csv']);
    assert.equal(stderr, 'Note: Left "$" out of the values of "price".\n');
  });

  it('says which file is missing, or that the two are swapped', () => {
    assert.match(space.refusal('import', 'db.fmsql', 'gone.csv'), /gone.csv: no such file/);
    space.fmsql('create', 'db.fmsql');
    assert.match(space.refusal('import', space.write('t.csv', 'id\n1\n'), 'db.fmsql'), /fmsql import DB FILE/);
  });
});
