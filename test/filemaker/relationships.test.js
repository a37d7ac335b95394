import { number, table, unstored } from '../support/filemaker-files/billing.js';
import { connected, converted, fileMakerFile, openContents } from '../support/filemaker-files/opening.js';
import { seeded } from '../support/random.js';

/** Near.Found lists the ids of the related records of Far. */
function related({ near, far, on, sort, valueLists, fields = [{ name: 'K' }], farFields = fields }) {
  const found = unstored('Found', 'List(Far::Id)', { kind: 'text' });
  return {
    tables: [
      table('Near', [...fields, found], ...near),
      table('Far', [number('Id'), ...farFields], ...far.map((row, at) => [`${at + 1}`, ...row])),
    ],
    relationships: [{ on: on ?? [['Near.K', '=', 'Far.K']], sort }],
    valueLists,
  };
}

/** A small file is matched in memory and a converted one by its indexes, so both must agree. */
function finds(definition, expected) {
  const file = fileMakerFile(related(definition));
  for (const each of [file, converted(file)])
    connected(each).gives(
      'SELECT Found FROM Near',
      expected.map((ids) => ids.join('\r') || 'NULL'),
    );
}

const column = (...values) => values.map((value) => [value]);

describe('a relationship', () => {
  it('matches each line of a key, on both sides, ignoring case', () => {
    finds({ near: column('a', 'B\rc', 'É', null, 'z'), far: column('A', 'b', 'x\rC\ra', null, 'é') }, [
      [1, 3],
      [2, 3],
      [5],
      [],
      [],
    ]);
  });

  it('tells case apart where the far field is indexed as Unicode', () => {
    finds({ near: column('a', 'A'), far: column('a', 'A'), farFields: [{ name: 'K', unicode: true }] }, [[1], [2]]);
  });

  it("compares by the far field's type", () => {
    finds({ near: column('1\r03', '2.0', 'x'), far: column('1.0', '2', '3', '7\r2'), farFields: [number('K')] }, [
      [1, 3],
      [2, 4],
      [],
    ]);
  });

  it('matches every repetition', () => {
    finds({ near: [[['a', 'b']]], far: [[['x', 'b']], [['a']], [['y']]], fields: [{ name: 'K', repetitions: 2 }] }, [
      [1, 2],
    ]);
  });

  it('compares only the first 100 characters', () => {
    const start = 'k'.repeat(100);
    finds({ near: column(`${start}a`), far: column(`${start}b`, start, start.slice(1)) }, [[1, 2]]);
  });

  it('has every operator, and an empty key matches under none but the cross join', () => {
    const expected = { '<>': [1, 3], '<': [3], '<=': [2, 3], '>': [1], '>=': [1, 2], x: [1, 2, 3, 4] };
    for (const [operator, ids] of Object.entries(expected)) {
      const definition = { near: column('9', null), far: column('8', '9', '10', null), fields: [number('K')] };
      finds({ ...definition, on: [['Near.K', operator, 'Far.K']] }, [ids, operator === 'x' ? ids : []]);
    }
  });

  it('sorts by several fields, and by a value list', () => {
    const fields = [{ name: 'K' }, { name: 'Size' }, number('N')];
    const definition = {
      near: column('k'),
      far: [
        ['k', 'L', '9'],
        ['k', 'S', '1'],
        ['k', 'L', '10'],
        ['k', 'odd', '5'],
      ],
      fields,
    };
    finds({ ...definition, sort: [['Far.Size'], ['Far.N', 'descending']] }, [[3, 1, 4, 2]]);
    finds({ ...definition, sort: [['Far.Size', 'Sizes']], valueLists: [{ name: 'Sizes', items: ['S', 'L'] }] }, [
      [2, 1, 3, 4],
    ]);
  });

  it('cannot end at a field that is not stored', () => {
    const contents = related({ near: column('1'), far: [[]], farFields: [unstored('K', 'Id')] });
    openContents(contents).refuses('SELECT Found FROM Near', 'HY000', 'match field "K" cannot be indexed');
  });

  it('finds what trying every pair would, with several conditions', () => {
    const random = seeded(16);
    const pick = (choices) => choices[random.between(0, choices.length - 1)];
    const rows = (count) =>
      Array.from({ length: count }, () => [
        pick(['a', 'A', 'b', 'ü', 'a\rb', 'c\rü', null]),
        pick(['1', '2', '3', null]),
        pick(['1', '2']),
      ]);
    const [near, far] = [rows(40), rows(60)];
    const lines = (text) => text?.toLowerCase().split('\r') ?? [];
    const holds = ([key, least, group], [farKey, amount, farGroup]) =>
      lines(key).some((line) => lines(farKey).includes(line)) &&
      least &&
      amount &&
      least <= amount &&
      group === farGroup;
    const on = [
      ['Near.N', '<=', 'Far.N'],
      ['Near.K', '=', 'Far.K'],
      ['Near.G', '=', 'Far.G'],
    ];
    const expected = near.map((row) => far.flatMap((other, at) => (holds(row, other) ? at + 1 : [])));
    finds({ near, far, on, fields: [{ name: 'K' }, number('N'), number('G')] }, expected);
  });

  it('leads to more records than are held in memory', () => {
    const contents = related({ near: column('k'), far: Array(4500).fill(['K']) });
    openContents(contents).gives(
      'SELECT EVALUATE(\'Sum(Far::Id) & " " & Last(Far::Id)\') FROM Near',
      `${(4500 * 4501) / 2} 4500`,
    );
  });
});
