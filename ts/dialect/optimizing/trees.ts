/** Walks and rewrites the typed tree. A part in which nothing changes stays the same object. */
import * as terms from '../binding/terms.js';
import type { FromPlan, QueryPlan, SelectPlan, SortTerm, Term, TermType } from '../binding/terms.js';

export type Column = Term & { kind: 'column' };
export type Subquery = Term & { kind: 'subquery' };
/** What a FROM joins. */
export type FromItem = Exclude<FromPlan, { kind: 'join' }>;

export const columnKey = ({ alias, column }: Column): string => `${alias}.${column}`;

/** A value of such a type may take many megabytes. */
export const isBulky = ({ kind }: TermType): boolean => kind === 'container' || kind === 'bytes';

/** The parts of a condition that must all hold, or with OR, of which one must. */
export function split(term: Term | undefined, operator: 'AND' | 'OR' = 'AND'): Term[] {
  if (term?.kind !== 'infix' || term.operator !== operator) return term ? [term] : [];
  return term.operands.flatMap((operand) => split(operand, operator));
}

export const allOf = (conditions: readonly Term[]): Term | undefined =>
  conditions.length > 0 ? terms.chain('AND', conditions) : undefined;

export function itemsOf(from: FromPlan | undefined): FromItem[] {
  return from?.kind === 'join' ? [...itemsOf(from.left), ...itemsOf(from.right)] : from ? [from] : [];
}

/** What a select works out for each of its rows or groups. */
export function outputsOf({ items, groupBy = [], having, orderBy = [] }: SelectPlan): Term[] {
  return [...items, ...groupBy, ...(having ? [having] : []), ...orderBy.map(({ term }) => term)];
}

/** Whether each row that it chooses is one row of its result, whatever the others hold. */
export const isRowByRow = (select: SelectPlan): boolean =>
  !select.distinct && !select.limit && !terms.isGrouped(select) && !outputsOf(select).some(terms.hasWindow);

export interface Changes {
  readonly term: (term: Term) => Term;
  readonly query: (query: QueryPlan) => QueryPlan;
}

const mapOrder = (keys: readonly SortTerm[], change: Changes['term']): SortTerm[] =>
  keys.map((key) => ({ ...key, term: change(key.term) }));

/** Changes what lies directly within a term. */
export function mapTerm(term: Term, change: Changes): Term {
  const operands = term.operands.map((operand) => change.term(operand));
  if (term.kind === 'aggregate' && term.window?.order)
    return terms.term({ ...term, window: { order: mapOrder(term.window.order, change.term) } }, term.type, operands);
  const query = term.kind === 'subquery' ? change.query(term.query) : undefined;
  if (term.kind === 'subquery' && query !== term.query)
    return terms.term({ ...term, query: query! }, term.type, operands);
  const isSame = operands.every((operand, at) => operand === term.operands[at]);
  return isSame ? term : terms.term({ ...term }, term.type, operands);
}

export function mapOutputs(select: SelectPlan, change: Changes['term']): SelectPlan {
  const changed = new Map<Term, Term>();
  const once = (term: Term): Term => changed.get(term) ?? changed.set(term, change(term)).get(term)!;
  const { items, groupBy, having, orderBy } = select;
  return {
    ...select,
    items: items.map(once),
    groupBy: groupBy?.map(once),
    having: having && once(having),
    orderBy: orderBy && mapOrder(orderBy, once),
  };
}

export function mapFrom(from: FromPlan, change: Changes): FromPlan {
  switch (from.kind) {
    case 'join':
      return {
        ...from,
        left: mapFrom(from.left, change),
        right: mapFrom(from.right, change),
        on: from.on && change.term(from.on),
      };
    case 'derived':
      return { ...from, query: change.query(from.query) };
    case 'hashed':
      return { ...from, arguments: from.arguments.map((argument) => change.term(argument)) };
    case 'remote':
      return { ...from, values: change.term(from.values) };
    default:
      return from;
  }
}

/** Changes what lies directly within a query. */
export function mapQuery(query: QueryPlan, change: Changes): QueryPlan {
  if (query.kind === 'compound') return { ...query, left: change.query(query.left), right: change.query(query.right) };
  if (query.kind === 'with') {
    const tables = query.tables.map((table) => ({ ...table, query: change.query(table.query) }));
    return { ...query, tables, body: change.query(query.body) };
  }
  const from = query.from && mapFrom(query.from, change);
  return { ...mapOutputs(query, change.term), from, where: query.where && change.term(query.where) };
}

function withinFrom(from: FromPlan | undefined): (Term | QueryPlan)[] {
  if (from?.kind === 'join') return [...withinFrom(from.left), ...withinFrom(from.right), ...split(from.on)];
  if (from?.kind === 'hashed') return [...from.arguments];
  return from?.kind === 'derived' ? [from.query] : from?.kind === 'remote' ? [from.values] : [];
}

/** The terms and queries that lie directly within one. */
export function within(node: Term | QueryPlan): readonly (Term | QueryPlan)[] {
  if (node.kind === 'compound') return [node.left, node.right];
  if (node.kind === 'with') return [...node.tables.map(({ query }) => query), node.body];
  if (node.kind === 'select')
    return [...withinFrom(node.from), ...(node.where ? [node.where] : []), ...outputsOf(node)];
  return node.kind === 'subquery' ? [...node.operands, node.query] : terms.partsOf(node);
}

const knownColumns = new WeakMap<Term | QueryPlan, readonly Column[]>();

/** The columns that it reads from outside itself, each once. A query that has any is *correlated*. */
export function freeColumns(node: Term | QueryPlan): readonly Column[] {
  if (node.kind === 'column') return [node];
  if (node.kind === 'slot' || node.kind === 'constant') return [];
  let columns = knownColumns.get(node);
  if (columns) return columns;
  const own = new Set(node.kind === 'select' ? itemsOf(node.from).map(({ alias }) => alias) : []);
  columns = columnsOf(within(node)).filter(({ alias }) => !own.has(alias));
  knownColumns.set(node, columns);
  return columns;
}

export function columnsOf(nodes: readonly (Term | QueryPlan)[]): Column[] {
  const byKey = new Map<string, Column>();
  for (const node of nodes) for (const column of freeColumns(node)) byKey.set(columnKey(column), column);
  return [...byKey.values()];
}

export const isCorrelated = (query: QueryPlan): boolean => freeColumns(query).length > 0;

/**
 * Replaces the parts that read these aliases, outermost first, where `swap` gives another. A subquery may use an alias
 * again for a table of its own, and that is left alone.
 */
export function substitute(term: Term, aliases: ReadonlySet<string>, swap: (part: Term) => Term | undefined): Term {
  const changesFor = (sought: ReadonlySet<string>): Changes => {
    const changes: Changes = {
      term(part) {
        if (!freeColumns(part).some(({ alias }) => sought.has(alias))) return part;
        const other = swap(part);
        return other ? terms.retyped(other, part.type) : mapTerm(part, changes);
      },
      query(query) {
        const read = new Set(freeColumns(query).flatMap(({ alias }) => (sought.has(alias) ? alias : [])));
        return read.size > 0 ? mapQuery(query, changesFor(read)) : query;
      },
    };
    return changes;
  };
  return changesFor(aliases).term(term);
}

export const positionOf = ({ column }: Column): number => Number(column.slice(1));

/** Puts a derived table's items in place of its columns. */
export const withItems = (term: Term, alias: string, items: readonly Term[]): Term =>
  substitute(term, new Set([alias]), (part) => (part.kind === 'column' ? items[positionOf(part)] : undefined));
