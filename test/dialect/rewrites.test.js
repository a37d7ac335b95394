/** Each of the planner's rewrites must leave every answer as it is. test/heavy/reports.test.js asks PostgreSQL. */
import assert from 'node:assert/strict';
import { addon } from '../../dist/storage/addon.js';
import { allow, allowances } from '../../dist/storage/allowances.js';
import { seeded } from '../support/random.js';
import { JOIN_INDEXES, JOIN_TABLES, randomJoins } from '../support/random-joins.js';
import { planning, TestDatabase } from '../support/sql.js';

const ROUNDS = Number(process.env.REWRITE_ROUNDS ?? 150);
const SEED = Number(process.env.REWRITE_SEED ?? 17);
const REWRITES = ['merging', 'joins', 'groups', 'subqueries'];

for (const indexes of [[], JOIN_INDEXES])
  describe(`the planner's rewrites, ${indexes.length > 0 ? 'with' : 'without'} indexes`, function () {
    this.timeout(ROUNDS * 400);
    const { rows, query, change } = randomJoins(seeded(SEED + indexes.length));
    let plain, planned, partly;

    before(() => {
      plain = planning(new TestDatabase(), { without: REWRITES, plansSmallTables: false });
      for (const [table, count] of Object.entries(JOIN_TABLES)) {
        plain.run(`CREATE TABLE ${table} (id INT, n INT, d NUMERIC, s VARCHAR)`);
        if (count > 0) plain.run(`INSERT INTO ${table} VALUES ${rows(count)}`);
      }
      for (const index of indexes) plain.run(index);
      planned = planning(plain.connect(), { plansSmallTables: true });
      partly = REWRITES.map((left) => planning(plain.connect(), { plansSmallTables: true, without: [left] }));
    });
    after(() => [plain, planned, ...partly].forEach((db) => db.close()));

    function check(sql, expected, read, how) {
      try {
        assert.deepEqual(read().sort(), expected);
      } catch (error) {
        assert.fail(`${how}: ${sql}\n${error.message}`);
      }
    }

    function withMemory(bytes, work) {
      addon.limitHashTables(bytes, bytes);
      try {
        return work();
      } finally {
        allow(allowances());
      }
    }

    it('give the rows of the plan without them, however little memory there is', () => {
      const chosen = new Set();
      let filled = 0;
      for (let round = 0; round < ROUNDS; round++) {
        const sql = query();
        const expected = plain.rows(sql).sort();
        if (expected.length > 1) filled++;
        check(sql, expected, () => planned.rows(sql), 'with all');
        const memory = [0, 1300, 2500][round % 3];
        check(sql, expected, () => withMemory(memory, () => planned.rows(sql)), `in ${memory} bytes`);
        const left = round % REWRITES.length;
        check(sql, expected, () => partly[left].rows(sql), `without ${REWRITES[left]}`);
        for (const line of planned.rows(`EXPLAIN ${sql}`)) chosen.add(line.replace(/ ".*"|:.*/g, ''));
      }
      assert.ok(filled > ROUNDS / 3, 'many queries give several rows');
      for (const choice of [/^Search by a hash table/, /^Group in a hash/, /^Run a subquery once/, /values of IN/])
        assert.match([...chosen].find((line) => choice.test(line)) ?? '', choice);
    });

    it('change the rows that the plan without them changes', () => {
      function outcome(db, sql) {
        db.run('BEGIN');
        try {
          db.run(sql);
          return db.rows('SELECT 1, id, n, d, s FROM j1 UNION ALL SELECT 2, id, n, d, s FROM j2');
        } finally {
          db.run('ROLLBACK');
        }
      }
      for (let round = 0; round < ROUNDS / 4; round++) {
        const sql = change();
        check(sql, outcome(plain, sql).sort(), () => outcome(planned, sql), 'with all');
      }
    });
  });
