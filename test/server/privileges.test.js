import assert from 'node:assert/strict';
import { open } from 'fmsql';
import { FMSQL } from '../support/cli.js';
import { PASSWORD, useHost } from '../support/host.js';
import { rowsOf } from '../support/local-database.js';

const SCHEMA = `
  CREATE TABLE vault (id INT PRIMARY KEY, combination VARCHAR(20));
  INSERT INTO vault VALUES (1, '12-34');
  CREATE TABLE dept (id INT PRIMARY KEY, title VARCHAR(20));
  INSERT INTO dept VALUES (1, 'Sales');
  CREATE TABLE staff (
    id INT PRIMARY KEY, name VARCHAR(20), dept INT REFERENCES dept (id), grade INT DEFAULT 1,
    salary NUMERIC UNIQUE, safe INT DEFAULT 1 REFERENCES vault (id),
    bonus NUMERIC AS (salary / 10), total NUMERIC AS (bonus + 1),
    initial VARCHAR(1) AS (LEFT(name, 1)));
  INSERT INTO staff (id, name, dept, salary) VALUES (1, 'Ana', 1, 300), (2, 'Bo', 1, 100), (3, 'Cy', 1, 200);
  CREATE TABLE badge (id INT, door INT, pincode INT DEFAULT 7);
  CREATE UNIQUE INDEX by_door ON badge (door, pincode);
  INSERT INTO badge VALUES (1, 1, 9), (2, 1, 3), (3, 1, 7);`;

const SECRETS = /vault|combination|salary|bonus|total\b|safe\b|pincode|by_door/i;

describe('privileges', () => {
  const rule = (command, ...args) => host.fmsql('privilege-set', command, host.file, 'Temps', ...args);
  const host = useHost(SCHEMA, [], () => {
    rule('add', '--other-tables', 'create');
    rule('table', 'vault', 'none');
    rule('table', 'staff', 'create,edit');
    for (const field of ['salary', 'safe']) rule('field', 'staff', field, 'hidden');
    rule('field', 'staff', 'grade', 'read-only');
    rule('field', 'badge', 'pincode', 'hidden');
    host.run(process.execPath, [FMSQL, 'account', 'add', host.file, 'temp', '--privilege-set=temps'], {
      input: PASSWORD,
    });
    host.fmsql('share', host.file, '--privilege-set=Temps');
  });

  it("the library's schema shows only what the account sees", async () => {
    const db = await open('shop', { server: `127.0.0.1:${host.port}`, user: 'temp', password: PASSWORD });
    const schema = await db.schema().finally(() => db.close());
    assert.doesNotMatch(JSON.stringify(schema), SECRETS);
    assert.deepEqual(
      schema.relationships.map(({ left, right }) => [left, right]),
      [['staff', 'dept']],
    );
  });

  async function refusesAll(account, statements) {
    const client = await host.connect(account);
    for (const sql of statements) {
      await assert.rejects(client.run(sql), { state: '42000', message: /privilege set/ }, sql);
      await assert.rejects(client.ask({ op: 'prepare', statement: 1, sql }), { state: '42000' }, sql);
    }
    return client;
  }

  const DEFINITIONS = [
    'CREATE TABLE more (x INT)',
    'DROP TABLE dept',
    'ALTER TABLE dept ADD x INT',
    'CREATE INDEX ON dept (title)',
    'DROP TABLE IF EXISTS nothing',
  ];

  it('let Read-Only Access read everything, and change nothing', async () => {
    const changes = [
      'INSERT INTO dept VALUES (9, NULL)',
      'UPDATE dept SET id = 9',
      'DELETE FROM dept',
      'TRUNCATE TABLE dept',
    ];
    const reader = await refusesAll('reader', [...changes, ...DEFINITIONS]);
    await reader.gives('SELECT combination FROM vault', '12-34');
    await assert.rejects(reader.run('SELECT * FROM nothing'), { state: '42S02' });
    await reader.ask({ op: 'configure', readOnly: false, autocommit: false, isolation: 'serializable' });
    await reader.run('SELECT * FROM dept FOR UPDATE');
    await assert.rejects(reader.ask({ op: 'row', statement: 0, action: 'delete', key: 1 }), { state: '42000' });
    // It has not taken the write lock either.
    await (await host.connect('admin', { locktimeout: '0' })).run('UPDATE dept SET id = id');
  });

  it('let Data Entry Only change rows, and not tables', async () => {
    const clerk = await refusesAll('clerk', DEFINITIONS);
    await clerk.run("INSERT INTO dept VALUES (2, 'Legal')");
    assert.equal((await clerk.run('DELETE FROM dept WHERE id = 2')).affected, 1);
  });

  it('hold for each right, and for read-only fields', async () => {
    await refusesAll('temp', [
      'DELETE FROM staff',
      'TRUNCATE TABLE staff',
      "UPDATE dept SET title = 'x'",
      'UPDATE staff SET grade = 9',
      'UPDATE staff SET grade = DEFAULT',
      'INSERT INTO staff (id, grade) VALUES (9, 9)',
      ...DEFINITIONS,
    ]);
  });

  it('keep hidden tables and fields from every part of a statement, though a plan for it is cached', async () => {
    const queries = [
      'SELECT * FROM vault',
      'SELECT salary FROM staff',
      'SELECT s."SALARY"[1] FROM staff s',
      'SELECT bonus FROM staff',
      'SELECT total FROM staff',
      'SELECT id FROM staff WHERE salary > 150',
      'SELECT id FROM staff ORDER BY salary',
      'SELECT COUNT(*) FROM staff GROUP BY salary',
      'SELECT dept FROM staff GROUP BY dept HAVING MAX(salary) > 1',
      'SELECT s.id FROM staff s JOIN vault v ON v.id = s.id',
      'SELECT s.id FROM staff s LEFT JOIN dept d ON s.salary = d.id',
      'SELECT id FROM dept WHERE EXISTS (SELECT 1 FROM vault)',
      'SELECT (SELECT MAX(salary) FROM staff) FROM dept',
      'SELECT salary FROM (SELECT * FROM staff) s',
      'SELECT id FROM dept UNION SELECT id FROM vault',
      'WITH v AS (SELECT * FROM vault) SELECT * FROM v',
      'EXPLAIN SELECT * FROM vault',
    ];
    // The thread that has just served these goes to the next client.
    const admin = await host.connect('admin');
    for (const sql of queries) await admin.rows(sql);
    await admin.ask({ op: 'disconnect' });
    await refusesAll('temp', [
      ...queries,
      'INSERT INTO dept SELECT id + 5, combination FROM vault',
      'INSERT INTO vault VALUES (2, NULL)',
      'INSERT INTO staff (id, salary) VALUES (9, 1)',
      'UPDATE staff SET salary = 1',
      'UPDATE staff SET dept = salary',
      'UPDATE staff SET dept = 1 WHERE salary > 1',
    ]);
  });

  it('give the same error for what is hidden as for what does not exist', async () => {
    const temp = await host.connect('temp');
    const error = (sql) => temp.run(sql).catch(({ state, code, message }) => `${state} ${code} ${message}`);
    assert.equal(await error('SELECT * FROM vault'), (await error('SELECT * FROM xyzzy')).replace('xyzzy', 'vault'));
    for (const sql of ['SELECT * FROM vaul', 'SELECT salar FROM staff', 'UPDATE staff SET salar = 1'])
      assert.doesNotMatch(await error(sql), SECRETS);
    assert.match(await error('INSERT INTO badge VALUES (4, 1)'), /^23000 .*"door" with "\(a hidden field\)"/);
  });

  it('leave them out of *, the system tables and the catalog', async () => {
    const temp = await host.connect('temp');
    await temp.gives('SELECT * FROM staff WHERE id = 1', '1|Ana|1|1|A');
    await temp.gives('SELECT TableName FROM FileMaker_Tables ORDER BY 1', ['badge', 'dept', 'staff']);
    const seen = [];
    for (const name of ['Fields', 'BaseTables', 'BaseTableFields'])
      seen.push(await temp.rows(`SELECT * FROM FileMaker_${name}`));
    for (const call of [
      'tables',
      'columns',
      'tablePrivileges',
      'columnPrivileges',
      'primaryKeys',
      'statistics',
      'specialColumns',
    ])
      for (const table of ['staff', 'vault', 'badge']) seen.push(await temp.catalog(call, { table }));
    const keys = await temp.catalog('foreignKeys', { foreignTable: 'staff' });
    assert.equal(keys.length, 1);
    assert.doesNotMatch([...seen, keys].join('\n'), SECRETS);
  });

  it('are reported to the client', async () => {
    const temp = await host.connect('temp');
    const granted = await temp.catalog('tablePrivileges', { table: 'staff' });
    assert.deepEqual(
      granted.map((row) => row.split('|')[5]),
      ['INSERT', 'SELECT', 'UPDATE'],
    );
    const { columns } = await temp.run('SELECT name, grade FROM staff');
    assert.deepEqual(
      columns.map(({ writable }) => writable),
      [true, false],
    );
    assert.match(rule('show'), /^staff +view, create, edit +salary, safe, bonus, total +grade$/m);
  });

  it("never give rows in a hidden field's order, and still search by the other indexes", async () => {
    const temp = await host.connect('temp');
    await temp.gives('SELECT ROWID FROM staff', ['1', '2', '3']);
    await temp.gives('SELECT id FROM badge WHERE door = 1', ['1', '2', '3']);
    await temp.gives('EXPLAIN SELECT name FROM staff WHERE id = 2', 'Search "staff" by index: "id" = ?');
  });

  it("give no hidden field's order through the joins and groups of a large table either", async () => {
    const [admin, temp] = [await host.connect('admin'), await host.connect('temp')];
    const ids = Array.from({ length: 600 }, (_, at) => at + 100);
    await admin.run(`INSERT INTO badge VALUES ${ids.map((id) => `(${id}, 2, ${1000 - id})`).join(', ')}`);
    for (const sql of [
      'SELECT b.id FROM dept d JOIN badge b ON b.door = d.id + 1',
      'SELECT b.id FROM dept d LEFT JOIN badge b ON b.door > d.id',
      'SELECT b.ROWID + 96 FROM dept d JOIN badge b ON b.door IN (SELECT id + 1 FROM dept)',
      'SELECT * FROM (SELECT DISTINCT id FROM badge WHERE door = 2) b',
    ]) {
      await admin.run(sql);
      await temp.gives(sql, ids.map(String));
    }
    await admin.run('DELETE FROM badge WHERE door = 2');
  });

  it('fill hidden fields in, and lose nothing when a field widens', async () => {
    const temp = await host.connect('temp');
    await temp.run("INSERT INTO staff VALUES (5000000000, 'Di', 1)");
    assert.deepEqual(rowsOf(host.file, 'SELECT grade, safe, salary FROM staff WHERE id IN (1, 5000000000)'), [
      ['1', '1', '300'],
      ['1', '1', null],
    ]);
    assert.deepEqual(rowsOf(host.file, 'SELECT combination FROM vault'), [['12-34']]);
  });

  it('bind views, temporary tables and the standard forms of changes', async () => {
    const admin = await host.connect('admin');
    await admin.run('CREATE VIEW wages AS SELECT name, salary FROM staff');
    await admin.run('CREATE VIEW people AS SELECT * FROM staff WHERE id = 1');
    await admin.run('ALTER TABLE badge ADD CHECK (door < pincode)');
    const temp = await refusesAll('temp', [
      'SELECT name FROM wages',
      'SELECT salary FROM people',
      'DROP VIEW people',
      'CREATE TABLE copy AS SELECT 1',
      'CREATE TEMP TABLE copy AS SELECT * FROM vault',
      'UPDATE staff SET name = name RETURNING salary',
      'UPDATE staff SET name = combination FROM vault',
      'INSERT INTO dept VALUES (1, NULL) ON CONFLICT (id) DO UPDATE SET title = NULL',
    ]);
    for (const sql of ['SELECT * FROM wages', 'INSERT INTO badge VALUES (8, 8)'])
      await assert.rejects(temp.run(sql), ({ message }) => !SECRETS.test(message));
    await temp.run('CREATE TEMP TABLE mine AS SELECT * FROM people');
    await temp.gives('SELECT name FROM mine', 'Ana');
    assert.deepEqual(await temp.catalog('tables', { types: 'VIEW' }), ['NULL|NULL|people|VIEW|NULL']);
    for (const view of ['wages', 'people']) await admin.run(`DROP VIEW ${view}`);
  });

  it('refuse a view that would mean something else without its hidden fields', async () => {
    const admin = await host.connect('admin');
    const views = {
      joined: 'SELECT name FROM staff NATURAL JOIN (SELECT 300 salary) s',
      nested: 'SELECT (SELECT MAX(id) FROM staff WHERE salary = 300) top FROM (SELECT 300 salary) s',
      differing: 'SELECT COUNT(*) n FROM (SELECT DISTINCT * FROM staff) s',
      united: 'WITH s AS (SELECT * FROM staff) SELECT COUNT(*) n FROM (SELECT * FROM s UNION SELECT * FROM s) u',
      placed: 'SELECT name FROM (SELECT * FROM staff ORDER BY 3 LIMIT 1) s',
      through: 'SELECT name FROM (SELECT * FROM staff) a NATURAL JOIN (SELECT 300 salary) s',
    };
    for (const [name, query] of Object.entries(views)) await admin.run(`CREATE VIEW ${name} AS ${query}`);
    await admin.gives('SELECT * FROM joined, nested', 'Ana|1');
    await refusesAll(
      'temp',
      Object.keys(views).map((name) => `SELECT * FROM ${name}`),
    );
    for (const name of Object.keys(views)) await admin.run(`DROP VIEW ${name}`);
  });

  it('follow changes to the schema while the client is connected', async () => {
    const [temp, admin] = [await host.connect('temp'), await host.connect('admin')];
    await temp.gives('SELECT * FROM badge WHERE id = 1', '1|1');
    await admin.run('ALTER TABLE badge ADD twice INT AS (pincode * 2)');
    await admin.run('ALTER TABLE badge ADD colour VARCHAR(9)');
    await admin.run('ALTER TABLE vault RENAME TO cellar');
    await admin.run('CREATE TABLE vault (x INT)');
    await temp.gives('SELECT * FROM badge WHERE id = 1', '1|1|NULL');
    for (const table of ['cellar', 'vault'])
      await assert.rejects(temp.run(`SELECT * FROM ${table}`), { state: '42000' });
  });
});
