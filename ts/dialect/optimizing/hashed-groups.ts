/**
 * SQLite groups rows by sorting them all. This has the addon total them in a hash table:
 *
 *     WITH built AS MATERIALIZED (SELECT fm_hashGroups(…, key, part) FROM the rows)
 *     SELECT key, total FROM fm_groups(built)
 *     UNION ALL SELECT key, sum(part) FROM fm_leftOver(built) GROUP BY key
 *
 * What the addon has no memory or digits for is left over, so the result never depends on what it takes.
 */
import { type Context, namelessColumns, outputTerms } from '../binding/context.js';
import { isSame, placeAmong } from '../binding/grouping.js';
import * as terms from '../binding/terms.js';
import {
  type Aggregate,
  type AggregateName,
  aggregatesIn,
  type FromPlan,
  type QueryPlan,
  type SelectPlan,
  type Term,
} from '../binding/terms.js';
import { building, builtOnce, MOST_HASHED_COLUMNS, reading } from './hash-tables.js';
import { columnsOf, isBulky, itemsOf, mapOutputs, mapTerm, outputsOf, substitute, within } from './trees.js';

/** In the order in which `fm_hashGroups` takes them: what is added up, what the least is kept of, and the greatest. */
const FOLDS: readonly (readonly AggregateName[])[] = [
  ['count', 'sum', 'fm_sum'],
  ['min', 'fm_minimum'],
  ['max', 'fm_maximum'],
];

/** Whether partial totals add up to it. The addon would take bytes for a wide number. */
const isFoldable = ({ name, type }: Aggregate): boolean => FOLDS.flat().includes(name) && !isBulky(type);

/** Whether the order of the rows can show in the select's aggregates. */
export const foldsInOrder = (select: SelectPlan): boolean =>
  outputsOf(select).some((term) => terms.hasWindow(term) || !aggregatesIn(term).every(isFoldable));

/** Each once, in the order of `FOLDS`. Gives nothing unless all are foldable. */
function foldablesOf(select: SelectPlan): Aggregate[] | undefined {
  const all = outputsOf(select).flatMap(aggregatesIn);
  const keys = select.groupBy ?? [];
  if (all.length + keys.length > MOST_HASHED_COLUMNS || !all.every(isFoldable)) return undefined;
  if ([...all, ...keys].some(terms.isRandom)) return undefined;
  const found = all.filter((term, at) => placeAmong(all, term) === at);
  return FOLDS.flatMap((names) => found.filter(({ name }) => names.includes(name)));
}

/** What one row gives to the total. */
function partOf({ name, operands: [value] }: Aggregate): Term {
  return name !== 'count' ? value! : value ? terms.isNotNull(value) : terms.constant(1);
}

const totalOf = ({ name, type }: Aggregate, part: Term): Term =>
  terms.aggregate(name === 'count' ? 'sum' : name, type, part);

/** Has the outputs read `columns` in place of the keys. Gives nothing if they read the rows in any other way. */
function overGroups(
  select: SelectPlan,
  columns: readonly Term[],
  forAggregate: (term: Aggregate) => Term,
): SelectPlan | undefined {
  const keys = select.groupBy ?? [];
  const own = new Set(itemsOf(select.from).map(({ alias }) => alias));
  const forKey = (term: Term): Term | undefined => columns[placeAmong(keys, term)];
  function change(term: Term): Term {
    const replaced = term.kind === 'aggregate' && !term.window ? forAggregate(term) : term.weight > 1 && forKey(term);
    if (replaced) return terms.retyped(replaced, term.type);
    const inner = mapTerm(term, { term: change, query: (query) => query });
    return term.kind === 'subquery' || term.kind === 'column' ? substitute(inner, own, forKey) : inner;
  }
  const changed = mapOutputs(select, change);
  return columnsOf(outputsOf(changed)).some(({ alias }) => own.has(alias)) ? undefined : changed;
}

/** `COUNT(DISTINCT x)` counts the groups of a select that groups by `x` too. Such aggregates must share their `x`. */
export function withoutDistinctAggregates(context: Context, select: SelectPlan): SelectPlan | undefined {
  const aggregates = foldablesOf(select) ?? [];
  const [value, ...others] = aggregates.flatMap(({ distinct, operands }) => (distinct ? operands : []));
  if (!value || !others.every((other) => isSame(other, value))) return undefined;
  const keys = [...(select.groupBy ?? []), value];
  const items = [...keys, ...aggregates.filter(({ distinct }) => !distinct)];
  const groups = context.deriveSelect({ kind: 'select', items, from: select.from, where: select.where, groupBy: keys });
  const changed = overGroups(select, groups.terms, (term) => {
    if (term.distinct) return terms.aggregate(term.name, term.type, groups.terms[keys.length - 1]!);
    const total = totalOf(term, groups.terms[placeAmong(items, term)]!);
    return term.name === 'count' ? terms.builtin('coalesce', term.type, total, terms.constant(0)) : total;
  });
  return changed && { ...changed, from: groups.from, where: undefined };
}

const buildsGroups = (term: Term): boolean => term.kind === 'aggregate' && term.name === 'fm_hashGroups';
const nestings = new WeakMap<Term | QueryPlan, number>();

/** How many hashed groupings lie one within another. `stepNamed` gives the plan of a WITH step. */
export function hashedNesting(node: Term | QueryPlan, stepNamed: (name: string) => QueryPlan | undefined): number {
  if (!nestings.has(node)) {
    // A recursive step reads itself.
    nestings.set(node, 0);
    const items = node.kind === 'select' ? itemsOf(node.from) : [];
    const steps = items.flatMap((item) => (item.kind === 'common' ? (stepNamed(item.name) ?? []) : []));
    const inner = [...within(node), ...steps].reduce((most, part) => Math.max(most, hashedNesting(part, stepNamed)), 0);
    nestings.set(node, inner + Number(node.kind === 'select' && node.items.some(buildsGroups)));
  }
  return nestings.get(node)!;
}

export interface HashedGroups {
  /** Gives each row's keys and parts. */
  readonly rows: SelectPlan;
  /** The select's outputs over the groups, with HAVING as WHERE. It still lacks its FROM. */
  readonly outer: SelectPlan;
  readonly alias: string;
  /** The keys, as `outer` reads them. */
  readonly keys: readonly Term[];
  /** Takes `rows` once they are planned. */
  from(rows: SelectPlan, by: 'hashing' | 'sorting'): FromPlan;
}

export function hashedGroups(context: Context, select: SelectPlan): HashedGroups | undefined {
  const { groupBy: keys, from, where } = select;
  const aggregates = foldablesOf(select);
  if (!keys || !aggregates || aggregates.some(({ distinct }) => distinct)) return undefined;
  const alias = context.newAlias();
  const columns = outputTerms(alias, namelessColumns([...keys, ...aggregates]));
  const changed = overGroups(select, columns, (term) => columns[keys.length + placeAmong(aggregates, term)]!);
  if (!changed) return undefined;

  function sorted(parts: { from: FromPlan; terms: Term[] }): SelectPlan {
    const groupBy = parts.terms.slice(0, keys!.length);
    const totals = aggregates!.map((term, at) => totalOf(term, parts.terms[groupBy.length + at]!));
    return { kind: 'select', items: [...groupBy, ...totals], from: parts.from, groupBy };
  }

  function hashed(rows: SelectPlan): QueryPlan {
    const counts = FOLDS.slice(0, -1).map((names) => aggregates!.filter(({ name }) => names.includes(name)).length);
    const name = context.newAlias();
    const read = (reader: 'fm_groups' | 'fm_leftOver'): ReturnType<typeof reading> => {
      const built = context.newAlias();
      const items = outputTerms(built, [{ name: '', type: terms.INTEGER }]);
      const number = builtOnce({ kind: 'select', items, from: { kind: 'common', name, alias: built } });
      const table = reading(context, reader, [number], columns);
      context.notes.set(table.from.alias, { kind: reader === 'fm_groups' ? 'groups' : 'leftOver' });
      return table;
    };
    const whole = read('fm_groups');
    const body: QueryPlan = {
      kind: 'compound',
      operator: 'UNION ALL',
      left: { kind: 'select', items: whole.terms, from: whole.from },
      right: sorted(read('fm_leftOver')),
    };
    const tables = [{ name, query: building('fm_hashGroups', [keys!.length, ...counts], rows), isMaterialized: true }];
    return { kind: 'with', tables, body };
  }

  /** A window takes groups that tie in the order in which they come. Without the limit, SQLite would drop the sort. */
  function inKeyOrder(plan: QueryPlan): SelectPlan {
    const { from, terms: items } = context.derive({ plan, columns: namelessColumns(columns) });
    const orderBy = items.slice(0, keys!.length).map((term) => ({ term }));
    return { kind: 'select', items, from, orderBy, limit: terms.constant(-1), offset: terms.constant(0) };
  }

  function groupsFrom(rows: SelectPlan, by: 'hashing' | 'sorting'): FromPlan {
    const groups = by === 'hashing' ? hashed(rows) : sorted(context.deriveSelect(rows));
    return { kind: 'derived', alias, query: outputsOf(select).some(terms.hasWindow) ? inKeyOrder(groups) : groups };
  }
  return {
    rows: { kind: 'select', items: [...keys, ...aggregates.map(partOf)], from, where },
    outer: { ...changed, from: undefined, where: changed.having, groupBy: undefined, having: undefined },
    alias,
    keys: columns.slice(0, keys.length),
    from: groupsFrom,
  };
}
