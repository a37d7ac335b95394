import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import readline from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { hashPassword } from '../../dist/engine/accounts/passwords.js';
import { withSharing } from '../../dist/engine/accounts/privilege-sets.js';
import { changeRoster } from '../../dist/engine/accounts/roster.js';
import { addon, OPEN_FLAGS } from '../../dist/storage/addon.js';
import { FMSQL, Workspace } from './cli.js';
import { ROOT } from './scratch.js';
import { TestDatabase } from './sql.js';
import { WireClient } from './wire-client.js';

export const DRIVER = path.join(ROOT, 'build/Release/libfmsql.so');
export const PASSWORD = 'plum; {tart} ünd=';
export const ACCOUNTS = { admin: 'Full Access', clerk: 'Data Entry Only', reader: 'Read-Only Access' };

/** It never ends by itself. */
export const ENDLESS = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT';

let hash;

/** Waits until `test` gives something, and gives that. */
export async function eventually(test, what = String(test)) {
  for (let tries = 0; tries < 2000; tries++) {
    const result = await test();
    if (result) return result;
    await sleep(30);
  }
  throw new Error(`Still waiting for ${what}`);
}

/** SQLite's own verdict on a file. */
export function integrityOf(file) {
  const database = new addon.Database(file, OPEN_FLAGS.readWrite);
  try {
    return new addon.Statement(database, 'PRAGMA integrity_check', false).all([]).join('\n');
  } finally {
    database.close();
  }
}

/** A workspace whose folder `data` is served on a free port of loopback. */
export class TestHost extends Workspace {
  data = this.path('data');
  clients = [];

  constructor() {
    super();
    fs.mkdirSync(this.data);
  }

  /** Makes a database with ACCOUNTS, all shared. It is quicker than the commands, which have tests of their own. */
  async addDatabase(name, script = '', { accounts = ACCOUNTS, shared = true } = {}) {
    const file = path.join(this.data, `${name}.fmsql`);
    new TestDatabase(file).script(script).close();
    const password = await (hash ??= hashPassword(PASSWORD));
    changeRoster(file, ({ sets }) => ({
      sets: sets.map((set) => withSharing(set, shared)),
      accounts: Object.entries(accounts).map(([name, privilegeSet]) => ({
        name,
        privilegeSet,
        password,
        disabled: false,
      })),
    }));
    return file;
  }

  /** `prefix` is a command that runs the host in its own place. */
  async start(args = [], prefix = []) {
    const [program, ...rest] = [...prefix, process.execPath, FMSQL, 'serve', this.data, '--port=0', ...args];
    const child = (this.process = spawn(program, rest, { cwd: this.folder, env: this.env }));
    const log = (this.log = []);
    let errors = '';
    this.ended = once(child, 'close');
    child.stderr.on('data', (text) => (errors += text));
    const lines = readline.createInterface(child.stdout).on('line', (line) => log.push(JSON.parse(line)));
    await Promise.race([once(lines, 'line'), this.ended]);
    if (log.length === 0) throw new Error(`The host did not start: ${errors}`);
    ({ port: this.port, fingerprint: this.fingerprint, certificate: this.certificate } = log[0]);
    return this;
  }

  /** Gives the exit code. */
  async stop(signal = 'SIGTERM') {
    this.process?.kill(signal);
    const [code] = (await this.ended) ?? [];
    this.closeClients();
    return code;
  }

  closeClients() {
    for (const client of this.clients.splice(0)) client.close();
  }

  async open(transport) {
    this.clients.push(await WireClient.open(this.port, transport));
    return this.clients.at(-1);
  }

  async connect(uid = 'admin', options = {}, transport = {}) {
    const client = await this.open(transport);
    const login = { database: 'shop', uid, pwd: PASSWORD, ...options };
    await client.ask({ op: 'connect', protocol: 1, locks: true, options: login });
    return client;
  }

  logged(event, test = () => true) {
    return eventually(() => this.log.find((entry) => entry.event === event && test(entry)), `"${event}" in the log`);
  }

  connectionString(keywords = '', server = '127.0.0.1') {
    const login = `Database=shop;UID=admin;PWD={${PASSWORD.replaceAll('}', '}}')}}`;
    return `Driver=${DRIVER};Server=${server};Port=${this.port};${login};${keywords}`;
  }

  /** Runs a script that has pyodbc, `args` and `attempt`, and gives what it prints, line by line. */
  python(script, args = [], prefix = []) {
    const prelude = fs.readFileSync(path.join(ROOT, 'test/support/host-prelude.py'), 'utf8');
    const [program, ...rest] = [...prefix, '/usr/bin/python3', '-c', `${prelude}\n${script}`, ...args];
    return this.run(program, rest, { timeout: 100_000 }).trimEnd().split('\n');
  }
}

/** Gives a suite one host, whose database `shop` is made by `script`. */
export function useHost(script, args = [], prepare = () => undefined) {
  const host = new TestHost();
  before(async () => {
    host.file = await host.addDatabase('shop', script);
    await prepare(host);
    await host.start(args);
  });
  afterEach(() => host.closeClients());
  after(() => host.stop());
  return host;
}
