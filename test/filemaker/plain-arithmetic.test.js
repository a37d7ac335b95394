import assert from 'node:assert/strict';
import { number, table, unstored } from '../support/filemaker-files/billing.js';
import { connected, converted, fileMakerFile } from '../support/filemaker-files/opening.js';
import { seeded } from '../support/random.js';

const USUAL = ['0', '1', '-3', '2.5', '-0.125', '1.50', '19.99', '.08875', '007', '12 kg', '999999999999.5'];
const ODD = [null, 'N/A', '?', '.3333333333333333', '.000001', '1e120', '12345678901234567890.5', '1\r2'];

function formula(random, leaves, depth) {
  const inner = () => formula(random, leaves, depth - 1);
  if (depth === 0) return random.pick([...leaves, ...leaves, '2', '0.19', '100']);
  return random.pick([
    () => `Round(${inner()}; ${random.between(0, 3)})`,
    () => `(${inner()} ${random.pick(['+', '-'])} ${inner()})`,
    () => `${inner()} * ${formula(random, leaves, 0)}`,
  ])();
}

/** `EVALUATE` always runs the formula itself, so it is the other implementation. */
describe('arithmetic that SQLite works out', () => {
  const KEYS = {
    number: { near: ['1', '2', '3', '03', '4', '1\r2', null, '9'], far: ['1', '2', '3', '4.0', null] },
    text: { near: ['a', 'B', 'c ', 'é', 'a\rb', null, 'z'], far: ['A', 'b', 'c', 'e', null] },
    'text of several lines': { near: ['a', 'B', 'c'], far: ['A', 'b', 'a\rc', 'ç'] },
  };
  Object.entries(KEYS).forEach(([name, { near, far }], seed) => {
    it(`gives what the formulas give, with keys that are ${name}`, () => {
      const random = seeded(seed);
      const value = () => random.pick(random.between(0, 24) === 0 ? ODD : USUAL);
      const made = (leaves) => random.list(12, (at) => unstored(`C${at}`, formula(random, leaves, 1 + (at % 3))));
      const stored = [{ name: 'Key', kind: name.split(' ')[0] }, number('A'), number('B')];
      const rows = (keys, count) => random.list(count, () => [random.pick(keys), value(), value()]);
      const sums = ['Sum(Far::A)', 'Sum(Far::C0)', 'Sum(Far::C1)', 'Sum(Far::C5)'];
      const tables = [
        table('Near', [...stored, ...made(['A', 'B', ...sums])], ...rows(near, 60)),
        table('Far', [...stored, ...made(['A', 'B'])], ...rows(far, 24)),
      ];
      const file = fileMakerFile({ tables, relationships: [{ on: [['Near.Key', '=', 'Far.Key']] }] });
      const db = connected(converted(file), { numbers: 'exact' });
      const compare = (rest) => {
        for (const { name: from, fields } of tables) {
          for (const { name: field } of fields.slice(stored.length)) {
            const run = `CAST(NULLIF(EVALUATE('${field}'), '?') AS NUMERIC)`;
            assert.deepEqual(
              db.rows(`SELECT ${field} FROM ${from} ${rest}`),
              db.rows(`SELECT ${run} FROM ${from} ${rest}`),
            );
          }
        }
      };
      compare('');
      db.script('DELETE FROM Near WHERE MOD(ROWID, 7) = 0; UPDATE Far SET A = 4 WHERE ROWID < 9');
      compare('WHERE MOD(ROWID, 5) > 0 ORDER BY ROWID DESC');
    });
  });

  it('gives a change the old values, and its RETURNING the new', () => {
    const counts = Array.from({ length: 40 }, (_, at) => at + 1);
    const fields = [number('N'), unstored('Twice', 'N * 2')];
    const db = connected(converted(fileMakerFile({ tables: [table('T', fields, ...counts.map((n) => [`${n}`]))] })));
    db.gives(
      'UPDATE T SET N = Twice + 1 WHERE Twice > 0 RETURNING Twice',
      counts.map((n) => `${4 * n + 2}`),
    );
    db.gives(
      'INSERT INTO T (N) SELECT Twice FROM T RETURNING Twice',
      counts.map((n) => `${8 * n + 4}`),
    );
  });
});
