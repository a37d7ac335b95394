import assert from 'node:assert/strict';
import { Source } from '../../dist/external/client/source.js';
import { seeded } from '../support/random.js';
import { JOIN_INDEXES, JOIN_TABLES, randomJoins } from '../support/random-joins.js';
import { randomReports } from '../support/random-reports.js';
import { link, open, sources, useSources } from '../support/sources.js';
import { planning } from '../support/sql.js';

const ROUNDS = Number(process.env.REPORT_ROUNDS ?? 800);

/** PostgreSQL keeps the zeros at the end of a fraction. */
const plain = (value) => String(value ?? 'NULL').replace(/^(-?\d+)(?:\.0+|(\.\d*[1-9])0+)$/, '$1$2');
const lines = (rows) => rows.map((row) => row.map(plain).join('|')).sort();

describe('windows, groups and subqueries', function () {
  this.timeout('10m');
  useSources();

  it("give PostgreSQL's rows, from local tables and from linked ones", () => {
    const { rows, query } = randomReports(seeded(17));
    const local = open('reports.fmsql');
    const postgres = new Source(sources.postgres);
    try {
      for (const [table, count] of Object.entries({ p: 30, q: 12 })) {
        const values = rows(count);
        postgres.rows(
          `CREATE TABLE report_${table} (id int PRIMARY KEY, n int, d numeric, w numeric, s text COLLATE "C", t date)`,
        );
        postgres.rows(`INSERT INTO report_${table} VALUES ${values}`);
        local.run(`CREATE TABLE ${table} (id INT, n INT, d NUMERIC, w NUMERIC, s VARCHAR, t DATE)`);
        local.run(`INSERT INTO ${table} VALUES ${values}`);
        link('linked-reports.fmsql', 'postgres', `report_${table}`, '--as', table);
        postgres.rows(`CREATE TEMPORARY VIEW ${table} AS SELECT * FROM report_${table}`);
      }
      const planned = planning(open('reports.fmsql'), { plansSmallTables: true });
      const databases = { local, planned, linked: open('linked-reports.fmsql') };
      let filled = 0;
      for (let round = 0; round < ROUNDS; round++) {
        const sql = query();
        const expected = lines(postgres.rows(sql));
        if (expected.length > 1) filled++;
        for (const [name, db] of Object.entries(databases)) {
          try {
            assert.deepEqual(lines(db.rows(sql)), expected);
          } catch (error) {
            assert.fail(`${name}, round ${round}: ${sql}\n${error.message}`);
          }
        }
      }
      for (const db of [local, databases.linked]) {
        db.run('CREATE VIEW sums AS SELECT s, SUM(w) total FROM p GROUP BY s');
        db.run('CREATE TEMPORARY TABLE copied AS SELECT id, s, w FROM q');
        db.run('UPDATE copied SET w = total FROM sums WHERE sums.s = copied.s');
        db.run('UPDATE copied SET w = 1 FROM p WHERE p.id = copied.id AND p.n = 1');
        const expected = `SELECT id, s, CASE WHEN id IN (SELECT id FROM p WHERE n = 1) THEN 1
          WHEN s IN (SELECT s FROM p) THEN (SELECT SUM(w) FROM p WHERE p.s = q.s) ELSE w END FROM q`;
        assert.deepEqual(lines(db.rows('DELETE FROM copied RETURNING *')), lines(postgres.rows(expected)));
      }
      assert.ok(filled > ROUNDS / 2, 'most queries give several rows');
    } finally {
      postgres.close();
    }
  });

  it("give PostgreSQL's rows when joins are planned as for large tables, with indexes and without", () => {
    const { rows, query } = randomJoins(seeded(29));
    const [bare, indexed] = ['bare', 'indexed'].map((name) =>
      planning(open(`${name}.fmsql`), { plansSmallTables: true }),
    );
    const postgres = new Source(sources.postgres);
    try {
      for (const [table, count] of Object.entries(JOIN_TABLES)) {
        postgres.rows(`CREATE TEMPORARY TABLE ${table} (id int, n numeric, d numeric, s text COLLATE "C")`);
        for (const db of [bare, indexed]) db.run(`CREATE TABLE ${table} (id INT, n INT, d NUMERIC, s VARCHAR)`);
        const values = rows(count);
        for (const db of count > 0 ? [postgres, bare, indexed] : []) db.rows(`INSERT INTO ${table} VALUES ${values}`);
      }
      for (const index of JOIN_INDEXES) indexed.run(index);
      postgres.rows('SET jit = off');
      for (let round = 0; round < ROUNDS; round++) {
        const sql = query();
        // PostgreSQL divides integers into an integer.
        const expected = lines(postgres.rows(sql.replaceAll('100 /', '100.0 /')));
        for (const db of [bare, indexed]) assert.deepEqual(lines(db.rows(sql)), expected, `round ${round}: ${sql}`);
      }
    } finally {
      postgres.close();
    }
  });
});
