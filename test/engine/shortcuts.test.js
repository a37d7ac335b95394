/** The addon answers the common cases of many routines itself. Each must give what its routine in TypeScript does. */
import assert from 'node:assert/strict';
import { routineFinder } from '../../dist/dialect/routines/index.js';
import { packContainer } from '../../dist/model/values/containers.js';
import { parseNumber } from '../../dist/model/values/numbers.js';
import { addon, OPEN_FLAGS, ROUTINE_FLAGS } from '../../dist/storage/addon.js';
import { seeded } from '../support/random.js';

const { between, pick, list } = seeded(7);
const LAST_DAY = 3652059;
const ALL_TIME = BigInt(LAST_DAY) * 86_400_000_000n;

const digits = (most) => list(between(1, most), () => between(0, 9)).join('');
const signed = (text) => parseNumber(`${pick(['', '-'])}${text}`);
const small = () => pick([between(-2, 12), between(-2, 12), between(0, 3), 1.5, 2n ** 63n - 1n]);
const number = () =>
  signed(
    pick([
      () => digits(1),
      () => digits(2),
      () => `${digits(3)}.${digits(3)}`,
      () => `0.${digits(8)}`,
      () => `${digits(20)}.${digits(20)}`,
      () => `${digits(4)}.${pick(['0', '9', '3']).repeat(between(9, 18))}${digits(2)}`,
      () => `${digits(15)}e-${between(0, 16)}`,
      () => `${digits(2)}e${between(-40, 40)}`,
      () => `${pick([2n ** 53n, 10n ** 18n, 2n ** 63n]) + BigInt(between(-2, 2))}${pick(['', '.5'])}`,
    ])(),
  );
const day = () => pick([between(1, LAST_DAY), between(1, 800), LAST_DAY - between(0, 800)]);
const instant = () => parseNumber(String(pick([BigInt(digits(17)), ALL_TIME - BigInt(between(1, 9)), 0n])));
const unit = () => pick([1, 7, 1_000_000, 86_400_000_000, 0.001]);
const letters = (most) => () => {
  const alphabet = pick(['ab ', 'aB \r\n\0', 'a é', 'a e\u0301😀\uE000']);
  return list(between(1, most), () => pick([...alphabet])).join('');
};
const [text, word] = [letters(12), letters(2)];
const bytes = () => Buffer.from(list(between(0, 12), () => between(0, 255)));
const code = () => pick(['FILE', 'JPEG', 'FNAM', 'SIZE', 'MAIN']);
const container = () => pick([packContainer(list(between(1, 3), () => ({ code: code(), bytes: bytes() }))), bytes()]);
const orNull = (make) => () => (between(0, 5) === 0 ? null : make());

const CALLS = [
  ['add subtract multiply divide modulo remainder compare least greatest', number, number],
  ['floor ceiling toInteger absolute numberText narrowFloor narrowCeiling orderKey asRead', number],
  ['round truncate', number, small],
  ['year month dayOfMonth quarter dayOfWeek', day],
  ['addDays', day, number, () => pick([1, -1, 7])],
  ['addToTime addToTimestamp', instant, number, unit],
  ['toSeconds', instant],
  ['upper lower length trim trimStart trimEnd', text],
  ['left right substring', text, small],
  ['substring', text, small, small],
  ['locate', word, text],
  ['replace concatenate', orNull(text), orNull(word), orNull(word)],
  ['like', text, () => list(between(1, 4), () => pick(['%', '%', '_', word()])).join('')],
  ['readStream', container],
  [
    'readStream',
    () =>
      packContainer([
        { code: 'FILE', bytes: bytes() },
        { code: code(), bytes: bytes() },
      ]),
    code,
  ],
  ['putStream', () => pick([bytes, text])(), code],
];

/** As SQLite would hand the cell back. */
function outcome(work) {
  try {
    const cell = work();
    if (typeof cell === 'bigint' && Number.isSafeInteger(Number(cell))) return Number(cell);
    return cell === '' ? null : cell === 0 ? 0 : cell;
  } catch (error) {
    return error.message;
  }
}

describe("the addon's shortcuts", () => {
  const findRoutine = routineFinder({});
  let database;
  beforeEach(() => (database = new addon.Database(':memory:', OPEN_FLAGS.readWrite)));
  afterEach(() => database.close());

  /** Gives how many of the calls the shortcut answered. */
  function compare(name, calls) {
    const { body, takesNull } = findRoutine(name);
    let declined = 0;
    const counting = (...cells) => (declined++, body(...cells));
    database.defineRoutine(name, counting, takesNull ? ROUTINE_FLAGS.takesNull : 0);
    const statement = new addon.Statement(database, `SELECT fm_${name}(${calls[0].map(() => '?')})`, false);
    for (const cells of calls) {
      const [actual, expected] = [outcome(() => statement.all(cells)[0][0]), outcome(() => body(...cells))];
      assert.deepEqual({ cells, result: actual }, { cells, result: expected });
    }
    return calls.length - declined;
  }

  for (const [names, ...makers] of CALLS)
    for (const name of names.split(' '))
      it(`${name} of ${makers.length} agrees with its routine`, () => {
        const calls = list(1500, () => makers.map((make) => make()));
        assert.ok(compare(name, calls) > 150);
      });

  it('knows each day of four centuries', () => {
    const days = list(146_097 + 366, (at) => [584_000 + at]);
    for (const name of ['year', 'month', 'dayOfMonth']) assert.equal(compare(name, days), days.length);
  });

  it('sorts text by its UTF-16 code units', () => {
    const texts = list(3000, () => `${pick(['', 'the same', 'the same sixteen'])}${text()}`);
    database.execute('CREATE TABLE t (text COLLATE utf16)');
    const insert = new addon.Statement(database, 'INSERT INTO t VALUES (?)', false);
    for (const one of texts) insert.all([one]);
    const sorted = new addon.Statement(database, 'SELECT text FROM t ORDER BY text', false).all([]);
    assert.deepEqual(sorted.flat(), texts.toSorted());
  });
});
