import assert from 'node:assert/strict';
import path from 'node:path';
import { loadRows } from '../../dist/transfer/loading/load-rows.js';
import { Database, valueText } from '../../dist/engine/session/database.js';
import { scratchFolder } from '../support/scratch.js';

function source(names, rows, named = true) {
  return {
    columns: names.map((name) => ({ name, kind: 'text', repetitions: 1 })),
    named,
    read: (wanted) => [
      rows.map((row, at) => ({ place: `Row ${at + 1}`, values: wanted.map(({ column }) => row[column]) })),
    ],
  };
}

describe('loading rows into a table', () => {
  let db;
  const table = (sql = 'SELECT code, n, note FROM t ORDER BY ROWID') =>
    Array.from(db.run(sql).rows, (row) => row.map((value) => valueText(value) ?? '').join());
  const load = async (from, options, into = 't') => {
    const { added, updated, unused } = await loadRows(db, into, from, options);
    return { added, updated, unused };
  };
  const BEFORE = ['Éa,1.5,one', 'éA,2,two', ',,three'];

  beforeEach(() => {
    db = Database.open(path.join(scratchFolder(), 'db.fmsql'), { create: true });
    db.run('CREATE TABLE t (code VARCHAR, n NUMERIC, note VARCHAR(5)[2])');
    db.run("INSERT INTO t (code, n, note) VALUES ('gone', 0, 'x'), ('Éa', 1.5, 'one'), ('éA', 2, 'two')");
    db.run("INSERT INTO t (note) VALUES ('three')");
    db.run("DELETE FROM t WHERE code = 'gone'");
  });
  afterEach(() => db.close());

  it('updates existing records in order, and a blank overwrites', async () => {
    assert.deepEqual(await load(source(['note'], [['a'], [null]]), { mode: 'update-existing' }), {
      added: 0,
      updated: 2,
      unused: 0,
    });
    assert.deepEqual(table(), ['Éa,1.5,a', 'éA,2,', ',,three']);
  });

  it('drops surplus rows, unless told to add them', async () => {
    const rows = source(['note'], [['a'], ['b'], ['c'], ['d'], ['e']]);
    assert.deepEqual(await load(rows, { mode: 'update-existing' }), { added: 0, updated: 3, unused: 2 });
    await load(rows, { mode: 'update-existing', addRemaining: true });
    assert.deepEqual(table(), ['Éa,1.5,a', 'éA,2,b', ',,c', ',,d', ',,e']);
  });

  it('updates every matching record in any case; the last row wins, and empty fields match nothing', async () => {
    const rows = source(
      ['code', 'note'],
      [
        ['ÉA', 'first'],
        [null, 'blank'],
        ['new', 'new'],
        ['éa', 'last'],
      ],
    );
    assert.deepEqual(await load(rows, { match: ['CODE'], addRemaining: true }), { added: 2, updated: 4, unused: 0 });
    assert.deepEqual(table(), ['Éa,1.5,last', 'éA,2,last', ',,three', ',,blank', 'new,,new']);
  });

  it('matches on several fields, and numbers by their value', async () => {
    const rows = source(
      ['code', 'n', 'note'],
      [
        ['éa', '1.50', 'hit'],
        ['éa', '3', 'miss'],
      ],
    );
    assert.deepEqual(await load(rows, { match: ['code', 'n'] }), { added: 0, updated: 1, unused: 1 });
    assert.deepEqual(table(), ['Éa,1.5,hit', 'éA,2,two', ',,three']);
  });

  it('maps by name, by number, by position and to a repetition', async () => {
    db.run('DELETE FROM t');
    await load(source(['N', 'x', 'y', 'z'], [['1', 'a', 'b', 'c']]), {
      map: [
        ['x', 'code'],
        ['3', 'note[2]'],
      ],
      omit: ['z'],
    });
    await load(source(['f1', 'f2', 'f3'], [['d', '2', 'e']], false), {});
    await load(source(['f1', 'f2'], [['f', '3']], false), { map: [['2', 'n']] });
    assert.deepEqual(table('SELECT code, n, note, note[2] FROM t ORDER BY ROWID'), ['a,1,,b', 'd,2,e,', ',3,,']);
  });

  it('undoes updates and a new table when a row fails', async () => {
    await assert.rejects(load(source(['note'], [['ok'], ['too long']]), { mode: 'update-existing' }), /Row 2: .*note/);
    await assert.rejects(load(source(['a'], [['1'], ['x']]), { type: [['a', 'date']] }, 'fresh'), /Row 1: /);
    assert.deepEqual(table(), BEFORE);
    assert.equal(db.schema.tables.length, 1);
  });

  it('refuses a mapping that would lose or misplace data', async () => {
    const refusals = [
      [source(['code', 'extra'], []), {}, /no field "extra".*`omit: COLUMN`/],
      [source(['f1', 'f2'], [], false), {}, /2 columns have no names/],
      [source(['code', 'x'], []), { map: [['x', 'CODE']] }, /Two columns go to the field "code"/],
      [source(['note[3]'], []), {}, /needs repetition 3/],
      [source(['code'], []), { omit: ['nope'] }, /no column "nope"/],
      [source(['code'], []), { match: ['n'] }, /No column goes to a field "n"/],
      [source(['code'], []), { mode: 'update-matching' }, { option: 'match' }],
      [source(['code'], []), { type: [['code', 'text']] }, /for a new table/],
    ];
    for (const [from, options, message] of refusals) await assert.rejects(load(from, options), message);
    await assert.rejects(load(source(['code'], []), { match: ['code'] }, 'typo'), /no table "typo" to update/);
  });
});
