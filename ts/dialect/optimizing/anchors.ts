/**
 * A join is *anchored* where it starts from a few rows and reaches the others by indexes. SQLite plans such a join well
 * by itself, so a look-up never waits for statistics.
 */
import { ROWID_COLUMN } from '../../model/storage-names.js';
import { aggregatesIn, hasWindow, isGrouped, type SelectPlan, type Term } from '../binding/terms.js';
import type { Join, Member } from './members.js';
import { type Bound, boundOf, boundsOn, findsOneRow, leadsPath, pathsOf } from './searches.js';
import { freeColumns, outputsOf } from './trees.js';

/** SQLite searches no index of a field for a ROWID, since their affinities differ. */
function isUsable({ kind, column, values }: Bound): boolean {
  const isRowId = (term: Term): boolean => term.kind === 'column' && term.column === ROWID_COLUMN;
  return kind === 'equal' && (isRowId(column) || !values.some(isRowId));
}

function isReached({ item, on }: Member, join: Join, reached: ReadonlySet<string>, needsOneRow: boolean): boolean {
  if (item.kind !== 'table') return false;
  const bounds = (on ?? join.conditions).flatMap((condition) => boundOf(condition, item.alias) ?? []).filter(isUsable);
  const known = bounds.filter(({ values }) => {
    const columns = values.flatMap(freeColumns);
    return columns.every(({ alias }) => reached.has(alias)) && (columns.length > 0 || reached.size === 0);
  });
  return pathsOf(item.table).some((path) => {
    const used = boundsOn(path, known);
    return needsOneRow ? findsOneRow(path, used) : used.length > 0;
  });
}

/** Whether it asks for nothing but MIN or MAX, which lie at the ends of an index. */
export function seeksExtremes({ groupBy, items }: SelectPlan): boolean {
  const aggregates = groupBy ? [] : items.flatMap(aggregatesIn);
  return aggregates.length > 0 && aggregates.every(({ name }) => name === 'min' || name === 'max');
}

/** The member that has an index in the order of this key. */
export function orderedBy(members: readonly Member[], key: Term): Member | undefined {
  return members.find(
    ({ item }) =>
      item.kind === 'table' && key.kind === 'column' && key.alias === item.alias && leadsPath(item.table, key.column),
  );
}

/** The member whose rows come in the order that lets a select stop early: at its limit, or at its one MIN or MAX. */
function leaderOf({ members, select }: Join, isTest: boolean): Member | undefined {
  const [only, another] = members.length === 1 && seeksExtremes(select) ? select.items.flatMap(aggregatesIn) : [];
  if (only && !another) return orderedBy(members, only.operands[0]!);
  if (!(isTest || select.limit) || select.distinct || isGrouped(select) || outputsOf(select).some(hasWindow))
    return undefined;
  const key = select.orderBy?.[0]!.term;
  return key ? orderedBy(members, key) : members[0];
}

/** A lone table whose rows are the result needs only some index that it can search, as nothing waits for its size. */
export function isAnchored(join: Join, { isTest = false, isResult = false } = {}): boolean {
  const { members } = join;
  const needsOneRow = !isResult || members.length > 1;
  const anchor =
    members.find((member) => !member.on && isReached(member, join, new Set(), needsOneRow)) ?? leaderOf(join, isTest);
  if (anchor?.item.kind !== 'table' || anchor.on) return false;
  const reached = new Set([anchor.item.alias]);
  for (;;) {
    const next = members.find((member) => !reached.has(member.item.alias) && isReached(member, join, reached, false));
    if (!next) return reached.size === members.length;
    reached.add(next.item.alias);
  }
}
