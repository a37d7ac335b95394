/** Conditions on a source's zoned timestamps: they find the right rows as the clocks change, and through an index. */
import assert from 'node:assert/strict';
import { direct, link, open, useSources } from '../support/sources.js';

const utc = (second) => `TIMESTAMP '${new Date(second * 1000).toISOString().slice(0, 23).replace('T', ' ')}'`;

/** New York's clocks went forward, and then back, at these moments of 2024. */
const CHANGES = [1710054000, 1730613600];
const AROUND = CHANGES.flatMap((change) =>
  [-86400, -3600, -1800, -0.5, 0, 1800, 3600, 86400].map((gap) => change + gap),
);
const SECONDS = [1, 200_000, ...AROUND, 2 ** 31 - 1];
const FILLER_ROWS = 4000;

const SETUP = {
  postgres: {
    zone: ["ALTER ROLE bench SET timezone = 'America/New_York'"],
    reset: 'ALTER ROLE bench RESET timezone',
    table: [
      'CREATE TABLE moments (z timestamptz PRIMARY KEY, n integer)',
      ...SECONDS.map((second, at) => `INSERT INTO moments VALUES (to_timestamp(${second}), ${at})`),
      `INSERT INTO moments SELECT to_timestamp(1e9 + n), NULL FROM generate_series(1, ${FILLER_ROWS}) n`,
      'ANALYZE moments',
    ],
  },
  mariadb: {
    zone: [
      "INSERT INTO mysql.time_zone VALUES (900, 'N')",
      "INSERT INTO mysql.time_zone_name VALUES ('Test/York', 900)",
      "INSERT INTO mysql.time_zone_transition_type VALUES (900, 0, -18000, 0, 'EST'), (900, 1, -14400, 1, 'EDT')",
      `INSERT INTO mysql.time_zone_transition VALUES (900, ${CHANGES[0]}, 1), (900, ${CHANGES[1]}, 0)`,
      "SET GLOBAL time_zone = 'Test/York'",
    ],
    reset: 'SET GLOBAL time_zone = DEFAULT',
    table: [
      "SET time_zone = '+00:00'",
      'CREATE TABLE moments (z timestamp(3) DEFAULT 0 PRIMARY KEY, n integer)',
      ...SECONDS.map((second, at) => `INSERT INTO moments VALUES (FROM_UNIXTIME(${second}), ${at})`),
      `INSERT INTO moments SELECT FROM_UNIXTIME(1000000000 + seq), NULL FROM seq_1_to_${FILLER_ROWS}`,
      'ANALYZE TABLE moments',
    ],
  },
};

describe("a linked table's zoned timestamps", function () {
  this.timeout('3m');
  useSources();

  for (const [product, { zone, reset, table }] of Object.entries(SETUP))
    describe(product, () => {
      let db;
      const found = (condition) =>
        db.rows(`SELECT n FROM moments WHERE n IS NOT NULL AND (${condition}) ORDER BY n`).flat().map(Number);
      const expected = (test) => SECONDS.flatMap((second, at) => (test(second) ? at : []));

      before(() => {
        direct(product, ...zone, ...table);
        link(`moments-${product}.fmsql`, product, 'moments');
        db = open(`moments-${product}.fmsql`);
        db.run('CREATE TABLE picks (z TIMESTAMP)');
        db.run(`INSERT INTO picks VALUES ${AROUND.map((second) => `(${utc(second)})`).join()}`);
      });
      after(() => direct(product, reset));

      it('are compared in UTC', () => {
        for (const bound of [-1e9, 0, ...SECONDS, 3e9]) {
          const at = utc(bound);
          assert.deepEqual(
            found(`z = ${at}`),
            expected((second) => second === bound),
            at,
          );
          assert.deepEqual(
            found(`z >= ${at}`),
            expected((second) => second >= bound),
            at,
          );
          assert.deepEqual(
            found(`${at} >= z`),
            expected((second) => second <= bound),
            at,
          );
          assert.deepEqual(
            found(`z < ${at} OR z > ${at}`),
            expected((second) => second !== bound),
            at,
          );
        }
        const around = expected((second) => AROUND.includes(second));
        assert.deepEqual(found(`z IN (NULL, ${AROUND.map(utc).join()})`), around);
        assert.deepEqual(found('z IN (SELECT z FROM picks)'), around);
        assert.deepEqual(db.rows('SELECT MIN(z), MAX(z) FROM moments'), [
          ['1970-01-01 00:00:01', '2038-01-19 03:14:07'],
        ]);
      });

      it('are found through their index, to be read or changed', () => {
        const scanned = {
          postgres: () => {
            const sql = "SELECT seq_tup_read + idx_tup_fetch FROM pg_stat_xact_user_tables WHERE relname = 'moments'";
            if (!db.schema.tables.some(({ name }) => name === 'scanned')) {
              direct(product, `CREATE VIEW scanned (n, id) AS ${sql.replace(' FROM', ', 1 FROM')}`);
              link(`moments-${product}.fmsql`, product, 'scanned', '--key', 'id');
            }
            return Number(db.rows('SELECT n FROM scanned'));
          },
          mariadb: () => Number(direct(product, "SHOW GLOBAL STATUS LIKE 'Rows_read'")[0][1]),
        }[product];
        scanned();
        db.begin();
        db.run(`UPDATE moments SET n = n WHERE z = ${utc(1)}`);
        const before = scanned();
        assert.equal(found(`z BETWEEN ${utc(CHANGES[1])} AND ${utc(CHANGES[1] + 1800)}`).length, 2);
        assert.equal(found(`z IN (${AROUND.map(utc).join()})`).length, AROUND.length);
        assert.equal(found('z IN (SELECT z FROM picks)').length, AROUND.length);
        assert.equal(db.run(`DELETE FROM moments WHERE z > ${utc(CHANGES[0] - 90_000)}`).affected, AROUND.length + 1);
        const rows = scanned() - before;
        db.rollback();
        assert.ok(rows > 0 && rows < FILLER_ROWS / 10, `${rows} rows were read`);
      });
    });
});
