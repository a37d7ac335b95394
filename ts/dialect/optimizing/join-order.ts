/**
 * Chooses how to join: in which order, and for each step whether to search an index or to probe a hash table. A hash
 * table may hold a join of its own, so that a small side narrows a larger one before the largest is read.
 */
import type { Term } from '../binding/terms.js';
import { COSTS } from './costs.js';
import type { Estimates } from './estimates.js';
import { MOST_HASHED_KEYS } from './hash-tables.js';
import { type Access, cheapest, rangeShare, type Relation } from './relations.js';
import { type Bound, boundOf, isIndexedThrough, isSearchable } from './searches.js';
import { positionOf } from './trees.js';

/** Up to this many parts, every order is tried. More are first paired off greedily. */
const MOST_EXHAUSTIVE = 6;
/** A container counts as so many values, so that a hash table copies one only where nothing else will do. */
const CONTAINER_WIDTH = 1000;

/** A condition that reads several members, or that must wait for an optional one. Sets of members are bits. */
export interface Link {
  readonly condition: Term;
  readonly members: number;
  /** For an equality that can be a key: each side, and what it reads. */
  readonly sides?: readonly [Side, Side];
  /** Set for a part of this optional member's ON. */
  readonly optional?: number;
  /** Of the rows, for a link that is no key. */
  readonly share: number;
}

export interface Side {
  readonly term: Term;
  readonly members: number;
}

export interface Key {
  readonly link: Link;
  readonly probe: Term;
  readonly stored: Term;
}

interface Figures {
  readonly members: number;
  readonly rows: number;
  readonly cost: number;
  /** How many of its columns anything reads. */
  readonly width: number;
  readonly isPinned: boolean;
}

/** `outer` stands for the rows of the query around a correlated subquery. */
export type JoinTree = Figures &
  (
    | { readonly kind: 'outer' }
    | { readonly kind: 'read'; readonly relation: Relation }
    | {
        readonly kind: 'join';
        readonly left: JoinTree;
        readonly right: JoinTree;
        readonly links: readonly Link[];
        readonly keys: readonly Key[];
        /** How many pairs of rows agree in the keys. */
        readonly matched: number;
        /** How the right side, a single member, is read for each row of the left. Absent where it is hashed. */
        readonly access?: Access;
      }
  );

const isRange = ({ kind }: Bound): boolean => kind === 'range';
const isWithin = (members: number, all: number): boolean => (members & ~all) === 0;

export const readOf = (relation: Relation): JoinTree => ({
  kind: 'read',
  relation,
  members: relation.bit,
  rows: relation.rows,
  cost: relation.read.cost,
  width: relation.columns.reduce((sum, { type }) => sum + (type.kind === 'container' ? CONTAINER_WIDTH : 1), 0),
  isPinned: relation.isPinned,
});

export class JoinOrder {
  /** With `stopsEarly`, the first row that a correlated subquery finds is often all that it needs. */
  constructor(
    private readonly estimates: Estimates,
    private readonly links: readonly Link[],
    private readonly stopsEarly: boolean,
  ) {}

  private keysOf(links: readonly Link[], left: JoinTree, right: JoinTree, optional: number | undefined): Key[] {
    const keys = links.flatMap((link) => {
      const probe = link.sides?.find(({ members }) => isWithin(members, left.members));
      const stored = link.sides?.find(({ members }) => isWithin(members, right.members));
      return probe && stored && link.optional === optional ? { link, probe: probe.term, stored: stored.term } : [];
    });
    return keys.slice(0, MOST_HASHED_KEYS);
  }

  /** How many keys differ. Those of several columns mostly go together, so only the most varied counts in full. */
  private varietyOf(keys: readonly Key[]): number {
    const counts = keys.map(({ probe, stored }) =>
      Math.max(this.estimates.distinct(probe), this.estimates.distinct(stored)),
    );
    return counts.sort((a, b) => b - a).reduce((product, count, at) => product * count ** (1 / 2 ** at), 1);
  }

  /** The ways to read a member once for each row on the left. */
  private accessesOf(left: JoinTree, relation: Relation, links: readonly Link[], keys: readonly Key[]) {
    const { item, allRows } = relation;
    const equalities = keys.flatMap(({ link }) => boundOf(link.condition, item.alias) ?? []);
    const others = links.filter((link) => !keys.some((key) => key.link === link));
    const ends = others.flatMap(({ condition }) => boundOf(condition, item.alias) ?? []).filter(isRange);
    const isEarly = this.stopsEarly && left.kind === 'outer';
    const ways: (Access | undefined)[] = [relation.search([...equalities, ...ends], left.rows, isEarly)];
    const bySqlite = (rows: number): number => ways.push({ cost: left.rows * (1 + rows) * COSTS.seek });
    if (item.kind === 'derived' && !item.isFenced)
      for (const { column } of equalities)
        if (isIndexedThrough(item.query, positionOf(column))) bySqlite(4 + allRows / this.estimates.distinct(column));
    const searchable = (takesRanges: boolean): Link[] =>
      others.filter(
        ({ condition }) => item.kind === 'table' && isSearchable(condition, item.alias, item.table, takesRanges),
      );
    const ranges = searchable(true);
    // A list of values, or an OR of equalities, is taken to be as narrow as a range with two ends.
    const share = rangeShare(ranges.length + searchable(false).length);
    if (ranges.length > 0) bySqlite(isEarly ? this.varietyOf(keys) : allRows * share);
    // With no key, a hash table would be read whole each time, where SQLite may have a quicker way.
    const mustLoop = keys.length === 0 && (ranges.length > 0 || left.kind === 'outer');
    if (mustLoop) ways.push({ cost: left.rows * allRows * COSTS.scannedRow });
    return { access: cheapest(ways), mustLoop };
  }

  private join(left: JoinTree, right: JoinTree): JoinTree | undefined {
    const relation = right.kind === 'read' ? right.relation : undefined;
    const needs = relation?.needs;
    if (right.isPinned || (left.kind === 'read' && left.relation.needs !== undefined)) return undefined;
    if (needs !== undefined && (left.kind === 'outer' || !isWithin(needs, left.members))) return undefined;
    const members = left.members | right.members;
    const optional = needs === undefined ? undefined : right.members;
    const isNew = (link: Link): boolean =>
      isWithin(link.members, members) &&
      !isWithin(link.members, left.members) &&
      (optional !== undefined || !isWithin(link.members, right.members));
    const links = this.links.filter(isNew);
    const keys = this.keysOf(links, left, right, optional);
    const matched = (left.rows * right.rows) / this.varietyOf(keys);
    const shareOf = (some: readonly Link[]): number =>
      some.reduce((share, link) => (keys.some((key) => key.link === link) ? share : share * link.share), 1);
    const joining = links.filter((link) => link.optional === optional);
    const joined = Math.max(matched * shareOf(joining), optional ? left.rows : 0);
    const rows = Math.max(1, joined * shareOf(links.filter((link) => link.optional !== optional)));

    const values = right.width * COSTS.value;
    const hashing =
      right.cost +
      right.rows * (COSTS.hashedRow + values) +
      left.rows * COSTS.probe +
      matched * (COSTS.matchedRow + values);
    const { access, mustLoop } = relation ? this.accessesOf(left, relation, joining, keys) : {};
    const chosen = access && (mustLoop || access.cost < hashing) ? access : undefined;
    const figures = { members, rows, width: left.width + right.width, isPinned: left.isPinned };
    return {
      kind: 'join',
      left,
      right,
      links,
      keys,
      matched,
      access: chosen,
      cost: left.cost + (chosen?.cost ?? hashing),
      ...figures,
    };
  }

  private exhaustive(parts: readonly JoinTree[]): JoinTree | undefined {
    const best: (JoinTree | undefined)[] = [];
    parts.forEach((part, at) => (best[1 << at] = part));
    for (let set = 3; set < 1 << parts.length; set++)
      for (let left = (set - 1) & set; left > 0; left = (left - 1) & set) {
        const [probing, probed] = [best[left], best[set ^ left]];
        if (probing && probed && probing.cost < (best[set]?.cost ?? Infinity))
          best[set] = cheapest([best[set], this.join(probing, probed)]);
      }
    return best[(1 << parts.length) - 1];
  }

  /** Gives nothing where the parts cannot be joined, as when two are pinned. */
  best(parts: readonly JoinTree[]): JoinTree | undefined {
    if (parts.length <= MOST_EXHAUSTIVE) return this.exhaustive(parts);
    const pairs = parts.flatMap((left) =>
      parts.flatMap((right) => {
        const tree = left === right ? undefined : this.join(left, right);
        if (!tree) return [];
        // What a step leaves for the later ones to do counts too.
        const added = tree.cost - left.cost - Math.min(right.cost, tree.cost - left.cost);
        return { tree, left, right, cost: added + tree.rows * parts.length * COSTS.probe };
      }),
    );
    const first = cheapest(pairs);
    return first && this.best([first.tree, ...parts.filter((part) => part !== first.left && part !== first.right)]);
  }
}
