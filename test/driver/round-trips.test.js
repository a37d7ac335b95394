/** A value that pyodbc fetches with default settings must find its own row when it is sent back. */
import assert from 'node:assert/strict';
import path from 'node:path';
import { Workspace } from '../support/cli.js';
import { randomRows } from '../support/random-rows.js';
import { ROOT } from '../support/scratch.js';
import { TestDatabase } from '../support/sql.js';

const ROWS = 120;

const FIND_EACH = `
rows = cursor.execute('SELECT * FROM Trip').fetchall()
described = cursor.description
lost, merged = [], []
for at, (name, *_) in enumerate(described):
    for row in rows:
        # pyodbc drops the fraction of a time that it sends, so that goes back as text.
        value = str(row[at]) if name == 'Exact' else row[at]
        test = '= ?' if row.Id % 2 else 'IN (?, NULL)'
        found = sorted(id for id, in cursor.execute(f'SELECT Id FROM Trip WHERE {name} {test}', value))
        if row.Id not in found:
            lost.append([name, str(value)])
        if name.startswith('Key') and len(found) != sum(other[at] == value for other in rows):
            merged.append([name, str(value)])
give(count=len(rows), lost=lost, merged=merged, types={name: kind.__name__ for name, kind, *_ in described},
     sizes=[[size, scale] for _, _, _, _, size, scale, _ in described],
     listed=[[c.column_size, c.decimal_digits or 0] for c in cursor.columns('Trip')])`;

describe('values through pyodbc', () => {
  const space = new Workspace();
  const file = space.path('Trips.fmsql');
  before(() => new TestDatabase(file).script(randomRows(15, ROWS)).close());

  function python(program, keywords = '') {
    const start = `import json, sys, pyodbc
cursor = pyodbc.connect(sys.argv[1]).cursor()
give = lambda **found: print(json.dumps(found))`;
    const connection = `Driver=${path.join(ROOT, 'build/Release/libfmsql.so')};Database=${file};${keywords}`;
    return JSON.parse(space.run('/usr/bin/python3', ['-c', `${start}\n${program}`, connection]));
  }

  for (const [keywords, ratio] of [
    ['', 'float'],
    ['Numbers=Exact', 'str'],
  ])
    it(`find their own rows with ${keywords || 'default settings'}`, () => {
      const { count, lost, merged, types, sizes, listed } = python(FIND_EACH, keywords);
      assert.deepEqual({ count, lost, merged }, { count: ROWS, lost: [], merged: [] });
      const numbers = ['Price', 'Ratio', 'Key18', 'Key38', 'Key58', 'Mixed'].map((name) => types[name]);
      assert.deepEqual(numbers, ['float', ratio, 'int', 'Decimal', 'str', 'Decimal']);
      assert.deepEqual(listed, sizes);
    });

  it('go in by fast_executemany, with emoji up to the maximum and NaN for NULL', () => {
    const { rows } = python(`cursor.execute('CREATE TABLE Short (s VARCHAR(4), n NUMERIC)')
cursor.fast_executemany = True
cursor.executemany('INSERT INTO Short VALUES (?, ?)', [('\\U0001F600' * 4, float('nan')), ('a', 1.5)])
give(rows=[list(row) for row in cursor.execute('SELECT * FROM Short')])`);
    assert.deepEqual(rows, [
      ['😀😀😀😀', null],
      ['a', 1.5],
    ]);
  });
});
