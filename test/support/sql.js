import assert from 'node:assert/strict';
import path from 'node:path';
import { Database, splitStatements, valueText } from '../../dist/engine/session/database.js';
import { scratchFolder } from './scratch.js';

/** A database with results as text: `a|b` for a row, and `NULL` for NULL. */
export class TestDatabase {
  constructor(file = path.join(scratchFolder(), 'Test.fmsql'), options = {}) {
    this.file = file;
    this.database = Database.open(file, { create: true, options });
  }

  /** A second connection to the same file. */
  connect(options) {
    return new TestDatabase(this.file, options);
  }

  script(statements) {
    for (const sql of splitStatements(statements)) this.database.run(sql);
    return this;
  }

  run(sql, ...parameters) {
    return this.database.run(sql, parameters);
  }

  rows(sql, ...parameters) {
    return Array.from(this.run(sql, ...parameters).rows, (row) =>
      row.map((value) => valueText(value) ?? 'NULL').join('|'),
    );
  }

  gives(sql, expected, ...parameters) {
    assert.deepEqual(this.rows(sql, ...parameters), [expected].flat(), sql);
  }

  /** `expected` is an FQL number, or else FileMaker's code, or a pattern for the message. */
  refuses(sql, state, expected, ...parameters) {
    assert.throws(
      () => this.rows(sql, ...parameters),
      (error) => {
        assert.equal(error.state, state, `${sql.slice(0, 200)}: ${error.message}`);
        if (typeof expected === 'number') assert.equal(error.code, expected, error.message);
        else assert.match(error.message, new RegExp(expected));
        const internals = /sqlite|fm_|\b[tfa]\d+\.\w/i;
        if (!internals.test(sql)) assert.doesNotMatch(error.message, internals);
        return true;
      },
      sql.slice(0, 200),
    );
  }

  close() {
    this.database.close();
  }
}

export const STRICT = { dialect: 'FileMaker' };

/** Gives a suite one database, or with `each` a new one for every test. `db.strict` has Dialect=FileMaker. */
export function useDatabase(script = '', { each = false } = {}) {
  const db = Object.create(TestDatabase.prototype);
  (each ? beforeEach : before)(() => {
    Object.assign(db, new TestDatabase().script(script));
    db.strict = db.connect(STRICT);
  });
  (each ? afterEach : after)(() => [db.strict, db].forEach((connection) => connection.close()));
  return db;
}

/** The lines of a table that is written as text, each cut at `→`. */
export function cases(table) {
  const lines = table.split('\n').filter((line) => line.trim() !== '');
  return lines.map((line) => line.split('→').map((part) => part.trim()));
}

export const ONE_ROW = 'CREATE TABLE one (x INT); INSERT INTO one VALUES (1);';

/**
 * A test for each `expression → result`, in both dialects unless `standard` is set. The database needs ONE_ROW.
 * A result in quotes keeps its blanks, and `! STATE CODE` is an error.
 */
export function itEvaluates(db, table, { standard = false } = {}) {
  for (const [expression, result] of cases(table)) {
    it(`${expression} is ${result}`, () => {
      const [, state, code] = /^! (\w+) (\w+)$/.exec(result) ?? [];
      const sql = `SELECT ${expression} FROM one`;
      for (const connection of standard ? [db] : [db, db.strict]) {
        if (state) connection.refuses(sql, state, code.startsWith('FQL') ? code : Number(code));
        else connection.gives(sql, result.replace(/^'(.*)'$/, '$1'));
      }
    });
  }
}

/** The same for conditions, whose result is `true`, `false` or `unknown`. */
export function itDecides(db, table, options) {
  const lines = cases(table).map(
    ([test, result]) => `CASE WHEN ${test} THEN 'true' WHEN NOT (${test}) THEN 'false' ELSE 'unknown' END → ${result}`,
  );
  itEvaluates(db, lines.join('\n'), options);
}

export const STAFF = `
  CREATE TABLE dept (id INT PRIMARY KEY, title VARCHAR(20));
  INSERT INTO dept VALUES (1, 'Sales'), (2, 'Stores'), (3, 'Legal');
  CREATE TABLE staff (id INT PRIMARY KEY, name VARCHAR(20), dept INT, pay NUMERIC, hired DATE);
  INSERT INTO staff VALUES
    (1, 'Ana', 1, 300.10, DATE '2020-01-15'), (2, 'Bo', 1, 200.20, DATE '2021-06-01'),
    (3, 'Cy', 2, 200.20, DATE '2021-06-30'), (4, 'Di', NULL, NULL, NULL), (5, 'Ed', 2, 100, DATE '2024-02-29');`;

/** Has a connection plan its small tables as it would large ones, or else leave rewrites out. */
export function planning(db, options) {
  const { session } = db.database ?? db;
  session.executor.plans.setOptions({ ...session.planOptions(), ...options });
  return db;
}
