import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { SqlError } from '../../dist/model/errors.js';
import { compile, linkedTo } from '../support/odbc-programs.js';
import { ROOT } from '../support/scratch.js';
import { direct, link, open, sources, space, useSources } from '../support/sources.js';

describe('connections to sources', function () {
  this.timeout('3m');
  useSources();

  describe('that serve one statement at a time', () => {
    const connections = {};

    before(async () => {
      const psqlodbc = fs
        .readdirSync('/usr/lib')
        .map((folder) => `/usr/lib/${folder}/odbc/psqlodbcw.so`)
        .find(fs.existsSync);
      const driver = space.path('single.so');
      const source = path.join(ROOT, 'test/heavy/odbc/single-statement-driver.c');
      await compile('-shared', '-fPIC', source, '-o', driver, '-Wl,--no-as-needed', ...linkedTo(psqlodbc), '-ldl');
      connections.postgres = sources.postgres.replace('PostgreSQL Unicode', driver);
      connections.sqlite = `${sources.sqlite};StepAPI=1`;
      const numbers = 'WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < 3000)';
      for (const [product, connection] of Object.entries(connections)) {
        direct(product, 'CREATE TABLE turns (id integer PRIMARY KEY, n integer)');
        direct(product, `INSERT INTO turns ${numbers} SELECT n, 0 FROM c`);
        space.fmsql('link', `turns-${product}.fmsql`, '--source', connection, '--table', 'turns');
      }
    });

    afterEach(() => delete process.env.SINGLE_STATEMENT_NOCOUNT);

    it('send SQL Server a timestamp in the one form that no language reads otherwise', () => {
      direct(
        'postgres',
        'CREATE TABLE stamps (id integer PRIMARY KEY, stamp timestamp(3), sent text)',
        `CREATE FUNCTION keep_query() RETURNS trigger LANGUAGE plpgsql
         AS 'BEGIN NEW.sent = current_query(); RETURN NEW; END'`,
        'CREATE TRIGGER keep_query BEFORE INSERT ON stamps FOR EACH ROW EXECUTE FUNCTION keep_query()',
      );
      space.fmsql(
        'link',
        'stamps.fmsql',
        '--source',
        `${connections.postgres};UseServerSidePrepare=0`,
        '--table',
        'stamps',
      );
      const db = open('stamps.fmsql');
      db.run("INSERT INTO stamps (id, stamp) VALUES (1, TIMESTAMP '2024-03-04 10:00:00.12')");
      assert.match(db.rows('SELECT sent FROM stamps')[0][0], /'2024-03-04T10:00:00\.12'/);
    });

    for (const product of ['postgres', 'sqlite']) {
      it(`give every row of a scan that reads and writes interrupt: ${product}`, () => {
        const db = open(`turns-${product}.fmsql`);
        let count = 0;
        for (const [id] of db.run('SELECT id FROM turns').rows)
          if (++count % 1000 === 1) db.run('UPDATE turns SET n = 1 WHERE id = ?', [id]);
        assert.equal(count, 3000);
        const nested = 'SELECT SUM((SELECT MAX(b.n) FROM turns b WHERE b.id = a.id)) FROM turns a';
        assert.deepEqual(db.rows(nested), [['3']]);
      });
    }

    it('check a change that the driver does not count', () => {
      direct(
        'postgres',
        "CREATE FUNCTION veto() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END'",
        'CREATE TRIGGER veto BEFORE UPDATE OR DELETE ON turns FOR EACH ROW WHEN (OLD.id = 7) EXECUTE FUNCTION veto()',
      );
      process.env.SINGLE_STATEMENT_NOCOUNT = '1';
      const db = open('turns-postgres.fmsql');
      assert.equal(db.run('UPDATE turns SET n = 5, id = -6 WHERE id = 6').affected, 1);
      assert.equal(db.run('DELETE FROM turns WHERE id = 8').affected, 1);
      assert.throws(() => db.run('UPDATE turns SET n = 5 WHERE id = 7'), /did not change a row/);
      assert.throws(() => db.run('DELETE FROM turns WHERE id = 7'), /did not change a row/);
    });
  });

  for (const product of ['postgres', 'mariadb']) {
    describe(`to a ${product} that has stalled`, () => {
      const file = `stalled-${product}.fmsql`;
      let stopped = [];
      let db;

      /** Stops the scratch server's processes, so that it answers neither statements, nor cancels, nor logins. */
      function stall() {
        if (product === 'postgres') {
          const [[postmaster]] = direct(product, "SELECT pg_read_file('postmaster.pid')");
          const others = "backend_type = 'client backend' AND pid <> pg_backend_pid()";
          const backends = direct(product, `SELECT pid FROM pg_stat_activity WHERE ${others}`).flat();
          stopped = [postmaster, ...backends].map((text) => parseInt(text));
        } else {
          stopped = [parseInt(fs.readFileSync(direct(product, 'SELECT @@pid_file')[0][0], 'utf8'))];
        }
        stopped = stopped.filter((pid) => fs.existsSync(`/proc/${pid}`));
        for (const pid of stopped) process.kill(pid, 'SIGSTOP');
      }

      function resume() {
        for (const pid of stopped.splice(0)) process.kill(pid, 'SIGCONT');
      }

      /** Runs out of time once the stalled source has kept it waiting a little. */
      function openImpatient() {
        let checks = 0;
        const checkProgress = () => {
          checks = stopped.length > 0 ? checks + 1 : 0;
          if (checks > 10) throw new SqlError('queryTimeout', 'Out of time.');
        };
        return open(file, {}, { checkProgress });
      }

      before(() => {
        direct(product, 'CREATE TABLE stalls (id integer PRIMARY KEY, n integer)', 'INSERT INTO stalls VALUES (1, 0)');
        link(file, product, 'stalls');
        open(file).run('CREATE TABLE own (n INT)');
      });
      beforeEach(() => (db = openImpatient()));
      afterEach(resume);

      it('end a change at its timeout, free the local writers, and are made again', () => {
        db.rows('SELECT * FROM stalls');
        stall();
        assert.throws(() => db.run('UPDATE stalls SET n = 1'), { state: 'HYT00' });
        assert.equal(open(file).run('INSERT INTO own VALUES (1)').affected, 1);
        resume();
        assert.deepEqual(db.rows('SELECT n FROM stalls'), [['0']]);
      });

      it('end a login at the timeout', () => {
        stall();
        assert.throws(() => db.rows('SELECT * FROM stalls'), { state: 'HYT00' });
      });

      it('say that a commit is in doubt', () => {
        db.begin();
        db.run('UPDATE stalls SET n = 2');
        stall();
        assert.throws(() => db.commit(), { state: '40003' });
      });
    });
  }
});
