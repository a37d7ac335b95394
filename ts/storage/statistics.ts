/**
 * What the planner knows of each table's rows. It comes from a small sample that is drawn when a plan needs it, so
 * nothing is stored, nothing needs upkeep, and a file that cannot be written has statistics too.
 */
import type { Spread, TableSample } from '../dialect/plan.js';
import { SqlError } from '../model/errors.js';
import type { BaseTable } from '../model/schema.js';
import { ROWID_COLUMN, tableName, valueColumn } from '../model/storage-names.js';
import type { Cell } from '../model/values/cells.js';
import { SQLITE, sqliteCode } from './failures.js';
import type { Store } from './store.js';

/** The sample is runs of neighbouring rows, one from each equal part of the ROWIDs, since a run takes one page. */
const RUNS = 32;
const RUN_ROWS = 16;
const SMALL_ROWS = 200;
/** A sample is drawn again once the table has doubled or halved, or after this long, as its values may have changed. */
const FRESH_MS = 60_000;

/** A condition that fails on the sample, or a table that has just been dropped, is for the statement to report. */
function orNothing(read: () => Cell[][]): number[][] | undefined {
  try {
    return read().map((row) => row.map(Number));
  } catch (error) {
    const isOwn = error instanceof SqlError ? error.state.startsWith('22') : sqliteCode(error) === SQLITE.error;
    if (isOwn) return undefined;
    throw error;
  }
}

interface Drawn {
  /** JSON: the first and last ROWID of each run. */
  readonly runs: string;
  readonly sampled: number;
  readonly rows: number;
}

class Sample implements TableSample {
  readonly isSmall: boolean;
  private readonly drawnAt = performance.now();
  private readonly spreads = new Map<string, Spread>();
  private drawn: Drawn | undefined;

  /** `span` is how many ROWIDs lie from the first to the last. */
  constructor(
    private readonly store: () => Store,
    private readonly table: BaseTable,
    private readonly first: number,
    private readonly span: number,
  ) {
    this.isSmall = span <= SMALL_ROWS;
  }

  isFreshFor(span: number): boolean {
    if (this.isSmall) return span <= SMALL_ROWS;
    return span < 2 * this.span && 2 * span > this.span && performance.now() - this.drawnAt < FRESH_MS;
  }

  private draw(): Drawn {
    const [id, name] = [ROWID_COLUMN, tableName(this.table)];
    const width = Math.max(RUN_ROWS, Math.ceil(this.span / RUNS));
    const starts = Array.from({ length: Math.ceil(this.span / width) }, (_, at) => this.first + at * width);
    const inPart = `FROM ${name} WHERE ${id} >= value AND ${id} < value + ${width}`;
    const sql = `SELECT (SELECT min(${id}) ${inPart}), (SELECT max(${id}) ${inPart}),
        (SELECT ${id} ${inPart} ORDER BY ${id} LIMIT 1 OFFSET ${RUN_ROWS - 1}),
        (SELECT count(*) FROM (SELECT 1 ${inPart} LIMIT ${RUN_ROWS}))
      FROM json_each(?)`;
    const parts = orNothing(() => this.store().queryOnce(sql, [JSON.stringify(starts)])) ?? [];
    const runs = parts.flatMap(([first = 0, last = 0, runEnd, count = 0]) => {
      const end = count < RUN_ROWS ? last : runEnd!;
      return count > 0 ? { first, end, count, rows: (count * (last - first + 1)) / (end - first + 1) } : [];
    });
    return {
      runs: JSON.stringify(runs.map(({ first, end }) => [first, end])),
      sampled: runs.reduce((sum, { count }) => sum + count, 0),
      rows: runs.reduce((sum, { rows }) => sum + rows, 0),
    };
  }

  private get sample(): Drawn {
    return (this.drawn ??= this.draw());
  }

  rows(): number {
    return this.sample.rows;
  }

  query(sql: string, cells: readonly Cell[]): number[][] | undefined {
    return orNothing(() => this.store().queryOnce(sql, [...cells, this.sample.runs]));
  }

  spread(column: string): Spread {
    const spread = this.spreads.get(column) ?? this.measure(column);
    this.spreads.set(column, spread);
    return spread;
  }

  /** Haas and Stokes's estimator. A value counts once for each run, since equal values often lie together. */
  private measure(column: string): Spread {
    const { rows, sampled } = this.sample;
    const isUnique = this.table.indexes.some(
      ({ role, fields }) => role !== 'lookup' && fields.length === 1 && valueColumn({ id: fields[0]! }) === column,
    );
    if (column === ROWID_COLUMN || isUnique) return { distinct: Math.max(1, rows), clustering: 1 };
    const sql = `SELECT count(*), total(first = last), total(runs), total(count) FROM (
        SELECT min(s.key) AS first, max(s.key) AS last, count(DISTINCT s.key) AS runs, count(*) AS count
        FROM json_each(?) AS s CROSS JOIN ${tableName(this.table)} AS t NOT INDEXED
        WHERE t.${ROWID_COLUMN} BETWEEN s.value ->> 0 AND s.value ->> 1 AND t.${column} IS NOT NULL
        GROUP BY t.${column} COLLATE BINARY)`;
    const [seen = 0, seenOnce = 0, sightings = 0, values = 0] = this.query(sql, [])?.[0] ?? [];
    if (seen === 0) return { distinct: Math.max(1, rows / Math.max(1, sampled)), clustering: 1 };
    const distinct = (sightings * seen) / (sightings - seenOnce + (seenOnce * sampled) / rows);
    return { distinct, clustering: sightings / values };
  }
}

/** One connection's samples. */
export class Statistics {
  private readonly samples = new Map<number, Sample>();

  constructor(private readonly store: () => Store) {}

  /** Gives the same sample for as long as it is fresh. */
  sampleOf(table: BaseTable): TableSample {
    const edge = (which: string): string => `(SELECT ${which}(${ROWID_COLUMN}) FROM ${tableName(table)})`;
    const sql = `SELECT ${edge('min')}, ${edge('max')} - ${edge('min')} + 1`;
    const [first = 0, span = 0] = orNothing(() => this.store().query(sql))?.[0] ?? [];
    let sample = this.samples.get(table.id);
    if (sample?.isFreshFor(span)) return sample;
    sample = new Sample(this.store, table, first, span);
    this.samples.set(table.id, sample);
    return sample;
  }

  /** Without a table, forgets all the samples. */
  forget(table?: BaseTable): void {
    if (table) this.samples.delete(table.id);
    else this.samples.clear();
  }
}
