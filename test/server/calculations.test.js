import assert from 'node:assert/strict';
import path from 'node:path';
import { hashPassword } from '../../dist/engine/accounts/passwords.js';
import { BUILT_IN_SETS, RIGHTS, withSharing } from '../../dist/engine/accounts/privilege-sets.js';
import { changeRoster } from '../../dist/engine/accounts/roster.js';
import { convertFile } from '../../dist/filemaker/loading/convert.js';
import { BILLING, number, table, unstored } from '../support/filemaker-files/billing.js';
import { LOCALES, writeFileMakerFile } from '../support/filemaker-files/file-writer.js';
import { fileMakerFile } from '../support/filemaker-files/opening.js';
import { frontFile, stockFile } from '../support/filemaker-files/two-files.js';
import { PASSWORD, TestHost } from '../support/host.js';

const rule = (name, hidden = [], rights) => ({
  id: 0,
  name,
  rights,
  fields: hidden.map((field) => ({ id: 0, name: field, access: 'hidden' })),
});

describe('calculations on a host', () => {
  const host = new TestHost();
  const at = (name) => path.join(host.data, name);
  let password;

  /** Each account has a privilege set of its own name, with these rules for tables. */
  function share(file, accounts, hash = password) {
    const own = Object.entries(accounts).map(([name, tables]) => ({ name, extended: [], otherTables: RIGHTS, tables }));
    changeRoster(at(file), () => ({
      sets: [...BUILT_IN_SETS, ...own].map((set) => withSharing(set, true)),
      accounts: own.map(({ name }) => ({ name, privilegeSet: name, password: hash, disabled: false })),
    }));
  }

  const connect = (database, account) => host.connect(account, { database });
  const columnsOf = async (client, name) =>
    (await client.ask({ op: 'prepare', statement: 9, sql: `SELECT * FROM ${name}` })).columns
      .map((column) => column.name)
      .join();
  const isRefused = (client, sql) => assert.rejects(client.rows(sql), { state: '42000', code: 9 }, sql);

  before(async () => {
    password = await hashPassword(PASSWORD);
    convertFile(fileMakerFile(BILLING), at('billing.fmsql'));
    share('billing.fmsql', {
      priceless: [rule('Lines', ['Price'])],
      keyless: [rule('Lines', ['Invoice'])],
      dateless: [rule('Invoices', ['Day'])],
      keeper: [rule('Lines', [], ['view'])],
      uncosted: [rule('Products', ['Price'])],
      titleless: [rule('Products', ['Title'])],
    });
    const readers = {
      Named: 'GetField("Pay")',
      Chosen: 'GetField(Which)',
      Run: 'Evaluate(Which)',
      Asked: 'ExecuteSQL("SELECT Pay FROM T"; ""; "")',
    };
    const fields = [
      number('Pay'),
      { name: 'Which' },
      number('Kept', { formula: 'Pay * 2' }),
      unstored('Safe', 'Length(Which)'),
    ];
    const all = [...fields, ...Object.entries(readers).map(([name, formula]) => unstored(name, formula))];
    writeFileMakerFile(at('pay.fmp12'), { tables: [table('T', all, ['5 a day', 'Pay', '10'])] });
    share('pay.fmp12', { clerk: [rule('T', ['Pay'])], boss: [] });
    const staff = [number('Pay'), { name: 'Name' }, { name: 'Note' }, number('Run', { formula: 'Evaluate(Note)' })];
    const ranked = {
      tables: [
        table('Staff', staff, ['5', 'Ann']),
        table('Desks', [{ name: 'Owner' }, unstored('Order', 'List(Others::Owner)', { kind: 'text' })], ['Ann']),
      ],
      occurrences: [...['Staff', 'Desks'].map((name) => ({ name, table: name })), { name: 'Others', table: 'Desks' }],
      relationships: [{ on: [['Desks.Owner', 'x', 'Others.Owner']], sort: [['Others.Owner', 'By pay']] }],
      valueLists: [{ name: 'By pay', field: 'Staff.Name', sortedBy: 'Staff.Pay' }],
    };
    convertFile(fileMakerFile(ranked), at('ranked.fmsql'));
    share('ranked.fmsql', { clerk: [rule('Staff', ['Pay'])] });
    writeFileMakerFile(at('Front.fmp12'), frontFile());
    writeFileMakerFile(at('Stock.fmp12'), { ...stockFile('4'), locale: LOCALES.german });
    share('Front.fmp12', { both: [], front: [], partly: [] });
    share('Stock.fmp12', { both: [], partly: [rule('Parts', ['Cost'])] });
    await host.start();
  });

  afterEach(() => host.closeClients());
  after(() => host.stop());

  it('are hidden with what they read, match by or sort by', async () => {
    assert.equal(await columnsOf(await connect('billing', 'priceless'), 'Customers'), 'Code,Name,Shout,Latest');
    assert.equal(
      await columnsOf(await connect('billing', 'keyless'), 'Invoices'),
      'Number,Customer,Day,State,Rate,Buyer,Place',
    );
    assert.equal(await columnsOf(await connect('billing', 'dateless'), 'Customers'), 'Code,Name,Shout');
    assert.equal(await columnsOf(await connect('ranked', 'clerk'), 'Desks'), 'Owner');
  });

  it('are hidden when they choose what to read', async () => {
    const clerk = await connect('pay', 'clerk');
    assert.equal(await columnsOf(clerk, 'T'), 'Which,Safe');
    await isRefused(clerk, 'SELECT * FROM fmsql_OriginalValues');
    assert.deepEqual(await clerk.rows('SELECT FieldName FROM fmsql_Formulas'), ['Safe']);
    assert.deepEqual(await (await connect('pay', 'boss')).rows('SELECT Named, Chosen, Run, Asked FROM T'), ['5|5|5|5']);
  });

  it('give EVALUATE nothing that is hidden', async () => {
    const clerk = await connect('pay', 'clerk');
    for (const formula of [
      'Pay',
      'Kept',
      'Absent',
      'GetField("P" & "ay")',
      'IsValid(Evaluate(Which))',
      'ExecuteSQL("SELECT Pay FROM T"; ""; "")',
    ])
      await isRefused(clerk, `SELECT EVALUATE('${formula}') FROM T`);
    assert.deepEqual(await clerk.rows('SELECT EVALUATE(\'Safe & FieldNames(""; "T")\') FROM T'), ['3Which\rSafe']);
    await isRefused(await connect('billing', 'keyless'), "SELECT EVALUATE('Count(Lines::Price)') FROM Invoices");
    await isRefused(await connect('billing', 'titleless'), 'SELECT * FROM "FileMaker_ValueList_By title"');
  });

  it('enter hidden fields, and delete no related record that the account may not', async () => {
    const priceless = await connect('billing', 'priceless');
    await priceless.run("INSERT INTO Lines (Invoice, Product, Quantity) VALUES ('INV-004', 2, 1)");
    const keeper = await connect('billing', 'keeper');
    assert.deepEqual(await keeper.rows('SELECT Net FROM Invoices WHERE ROWID = 4'), ['10']);
    await isRefused(keeper, 'DELETE FROM Invoices WHERE ROWID = 4');
  });

  it('copy nothing hidden to a field that is shown, or to a $$ variable', async () => {
    const uncosted = await connect('billing', 'uncosted');
    await isRefused(uncosted, "INSERT INTO Lines (Invoice, Product, Quantity) VALUES ('none', 2, 1)");
    await uncosted.run("INSERT INTO Lines (Invoice, Product, Quantity, Price) VALUES ('none', 2, 1, 3)");
    const clerk = await connect('ranked', 'clerk');
    await clerk.run("UPDATE Staff SET Note = 'Let($$seen = Pay; 1)'");
    assert.deepEqual(await clerk.rows("SELECT EVALUATE('Length($$seen)')"), ['0']);
  });

  it('follow only into a file that is shared with the account, under its privileges there', async () => {
    assert.deepEqual(await (await connect('Front', 'both')).rows('SELECT Worth FROM Orders'), ['10']);
    const front = await connect('Front', 'front');
    assert.equal(await columnsOf(front, 'Orders'), 'Part');
    await isRefused(front, 'SELECT * FROM Items');
    await isRefused(front, "SELECT EVALUATE('Items::Cost') FROM Orders");
    assert.equal(await columnsOf(await connect('Front', 'partly'), 'Items'), 'Code,Pieces');
  });

  it('stop following when that file is no longer shared, or has another password', async () => {
    const both = await connect('Front', 'both');
    await both.rows('SELECT * FROM Items');
    host.fmsql('unshare', 'data/Stock.fmp12');
    await assert.rejects(both.rows('SELECT * FROM Items'));
    share('Stock.fmp12', { both: [] }, await hashPassword('another'));
    await isRefused(await connect('Front', 'both'), 'SELECT * FROM Items');
  });
});
