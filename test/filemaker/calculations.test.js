import assert from 'node:assert/strict';
import { Database } from '../../dist/engine/session/database.js';
import { SqlError } from '../../dist/model/errors.js';
import { BILLING, number, table, unstored } from '../support/filemaker-files/billing.js';
import {
  connected,
  fileMakerFile,
  openContents,
  textRows,
  warningsOf,
  withFile,
} from '../support/filemaker-files/opening.js';
import { TestDatabase } from '../support/sql.js';

const text = (name, formula, options) => unstored(name, formula, { kind: 'text', ...options });
const oneTable = (fields, ...rows) => openContents({ tables: [table('T', fields, ...rows)] });

describe("a FileMaker file's calculations", () => {
  const file = fileMakerFile(BILLING);
  let db;
  before(() => (db = connected(file)));

  it('follow relationships, over several hops and in their order', () => {
    db.gives('SELECT Net, Gross, Buyer FROM Invoices', ['13|16.25|Ann', '27|33.75|Ann', '5|6.25|Bo', 'NULL|0|NULL']);
    db.gives('SELECT Spent, Latest FROM Customers', ['40|INV-002', '5|INV-003', 'NULL|NULL']);
  });

  it('are columns like any other', () => {
    db.gives('SELECT * FROM Lines WHERE Amount > 9 ORDER BY Amount DESC', ['INV-002|2|3|9|27', 'INV-001|2|1|10|10']);
    db.gives('SELECT Buyer, SUM(Net) FROM Invoices GROUP BY Buyer', ['NULL|NULL', 'Ann|40', 'Bo|5']);
    db.gives('SELECT c.Code, i.Net FROM Customers c LEFT JOIN Invoices i ON i.Buyer = c.Name AND i.Net < 20', [
      'a|13',
      'b|5',
      'c|NULL',
    ]);
    db.refuses('SELECT Net FROM Invoices GROUP BY State', '42000', '"Net" must be in GROUP BY');
    assert.equal(db.run('SELECT Net FROM Invoices').columns[0].writable, false);
  });

  it('are left out with Calculations=Stored', () => {
    const stored = connected(file, { calculations: 'Stored' });
    stored.gives('SELECT * FROM Customers WHERE ROWID = 1', 'a|Ann|ANN');
    stored.refuses('SELECT Spent FROM Customers', 'HY000', 'Calculations=Stored');
    assert.throws(() => connected(file, { calculations: 'Some' }), /All or Stored/);
  });

  it('have what WHERE, OFFSET and FETCH leave of the first table as their found set', () => {
    db.gives('SELECT AllNet, SoFar, Place FROM Invoices', [
      '45|13|1 of 4',
      '45|40|2 of 4',
      '45|45|3 of 4',
      '45|45|4 of 4',
    ]);
    db.gives(
      'SELECT AllNet, SoFar, Place FROM Invoices WHERE Net < ? ORDER BY Net',
      ['18|5|1 of 2', '18|18|2 of 2'],
      20,
    );
    db.gives('SELECT SoFar FROM Invoices ORDER BY Net DESC', ['40', '13', '45', '45']);
    db.gives('SELECT AllNet FROM Invoices OFFSET 1 ROW FETCH FIRST 2 ROWS ONLY', ['32', '32']);
    db.gives('SELECT AllNet FROM Invoices LIMIT 1', '45');
    db.gives('SELECT SUM(AllNet) FROM Invoices WHERE Net > 10', '80');
    db.gives('SELECT AllNet FROM Invoices WHERE AllNet = 45 AND Net = 5', '5');
    db.gives("SELECT AllNet FROM Invoices JOIN Lines ON Invoice = Number WHERE Number = 'INV-001'", ['13', '13']);
    db.gives("SELECT AllNet FROM Lines JOIN Invoices ON Invoice = Number WHERE Number = 'INV-002'", '45');
  });

  it('summarize the related records when a summary is read through a relationship', () => {
    db.gives("SELECT EVALUATE('Invoices::AllNet') FROM Customers", ['40', '5', 'NULL']);
  });

  it('give each kind of summary, and skip empty values', () => {
    const summaries = ['total', 'average', 'count', 'minimum', 'maximum', 'list'].map((summary) => ({
      name: summary,
      summary,
      of: 'N',
    }));
    const fields = [
      number('N'),
      { name: 'D', kind: 'date' },
      ...summaries,
      { name: 'last', summary: 'maximum', of: 'D' },
    ];
    const rows = oneTable(fields, ['4', '1/2/2020'], [], ['1', '1/1/2021']);
    rows.gives(
      'SELECT DISTINCT total, average, "count", minimum, maximum, list, "last" FROM T',
      '5|2.5|2|1|4|4\r1|2021-01-01',
    );
    rows.gives('SELECT total, "count" FROM T WHERE ROWID = 2', 'NULL|0');
  });

  it('see a value as it was typed', () => {
    const fields = [
      number('N'),
      text('Shown', '"[" & N & "]"'),
      unstored('Next', 'N + 1'),
      unstored('Blank', 'IsEmpty(N)'),
    ];
    oneTable(fields, ['1.50'], ['01067'], ['N/A'], ['12 kg'], []).gives('SELECT Shown, "Next", Blank FROM T', [
      ...['[1.50]|2.5|0', '[01067]|1068|0', '[N/A]|1|0', '[12 kg]|13|0', 'NULL|NULL|1'],
    ]);
  });

  it('are worked out for each repetition', () => {
    const twice = unstored('Twice', 'Parts * Extend(Factor)', { repetitions: 3 });
    const fields = [number('Parts', { repetitions: 3 }), number('Factor'), twice, unstored('Whole', 'Sum(Twice)')];
    oneTable(fields, [['1', '2', '4'], '2']).gives('SELECT Twice, Twice[3], Twice[4], Whole FROM T', '2|8|NULL|14');
  });

  it('describe a long key that they pass on so that no digit is lost', () => {
    const key = '1234567890'.repeat(5);
    const rows = oneTable([number('Key'), unstored('Same', 'If(1; Key; 0)'), unstored('Size', 'Length(Key)')], [key]);
    rows.gives('SELECT Same, "Size" FROM T', `${key}|50`);
    assert.deepEqual(
      rows.run('SELECT Same, "Size" FROM T').columns.map(({ type }) => type),
      [12, 8],
    );
  });

  it('are unavailable with what they need, and so are those that read them', () => {
    const rows = oneTable([number('N'), unstored('Odd', 'PlugInCall(N)'), unstored('After', 'Odd + 1')], ['1']);
    rows.refuses('SELECT Odd FROM T', 'HY000', 'it needs a plug-in \\(ABCD\\)');
    rows.refuses('SELECT After FROM T', 'HY000', 'it needs the unavailable field "Odd"');
    rows.gives('SELECT * FROM T', '1');
  });

  it('that fail in one record are an error when named, and NULL with a warning in *', () => {
    const rows = oneTable([{ name: 'F' }, text('Result', 'Evaluate(F)')], ['1 + 1'], ['Get(ActiveFieldName) & Result']);
    rows.refuses('SELECT Result FROM T', 'HY000', '"T"."Result" cannot be worked out in record 2');
    rows.refuses('SELECT MAX(Result) FROM (SELECT * FROM T) x', 'HY000', 'record 2');
    rows.gives('SELECT * FROM T', ['1 + 1|2', 'Get(ActiveFieldName) & Result|NULL']);
    assert.match(warningsOf(rows.database, 'SELECT * FROM T').join(), /record 2.*It is NULL/);
  });

  it('that rest on the record before reach back any distance, and a circle is named', () => {
    const count = 3000;
    const fields = [number('Id'), number('Before'), unstored('Balance', 'Id + Previous::Balance')];
    const contents = (first) => ({
      tables: [table('T', fields, ...Array.from({ length: count }, (_, at) => [`${at + 1}`, at ? `${at}` : first]))],
      occurrences: ['T', 'Previous'].map((name) => ({ name, table: 'T' })),
      relationships: [{ on: [['T.Before', '=', 'Previous.Id']] }],
    });
    const sql = `SELECT Balance FROM T WHERE Id = ${count}`;
    openContents(contents(null)).gives(sql, String((count * (count + 1)) / 2));
    openContents(contents('3')).refuses(sql, 'HY000', 'its own result');
    openContents(contents(`${count}`)).refuses(sql, 'HY000', 'in a circle');
  });

  it('reach back any distance through a relationship, also where they use their found set', () => {
    const fields = [number('Id'), number('Before'), unstored('Depth', '1 + If(Before; GetNthRecord(P::Depth; 1))')];
    openContents({
      tables: [table('T', fields, ...Array.from({ length: 200 }, (_, at) => [`${at + 1}`, `${at}`]))],
      occurrences: ['T', 'P'].map((name) => ({ name, table: 'T' })),
      relationships: [{ on: [['T.Before', '=', 'P.Id']] }],
    }).gives('SELECT Depth FROM T WHERE Id = 200', '200');
  });

  it('do not break * when their ExecuteSQL needs what is unavailable', () => {
    const asking = oneTable(
      [number('N'), unstored('Odd', 'PlugInCall(N)'), text('Asked', 'ExecuteSQL("SELECT Odd FROM T"; ""; "")')],
      ['1'],
    );
    asking.gives('SELECT * FROM T', '1|NULL');
    asking.refuses('SELECT Asked FROM T', 'HY000', '"Asked" cannot be worked out.*"Odd" is unavailable');
  });

  it('stop when the statement is cancelled', () => {
    const endless = unstored('Slow', 'While(i = 0; i < 40000; i = i + 1; i) + N');
    const slow = fileMakerFile({ tables: [table('T', [number('N'), endless], ...Array(5000).fill(['1']))] });
    let checksLeft = Infinity;
    const checkProgress = () => assert.ok(checksLeft-- > 0, new SqlError('cancelled', 'Stopped.'));
    const run = (connection) => {
      checksLeft = 3;
      assert.throws(() => textRows(connection, 'SELECT * FROM T ORDER BY Slow'), { state: 'HY008' });
    };
    withFile(slow, run, {}, { checkProgress });
  });

  it("run ExecuteSQL in FileMaker's dialect, and only to read", () => {
    const ask = (sql, rest = '') =>
      `SELECT EVALUATE('ExecuteSQL("${sql}"; "|"; ";"${rest})') FROM Customers WHERE ROWID = 1`;
    db.gives(
      ask('SELECT Number, Net FROM Invoices WHERE Customer = ? OR Net = ?', '; Code; 5'),
      'INV-001|13;INV-003|5',
    );
    for (const sql of ['DELETE FROM Lines', 'SELECT Nothing FROM Lines', 'SELECT Price FROM Lines LIMIT 1'])
      db.gives(ask(sql), '?');
  });

  it('answer design functions from the schema', () => {
    const answers = {
      'TableNames("")': 'Customers\rInvoices\rLines\rProducts',
      'FieldNames(Get(FileName); "Products")': 'Id\rTitle\rPrice',
      'FieldType(""; "Invoices::Net")': 'UnstoredCalc Number Unindexed 1',
      'ValueListItems(""; "Own invoices")': 'INV-001\rINV-002',
    };
    for (const [formula, answer] of Object.entries(answers))
      db.gives('SELECT EVALUATE(?) FROM Customers WHERE ROWID = 1', answer, formula);
  });

  it('can be read as text', () => {
    db.gives(
      "SELECT FieldName, Kind, Formula FROM fmsql_Formulas WHERE FieldName IN ('Gross', 'SoFar', 'Name', 'Spent')",
      [
        ...['Name|Auto-enter|Trim(Self)', 'Spent|Calculation|Sum(Lines::Amount)'],
        ...['Gross|Calculation|WithTax(Net; Rate)', 'SoFar|Summary|RUNNING SUM("Net")'],
      ],
    );
  });

  it('have value lists in the system tables', () => {
    db.gives('SELECT ValueListName, Source FROM FileMaker_ValueLists', [
      'States|Custom',
      'Titles|Field',
      'By title|Field',
      'Own invoices|Related',
    ]);
    const lists = { States: ['Open', 'Paid'], Titles: ['Axle', 'Bolt'], 'By title': ['2', '1'] };
    const marks = { 'Own invoices': '<Valuelist Unsupported>', None: '<Value List Missing>' };
    for (const [name, items] of Object.entries({ ...lists, ...marks }))
      db.gives(`SELECT * FROM "FileMaker_ValueList_${name}"`, items);
  });

  it('are checked against the results that the file stores', () => {
    const fields = [number('N'), number('Twice', { formula: 'N * 2' }), number('Luck', { formula: 'Random' })];
    const [twice, luck] = oneTable(fields, ['1', '2', '.5'], ['2', '5', '.1']).database.checkCalculations();
    assert.deepEqual([twice.agreeing, twice.differing], [1, 1]);
    assert.deepEqual(twice.examples, [{ rowId: 2, repetition: 1, stored: '5', computed: '4' }]);
    assert.match(luck.skipped, /more than its record/);
  });
});

describe('EVALUATE', () => {
  let db;
  before(
    () =>
      (db = new TestDatabase().script("CREATE TABLE t (n INT, s VARCHAR); INSERT INTO t VALUES (2, 'x'), (3, 'y')")),
  );
  after(() => db.close());

  it('gives text, with or without a record', () => {
    db.gives("SELECT EVALUATE('1/4'), EVALUATE('1/0'), EVALUATE('\"\"'), EVALUATE(NULL)", '.25|?|NULL|NULL');
    db.gives("SELECT EVALUATE('Upper(s) & n * 2') FROM t", ['X4', 'Y6']);
  });

  it('keeps $$ variables for the connection alone', () => {
    db.gives("SELECT EVALUATE('Let($$a = 7; 1)')", '1');
    db.gives("SELECT EVALUATE('$$a')", '7');
    const other = Database.open(db.file);
    assert.deepEqual(textRows(other, "SELECT EVALUATE('$$a')"), [[null]]);
    other.close();
  });

  it('sees the table as it was before the change that it is part of', () => {
    db.script('UPDATE t SET n = NUMVAL(EVALUATE(\'ExecuteSQL("SELECT SUM(n) FROM t"; ""; "") + n\'))');
    db.gives('SELECT n FROM t', ['7', '8']);
    db.script("DELETE FROM t WHERE EVALUATE('Get(RecordNumber)') = '1'");
    db.gives('SELECT n FROM t', '8');
  });

  it("is refused in FileMaker's dialect, and names what a formula needs", () => {
    const strict = db.connect({ dialect: 'FileMaker' });
    strict.refuses("SELECT EVALUATE('1') FROM t", '42000', 'FQL0030');
    strict.close();
    db.refuses('SELECT EVALUATE(\'GetAsCSS("a")\')', 'HY000', 'needs text styles');
  });
});
