import { seeded } from './random.js';

/**
 * SQL for a table `Trip` with a field of each type, and of each way in which a number is described. `Clock` has whole
 * seconds, and `Exact` microseconds. Every field is indexed but `Loose`, and `Id` tells the rows apart.
 */
export function randomRows(seed, count) {
  const { between, pick, list } = seeded(seed);
  const digits = (length) => `${between(1, 9)}${list(length - 1, () => between(0, 9)).join('')}`;
  const signed = (text) => `${pick(['', '-'])}${text}`;
  const two = (least, most) => String(between(least, most)).padStart(2, '0');
  const clock = () => `${two(0, 23)}:${two(0, 59)}:${two(0, 59)}`;
  const date = () => `${between(1600, 4000)}-${two(1, 12)}-${two(1, 28)}`;
  const key = (most) => () => signed(digits(pick([between(1, most), most])));
  const fraction = () =>
    signed(
      pick([
        () => `${digits(between(1, 9))} / ${pick([3, 7, 11])}`,
        () => `${between(1, 99)} / 3 * 3`,
        () => `${digits(between(1, 24))}.${digits(between(1, 24))}`,
        () => `${'9'.repeat(between(1, 9))}.${'9'.repeat(20)}`,
        () => `1${'0'.repeat(between(0, 9))}.${'0'.repeat(20)}1`,
        () => `${digits(3)}e${between(-30, 30)}`,
      ])(),
    );
  const letters = [...'aZ é日😀%_\\"\t', "''", 'e\u0301'];
  const fields = {
    'Words VARCHAR(30)': () => `'${list(between(1, 12), () => pick(letters)).join('')}'`,
    'Flag BOOLEAN': () => between(0, 1),
    'Small INT': key(9),
    'Big BIGINT': key(18),
    'Price NUMERIC': () => signed(`${digits(between(1, 8))}.${digits(2)}`),
    'Ratio NUMERIC': fraction,
    'Loose NUMERIC': fraction,
    'Key18 NUMERIC': key(18),
    'Key38 NUMERIC': key(38),
    'Key58 NUMERIC': key(58),
    'Mixed NUMERIC': () => pick([key(20), () => `${digits(3)} / 7`])(),
    'Born DATE': () => `DATE '${date()}'`,
    'Clock TIME': () => `TIME '${clock()}'`,
    'Exact TIME': () => `TIME '${clock()}.${digits(6)}'`,
    'Stamp TIMESTAMP': () => `TIMESTAMP '${date()} ${clock()}.${digits(between(1, 6))}'`,
  };
  const names = Object.keys(fields).map((field) => field.split(' ')[0]);
  const rows = list(count, (at) => `(${at}, ${Object.values(fields).map((make) => make())})`);
  return [
    `CREATE TABLE Trip (Id INT, ${Object.keys(fields)})`,
    ...names.filter((name) => name !== 'Loose').map((name) => `CREATE INDEX ON Trip.${name}`),
    `INSERT INTO Trip VALUES ${rows}`,
  ].join(';\n');
}
