import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { backUp } from '../../dist/transfer/backup.js';
import { integrityOf } from '../support/host.js';
import { OtherProcess } from '../support/other-process.js';
import { scratchFolder } from '../support/scratch.js';
import { TestDatabase } from '../support/sql.js';

const NUMBERS = 'SELECT n FROM t ORDER BY n';

function has(file, numbers) {
  const db = new TestDatabase(file);
  try {
    db.gives(NUMBERS, numbers.map(String));
  } finally {
    db.close();
  }
  assert.equal(integrityOf(file), 'ok');
}

describe('a database that is open', () => {
  let db, file, elsewhere, backup;
  beforeEach(() => {
    db = new TestDatabase().script('CREATE TABLE t (n INT); INSERT INTO t VALUES (1)');
    ({ file } = db);
    [elsewhere, backup] = ['moved.fmsql', 'backup.fmsql'].map((name) => path.join(scratchFolder(), name));
    backUp(file, backup);
    db.run('INSERT INTO t VALUES (2)');
  });
  afterEach(() => db.close());
  const refusesChanges = () => db.refuses('INSERT INTO t VALUES (9)', 'HY000', 'while open.*Connect again');
  const neighbours = (of) => fs.readdirSync(path.dirname(of));

  it('undoes the globals and the fields of a transaction whose commit it refuses', () => {
    db.script(
      'ALTER TABLE t ADD g INT GLOBAL; UPDATE t SET g = 1; BEGIN; UPDATE t SET g = 2.5; ALTER TABLE t ADD x INT',
    );
    fs.renameSync(file, elsewhere);
    db.refuses('COMMIT', 'HY000', 'while open.*Connect again');
    db.gives('SELECT * FROM t WHERE n = 1', '1|1');
  });

  it('refuses changes once it is moved, and takes the earlier ones along', () => {
    fs.renameSync(file, elsewhere);
    refusesChanges();
    db.gives(NUMBERS, ['1', '2']);
    db.close();
    has(elsewhere, [1, 2]);
    assert.deepEqual(neighbours(file), []);
  });

  it('takes them along when it is only closed, or is killed after a refusal', async () => {
    fs.renameSync(file, elsewhere);
    db.close();
    const other = await OtherProcess.open(elsewhere);
    await other.rows('INSERT INTO t VALUES (3)');
    fs.renameSync(elsewhere, file);
    await assert.rejects(other.rows('INSERT INTO t VALUES (9)'), /moved/).finally(() => other.kill());
    has(file, [1, 2, 3]);
  });

  it('refuses the commit of a transaction that began before the move', () => {
    db.script('BEGIN; INSERT INTO t VALUES (9)');
    fs.renameSync(file, elsewhere);
    db.refuses('COMMIT', 'HY000', 100);
    db.close();
    has(elsewhere, [1, 2]);
  });

  it('refuses changes once its folder is renamed, or its log deleted', () => {
    const renamed = path.join(path.dirname(elsewhere), 'renamed');
    fs.renameSync(path.dirname(file), renamed);
    refusesChanges();
    fs.renameSync(renamed, path.dirname(file));
    fs.rmSync(`${file}-wal`);
    refusesChanges();
    db.close();
    has(file, [1, 2]);
  });

  it('refuses changes once it is deleted, and leaves a new one of its name alone', () => {
    fs.rmSync(file);
    refusesChanges();
    const next = new TestDatabase(file).script('CREATE TABLE t (n INT); INSERT INTO t VALUES (5)');
    refusesChanges();
    db.close();
    next.script('INSERT INTO t VALUES (6)').close();
    has(file, [5, 6]);
  });

  it('keeps its log for the copy that a move to another disk makes', () => {
    execFileSync('cp', [file, elsewhere]);
    fs.rmSync(file);
    db.close();
    fs.renameSync(`${file}-wal`, `${elsewhere}-wal`);
    has(elsewhere, [1, 2]);
  });

  it('keeps both whole when it makes way for another', async () => {
    fs.renameSync(file, elsewhere);
    fs.renameSync(backup, file);
    const next = await OtherProcess.open(file);
    await next.rows('INSERT INTO t VALUES (5)');
    refusesChanges();
    db.close();
    await next.rows('INSERT INTO t VALUES (6)');
    await next.kill();
    has(file, [1, 5, 6]);
    has(elsewhere, [1, 2]);
  });

  for (const how of ['moved', 'deleted'])
    for (const isNear of [true, false])
      it(`loses nothing when ${how}, if ${isNear ? 'this' : 'another'} process opens a copy in its place`, async () => {
        execFileSync('cp', [file, backup]);
        if (how === 'moved') fs.renameSync(file, elsewhere);
        fs.renameSync(backup, file);
        const next = isNear ? new TestDatabase(file) : await OtherProcess.open(file);
        const run = (sql) => (isNear ? next.run(sql) : next.rows(sql));
        try {
          await run('INSERT INTO t VALUES (3)');
          refusesChanges();
          db.close();
          await run('INSERT INTO t VALUES (4)');
        } finally {
          await next.close();
        }
        has(file, [1, 2, 3, 4]);
        if (how === 'moved') has(elsewhere, [1, 2]);
      });

  it('refuses changes once a copy takes the place of its log', () => {
    fs.copyFileSync(`${file}-wal`, elsewhere);
    fs.renameSync(elsewhere, `${file}-wal`);
    refusesChanges();
    db.close();
    has(file, [1, 2]);
  });

  for (const how of ['is deleted', 'stays behind'])
    it(`keeps the commits of a later connection, when the index of its log ${how}`, async () => {
      const place = how === 'is deleted' ? file : elsewhere;
      if (place === file) fs.rmSync(`${file}-shm`);
      else for (const suffix of ['', '-wal']) fs.renameSync(file + suffix, place + suffix);
      const next = await OtherProcess.open(place);
      await next.rows('INSERT INTO t VALUES (3)').finally(() => next.close());
      refusesChanges();
      db.close();
      has(place, [1, 2, 3]);
    });

  it('goes on, and admits others, after another SQLite has emptied its log', () => {
    db = (db.close(), new TestDatabase(file));
    new TestDatabase(file).script('INSERT INTO t VALUES (3)').close();
    const program = 'import sqlite3, sys; sqlite3.connect(sys.argv[1]).execute("PRAGMA wal_checkpoint(TRUNCATE)")';
    execFileSync('python3', ['-c', program, file]);
    assert.equal(fs.statSync(`${file}-wal`).size, 0);
    const next = new TestDatabase(file);
    db.run('SELECT n FROM t');
    next.script('INSERT INTO t VALUES (4)').close();
    db.script('INSERT INTO t VALUES (5)').gives(NUMBERS, ['1', '2', '3', '4', '5']);
  });

  for (const hasWritten of [true, false])
    it(`stops when another is copied over it, ${hasWritten ? 'after' : 'before'} its first change`, async () => {
      if (!hasWritten) db = (db.close(), new TestDatabase(file));
      execFileSync('cp', [backup, file]);
      refusesChanges();
      await sleep(10);
      db.refuses(NUMBERS, 'HY000', 'written over');
      if (hasWritten) assert.throws(() => db.connect(), /written over while in use/);
      db.close();
      has(file, [1]);
    });

  for (const [name, give] of Object.entries({ 'a hard link': fs.linkSync, 'the name it is moved to': fs.renameSync }))
    it(`cannot be opened through ${name} until it is closed`, async () => {
      give(file, elsewhere);
      await assert.rejects(async () => (await OtherProcess.open(elsewhere)).kill(), /in use under another name/);
      db.close();
      has(elsewhere, [1, 2]);
    });

  it('lets only one name write, when it was moved before its first change', async () => {
    db = (db.close(), new TestDatabase(file));
    fs.renameSync(file, elsewhere);
    const next = new TestDatabase(elsewhere).script('INSERT INTO t VALUES (3)');
    fs.linkSync(elsewhere, file);
    await sleep(10);
    refusesChanges();
    db.close();
    next.close();
    has(elsewhere, [1, 2, 3]);
  });

  it('stops when the state that it last saw is copied over the changes of another', async () => {
    db = (db.close(), new TestDatabase(file));
    execFileSync('cp', [file, elsewhere]);
    const other = await OtherProcess.open(file);
    await other.rows('INSERT INTO t VALUES (3)').finally(() => other.kill());
    execFileSync('cp', [elsewhere, file]);
    refusesChanges();
    db.close();
    has(file, [1, 2]);
  });

  it('takes the first change from either of two processes', async () => {
    db = (db.close(), new TestDatabase(file));
    const other = await OtherProcess.open(file);
    await other.rows('INSERT INTO t VALUES (3)').finally(() => other.kill());
    db.script('INSERT INTO t VALUES (4)').gives(NUMBERS, ['1', '2', '3', '4']);
  });

  it('can be opened through a symbolic link', () => {
    fs.symlinkSync(file, elsewhere);
    new TestDatabase(elsewhere).script('INSERT INTO t VALUES (3)').close();
    db.gives(NUMBERS, ['1', '2', '3']);
  });
});
