import assert from 'node:assert/strict';
import { execFile, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { SqlError } from '../../dist/model/errors.js';
import { FMSQL, Workspace } from '../support/cli.js';
import { oneColumn, queryFile, scratchFile, textRows, withFile } from '../support/filemaker-files/opening.js';
import { ROOT } from '../support/scratch.js';

const DAY = 24 * 3600;
const DATABASE_MODULE = pathToFileURL(path.join(ROOT, 'dist/engine/session/database.js')).href;

describe('the cache of FileMaker files', () => {
  const large = oneColumn({}, Array(20_000).fill('x'.repeat(60)));
  let folder, keywords;
  beforeEach(() => (keywords = { cachefolder: (folder = scratchFile('cache')) }));
  const entries = () => fs.readdirSync(folder).filter((name) => !name.endsWith('.lock'));
  const values = (file) => queryFile(file, 'SELECT F FROM T', keywords).flat();

  it('reads a file once, into a copy that only the user can reach', () => {
    const file = oneColumn({}, ['a']);
    const readings = [];
    for (const time of [1, 2]) withFile(file, () => {}, keywords, { onReading: () => readings.push(time) });
    assert.deepEqual(readings, [1]);
    const modes = [folder, path.join(folder, entries()[0])].map((made) => fs.statSync(made).mode & 0o777);
    assert.deepEqual(modes, [0o700, 0o600]);
  });

  it('follows a change that keeps the size and the date, and drops the old copy', () => {
    const file = oneColumn({}, ['old']);
    fs.utimesSync(file, 1000, 1000);
    withFile(
      file,
      (early) => {
        fs.writeFileSync(file, fs.readFileSync(oneColumn({}, ['new'])));
        fs.utimesSync(file, 1000, 1000);
        assert.deepEqual(values(file), ['new']);
        assert.deepEqual(textRows(early, 'SELECT F FROM T'), [['old']]);
      },
      keywords,
    );
    assert.equal(entries().length, 1);
  });

  it('can be cleared under a connection with open cursors', () => {
    withFile(
      large,
      (db) => {
        const first = db.run('SELECT F FROM T');
        fs.rmSync(folder, { recursive: true });
        assert.deepEqual(textRows(db, 'SELECT COUNT(*) FROM T'), [['20000']]);
        assert.equal([...first.rows].length, 20_000);
      },
      keywords,
    );
  });

  it('makes a spoilt copy again', () => {
    const file = oneColumn({}, ['a']);
    for (const spoil of [(copy) => fs.writeFileSync(copy, 'junk'.repeat(500)), (copy) => fs.truncateSync(copy, 9000)]) {
      values(file);
      spoil(path.join(folder, entries()[0]));
      assert.deepEqual(values(file), ['a']);
    }
  });

  it('refuses a file that changes while it is read', () => {
    const file = oneColumn({}, ['a']);
    const onReading = () => fs.appendFileSync(file, 'x');
    assert.throws(() => withFile(file, () => {}, keywords, { onReading }), /changed while it was being read/);
    assert.deepEqual(entries(), []);
  });

  it('can be cancelled, and leaves nothing behind', () => {
    let isUnderWay = false;
    const onReading = () => (isUnderWay = true);
    const checkProgress = () => {
      if (isUnderWay) throw new SqlError('cancelled', 'Stopped.');
    };
    assert.throws(() => withFile(large, () => {}, keywords, { onReading, checkProgress }), { state: 'HY008' });
    assert.deepEqual(entries(), []);
  });

  /** A program that opens the large file, and runs `onReading` if it is the one to read it. */
  const opener = (onReading) => `import(${JSON.stringify(DATABASE_MODULE)}).then(({ Database }) => {
    const options = ${JSON.stringify({ ...keywords, locktimeout: '0' })};
    const db = Database.open(${JSON.stringify(large)}, { options, onReading: () => { ${onReading} } });
    if ([...db.run('SELECT F FROM T').rows].length !== 20000) throw new Error('Rows are missing');
    db.close();
  })`;

  it('is filled by just one of several threads and processes', async () => {
    const log = scratchFile('readers');
    const program = (id) => opener(`require('fs').appendFileSync(${JSON.stringify(log)}, '${id}')`);
    await Promise.all([
      ...[1, 2].map((id) => promisify(execFile)(process.execPath, ['-e', program(id)])),
      ...[3, 4].map((id) => once(new Worker(program(id), { eval: true }), 'exit')),
    ]);
    assert.equal(new Set(fs.readFileSync(log, 'utf8')).size, 1);
    assert.equal(entries().length, 1);
  });

  it('recovers from a process that was killed while filling it', () => {
    spawnSync(process.execPath, ['-e', opener("process.kill(process.pid, 'SIGKILL')")]);
    assert.match(entries().join(), /\.draft/);
    values(oneColumn({}, ['another']));
    assert.doesNotMatch(entries().join(), /\.draft/);
    assert.equal(values(large).length, 20_000);
  });

  it('drops copies that are old or past its size, and nothing else', () => {
    fs.mkdirSync(folder, { mode: 0o700 });
    const plant = (name, days, gib) => {
      fs.writeFileSync(path.join(folder, name), '');
      fs.truncateSync(path.join(folder, name), gib * 2 ** 30);
      fs.utimesSync(path.join(folder, name), 0, Date.now() / 1000 - days * DAY);
      return name;
    };
    const copy = (digit) => `${digit.repeat(32)}-${digit.repeat(32)}.fmsql`;
    const planted = [plant(copy('a'), 1, 6), plant(copy('b'), 2, 6), plant(copy('c'), 31, 0), plant('my.fmsql', 99, 0)];
    values(oneColumn({}, ['a']));
    assert.deepEqual(
      planted.filter((name) => entries().includes(name)),
      [copy('a'), 'my.fmsql'],
    );
  });

  it('refuses a folder that others can change', () => {
    fs.mkdirSync(folder);
    fs.chmodSync(folder, 0o777);
    assert.throws(() => values(large), /other users can change it. Set CacheFolder/);
  });

  it("lies in the user's cache folder, or among temporary files if there is none", () => {
    const space = new Workspace();
    const args = [FMSQL, 'query', oneColumn({}, ['a']), 'SELECT F FROM T'];
    const hasCopy = (name) => fs.readdirSync(space.path(name)).some((entry) => entry.endsWith('.fmsql'));
    space.run(process.execPath, args);
    assert.ok(hasCopy('cache/fmsql'));
    const env = { ...space.env, XDG_CACHE_HOME: space.path(space.write('a file', '')), TMPDIR: space.folder };
    space.run(process.execPath, args, { env });
    assert.ok(hasCopy(`fmsql-cache-${process.geteuid()}`));
  });
});
