/** How many rows and distinct values to expect. A wrong estimate makes a plan slower, and never changes its answer. */
import type { BaseTable } from '../../model/schema.js';
import type { Cell } from '../../model/values/cells.js';
import type { Context } from '../binding/context.js';
import { hasSubquery, type QueryPlan, type Term } from '../binding/terms.js';
import { writeSampleQuery } from '../generation/sqlite.js';
import type { Inputs, Slot, Spread, TableSample } from '../plan.js';
import { isSafe } from './safety.js';
import { boundOf } from './searches.js';
import { type Column, freeColumns, type FromItem, isBulky, positionOf } from './trees.js';

/** The share of rows that is taken to pass a condition of which nothing is known. */
export const UNKNOWN_SHARE = 0.3;
const MOST_SAMPLED_CONDITIONS = 12;
const HEAVIEST_SAMPLED = 2000;
/** In nanoseconds. A plan that takes longer is made again for other literals and parameters. */
const WORTH_REPLANNING = 10e6;

/** Both are worked out only when asked for, as they may need a sample. */
export interface Size {
  rows(): number;
  distinct(position: number): number;
}

export interface Sized extends Size {
  readonly query: QueryPlan;
}

export const sizeOf = (rows: number): Size => ({ rows: () => rows, distinct: () => rows });

/** Works each figure out once, as each step of a chain asks the one before it several times. */
export function lazySize(rows: () => number, distinct: (position: number) => number): Size {
  let count: number | undefined;
  const counts: number[] = [];
  const size: Size = {
    rows: () => (count ??= Math.max(1, rows())),
    distinct: (position) => (counts[position] ??= Math.min(size.rows(), distinct(position))),
  };
  return size;
}

/** The share of a member's rows that pass all of these, which are among the conditions that it was made for. */
export type Shares = (conditions: readonly Term[]) => number;

export class Estimates {
  private readonly samples = new Map<number, TableSample>();
  private readonly sources = new Map<string, BaseTable | Size>();
  private readonly filteredRows = new Map<string, number>();
  private readonly listSizes = new WeakMap<Term, Size>();
  private readonly sampledSlots = new Set<Slot>();
  private cost = 0;

  constructor(private readonly context: Context) {}

  /** Below this, every way to run the statement is quick. */
  get hasLargeTable(): boolean {
    const tables = Array.from(this.context.tables.values()).flatMap(({ table }) => (table && !table.link ? table : []));
    return this.context.options.plansSmallTables ?? tables.some((table) => !this.sampleOf(table).isSmall);
  }

  sampleOf(table: BaseTable): TableSample {
    let sample = this.samples.get(table.id);
    if (sample) return sample;
    sample = this.context.inputs.sampleOf(table);
    this.samples.set(table.id, sample);
    this.context.assumptions.push((inputs) => inputs.sampleOf(table) === sample);
    return sample;
  }

  /** Says what an alias stands for. */
  define(alias: string, source: BaseTable | Size): void {
    this.sources.set(alias, source);
    this.filteredRows.delete(alias);
  }

  /** Says how many of a member's rows its own conditions leave. */
  narrow(alias: string, rows: number): void {
    this.filteredRows.set(alias, rows);
  }

  /** How many sets of values these columns have in the rows that are left. */
  combinations(columns: readonly Column[]): number {
    const byAlias = new Map<string, number>();
    for (const column of columns) byAlias.set(column.alias, (byAlias.get(column.alias) ?? 1) * this.distinct(column));
    return [...byAlias].reduce(
      (all, [alias, count]) => all * Math.min(count, this.filteredRows.get(alias) ?? count),
      1,
    );
  }

  /** Says how many values an IN with a subquery has. */
  defineList(condition: Term, size: Size): void {
    this.listSizes.set(condition, size);
  }

  tableOf(alias: string): BaseTable | undefined {
    const source = this.sources.get(alias) ?? this.context.tables.get(alias)?.table;
    return source && 'fields' in source && !source.link ? source : undefined;
  }

  rowsOf(alias: string): number {
    const table = this.tableOf(alias);
    const size = table ? this.sampleOf(table) : (this.sources.get(alias) as Size | undefined);
    return Math.max(1, size?.rows() ?? 1);
  }

  spreadOf(column: Column): Spread {
    const table = this.tableOf(column.alias);
    if (table) return this.sampleOf(table).spread(column.column);
    const size = this.sources.get(column.alias) as Size | undefined;
    return { distinct: Math.max(1, size?.distinct(positionOf(column)) ?? 1), clustering: 1 };
  }

  /** An expression is taken to keep apart the values of the most varied column that it reads. */
  distinct(term: Term): number {
    const counts = freeColumns(term).map((column) => (isBulky(column.type) ? 1 : this.spreadOf(column).distinct));
    return Math.max(1, ...counts);
  }

  private guessedShare(condition: Term, alias: string): number {
    const bound = boundOf(condition, alias);
    const listed = this.listSizes.get(condition)?.rows();
    if (listed !== undefined) return Math.min(1, listed / this.distinct(condition.operands.at(-1)!));
    if (!bound || bound.kind === 'range' || bound.values.length === 0) return UNKNOWN_SHARE;
    return Math.min(1, bound.values.length / this.distinct(bound.column));
  }

  /** For each way in which the sample's rows meet the conditions: a 1 or 0 for each, and then how many rows do so. */
  private tried(item: FromItem & { kind: 'table' }, conditions: readonly Term[]): number[][] | undefined {
    if (conditions.length === 0) return undefined;
    const { inputs } = this.context;
    const { sql, slots } = writeSampleQuery(item, conditions);
    for (const slot of slots) this.sampledSlots.add(slot);
    const cells = slots.map((slot) => this.cellOf(inputs, slot));
    return cells.includes(undefined) ? undefined : this.sampleOf(item.table).query(sql, cells as Cell[]);
  }

  /** Tries the safe conditions on the table's sample. That sees how they go together, too. */
  sharesOf(item: FromItem, conditions: readonly Term[]): Shares {
    const fit = conditions.filter((test) => test.weight < HEAVIEST_SAMPLED && !hasSubquery(test) && isSafe(test));
    const sampled = fit.slice(0, MOST_SAMPLED_CONDITIONS);
    const outcomes = item.kind === 'table' ? this.tried(item, sampled) : undefined;
    const guess = (some: readonly Term[]): number =>
      some.reduce((share, condition) => share * this.guessedShare(condition, item.alias), 1);
    const count = (rows: readonly number[][]): number => rows.reduce((sum, row) => sum + row.at(-1)!, 0);
    return (chosen) => {
      const seen = outcomes?.length ? chosen.filter((condition) => sampled.includes(condition)) : [];
      if (seen.length === 0) return guess(chosen);
      const passed = count(outcomes!.filter((row) => seen.every((condition) => row[sampled.indexOf(condition)])));
      const share = passed > 0 ? passed / count(outcomes!) : Math.min(guess(seen), 0.5 / count(outcomes!));
      return share * guess(chosen.filter((condition) => !seen.includes(condition)));
    };
  }

  addCost(cost: number): void {
    this.cost += cost;
  }

  private cellOf(inputs: Inputs, slot: Slot): Cell | undefined {
    try {
      return slot.kind === 'computed' ? slot.value(inputs) : inputs.parameter(slot);
    } catch {
      // Running the statement reports it.
      return undefined;
    }
  }

  /** Ties the plan to the values that it was tried with. A quick plan need only have been tried with some. */
  finish(): void {
    const slots = [...this.sampledSlots];
    const isCostly = this.cost > WORTH_REPLANNING;
    const read = (inputs: Inputs): string => slots.map((slot) => String(this.cellOf(inputs, slot))).join('\0');
    const isTried = slots.every((slot) => this.cellOf(this.context.inputs, slot) !== undefined);
    if (slots.length > 0 && (isCostly || !isTried)) this.context.assume(read);
  }
}
