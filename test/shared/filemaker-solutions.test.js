import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { Workspace } from '../support/cli.js';
import { fuzz } from '../support/filemaker-files/mutations.js';
import { connected, converted } from '../support/filemaker-files/opening.js';
import { DRIVER } from '../support/host.js';
import { pyodbcRows } from '../support/pyodbc-rows.js';
import { seeded } from '../support/random.js';
import { ROOT } from '../support/scratch.js';

const SAMPLES = path.join(ROOT, '../shared/samples');
const sample = (name) => path.join(SAMPLES, name);
const ALL = fs.readdirSync(SAMPLES, { recursive: true }).filter((name) => /\.(fmp12|fp[57])$/.test(name));

describe("the samples' solutions", () => {
  const space = new Workspace();
  const overOdbc = (name, sql) => pyodbcRows(space, `Driver=${DRIVER};Database=${sample(name)}`, sql).rows;

  it('give their calculations, value lists and other files through pyodbc', () => {
    const inventory = (sql) => overOdbc('solutions/inventory_test.fmp12', sql);
    assert.deepEqual(inventory('SELECT "Units on Hand", "Stock Value" FROM Products WHERE ROWID = 1'), [[20, 240]]);
    assert.deepEqual(inventory('SELECT * FROM FileMaker_ValueList_Type'), [['In'], ['Out']]);
    assert.deepEqual(inventory('SELECT * FROM FileMaker_ValueList_Location'), [['Cupboard'], ['shelf 1']]);
    const counts = ['Commandes', 'Commande_lines', 'Products'].map((name) => `(SELECT COUNT(*) FROM ${name})`);
    assert.deepEqual(overOdbc('solutions/interface.fp7', `SELECT ${counts.join()}`), [[4, 24, 10]]);
  });

  it('total related records as a join does', () => {
    const db = connected(sample('data.fp7'));
    const joined = 'SELECT SUM(l.SubTotal) FROM Orders o JOIN Order_lines l ON l.ID_Cde = o.ID_Cde GROUP BY o.ROWID';
    db.gives('SELECT Tot_Cde_LNU FROM Orders', db.rows(joined));
  });

  it('have every stored result reproduced', () => {
    const checks = ALL.flatMap((name) => connected(sample(name)).database.checkCalculations());
    assert.deepEqual(
      checks.filter(({ differing }) => differing > 0),
      [],
    );
    assert.ok(checks.reduce((sum, { agreeing }) => sum + agreeing, 0) > 3200);
  });

  it('have under 3% of their fields unavailable, and no calculation that fails in a record', () => {
    const fields = ALL.flatMap((name) => {
      const db = connected(sample(name));
      for (const { name: occurrence } of db.database.schema.occurrences.filter(({ table }) => table)) {
        const { rows, warnings } = db.run(`SELECT * FROM "${occurrence}"`);
        Array.from(rows);
        assert.doesNotMatch(warnings.map(({ message }) => message).join(), /cannot be worked out/);
      }
      return db.database.schema.tables.flatMap((table) => table.fields);
    });
    assert.ok(fields.filter(({ unavailable }) => unavailable).length < 0.03 * fields.length);
  });

  it('go on working once they are converted', () => {
    const db = connected(converted(sample('solutions/inventory_test.fmp12')));
    db.script('INSERT INTO Products (Name, "Unit Price") VALUES (\'Lid\', 3)');
    const [key] = db.rows("SELECT PrimaryKey FROM Products WHERE Name = 'Lid'");
    db.run('INSERT INTO "Inventory Transactions" (ForeignKey, Units) VALUES (?, 7)', key);
    db.run('INSERT INTO "Inventory Transactions" (ForeignKey, Units, "Type") VALUES (?, 2, \'Out\')', key);
    db.gives('SELECT "Units on Hand", "Stock Value" FROM Products WHERE Name = \'Lid\'', '5|15');
  });

  it('give no bookkeeping as the contents of an external container', () => {
    connected(sample('solutions/gofmcon_test.fmp12')).gives('SELECT external_container FROM "table"', ['NULL', 'NULL']);
  });

  it('agree, as .fp5, with the .fp7 that FileMaker made of them', () => {
    const both = (name, sql) =>
      [`${name}.fp5`, 'Tester.fp7'].map((file) => connected(sample(file), { calculations: 'Stored' }).rows(sql));
    const fields = connected(sample('Tester.fp5')).database.schema.tables[0].fields.filter(
      ({ unavailable }) => !unavailable,
    );
    const items = fields.map(({ name }) => `"${name}"`).join();
    assert.deepEqual(...both('Tester', `SELECT ROWID, ROWMODID, ${items}, Object_Components[2] FROM Tester`));
    assert.deepEqual(...both('Tester', 'SELECT * FROM FileMaker_ValueList_Basic_Sizes'));
    assert.deepEqual(...both('Tester_Related', 'SELECT Object_ID, Note, Is_Relevant, "Type" FROM Tester_Related'));
  });

  it('never hang or crash when their formulas or an old file are mutated', () => {
    for (const name of ['Tester.fp5', 'solutions/inventory_test.fmp12']) {
      const read = fuzz(fs.readFileSync(sample(name)), 300, seeded(name.length));
      assert.ok(read > 0 && read < 300, `${read} mutants of ${name} were read`);
    }
  }).timeout('15m');
});
