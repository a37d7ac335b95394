/** Sorts a join's conditions by where they are tested, and has its order chosen. */
import { isRandom, type Term } from '../binding/terms.js';
import { isImplied, sidesOfEquality } from './conditions.js';
import { type Estimates, UNKNOWN_SHARE } from './estimates.js';
import { JoinOrder, type JoinTree, type Link, readOf, type Side } from './join-order.js';
import type { Join } from './members.js';
import { type Relation, relationOf } from './relations.js';
import { isSafe } from './safety.js';
import { columnsOf, freeColumns, outputsOf } from './trees.js';

/** Sets of members are bits of a 32-bit integer, and the first stands for the outer query. */
export const MOST_MEMBERS = 30;
const OUTER = 1;

/** Gives a term whose subqueries are planned, for being worked out so many times. */
export type PlanTerm = (term: Term, runs: () => number) => Term;

export interface JoinOptions {
  /** How often the select runs, if it is correlated. */
  readonly runs?: number;
  readonly stopsEarly: boolean;
  /** The aliases whose rows differ from one run to the next. */
  readonly pinned: ReadonlySet<string>;
}

export interface ChosenJoin {
  /** Absent where SQLite must choose. */
  readonly tree?: JoinTree;
  /** The conditions that are not safe. Their subqueries are not planned yet. */
  readonly late: readonly Term[];
}

/** Tells whether links so far connect some members. */
class Components {
  private sets: number[] = [];

  connects(members: number): boolean {
    return this.sets.some((set) => (members & ~set) === 0);
  }

  add(members: number): void {
    const touched = this.sets.filter((set) => set & members);
    this.sets = [...this.sets.filter((set) => !(set & members)), touched.reduce((all, set) => all | set, members)];
  }
}

export function chooseJoin(estimates: Estimates, join: Join, options: JoinOptions, plan: PlanTerm): ChosenJoin {
  const bits = new Map(join.members.map(({ item }, at) => [item.alias, 2 << at]));
  const membersOf = (term: Term): number =>
    freeColumns(term).reduce((all, { alias }) => all | (bits.get(alias) ?? OUTER), 0);
  const mostRows = (): number =>
    Math.max(options.runs ?? 1, ...Array.from(bits.keys(), (alias) => estimates.rowsOf(alias)));
  const sidesOf = (condition: Term): Link['sides'] => {
    const sides = sidesOfEquality(condition)?.map((term): Side => ({ term, members: membersOf(term) }));
    const [left, right] = sides ?? [];
    const areApart = left?.members && right?.members && !(left.members & right.members);
    return areApart && !isRandom(condition) ? [left, right] : undefined;
  };

  const filters = new Map(Array.from(bits.values(), (bit) => [bit, [] as Term[]]));
  const optionals = join.members.reduce((all, { item, on }) => (on ? all | bits.get(item.alias)! : all), 0);
  const links: Link[] = [];
  const late: Term[] = [];
  const components = new Components();
  function place(given: Term, optional: number | undefined, isKnownSafe: boolean): void {
    const read = membersOf(given);
    const isOwn = optional === undefined ? !(read & optionals) : read === optional;
    // An equality that can fail is a key only where nothing else would keep the join from being quadratic.
    const mayBeKey = sidesOf(given) !== undefined && (isKnownSafe || !components.connects(read));
    if (!isKnownSafe && !mayBeKey && optional === undefined) return void late.push(given);
    const condition = plan(given, mostRows);
    if (isKnownSafe && isOwn && filters.has(read)) return void filters.get(read)!.push(condition);
    if (mayBeKey) components.add(read);
    // A condition that reads no member goes with the first, and SQLite tests it before any row.
    const members = optional ?? (read & ~OUTER ? 0 : 2);
    const share = isImplied(given) || !(read & ~OUTER) ? 1 : UNKNOWN_SHARE;
    if (read === 0 && optional === undefined) return void filters.get(2)!.push(condition);
    links.push({
      condition,
      members: read | members,
      sides: mayBeKey ? sidesOf(condition) : undefined,
      optional,
      share,
    });
  }
  const all = [
    ...join.members.flatMap(({ item, on = [] }) => on.map((term) => ({ term, optional: bits.get(item.alias) }))),
    ...join.conditions.map((term) => ({ term, optional: undefined })),
  ].map((condition) => ({ ...condition, isKnownSafe: isSafe(condition.term) }));
  for (const isSafeTurn of [true, false])
    for (const { term, optional, isKnownSafe } of all)
      if (isKnownSafe === isSafeTurn) place(term, optional, isSafeTurn);

  const columns = columnsOf([...outputsOf(join.select), ...all.map(({ term }) => term)]);
  const relations = join.members.map(({ item, on }): Relation => {
    const bit = bits.get(item.alias)!;
    return relationOf(estimates, {
      item,
      bit,
      filters: filters.get(bit)!,
      columns: columns.filter(({ alias }) => alias === item.alias),
      needs: on?.reduce((members, condition) => members | (membersOf(condition) & ~bit), 0),
      isPinned: options.pinned.has(item.alias),
    });
  });
  const { runs, stopsEarly } = options;
  const outer: JoinTree[] =
    runs === undefined ? [] : [{ kind: 'outer', members: OUTER, rows: runs, cost: 0, width: 0, isPinned: true }];
  return { tree: new JoinOrder(estimates, links, stopsEarly).best([...outer, ...relations.map(readOf)]), late };
}
