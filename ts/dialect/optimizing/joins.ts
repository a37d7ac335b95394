/** Sorts a join's conditions by where they are tested, and has its order chosen. */
import { isRandom, type Term } from '../binding/terms.js';
import { orderedBy } from './anchors.js';
import { isImplied, sidesOfEquality } from './conditions.js';
import { type Estimates, UNKNOWN_SHARE } from './estimates.js';
import { JoinOrder, type JoinTree, type Link, readOf, type Side } from './join-order.js';
import type { Join } from './members.js';
import { type Relation, relationOf } from './relations.js';
import { isSafe } from './safety.js';
import { type Column, columnsOf, freeColumns, outputsOf } from './trees.js';

/** Sets of members are bits of a 32-bit integer, and the first stands for the outer query. */
export const MOST_MEMBERS = 30;
const OUTER = 1;
/** A join of fewer rows than this is quick however it is done. */
const FEW_ROWS = 5000;
/** A join *multiplies* its rows if a step meets this many times as many as its largest member has. */
const MULTIPLYING = 4;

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
  readonly tree: JoinTree;
  /** The conditions that read no member. They are tested before any row. */
  readonly first: readonly Term[];
  /** The conditions that are tested only on rows that have passed all else. */
  readonly late: readonly Term[];
}

interface Condition {
  readonly term: Term;
  /** Set for a part of this optional member's ON. */
  readonly optional?: number;
  readonly isSafe: boolean;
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

class JoinChooser {
  private readonly bits: ReadonlyMap<string, number>;
  private readonly optionals: number;
  /** The safe ones come first, so that they guard the others. */
  readonly conditions: readonly Condition[];
  private readonly columns: readonly Column[];
  private readonly plans = new Map<Term, Term>();

  constructor(
    private readonly estimates: Estimates,
    private readonly join: Join,
    private readonly options: JoinOptions,
    private readonly plan: PlanTerm,
  ) {
    const bits = new Map(join.members.map(({ item }, at) => [item.alias, 2 << at]));
    this.bits = bits;
    this.optionals = join.members.reduce((all, { item, on }) => (on ? all | bits.get(item.alias)! : all), 0);
    this.conditions = [
      ...join.members.flatMap(({ item, on = [] }) => on.map((term) => ({ term, optional: bits.get(item.alias) }))),
      ...join.conditions.map((term) => ({ term, optional: undefined })),
    ]
      .map((condition) => ({ ...condition, isSafe: isSafe(condition.term) }))
      .sort((left, right) => Number(right.isSafe) - Number(left.isSafe));
    this.columns = columnsOf([...outputsOf(join.select), ...this.conditions.map(({ term }) => term)]);
  }

  /** The rows of the largest member, or of the outer query. */
  readonly mostRows = (): number =>
    Math.max(this.options.runs ?? 1, ...Array.from(this.bits.keys(), (alias) => this.estimates.rowsOf(alias)));

  /** Plans each condition's subqueries only once, or the work would double with each level of them. */
  planned(term: Term, runs: () => number): Term {
    if (!this.plans.has(term)) this.plans.set(term, this.plan(term, runs));
    return this.plans.get(term)!;
  }

  private membersOf(term: Term): number {
    return freeColumns(term).reduce((all, { alias }) => all | (this.bits.get(alias) ?? OUTER), 0);
  }

  private sidesOf(condition: Term): Link['sides'] {
    const sides = sidesOfEquality(condition)?.map((term): Side => ({ term, members: this.membersOf(term) }));
    const [left, right] = sides ?? [];
    const areApart = left?.members && right?.members && !(left.members & right.members);
    return areApart && !isRandom(condition) ? [left, right] : undefined;
  }

  /** The conditions that `mayMove` are tested as soon as their members are read. The late ones are not planned yet. */
  choose(mayMove: (condition: Condition) => boolean): ChosenJoin | undefined {
    const filters = new Map(Array.from(this.bits.values(), (bit) => [bit, [] as Term[]]));
    const links: Link[] = [];
    const first: Term[] = [];
    const late: Term[] = [];
    const components = new Components();
    for (const given of this.conditions) {
      const { term, optional } = given;
      const read = this.membersOf(term);
      const moves = mayMove(given);
      // An equality that must wait is a key all the same where nothing else keeps the join from being quadratic.
      const isKey = this.sidesOf(term) !== undefined && (moves || !components.connects(read));
      if (!moves && !isKey && optional === undefined) {
        late.push(term);
        continue;
      }
      if (isKey) components.add(read);
      const condition = this.planned(term, this.mostRows);
      const readsMembers = (read & ~OUTER) !== 0;
      const isOwn = optional === undefined ? !(read & this.optionals) : read === optional;
      const share = isImplied(term) || !readsMembers ? 1 : UNKNOWN_SHARE;
      const sides = isKey ? this.sidesOf(condition) : undefined;
      if (!readsMembers && optional === undefined) first.push(condition);
      else if (moves && isOwn && filters.has(read)) filters.get(read)!.push(condition);
      else links.push({ condition, members: read | (optional ?? 0), sides, optional, share });
    }
    const { runs, stopsEarly } = this.options;
    const outer: JoinTree[] =
      runs === undefined ? [] : [{ kind: 'outer', members: OUTER, rows: runs, cost: 0, width: 0, isPinned: true }];
    const parts = [...outer, ...this.relations(filters).map(readOf)];
    const tree = new JoinOrder(this.estimates, links, stopsEarly).best(parts);
    return tree && { tree, first, late };
  }

  private relations(filters: ReadonlyMap<number, readonly Term[]>): Relation[] {
    const { members, select } = this.join;
    const leader = select.limit && select.orderBy && orderedBy(members, select.orderBy[0]!.term);
    return members.map(({ item, on }) => {
      const bit = this.bits.get(item.alias)!;
      return relationOf(this.estimates, {
        item,
        bit,
        filters: filters.get(bit)!,
        columns: this.columns.filter(({ alias }) => alias === item.alias),
        needs: on?.reduce((all, condition) => all | (this.membersOf(condition) & ~bit), 0),
        isPinned: this.options.pinned.has(item.alias),
        givesOrder: item === leader?.item,
      });
    });
  }
}

const mostMatched = (tree: JoinTree): number =>
  tree.kind === 'join' ? Math.max(tree.matched, mostMatched(tree.left), mostMatched(tree.right)) : 0;

/**
 * A condition that can fail waits for the whole join, unless the join without it would multiply the rows. Gives nothing
 * where SQLite must choose.
 */
export function chooseJoin(
  estimates: Estimates,
  join: Join,
  options: JoinOptions,
  plan: PlanTerm,
): ChosenJoin | undefined {
  const chooser = new JoinChooser(estimates, join, options, plan);
  const careful = chooser.choose((condition) => condition.isSafe);
  if (!careful) return undefined;
  const multiplies = mostMatched(careful.tree) > Math.max(FEW_ROWS, MULTIPLYING * chooser.mostRows());
  const mayGain = multiplies && chooser.conditions.some((condition) => !condition.isSafe);
  const eager = mayGain ? chooser.choose(({ term }) => !isRandom(term)) : undefined;
  const chosen = eager && 2 * eager.tree.cost < careful.tree.cost ? eager : careful;
  return { ...chosen, late: chosen.late.map((term) => chooser.planned(term, () => chosen.tree.rows)) };
}
