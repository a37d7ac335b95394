import assert from 'node:assert/strict';
import { addon, OPEN_FLAGS } from '../../dist/storage/addon.js';
import { eventually, integrityOf, useHost } from '../support/host.js';
import { seeded } from '../support/random.js';
import { TestDatabase } from '../support/sql.js';

const ROWS = 3000;
const NUMBERS = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${ROWS})`;

describe("a host's caches of pages", () => {
  const host = useHost(`
    CREATE TABLE t (id INT PRIMARY KEY, n INT, pad VARCHAR(30000)); CREATE INDEX by_n ON t (n);
    INSERT INTO t ${NUMBERS} SELECT i, 0, SPACE(100) FROM n`);

  it('show every commit of others, as pages split, are freed and reused, and the log starts afresh', async () => {
    // Clients with different keywords have different caches.
    const clients = await Promise.all(['1', '2', '3'].map((locktimeout) => host.connect('admin', { locktimeout })));
    const outsider = new TestDatabase(host.file);
    const model = new Map(Array.from({ length: ROWS }, (_, at) => [at + 1, { n: 0, length: 100 }]));
    const { between } = seeded(18);
    const random = (count) => between(0, count - 1);
    for (let step = 1; step <= 400; step++) {
      const [first, length] = [1 + random(ROWS), [10, 900, 30_000][random(3)]];
      const ids = Array.from({ length: 1 + random(20) }, (_, at) => first + at);
      const deletes = random(3) === 0;
      const sql = deletes
        ? `DELETE FROM t WHERE id IN (${ids})`
        : `INSERT INTO t VALUES ${ids.map((id) => `(${id}, ${step}, SPACE(${length}))`)}
           ON CONFLICT (id) DO UPDATE SET n = excluded.n, pad = excluded.pad`;
      await (clients[random(4)] ?? outsider).run(sql);
      for (const id of ids)
        if (deletes) model.delete(id);
        else model.set(id, { n: step, length });
      const reader = clients[random(3)];
      const sum = (part) => String([...model.values()].reduce((total, row) => total + row[part], 0));
      await reader.gives('SELECT COALESCE(SUM(n), 0) FROM t WHERE n > 0', sum('n'));
      await reader.gives('SELECT SUM(LENGTH(pad)) FROM t', sum('length'));
    }
    outsider.close();
    assert.equal(integrityOf(host.file), 'ok');
  });

  it('show a commit whose log has been replaced by a longer one', async () => {
    const reader = await host.connect();
    const outsider = new TestDatabase(host.file).script(`
      CREATE TABLE watched (n INT); INSERT INTO watched VALUES (0);
      CREATE TABLE filler (n INT); INSERT INTO filler VALUES (0)`);
    const database = new addon.Database(host.file, OPEN_FLAGS.readWrite);
    const checkpoint = new addon.Statement(database, 'PRAGMA wal_checkpoint(TRUNCATE)', false);
    for (let round = 1; round <= 6; round++) {
      outsider.run(`UPDATE watched SET n = ${round}`);
      await eventually(() => checkpoint.all([])[0][0] === 0);
      for (let times = 0; times < round; times++) outsider.run('UPDATE filler SET n = n + 1');
      await reader.gives('SELECT n FROM watched', String(round));
    }
    database.close();
    outsider.close();
  });
});
