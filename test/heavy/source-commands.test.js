import assert from 'node:assert/strict';
import fs from 'node:fs';
import { FMSQL } from '../support/cli.js';
import { direct, link, open, PRODUCTS, sources, space, useSources } from '../support/sources.js';

const LONG = 'é😀x'.repeat(4000);
const BYTES = Buffer.from(Array.from({ length: 10_000 }, (_, at) => at % 256));

/** A column's type at the source, a literal there, and the value here. */
const TYPES = {
  postgres: [
    ['smallint', '-32768', '-32768'],
    ['bigint', '9223372036854775807', '9223372036854775807'],
    [
      'numeric',
      '1234567890123456789012345678901234567890123456789012345678.5',
      '1234567890123456789012345678901234567890123456789012345678.5',
    ],
    ['numeric(10, 2)', '12.50', '12.5'],
    ['double precision', '0.30000000000000004', '0.30000000000000004'],
    ['real', '0.1', '0.1'],
    ['boolean', 'true', '1'],
    ['text', `'${LONG}'`, LONG],
    ['varchar(20)', "'it''s ? {d} \\'", "it's ? {d} \\"],
    ['text', "''", null],
    ['jsonb', `'{"a": 1}'`, '{"a": 1}'],
    ['date', "'0001-01-01'", '0001-01-01'],
    ['time', "'23:59:59.000001'", '23:59:59.000001'],
    ['timestamp', "'9999-12-31 23:59:59.999999'", '9999-12-31 23:59:59.999999'],
    ['timestamptz', "'2024-03-15 10:00:00+02'", '2024-03-15 08:00:00'],
    ['bytea', `'\\x${BYTES.toString('hex')}'`, BYTES.toString('hex')],
    ['interval', "'-100:00:00.5'", '-100:00:00.500000', 'link only'],
    ['char(5)', "'ab'", 'ab', 'link only'],
    ['uuid', "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'", 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
  ],
  mariadb: [
    ['tinyint', '-128', '-128'],
    ['bigint unsigned', '18446744073709551615', '18446744073709551615'],
    [
      'decimal(65, 30)',
      '12345678901234567890.000000000000000000000000000001',
      '12345678901234567890.000000000000000000000000000001',
    ],
    ['double', '0.30000000000000004', '0.30000000000000004'],
    ['bit(1)', '1', '1'],
    ['year', '2024', '2024'],
    ['longtext character set utf8mb4', `'${LONG}'`, LONG],
    ['varchar(20) character set latin1', "'Köln'", 'Köln'],
    ["enum('a', 'b')", "'b'", 'b'],
    ['date', "'1000-01-01'", '1000-01-01'],
    ['time(6)', "'-838:59:58.000001'", '-838:59:58.000001'],
    ['datetime(6)', "'9999-12-31 23:59:59.999999'", '9999-12-31 23:59:59.999999'],
    ['longblob', `X'${BYTES.toString('hex')}'`, BYTES.toString('hex')],
  ],
  sqlite: [
    ['integer', '-9223372036854775807', '-9223372036854775807'],
    ['real', '0.30000000000000004', '0.30000000000000004'],
    ['numeric', '12.5', '12.5'],
    ['text', `'${LONG}'`, LONG],
    ['date', "'2024-02-29'", '2024-02-29'],
    ['time', "'08:05:30.250000'", '08:05:30.250000'],
    ['timestamp', "'2024-03-15 08:05:30.000001'", '2024-03-15 08:05:30.000001'],
    ['blob', `X'${BYTES.toString('hex')}'`, BYTES.toString('hex')],
  ],
};

const importing = (file, product, query, table, ...more) => [
  'import',
  file,
  '--source',
  sources[product],
  '--query',
  query,
  '--table',
  table,
  ...more,
];

describe('commands for other sources', function () {
  this.timeout('3m');
  useSources();

  for (const product of PRODUCTS) {
    describe(product, () => {
      const file = `commands-${product}.fmsql`;
      const types = TYPES[product];
      const names = types.map((_, at) => `c${at}`);
      const execute = (...args) => ['execute', '--source', sources[product], ...args];

      before(() => {
        const columns = types.map(([type], at) => `c${at} ${type}`);
        space.write(
          'types.sql',
          `CREATE TABLE kinds (id integer PRIMARY KEY, ${columns});
          INSERT INTO kinds VALUES (1, ${types.map(([, literal]) => literal)}); -- a ; in a comment
          INSERT INTO kinds (id) VALUES (2)`,
        );
        assert.match(space.fmsql(...execute('--file', 'types.sql')), /^.*\n1 row changed\n1 row changed\n$/);
      });

      it('lists tables and columns', () => {
        assert.match(space.fmsql('source', 'tables', '--source', sources[product]), /\bkinds +(BASE )?TABLE/);
        assert.match(
          space.fmsql('source', 'columns', '--source', sources[product], '--table', 'KINDS'),
          /^id +int\S* +number +yes$/im,
        );
      });

      it('imports every type', () => {
        const kept = types.flatMap(([, , value, isLinkOnly], at) => (isLinkOnly ? [] : [[names[at], value]]));
        const query = `SELECT ${kept.map(([name]) => name)} FROM kinds ORDER BY id`;
        assert.match(space.fmsql(...importing(file, product, query, 'copy')), /Added 2 rows to the new table/);
        assert.deepEqual(open(file).rows('SELECT * FROM copy'), [kept.map(([, value]) => value), kept.map(() => null)]);
      });

      it('reads and writes every type through a link', () => {
        link(file, product, 'kinds');
        const db = open(file);
        db.run(`INSERT INTO kinds (id, ${names}) SELECT id + 2, ${names} FROM kinds`);
        const [full, empty] = [types.map(([, , value]) => value), types.map(() => null)];
        for (const reader of [db, open(file, { pushdown: 'No' })])
          assert.deepEqual(reader.rows(`SELECT ${names} FROM kinds`), [full, empty, full, empty]);
        const same = types.flatMap(([, , value], at) => (value === null ? [] : `a.c${at} = b.c${at}`)).join(' AND ');
        assert.deepEqual(
          direct(product, `SELECT COUNT(*) FROM kinds a, kinds b WHERE a.id = 1 AND b.id = 3 AND ${same}`),
          [['1']],
        );
      });

      it('imports in the update modes, and keeps nothing of a failed import', () => {
        const db = open(file);
        db.run('CREATE TABLE stock (code INT UNIQUE, note VARCHAR(3))');
        db.run("INSERT INTO stock VALUES (1, 'old')");
        const rows = (last) => `SELECT 1 AS code, 'new' AS label UNION ALL SELECT 2, '${last}'`;
        const options = ['--match', 'code', '--add-remaining', '--map', 'label=note'];
        assert.match(
          space.refusal(...importing(file, product, rows('too long'), 'stock', ...options)),
          /Row 2: .*at most 3/,
        );
        assert.deepEqual(db.rows('SELECT * FROM stock'), [['1', 'old']]);
        space.fmsql(...importing(file, product, rows('two'), 'stock', ...options));
        assert.deepEqual(db.rows('SELECT * FROM stock'), [
          ['1', 'new'],
          ['2', 'two'],
        ]);
      });

      it("reports the source's own error, and which statement failed", () => {
        const script = 'DELETE FROM kinds; DELETE FROM nowhere';
        assert.match(space.refusal(...execute(script, '--transaction')), /Statement 2 failed.*rolled back.*nowhere/s);
        assert.equal(space.fmsql(...execute('SELECT id FROM kinds WHERE id < 3')), '2 rows returned\n');
      });
    });
  }

  it('streams a long result from PostgreSQL', () => {
    space.fmsql(...importing('long.fmsql', 'postgres', 'SELECT n FROM generate_series(1, 12345) n;', 'numbers'));
    assert.deepEqual(open('long.fmsql').rows('SELECT COUNT(*), SUM(n) FROM numbers'), [['12345', '76205685']]);
  });

  it('names the row of a value that no field holds, and leaves no new file', () => {
    const query = "SELECT CAST(n AS float8) AS x FROM (VALUES ('1'), ('NaN')) AS v (n)";
    assert.match(space.refusal(...importing('nan.fmsql', 'postgres', query, 't')), /Row 2: .*NaN.*--type/);
    assert.equal(fs.existsSync(space.path('nan.fmsql')), false);
  });

  it('names the remedy for a DSN that unixODBC cannot find by its name', () => {
    space.write('user-odbc.ini', `[Köln]\n${sources.mariadb.replaceAll(';', '\n')}\n`);
    assert.match(space.refusal('source', 'tables', '--source', 'Köln'), /IM002.*a name in ASCII/);
  });

  it('takes a DSN and a password, and keeps the password out of the file and of errors', () => {
    const password = 'se;cr}et-42';
    direct(
      'mariadb',
      `CREATE USER clerk@localhost IDENTIFIED BY '${password}'`,
      'GRANT ALL ON test.* TO clerk@localhost',
    );
    direct('mariadb', 'CREATE TABLE vault (id int PRIMARY KEY)', 'INSERT INTO vault VALUES (7)');
    space.write('user-odbc.ini', `[vault]\n${sources.mariadb.replace(/UID=.*/, 'UID=clerk').replaceAll(';', '\n')}\n`);
    const args = [FMSQL, 'link', 'vault.fmsql', '--source', 'vault', '--password', '--table', 'vault'];
    const { status, stderr } = space.spawn(process.execPath, args, { input: 'clerk\n' });
    assert.equal(status, 1);
    assert.match(stderr, /Cannot connect.*Access denied for user '\*\*\*'/);
    space.run(process.execPath, args, { input: `${password}\n` });
    assert.match(space.fmsql('query', 'vault.fmsql', 'SELECT id FROM vault'), /7/);
    assert.doesNotMatch(space.read('vault.fmsql', 'latin1'), /et-42|DSN=/);
    for (const name of fs.readdirSync(space.path('config/fmsql/sources')))
      assert.equal(fs.statSync(space.path(`config/fmsql/sources/${name}`)).mode & 0o077, 0);
  });
});
