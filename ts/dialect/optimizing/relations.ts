/** The members of a join as the search for its order sees them, and the ways to read each. */
import type { Index } from '../../model/schema.js';
import { ROWID_COLUMN } from '../../model/storage-names.js';
import type { Term } from '../binding/terms.js';
import { COSTS, pageCost } from './costs.js';
import type { Estimates, Shares } from './estimates.js';
import { type Bound, boundOf, boundsOn, findsOneRow, isSearchable, type Path, pathsOf } from './searches.js';
import type { Column, FromItem } from './trees.js';

const BYTES_A_FIELD = 8;
const BYTES_AN_INDEX_ENTRY = 16;

/** The share of a table that is taken to lie within a range that has so many ends from other members. */
export const rangeShare = (ends: number): number => [1, 1 / 3][ends] ?? 0.002;

/** A way to read a table. `null` uses no index but the ROWID's, and `undefined` leaves the choice to SQLite. */
export interface Access {
  readonly index?: Index | null;
  readonly cost: number;
  /** The equalities with other members that it searches for. */
  readonly sought?: readonly Bound[];
}

export interface RelationParts {
  readonly item: FromItem;
  /** Its place among the members, as a bit. */
  readonly bit: number;
  /** The conditions that read nothing else, and need not wait for the join. */
  readonly filters: readonly Term[];
  /** The columns that anything reads. */
  readonly columns: readonly Column[];
  /** For an optional member: the members that its ON reads. */
  readonly needs?: number;
  /** Its rows differ from one run of the select to the next, so no hash table can keep them. */
  readonly isPinned: boolean;
  /** The select has a limit, and an index of this member gives its order. That beats a scan however many rows fit. */
  readonly givesOrder: boolean;
}

export interface Relation extends RelationParts {
  readonly allRows: number;
  /** After its filters. */
  readonly rows: number;
  /** The quickest way to read those rows once. */
  readonly read: Access;
  /** The quickest way to search an index so many times for values from other members. */
  search(links: readonly Bound[], times: number, stopsEarly: boolean): Access | undefined;
}

class TableCosts {
  private readonly rows: number;
  private readonly bounds: Bound[];

  constructor(
    private readonly estimates: Estimates,
    private readonly parts: RelationParts,
    private readonly item: FromItem & { kind: 'table' },
    private readonly shares: Shares,
  ) {
    this.rows = estimates.rowsOf(item.alias);
    this.bounds = parts.filters.flatMap((filter) => boundOf(filter, item.alias) ?? []);
  }

  /** `found` rows are reached in all, by so many searches. Those with one value may lie together in the table. */
  private costOf(path: Path | undefined, searches: number, found: number, clustering: number): number {
    const { parts, rows } = this;
    const rowBytes = BYTES_A_FIELD * (this.item.table.fields.length + 1);
    const tests = found * (COSTS.indexedRow + COSTS.test * parts.filters.length) + searches * COSTS.seek;
    if (path && !path.index) return tests + pageCost(searches, rows, rowBytes);
    const isCovering = parts.columns.every(({ column }) => column === ROWID_COLUMN || path?.columns.includes(column));
    const fetches = isCovering ? 0 : found * COSTS.seek + pageCost(found * clustering, rows, rowBytes);
    return tests + pageCost(searches, rows, BYTES_AN_INDEX_ENTRY) + fetches;
  }

  private searched(path: Path, links: readonly Bound[], times: number, stopsEarly: boolean): Access | undefined {
    const used = boundsOn(path, [...links, ...this.bounds]);
    const linked = used.filter((bound) => links.includes(bound));
    const sought = linked.filter(({ kind }) => kind === 'equal');
    if (used.length === 0 || (links.length > 0 && sought.length === 0)) return undefined;
    const fixed = this.shares(used.flatMap((bound) => (links.includes(bound) ? [] : bound.condition)));
    const values = sought.reduce((count, { column }) => count * this.estimates.spreadOf(column).distinct, 1);
    const ends = linked.length - sought.length;
    const findsOne = findsOneRow(path, used) || (stopsEarly && ends > 0);
    const each = findsOne ? 1 : Math.max(1, (this.rows * fixed * rangeShare(ends)) / values);
    const isListed = used.some(({ kind }) => kind === 'list');
    const clustering = each > 1 ? this.estimates.spreadOf(used[0]!.column).clustering : 1;
    const cost = this.costOf(path, isListed ? times * each : times, times * each, clustering);
    // SQLite may decline an index for IN with a subquery, and would then scan the whole of one that it was told to use.
    const isSure = used.every(({ condition }) => condition.kind !== 'subquery');
    return { index: isSure ? (path.index ?? null) : undefined, cost, sought };
  }

  search(links: readonly Bound[], times: number, stopsEarly = false): Access | undefined {
    return cheapest(pathsOf(this.item.table).map((path) => this.searched(path, links, times, stopsEarly)));
  }

  read(): Access {
    const { filters } = this.parts;
    const { alias, table } = this.item;
    const searchable = filters.filter((filter) => isSearchable(filter, alias, table));
    const scanCost = this.rows * (COSTS.scannedRow + COSTS.test * filters.length);
    const byArms = searchable
      .filter((filter) => !boundOf(filter, alias))
      .map((filter) => ({ cost: this.costOf(undefined, 2, this.rows * this.shares([filter]), 1) }));
    return cheapest([
      { index: searchable.length > 0 && !this.parts.givesOrder ? null : undefined, cost: scanCost },
      this.search([], 1),
      ...byArms,
    ])!;
  }
}

export function cheapest<Way extends { readonly cost: number }>(ways: readonly (Way | undefined)[]): Way | undefined {
  return ways.reduce((best, way) => (way && (!best || way.cost < best.cost) ? way : best), undefined);
}

export function relationOf(estimates: Estimates, parts: RelationParts): Relation {
  const { item, filters } = parts;
  const shares = estimates.sharesOf(item, filters);
  const allRows = estimates.rowsOf(item.alias);
  const rows = Math.max(1, allRows * shares(filters));
  estimates.narrow(item.alias, rows);
  const table = item.kind === 'table' ? new TableCosts(estimates, parts, item, shares) : undefined;
  return {
    ...parts,
    allRows,
    rows,
    read: table?.read() ?? { cost: allRows * COSTS.scannedRow },
    search: (links, times, stopsEarly) => (links.length > 0 ? table?.search(links, times, stopsEarly) : undefined),
  };
}
