import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { integrityOf, TestHost } from '../support/host.js';
import { seeded } from '../support/random.js';

const ROUNDS = Number(process.env.FMSQL_KILLS ?? 5);
const [CLERKS, ACCOUNTS, OPENING, TRANSFERS_A_ROUND] = [10, 25, 1000, 100];
const BANK = `CREATE TABLE accounts (id INT PRIMARY KEY, balance INT);
  CREATE TABLE ledger (number INT AUTO_INCREMENT, name VARCHAR(40) UNIQUE, source INT, target INT, amount INT);
  INSERT INTO accounts VALUES ${Array.from({ length: ACCOUNTS }, (_, id) => `(${id}, ${OPENING})`).join()}`;

/** Each adds an amount to a balance. All but the first work it out in the client, where a lost update would show. */
const METHODS = {
  update: (client, id, amount) => client.run('UPDATE accounts SET balance = balance + ? WHERE id = ?', amount, id),

  async forUpdate(client, id, amount) {
    const sql = 'SELECT balance FROM accounts WHERE id = ? FOR UPDATE';
    const [balance, key] = (await client.ask({ op: 'execute', statement: 1, sql }, [id])).values;
    const positioned = 'UPDATE accounts SET balance = ? WHERE CURRENT OF c';
    const cursors = [{ name: 'c', statement: 1, key }];
    await client.ask({ op: 'execute', statement: 0, sql: positioned, cursors }, [balance + amount]);
    client.send({ op: 'close', statement: 1 });
  },

  /** The requests of SQLSetPos, which is tried again after each 01001. */
  async setPos(client, id, amount) {
    const sql = 'SELECT balance FROM accounts WHERE id = ?';
    const [, key] = (await client.ask({ op: 'execute', statement: 1, sql, keyed: true }, [id])).values;
    const row = { op: 'row', statement: 1, key };
    for (let affected = 0; affected === 0;) {
      const [balance] = (await client.ask({ ...row, action: 'refresh' })).values;
      ({ affected } = await client.ask({ ...row, action: 'update', columns: [0] }, [balance + amount]));
    }
  },
};

class Books {
  acknowledged = new Set();
  /** For each commit that got no answer, its transfers. */
  inDoubt = [];
  deadlocks = 0;

  async audit(client) {
    const ledger = (await client.rows('SELECT number, name, source, target, amount FROM ledger')).map((row) =>
      row.split('|'),
    );
    const balances = Array(ACCOUNTS).fill(OPENING);
    for (const [, , source, target, amount] of ledger) {
      balances[source] -= Number(amount);
      balances[target] += Number(amount);
    }
    await client.gives('SELECT balance FROM accounts ORDER BY id', balances.map(String));
    assert.equal(new Set(ledger.map(([number]) => number)).size, ledger.length);
    const names = new Set(ledger.map(([, name]) => name));
    for (const commit of this.inDoubt.splice(0))
      if (names.has(commit[0])) for (const name of commit) this.acknowledged.add(name);
    assert.deepEqual(names, this.acknowledged);
  }
}

/** Gives the names of the transfers that it leaves to be committed. */
async function makeTransfers(client, random, name) {
  const kept = [];
  for (let nth = random.between(1, 3); nth > 0; nth--) {
    const [source, target, amount] = [
      random.between(0, ACCOUNTS - 1),
      random.between(0, ACCOUNTS - 1),
      random.between(1, 99),
    ];
    const ending = random.pick(['none', 'none', 'keep', 'release', 'rollback']);
    if (ending !== 'none') await client.ask({ op: 'savepoint', action: 'set', savepoint: nth });
    await random.pick(Object.values(METHODS))(client, source, -amount);
    await sleep(random.pick([0, 0, 2, 30]));
    const entry = [`${name}.${nth}`, source, target, amount];
    await client.run('INSERT INTO ledger (name, source, target, amount) VALUES (?, ?, ?, ?)', ...entry);
    await random.pick(Object.values(METHODS))(client, target, amount);
    await client.gives('SELECT SUM(balance) FROM accounts', `${ACCOUNTS * OPENING}`);
    if (ending === 'release' || ending === 'rollback')
      await client.ask({ op: 'savepoint', action: ending, savepoint: nth });
    if (ending !== 'rollback') kept.push(entry[0]);
  }
  return kept;
}

/** Works until the host is killed. */
async function clerk(host, books, seed) {
  const random = seeded(seed);
  let client;
  let committing = [];
  try {
    for (let count = 0; ; count++) {
      if (!client) await (client = await host.connect('admin', { locktimeout: '60' })).begin();
      const ending = random.pick(['vanish', 'rollback', 'rollback', ...Array(9).fill('commit')]);
      try {
        const kept = await makeTransfers(client, random, `${seed}.${count}`);
        committing = ending === 'commit' ? kept : [];
        if (ending === 'vanish') client = void client.close();
        else await client.ask({ op: ending });
        for (const name of committing.splice(0)) books.acknowledged.add(name);
      } catch (error) {
        if (error.state !== '40001') throw error;
        assert.match(error.message, /Deadlock/);
        books.deadlocks++;
        await client.ask({ op: 'rollback' });
      }
    }
  } catch (error) {
    if (!host.process.killed || error.code === 'ERR_ASSERTION') throw error;
    if (committing.length > 0) books.inDoubt.push(committing);
  }
}

describe('concurrent transfers', function () {
  this.timeout('2h');

  it(`keep their total and every acknowledged commit, through deadlocks and ${ROUNDS} kills of the host`, async () => {
    const host = new TestHost();
    const file = await host.addDatabase('shop', BANK);
    const books = new Books();
    try {
      for (let round = 0; round < ROUNDS; round++) {
        await host.start();
        const auditor = await host.connect();
        await books.audit(auditor);
        const goal = books.acknowledged.size + seeded(round).between(1, TRANSFERS_A_ROUND);
        const clerks = Promise.all(
          Array.from({ length: CLERKS }, (_, nth) => clerk(host, books, round * CLERKS + nth)),
        );
        while (books.acknowledged.size < goal) {
          await auditor.gives('SELECT SUM(balance) FROM accounts', `${ACCOUNTS * OPENING}`);
          await Promise.race([clerks, sleep(5)]);
        }
        await host.stop('SIGKILL');
        await clerks;
      }
      await books.audit(await (await host.start()).connect());
    } finally {
      await host.stop();
    }
    assert.equal(integrityOf(file), 'ok');
    assert.ok(books.deadlocks > 0);
    console.log(`    ${books.acknowledged.size} transfers, ${books.deadlocks} deadlocks`);
  });
});
