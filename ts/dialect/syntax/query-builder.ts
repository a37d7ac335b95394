/** Builds the trees of queries. */
import { LIMITS } from '../../model/limits.js';
import type { Node } from '../../model/ohm-outline.js';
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
    const plain = symbolOf<tree.SetOperator>(word);
    const all = read.optionalSymbol(quantifiers.children[position]!) === 'ALL';
    if (plain !== 'UNION') extension(word, plain);
    if (plain !== 'UNION' && all) throw sqlText().error('unsupported', at(word), `${plain} ALL is not supported.`);
    const right = build<tree.Block>(blocks.children[position]!);
    return { kind: 'compound', at: at(word), operator: all ? 'UNION ALL' : plain, left, right };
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

  select(word, quantifier, top, list, from, where, groupBy, having): tree.Select {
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
      groupBy: optional(groupBy),
      having: optional(having),
    };
  },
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
  factor_table: (name, alias): tree.From => ({
    kind: 'table',
    at: at(name),
    name: build(name),
    alias: optional(alias),
  }),
  join_cross:
    (word, _join, right): Join =>
    (left) => ({ kind: 'join', at: at(word), side: 'INNER', left, right: build(right) }),
  join_on(sideWord, word, right, _on, on): Join {
    const side = read.optionalSymbol<tree.JoinSide>(sideWord) ?? 'INNER';
    if (side === 'RIGHT' || side === 'FULL') optionalExtension(sideWord, `${side} JOIN`);
    return (left) => ({ kind: 'join', at: at(word), side, left, right: build(right), on: build(on) });
  },

  where: (_where, condition) => build(condition),
  groupBy(_group, _by, list) {
    const keys = build<tree.Expression[]>(list);
    for (const key of keys) if (key.kind !== 'column') sqlText().extension(key.at, 'anything but columns in GROUP BY');
    return keys;
  },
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
