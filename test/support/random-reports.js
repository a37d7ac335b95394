/** Seeded reports on the tables `p` and `q`, in SQL that means the same in PostgreSQL. */
const VALUES = {
  n: ['0', '1', '2', '3', '-1', '7'],
  d: ['0', '0.1', '0.2', '0.3', '1', '2.5', '-1.005'],
  w: ['0.1', '-7', '12345678901234567890.123', '12345678901234567890.124', `${'9'.repeat(40)}.5`],
  s: ["'a'", "'A'", "'b'", "'ab'", "'é'"],
  t: ["DATE '2024-01-01'", "DATE '2024-01-02'", "DATE '2024-02-29'", "DATE '2021-01-03'", "DATE '2024-12-30'"],
};
const COLUMNS = Object.keys(VALUES);
const NUMBERS = ['n', 'd', 'w', 'd * n'];

export function randomReports({ between, pick, list }) {
  const choose = (...makers) => pick(makers)();
  const maybe = (text) => pick(['', text]);
  const some = (choices, most) => [...new Set(list(between(1, most), () => pick(choices)))];
  const value = (name) => (between(0, 5) === 0 ? 'NULL' : pick(VALUES[name]));
  const rows = (count) => list(count, (at) => `(${at + 1}, ${COLUMNS.map(value).join(', ')})`).join(', ');

  const sortKey = (key) => `${key} ${pick(['ASC', 'DESC'])} NULLS ${pick(['FIRST', 'LAST'])}`;
  const comparator = () => pick(['=', '<>', '<', '>=']);
  const condition = (name = pick(COLUMNS)) => `${name} ${comparator()} ${pick(VALUES[name])}`;
  const filter = () => (between(0, 3) === 0 ? ` FILTER (WHERE ${condition()})` : '');
  const rounded = (number) => `ROUND(CAST(${number} AS NUMERIC), 7)`;

  const aggregate = (over = '') =>
    choose(
      () => `COUNT(${pick(['*', ...COLUMNS])})${filter()}${over}`,
      () => `SUM(${pick(NUMBERS)})${filter()}${over}`,
      () => `${pick(['MIN', 'MAX'])}(${pick([...COLUMNS, ...NUMBERS])})${filter()}${over}`,
      () =>
        rounded(
          `${pick(['AVG', 'VAR_SAMP', 'VAR_POP', 'STDDEV', 'STDDEV_POP'])}(${pick(['n', 'd'])})${filter()}${over}`,
        ),
    );

  const orderedAggregate = () =>
    choose(
      () => `STRING_AGG(s, ', ' ORDER BY ${sortKey(pick(COLUMNS))}, id)${filter()}`,
      () => `STRING_AGG(DISTINCT s, '-' ORDER BY s DESC)`,
      () => `PERCENTILE_DISC(${pick([0, 0.25, 0.5, 1])}) WITHIN GROUP (ORDER BY ${sortKey(pick(COLUMNS))})${filter()}`,
      () => rounded(`PERCENTILE_CONT(${pick([0, 0.3, 0.5, 1])}) WITHIN GROUP (ORDER BY ${sortKey('d')})${filter()}`),
      () => `SUM(DISTINCT ${pick(NUMBERS)})${filter()}`,
    );

  function frame(unit, distances) {
    const bounds = [
      'UNBOUNDED PRECEDING',
      `${pick(distances)} PRECEDING`,
      'CURRENT ROW',
      `${pick(distances)} FOLLOWING`,
    ];
    const start = between(0, 3);
    const ends = [`${pick(distances)} PRECEDING`, 'CURRENT ROW', `${pick(distances)} FOLLOWING`, 'UNBOUNDED FOLLOWING'];
    const exclusion = between(0, 4) === 0 ? ` EXCLUDE ${pick(['CURRENT ROW', 'GROUP', 'TIES', 'NO OTHERS'])}` : '';
    return `${unit} BETWEEN ${bounds[start]} AND ${pick(ends.slice(Math.max(start - 1, 0)))}${exclusion}`;
  }

  function windowed() {
    const partition = maybe(`PARTITION BY ${some(COLUMNS, 2).join(', ')}`);
    const tied = `${partition} ORDER BY ${some(COLUMNS, 2).map(sortKey).join(', ')}`;
    const inRows = () => ` OVER (${tied}, id ${frame('ROWS', [0, 1, 3])})`;
    const inRange = (key, distances) => ` OVER (${partition} ORDER BY ${sortKey(key)} ${frame('RANGE', distances)})`;
    const column = pick(COLUMNS);
    const distance = `, ${between(0, 3)}${maybe(`, ${value(column)}`)}`;
    return choose(
      () => aggregate(` OVER (${pick([partition, tied])})`),
      () => aggregate(inRows()),
      () => aggregate(` OVER (${tied} ${frame('GROUPS', [0, 1, 2])})`),
      () =>
        aggregate(
          inRange(
            ...pick([
              ['n', [0, 1, 4]],
              ['d', [0.1, 0.2, 1]],
              ['t', ["INTERVAL '1' DAY", "INTERVAL '59' DAY"]],
            ]),
          ),
        ),
      () => `STRING_AGG(s, ', ')${inRows()}`,
      () => `${pick(['RANK()', 'DENSE_RANK()'])} OVER (${tied})`,
      () => rounded(`${pick(['PERCENT_RANK()', 'CUME_DIST()'])} OVER (${tied})`),
      () => `${pick(['ROW_NUMBER()', 'NTILE(3)'])} OVER (${tied}, id)`,
      () => `${pick(['LAG', 'LEAD'])}(${column}${maybe(distance)}) OVER (${tied}, id)`,
      () => `${pick([`FIRST_VALUE(${column})`, `LAST_VALUE(${column})`, `NTH_VALUE(${column}, 2)`])}${inRows()}`,
    );
  }

  const where = () =>
    pick(['', '', ` WHERE ${condition()}`, ` WHERE ${condition()} AND ${condition()}`, ' WHERE id < 0']);

  function grouped() {
    const keys = some([...COLUMNS, 'ABS(n)'], 3);
    const listed = keys.join(', ');
    const sets = `GROUPING SETS ((${listed}), ${pick(keys)}${maybe(', ()')}${maybe(`, ROLLUP (${pick(keys)})`)})`;
    const grouping = pick([listed, `ROLLUP (${listed})`, `CUBE (${listed})`, sets, `${keys[0]}, ROLLUP ((${listed}))`]);
    const rank = `RANK() OVER (ORDER BY ${sortKey('SUM(w)')})`;
    const results = [aggregate(), orderedAggregate(), pick([`GROUPING(${listed})`, rank, 'SUM(COUNT(*)) OVER ()'])];
    const having = maybe(' HAVING COUNT(*) <> 2');
    return `SELECT ${listed}, ${results.join(', ')} FROM p${where()} GROUP BY ${grouping}${having}`;
  }

  function nested() {
    const [first, second] = [pick(COLUMNS), pick(COLUMNS)];
    const pair = `${first}, ${second}`;
    const related = `FROM q WHERE q.${first} = p.${first}${maybe(` AND q.${condition()}`)}`;
    const side = () => pick(['INNER', 'LEFT', 'RIGHT', 'FULL']);
    return choose(
      () => `SELECT id, (SELECT ${aggregate()} ${related}) FROM p`,
      () => `SELECT id FROM p WHERE ${maybe('NOT ')}EXISTS (SELECT 1 ${related})`,
      () =>
        `SELECT id FROM p WHERE ${second} ${pick(['IN', 'NOT IN', '> ALL', '<= ANY'])} (SELECT ${second} ${related})`,
      () =>
        `SELECT id FROM p WHERE (${pair}) ${maybe('NOT ')}IN (SELECT ${pair} ${pick([related, `FROM q${where()}`])})`,
      () => `SELECT id FROM p WHERE ${maybe('NOT ')}(${pair}) ${comparator()} (${value(first)}, ${value(second)})`,
      () => `SELECT ${pair} FROM p ${pick(['EXCEPT', 'INTERSECT'])} ALL SELECT ${pair} FROM q`,
      () => `SELECT * FROM p ${side()} JOIN q USING (${some(COLUMNS, 2).join(', ')})`,
      () =>
        `SELECT * FROM p ${side()} JOIN q USING (s, n) ${side()} JOIN (VALUES (1, 'x'), (9, 'y')) v (n, z) USING (n)`,
      () => `SELECT * FROM (SELECT id, n, s FROM p) a NATURAL ${side()} JOIN (SELECT s, d, n FROM q) b`,
      () =>
        `SELECT id FROM (SELECT id, RANK() OVER (PARTITION BY s ORDER BY ${sortKey(first)}) r FROM p) x WHERE r <= 2`,
    );
  }

  const scalar = () =>
    choose(
      () => `${pick(['GREATEST', 'LEAST'])}(${pick(['n, d, w', "s, 'a'", "t, DATE '2024-01-02'"])})`,
      () => `${pick(NUMBERS)} % ${pick([2, -3, 0.7])}`,
      () => `${pick(['LPAD', 'RPAD'])}(s, ${between(1, 6)}, 'xy')`,
      () => `CONCAT_WS('-', s, 'x', s)`,
      () => `CASE WHEN s ILIKE 'A%' THEN 1 END`,
      () => `EXTRACT(${pick(['WEEK', 'QUARTER', 'ISOYEAR', 'DOW', 'DOY'])} FROM t + id)`,
      () => `CAST(DATE_TRUNC('${pick(['year', 'quarter', 'month', 'week', 'day'])}', t + id) AS DATE)`,
    );

  const query = () =>
    choose(
      () => `SELECT id, ${windowed()}, ${windowed()} FROM p${where()}`,
      () => `SELECT id, ${windowed()}, ${scalar()} FROM p`,
      grouped,
      nested,
    );
  return { rows, query };
}
