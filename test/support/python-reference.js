/** Checks numbers against Python's decimal module, through reference.py. */
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { seeded } from './random.js';

export function askPython(questions) {
  const options = { input: JSON.stringify(questions), maxBuffer: 2 ** 26 };
  return JSON.parse(execFileSync('python3', [path.join(import.meta.dirname, 'reference.py')], options));
}

const EDGES = [2n ** 31n, 2n ** 52n, 2n ** 53n, 2n ** 63n, 10n ** 19n, 9223372036854776000n];

/** Crowds around the edges of each form that a number can take. */
export function randomNumber({ between, pick, list }) {
  const digits = (count) => `${between(1, 9)}${list(count - 1, () => between(0, 9)).join('')}`;
  const magnitude = pick([
    () => `${between(1, 99999)}e-${between(0, 3)}`,
    () => `${digits(between(14, 19))}e${between(-20, 5)}`,
    () => `${digits(between(33, 39))}e${between(-39, 0)}`,
    () => `${digits(between(1, 60))}e${between(-70, 30)}`,
    () => `${pick(EDGES) + BigInt(between(-2, 2))}${pick(['', '.5'])}`,
    () => String(between(1, 1e9) / between(1, 1e9)),
    () => String(2 ** between(-70, 90)),
    () => `${pick(['0.1', '0.3', '1.', '0.99999999999999999', '1.0'])}${'0'.repeat(between(0, 18))}${between(0, 2)}`,
    () => `${between(1, 9)}e${pick([-330, -324, 308, 309, 400])}`,
  ])();
  return `${pick(['', '-'])}${magnitude}`;
}

/** Sorts, sums and searches a column of the random numbers that `keeps` takes. With `every`, it skips some searches. */
export function checkColumn(db, { keeps = () => true, every = 1 } = {}) {
  const random = seeded(2);
  const values = random.list(1500, () => randomNumber(random)).filter(keeps);
  const bounds = [...random.list(300, () => randomNumber(random)), ...values.slice(0, 50)].filter(
    (_, at) => at % every === 0,
  );
  const [{ sorted, totals, counts }] = askPython([['column', values, bounds]]);
  db.script('DROP TABLE IF EXISTS t; CREATE TABLE t (n NUMERIC)');
  db.database.runMany(
    'INSERT INTO t VALUES (?)',
    values.map((text) => [text]),
  );
  for (const change of ['DROP INDEX ON t.n', 'CREATE INDEX ON t.n']) {
    db.script(change).gives('SELECT n FROM t ORDER BY n', sorted);
    db.gives('SELECT -n FROM t ORDER BY 1', sorted.map((text) => `-${text}`.replace('--', '')).reverse());
    db.gives('SELECT SUM(n), AVG(n), MIN(n), MAX(n), COUNT(DISTINCT n) FROM t', totals.join('|'));
    bounds.forEach((bound, at) => {
      const [below, notAbove] = counts[at];
      const sql = ['n < ?', `n <= ${bound}`, '? <= n', `n > ${bound}`].map(
        (test) => `(SELECT COUNT(*) FROM t WHERE ${test})`,
      );
      db.gives(
        `SELECT ${sql}`,
        [below, notAbove, values.length - below, values.length - notAbove].join('|'),
        bound,
        bound,
      );
    });
  }
}
