/** Lays a select's FROM and WHERE out flat: the *members* of its join, and the conditions on them. */
import { ROWID_COLUMN } from '../../model/storage-names.js';
import * as terms from '../binding/terms.js';
import type { FromPlan, SelectPlan, Term } from '../binding/terms.js';
import { factored, rejectsNull } from './conditions.js';
import {
  allOf,
  freeColumns,
  type FromItem,
  isCorrelated,
  isRowByRow,
  itemsOf,
  mapOutputs,
  split,
  withItems,
} from './trees.js';

export interface Member {
  readonly item: FromItem;
  /** Present for an *optional* member, the side of an outer join that may have no row. */
  readonly on?: readonly Term[];
}

export interface Join {
  readonly members: readonly Member[];
  readonly conditions: readonly Term[];
  /** Only its outputs count. They read the members. */
  readonly select: SelectPlan;
}

type Flat = Omit<Join, 'select'>;

/** Gives nothing for a FULL join, or for an outer join whose optional side is itself a join. */
function flatten(from: FromPlan): Flat | undefined {
  if (from.kind !== 'join') return { members: [{ item: from }], conditions: [] };
  const [kept, other] = from.side === 'RIGHT' ? [from.right, from.left] : [from.left, from.right];
  const left = flatten(kept);
  if (!left || from.side === 'FULL') return undefined;
  if (from.side !== 'INNER')
    return other.kind === 'join'
      ? undefined
      : { ...left, members: [...left.members, { item: other, on: split(from.on) }] };
  const right = flatten(other);
  return (
    right && {
      members: [...left.members, ...right.members],
      conditions: [...left.conditions, ...right.conditions, ...split(from.on)],
    }
  );
}

/** An outer join is an inner one where a condition refuses its empty rows. */
function withoutIdleOuterJoins({ members, conditions }: Flat): Flat {
  const at = members.findLastIndex(({ item, on }) => on && conditions.some((test) => rejectsNull(test, item.alias)));
  if (at < 0) return { members, conditions };
  const { item, on } = members[at]!;
  return withoutIdleOuterJoins({ members: members.with(at, { item }), conditions: [...on!, ...conditions] });
}

export function joinOf(select: SelectPlan): Join | undefined {
  const flat = select.from && flatten(select.from);
  if (!flat) return undefined;
  const members = flat.members.map(({ item, on }) => ({ item, on: on?.flatMap(factored) }));
  const conditions = [...flat.conditions, ...split(select.where)].flatMap(factored);
  return { ...withoutIdleOuterJoins({ members, conditions }), select };
}

/** What stands for a derived table once it is merged into the select that reads it. */
interface Contents extends Flat {
  readonly items: readonly Term[];
}

function contentsOf({ item, on }: Member, outer: SelectPlan, ignoresOrder: boolean): Contents | undefined {
  if (item.kind !== 'derived' || item.isFenced || item.query.kind !== 'select') return undefined;
  const { query } = item;
  if (!isRowByRow(query) || (query.orderBy && !ignoresOrder) || terms.drawsValues(query)) return undefined;
  const aliases = new Set(itemsOf(query.from).map(({ alias }) => alias));
  // SQLite gives an aggregate that reads only outer columns to the outer query.
  const readsOwn = (term: Term): boolean => freeColumns(term).some(({ alias }) => aliases.has(alias));
  const join = isCorrelated(outer) && !query.items.every(readsOwn) ? undefined : joinOf(query);
  if (!join || !on) return join && { ...join, items: query.items };
  const [only, another] = join.members;
  if (another || only!.item.kind !== 'table') return undefined;
  const rowId = terms.term({ kind: 'column', alias: only!.item.alias, column: ROWID_COLUMN }, terms.INTEGER);
  const orEmpty = (term: Term): Term =>
    term.kind === 'column' && readsOwn(term) ? term : terms.caseOf(term.type, terms.isNotNull(rowId), term);
  const members = [{ item: only!.item, on: [...join.conditions, ...on] }];
  return { members, conditions: [], items: query.items.map(orEmpty) };
}

/** Merges in each derived table that only chooses rows and works out values, so that its tables join freely. */
export function merged(join: Join, original: SelectPlan, ignoresOrder: boolean, mostMembers: number): Join {
  for (const [at, member] of join.members.entries()) {
    const contents = contentsOf(member, original, ignoresOrder);
    if (!contents || join.members.length + contents.members.length > mostMembers) continue;
    const change = (term: Term): Term => withItems(term, member.item.alias, contents.items);
    const members = join.members.toSpliced(at, 1, ...contents.members);
    const flat = withoutIdleOuterJoins({
      members: members.map(({ item, on }) => ({ item, on: on?.map(change) })),
      conditions: [...contents.conditions, ...join.conditions.map(change)],
    });
    return merged({ ...flat, select: mapOutputs(join.select, change) }, original, ignoresOrder, mostMembers);
  }
  return join;
}

/** The select again, for SQLite to order its join. */
export function asSelect({ members, conditions, select }: Join): SelectPlan {
  const from = members
    .slice(1)
    .reduce<FromPlan>(
      (left, { item, on }) => ({ kind: 'join', side: on ? 'LEFT' : 'INNER', left, right: item, on: allOf(on ?? []) }),
      members[0]!.item,
    );
  return { ...select, from, where: allOf(conditions) };
}
