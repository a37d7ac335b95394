/**
 * Prepares a chain of WITH steps, views and derived tables. A step that is read once becomes a derived table, for the
 * other passes to see through.
 *
 * SQLite copies a derived table's item to each place that reads it, so a chain in which each step reads a column twice
 * doubles with each step. Where the copies would far outweigh what was written, a *fence* stops the copying.
 */
import { drawsValues, type FromPlan, type QueryPlan, type SelectPlan, type Term } from '../binding/terms.js';
import { type Changes, itemsOf, mapQuery, mapTerm, positionOf, within } from './trees.js';

/** Past this a step stays in its WITH, as SQLite's parser limits nesting. */
const DEEPEST = 24;
const FREE_WEIGHT = 20;

interface Bulk {
  /** The weight of each column, once the tables that it reads have been copied in. */
  readonly expanded: readonly number[];
  /** The weight of the items as they were written, in all those tables. */
  readonly written: number;
  readonly depth: number;
}

interface Step {
  readonly query: QueryPlan;
  readonly isInlined: boolean;
  readonly isRecursive: boolean;
  isFenced: boolean;
}

const NO_BULK: Bulk = { expanded: [], written: 0, depth: 0 };

function countUses(node: Term | QueryPlan, uses: Map<string, number>): void {
  for (const item of node.kind === 'select' ? itemsOf(node.from) : [])
    if (item.kind === 'common') uses.set(item.name, (uses.get(item.name) ?? 0) + 1);
  for (const part of within(node)) countUses(part, uses);
}

function expandedWeight(node: Term | QueryPlan, sources: ReadonlyMap<string, Bulk>): number {
  if (node.kind === 'column') return sources.get(node.alias)?.expanded[positionOf(node)] ?? 1;
  return within(node).reduce((sum, part) => sum + expandedWeight(part, sources), 1);
}

class Chains implements Changes {
  private readonly bulks = new WeakMap<QueryPlan, Bulk>();
  private readonly steps = new Map<string, Step>();

  readonly term = (term: Term): Term => mapTerm(term, this);

  readonly query = (query: QueryPlan): QueryPlan => {
    if (query.kind === 'with') return this.with(query);
    const mapped = mapQuery(query, this);
    if (mapped.kind === 'select') return this.select(mapped);
    const sides = within(mapped).map((side) => this.bulks.get(side as QueryPlan)!);
    const [left, right] = sides as [Bulk, Bulk];
    this.bulks.set(mapped, {
      expanded: left.expanded.map((weight, at) => Math.max(weight, right.expanded[at] ?? 1)),
      written: Math.max(left.written, right.written),
      depth: Math.max(left.depth, right.depth),
    });
    return mapped;
  };

  private with(query: QueryPlan & { kind: 'with' }): QueryPlan {
    const [inSteps, inAll] = [new Map<string, number>(), new Map<string, number>()];
    countUses(query, inAll);
    for (const { name, query: rows, isMaterialized } of query.tables) {
      countUses(rows, inSteps);
      this.steps.delete(name);
      const prepared = this.query(rows);
      const isRecursive = inSteps.has(name);
      const mustStay = isMaterialized || isRecursive || drawsValues(rows);
      const isInlined = !mustStay && inAll.get(name) === 1 && this.bulks.get(prepared)!.depth < DEEPEST;
      const isShared = !isRecursive && (inAll.get(name) ?? 0) > 1;
      this.steps.set(name, { query: prepared, isInlined, isRecursive, isFenced: isMaterialized || isShared });
    }
    const body = this.query(query.body);
    const tables = query.tables.flatMap(({ name }) => {
      const { query: rows, isInlined, isFenced, isRecursive } = this.steps.get(name)!;
      return isInlined || !inAll.has(name) ? [] : { name, query: rows, isMaterialized: isFenced, isRecursive };
    });
    if (tables.length === 0) return body;
    const kept = { ...query, tables, body };
    this.bulks.set(kept, this.bulks.get(body)!);
    return kept;
  }

  private select(select: SelectPlan): SelectPlan {
    const sources = new Map<string, Bulk>();
    let depth = 0;
    for (const item of itemsOf(select.from)) {
      const step = item.kind === 'common' ? this.steps.get(item.name) : undefined;
      const bulk = this.bulks.get((item.kind === 'derived' ? item.query : step?.query)!) ?? NO_BULK;
      if (!step?.isFenced) sources.set(item.alias, bulk);
      if (!step || step.isInlined) depth = Math.max(depth, bulk.depth + 1);
    }
    const own = select.items.reduce((sum, { weight }) => sum + weight, 0);
    const below = Math.max(0, ...Array.from(sources.values(), ({ written }) => written));
    const weightOf = (term: Term): number => (below > 0 ? expandedWeight(term, sources) : term.weight);
    const expanded = select.items.map(weightOf);
    const isFenced = expanded.some((weight) => weight > 2 * (own + below) + FREE_WEIGHT);
    const prepared = { ...select, from: select.from && this.from(select.from, isFenced) };
    const bulk = isFenced
      ? { expanded: select.items.map(({ weight }) => weight), written: own, depth }
      : { expanded, written: own + below, depth };
    this.bulks.set(prepared, bulk);
    return prepared;
  }

  private from(from: FromPlan, isFenced: boolean): FromPlan {
    if (from.kind === 'join')
      return { ...from, left: this.from(from.left, isFenced), right: this.from(from.right, isFenced) };
    if (from.kind === 'derived') return { ...from, isFenced };
    const step = from.kind === 'common' ? this.steps.get(from.name) : undefined;
    if (step?.isInlined) return { kind: 'derived', alias: from.alias, query: step.query, isFenced };
    if (step && isFenced) step.isFenced = true;
    return from;
  }
}

export const prepareChains = (): Changes => new Chains();
