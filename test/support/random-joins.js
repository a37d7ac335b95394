/** Seeded joins, subqueries and groups on the tables j0 to j3, in SQL that means the same in PostgreSQL. */
const VALUES = {
  n: ['0', '1', '2', '3', '-1', '7', '4000000000'],
  d: ['0', '0.1', '1', '2', '2.5', '-1.005', '12345678901234567890.123', `${'9'.repeat(40)}.5`],
  s: ["'a'", "'A'", "'b'", "'ab'", "'é'", "'a longer text than most'"],
};
const KINDS = { number: ['id', 'n', 'd', 'n', 'id'], text: ['s'] };

export const JOIN_TABLES = { j0: 40, j1: 25, j2: 8, j3: 0 };
export const JOIN_INDEXES = [
  'CREATE UNIQUE INDEX j0_id ON j0 (id)',
  'CREATE INDEX j0_ns ON j0 (n, s)',
  'CREATE INDEX j0_d ON j0 (d)',
  'CREATE INDEX j1_s ON j1 (s)',
  'CREATE UNIQUE INDEX j1_id ON j1 (id)',
  'CREATE INDEX j2_n ON j2 (n)',
];

export function randomJoins({ between, pick, list }) {
  const choose = (...makers) => pick(makers)();
  const maybe = (text) => pick(['', text]);
  const stored = (name) => (between(0, 5) === 0 ? 'NULL' : pick(VALUES[name]));
  const rows = (count) => list(count, (at) => `(${at + 1}, ${Object.keys(VALUES).map(stored).join(', ')})`).join(', ');
  let aliases = 0;
  let commonTables = [];

  const kindOf = () => pick(['number', 'number', 'text']);
  const column = (from, kind) => `${pick(from)}.${pick(KINDS[kind])}`;
  const constant = (kind) => pick(kind === 'text' ? VALUES.s : [...VALUES.n, '2.5', '20']);
  const value = (from, kind) =>
    between(0, 3) > 0
      ? column(from, kind)
      : kind === 'text'
        ? `COALESCE(${column(from, kind)}, 'b')`
        : pick([`${column(from, kind)} + 1`, `COALESCE(${column(from, kind)}, 2)`, `${pick(from)}.id % 3`]);
  const compared = (left, right, operator, kind = kindOf()) => `${value(left, kind)} ${operator} ${value(right, kind)}`;

  function filter(from, kind = kindOf()) {
    return choose(
      () => `${value(from, kind)} ${pick(['=', '=', '<>', '<', '>='])} ${constant(kind)}`,
      () => `${column(from, kind)} IS ${maybe('NOT ')}NULL`,
      () => `${column(from, kind)} IN (${constant(kind)}, ${constant(kind)})`,
      () => `${pick(from)}.id BETWEEN 3 AND ${between(4, 30)}`,
      () => `${pick(from)}.s LIKE 'a%'`,
      () => `100 / ${pick(from)}.id >= 5`,
    );
  }

  function link(left, right) {
    const equal = () => compared(left, right, '=');
    const same = equal();
    return choose(
      equal,
      equal,
      equal,
      () => `${equal()} AND ${pick([equal(), filter(right), filter(left), compared(left, right, '<')])}`,
      () =>
        `(${same} AND ${filter(left)} AND ${filter(right)}
          OR ${filter(right)} AND ${same}${maybe(` AND ${filter(left)}`)})`,
      () => pick([compared(left, right, '>'), `(${equal()} OR ${equal()})`]),
    );
  }

  /** Every source has the columns id, n, d and s, and an id from 1 up. */
  function source(depth, outer) {
    if (depth <= 0 || between(0, 2) > 0)
      return pick(['j0', 'j0', 'j1', 'j1', 'j2', 'j2', 'j2', ...commonTables, ...(between(0, 5) ? [] : ['j3'])]);
    return `(${table(depth - 1, outer)})`;
  }

  function body(depth, outer = [], most = 2) {
    const from = [`t${++aliases}`];
    let text = `${source(depth, outer)} ${from[0]}`;
    const tests = [];
    for (let count = between(1, most); count > 1; count--) {
      const alias = `t${++aliases}`;
      const joined = `${source(depth, outer)} ${alias}`;
      const side = pick(['INNER', 'INNER', 'LEFT', 'LEFT', 'CROSS', ...(between(0, 1) ? [] : ['RIGHT', 'FULL'])]);
      const on =
        side === 'FULL'
          ? `${pick(from)}.n = ${alias}.n`
          : most > 3
            ? `${pick(from)}.n = ${alias}.id`
            : link(from, [alias]);
      if (side === 'CROSS') tests.push(on);
      text += side === 'CROSS' ? ` CROSS JOIN ${joined}` : ` ${side} JOIN ${joined} ON ${on}`;
      from.push(alias);
    }
    if (outer.length > 0 && between(0, 5) > 0) tests.push(link(outer, from));
    if (between(0, 2) === 0) tests.push(filter(from));
    if (depth > 0 && between(0, 2) === 0) tests.push(test(depth - 1, [...from, ...outer]));
    return { from, text: `FROM ${text}${tests.length > 0 ? ` WHERE ${tests.join(' AND ')}` : ''}` };
  }

  const total = (from) =>
    choose(
      () => `COUNT(${pick(['*', column(from, kindOf()), `DISTINCT ${column(from, kindOf())}`])})`,
      () => `${pick(['SUM', 'MIN', 'MAX'])}(${maybe('DISTINCT ')}${value(from, 'number')})`,
      () => `SUM(${pick(from)}.d * ${pick(from)}.n)`,
    );

  function table(depth, outer = []) {
    const { from, text } = body(depth, between(0, 3) === 0 ? outer : []);
    const [id, n, d, s] = [`${from[0]}.id`, value(from, 'number'), value(from, 'number'), value(from, 'text')];
    const plain = `SELECT ${id} AS id, ${n} AS n, ${d} AS d, ${s} AS s ${text}`;
    return choose(
      () => plain,
      () => plain.replace(`${d} AS d`, '5 AS d'),
      () => plain.replace('SELECT', 'SELECT DISTINCT'),
      () =>
        `${plain} ${pick(['UNION ALL', 'UNION', 'EXCEPT', 'INTERSECT'])} SELECT id, n, d, s FROM ${pick(['j1', 'j2'])}`,
      () => `SELECT id, n, d, s FROM j0 UNION ALL SELECT id, n, d, s FROM j1`,
      () => `SELECT id, n, d, s FROM j1 ORDER BY id DESC${maybe(' LIMIT 9')}`,
      () => `SELECT COUNT(*) AS id, ${n} AS n, ${total(from)} AS d, MAX(${s}) AS s ${text} GROUP BY ${n}`,
      () => `SELECT ${id} AS id, ${n} AS n, COUNT(*) OVER (PARTITION BY ${pick([n, s])}) AS d, ${s} AS s ${text}`,
    );
  }

  function scalar(depth, outer) {
    const { from, text } = body(depth, outer);
    return choose(
      () => `(SELECT ${total(from)} ${text})`,
      () => `(SELECT ${from[0]}.id ${text} ORDER BY ${from[0]}.id DESC NULLS LAST LIMIT 1)`,
    );
  }

  function test(depth, outer, kind = kindOf()) {
    const { from, text } = body(depth, between(0, 3) === 0 ? [] : outer);
    const among = `(SELECT ${value(from, kind)} ${text})`;
    return choose(
      () => `${maybe('NOT ')}EXISTS (SELECT ${pick(['*', '1'])} ${text})`,
      () => `${value(outer, kind)} ${pick(['IN', 'NOT IN', 'IN', '> ALL', '<> ANY'])} ${among}`,
      () => `${value(outer, 'number')} ${pick(['=', '<'])} ${scalar(depth, outer)}`,
      () => `${scalar(depth, outer)} BETWEEN 1 AND 9`,
      () => `(${filter(outer)} OR EXISTS (SELECT 1 ${text}))`,
    );
  }

  function select() {
    const { from, text } = between(0, 9) === 0 ? body(0, [], 9) : body(between(1, 2), [], 3);
    const keys = list(between(1, 2), () => value(from, kindOf())).join(', ');
    const key = column(from, 'number');
    const truth = (condition) => `CASE WHEN ${condition} THEN 1 WHEN NOT (${condition}) THEN 0 END`;
    return choose(
      () => `SELECT ${from.map((alias) => `${alias}.id`).join(', ')}, ${keys} ${text}`,
      () => `SELECT ${keys}, ${scalar(1, from)} ${text}`,
      () => `SELECT ${from[0]}.id, ${truth(test(0, from))} ${text}`,
      () => `SELECT ${keys}, ${total(from)}, ${total(from)} ${text} GROUP BY ${keys}${maybe(' HAVING COUNT(*) > 1')}`,
      () =>
        `SELECT ${key}, MIN(${value(from, 'text')}), (SELECT COUNT(*) FROM j1 WHERE j1.n = ${key})
          ${text} GROUP BY ${key}`,
      () => `SELECT ${total(from)}, ${total(from)} ${text}`,
      () => `SELECT DISTINCT ${keys} ${text}`,
    );
  }

  function query() {
    aliases = 0;
    commonTables = [];
    const counting = `r (id, n, d, s) AS (SELECT id, n, d, s FROM j2 ${pick(['UNION', 'UNION ALL'])}
      SELECT ${maybe('DISTINCT ')}r.id + 10, j1.n, j1.d, j1.s FROM r JOIN j1 ON j1.id = r.id WHERE ${filter(['j1'])})`;
    if (between(0, 19) === 0) {
      commonTables = ['r', 'r', 'r', 'r'];
      return `WITH RECURSIVE ${counting} ${select()}`;
    }
    const steps = list(pick([0, 0, 0, 1, 2]), (at) => {
      const step = `w${at} AS (${table(0)})`;
      commonTables.push(`w${at}`, `w${at}`, `w${at}`);
      return step;
    });
    return `${steps.length > 0 ? `WITH ${steps.join(', ')} ` : ''}${select()}`;
  }

  function change() {
    aliases = 0;
    commonTables = [];
    return choose(
      () => `UPDATE j1 SET d = ${scalar(1, ['j1'])} WHERE ${test(1, ['j1'])}`,
      () => `DELETE FROM j1 WHERE ${test(1, ['j1'])}`,
      () => `INSERT INTO j2 ${table(1)}`,
      () =>
        `UPDATE j1 SET d = g.d FROM (SELECT s, SUM(d) AS d FROM j0 GROUP BY s) g
          WHERE g.s = j1.s AND ${test(0, ['j1'])}`,
    );
  }
  return { rows, query, change };
}
