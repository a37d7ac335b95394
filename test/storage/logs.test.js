import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { backUp } from '../../dist/transfer/backup.js';
import { Workspace } from '../support/cli.js';
import { integrityOf } from '../support/host.js';
import { OtherProcess } from '../support/other-process.js';
import { TestDatabase } from '../support/sql.js';

const NUMBERS = 'SELECT n FROM t ORDER BY n';
/** More than the 1,000 pages after which the log is copied to the file and started afresh. */
const LARGE_INSERT = "INSERT INTO big VALUES (REPEAT('x', 9000000))";

describe('a log that a killed program left', () => {
  let space, file, backup;
  beforeEach(() => {
    space = new Workspace();
    [file, backup] = [space.path('shop.fmsql'), space.path('backup.fmsql')];
    new TestDatabase(file)
      .script('CREATE TABLE t (n INT); CREATE TABLE big (s VARCHAR); INSERT INTO t VALUES (1)')
      .close();
  });
  const names = () => fs.readdirSync(space.folder).sort();

  async function crashAfter(...steps) {
    const other = await OtherProcess.open(file);
    for (const step of steps) await (typeof step === 'string' ? other.rows(step) : step());
    await other.kill();
  }

  /** A log without our mark, as the first release writes. */
  function crashOtherSqlite(...statements) {
    const program = `
import os, sqlite3, sys
connection = sqlite3.connect(sys.argv[1], isolation_level=None)
for sql in sys.argv[2:]: connection.execute(sql).fetchall()
os._exit(0)`;
    assert.equal(spawnSync('python3', ['-c', program, file, ...statements]).status, 0);
  }

  function has(numbers, where = file) {
    const db = new TestDatabase(where);
    try {
      db.gives(NUMBERS, numbers.map(String));
    } finally {
      db.close();
    }
    assert.equal(integrityOf(where), 'ok');
  }

  it('is applied to its own file, also when the two were copied elsewhere', async () => {
    await crashAfter('INSERT INTO t VALUES (2)', LARGE_INSERT, 'INSERT INTO t VALUES (3)');
    for (const suffix of ['', '-wal']) fs.copyFileSync(file + suffix, backup + suffix);
    has([1, 2, 3]);
    has([1, 2, 3], backup);
    assert.deepEqual(names(), ['backup.fmsql', 'shop.fmsql']);
  });

  it('is applied when a checkpoint had copied it', async () => {
    await crashAfter('INSERT INTO t VALUES (2)', LARGE_INSERT);
    has([1, 2]);
    assert.deepEqual(names(), ['shop.fmsql']);
  });

  it('is applied when another SQLite wrote it, or went on with it', async () => {
    crashOtherSqlite('INSERT INTO t129 (mod, f1) VALUES (0, 2)');
    has([1, 2]);
    await crashAfter('INSERT INTO t VALUES (3)', 'CREATE TABLE u (n INT)');
    crashOtherSqlite('INSERT INTO t129 (mod, f1) VALUES (0, 4)', 'PRAGMA wal_checkpoint');
    has([1, 2, 3, 4]);
    await crashAfter('INSERT INTO t VALUES (5)');
    crashOtherSqlite('PRAGMA wal_checkpoint(RESTART)', 'INSERT INTO t129 (mod, f1) VALUES (0, 6)');
    has([1, 2, 3, 4, 5, 6]);
    assert.deepEqual(names(), ['shop.fmsql']);
  });

  const WAYS = { copied: fs.copyFileSync, moved: fs.renameSync };
  for (const [how, put] of Object.entries(WAYS)) {
    it(`is set aside when a backup is ${how} over its file`, async () => {
      await crashAfter('INSERT INTO t VALUES (2)', () => backUp(file, backup), 'INSERT INTO t VALUES (3)');
      put(backup, file);
      has([1, 2]);
      assert.equal(names().filter((name) => /^shop\.fmsql-wal\..*\.unapplied$/.test(name)).length, 1);
    });

    it(`is set aside when an earlier plain copy is ${how} over its file`, async () => {
      fs.copyFileSync(file, backup);
      await crashAfter('INSERT INTO t VALUES (2)', 'CREATE TABLE u (n INT)');
      put(backup, file);
      has([1]);
    });
  }

  it('is not applied a second time, to a later state of its file', async () => {
    await crashAfter('INSERT INTO t VALUES (2)', 'CREATE TABLE u (n INT)');
    fs.copyFileSync(`${file}-wal`, space.path('kept'));
    new TestDatabase(file).script('INSERT INTO t VALUES (3)').close();
    fs.renameSync(space.path('kept'), `${file}-wal`);
    has([1, 2, 3]);
  });

  it('is found when its file was renamed, or is opened through a hard link', async () => {
    await crashAfter('INSERT INTO t VALUES (2)');
    fs.renameSync(file, backup);
    has([1, 2], backup);
    assert.deepEqual(names(), ['backup.fmsql']);
    fs.linkSync(backup, file);
    await crashAfter('INSERT INTO t VALUES (3)');
    has([1, 2, 3], backup);
  });

  it('stays with its file when a copy of that is opened', async () => {
    await crashAfter('INSERT INTO t VALUES (2)', () => fs.copyFileSync(file, backup));
    has([1], backup);
    has([1, 2]);
  });

  it('is not passed over through a hard link in another folder', async () => {
    await crashAfter('INSERT INTO t VALUES (2)');
    const link = path.join(new Workspace().folder, 'link.fmsql');
    fs.linkSync(file, link);
    assert.throws(() => new TestDatabase(link), /hard link.*Open it there once/);
    has([1, 2]);
    has([1, 2], link);
  });

  describe('fmsql restore', () => {
    it('replaces the database and its log, and keeps its permissions', () => {
      space.fmsql('backup', file, backup);
      crashOtherSqlite('INSERT INTO t129 (mod, f1) VALUES (0, 2)');
      fs.chmodSync(file, 0o660);
      const before = fs.readFileSync(backup);
      assert.match(space.refusal('restore', backup, file), /already exists.*--replace/);
      assert.match(space.fmsql('restore', backup, file, '--replace'), /^Restored /);
      assert.deepEqual(names(), ['backup.fmsql', 'shop.fmsql']);
      assert.equal(fs.statSync(file).mode & 0o777, 0o660);
      assert.deepEqual(fs.readFileSync(backup), before);
      has([1]);
    });

    it('makes a database that is gone or damaged', () => {
      backUp(file, backup);
      crashOtherSqlite('INSERT INTO t129 (mod, f1) VALUES (0, 2)');
      fs.rmSync(file);
      space.fmsql('restore', backup, file);
      has([1]);
      fs.writeFileSync(file, 'rubble'.repeat(1000));
      space.fmsql('restore', backup, file, '--replace');
      has([1]);
    });

    it('leaves a database that was moved out of its way the commits in its log', async () => {
      backUp(file, backup);
      await crashAfter('INSERT INTO t VALUES (2)');
      fs.renameSync(file, space.path('old.fmsql'));
      space.fmsql('restore', backup, file);
      has([1]);
      has([1, 2], space.path('old.fmsql'));
    });

    it('changes nothing while the database is in use, or for a bad backup', async () => {
      backUp(file, backup);
      const other = await OtherProcess.open(file);
      await other.rows('INSERT INTO t VALUES (2)');
      assert.match(space.refusal('restore', backup, file, '--replace'), /in use.*stop the host/);
      await other.close();
      assert.match(space.refusal('restore', file, file, '--replace'), /same file/);
      fs.truncateSync(backup, 20_000);
      assert.match(space.refusal('restore', backup, file, '--replace'), /Nothing was changed.*Try another.*damaged/s);
      fs.truncateSync(backup);
      assert.match(space.refusal('restore', backup, file, '--replace'), /is empty. Try another backup/);
      assert.deepEqual(names(), ['backup.fmsql', 'shop.fmsql']);
      has([1, 2]);
    });
  });
});
