/** Plans each select of a statement, from the outermost in. docs/architecture.md gives the reasons. */
import { ROWID_COLUMN } from '../../model/storage-names.js';
import type { Context } from '../binding/context.js';
import { isSame } from '../binding/grouping.js';
import * as terms from '../binding/terms.js';
import { type FromPlan, hasSubquery, isGrouped, type QueryPlan, type SelectPlan, type Term } from '../binding/terms.js';
import type { Rewrite } from '../plan.js';
import { isAnchored, seeksExtremes } from './anchors.js';
import { constantsFor, pushedInto, withEarlyHaving } from './conditions.js';
import { Estimates, lazySize, type Size, type Sized, sizeOf, UNKNOWN_SHARE } from './estimates.js';
import { MOST_HASHED_COLUMNS } from './hash-tables.js';
import {
  foldsInOrder,
  hashedGroups,
  type HashedGroups,
  hashedNesting,
  withoutDistinctAggregates,
} from './hashed-groups.js';
import { chooseJoin, MOST_MEMBERS } from './joins.js';
import { asSelect, type Join, joinOf, type Member, merged } from './members.js';
import { withSimplerOuterJoin } from './outer-joins.js';
import { pipelined } from './pipelines.js';
import { isSafe } from './safety.js';
import { isSearchable, pathsOf } from './searches.js';
import { asGroups, type Compound } from './set-operations.js';
import { inAsExists, inAsHashed, remembered, withoutItems } from './subqueries.js';
import {
  columnsOf,
  freeColumns,
  type FromItem,
  isCorrelated,
  isRowByRow,
  itemsOf,
  mapOutputs,
  mapTerm,
  outputsOf,
  type Subquery,
  within,
} from './trees.js';

/** What an anchored join, or a source of which nothing is known, is taken to give. */
const FEW_ROWS = 10;
const RECURSIVE_ROWS = 1000;
/** From this many values on, IN is worth a hash table. */
const MANY_VALUES = 1000;
/** SQLite parses a hashed grouping's rows twice, so those further out, which have fewer rows, are sorted. */
const DEEPEST_HASHED = 4;

/** How a query's rows are used. */
export interface Use {
  /** How often it runs, if it is correlated. */
  readonly runs: () => number;
  /** Whether the order in which they come can show. */
  readonly keepsOrder: boolean;
  /** All that matters is whether there is one. */
  readonly isTest?: boolean;
  /** They are the statement's result. */
  readonly isResult?: boolean;
  /** It is a part of a larger set operation, or a recursive table, and so must stay a compound. */
  readonly isBlock?: boolean;
}

export const once = (): number => 1;

type SizedSelect = Size & { readonly query: SelectPlan };

export class Optimizer {
  readonly estimates: Estimates;
  private readonly commonTables = new Map<string, Sized>();

  constructor(private readonly context: Context) {
    this.estimates = new Estimates(context);
  }

  private allows(rewrite: Rewrite): boolean {
    return !this.context.options.without?.includes(rewrite);
  }

  query(query: QueryPlan, use: Use): Sized {
    if (query.kind === 'select') return this.select(query, use);
    if (query.kind === 'compound') return this.compound(query, use);
    // A subquery that reads such a table would pass for one that reads no outer row.
    if (query.tables.some((table) => isCorrelated(table.query))) return { query, ...sizeOf(FEW_ROWS) };
    const tables = query.tables.map((table) => {
      this.commonTables.delete(table.name);
      const planned = this.query(table.query, { runs: once, keepsOrder: true, isBlock: table.isRecursive });
      this.commonTables.set(table.name, planned);
      return { ...table, query: planned.query };
    });
    const body = this.query(query.body, use);
    return { ...body, query: { ...query, tables, body: body.query } };
  }

  private compound(query: Compound, use: Use): Sized {
    const isSet = query.operator !== 'UNION ALL';
    const inner = { runs: use.runs, keepsOrder: use.keepsOrder && !isSet, isBlock: Boolean(use.isBlock) || isSet };
    const [left, right] = [this.query(query.left, inner), this.query(query.right, inner)];
    const planned = { ...query, left: left.query, right: right.query };
    const size = lazySize(
      () => left.rows() + right.rows(),
      (at) => Math.max(left.distinct(at), right.distinct(at)),
    );
    const mayHash = isSet && !use.isBlock && !isCorrelated(query) && this.allows('groups');
    const groups = mayHash && this.isMany(size) && hashedGroups(this.context, asGroups(this.context, planned));
    return groups
      ? this.overGroups(groups, { ...size, query: groups.rows }, use.keepsOrder)
      : { ...size, query: planned };
  }

  private isMany(size: Size): boolean {
    return this.context.options.plansSmallTables ?? (this.estimates.hasLargeTable && size.rows() >= MANY_VALUES);
  }

  /** Plans the subqueries of a term that is worked out so many times. */
  readonly term = (term: Term, runs: () => number): Term => {
    if (!hasSubquery(term)) return term;
    const inner = mapTerm(term, { term: (part) => this.term(part, runs), query: (query) => query });
    return inner.kind === 'subquery' ? this.subquery(inner, runs) : inner;
  };

  private subquery(term: Subquery, runs: () => number): Term {
    const { context, estimates } = this;
    const isTest = term.use === 'exists';
    const correlated = isCorrelated(term.query);
    // An IN that an index can answer must stay an IN.
    const rewrites = (): boolean =>
      this.allows('subqueries') && estimates.hasLargeTable && !(term.use === 'in' && this.isSoughtInIndex(term));
    const asExists = correlated && term.use === 'in' && rewrites() ? inAsExists(term) : undefined;
    if (asExists) return this.term(asExists, runs);
    const differing = (): number => Math.min(runs(), estimates.combinations(freeColumns(term)));
    const use = { runs: differing, keepsOrder: term.use === 'value', isTest };
    const inner = this.query(isTest ? withoutItems(term.query) : term.query, use);
    let planned = terms.subquery(term.use, term.type, inner.query, ...term.operands);
    if (correlated) return rewrites() ? remembered(context, planned as Subquery) : planned;
    if (term.use !== 'in') return planned;
    if (this.isWorthHashing(term, inner)) planned = inAsHashed(context, term, inner.query);
    estimates.defineList(planned, inner);
    return planned;
  }

  /** Whether an index of the outer table can be searched for the values of an IN. */
  private isSoughtInIndex(term: Subquery): boolean {
    const sought = term.operands[0]!;
    if (sought.kind !== 'column') return false;
    const table = this.estimates.tableOf(sought.alias);
    return table !== undefined && isSearchable(term, sought.alias, table);
  }

  /** Not where the values are few enough to be sought in an index of the outer table. */
  private isWorthHashing(term: Subquery, values: Size): boolean {
    const { estimates } = this;
    const [sought] = term.operands;
    if ((sought!.kind === 'builtin' && sought!.name === 'row') || !this.allows('subqueries')) return false;
    if (!estimates.hasLargeTable) return false;
    return this.isSoughtInIndex(term) ? values.rows() >= estimates.distinct(sought!) / 5 : this.isMany(values);
  }

  /** Plans a derived table, and tells the estimates what each alias stands for. */
  private item(item: FromItem, use: Use): FromItem {
    const planned = item.kind === 'derived' ? this.query(item.query, use) : undefined;
    const common = item.kind === 'common' ? (this.commonTables.get(item.name) ?? sizeOf(RECURSIVE_ROWS)) : undefined;
    const table = item.kind === 'table' && !item.table.link ? item.table : undefined;
    this.estimates.define(item.alias, planned ?? common ?? table ?? sizeOf(FEW_ROWS));
    return item.kind === 'derived' ? { ...item, query: planned!.query } : item;
  }

  from(from: FromPlan, use: Use, runs: () => number): FromPlan {
    if (from.kind !== 'join') return this.item(from, use);
    const [left, right] = [this.from(from.left, use, runs), this.from(from.right, use, runs)];
    return { ...from, left, right, on: from.on && this.term(from.on, runs) };
  }

  /** The size of a select's result, when its FROM and WHERE give so many rows. */
  private sized(query: SelectPlan, given: SelectPlan, chosen: () => number): SizedSelect {
    const { estimates } = this;
    const { groupBy, having, limit, items } = given;
    const rows = (): number => {
      if (!groupBy && isGrouped(given)) return 1;
      const keys = groupBy ?? (given.distinct ? items : undefined);
      const groups = keys?.reduce((count, key) => count * estimates.distinct(key), 1) ?? Infinity;
      const most = limit?.kind === 'slot' ? MANY_VALUES : Infinity;
      return Math.min(most, Math.min(chosen(), groups) * (having ? UNKNOWN_SHARE : 1));
    };
    return { query, ...lazySize(rows, (position) => estimates.distinct(items[position]!)) };
  }

  /** Leaves the order of the join to SQLite. */
  private unplanned(select: SelectPlan, use: Use, rows?: () => number): SizedSelect {
    const largest = (): number => Math.max(1, ...itemsOf(select.from).map(({ alias }) => this.estimates.rowsOf(alias)));
    const chosen = rows ?? largest;
    const runs = (): number => chosen() * (isCorrelated(select) ? use.runs() : 1);
    const inner = { runs: use.runs, keepsOrder: !ignoresOrder(select, use) };
    const from = select.from && this.from(select.from, inner, runs);
    const where = select.where && this.term(select.where, runs);
    return this.sized({ ...mapOutputs(select, (term) => this.term(term, runs)), from, where }, select, chosen);
  }

  /** Takes the first that fits: SQLite's own, a simpler outer join, hashed groups, or a join in a chosen order. */
  private select(given: SelectPlan, use: Use): SizedSelect {
    const select = this.allows('merging') ? withEarlyHaving(given) : given;
    const hasOwnRows = itemsOf(select.from).every(({ kind }) => kind !== 'remote' && kind !== 'array');
    if (!select.from || !hasOwnRows) return this.unplanned(select, use);
    const correlated = isCorrelated(select);
    const written = joinOf(select);
    const join =
      written && this.allows('merging') ? merged(written, select, ignoresOrder(select, use), MOST_MEMBERS) : written;
    if (join && !correlated && isAnchored(join, use)) return this.unplanned(asSelect(join), use, () => FEW_ROWS);
    if (!this.estimates.hasLargeTable) return this.unplanned(select, use);
    const simpler = !join && this.allows('joins') && withSimplerOuterJoin(this.context, select);
    if (simpler) return this.select(simpler, use);
    const grouped =
      correlated || (join && isReadInGroups(join)) ? undefined : this.hashed(join ? asSelect(join) : select, use);
    if (grouped) return grouped;
    if (!join || join.members.length > MOST_MEMBERS) return this.unplanned(select, use);
    return this.joined(this.pushedDown(join), use, correlated);
  }

  private hashed(select: SelectPlan, use: Use): SizedSelect | undefined {
    if (!this.allows('groups') || itemsOf(select.from).some((item) => this.isPinned(item))) return undefined;
    const { context } = this;
    const twoSteps = withoutDistinctAggregates(context, select);
    if (twoSteps) return this.select(twoSteps, use);
    const isDistinct = select.distinct && isRowByRow({ ...select, distinct: false });
    const groups = hashedGroups(context, isDistinct ? { ...select, distinct: false, groupBy: select.items } : select);
    if (!groups) return undefined;
    const rows = this.select(groups.rows, { runs: once, keepsOrder: false });
    return this.overGroups(groups, rows, use.keepsOrder && !isDistinct);
  }

  private overGroups(groups: HashedGroups, rows: SizedSelect, keepsOrder: boolean): SizedSelect {
    const { estimates } = this;
    const count = (): number =>
      Math.min(
        rows.rows(),
        groups.keys.reduce((product, _, at) => product * rows.distinct(at), 1),
      );
    estimates.define(
      groups.alias,
      lazySize(count, (at) => (groups.keys[at] ? rows.distinct(at) : Infinity)),
    );
    const { outer } = groups;
    // SQLite's sort would have left the groups in the order of their keys.
    const orderBy = outer.orderBy ?? (keepsOrder ? groups.keys.map((term) => ({ term })) : undefined);
    const planned = mapOutputs({ ...outer, orderBy }, (term) => this.term(term, count));
    const isTooDeep = hashedNesting(rows.query, (name) => this.commonTables.get(name)?.query) >= DEEPEST_HASHED;
    const from = groups.from(rows.query, isTooDeep ? 'sorting' : 'hashing');
    const query = { ...planned, from, where: outer.where && this.term(outer.where, count) };
    return this.sized(query, outer, () => count() * (outer.where ? UNKNOWN_SHARE : 1));
  }

  /** Has each derived table test the conditions that read nothing else. */
  private pushedDown(join: Join): Join {
    if (!this.allows('merging')) return join;
    let { conditions } = join;
    const members = join.members.map(({ item, on }): Member => {
      if (item.kind !== 'derived') return { item, on };
      let { query } = item;
      const isPushed = (condition: Term): boolean => {
        const isOwn = freeColumns(condition).map(({ alias }) => alias === item.alias);
        const mayMove = isOwn[0] && !isOwn.includes(false) && isSafe(condition) && !hasSubquery(condition);
        const narrowed = mayMove ? pushedInto(query, item.alias, condition) : undefined;
        query = narrowed ?? query;
        return narrowed !== undefined;
      };
      constantsFor(item.alias, on ?? conditions, conditions).forEach(isPushed);
      const kept = (on ?? conditions).filter((condition) => !isPushed(condition));
      if (!on) conditions = kept;
      return { item: { ...item, query }, on: on && kept };
    });
    return { ...join, members, conditions };
  }

  /** Whether its rows differ from one run of the select to the next, as those of a recursive table do. */
  private isPinned(item: FromItem): boolean {
    return item.kind === 'common'
      ? !this.commonTables.has(item.name)
      : item.kind === 'derived' && isCorrelated(item.query);
  }

  private joined(given: Join, use: Use, correlated: boolean): SizedSelect {
    const { context, estimates } = this;
    const { select } = given;
    const pinned = given.members.filter(({ item }) => this.isPinned(item));
    const everything = within(asSelect(given));
    const isTooWide = columnsOf(everything).length + MOST_MEMBERS > MOST_HASHED_COLUMNS;
    const canOrder = pinned.length + Number(correlated) < 2 && pinned.every(({ on }) => !on) && !isTooWide;
    if (!canOrder || !this.allows('joins')) return this.unplanned(asSelect(given), use);

    const inner = { runs: use.runs, keepsOrder: !ignoresOrder(select, use) };
    const join = { ...given, members: given.members.map(({ item, on }) => ({ item: this.item(item, inner), on })) };
    const runs = correlated ? Math.max(1, use.runs()) : undefined;
    const stopsEarly = Boolean(use.isTest) || select.limit !== undefined || seeksExtremes(select);
    const options = { runs, stopsEarly, pinned: new Set(pinned.map(({ item }) => item.alias)) };
    const chosen = chooseJoin(estimates, join, options, this.term);
    if (!chosen) return this.unplanned(asSelect(given), use);
    const { tree, late } = chosen;
    estimates.addCost(tree.cost);
    const outputs = mapOutputs(select, (term) => this.term(term, () => tree.rows));
    const isTest = Boolean(use.isTest) && isRowByRow(select);
    const query = pipelined(context, chosen, outputs, isTest);
    return this.sized(query, select, () => (tree.rows / (runs ?? 1)) * UNKNOWN_SHARE ** late.length);
  }
}

/** Whether the order in which a select's tables give their rows cannot show, or is not promised. */
function ignoresOrder(select: SelectPlan, use: Use): boolean {
  if (foldsInOrder(select)) return false;
  const isJoin = select.from?.kind === 'join';
  // A sort leaves rows that tie in the order in which they came.
  return isGrouped(select) || (isJoin && Boolean(select.orderBy)) || (!select.limit && (isJoin || !use.keepsOrder));
}

/** Whether an index gives a lone table's rows group by group, with no sort and few reads of the table. */
function isReadInGroups({ members, conditions, select }: Join): boolean {
  const { item } = members[0]!;
  const [key] = select.groupBy ?? (select.distinct ? select.items : []);
  if (members.length > 1 || item.kind !== 'table' || key?.kind !== 'column') return false;
  const stopsEarly = select.limit && (!select.orderBy || isSame(select.orderBy[0]!.term, key));
  const read = columnsOf([...outputsOf(select), ...conditions]);
  return pathsOf(item.table).some(
    ({ index, columns }) =>
      columns[0] === key.column &&
      (!index || stopsEarly || read.every(({ column }) => column === ROWID_COLUMN || columns.includes(column))),
  );
}
