import assert from 'node:assert/strict';
import { withTable } from '../../dist/model/schema.js';
import { FMSQL } from '../support/cli.js';
import { direct, link, open, sources, space, useSources } from '../support/sources.js';

describe('values at other sources', function () {
  this.timeout('3m');
  useSources();

  /** Makes a table with the key `id`, and a database that links it as `t`. */
  function linked(product, name, columns, ...rows) {
    direct(product, `CREATE TABLE ${name} (id integer PRIMARY KEY, ${columns})`);
    for (const row of rows) direct(product, `INSERT INTO ${name} VALUES (${row})`);
    link(`${name}.fmsql`, product, name, '--as', 't');
    return open(`${name}.fmsql`);
  }

  let imports = 0;
  function imported(source, query) {
    space.fmsql('import', 'imports.fmsql', '--source', source, '--query', query, '--table', `t${++imports}`);
    return open('imports.fmsql').rows(`SELECT * FROM t${imports}`);
  }

  /** Makes a link's columns what an earlier release stored for them. */
  function age(db, change) {
    db.define((schema) => {
      const [table] = schema.tables;
      const columns = Object.entries(table.link.columns).map(([key, column]) => [key, change.column(column)]);
      const fields = table.fields.map(change.field ?? ((field) => field));
      return withTable(schema, { ...table, fields, link: { ...table.link, columns: Object.fromEntries(columns) } });
    });
  }

  function assertRefused(db, ...assignments) {
    for (const assignment of assignments)
      assert.throws(() => db.run(`UPDATE t SET ${assignment}`), /cannot hold/, assignment);
  }

  describe('in a time zone of their own', () => {
    const zones = {
      postgres: ["ALTER ROLE bench SET timezone = 'Asia/Tokyo'", 'ALTER ROLE bench RESET timezone'],
      mariadb: ["SET GLOBAL time_zone = '+09:00'", 'SET GLOBAL time_zone = DEFAULT'],
    };
    const types = { postgres: ['timestamptz', 'timestamp'], mariadb: ['timestamp(6) NULL', 'datetime(6)'] };

    for (const [product, [set, reset]] of Object.entries(zones)) {
      const [zoned, plain] = types[product];

      describe(product, () => {
        before(() => direct(product, set));
        after(() => direct(product, reset));

        it("leave the source's defaults in that zone, and are in UTC here", () => {
          const name = `zones_${product}`;
          const columns = `z ${zoned}, p ${plain}, made ${plain} DEFAULT now()`;
          const db = linked(product, name, columns, "1, '2024-01-01 09:00:00.25', '2024-01-01 09:00', now()");
          db.run(
            "INSERT INTO t (id, z, p) VALUES (2, TIMESTAMP '2024-06-01 00:00:00.5', TIMESTAMP '2024-06-01 00:00:00')",
          );
          const check = "z = '2024-06-01 09:00:00.5' AND p = '2024-06-01' AND made > now() - INTERVAL '1' HOUR";
          assert.deepEqual(direct(product, `SELECT id FROM ${name} WHERE ${check}`), [['2']]);

          db.run('CREATE TABLE picks (z TIMESTAMP)');
          db.run("INSERT INTO picks VALUES (TIMESTAMP '2024-01-01 00:00:00.25')");
          const checkReads = () => {
            db.run('UPDATE t SET z = z, p = p');
            const first = [['2024-01-01 00:00:00.250000', '2024-01-01 09:00:00']];
            assert.deepEqual(db.rows("SELECT z, p FROM t WHERE z < TIMESTAMP '2024-01-01 01:00:00'"), first);
            assert.deepEqual(db.rows('SELECT t.z, p FROM picks JOIN t ON t.z = picks.z'), first);
          };
          checkReads();
          if (product !== 'mariadb') return;
          age(db, { column: (column) => ({ ...column, form: column.form.replace('zonedT', 't') }) });
          checkReads();
          assertRefused(db, "z = TIMESTAMP '1960-01-01 00:00:00'", "z = TIMESTAMP '2200-01-01 00:00:00'");
        });

        it('find a row by a key in that zone', () => {
          const name = `zoned_key_${product}`;
          direct(product, `CREATE TABLE ${name} (z ${zoned.replace(' NULL', ' DEFAULT 0')} PRIMARY KEY, n integer)`);
          direct(product, `INSERT INTO ${name} VALUES ('2024-01-01 09:00', 1), ('2024-01-01 00:00', 2)`);
          link(`${name}.fmsql`, product, name, '--as', 't');
          open(`${name}.fmsql`).run('DELETE FROM t WHERE n = 1');
          assert.deepEqual(direct(product, `SELECT n FROM ${name}`), [['2']]);
        });

        it("run an imported query in the source's zone", () => {
          const hour = product === 'postgres' ? 'EXTRACT(HOUR FROM to_timestamp(0))' : 'HOUR(FROM_UNIXTIME(0))';
          assert.deepEqual(imported(sources[product], `SELECT ${hour} AS h`), [['9']]);
        });
      });
    }
  });

  for (const [product, type, tooLong] of [
    ['postgres', 'name', "REPEAT('a', 64)"],
    ['mariadb', 'tinytext', "'a' || SPACE(255)"],
  ])
    it(`are refused where ${product} would cut them short`, () => {
      const db = linked(product, `cut_${product}`, `v varchar(3), s ${type}, n decimal(30, 2)`, '1, NULL, NULL, 1');
      assertRefused(db, "v = 'abc '", `s = ${tooLong}`);
      db.run("UPDATE t SET v = 'ab ', s = 'a '");
      assert.deepEqual(db.rows('SELECT v, s FROM t'), [['ab ', 'a ']]);
    });

  describe('on PostgreSQL', () => {
    for (const [at, settings] of [
      'LFConversion=1',
      'ByteaAsLongVarBinary=0',
      'CX=5;BoolsAsChar=0;TrueIsMinus1=1;UseServerSidePrepare=0',
    ].entries()) {
      it(`are the same with ${settings}`, () => {
        const [name, source] = [`settings${at}`, `${sources.postgres};${settings}`];
        direct('postgres', `CREATE TABLE ${name} (id integer PRIMARY KEY, s text, b bytea, o boolean)`);
        direct('postgres', `INSERT INTO ${name} VALUES (1, E'a\\nb\\r\\nc', '\\x005cff', true)`);
        const expected = [['a\nb\r\nc', '005cff', '1']];
        space.fmsql('link', `${name}.fmsql`, '--source', source, '--table', name, '--as', 't');
        const db = open(`${name}.fmsql`);
        db.run('UPDATE t SET s = s, b = b, o = o');
        assert.deepEqual(db.rows('SELECT s, b, o FROM t'), expected);
        assert.deepEqual(direct('postgres', `SELECT s, b, o FROM ${name}`), expected);
        assert.deepEqual(imported(source, `SELECT s, b, o FROM ${name}`), expected);
        space.fmsql('move', 'imports.fmsql', `moved-${name}.fmsql`, '--source', source, '--schema', name);
        assert.deepEqual(open(`moved-${name}.fmsql`).rows(`SELECT * FROM t${imports}`), expected);
      });
    }

    it('take a domain for its base type', () => {
      direct('postgres', 'CREATE DOMAIN cents AS numeric(6, 2)', 'CREATE DOMAIN price AS cents');
      const db = linked('postgres', 'domains', 'p price', '1, 10', '2, 9');
      assert.deepEqual(db.rows('SELECT p FROM t ORDER BY p').flat(), ['9', '10']);
      assert.deepEqual(imported(sources.postgres, 'SELECT p FROM domains ORDER BY p').flat(), ['9', '10']);
      assertRefused(db, 'p = 1.005');
      age(db, {
        column: (column) => (column.name === 'p' ? { name: 'p', form: 'otherText' } : column),
        field: (field) => (field.name === 'p' ? { ...field, type: { kind: 'text' } } : field),
      });
      assertRefused(db, "p = '1.005'");
      assert.match(space.fmsql('sync', 'domains.fmsql'), /changed "p"/);
    });

    it('are refused where the column would change them', () => {
      const db = linked('postgres', 'rounding', 'h numeric(5, -2), r real, c char(4), m money, n numeric', '1');
      assertRefused(db, 'h = 1234', 'r = 0.123456789', 'r = 16777217', "m = '1.005'");
      db.run("UPDATE t SET h = 1200, r = 1.2345678, c = 'a  '");
      assert.deepEqual(db.rows('SELECT h, r, c FROM t'), [['1200', '1.2345678', 'a']]);
      direct('postgres', 'ALTER TABLE rounding ALTER n TYPE numeric(5, 1)');
      assertRefused(db, 'n = 1.25');
    });

    it('are imported as they are, or not at all', () => {
      const query = `SELECT CAST(1234.5 AS money) AS m, CAST('2024-01-01 10:00+02' AS timestamptz) AS z,
        CAST(1200 AS numeric(5, -2)) AS n, 2 AS n, CAST('1 day' AS interval) AS i, TIME '10:00:00.5' AS t`;
      assert.deepEqual(imported(sources.postgres, query), [
        ['1234.5', '2024-01-01 08:00:00', '1200', '2', '1 day', '10:00:00.500000'],
      ]);
      for (const value of ["DATE 'infinity'", "TIMESTAMP '-infinity'", "DATE '0044-03-15 BC'", "DATE '12345-01-01'"]) {
        const args = ['--source', sources.postgres, '--query', `SELECT ${value} AS x`, '--table', 'x'];
        assert.match(space.refusal('import', 'odd.fmsql', ...args), /Row 1: .*(infinity|BC|12345)/);
      }
      assert.deepEqual(imported(sources.postgres, 'SHOW server_encoding'), [['UTF8']]);
    });
  });

  describe('on MariaDB', () => {
    it('keep every digit, and U+0000', () => {
      const columns = 'f float, b bit(64), s text character set utf8mb4, l varchar(9) character set latin1';
      const row =
        "1, 1.2345678, 18446744073709551613, concat('😀', char(0), 'b'), concat('ö', char(0 using utf8mb4), 'b')";
      const db = linked('mariadb', 'digits', columns, row);
      const expected = ['1.2345678', '18446744073709551613', '😀\0b', 'ö\0b'];
      db.run('UPDATE t SET f = f, b = b, s = s, l = l');
      db.run('INSERT INTO t SELECT 2, f, b, s, l FROM t');
      assert.deepEqual(db.rows('SELECT f, b, s, l FROM t'), [expected, expected]);
      for (const source of [sources.mariadb, `${sources.mariadb};CHARSET=latin1`])
        assert.deepEqual(imported(source, 'SELECT f, b, s, l FROM digits'), [expected, expected]);
    });

    it('are refused where the column would change them', () => {
      const columns = `f float, g float(12, 2), b bit(64), y year, e enum('b', 'it''s', '1'), s set('a', 'b'),
        c char(3), raw binary(2)`;
      const db = linked('mariadb', 'coerced', columns, '1, 0, 0, 0, 0, NULL, NULL, NULL, NULL');
      assertRefused(db, 'f = 0.123456789', 'g = 12345678.91', 'b = -1', 'y = 5', 'y = 99');
      assertRefused(db, "e = '2'", "e = 'B'", "s = '3'", "s = 'b,a'", "s = 'a,a'");
      assert.throws(() => db.run('UPDATE t SET raw = ?', [Buffer.of(1)]), /pads/);
      db.run("UPDATE t SET f = 0.1, g = 12.3, y = 0, e = '1', s = 'a,b'");
      assert.deepEqual(db.rows('SELECT f, g, y, e, s FROM t'), [['0.1', '12.3', '0', '1', 'a,b']]);
      db.run("UPDATE t SET e = 'it''s'");
    });

    it('may be padded or respelt as their type is, and be stored again', () => {
      const db = linked('mariadb', 'padded', 'c char(3), u uuid, i inet6', '1, NULL, NULL, NULL');
      const update = "UPDATE t SET c = 'a  ', i = '::FFFF:1', u = '123E4567-E89B-12D3-A456-426614174000'";
      assert.deepEqual([db.run(update).affected, db.run(update).affected], [1, 1]);
      assert.deepEqual(db.rows('SELECT c, u FROM t'), [['a', '123e4567-e89b-12d3-a456-426614174000']]);
    });

    it('keep 0 in an AUTO_INCREMENT column', () => {
      direct('mariadb', 'CREATE TABLE counted (id int AUTO_INCREMENT PRIMARY KEY)');
      link('counted.fmsql', 'mariadb', 'counted');
      open('counted.fmsql').run('INSERT INTO counted VALUES (0), (NULL)');
      assert.deepEqual(direct('mariadb', 'SELECT id FROM counted').flat(), ['0', '1']);
    });

    it('fail an UPDATE that a trigger undoes', () => {
      const db = linked('mariadb', 'undone', 's varchar(5)', "1, 'a'");
      direct('mariadb', 'CREATE TRIGGER undo_it BEFORE UPDATE ON undone FOR EACH ROW SET NEW.s = OLD.s');
      assert.equal(db.run("UPDATE t SET s = 'a'").affected, 1);
      assert.throws(() => db.run("UPDATE t SET s = 'A'"), /did not change a row/);
    });

    it("run an imported query under the source's sql_mode", () => {
      direct('mariadb', "SET GLOBAL sql_mode = 'PIPES_AS_CONCAT'");
      try {
        assert.deepEqual(imported(sources.mariadb, "SELECT 'a' || 'b' AS x"), [['ab']]);
      } finally {
        direct('mariadb', 'SET GLOBAL sql_mode = DEFAULT');
      }
    });
  });

  describe('on SQLite', () => {
    it('keep U+0000, every digit, and text that looks like a blob', () => {
      const row = "1, 'é' || char(0) || 'b', 0.30000000000000004, 'X''41''', ''";
      const db = linked('sqlite', 'exact', 's text, r real, b blob, e real', row);
      const expected = [['é\0b', '0.30000000000000004', '5827343127', null]];
      assert.deepEqual(imported(sources.sqlite, 'SELECT s, r, b, e FROM exact'), expected);
      db.run('UPDATE t SET s = s, r = r');
      assert.deepEqual(db.rows('SELECT s, r, b, e FROM t'), expected);
      direct('sqlite', "UPDATE exact SET s = x'ff'");
      assert.throws(() => db.rows('SELECT s FROM t'), /bytes in "s" that are not text/);
    });

    it('are imported under the names that the query gives them', () => {
      for (const ending of ['', ' LIMIT 1; -- all']) {
        imported(sources.sqlite, `SELECT 1 AS id, 2 AS id, 3 AS "true"${ending}`);
        const { columns } = open('imports.fmsql').run(`SELECT * FROM t${imports}`);
        assert.deepEqual(
          columns.map(({ name }) => name),
          ['id', 'id_2', 'true'],
        );
      }
    });

    it('are read from a file in UTF-16', () => {
      const source = `Driver=SQLite3;Database=${space.path('wide.db')}`;
      const script = `import sqlite3; sqlite3.connect('wide.db').executescript("""PRAGMA encoding = 'UTF-16be';
        CREATE TABLE t (id integer PRIMARY KEY, s text); INSERT INTO t VALUES (1, 'é😀')""")`;
      space.run('/usr/bin/python3', ['-c', script]);
      space.fmsql('link', 'wide.fmsql', '--source', source, '--table', 't');
      assert.deepEqual(open('wide.fmsql').rows('SELECT s FROM t'), [['é😀']]);
    });

    it('lose no row to pushdown where a column holds another type', () => {
      const db = linked(
        'sqlite',
        'untyped',
        'n integer, s text',
        "1, '', 'a'",
        "2, 7, x'61'",
        "3, NULL, 'b'",
        '4, 3, NULL',
      );
      const ids = (rest) => db.rows(`SELECT id FROM t ${rest}`).join();
      assert.equal(ids('WHERE n IS NULL'), '1,3');
      assert.equal(ids('WHERE n IS NOT NULL FETCH FIRST 1 ROW ONLY'), '2');
      assert.equal(ids('WHERE n > 5 FETCH FIRST 1 ROW ONLY'), '2');
      assert.equal(ids('WHERE n <> 7 FETCH FIRST 1 ROW ONLY'), '4');
      assert.equal(ids('ORDER BY n DESC FETCH FIRST 1 ROW ONLY'), '2');
      assert.equal(ids("WHERE s = 'a'"), '1,2');
      assert.equal(ids('WHERE s IN (SELECT s FROM t WHERE id = 1)'), '1,2');
    });

    it('are refused where affinity would change them', () => {
      const db = linked('sqlite', 'affinity', 's string, j json, r real, u', '1, NULL, NULL, NULL, NULL');
      assertRefused(db, "s = '007'", "j = '1.0'", "s = '1e3'", "s = ' 7'", "s = '12345678901234567890'");
      assertRefused(db, 'r = 9007199254740993');
      db.run("UPDATE t SET s = '7', j = '0.25', u = '007'");
      assert.deepEqual(db.rows('SELECT s, j, u FROM t'), [['7', '0.25', '007']]);
    });

    it('fail an UPDATE that a trigger skips', () => {
      const db = linked('sqlite', 'skipped', 'n integer', '1, 0', '2, 0');
      direct('sqlite', 'CREATE TRIGGER skip BEFORE UPDATE ON skipped WHEN OLD.id = 2 BEGIN SELECT RAISE(IGNORE); END');
      assert.throws(() => db.run('UPDATE t SET n = 1'), /did not change a row/);
      assert.deepEqual(db.rows('SELECT n FROM t').flat(), ['0', '0']);
    });

    it('lose digits past a microsecond only with a warning', () => {
      const db = linked(
        'sqlite',
        'fine',
        'at timestamp',
        "1, '2024-01-01 10:00:00.1234567'",
        "2, '2024-01-01 10:00:00.1234560'",
      );
      const warnings = (id) => db.run('SELECT "at" FROM t WHERE id = ?', [id]).warnings.map(({ state }) => state);
      assert.deepEqual([warnings(1), warnings(2)], [['01S07'], []]);
      const args = [
        'import',
        'fine.fmsql',
        '--source',
        sources.sqlite,
        '--query',
        'SELECT * FROM fine',
        '--table',
        'copy',
      ];
      assert.match(space.spawn(process.execPath, [FMSQL, ...args]).stderr, /Seconds in "at" were cut to 6/);
    });

    it('include generated columns', () => {
      const db = linked('sqlite', 'generated', 'n integer, twice integer GENERATED ALWAYS AS (n * 2)', '1, 4');
      assert.deepEqual(db.rows('SELECT * FROM t'), [['1', '4', '8']]);
    });
  });
});
