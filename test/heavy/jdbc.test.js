import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import readline from 'node:readline';
import { ensurePackages } from '../../scripts/debian-packages.js';
import { JAVAC_OPTIONS } from '../../scripts/jdbc-jar.js';
import { FMSQL } from '../support/cli.js';
import { PASSWORD, TestHost } from '../support/host.js';
import { randomRows } from '../support/random-rows.js';
import { ROOT } from '../support/scratch.js';

ensurePackages('jdbc', 'jdbcClients');

const SOURCES = path.join(import.meta.dirname, 'jdbc');
const SUITES = [
  'Connecting',
  'Statements',
  'Transactions',
  'Results',
  'Values',
  'RoundTrips',
  'Catalog',
  'BrokenHosts',
  'Pooling',
];
const JAVA_OPTIONS = ['-Xmx64m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-Dfile.encoding=UTF-8'];
const KINDS = `
  CREATE TABLE Kinds (Id INT PRIMARY KEY, Words VARCHAR(40) UNIQUE, Notes VARCHAR DEFAULT 'none', Amount NUMERIC,
    Big BIGINT, Flag BOOLEAN, Born DATE, Clock TIME, Stamp TIMESTAMP, Picture BLOB);
  INSERT INTO Kinds VALUES (1, 'plain', 'x', 0.1, 9007199254740993, TRUE, DATE '2024-03-15', TIME '08:05:30',
    TIMESTAMP '2024-03-15 08:05:30', X'00ff10');
  INSERT INTO Kinds VALUES (2, 'Ström 日本 😀', 'y', ${'1234567890'.repeat(5)}.12345678, -9223372036854775807, FALSE,
    DATE '1582-10-10', TIME '100:00:00.25', TIMESTAMP '0001-01-01 00:00:00.000001', X'7f');
  INSERT INTO Kinds (Id, Notes) VALUES (3, NULL)`;

const library = (name) => `/usr/share/java/${name}.jar`;
const checksIn = (suite) => fs.readFileSync(`${SOURCES}/${suite}.java`, 'utf8').match(/(?<=^ {2}public void )\w+/gm);
const inWords = (method) => method.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);

describe('the JDBC driver', function () {
  this.timeout('4m');
  const host = new TestHost();
  let jar, java, lines, odbcAnswers;

  const url = () => `jdbc:filemaker://127.0.0.1:${host.port}/shop`;

  function readOverOdbc() {
    const answers = host.run('/usr/bin/python3', [`${SOURCES}/odbc-answers.py`, host.connectionString()]);
    // isql reads every value as text, as getString does.
    const values = host.run('isql', ['-b', '-d|', '-k', host.connectionString()], { input: 'SELECT * FROM Kinds\n' });
    const rows = values.trimEnd().split('\n');
    const cells = rows.map((row) => row.split('|').map((value) => value || 'null'));
    return { ...JSON.parse(answers), values: cells.join(';') };
  }

  /** What the Java side may ask for. */
  const favours = {
    password: () => PASSWORD,
    port: () => host.port,
    fingerprint: () => host.fingerprint,
    certificate: () => host.certificate,
    version: () => JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'))).version,
    odbc: (name) => (odbcAnswers ??= readOverOdbc())[name],
    kill: () => host.stop('SIGKILL'),
    start: () => host.start([`--port=${host.port}`]),
  };

  async function runCheck(suite, method) {
    java.stdin.write(`${suite} ${method}\n`);
    for (;;) {
      const { value: line = 'failed: the JVM has ended' } = await lines.next();
      const [word, favour, argument] = line.split(' ');
      if (word !== 'ask') return assert.ok(word === 'passed', line.replaceAll('\\n', '\n'));
      const answer = await Promise.resolve(argument)
        .then(favours[favour])
        .catch((error) => JSON.stringify(error.message));
      java.stdin.write(`${answer}\n`);
    }
  }

  before(async () => {
    jar = host.fmsql('driver', 'path', '--jdbc').trimEnd();
    const classPath = [jar, ...['HikariCP', 'slf4j-api', 'slf4j-nop'].map(library), host.folder].join(':');
    const sources = ['Runner', 'Checks', 'VendorStyle', ...SUITES].map((name) => `${SOURCES}/${name}.java`);
    host.run('javac', [...JAVAC_OPTIONS, '-Xlint:-path', '-cp', classPath, '-d', host.folder, ...sources]);
    await host.addDatabase('shop', KINDS);
    await host.addDatabase('trips', randomRows(15, 200));
    await host.start();
    java = spawn('java', [...JAVA_OPTIONS, '-cp', classPath, 'Runner'], { stdio: ['pipe', 'pipe', 'inherit'] });
    lines = readline.createInterface(java.stdout)[Symbol.asyncIterator]();
  });

  after(() => {
    java?.kill();
    return host.stop();
  });

  it("runs a program written for FileMaker's driver, with nothing but the jar", () => {
    const args = ['-cp', `${jar}:${host.folder}`, 'VendorStyle', `${url()}?user=admin&password=${PASSWORD}`];
    const output = host.run('java', [...JAVA_OPTIONS, ...args], { env: { ...host.env, LC_ALL: 'C.UTF-8' } });
    assert.equal(output, 'true plain 2024-03-15\n');
  });

  it('lists tables and runs queries in sqlline', () => {
    // sqlline splits its arguments at blanks, which the usual password has.
    const account = ['account', 'add', 'data/shop.fmsql', 'plain', '--privilege-set=Read-Only Access'];
    host.run(process.execPath, [FMSQL, ...account], { input: 'no-blanks' });
    const classPath = [jar, library('sqlline'), library('jline')].join(':');
    const login = ['-d', 'com.filemaker.jdbc.Driver', '-u', url(), '-n', 'plain', '-p', 'no-blanks'];
    const args = [`-Duser.home=${host.folder}`, '-cp', classPath, 'sqlline.SqlLine', '--outputformat=csv', ...login];
    const input = '!tables\n!columns Kinds\n!dbinfo\nSELECT Words, Amount * 3 FROM Kinds WHERE Id = 1;\n!quit\n';
    const env = { ...host.env, LC_ALL: 'C.UTF-8' };
    const { stdout, stderr } = host.spawn('java', [...JAVA_OPTIONS, ...args], { input, env, timeout: 120_000 });
    assert.match(stdout, /'Kinds','TABLE'.*'Picture','-4'/s, stderr);
    assert.match(stdout, /'plain','0\.3'/);
    assert.doesNotMatch(stdout + stderr, /Error|Exception/);
  });

  for (const suite of SUITES) {
    describe(inWords(suite).trim(), () => {
      for (const method of checksIn(suite)) it(inWords(method), () => runCheck(suite, method));
    });
  }
});
