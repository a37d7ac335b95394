/** A large hash table holds its latest rows back for a moment. No result may show that, or where memory ran out. */
import assert from 'node:assert/strict';
import { addon } from '../../dist/storage/addon.js';
import { allow, allowances } from '../../dist/storage/allowances.js';
import { seeded } from '../support/random.js';
import { planning, useDatabase } from '../support/sql.js';

const { between, pick, list } = seeded(21);
const TOO_LONG_TO_HOLD = 5000;
const MOST_HELD = 16;

/** Long enough that a few hundred keys make a table large. */
const keyOf = (number) => String(number).padEnd(number % 97 === 0 ? TOO_LONG_TO_HOLD : 300, '.');

const ROWS = list(1500, (at) => ({
  id: at + 1,
  key: between(0, 19) === 0 ? null : keyOf(pick([at, at, at - 1, between(0, at)])),
  note: between(0, 9) === 0 ? null : String(between(0, 999)).padEnd(between(0, 39) ? between(3, 9) : TOO_LONG_TO_HOLD),
}));

function rowsByKey(count) {
  const groups = new Map();
  for (const row of ROWS.slice(0, count)) (groups.get(row.key) ?? groups.set(row.key, []).get(row.key)).push(row);
  return groups;
}

const line = (...cells) => cells.map((cell) => cell ?? 'NULL').join('|');

for (const [memory, bytes] of Object.entries({ 'enough memory': 2 ** 26, 'memory for some rows': 280_000 }))
  describe(`a large hash table with ${memory}`, () => {
    const db = useDatabase('CREATE TABLE t (id INT, k VARCHAR, note VARCHAR)');
    before(() => {
      db.database.runMany('INSERT INTO t VALUES (?, ?, ?)', ROWS.map(Object.values));
      planning(db, { plansSmallTables: true });
      addon.limitHashTables(bytes, bytes);
    });
    after(() => allow(allowances()));

    /** The statement takes the last id to read, so that its last batch has each size in turn. */
    function givesForEachEnd(sql, plan, expected) {
      assert.match(db.rows(`EXPLAIN ${sql}`, ROWS.length).join('\n'), plan);
      for (let count = ROWS.length - MOST_HELD; count <= ROWS.length; count++)
        assert.deepEqual(db.rows(sql, count).sort(), expected(rowsByKey(count)).sort());
    }

    const GROUPS = 'SELECT k, COUNT(*), SUM(id), MIN(note), MAX(note) FROM t';
    const totals = (groups) =>
      Array.from(groups, ([key, rows]) => {
        const notes = rows.flatMap(({ note }) => note ?? []).sort();
        const sum = rows.reduce((total, { id }) => total + id, 0);
        return line(key, rows.length, sum, notes[0], notes.at(-1));
      });

    it('totals every row', () => givesForEachEnd(`${GROUPS} WHERE id <= ? GROUP BY k`, /Group in a hash/, totals));

    it('joins every row whose key is not NULL', () => {
      const sql = 'SELECT a.id, b.id, b.note FROM t a LEFT JOIN t b ON a.k = b.k AND b.id <= ?';
      givesForEachEnd(sql, /by a hash table/, (groups) =>
        ROWS.flatMap(({ id, key }) => ((key && groups.get(key)) ?? [{}]).map((far) => line(id, far.id, far.note))),
      );
    });

    it('finds every value of IN, and knows of its NULL', () => {
      const isAmong = 'k IN (SELECT k FROM t WHERE id <= :last)';
      const sql = `SELECT id, CASE WHEN ${isAmong} THEN 'yes' WHEN NOT ${isAmong} THEN 'no' END FROM t`;
      givesForEachEnd(sql, /values of IN/, (groups) =>
        ROWS.map(({ id, key }) => line(id, key && groups.has(key) ? 'yes' : null)),
      );
    });

    it('keeps no row of a run that failed', () => {
      const sql = `${GROUPS} WHERE 1 / (id - ?) <> 0 GROUP BY k`;
      db.refuses(sql, '22012', 15, ROWS.length - 3);
      assert.deepEqual(db.rows(sql, 0).sort(), totals(rowsByKey(ROWS.length)).sort());
    });
  });
