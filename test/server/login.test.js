import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { changeRoster } from '../../dist/engine/accounts/roster.js';
import { DRIVER, eventually, PASSWORD, TestHost, useHost } from '../support/host.js';
import { STAFF, TestDatabase } from '../support/sql.js';

const failureOf = (attempt) => attempt.then(assert.fail, ({ state, code, message }) => ({ state, code, message }));

describe('logging in to a host', () => {
  const host = useHost(STAFF, [], async () => {
    await host.addDatabase('private', '', { shared: false });
    await host.addDatabase('Año 2');
    new TestDatabase(path.join(host.data, 'bare.fmsql')).close();
    fs.writeFileSync(path.join(host.data, 'junk.fmsql'), 'not a database'.repeat(100));
    changeRoster(await host.addDatabase('damaged'), (roster) => ({ ...roster, accounts: [{ name: 7 }] }));
    fs.copyFileSync(host.file, host.path('outside.fmsql'));
  });

  it('listens on loopback alone', () => {
    assert.deepEqual(
      host.log[0].addresses.filter((address) => address !== '::1'),
      ['127.0.0.1'],
    );
  });

  it('ignores case in the names, but not in the password', async () => {
    await (
      await host.connect('CLERK', { database: 'SHOP' })
    ).gives('SELECT CURRENT_USER FROM dept WHERE id = 1', 'clerk');
    await host.connect('clerk', { database: '', serverdatasource: 'año%202' });
    await assert.rejects(host.connect('clerk', { pwd: PASSWORD.toUpperCase() }), { state: '28000', code: 212 });
  });

  it('refuses a wrong password, an unknown account and no account alike, and logs no password', async () => {
    const attempts = [
      ['admin', 'guess-1'],
      ['guess-2', PASSWORD],
      ['', ''],
      ['Admin', ''],
      ['Guest', ''],
    ];
    const failures = await Promise.all(attempts.map(([uid, pwd]) => failureOf(host.connect(uid, { pwd }))));
    assert.equal(failures[0].state, '28000');
    for (const failure of failures) assert.deepEqual(failure, failures[0]);
    await host.logged('refused', ({ account, reason }) => account === 'admin' && reason === 'wrong password');
    assert.doesNotMatch(JSON.stringify(host.log), /guess|plum/);
    assert.ok(!fs.readFileSync(host.file).includes('plum'));
  });

  it('gives 802 for a database that is unknown, unshared, unreadable or a path', async () => {
    const paths = ['../outside', '../outside.fmsql', host.path('outside.fmsql'), host.file, './shop', 'shop\0'];
    for (const database of ['nothing', 'private', 'bare', 'junk', 'damaged', '.fmsql-host', ...paths]) {
      const failure = await failureOf(host.connect('admin', { database, create: 'Yes' }));
      assert.deepEqual([failure.state, failure.code], ['08001', 802], database);
      assert.match(failure.message, /shares no database/);
    }
    assert.ok(!fs.existsSync(path.join(host.data, 'nothing.fmsql')));
  });

  it("writes no file that a client's keywords name", async () => {
    const keywords = { querylog_on: 'Yes', querylogfile: host.path('stolen.log'), querylogtime: '0' };
    await (await host.connect('admin', keywords)).gives('SELECT COUNT(*) FROM staff', '5');
    assert.ok(!fs.existsSync(keywords.querylogfile));
  });

  it('applies the other keywords', async () => {
    const client = await host.connect('admin', { readonly: 'Yes' });
    await assert.rejects(client.run('DELETE FROM staff'), { state: '25006' });
    await assert.rejects(host.connect('admin', { dialect: 'Klingon' }), { state: '08001', message: /Dialect/ });
  });

  it('makes guesses wait their turn, and refuses a crowd of them, while other accounts log in', async () => {
    const guess = (pwd) => failureOf(host.connect('reader', { pwd, database: 'Año 2' }));
    const guesses = Array.from({ length: 60 }, (_, at) => guess(`wrong-${at}`));
    // The test ends before the last few turns come.
    const answers = [];
    for (const pending of guesses) pending.then(({ message }) => answers.push(message));
    await eventually(() => answers.filter((message) => /Too many logins have failed/.test(message)).length >= 40);
    await host.connect('admin', { database: 'Año 2' });
  });

  it('lists the shared databases to any ODBC program, which can then do nothing else', () => {
    const script = `
lister = pyodbc.connect(args[0])
print([row.table_name for row in lister.cursor().tables()])
attempt(lambda: lister.execute("SELECT * FROM shop"))`;
    const lines = host.python(script, [`Driver=${DRIVER};Server=localhost:${host.port};ListDatabases=Yes`]);
    assert.equal(lines[0], "['Año 2', 'shop']");
    assert.match(lines[1], /^42000 .*only lists databases/);
  });

  it('answers a driver of a later version, and ignores what it does not know', async () => {
    const client = await host.open();
    const options = { database: 'shop', user: 'admin', password: PASSWORD, novelty: 'x' };
    assert.equal((await client.ask({ op: 'connect', protocol: 7, options, extra: [1] })).protocol, 1);
    await assert.rejects(client.ask({ op: 'teleport' }), { state: 'HYC00' });
  });
});

describe('a host with --filter-databases', () => {
  const host = new TestHost();
  after(() => host.stop());

  it('lists only the databases that the account opens', async () => {
    await host.addDatabase('shop');
    await host.addDatabase('payroll', '', { accounts: { admin: 'Full Access' } });
    await host.start(['--filter-databases']);
    const names = async (uid) => (await host.connect(uid, { listdatabases: 'Yes' })).catalog('tables');
    assert.deepEqual(await names('clerk'), ['NULL|NULL|shop|TABLE|NULL']);
    assert.equal((await names('admin')).length, 2);
    await assert.rejects(names(''), { state: '28000' });
  });
});
