/** Binds queries: their blocks, how these combine, and their order. */
import { hasRowIds } from '../../model/links.js';
import { ANY_DIGITS, isLong } from '../../model/values/digits.js';
import type { Block, CommonTable, Expression, Query, Select, SortKey } from '../syntax/tree.js';
import { sortable } from './comparisons.js';
import { bindValues, combine } from './compounds.js';
import { type Block as Gathered, outputTerms, type Relation, type Scope, type TableRelation } from './context.js';
import { bindCondition, bindValue } from './expressions.js';
import { rowOrder } from './fields.js';
import { FoundSet } from './found-sets.js';
import { groupBySets } from './grouping-sets.js';
import { checkDistinctOrder, checkGrouped, isSame } from './grouping.js';
import { paged } from './paging.js';
import { checkStarWhole } from './permissions.js';
import { bindItems, type BoundItem, itemAtPosition, itemNamed } from './select-list.js';
import { bindFrom, renamed } from './tables.js';
import * as terms from './terms.js';
import { type BoundQuery, isWindow, type SelectPlan, type SortTerm, type Term } from './terms.js';
import { adoptGiven, loosened, settle } from './types.js';

/** The order of rows matters to a `result`, and to a `nested` query only when it is paged. */
export type Role = 'result' | 'nested';

type Ending = Pick<Query, 'orderBy' | 'offset' | 'limit'>;

export interface BoundResult extends BoundQuery {
  /** Set when each row of the result is one row of this table. */
  readonly target?: TableRelation;
}

/** Reading one row again, as a keyed cursor does, would give such a value for a window of that row alone. */
const hasWrittenWindow = (term: Term): boolean =>
  (term.kind === 'aggregate' && term.layout !== undefined) || term.operands.some(hasWrittenWindow);
const hasOrder = ({ type, kind }: Term): boolean =>
  type.kind !== 'container' && type.kind !== 'bytes' && kind !== 'constant';

function bindSortKeys(
  scope: Scope,
  keys: readonly SortKey[],
  items: readonly BoundItem[],
  ignoresQualifiers = false,
): SortTerm[] {
  return keys.map(({ value, descending, nulls }) => {
    const isName = value.kind === 'column' && !value.repetition && (!value.table || ignoresQualifiers);
    const item = isName ? itemNamed(scope, items, value.name.text, value.at) : itemAtPosition(scope, items, value);
    const inner = scope.with({ clause: 'ORDER BY', aliases: (name) => itemNamed(scope, items, name, value.at) });
    return { term: item ?? adoptGiven(scope, bindValue(inner, value), 'text'), descending, nulls };
  });
}

/** Sorts by the values that the items were given, which working a random one out again would not. */
function sortedOutside(scope: Scope, plan: SelectPlan, keys: readonly SortTerm[]): SelectPlan {
  const items = [...plan.items, ...keys.map(({ term }) => term).filter((term) => !plan.items.includes(term))];
  const rows = scope.context.deriveSelect({ ...plan, items });
  const orderBy = keys.map((key) => ({ ...key, term: sortable(rows.terms[items.indexOf(key.term)]!) }));
  return { kind: 'select', items: rows.terms.slice(0, plan.items.length), from: rows.from, orderBy };
}

/** `ties` settle the order that the user's keys leave open, so that it is FileMaker's and the same each time. */
function ordered(scope: Scope, plan: SelectPlan, keys: readonly SortTerm[], ties: readonly Term[], ending: Ending) {
  const chosen = keys.filter(({ term }) => hasOrder(term));
  const rest = ties.filter((tie) => hasOrder(tie) && !chosen.some(({ term }) => isSame(term, tie)));
  const order = [...chosen, ...rest.map((term) => ({ term }))].map((key) => ({ ...key, term: sortable(key.term) }));
  const isDrawn = chosen.some(({ term }) => plan.items.includes(term) && terms.isRandom(term));
  const sorted = isDrawn
    ? sortedOutside(scope, plan, [...chosen, ...rest.map((term) => ({ term }))])
    : { ...plan, orderBy: order.length > 0 ? order : undefined };
  return { order, plan: paged(scope, sorted, ending.orderBy && chosen.length, ending.limit, ending.offset) };
}

function bindGroupKey(scope: Scope, key: Expression, items: readonly BoundItem[]): Term {
  const aliases = scope.sqlText.strict
    ? undefined
    : (name: string): Term | undefined => itemNamed(scope, items, name, key.at);
  const term =
    itemAtPosition(scope, items, key) ?? settle(scope, bindValue(scope.with({ clause: 'GROUP BY', aliases }), key));
  if (!terms.gathers(term) && !terms.hasWindow(term)) return term;
  throw scope.error('misplacedAggregate', key.at, 'An aggregate or a summary field cannot stand in GROUP BY.');
}

function setsOf({ groupBy = [], groupingSets = [groupBy] }: Select, keys: readonly Term[] = []): Term[][] {
  return groupingSets.map((set) => set.map((key) => keys[groupBy.indexOf(key)]!));
}

function creationOrder(relations: readonly Relation[]): Term[] {
  return relations.flatMap((relation) => (relation.kind === 'table' ? rowOrder(relation) : []));
}

/** SQLite gathers rows without GROUP BY only if the select list has an aggregate. */
function forceAggregation([first, ...rest]: readonly Term[]): Term[] {
  const always = terms.isNotNull(terms.aggregate('count', terms.INTEGER));
  return [terms.caseOf(first!.type, always, first!), ...rest];
}

/** LIMIT and TOP are not FileMaker's, and tools add them to preview a result, so they leave its summaries alone. */
const pagesFoundSet = ({ limit, offset }: Ending): boolean => (limit ? limit.clause === 'FETCH' : offset !== undefined);

function foundSetOf(scope: Scope, { where }: Select, ending: Ending): FoundSet | undefined {
  const [first] = scope.parts.relations;
  if (first?.kind !== 'table' || !(where ?? pagesFoundSet(ending))) return undefined;
  return new FoundSet(scope, first, where !== undefined && ending.orderBy !== undefined);
}

function bindSelect(outer: Scope, select: Select, givenEnding: Ending, role: Role): BoundResult {
  if (select.top && givenEnding.limit)
    throw outer.error('syntax', givenEnding.limit.at, `A query takes only one of TOP and ${givenEnding.limit.clause}.`);
  const ending = select.top ? { ...givenEnding, limit: select.top } : givenEnding;
  const empty = outer.with({ parent: outer, relations: [], block: undefined, aliases: undefined });
  const { plan: from, relations = [] } = select.from ? bindFrom(empty, select.from) : {};
  const rows = empty.with({ relations });
  const block: Gathered = { aggregates: 0, order: [], windows: select.windows };
  const groups = rows.with({ block, clause: 'the select list' });

  const found = foundSetOf(rows, select, ending);
  const withFound = <Result>(bind: () => Result): Result => (found ? found.offeredTo(bind) : bind());

  const items = withFound(() => bindItems(groups, select.items, role === 'result'));
  const where = select.where && bindCondition(rows.with({ clause: 'WHERE' }), select.where);
  const groupBy = withFound(() => select.groupBy?.map((key) => bindGroupKey(rows, key, items)));
  const having = withFound(() => select.having && bindCondition(groups.with({ clause: 'HAVING' }), select.having));
  const keys = withFound(() => bindSortKeys(groups, ending.orderBy ?? [], items));
  const byPosition = [...(select.groupBy ?? []), ...(ending.orderBy ?? []).map(({ value }) => value)].some(
    ({ kind }) => kind === 'literal',
  );
  if (select.distinct || byPosition) checkStarWhole(rows, select);
  const hasSets = select.groupingSets !== undefined || block.asksGrouping;
  const columns = items.map(({ name, term }) => ({ name, type: term.type, origin: hasSets ? undefined : term.origin }));
  // In FileMaker, a table with no fields gives no rows. A result needs a column, or a tool's loop over tables stops.
  if (items.length === 0) {
    const plan = { kind: 'select', items: [terms.NULL], from, where: terms.constant(0) } as const;
    return { columns: [{ name: 'ROWID', type: terms.INTEGER }], plan };
  }

  const values = items.map(({ term }) => term);
  const sortedBy = keys.map(({ term }) => term);
  const isGrouped = groupBy !== undefined || having !== undefined || block.aggregates > 0;
  if (isGrouped) checkGrouped(rows, [...values, ...(having ? [having] : []), ...sortedBy], groupBy ?? [], select.at);
  if (select.distinct) checkDistinctOrder(rows, sortedBy, values, select.at);

  const isSingleRow = !hasSets && ((isGrouped && !groupBy) || !from);
  const gathered = isGrouped && !groupBy && !values.some(terms.gathers) ? forceAggregation(values) : values;
  const plan: SelectPlan = {
    kind: 'select',
    distinct: select.distinct,
    items: gathered,
    from,
    where,
    groupBy,
    having,
    orderBy: undefined,
  };
  // With a filter or a join, creation order would cost a sort or an index, and FileMaker does not promise it.
  const isCheap = keys.length > 0 || (!where && relations.length === 1);
  const ties = select.distinct ? values : isGrouped ? (groupBy ?? []) : isCheap ? creationOrder(relations) : [];
  const needsTies = role === 'result' || keys.length > 0 || ending.limit !== undefined || ending.offset !== undefined;
  const sets = hasSets
    ? groupBySets(rows, { ...plan, items: values }, setsOf(select, groupBy), sortedBy, select.at)
    : undefined;
  const result = sets
    ? ordered(
        rows,
        sets.plan,
        keys.map((key, at) => ({ ...key, term: sets.sortedBy[at]! })),
        !needsTies ? [] : select.distinct ? sets.plan.items : sets.ties,
        ending,
      )
    : ordered(rows, plan, keys, needsTies && !isSingleRow ? ties : [], ending);
  const runningOrder = result.order.filter(({ term }) => !terms.contains(term, isWindow));
  block.order.push(...(keys.length > 0 ? runningOrder : creationOrder(relations).map((term) => ({ term }))));

  if (found?.isUsed) {
    const isOneForOne =
      !isGrouped &&
      !select.distinct &&
      !keys.some(({ term }) => found.isUsedBy(term) || terms.contains(term, isWindow));
    const cut = isOneForOne ? (pagesFoundSet(ending) ? ending : { orderBy: ending.orderBy }) : {};
    found.fill(
      (ids) =>
        ordered(
          rows,
          { kind: 'select', items: ids, from, where },
          isOneForOne ? keys : [],
          creationOrder(relations),
          cut,
        ).plan,
    );
  }

  const [only, second] = relations;
  const isPlain =
    !isGrouped && !select.distinct && !second && !values.some(hasWrittenWindow) && result.plan.from === from;
  return {
    plan: result.plan,
    columns,
    isSingleRow,
    target: isPlain && only?.kind === 'table' && hasRowIds(only.table) ? only : undefined,
  };
}

function bindBlock(scope: Scope, block: Block): BoundQuery {
  if (block.kind === 'select') return bindSelect(scope, block, {}, 'nested');
  if (block.kind === 'values') return bindValues(scope, block);
  if (block.kind === 'query') return bindQuery(scope, block, 'nested');
  const [left, right] = [bindBlock(scope, block.left), bindBlock(scope, block.right)];
  checkStarWhole(scope, block);
  return combine(scope, block, left, right);
}

/** Sorts and pages the rows of a compound or parenthesized query. */
function bindEnding(outer: Scope, inner: BoundQuery, ending: Ending, isSorted: boolean): BoundQuery {
  const { columns } = inner;
  const alias = outer.context.newAlias();
  const relations: Relation[] = [{ kind: 'derived', name: undefined, alias, columns, optional: false }];
  const scope = outer.with({ parent: outer, relations, block: undefined });
  const values = outputTerms(alias, columns);
  const items = values.map((term, at) => ({ name: columns[at]!.name, term }));
  const plan: SelectPlan = { kind: 'select', items: values, from: { kind: 'derived', alias, query: inner.plan } };
  const keys = bindSortKeys(scope, ending.orderBy ?? [], items, true);
  return { columns, plan: ordered(scope, plan, keys, isSorted ? values : [], ending).plan };
}

function bindBody(scope: Scope, query: Query, role: Role): BoundResult {
  const { body } = query;
  if (body.kind === 'select') return bindSelect(scope, body, query, role);
  const hasEnding = Boolean(query.orderBy ?? query.offset ?? query.limit);
  if (body.kind === 'query' && !hasEnding) return bindQuery(scope, body, role);
  const isSorted = body.kind === 'compound' && body.operator !== 'UNION ALL';
  const inner = bindBlock(scope, body);
  return hasEnding || (isSorted && role === 'result') ? bindEnding(scope, inner, query, isSorted) : inner;
}

function bindCommonTable(scope: Scope, { name, names, query, recursive }: CommonTable, alias: string): BoundQuery {
  const { body } = query;
  const isPlainUnion = body.kind === 'compound' && body.operator.startsWith('UNION') && !query.commonTables;
  if (!recursive || !isPlainUnion || query.orderBy || query.limit || query.offset)
    return bindQuery(scope, query, 'nested');
  const seed = bindBlock(scope, body.left);
  const columns = renamed(scope, seed.columns, names).map((column) => ({
    name: column.name,
    type: isLong(column.type) ? { ...terms.NUMBER, digits: { ...ANY_DIGITS, long: true } } : loosened(column.type),
  }));
  const commonTables = [...scope.parts.commonTables, { name: name.text, alias, columns, recurs: true }];
  return combine(scope, body, { ...seed, columns }, bindBlock(scope.with({ commonTables }), body.right));
}

export function bindQuery(outer: Scope, query: Query, role: Role): BoundResult {
  let scope = outer;
  const tables = (query.commonTables ?? []).map((table) => {
    const alias = scope.context.newAlias();
    const { plan, columns } = bindCommonTable(scope, table, alias);
    const named = { name: table.name.text, alias, columns: renamed(scope, columns, table.names) };
    scope = scope.with({ commonTables: [...scope.parts.commonTables, named] });
    return { name: alias, query: plan };
  });
  const bound = bindBody(scope, query, role);
  return tables.length === 0
    ? bound
    : { ...bound, target: undefined, plan: { kind: 'with', tables, body: bound.plan } };
}
