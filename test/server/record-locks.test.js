import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { askHost } from '../../dist/server/host/control.js';
import { addon } from '../../dist/storage/addon.js';
import { TURNS } from '../../dist/storage/lock-table.js';
import { BILLING } from '../support/filemaker-files/billing.js';
import { converted, fileMakerFile } from '../support/filemaker-files/opening.js';
import { ENDLESS, integrityOf, eventually, useHost } from '../support/host.js';
import { TestDatabase } from '../support/sql.js';

const LOCKED = { state: 'HYT00', code: 301 };
const numbers = (count) => `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})`;

describe('record locks on a host', () => {
  const host = useHost('CREATE TABLE other (n INT); INSERT INTO other VALUES (1)');
  let [ana, bo, watcher] = [];
  const clients = () => askHost(host.data, { op: 'list' });
  const untilWaiting = () => eventually(async () => (await clients()).find(({ state }) => state === 'waiting'));
  const commit = (client) => client.ask({ op: 'commit' });
  const rollback = (client) => client.ask({ op: 'rollback' });
  const savepoint = (client, action, id) => client.ask({ op: 'savepoint', action, savepoint: id });
  /** Another writer's turn sets the open transaction's changes aside. */
  const interrupt = () => watcher.run('UPDATE other SET n = n + 1');

  beforeEach(async () => {
    watcher = await host.connect('admin', { locktimeout: '0' });
    await eventually(async () => (await clients()).length === 1);
    await watcher.run('DROP TABLE IF EXISTS stock');
    await watcher.run(
      'CREATE TABLE stock (id INT AUTO_INCREMENT, item VARCHAR(20) UNIQUE, units INT CHECK (units >= 0))',
    );
    await watcher.run("INSERT INTO stock (item, units) VALUES ('nut', 10), ('bolt', 20), ('pin', 30)");
    [ana, bo] = await Promise.all([host.connect(), host.connect()]);
    await Promise.all([ana.begin(), bo.begin()]);
  });

  it('let transactions on different records go side by side, each seeing only its own changes', async () => {
    await ana.run("UPDATE stock SET units = 11 WHERE item = 'nut'");
    await bo.run("DELETE FROM stock WHERE item = 'bolt'");
    await ana.run('UPDATE stock SET units = 0 WHERE units < 0');
    await watcher.run("UPDATE stock SET units = 33 WHERE item = 'pin'");
    await ana.gives('SELECT units FROM stock ORDER BY id', ['11', '20', '33']);
    await bo.gives('SELECT units FROM stock ORDER BY id', ['10', '33']);
    await watcher.gives('SELECT units FROM stock ORDER BY id', ['10', '20', '33']);
    await Promise.all([commit(ana), commit(bo)]);
    await watcher.gives('SELECT units, ROWMODID FROM stock ORDER BY id', ['11|1', '33|1']);
  });

  it('show a transaction its own changes through views, subqueries and joins', async () => {
    await watcher.run('CREATE VIEW total AS SELECT SUM(units) AS n FROM stock');
    await ana.run('UPDATE stock SET units = 0');
    for (const sql of [
      'SELECT n FROM total',
      'SELECT (SELECT MAX(units) FROM stock) FROM other',
      'SELECT COUNT(*) FROM other WHERE EXISTS (SELECT 1 FROM stock WHERE units > 0)',
      'WITH s AS (SELECT units FROM stock) SELECT SUM(units) FROM other, s',
    ]) {
      await interrupt();
      await ana.gives(sql, '0');
    }
    await watcher.run('DROP VIEW total');
  });

  it('make a change of the same record wait, and then work on the committed value', async () => {
    await ana.run("UPDATE stock SET units = units + 100 WHERE item = 'nut'");
    await assert.rejects(watcher.run('UPDATE stock SET units = 0'), { ...LOCKED, message: /held a record in "stock"/ });
    await assert.rejects(watcher.run('TRUNCATE TABLE stock'), LOCKED);
    // Against the committed value, this would fail its check.
    const waiting = bo.run("UPDATE stock SET units = units - 50 WHERE item = 'nut'");
    await untilWaiting();
    await commit(ana);
    assert.equal((await waiting).affected, 1);
    await commit(bo);
    await watcher.gives('SELECT units FROM stock ORDER BY id', ['60', '20', '30']);
  });

  it('end a wait at LockTimeout, the query timeout or a cancel, and keep the transaction', async () => {
    const hasty = await host.connect('admin', { locktimeout: '0.1' });
    await hasty.begin();
    await hasty.run("UPDATE stock SET units = 21 WHERE item = 'bolt'");
    await ana.run("DELETE FROM stock WHERE item = 'nut'");
    const sql = "UPDATE stock SET units = 0 WHERE item = 'nut'";
    await assert.rejects(hasty.run(sql), { ...LOCKED, message: /after 0.1 s/ });
    await assert.rejects(bo.ask({ op: 'execute', statement: 0, sql, timeout: 0.1 }), { state: 'HYT00' });
    const cancelled = assert.rejects(bo.run(sql), { state: 'HY008' });
    await untilWaiting();
    bo.socket.write(Buffer.alloc(8));
    await cancelled;
    await commit(hasty);
    await watcher.gives('SELECT units FROM stock ORDER BY id', ['10', '21', '30']);
  });

  it('fail one side of a deadlock of three, and let the others finish', async () => {
    const cy = await host.connect();
    await cy.begin();
    const add = (client, id) => client.run('UPDATE stock SET units = units + 1 WHERE id = ?', id);
    for (const [at, client] of [ana, bo, cy].entries()) await add(client, at + 1);
    const waits = [add(ana, 2).then(() => commit(ana)), add(bo, 3).then(() => commit(bo))];
    await eventually(async () => (await clients()).filter(({ waitsFor }) => waitsFor).length === 2);
    await assert.rejects(add(cy, 1), { state: '40001', message: /Deadlock.*rolled back/ });
    await Promise.all(waits);
    await assert.rejects(commit(cy), { state: '40000' });
    await watcher.gives('SELECT units FROM stock ORDER BY id', ['11', '22', '31']);
  });

  it('undo all the globals of a transaction that a deadlock rolls back', async () => {
    await watcher.run('ALTER TABLE stock ADD note VARCHAR(10) GLOBAL');
    await ana.run('UPDATE stock SET units = 1 WHERE id = 1');
    await bo.run("UPDATE stock SET units = 2, note = 'first' WHERE id = 2");
    const waiting = ana.run('UPDATE stock SET units = 1 WHERE id = 2');
    await untilWaiting();
    await assert.rejects(bo.run("UPDATE stock SET units = 2, note = 'second' WHERE id = 1"), { state: '40001' });
    await Promise.all([waiting, rollback(bo)]);
    await bo.gives('SELECT note FROM stock WHERE id = 1', 'NULL');
  });

  it('give each serial number and ROWID out once, and report them as keys', async () => {
    const add = async (client, item) =>
      (await client.ask({ op: 'execute', statement: 0, sql: 'INSERT INTO stock (item) VALUES (?)', keys: [] }, [item]))
        .values;
    assert.deepEqual([await add(ana, 'a'), await add(bo, 'b'), await add(ana, 'c')], [[4], [5], [6]]);
    await watcher.gives("INSERT INTO stock (item) VALUES ('d') RETURNING id, ROWID", '7|7');
    await commit(bo);
    await commit(ana);
    await watcher.gives('SELECT item, id, ROWID FROM stock WHERE id > 3', ['a|4|4', 'b|5|5', 'c|6|6', 'd|7|7']);
  });

  it('make an uncommitted unique value wait, for INSERT, UPDATE and upserts', async () => {
    await ana.run("INSERT INTO stock (item, units) VALUES ('cog', 1)");
    await assert.rejects(watcher.run("UPDATE stock SET item = 'cog' WHERE id = 1"), { message: /same unique value/ });
    const upsert =
      "INSERT INTO stock (item, units) VALUES ('cog', 5) ON CONFLICT (item) DO UPDATE SET units = units + 5";
    const waiting = bo.run(upsert);
    await untilWaiting();
    await commit(ana);
    await waiting;
    await bo.run("INSERT INTO stock (item) VALUES ('rod')");
    const refused = assert.rejects(ana.run("INSERT INTO stock (item) VALUES ('rod')"), { state: '23000' });
    await untilWaiting();
    await commit(bo);
    await refused;
    await watcher.gives('SELECT item, units FROM stock WHERE id > 3', ['cog|6', 'rod|NULL']);
  });

  it('keep savepoints, exchanged keys and the keys that a rollback would bring back', async () => {
    await ana.run("UPDATE stock SET item = CASE item WHEN 'nut' THEN 'bolt' ELSE 'nut' END WHERE id < 3");
    await interrupt();
    await ana.run("INSERT INTO stock (item) VALUES ('cog')");
    await savepoint(ana, 'set', 1);
    await ana.run("UPDATE stock SET item = 'rod' WHERE item = 'cog'");
    await savepoint(ana, 'set', 2);
    await ana.run('DELETE FROM stock WHERE id = 1');
    await assert.rejects(watcher.run("INSERT INTO stock (item) VALUES ('cog')"), LOCKED);
    await savepoint(ana, 'release', 2);
    await interrupt();
    await ana.gives('SELECT item FROM stock ORDER BY id', ['nut', 'pin', 'rod']);
    await interrupt();
    await savepoint(ana, 'rollback', 1);
    await interrupt();
    await commit(ana);
    await watcher.gives('SELECT item FROM stock ORDER BY id', ['bolt', 'nut', 'pin', 'cog']);
  });

  it('keep every kind of value, and globals, while a transaction is set aside', async () => {
    await watcher.run(
      `CREATE TABLE kinds (n NUMERIC, t VARCHAR(20), d DATE, s TIMESTAMP, b BLOB, r INT[3], g INT GLOBAL)`,
    );
    const insert = `INSERT INTO kinds (n, t, d, s, b, r[3]) VALUES
      (12345678901234567890123.5, 'a😀 é', DATE '2024-02-29', TIMESTAMP '2024-02-29 01:02:03', X'00ff', 7),
      (9007199254740993, NULL, NULL, NULL, NULL, NULL), (0.1, 'x', NULL, NULL, NULL, NULL)`;
    const query = 'SELECT n, t, d, s, b, r[3] FROM kinds';
    await watcher.run(insert);
    const expected = await watcher.rows(query);
    await watcher.run('DELETE FROM kinds');
    await ana.run(insert);
    await ana.run('UPDATE kinds SET g = 5');
    await interrupt();
    await ana.gives(query, expected);
    await ana.gives('SELECT MAX(g) FROM kinds', '5');
    await interrupt();
    await rollback(ana);
    await watcher.run(insert);
    await ana.gives('SELECT MAX(g) FROM kinds', 'NULL');
  });

  it('lock the records of FOR UPDATE to the end of the transaction', async () => {
    await ana.run('SELECT units FROM stock WHERE id = 1 FOR UPDATE');
    await ana.run('SELECT 1');
    await assert.rejects(watcher.run('SELECT units FROM stock FOR UPDATE'), LOCKED);
    await assert.rejects(watcher.run('DELETE FROM stock WHERE id = 1'), LOCKED);
    await watcher.run('DELETE FROM stock WHERE id = 2');
    await commit(ana);
    await watcher.gives('SELECT units, ROWMODID FROM stock WHERE id = 1', '10|0');
    await watcher.run('DELETE FROM stock WHERE id = 1');
  });

  it('keep a transaction whose FOR UPDATE found nothing in a table that then changes', async () => {
    await ana.gives('SELECT units FROM stock WHERE units > 99 FOR UPDATE', []);
    await ana.run('UPDATE other SET n = -1');
    await watcher.run('UPDATE stock SET units = 0.5');
    await commit(ana);
    await watcher.gives('SELECT n FROM other', '-1');
  });

  it('check a positioned change of a record that a rollback to a savepoint has freed', async () => {
    const cursors = [{ name: 'c', statement: 1, key: 1 }];
    const positioned = () =>
      ana.ask({ op: 'execute', statement: 0, sql: 'UPDATE stock SET units = 11 WHERE CURRENT OF c', cursors });
    await ana.ask({ op: 'execute', statement: 1, sql: 'SELECT units FROM stock FOR UPDATE' });
    await commit(ana);
    await savepoint(ana, 'set', 1);
    // Sent together, so that the change is not set aside, which would keep its lock.
    ana.socket.cork();
    const replies = positioned();
    ana.send({ op: 'savepoint', action: 'rollback', savepoint: 1 });
    ana.socket.uncork();
    await replies;
    await ana.reply();
    const outcome = await watcher.run('UPDATE stock SET units = 50 WHERE id = 1').catch((error) => error);
    // On a busy machine the change may have been set aside all the same.
    if (outcome instanceof Error) assert.equal(outcome.code, LOCKED.code);
    else await assert.rejects(positioned(), { state: '40001', code: 306 });
  });

  it('count only the last run of a change in `$$` variables', async () => {
    const counting = (id, units) =>
      `UPDATE stock SET units = ${units}, item = EVALUATE('Let($$n = $$n + 1; $$n)') WHERE id = ${id}`;
    await ana.run('UPDATE stock SET units = 11 WHERE id = 1');
    const waiting = bo.run(counting(1, 1));
    await untilWaiting();
    await commit(ana);
    await waiting;
    await bo.run(counting(2, 0.5));
    await bo.gives('SELECT item FROM stock ORDER BY id', ['1', '2', 'pin']);
  });

  it('count only the last run of a FOR UPDATE query in `$$` variables', async () => {
    await ana.run('UPDATE stock SET units = 11 WHERE id = 1');
    const waiting = bo.rows("SELECT EVALUATE('Let($$n = $$n + 1; $$n)') FROM stock WHERE id = 1 FOR UPDATE");
    await untilWaiting();
    await commit(ana);
    assert.equal((await waiting)[0], '1');
  });

  it("make a change of a table's definition wait for its records, and then hold the whole database", async () => {
    await ana.run('UPDATE stock SET units = 1 WHERE id = 1');
    for (const sql of ['DROP TABLE stock', 'ALTER TABLE stock ADD x INT', 'UPDATE stock SET units = 0.5 WHERE id = 2'])
      await assert.rejects(watcher.run(sql), LOCKED);
    await bo.run('CREATE TABLE fresh (n INT)');
    await assert.rejects(interrupt(), { ...LOCKED, message: /whole database/ });
    await assert.rejects(bo.run('DELETE FROM stock'), { ...LOCKED, message: /cannot wait/ });
    const committing = commit(ana);
    await untilWaiting();
    await rollback(bo);
    await committing;
    await watcher.gives('SELECT units FROM stock ORDER BY id', ['1', '20', '30']);
  });

  for (const [name, sql] of Object.entries({
    'many records': `INSERT INTO big (n) ${numbers(100_001)} SELECT i FROM n`,
    'many bytes': `INSERT INTO big ${numbers(40)} SELECT i, SPACE(1000000) FROM n`,
    'a temporary table': 'CREATE TEMPORARY TABLE scratch (n INT)',
  })) {
    it(`give the whole database to a transaction with ${name}, and lose none of it`, async () => {
      await watcher.run('CREATE TABLE big (n INT, t VARCHAR(1000000))');
      await ana.run(sql);
      await savepoint(ana, 'set', 1);
      await ana.run("INSERT INTO stock (item) VALUES ('cog')");
      await assert.rejects(interrupt(), LOCKED);
      const count = await ana.rows('SELECT COUNT(*) FROM big');
      await commit(ana);
      await watcher.gives('SELECT COUNT(*) FROM big', count);
      await watcher.gives("INSERT INTO stock (item) VALUES ('rod') RETURNING id", '5');
      await watcher.run('DROP TABLE big');
    });
  }

  it('make a serializable transaction wait at its start, so that it never meets a lock after it has read', async () => {
    await ana.run('UPDATE stock SET units = units + 1 WHERE id = 1');
    for (const client of [bo, watcher])
      await client.ask({ op: 'configure', autocommit: false, isolation: 'serializable' });
    await assert.rejects(watcher.rows('SELECT n FROM other'), { ...LOCKED, message: /serializable/ });
    const reading = bo.rows('SELECT COUNT(*) FROM other');
    await untilWaiting();
    await ana.run('UPDATE stock SET units = units + 1 WHERE id = 2');
    await commit(ana);
    await reading;
    await bo.run('UPDATE stock SET units = units * 2');
    await commit(bo);
    await watcher.gives('SELECT units FROM stock ORDER BY id', ['22', '42', '60']);
  });

  for (const [name, sql, isolation] of [
    ['a serializable transaction', 'SELECT n FROM other', 'serializable'],
    ['a change of a definition', 'CREATE INDEX by_units ON stock (units)', 'read committed'],
  ]) {
    it(`hold new transactions back for ${name}, but not until a forgotten one ends`, async () => {
      const patient = await host.connect();
      await patient.ask({ op: 'configure', autocommit: false, isolation });
      await ana.run('UPDATE stock SET units = 1 WHERE id = 1');
      const forgotten = patient.run(sql).then(() => commit(patient));
      await untilWaiting();
      await interrupt();
      await commit(ana);
      await forgotten;
    });
  }

  it('not hold new transactions back for one waiter right after another', async () => {
    const table = new addon.LockTable('drains');
    const [forgotten, eager, newcomer] = [1, 2, 3];
    table.hold(forgotten, 0, 1, 'stock', [1]);
    table.claimAll(eager);
    assert.equal(table.takeTurn(newcomer), TURNS.heldBack);
    await sleep(300);
    table.stopWaiting(eager);
    table.claimAll(eager);
    assert.equal(table.takeTurn(newcomer), TURNS.taken);
  });

  it('let a serializable transaction in among transactions that always overlap', async () => {
    const patient = await host.connect();
    await patient.ask({ op: 'configure', autocommit: false, isolation: 'serializable' });
    let isDone = false;
    let [holder, next] = [
      [ana, 1],
      [bo, 2],
    ];
    const change = ([client, id]) => client.run(`UPDATE stock SET units = units + 1 WHERE id = ${id}`);
    await change(holder);
    const reading = patient
      .rows('SELECT COUNT(*) FROM stock')
      .then(() => commit(patient))
      .finally(() => (isDone = true));
    // Each commits only once the other has a record, unless that is being held back.
    for (; !isDone; [holder, next] = [next, holder]) {
      const changing = change(next);
      await Promise.race([changing, sleep(300)]);
      await commit(holder[0]);
      await changing;
    }
    await reading;
  });

  it('let a commit wait for the whole database, even with a LockTimeout of 0', async () => {
    await watcher.begin();
    await watcher.run('UPDATE stock SET units = 1');
    await ana.run('CREATE TABLE undone (n INT)');
    const committing = commit(watcher);
    await untilWaiting();
    await rollback(ana);
    await committing;
    await bo.gives('SELECT SUM(units) FROM stock', '3');
  });

  it('roll back a transaction whose records a program changed without the host, and say so', async () => {
    const direct = new TestDatabase(host.file);
    for (const sql of ['UPDATE stock SET units = 99', 'ALTER TABLE stock ADD x INT']) {
      await ana.run('UPDATE stock SET units = units + 1 WHERE id = 1');
      direct.run(sql);
      await assert.rejects(commit(ana), { state: '40001', message: /opened the file directly.*rolled back/ });
      await ana.gives('SELECT units FROM stock WHERE id = 1', '99');
    }
    direct.close();
  });

  it("cover what FileMaker's rules change: cascades, serials in text, and stored calculations", async () => {
    fs.copyFileSync(converted(fileMakerFile(BILLING)), path.join(host.data, 'billing.fmsql'));
    const file = await host.addDatabase('billing');
    const options = { database: 'billing', locktimeout: '0' };
    const [one, two] = [await host.connect('admin', options), await host.connect('admin', options)];
    await Promise.all([one.begin(), two.begin()]);
    await one.run("UPDATE Lines SET Quantity = 8 WHERE Invoice = 'INV-003'");
    await assert.rejects(two.run("DELETE FROM Customers WHERE Code = 'b'"), { ...LOCKED, message: /"Lines"/ });
    await two.run("DELETE FROM Customers WHERE Code = 'a'");
    await one.run("UPDATE Customers SET Name = ' Bob ' WHERE Code = 'b'");
    for (const client of [one, two, one]) await client.run("INSERT INTO Invoices (Customer) VALUES ('c')");
    await one.gives('SELECT Shout, Spent FROM Customers', ['ANN|40', 'BOB|10', 'CY|NULL']);
    await two.gives('SELECT Shout, Spent FROM Customers', ['BO|5', 'CY|NULL']);
    await Promise.all([commit(one), commit(two)]);
    await two.gives('SELECT Number FROM Invoices', ['INV-003', 'INV-004', 'INV-099', 'INV-100', 'INV-101']);
    assert.equal(integrityOf(file), 'ok');
  });

  it("let others write during a transaction's slow query of other tables", async () => {
    await ana.run('UPDATE stock SET units = 1 WHERE id = 1');
    const slow = assert.rejects(ana.run(`${ENDLESS} COUNT(*) FROM n, other`), { state: 'HY008' });
    await sleep(30);
    await interrupt();
    ana.socket.write(Buffer.alloc(8));
    await slow;
    await commit(ana);
    await watcher.gives('SELECT units FROM stock WHERE id = 1', '1');
  });

  it('are listed with their holders and waiters, and end with a client that is disconnected', async () => {
    await ana.run('UPDATE stock SET units = 0 WHERE id < 3');
    const waiting = bo.run('DELETE FROM stock');
    const { waitsFor } = await untilWaiting();
    // The wait may at first be one for the turn, before which no lock is listed.
    const holder = await eventually(async () => (await clients()).find(({ id, locks }) => id === waitsFor && locks[0]));
    assert.deepEqual(holder.locks, [{ table: 'stock', records: 2, rowIds: [1, 2] }]);
    const listed = host.fmsql('clients', 'list', host.data);
    assert.match(listed, /in transaction +ROWID 1, 2 of "stock"/);
    assert.match(listed, new RegExp(`waiting for ${waitsFor}`));
    await askHost(host.data, { op: 'end', ids: [waitsFor], ending: 'disconnected' });
    assert.equal((await waiting).affected, 3);
  });
});
