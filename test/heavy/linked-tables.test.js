import assert from 'node:assert/strict';
import fs from 'node:fs';
import { SqlError } from '../../dist/model/errors.js';
import { withTable } from '../../dist/model/schema.js';
import { TimestampValue } from '../../dist/protocol/values.js';
import { FMSQL } from '../support/cli.js';
import { direct, link, open, PRODUCTS, sources, space, useSources } from '../support/sources.js';

const SERIAL = { postgres: 'serial', mariadb: 'int AUTO_INCREMENT', sqlite: 'integer' };

/** Ends the other sessions of a scratch server, as a crash would. */
function dropConnections(product) {
  if (product === 'postgres') {
    const others = "backend_type = 'client backend' AND pid <> pg_backend_pid()";
    return direct(product, `SELECT pg_terminate_backend(pid, 30000) FROM pg_stat_activity WHERE ${others}`);
  }
  const ids = direct(
    product,
    "SELECT id FROM information_schema.processlist WHERE id <> CONNECTION_ID() AND db = 'test'",
  );
  for (const [id] of ids) space.spawn(process.execPath, [FMSQL, 'execute', '--source', sources[product], `KILL ${id}`]);
}

describe('linked tables', function () {
  this.timeout('3m');
  useSources();

  for (const product of PRODUCTS) {
    describe(product, () => {
      const file = `links-${product}.fmsql`;
      const atSource = () => direct(product, 'SELECT name FROM items ORDER BY id').flat();
      let db;

      before(() => {
        direct(
          product,
          `CREATE TABLE items (id ${SERIAL[product]} PRIMARY KEY,
            name varchar(20) NOT NULL UNIQUE, stock integer DEFAULT 5)`,
        );
        assert.match(link(file, product, 'items'), /Linked "items": 3 fields, with the key "id"/);
        db = open(file);
        db.run('CREATE TABLE notes (item INT, note VARCHAR)');
      });

      beforeEach(() => {
        db.rollback();
        direct(product, 'DELETE FROM items', "INSERT INTO items VALUES (101, 'nut', 1), (102, 'bolt', 2)");
        db.run('DELETE FROM notes');
      });

      it("inserts, updates and deletes, with the source's defaults", () => {
        assert.equal(db.runMany('INSERT INTO items (name) VALUES (?)', [["it's"], ['?']]).affected, 2);
        assert.equal(db.run('UPDATE items SET stock = stock * 2 WHERE stock > ?', [1]).affected, 3);
        assert.equal(db.run('UPDATE items SET stock = stock').affected, 4);
        assert.equal(db.run("DELETE FROM items WHERE name = 'NUT' OR ROWID = 102").affected, 1);
        assert.deepEqual(direct(product, 'SELECT name, stock FROM items ORDER BY stock, LENGTH(name)'), [
          ['nut', '1'],
          ['?', '10'],
          ["it's", '10'],
        ]);
      });

      it('changes local rows from linked ones, and linked rows from local ones', () => {
        db.run('INSERT INTO notes SELECT id, name FROM items');
        db.run("UPDATE notes SET note = (SELECT name || '!' FROM items WHERE id = item)");
        db.run(
          'UPDATE items SET name = (SELECT note FROM notes WHERE item = id) WHERE id IN (SELECT MAX(item) FROM notes)',
        );
        assert.deepEqual(atSource(), ['nut', 'bolt!']);
      });

      it('undoes a failed statement whole, and keeps the rest of the transaction', () => {
        assert.throws(() => db.run("INSERT INTO items (name) VALUES ('a'), ('nut')"), { state: '23000', code: 504 });
        db.begin();
        db.run("INSERT INTO notes VALUES (1, 'kept')");
        db.run("INSERT INTO items VALUES (103, 'b', 1)");
        assert.throws(() => db.run("UPDATE items SET name = 'same'"), { state: '23000' });
        assert.throws(() => db.run("INSERT INTO items VALUES (104, 'c', 1), (105, NULL, 1)"), { code: 509 });
        db.run("INSERT INTO items VALUES (106, 'd', 1)");
        assert.deepEqual(db.rows('SELECT COUNT(*) FROM items'), [['4']]);
        assert.deepEqual(atSource(), ['nut', 'bolt']);
        db.commit();
        assert.deepEqual(atSource(), ['nut', 'bolt', 'b', 'd']);
        assert.deepEqual(db.rows('SELECT note FROM notes'), [['kept']]);
      });

      it('runs a summary in the order of the key', () => {
        db.run('ALTER TABLE items ADD running NUMERIC SUMMARY RUNNING SUM(stock)');
        assert.deepEqual(db.rows('SELECT running FROM items WHERE stock > 0'), [['1'], ['3']]);
        db.run('ALTER TABLE items DROP COLUMN running');
      });

      it('rolls back at the source', () => {
        db.begin();
        db.run('DELETE FROM items');
        db.rollback();
        assert.deepEqual(db.rows('SELECT name FROM items').flat(), ['nut', 'bolt']);
      });

      it('refuses a value that the source would round', () => {
        assert.throws(() => db.run('UPDATE items SET stock = 1.5'), /"stock" cannot hold 1.5/);
        assert.deepEqual(db.rows('SELECT SUM(stock) FROM items'), [['3']]);
      });

      it('sends columns, filters, limits and join keys', () => {
        const plan = db.plan('SELECT name FROM items WHERE stock > 1 FETCH FIRST 1 ROW ONLY');
        assert.match(plan, /^Send: SELECT .*name.* WHERE .*stock. > \?.* LIMIT \?/);
        assert.match(db.plan('SELECT note, name FROM notes JOIN items ON id = item'), /id. IN \(the join keys\)/);
        assert.doesNotMatch(open(file, { pushdown: 'No' }).plan('SELECT name FROM items WHERE id = 1'), /WHERE|stock/);
      });

      it('takes calculations and summaries, follows the source on sync, and only unlinks on DROP', () => {
        direct(
          product,
          'CREATE TABLE parts (code varchar(5), lot integer, old integer, price integer, PRIMARY KEY (code, lot))',
        );
        direct(product, "INSERT INTO parts VALUES ('b', 1, 0, 10), ('a', 1, 0, 5)");
        link(file, product, 'parts', '--as', 'Spare Parts');
        db.run('ALTER TABLE "Spare Parts" ADD doubled NUMERIC GENERATED ALWAYS AS (price * 2)');
        db.run('ALTER TABLE "Spare Parts" ADD total NUMERIC SUMMARY SUM(price)');
        assert.throws(() => db.run('ALTER TABLE "Spare Parts" ADD extra INT'), /only calculation and summary/);
        assert.throws(() => db.run('ALTER TABLE "Spare Parts" DROP COLUMN lot'), /its key/);
        assert.throws(() => db.run('SELECT ROWID FROM "Spare Parts"'), /no ROWID/);
        db.run(`UPDATE "Spare Parts" SET price = 6 WHERE code = 'a'`);
        direct(product, 'ALTER TABLE parts DROP COLUMN old', 'ALTER TABLE parts ADD made date');
        assert.throws(() => db.rows('SELECT * FROM "Spare Parts"'), {
          code: 102,
          message: /Field missing.*fmsql sync/,
        });
        assert.match(space.fmsql('sync', file), /"items": no change\n"Spare Parts": removed "old", added "made"/);
        assert.deepEqual(db.rows('SELECT * FROM "Spare Parts"'), [
          ['a', '1', '6', '12', '16', null],
          ['b', '1', '10', '20', '16', null],
        ]);
        db.run('DROP TABLE "Spare Parts"');
        assert.deepEqual(direct(product, 'SELECT COUNT(*) FROM parts'), [['2']]);
      });

      it('needs a key that tells the rows apart, and names a missing table', () => {
        direct(product, 'CREATE TABLE loose (a integer, b integer)', 'INSERT INTO loose VALUES (1, 1), (1, 2)');
        const args = ['link', file, '--source', sources[product], '--table', 'loose'];
        assert.match(space.refusal(...args), /Primary key missing/);
        assert.match(space.refusal(...args, '--key', 'a'), /Primary key missing/);
        space.fmsql(...args, '--key', 'b');
        direct(product, 'INSERT INTO loose VALUES (3, 2)');
        assert.throws(() => db.run('DELETE FROM loose WHERE a = 3'), /matches 2 rows/);
        assert.deepEqual(direct(product, 'SELECT COUNT(*) FROM loose'), [['3']]);
        direct(product, 'DROP TABLE loose');
        assert.throws(() => db.rows('SELECT * FROM loose'), { code: 100, message: /Table missing/ });
      });

      it('quotes names', () => {
        const quote = product === 'mariadb' ? '`' : '"';
        const name = `we;ird ${quote}? ü`;
        const quoted = `${quote}${name.replace(quote, quote + quote)}${quote}`;
        direct(product, `CREATE TABLE ${quoted} (${quoted} integer PRIMARY KEY)`);
        link(file, product, name, '--as', 'weird');
        db.run('INSERT INTO weird VALUES (1)');
        assert.deepEqual(db.rows('SELECT * FROM weird'), [['1']]);
      });

      if (product === 'sqlite') return;

      it('fails clearly when the source dies in a transaction, keeps nothing, and connects again', () => {
        for (const finish of [() => db.run("INSERT INTO items (name) VALUES ('late')"), () => db.commit()]) {
          db.begin();
          db.run("INSERT INTO notes VALUES (1, 'local')");
          db.run("INSERT INTO items (name) VALUES ('early')");
          dropConnections(product);
          assert.throws(finish, { state: /^4000[03]$/, message: /source of "items" was lost/ });
          if (db.inTransaction) assert.throws(() => db.commit(), { state: '40000' });
          assert.deepEqual(db.rows('SELECT COUNT(*) FROM notes'), [['0']]);
          assert.deepEqual(db.rows('SELECT name FROM items').flat(), ['nut', 'bolt']);
        }
        dropConnections(product);
        assert.equal(db.run('DELETE FROM items').affected, 2);
      });
    });
  }

  describe('on PostgreSQL', () => {
    before(() => {
      direct(
        'postgres',
        `CREATE TABLE many AS SELECT n AS id, n % 7 AS class, CAST(NULL AS timestamp(0)) AS seen
          FROM generate_series(1, 30000) n`,
        'ALTER TABLE many ADD PRIMARY KEY (id)',
      );
      link('many.fmsql', 'postgres', 'many');
    });

    it('keeps a long cursor open while the connection writes', () => {
      const db = open('many.fmsql');
      let count = 0;
      for (const [id] of db.run('SELECT id FROM many').rows)
        if (++count % 10_000 === 1) db.run('UPDATE many SET class = class WHERE id = ?', [id]);
      assert.equal(count, 30_000);
      assert.throws(
        () => db.run('UPDATE many SET seen = ? WHERE id = 1', [new TimestampValue(1n)]),
        /0 decimal places/,
      );
    });

    it('fetches only the rows that join, and all of them past the limit on keys', () => {
      direct(
        'postgres',
        "CREATE VIEW mined AS SELECT id, CAST(CASE WHEN id < 100 THEN '1' ELSE 'NaN' END AS float8) AS x FROM many",
      );
      link('many.fmsql', 'postgres', 'mined', '--key', 'id');
      const db = open('many.fmsql');
      db.run('CREATE TABLE picks (id INT)');
      db.run('INSERT INTO picks VALUES (1), (2), (2), (NULL)');
      assert.deepEqual(db.rows('SELECT SUM(x) FROM picks p JOIN mined m ON m.id = p.id'), [['3']]);
      assert.throws(() => db.rows('SELECT x FROM mined'), /'NaN' in "x"/);
      db.run('INSERT INTO picks SELECT id FROM many WHERE id > 15000');
      assert.deepEqual(db.rows('SELECT COUNT(*) FROM picks p JOIN many m ON m.id = p.id'), [['15003']]);
    });

    it('sends joins and aggregates whole', () => {
      const sql =
        'SELECT a.class, AVG(b.id) FROM many a JOIN many b ON a.id = b.id + 1 GROUP BY a.class HAVING COUNT(*) > 1';
      assert.match(
        open('many.fmsql').plan(sql),
        /^Send: SELECT [^\n]*sum\(.* JOIN .* GROUP BY .* HAVING .* ORDER BY [^\n]*$/,
      );
    });

    it('cancels a statement that waits at the source', () => {
      direct('postgres', 'CREATE TABLE delay AS SELECT 0 AS seconds');
      direct('postgres', 'CREATE VIEW slow AS SELECT 1 AS id FROM delay, pg_sleep(seconds)');
      link('many.fmsql', 'postgres', 'slow', '--key', 'id');
      direct('postgres', 'UPDATE delay SET seconds = 3600');
      const isWaiting = () =>
        direct('postgres', "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'").length > 0;
      const checkProgress = () => {
        if (isWaiting()) throw new SqlError('cancelled', 'Stopped.');
      };
      const db = open('many.fmsql', {}, { checkProgress });
      assert.throws(() => db.rows('SELECT id FROM slow'), { state: 'HY008' });
      assert.deepEqual(db.rows('SELECT COUNT(*) FROM many'), [['30000']]);
    });

    it('gives a clear error when the source dies in the middle of a statement', () => {
      direct(
        'postgres',
        'CREATE TABLE fatal (id integer PRIMARY KEY CHECK (id < 3 OR pg_terminate_backend(pg_backend_pid())))',
      );
      link('many.fmsql', 'postgres', 'fatal');
      assert.throws(
        () => open('many.fmsql').run('INSERT INTO fatal SELECT id FROM many WHERE id < 9'),
        /"fatal" was lost.*kept none/,
      );
      assert.deepEqual(direct('postgres', 'SELECT COUNT(*) FROM fatal'), [['0']]);
    });

    it('says which changes were kept when the second of two sources refuses to commit', () => {
      direct('postgres', 'CREATE TABLE late (id integer PRIMARY KEY, n integer UNIQUE DEFERRABLE INITIALLY DEFERRED)');
      direct('sqlite', 'CREATE TABLE early (id integer PRIMARY KEY)');
      link('two.fmsql', 'postgres', 'late');
      link('two.fmsql', 'sqlite', 'early');
      const db = open('two.fmsql');
      db.begin();
      db.run('INSERT INTO early VALUES (1)');
      db.run('INSERT INTO late VALUES (1, 1), (2, 1)');
      assert.throws(() => db.commit(), /not unique at the source of "late".*source of "early" were kept/);
    });

    it('commits nothing once the driver has undone a transaction', () => {
      direct('postgres', 'CREATE TABLE brittle (id integer PRIMARY KEY, gone integer)');
      space.fmsql('link', 'brittle.fmsql', '--source', `${sources.postgres};Protocol=7.4-1`, '--table', 'brittle');
      direct('postgres', 'ALTER TABLE brittle DROP COLUMN gone');
      const db = open('brittle.fmsql');
      db.begin();
      db.run('INSERT INTO brittle (id) VALUES (1)');
      assert.throws(() => db.rows('SELECT gone FROM brittle'), { code: 102 });
      assert.throws(() => db.commit(), { state: '40000' });
    });

    it('works through the ODBC driver', () => {
      const program = `import pyodbc, sys
c = pyodbc.connect(sys.argv[1])
count = c.execute("UPDATE many SET class = ? WHERE id <= ?", 9, 2).rowcount
print(count, c.execute("SELECT SUM(id) FROM many WHERE class = 9").fetchval())
c.rollback()
print(c.execute("SELECT COUNT(*) FROM many WHERE class = 9").fetchval())`;
      const driver = space.fmsql('driver', 'path').trim();
      assert.match(
        space.run('/usr/bin/python3', ['-c', program, `Driver=${driver};Database=many.fmsql`]),
        /^2 3(\.0)?\n0\n$/,
      );
    });
  });

  describe("in someone else's file", () => {
    before(() => {
      direct('sqlite', 'CREATE TABLE shown (id integer PRIMARY KEY)', 'CREATE TABLE private (id integer PRIMARY KEY)');
      link('sent.fmsql', 'sqlite', 'shown');
      space.fmsql('query', 'sent.fmsql', 'CREATE TABLE own (n INT)');
    });

    it('load no library until they are approved, while local tables work', () => {
      const env = { ...space.env, XDG_CONFIG_HOME: space.path('stranger'), LD_DEBUG: 'files' };
      const fmsql = (...args) => space.spawn(process.execPath, [FMSQL, ...args], { env });
      assert.equal(fmsql('query', 'sent.fmsql', 'SELECT * FROM own').status, 0);
      const { stderr } = fmsql('query', 'sent.fmsql', 'SELECT * FROM shown');
      assert.match(stderr, /Data source missing for "shown".*not approved/);
      assert.doesNotMatch(stderr, /odbc\.so/);
      assert.match(fmsql('source', 'links', 'sent.fmsql').stdout, /shown +1 \(sqlite\) +shown +no/);
      assert.match(fmsql('source', 'approve', 'sent.fmsql', '--source', sources.sqlite).stdout, /Approved "shown"/);
      assert.match(fmsql('query', 'sent.fmsql', 'SELECT COUNT(*) FROM shown').stderr, /odbc\.so/);
      fmsql('source', 'forget', 'sent.fmsql');
      assert.deepEqual(fs.readdirSync(space.path('stranger/fmsql/sources')), []);
    });

    it('reach no other table of an approved source', () => {
      const db = open('sent.fmsql');
      db.define((schema) =>
        withTable(schema, { ...schema.tables[0], link: { ...schema.tables[0].link, path: ['private'] } }),
      );
      assert.throws(() => db.rows('SELECT * FROM shown'), /not approved/);
    });
  });
});
