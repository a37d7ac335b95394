import assert from 'node:assert/strict';
import { direct, link, open, space, useSources } from '../support/sources.js';

const KEY = '123456789012345678901234567891';
const THIRD = '3.3333333333333333';

describe("a linked table's numbers", function () {
  this.timeout('3m');
  useSources();

  it("keep the digits of a long key in SQLite's NUMERIC", () => {
    direct(
      'sqlite',
      'CREATE TABLE figures (id integer PRIMARY KEY, code numeric, amount numeric)',
      'INSERT INTO figures VALUES (1, 9007199254740993, 1e17), (2, 2, 0.5)',
    );
    link('figures-sqlite.fmsql', 'sqlite', 'figures');
    const { columns } = open('figures-sqlite.fmsql').run('SELECT code, amount FROM figures');
    assert.deepEqual(
      columns.map(({ typeName }) => typeName),
      ['VARCHAR', 'DOUBLE'],
    );
  });

  for (const [product, loose, looseType] of [
    ['postgres', 'numeric', 'VARCHAR'],
    ['mariadb', 'decimal(34, 2)', 'DECIMAL'],
  ])
    describe(product, () => {
      let db;

      before(() => {
        direct(
          product,
          `CREATE TABLE figures (id integer PRIMARY KEY, code decimal(30, 0), loose ${loose}, ratio decimal(30, 16),
            city varchar(9))`,
          `INSERT INTO figures VALUES (1, ${KEY}, ${KEY}, ${THIRD}, ''), (2, 2, 2, 2, 'Oslo'), (3, 3, 3, 3, NULL)`,
        );
        link(`figures-${product}.fmsql`, product, 'figures');
        db = open(`figures-${product}.fmsql`);
      });

      it('keep the digits of long keys, and leave other columns as doubles', () => {
        const { columns, rows } = db.run('SELECT code, loose, ratio FROM figures');
        assert.equal([...rows].length, 3);
        assert.deepEqual(
          columns.map(({ typeName }) => typeName),
          ['DECIMAL', looseType, 'DOUBLE'],
        );
      });

      it('are no change for `fmsql sync` to report or forget', () => {
        db.run('UPDATE figures SET loose = loose');
        assert.match(space.fmsql('sync', `figures-${product}.fmsql`), /"figures": no change/);
        assert.equal(db.run('SELECT loose FROM figures WHERE id = 2').columns[0].typeName, looseType);
      });

      it('are found by the doubles that they are read as, with the search left to the source', () => {
        assert.deepEqual(db.rows('SELECT id FROM figures WHERE ratio = ?', [Number(THIRD)]), [['1']]);
        assert.deepEqual(db.rows('SELECT id FROM figures WHERE ratio <> ? ORDER BY id', [Number(THIRD)]), [
          ['2'],
          ['3'],
        ]);
        assert.match(db.rows('EXPLAIN SELECT id FROM figures WHERE ratio = ?', [0.5]).join(), /WHERE.*ratio/);
        assert.equal(db.run('UPDATE figures SET code = code + 1 WHERE ratio IN (?, 7)', [Number(THIRD)]).affected, 1);
      });

      it('serve as a key, even with more digits than a double', () => {
        direct(
          product,
          'CREATE TABLE shares (part decimal(30, 16) PRIMARY KEY, n integer)',
          `INSERT INTO shares VALUES (1, 1), (${THIRD}, 2)`,
        );
        link(`figures-${product}.fmsql`, product, 'shares');
        assert.equal(db.run('UPDATE shares SET n = 20 WHERE part = ?', [Number(THIRD)]).affected, 1);
        assert.deepEqual(db.rows('SELECT part FROM shares WHERE n = 20'), [[THIRD]]);
        assert.equal(db.run('DELETE FROM shares WHERE part = ?', [Number(THIRD)]).affected, 1);
      });

      it("answer a number in quotes, and a comparison with ''", () => {
        assert.deepEqual(db.rows("SELECT id FROM figures WHERE city = '' ORDER BY id"), [['1'], ['3']]);
        assert.deepEqual(db.rows("SELECT id FROM figures WHERE city <> '' AND id IN ('1', '2')"), [['2']]);
      });
    });
});
