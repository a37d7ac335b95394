/** GROUP BY totals rows in a hash table, and leaves long numbers to a sort. The result must not show which. */
import assert from 'node:assert/strict';
import { DecimalValue } from '../../dist/protocol/values.js';
import { addon } from '../../dist/storage/addon.js';
import { allow, allowances } from '../../dist/storage/allowances.js';
import { seeded } from '../support/random.js';
import { useDatabase } from '../support/sql.js';

const { between, pick, list } = seeded(8);
const LONG = 'long '.repeat(300);
const orNull = (value) => (between(0, 9) === 0 ? null : value);

/** In hundredths. Some are too wide for the addon alone, and some only once they are added up. */
const cents = () => pick([1n, 1n, 1n, -1n, 10n ** 30n, 10n ** 50n]) * BigInt(between(1, 99_999));
const decimal = (amount) => {
  const digits = String(amount < 0n ? -amount : amount).padStart(3, '0');
  return `${amount < 0n ? '-' : ''}${digits.slice(0, -2)}.${digits.slice(-2)}`.replace(/\.?0+$/, '') || '0';
};

const ROWS = list(40_000, () => ({
  few: orNull(pick(['a', 'A', 'a ', '😀', '\uFF5E', LONG, `${LONG}!`])),
  many: orNull(between(1, 25_000)),
  amount: orNull(cents()),
  note: orNull(pick([LONG, '😀', '\uFF5E', 'b', 'B', 'ab']) + between(0, 99)),
}));

const inOrder = (left, right) => (left === right ? 0 : left === null ? -1 : right === null ? 1 : left < right ? -1 : 1);

function expected(keyNames, rows = ROWS) {
  const groups = new Map();
  for (const row of rows) {
    const key = JSON.stringify(keyNames.map((name) => row[name]));
    (groups.get(key) ?? groups.set(key, []).get(key)).push(row);
  }
  const byKeys = ([left], [right]) => keyNames.map((name) => inOrder(left[name], right[name])).find(Boolean);
  return [...groups.values()].sort(byKeys).map((group) => {
    const [amounts, notes] = ['amount', 'note'].map((name) => group.flatMap((row) => row[name] ?? []).sort(inOrder));
    const sum = amounts.length > 0 ? amounts.reduce((total, amount) => total + amount) : undefined;
    const numbers = [sum, amounts[0], amounts.at(-1)].map((amount) => (amount === undefined ? null : decimal(amount)));
    const keys = keyNames.map((name) => group[0][name]);
    return [...keys, group.length, amounts.length, ...numbers, notes[0], notes.at(-1)]
      .map((cell) => cell ?? 'NULL')
      .join('|');
  });
}

const TOTALS = 'COUNT(*), COUNT(amount), SUM(amount), MIN(amount), MAX(amount), MIN(note), MAX(note)';
const grouped = (keys, rest = '') => `SELECT ${keys}, ${TOTALS} FROM t ${rest} GROUP BY ${keys}`;

describe('GROUP BY on many rows', () => {
  const db = useDatabase('CREATE TABLE t (few VARCHAR, many INT, amount NUMERIC, note VARCHAR)');
  before(() => {
    const number = (amount) => (amount === null ? null : new DecimalValue(decimal(amount)));
    const sets = ROWS.map(({ few, many, amount, note }) => [few, many, number(amount), note]);
    db.database.runMany('INSERT INTO t VALUES (?, ?, ?, ?)', sets);
  });

  for (const keys of [['few'], ['many'], ['many', 'few']])
    it(`gives exact totals by ${keys.join(' and ')}`, () => db.gives(grouped(keys.join(', ')), expected(keys)));

  it('gives the same when most groups have no room in memory', () => {
    addon.limitHashTables(2 ** 19, 2 ** 19);
    try {
      db.gives(grouped('many, few'), expected(['many', 'few']));
      const counts = expected(['many']).map((line) => line.split('|', 2));
      const pairs = counts.reduce((sum, [key, count]) => sum + (key === 'NULL' ? 0 : count ** 2), 0);
      db.gives(
        "SELECT COUNT(b.ROWID + LENGTH(COALESCE(b.note, a.note, 'x'))) FROM t a JOIN t b ON a.many = b.many",
        String(pairs),
      );
    } finally {
      allow(allowances());
    }
  });

  it('keeps bytes that are digits as bytes', () => {
    db.script("CREATE TABLE scans (k INT, c BLOB); INSERT INTO scans VALUES (1, X'303132'), (1, X'39')");
    const [[, least, greatest]] = db.run(
      "SELECT k, MIN(GetAs(c, 'FILE')), MAX(GetAs(c, 'FILE')) FROM scans GROUP BY k",
    ).rows;
    assert.deepEqual([least, greatest], [Buffer.from('012'), Buffer.from('9')]);
  });

  it('starts each run from nothing, also after one that failed or was left half read', () => {
    const sql = grouped('many', 'WHERE 1 / (ROWID - ?) <> 0 AND ROWID <= ?');
    db.refuses(sql, '22012', 15, 500, 1000);
    const halfRead = db.run(sql, 0, 1000).rows[Symbol.iterator]();
    halfRead.next();
    db.gives(sql, expected(['many'], ROWS.slice(0, 700)), 0, 700);
    assert.equal([...halfRead].length, expected(['many'], ROWS.slice(0, 1000)).length - 1);
  });

  it('gives the same to a query that filters, sorts and pages the groups', () => {
    const counts = expected(['many']).map((line) => line.split('|', 2));
    const crowded = counts.filter(([key, count]) => key !== 'NULL' && key % 2 === 1 && count > 4);
    const top = crowded
      .toSorted((left, right) => right[1] - left[1])
      .slice(0, 20)
      .map((row) => row.join('|'));
    const paging = 'ORDER BY 2 DESC, 1 FETCH FIRST 20 ROWS ONLY';
    db.gives(`SELECT many, COUNT(*) FROM t GROUP BY many HAVING COUNT(*) > 4 AND MOD(many, 2) = 1 ${paging}`, top);
    const inner = 'SELECT many, COUNT(*) AS n FROM t GROUP BY many';
    db.gives(`SELECT * FROM (${inner}) x WHERE n > 4 AND MOD(many, 2) = 1 ${paging}`, top);
  });
});
