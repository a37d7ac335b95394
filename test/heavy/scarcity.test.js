/** A cap on memory, a full disk and a network drive, each of them real. */
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { HOSTED } from '../../dist/storage/allowances.js';
import { ensurePackages } from '../../scripts/debian-packages.js';
import { Workspace } from '../support/cli.js';
import { eventually, integrityOf, TestHost } from '../support/host.js';
import { OtherProcess } from '../support/other-process.js';
import { skipBecause } from '../support/skipping.js';
import { STAFF, TestDatabase } from '../support/sql.js';

ensurePackages('networkDrive');

const COUNT = 'SELECT COUNT(*) FROM staff';

/** Runs `script` in namespaces of its own. `prefix` runs a command there, and `root` is that view of the files. */
async function newMachine(context, script, ...args) {
  const own = ['--map-root-user', '--mount', '--uts'];
  if (spawnSync('unshare', [...own, 'true']).status !== 0) skipBecause(context, 'this user may not make namespaces.');
  const machine = spawn('unshare', [...own, 'sh', '-c', `${script} && echo && read _; umount "$1"`, 'sh', ...args]);
  const [line] = await Promise.race([once(machine.stdout, 'data'), once(machine, 'close')]);
  if (!Buffer.isBuffer(line)) skipBecause(context, 'this user may not mount it.');
  return {
    prefix: ['nsenter', `--target=${machine.pid}`, '--user', '--mount', '--uts', '--preserve-credentials'],
    root: `/proc/${machine.pid}/root`,
    stop: () => machine.stdin.end(),
  };
}

describe('a host with a cap of 1.5 GiB on its memory', function () {
  this.timeout('5m');
  let host;
  before(async () => {
    host = new TestHost();
    const numbers = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 5000) SELECT i FROM n';
    await host.addDatabase('shop', `${STAFF} CREATE TABLE t (n INT); INSERT INTO t ${numbers}`);
    await host.start([], ['prlimit', `--data=${1.5 * 2 ** 30}`]);
  });
  after(() => host.stop());

  const GREEDY = [
    "SELECT 1 WHERE 'a' LIKE SPACE(127000000)",
    "SELECT LENGTH(REPEAT('é', 127000000))",
    "SELECT LENGTH(REPLACE(SPACE(100000), ' ', REPEAT('é', 1200)))",
    "SELECT STRING_AGG('x', NULL) FROM t a, t b",
    'SELECT MEDIAN(a.n), MEDIAN(b.n), MEDIAN(a.n + b.n) FROM t a, t b',
    `SELECT n FROM t WHERE n IN (${[...Array(990_000).keys()]})`,
    `SELECT ${Array.from({ length: 200 }, (_, at) => `MAX(SPACE(9000000 + ${at} + n))`)} FROM t`,
    `SELECT EVALUATE('While([s = "あ"; i = 0]; 1; [s = If(i < 22; s & s; s); $a[i] = Middle(s; i; 9999999) & i;
      i = i + 1]; 1)')`,
  ];

  it('refuses each greedy statement, and serves the others meanwhile', async () => {
    const [greedy, other] = [await host.connect('reader'), await host.connect('clerk')];
    for (const sql of GREEDY) {
      const refused = assert.rejects(greedy.rows(sql), { state: '54001' }, sql);
      await other.run('UPDATE staff SET pay = pay + 1');
      await refused;
    }
  });

  it('outlasts several that are each within their budget', async () => {
    const clients = [];
    for (let count = 0; count < 4; count++) clients.push(await host.connect('reader'));
    const refusals = clients.map((client) => assert.rejects(client.rows(GREEDY[5]), { state: '54001' }));
    await Promise.all(refusals);
    await clients[0].gives(COUNT, '5');
  });

  it('has room for a long text beside many hash tables', async () => {
    const groups = 'SELECT COUNT(*) AS c FROM t WHERE n <= 1500 GROUP BY STRVAL(n) || SPACE(600)';
    const counts = Array(40).fill(`SELECT SUM(c) FROM (${groups}) x`);
    const text = 'SELECT LENGTH(SPACE(20000000 + n)) FROM t WHERE n = 1';
    const client = await host.connect('reader');
    await client.gives([...counts, text].join(' UNION ALL '), [...counts.map(() => '1500'), '20000001']);
  });

  const KEPT = {
    SQL: `SELECT 1 /* ${'x'.repeat(12_000_000)} */`,
    '$$ variables': `SELECT EVALUATE('Let($$a = "' || SPACE(12000000) || '"; 1)')`,
  };
  for (const [what, sql] of Object.entries(KEPT))
    it(`limits the ${what} that all clients keep, until they leave`, async () => {
      const clients = [];
      for (let count = 0; count < 5; count++) clients.push(await host.connect('reader'));
      const keep = (client) => client.ask({ op: 'execute', statement: 1, sql });
      const last = clients.at(-1);
      // The host counts on half of its cap, which makes room for 50,331,648 characters.
      for (const client of clients.slice(0, -1)) await keep(client);
      await assert.rejects(keep(last), { state: '54001', message: /no more memory for its clients/ });
      await last.gives(COUNT, '5');
      await keep(clients[0]);
      for (const client of clients.slice(0, -1)) await client.ask({ op: 'disconnect' });
      await eventually(() => keep(last).catch(() => false));
      await last.ask({ op: 'disconnect' });
    });

  it('limits the globals that all clients keep, with the values that a rollback would bring back', async () => {
    const [one, other] = [await host.connect(), await host.connect()];
    await one.run('CREATE TABLE notes (id INT, note VARCHAR(20000000) GLOBAL)');
    await one.run('INSERT INTO notes (id) VALUES (1)');
    const keep = (client, letter) => client.run(`UPDATE notes SET note = '${letter}' || SPACE(15000000)`);
    await keep(other, 'z');
    await keep(one, 'a');
    await one.begin();
    await keep(one, 'b');
    await one.ask({ op: 'savepoint', action: 'set', savepoint: 1 });
    await assert.rejects(keep(one, 'c'), { state: '54001', message: /no more memory for its clients/ });
    await one.gives('SELECT LEFT(note, 1) FROM notes', 'b');
    await one.ask({ op: 'commit' });
    await keep(one, 'd');
    await other.gives('SELECT LEFT(note, 1) FROM notes', 'z');
  });

  it("obeys a timeout among SQLite's own slow steps", async () => {
    const sql = 'WITH RECURSIVE r(s) AS (SELECT SPACE(20000000) UNION ALL SELECT s FROM r) SELECT COUNT(*) FROM r';
    const client = await host.connect('reader');
    await assert.rejects(client.ask({ op: 'execute', statement: 0, sql, timeout: 1 }), { state: 'HYT00' });
  });
});

describe("a host's default budget", function () {
  this.timeout('5m');

  it('is enough for the largest containers and rows', async function () {
    if (HOSTED.statementMemory < 2 ** 30) skipBecause(this, 'this machine has less than 4 GiB of memory.');
    const host = new TestHost();
    await host.addDatabase('shop', 'CREATE TABLE t (c BLOB, d BLOB)');
    await host.start();
    const script = `
connection = pyodbc.connect(args[0], autocommit=True)
connection.execute("INSERT INTO t (c) VALUES (PutAs(?, 'FILE'))", bytes(256 * 2**20 - 100))
connection.execute("UPDATE t SET d = PutAs(?, 'FILE')", bytes(239 * 2**20))
print(sum(map(len, connection.execute("SELECT GetAs(c, 'FILE'), GetAs(d, 'FILE') FROM t").fetchone())))`;
    try {
      assert.deepEqual(host.python(script, [host.connectionString()]), [String(495 * 2 ** 20 - 100)]);
    } finally {
      await host.stop();
    }
  });
});

describe('a database on a full disk', function () {
  this.timeout('1m');

  for (const [lack, options] of Object.entries({ bytes: 'size=1m', files: 'nr_inodes=3,size=1m' }))
    it(`is read when there is no room for more ${lack}, and a change says why`, async function () {
      const space = new Workspace();
      const seed = new TestDatabase().script(STAFF);
      seed.close();
      const fill = `mount -t tmpfs -o ${options} tmpfs "$1" && cp "$2" "$1/shop.fmsql" &&
        ! cat /dev/zero >"$1/ballast"`;
      const { prefix, root, stop } = await newMachine(this, fill, space.folder, seed.file);
      try {
        const file = space.path('shop.fmsql');
        const reader = await OtherProcess.open(file, { prefix });
        assert.deepEqual(await reader.rows(COUNT), ['5']);
        await assert.rejects(reader.rows('DELETE FROM staff'), /disk was full/);
        assert.deepEqual(fs.readdirSync(root + space.folder).sort(), ['ballast', 'shop.fmsql']);
        fs.rmSync(root + space.path('ballast'));
        if (lack === 'bytes') {
          const writer = await OtherProcess.open(file, { prefix });
          await writer.rows('DELETE FROM staff WHERE id = 1');
          assert.deepEqual(await reader.rows(COUNT), ['4']);
          await writer.close();
        }
        await reader.close();
      } finally {
        stop();
      }
    });
});

describe('a database in a lower layer of an overlay file system', () => {
  it('opens, though that gives it a new inode', async function () {
    const [merged, layers] = [new Workspace(), new Workspace()];
    const seed = new TestDatabase().script(STAFF);
    seed.close();
    const mount = `mount -t tmpfs tmpfs "$2" && cd "$2" && mkdir lower upper work && cp "$3" lower/shop.fmsql &&
      ln lower/shop.fmsql lower/twin && mount -t overlay -o lowerdir=lower,upperdir=upper,workdir=work overlay "$1"`;
    const machine = await newMachine(this, mount, merged.folder, layers.folder, seed.file);
    try {
      const writer = await OtherProcess.open(merged.path('shop.fmsql'), machine);
      await writer.rows('DELETE FROM staff WHERE id = 1');
      assert.deepEqual(await writer.rows(COUNT), ['4']);
      await writer.close();
    } finally {
      machine.stop();
    }
  });
});

describe('a database on a network drive', function () {
  this.timeout('1m');

  it('is open on one machine at a time', async function () {
    const [server, drive, tools] = [new Workspace(), new Workspace(), new Workspace()];
    new TestDatabase(server.path('shop.fmsql')).script(STAFF).close();
    // sshfs speaks to its server through a pipe here, so nothing listens.
    fs.writeFileSync(tools.path('ssh'), '#!/bin/sh\nexec /usr/lib/openssh/sftp-server\n', { mode: 0o755 });
    const mount = 'hostname "$4" && sshfs -o "ssh_command=$3,dir_cache=no,attr_timeout=0,entry_timeout=0" ":$2" "$1"';
    const machines = [];
    const file = drive.path('shop.fmsql');
    const inUse = (name) => ({ state: '08001', message: new RegExp(`in use on the machine "${name}".*fmsql serve`) });
    try {
      for (const name of ['desk', 'shop'])
        machines.push(await newMachine(this, mount, drive.folder, server.folder, tools.path('ssh'), name));
      const [desk, shop] = machines;
      const [first, second] = [await OtherProcess.open(file, desk), await OtherProcess.open(file, desk)];
      await first.rows('DELETE FROM staff WHERE id = 1');
      await first.close();
      await assert.rejects(OtherProcess.open(file, shop), inUse('desk'));
      await assert.rejects(OtherProcess.open(server.path('shop.fmsql')), inUse('desk'));
      await second.close();

      const crashing = await OtherProcess.open(file, shop);
      await crashing.rows('DELETE FROM staff WHERE id = 2');
      await crashing.kill();
      await assert.rejects(OtherProcess.open(file, desk), inUse('shop'));
      await (await OtherProcess.open(file, shop)).close();
      const last = await OtherProcess.open(file, desk);
      assert.deepEqual(await last.rows(COUNT), ['3']);
      await last.close();
      assert.deepEqual(fs.readdirSync(server.folder), ['shop.fmsql']);
      assert.equal(integrityOf(server.path('shop.fmsql')), 'ok');
    } finally {
      for (const { stop } of machines) stop();
    }
  });
});
