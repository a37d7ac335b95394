import assert from 'node:assert/strict';
import { addon, OPEN_FLAGS } from '../../dist/storage/addon.js';
import { BILLING, number, table, unstored } from '../support/filemaker-files/billing.js';
import { connected, converted, fileMakerFile } from '../support/filemaker-files/opening.js';
import { integrityOf } from '../support/host.js';

const convertedTable = (fields, ...rows) =>
  connected(converted(fileMakerFile({ tables: [table('T', fields, ...rows)] })));

function formatOf(file) {
  const database = new addon.Database(file, OPEN_FLAGS.readOnly);
  const [[format]] = new addon.Statement(database, 'PRAGMA user_version', false).all([]);
  database.close();
  return format;
}

describe('a converted solution', () => {
  const file = fileMakerFile(BILLING);
  let db;
  beforeEach(() => (db = connected(converted(file))));

  it('has calculations that follow edits, in related tables and in globals', () => {
    db.script("UPDATE Lines SET Quantity = 10 WHERE Invoice = 'INV-003'; UPDATE Invoices SET Rate = 0.5");
    db.gives("SELECT Net, Gross FROM Invoices WHERE Number = 'INV-003'", '12.5|18.75');
    db.script("BEGIN; UPDATE Invoices SET Customer = 'C' WHERE Customer = 'b'");
    db.gives('SELECT Spent FROM Customers', ['40', 'NULL', '12.5']);
    db.script('ROLLBACK').gives('SELECT Spent FROM Customers', ['40', '12.5', 'NULL']);
    assert.equal(integrityOf(db.file), 'ok');
  });

  it("has match indexes that SQLite's planner takes", () => {
    const database = new addon.Database(db.file, OPEN_FLAGS.readOnly);
    const query = (sql) => new addon.Statement(database, sql, false).all([]);
    const indexes = query("SELECT name, sql FROM sqlite_schema WHERE name GLOB 'm[0-9]*'");
    assert.equal(indexes.length, 4);
    for (const [name, sql] of indexes) {
      const [, stored, key, condition] = /ON (\w+) \((.*)\) WHERE (.*)/.exec(sql);
      const [step] = query(`EXPLAIN QUERY PLAN SELECT id FROM ${stored} WHERE ${key} = 1 AND ${condition} ORDER BY id`);
      assert.match(step[3], new RegExp(`^SEARCH .* ${name} `));
    }
    database.close();
  });

  it('gives an open cursor the values of its own snapshot', () => {
    const rows = Array(1500).fill(['INV-004', 1, 1]);
    db.database.runMany('INSERT INTO Lines (Invoice, Product, Quantity) VALUES (?, ?, ?)', rows);
    const cursor = db.run("SELECT Amount, SPACE(20) FROM Lines WHERE Invoice = 'INV-004'").rows;
    cursor.next();
    db.script('UPDATE Lines SET Quantity = 2').gives("SELECT Net FROM Invoices WHERE Number = 'INV-004'", '4500');
    assert.deepEqual([...new Set(Array.from(cursor, ([amount]) => amount))], [1.5]);
  });

  it('enters keys and the results of formulas, and keeps stored calculations current', () => {
    db.script(
      "INSERT INTO Customers (Name) VALUES ('  di '), ('Ed'); INSERT INTO Customers (Code, Name) VALUES ('own', 'Flo')",
    );
    db.gives('SELECT LENGTH(Code), Name, Shout FROM Customers WHERE ROWID > 3', ['36|di|DI', '36|Ed|ED', '3|Flo|FLO']);
    db.script("UPDATE Customers SET Name = ' Anna' WHERE Code = 'a'");
    db.gives("SELECT Name, Shout, ROWMODID FROM Customers WHERE Code = 'a'", 'Anna|ANNA|1');
    db.refuses("UPDATE Customers SET Code = NULL WHERE Code = 'c'", '23000', 509);
    db.refuses("UPDATE Customers SET Shout = 'x'", '42000', 201);
  });

  it('goes on with serial numbers in text, and in their steps, and takes back those of a failed statement', () => {
    db.refuses("INSERT INTO Invoices (State) VALUES ('Open'), ('Lost')", '23000', 506);
    db.script(
      "INSERT INTO Invoices (State) VALUES ('Open'), ('paid'); INSERT INTO Products (Title) VALUES ('x'), ('y')",
    );
    db.gives('SELECT Number FROM Invoices WHERE ROWID > 4', ['INV-099', 'INV-100']);
    db.gives('SELECT Id FROM Products WHERE ROWID > 2', ['10', '20']);
  });

  it('looks a value up when its match field changes, and only then', () => {
    db.script("INSERT INTO Lines (Invoice, Product, Quantity) VALUES ('INV-004', 2, 2)");
    db.script(
      "INSERT INTO Lines (Invoice, Product, Quantity, Price) VALUES ('INV-004', 2, 1, 7), ('INV-004', 99, 1, NULL)",
    );
    db.gives('SELECT Price FROM Lines WHERE ROWID > 4', ['10', '7', 'NULL']);
    db.script('UPDATE Lines SET Product = 2, Quantity = 1 WHERE ROWID IN (3, 4)');
    db.gives('SELECT Price FROM Lines WHERE ROWID IN (3, 4)', ['9', '10']);
  });

  it('validates by range, value list and formula, and names the set of parameters at fault', () => {
    db.refuses('UPDATE Lines SET Quantity = 100', '23000', 'must lie between 1 and 99');
    db.refuses("UPDATE Invoices SET State = 'Lost'", '23000', 'value list "States"');
    db.refuses('UPDATE Products SET Price = 0', '23000', 'Nothing is free');
    assert.throws(() => db.database.runMany('INSERT INTO Lines (Quantity) VALUES (?)', [[1], [0], [1]]), {
      code: 503,
      set: 1,
    });
    db.gives('SELECT COUNT(*), SUM(Quantity) FROM Lines', '4|10');
  });

  it('validates an existing value and a time of day', () => {
    const rules = convertedTable(
      [
        { name: 'S', existing: true },
        { name: 'At', kind: 'time', timeOfDay: true },
      ],
      ['a'],
    );
    rules.script("INSERT INTO T VALUES ('A', TIME '23:59:59')");
    rules.refuses("INSERT INTO T (S) VALUES ('b')", '23000', 505);
    rules.refuses('INSERT INTO T ("At") VALUES (TIME \'24:00:00\')', '22007', 501);
  });

  it('has its rules applied before RETURNING and checks, and in UPDATE with FROM', () => {
    db.script("ALTER TABLE Customers ADD CHECK (Shout <> 'NO')");
    db.gives("INSERT INTO Customers (Name) VALUES (' di') RETURNING LENGTH(Code), Name, Shout", '36|di|DI');
    db.refuses("INSERT INTO Customers (Name) VALUES (' no')", '23000', 507);
    db.gives("UPDATE Customers SET Name = ' x' FROM Lines WHERE Code = 'a' RETURNING Shout, Spent", 'X|40');
    db.refuses('UPDATE Lines SET Quantity = n FROM (VALUES (100)) v (n)', '23000', 503);
    db.refuses("INSERT INTO Customers (Code) VALUES ('a') ON CONFLICT DO NOTHING", 'HYC00', "FileMaker's rules");
    db.refuses('ALTER TABLE Lines ALTER Quantity TYPE VARCHAR', 'HYC00', "FileMaker's formulas");
    db.gives('DELETE FROM Customers WHERE Spent > 10 RETURNING Code, Spent', 'a|40');
    db.gives('SELECT Number FROM Invoices', ['INV-003', 'INV-004']);
  });

  it('keeps format 1 for a view, and takes format 2 for a check', () => {
    const plain = convertedTable([{ name: 'S' }], ['a']).script('CREATE VIEW v AS SELECT S FROM T');
    assert.equal(formatOf(plain.file), 1);
    plain.script("ALTER TABLE T ADD CHECK (S <> 'b')");
    assert.equal(formatOf(plain.file), 2);
  });

  it('can be staged in temporary tables while it is still the FileMaker file', () => {
    const original = connected(file).script(`
      CREATE TEMP TABLE best AS SELECT Code, Spent, RANK() OVER (ORDER BY Spent DESC) place FROM Customers;
      DELETE FROM best WHERE place > 1;
      CREATE TEMP VIEW theirs AS SELECT Code, COUNT(*) n FROM best JOIN Invoices ON Customer = Code GROUP BY Code`);
    original.gives('SELECT * FROM best', 'a|40|1');
    original.gives('SELECT Code FROM theirs', 'a');
  });

  it('deletes related records, and theirs, all or nothing', () => {
    db.script('BEGIN; DELETE FROM Customers; ROLLBACK');
    assert.equal(db.run('DELETE FROM Customers WHERE Spent > 10').affected, 1);
    db.gives('SELECT Number FROM Invoices', ['INV-003', 'INV-004']);
    db.gives('SELECT Invoice FROM Lines', 'INV-003');
    db.script('TRUNCATE TABLE Invoices').gives('SELECT COUNT(*) FROM Lines', '0');
    db.gives('SELECT COUNT(*) FROM Products', '2');
  });

  it('works formulas out in the order in which they rest on one another', () => {
    const rules = convertedTable([
      number('C', { formula: 'B + 1' }),
      number('B', { enters: 'A * 2', replaces: true }),
      number('A'),
    ]);
    rules
      .script('INSERT INTO T (A) VALUES (1); INSERT INTO T (B) VALUES (7)')
      .gives('SELECT * FROM T', ['3|2|1', '8|7|NULL']);
    rules.script('UPDATE T SET A = 5').gives('SELECT * FROM T', ['11|10|5', '11|10|5']);
  });

  it('sees through an unstored calculation to the fields that set a formula off', () => {
    const rules = convertedTable([
      number('Copy', { enters: 'Amount', replaces: true }),
      number('Pieces'),
      number('Price', { enters: '5' }),
      unstored('Amount', 'Pieces * Price'),
    ]);
    rules.script('INSERT INTO T (Pieces) VALUES (2)').gives('SELECT Copy FROM T', '10');
    rules.script('UPDATE T SET Pieces = 3').gives('SELECT Copy FROM T', '15');
  });

  it('keeps what rests on a circle of formulas current', () => {
    const rules = convertedTable([
      number('Sums', { enters: 'Net + Gross', replaces: true }),
      number('Twice', { formula: 'Net * 2' }),
      number('Net', { enters: 'If(Twice > 100; 50; If(Gross; Gross / 2; Self))', replaces: true }),
      number('Gross', { enters: 'Net * 2', replaces: true }),
    ]);
    rules.script('INSERT INTO T (Net) VALUES (10)').gives('SELECT * FROM T', '30|20|10|20');
    rules.script('UPDATE T SET Gross = 50').gives('SELECT * FROM T', '75|50|25|50');
  });

  it('gives no new field the id of a deleted one that a formula names', () => {
    const contents = {
      tables: [table('T', [number('N'), unstored('Lost', 'Other::Gone')], ['1'])],
      occurrences: [
        { name: 'T', table: 'T' },
        { name: 'Other', table: 'T', fields: ['N', 'Lost', 'Gone'] },
      ],
      relationships: [{ on: [['T.N', '=', 'Other.N']] }],
    };
    connected(converted(fileMakerFile(contents)))
      .script('ALTER TABLE T ADD Added INT; UPDATE T SET Added = 7')
      .gives('SELECT Lost FROM T', 'NULL');
  });

  it('warns of a validation that it cannot apply', () => {
    const contents = {
      tables: [
        table('T', [{ name: 'Kind', valueList: 'Kinds' }, number('N', { validates: 'PlugInCall(N)' })]),
        table('U', [{ name: 'Kind' }], ['a']),
      ],
      valueLists: [{ name: 'Kinds', field: 'U.Kind' }],
    };
    const rules = connected(converted(fileMakerFile(contents))).script('DROP TABLE U');
    const [kind, n] = rules.run("INSERT INTO T VALUES ('b', 1)").warnings;
    assert.match(kind.message, /"Kind" was not validated: it needs the table "U"/);
    assert.match(n.message, /"N" was not validated: it needs a plug-in/);
  });

  it('shows a global that a statement sets to its rules and its RETURNING, and takes it back on failure', () => {
    db.gives('UPDATE Invoices SET Rate = 1 WHERE ROWID = 1 RETURNING Rate, Gross', '1|26');
    db.refuses("UPDATE Invoices SET Rate = 2, State = 'Lost'", '23000', 506);
    db.gives('SELECT DISTINCT Rate FROM Invoices', '1');
    convertedTable([number('G', { global: true }), number('N'), number('Times', { enters: 'G * N' })]).gives(
      'INSERT INTO T (G, N) VALUES (2, 3) RETURNING Times',
      '6',
    );
  });

  it("has ExecuteSQL read the tables that SQL has made, and no connection's temporary ones", () => {
    const asked = (sql) => `SELECT EVALUATE('ExecuteSQL("${sql}"; ""; "")')`;
    db.script('CREATE TABLE Added AS SELECT 7 AS N').gives(asked('SELECT N FROM Added'), '7');
    db.script('ALTER TABLE Products RENAME TO Goods; CREATE TEMP TABLE Products (Title VARCHAR)');
    db.gives(asked('SELECT MIN(Title) FROM Products'), 'Axle');
  });

  it('widens a field for what a formula enters', () => {
    const rules = convertedTable([number('Key', { enters: 'Get(UUIDNumber)' }), { name: 'S' }]);
    rules.script("INSERT INTO T (S) VALUES ('a')");
    assert.equal(rules.run('SELECT "Key" FROM T').columns[0].type, 12);
    assert.match(rules.rows('SELECT "Key" FROM T')[0], /^\d{40,58}$/);
  });

  it('forgets how a value was typed once it is set', () => {
    const rules = convertedTable(
      [number('N'), unstored('Shown', 'N & ""', { kind: 'text' })],
      ['1.50'],
      ['N/A'],
      ['02'],
    );
    rules.script('UPDATE T SET N = N + 1 WHERE ROWID < 3').gives('SELECT Shown FROM T', ['2.5', 'NULL', '02']);
  });

  it('reads all the rows of an INSERT before it adds one', () => {
    db.script(
      `INSERT INTO Lines (Invoice, Quantity, Price)
       SELECT 'INV-003', 1, (SELECT Net FROM Invoices WHERE ROWID = p.Id * 0 + 3) FROM Products p`,
    );
    db.gives('SELECT Price FROM Lines WHERE ROWID > 4', ['5', '5']);
  });

  it('warns of a formula that it cannot run', () => {
    const rules = convertedTable([number('N'), number('Odd', { formula: 'PlugInCall(N)' })], ['1', '8']);
    assert.match(rules.run('UPDATE T SET N = 2').warnings[0].message, /"Odd" was not worked out: it needs a plug-in/);
  });

  it('keeps its formulas through changes of the schema', () => {
    db.script(
      `ALTER TABLE Lines RENAME COLUMN Quantity TO Pieces; ALTER TABLE Lines RENAME TO Items;
       ALTER TABLE Items ADD Note VARCHAR`,
    );
    db.gives('SELECT Net FROM Invoices WHERE ROWID = 1', '13');
    for (const field of ['Pieces', 'Invoice'])
      db.refuses(`ALTER TABLE Items DROP COLUMN ${field}`, '42000', 'is worked out from this field');
    assert.match(db.run('DROP TABLE Items').warnings[0].message, /"Customers"."Spent", "Invoices"."Net"/);
    db.gives('SELECT * FROM Customers WHERE ROWID = 1', 'a|Ann|ANN|INV-002');
    assert.equal(db.run('DELETE FROM Customers').affected, 3);
  });

  it('has format 2, and one without formulas format 1', () => {
    assert.equal(formatOf(db.file), 2);
    assert.equal(formatOf(convertedTable([number('N', { nextSerial: '5' })], ['1.50']).file), 1);
  });
});
