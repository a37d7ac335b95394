/** Builds the trees of queries. */
import { LIMITS } from '../../model/limits.js';
import type { Node } from '../../model/ohm-outline.js';
import type { Grouping } from './grouping-builder.js';
import * as read from './reading.js';
import { at, build, each, extension, isPresent, optional, optionalExtension, sqlText, symbolOf } from './reading.js';
import type * as tree from './tree.js';

type Count = tree.Literal | tree.Parameter;
type Paging = Pick<tree.Query, 'limit' | 'offset'>;
type Join = (left: tree.From) => tree.From;

function compound(first: Node, operators: Node, quantifiers: Node, blocks: Node): tree.Block {
  if (blocks.children.length >= LIMITS.blocksInUnion)
    throw sqlText().error('tooComplex', at(first), `At most ${LIMITS.blocksInUnion} queries can be combined.`);
  return operators.children.reduce<tree.Block>((left, word, position) => {
    const plain = symbolOf<'UNION' | 'EXCEPT' | 'INTERSECT'>(word);
    const all = read.optionalSymbol(quantifiers.children[position]!) === 'ALL';
    if (plain !== 'UNION') extension(word, plain);
    const right = build<tree.Block>(blocks.children[position]!);
    return { kind: 'compound', at: at(word), operator: all ? `${plain} ALL` : plain, left, right };
  }, build<tree.Block>(first));
}

function refuseBoth(first: Node, second: Node): never {
  throw sqlText().error('syntax', at(second), `A query takes only one of ${symbolOf(first)} and ${symbolOf(second)}.`);
}

export const QUERY_ACTIONS: read.Actions = {
  selection: (query, forUpdate): tree.Selection => ({
    kind: 'selection',
    at: at(query),
    query: build(query),
    forUpdate: optional(forUpdate) ?? false,
  }),
  forUpdate_update: (_for, _update, _columns) => true,
  forUpdate_read(_for, word, _only) {
    extension(word, 'FOR READ ONLY');
    return false;
  },

  query(common, body, orderBy, limit, offset, fetch): tree.Query {
    const start = { commonTables: optional<tree.CommonTable[]>(common), body: build<tree.Block>(body) };
    const keys = optional<tree.SortKey[]>(orderBy);
    const paging = optional<Paging>(limit);
    if (paging && isPresent(fetch)) refuseBoth(limit.children[0]!, fetch.children[0]!);
    if (paging?.offset && isPresent(offset)) refuseBoth(limit.children[0]!, offset.children[0]!);
    const rest = { offset: paging?.offset ?? optional<Count>(offset), limit: paging?.limit ?? optional(fetch) };
    return { kind: 'query', at: at(body), ...start, orderBy: keys, ...rest };
  },
  with(word, recursive, tables) {
    extension(word, 'WITH');
    return build<tree.CommonTable[]>(tables).map((table) => ({ ...table, recursive: isPresent(recursive) }));
  },
  commonTable: (name, names, _as, query) => ({ name: build(name), names: optional(names), query: build(query) }),
  subquery(_open, inner, _close) {
    const query = build<tree.Query>(inner);
    const paging = query.offset ?? query.limit;
    if (paging) sqlText().extension(paging.at, 'OFFSET or FETCH in a subquery');
    return query;
  },
  union: compound,
  intersection: compound,

  select(word, quantifier, top, list, from, where, groupBy, having, windows): tree.Select {
    const limit = optional<tree.RowLimit>(top);
    const items = build<tree.Item[]>(list);
    const star = items.find((item) => item.kind === 'all' && !item.table);
    if (star && items.length > 1) sqlText().extension(star.at, '* beside other columns');
    if (!isPresent(from)) sqlText().extension(read.spanOf(list).last + 1, 'SELECT without FROM');
    return {
      kind: 'select',
      at: at(word),
      distinct: read.optionalSymbol(quantifier) === 'DISTINCT',
      top: limit,
      items,
      from: optional(from),
      where: optional(where),
      having: optional(having),
      windows: optional(windows),
      ...optional<Grouping>(groupBy),
    };
  },
  values(word, rows): tree.Values {
    extension(word, 'VALUES as a query');
    return { kind: 'values', at: at(word), rows: build(rows) };
  },
  valuesRow: (_open, values, _close) => build(values),
  top(word, amount, percent, _with, ties): tree.RowLimit {
    extension(amount, 'TOP');
    const count: tree.Expression = amount.rule === 'number' ? { kind: 'literal', at: at(amount) } : build(amount);
    if (count.kind !== 'literal' && count.kind !== 'parameter')
      throw sqlText().error('badFetchCount', count.at, 'TOP takes a number or a parameter.');
    return { at: at(word), clause: 'TOP', count, percent: isPresent(percent), ties: isPresent(ties) };
  },
  item_all: (star): tree.Item => ({ kind: 'all', at: at(star) }),
  item_table: (table, _dot, _star): tree.Item => ({ kind: 'all', at: at(table), table: build(table) }),
  item_value: (value, alias): tree.Item => ({
    kind: 'value',
    at: at(value),
    value: build(value),
    alias: optional(alias),
    span: read.spanOf(value),
  }),

  from: (_from, sources) =>
    build<tree.From[]>(sources).reduce((left, right) => ({ kind: 'join', at: right.at, side: 'INNER', left, right })),
  source: (factor, joins) => each<Join>(joins).reduce((left, join) => join(left), build<tree.From>(factor)),
  factor_derived(query, alias, names): tree.From {
    extension(query, 'a subquery in FROM');
    return { kind: 'derived', at: at(query), query: build(query), alias: optional(alias), names: optional(names) };
  },
  factor_nested: (_open, inner, _close) => build(inner),
  factor_escaped(open, _oj, inner, _close) {
    extension(open, '{oj}');
    return build(inner);
  },
  factor_table(name, alias, columns): tree.From {
    const place = { at: at(name) };
    const table: tree.From = { kind: 'table', ...place, name: build(name), alias: optional(alias) };
    const list = columns.children[0];
    if (!list || !optionalExtension(list, "a list of names after a table's alias")) return table;
    const body: tree.Select = {
      kind: 'select',
      ...place,
      distinct: false,
      items: [{ kind: 'all', ...place }],
      from: table,
    };
    return {
      kind: 'derived',
      ...place,
      query: { kind: 'query', ...place, body },
      alias: table.alias,
      names: optional(list),
    };
  },
  join_cross:
    (word, _join, right): Join =>
    (left) => ({ kind: 'join', at: at(word), side: 'INNER', left, right: build(right) }),
  join_on(sideWord, word, right, _on, on): Join {
    const side = read.optionalSymbol<tree.JoinSide>(sideWord) ?? 'INNER';
    if (side === 'RIGHT' || side === 'FULL') optionalExtension(sideWord, `${side} JOIN`);
    return (left) => ({ kind: 'join', at: at(word), side, left, right: build(right), on: build(on) });
  },
  join_using(sideWord, word, right, using, names): Join {
    extension(using, 'USING');
    const side = read.optionalSymbol<tree.JoinSide>(sideWord) ?? 'INNER';
    return (left) => ({
      kind: 'join',
      at: at(word),
      side,
      left,
      right: build(right),
      using: build<tree.Name[]>(names),
    });
  },
  join_natural(word, sideWord, _join, right): Join {
    extension(word, 'NATURAL JOIN');
    const side = read.optionalSymbol<tree.JoinSide>(sideWord) ?? 'INNER';
    return (left) => ({ kind: 'join', at: at(word), side, left, right: build(right), using: 'NATURAL' });
  },

  where: (_where, condition) => build(condition),
  having: (_having, condition) => build(condition),
  orderBy: (_order, _by, keys) => build(keys),
  sortKey(value, direction, nulls, place): tree.SortKey {
    optionalExtension(nulls, 'NULLS FIRST or LAST');
    const descending = read.optionalSymbol(direction) === 'DESC';
    return { value: build(value), descending, nulls: read.optionalSymbol(place) };
  },

  count_signed: (sign, number): Count => ({ kind: 'literal', at: at(number), negative: symbolOf(sign) === '-' }),
  count_literal: (number): Count => ({ kind: 'literal', at: at(number) }),
  limit(clause) {
    extension(clause, 'LIMIT');
    return build(clause);
  },
  limit_all: (_limit, _all): Paging => ({}),
  limit_plain: (word, count): Paging => ({ limit: { at: at(word), clause: 'LIMIT', count: build<Count>(count) } }),
  limit_skipping: (word, skipped, _comma, count): Paging => ({
    offset: build<Count>(skipped),
    limit: { at: at(word), clause: 'LIMIT', count: build<Count>(count) },
  }),
  limit_escaped: (_open, word, count, _offset, skipped, _close): Paging => ({
    offset: optional<Count>(skipped),
    limit: { at: at(word), clause: 'LIMIT', count: build<Count>(count) },
  }),
  offset(_offset, amount, rows) {
    if (!isPresent(rows)) sqlText().extension(read.spanOf(amount).last + 1, 'OFFSET without ROWS');
    const count = build<Count>(amount);
    if (count.kind === 'parameter') extension(amount, 'a parameter in OFFSET');
    return count;
  },
  fetch(word, first, amount, percent, _rows, end): tree.RowLimit {
    if (symbolOf(first) === 'NEXT') extension(first, 'FETCH NEXT');
    const count = optional<Count>(amount);
    if (count?.kind === 'parameter') sqlText().extension(count.at, 'a parameter in FETCH');
    return { at: at(word), clause: 'FETCH', count, percent: isPresent(percent), ties: symbolOf(end) === 'WITH' };
  },
};
