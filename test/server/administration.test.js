import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { withSharing } from '../../dist/engine/accounts/privilege-sets.js';
import { changeRoster } from '../../dist/engine/accounts/roster.js';
import { FMSQL } from '../support/cli.js';
import { ENDLESS, eventually, integrityOf, TestHost, useHost } from '../support/host.js';
import { rowsOf } from '../support/local-database.js';
import { ROOT } from '../support/scratch.js';
import { STAFF } from '../support/sql.js';

const CLOSED = { state: '08S01' };

describe('running a host', () => {
  const host = useHost(STAFF, ['--slow-query=0']);
  const account = (command, name, args = [], input = '') =>
    host.run(process.execPath, [FMSQL, 'account', command, host.file, name, ...args], { input });

  it('changes, disables and removes an account, and disconnects it each time', async () => {
    const logIn = (pwd) => host.connect("O'Neil", { pwd });
    const bystander = await host.connect('clerk');
    account('add', "O'Neil", ['--privilege-set', '[Full Access]'], 'first\n');
    let client = await logIn('first');
    account('password', "o'neil", [], 'second\n');
    await assert.rejects(client.ask({ op: 'ping' }), CLOSED);
    await assert.rejects(logIn('first'), { state: '28000' });

    account('change', "O'Neil", ['--privilege-set', 'read-only access']);
    client = await logIn('second');
    await assert.rejects(client.run('DELETE FROM staff'), { state: '42000' });
    account('disable', "O'Neil");
    await assert.rejects(client.ask({ op: 'ping' }), CLOSED);
    await assert.rejects(logIn('second'), { state: '28000' });
    assert.match(host.fmsql('account', 'list', host.file), /^O'Neil +Read-Only Access +disabled$/m);

    account('enable', "O'Neil");
    client = await logIn('second');
    account('remove', "O'Neil");
    await assert.rejects(client.ask({ op: 'ping' }), CLOSED);
    await bystander.gives('SELECT COUNT(*) FROM staff', '5');
  });

  it('explains a mistake in a command', () => {
    assert.match(
      host.refusal('account', 'add', host.file, 'CLERK', '--privilege-set=Full Access'),
      /already an account/,
    );
    assert.match(host.refusal('share', host.file, '--privilege-set=Boss'), /There are "Full Access", "Data Entry/);
    assert.match(host.refusal('privilege-set', 'table', host.file, 'Full Access', 'staff', 'none'), /built in/);
    assert.match(host.refusal('serve', host.data, '--port=0'), /already serving/);
    assert.match(host.refusal('serve', host.folder, `--port=${host.port}`), /another program listens there/);
  });

  it('stops sharing at once, even with a client that holds the write lock', async () => {
    const [clerk, reader] = [await host.connect('clerk'), await host.connect('reader')];
    await clerk.begin();
    await clerk.run('DELETE FROM staff');
    host.fmsql('unshare', host.file, '--privilege-set=Data Entry Only');
    await assert.rejects(clerk.ask({ op: 'commit' }), CLOSED);
    await assert.rejects(host.connect('clerk'), { code: 802 });
    await reader.gives('SELECT COUNT(*) FROM staff', '5');
  });

  it('notices a change that no command told it of', async () => {
    const share = (shared) =>
      changeRoster(host.file, (roster) => ({ ...roster, sets: roster.sets.map((set) => withSharing(set, shared)) }));
    const reader = await host.connect('reader');
    share(false);
    assert.equal(await reader.next(), undefined);
    share(true);
  });

  it('lists clients, and disconnects one in the middle of a statement', async () => {
    const [busy, other] = [await host.connect('clerk', {}, { secure: true }), await host.connect('reader')];
    const running = assert.rejects(busy.run(`${ENDLESS} COUNT(*) FROM n`), { ...CLOSED, message: /administrator/ });
    const [, id] = await eventually(() =>
      /^(\d+) +shop +clerk +127.0.0.1 +yes .* working$/m.exec(host.fmsql('clients', 'list', host.data)),
    );
    assert.match(host.fmsql('clients', 'disconnect', host.data, id), /Disconnected 1 client/);
    await running;
    await other.ask({ op: 'ping' });
  });

  it('logs logins and slow queries', async () => {
    await (await host.connect('reader')).rows("SELECT 'two\nlines' FROM dept");
    const { client, account, database } = await host.logged('slow query', ({ sql }) => sql.includes('two\nlines'));
    assert.deepEqual([account, database], ['reader', 'shop']);
    assert.equal((await host.logged('login', (entry) => entry.client === client)).address, '127.0.0.1');
  });

  it('backs up what is committed while a client writes', async () => {
    const clerk = await host.connect('clerk');
    await clerk.run("INSERT INTO dept VALUES (4, 'Kept')");
    await clerk.begin();
    await clerk.run("INSERT INTO dept VALUES (5, 'Pending')");
    host.fmsql('backup', host.file, 'copy.fmsql');
    await clerk.ask({ op: 'commit' });
    const copy = host.path('copy.fmsql');
    assert.deepEqual(rowsOf(copy, 'SELECT title FROM dept WHERE id > 3'), [['Kept']]);
    assert.equal(integrityOf(copy), 'ok');
    assert.match(host.refusal('backup', host.file, copy), /Add --replace/);
    assert.match(host.refusal('backup', copy, host.file, '--replace'), /in use/);
    const key = path.join(host.data, '.fmsql-host/key.pem');
    for (const file of [copy, host.file, `${host.file}-wal`, key])
      assert.equal(fs.statSync(file).mode & 0o077, 0, file);
  });
});

describe("the hosting page's examples", () => {
  const host = new TestHost();
  after(() => host.stop());

  it('run', async () => {
    const blocks = fs.readFileSync(path.join(ROOT, 'docs/hosting.md'), 'utf8').match(/^```sh$.*?^```$/gms);
    const lines = blocks.flatMap((block) => block.match(/^fmsql (?!serve).*$/gm));
    fs.copyFileSync(path.join(ROOT, 'scripts/demo/orders.csv'), host.path('orders.csv'));
    const script = `fmsql() { "$0" "$@"; }\n${lines.join('\n')}`;
    assert.match(
      host.run('bash', ['-ec', script, FMSQL], { input: 'secret' }),
      /^orders +view, edit +Amount +Customer$/m,
    );
    await host.start();
    await (await host.connect('clerk', { pwd: 'secret' })).gives('SELECT COUNT(*) FROM orders', '5');
  });
});

describe('stopping a host', () => {
  const host = new TestHost();
  before(async () => {
    // Longer than a local socket's path may be.
    fs.mkdirSync((host.data = host.path('d'.repeat(120))));
    host.file = await host.addDatabase('shop', STAFF);
  });
  afterEach(() => host.stop());

  it('with SIGTERM ends statements, rolls back and leaves the file whole', async () => {
    await host.start();
    const [writer, busy] = [await host.connect(), await host.connect()];
    await host.open();
    await writer.run('DELETE FROM staff WHERE id = 5');
    await writer.begin();
    await writer.run('DELETE FROM staff');
    const running = assert.rejects(busy.run(`${ENDLESS} COUNT(*) FROM n`), CLOSED);
    assert.match(host.fmsql('clients', 'list', host.data), /in transaction/);
    assert.equal(await host.stop(), 0);
    await running;
    assert.equal(host.log.at(-1).event, 'stopped');
    assert.deepEqual(fs.readdirSync(host.data), ['.fmsql-host', 'shop.fmsql']);
    assert.deepEqual(rowsOf(host.file, 'SELECT COUNT(*) FROM staff'), [['4']]);
  });

  it('gives 08S01 to its ODBC clients, with TLS and without, and keeps its certificate', async () => {
    const { fingerprint } = host;
    await host.start();
    const script = `
import os, signal
connections = [pyodbc.connect(text) for text in args[1:]]
os.kill(int(args[0]), signal.SIGKILL)
for connection in connections:
    attempt(lambda: connection.execute("${ENDLESS} COUNT(*) FROM n"))`;
    const strings = ['', `SSL=Yes;ServerFingerprint=${fingerprint}`].map((more) => host.connectionString(more));
    const lines = host.python(script, [String(host.process.pid), ...strings]);
    assert.deepEqual(
      lines.map((line) => line.slice(0, 5)),
      ['08S01', '08S01'],
    );
  });
});
