/** Records of one table in an order: a found set, or those that a relationship leads to. */
import { createHash } from 'node:crypto';
import type { Value } from '../../calculation/index.js';
import type { Field } from '../../model/schema.js';
import { ROWID_COLUMN } from '../../model/storage-names.js';
import type { Row, TableRows } from './rows.js';

const ROWS_A_PAGE = 512;
const LONGEST_FINGERPRINT = 64;
const AMONG_IDS = `WHERE ${ROWID_COLUMN} IN (SELECT value FROM json_each(?))`;

/** A summary over the first `count` records of a set. */
export interface Running {
  count: number;
  /** A running summary's value after each record. Any other has one, once it is complete. */
  readonly results: Value[];
  add(row: Row): void;
  result(): Value;
}

export abstract class RecordSet {
  /** The summaries that have been worked out over it. */
  summaries: Map<Field, Running> | undefined;
  private positions: Map<number, number> | undefined;
  private knownFingerprint: string | undefined;

  abstract get size(): number;
  abstract get ids(): readonly number[];

  /** `at` counts from 0. */
  abstract row(at: number): Row;

  /** For the key of a kept value. Sets of the same records in the same order have the same one. */
  get fingerprint(): string {
    if (this.knownFingerprint !== undefined) return this.knownFingerprint;
    const ids = this.ids.join();
    this.knownFingerprint = ids.length > LONGEST_FINGERPRINT ? createHash('sha256').update(ids).digest('base64') : ids;
    return this.knownFingerprint;
  }

  /** Gives -1 for a record that is not in it. */
  positionOf(id: number): number {
    this.positions ??= new Map(this.ids.map((each, at) => [each, at]));
    return this.positions.get(id) ?? -1;
  }

  *[Symbol.iterator](): Generator<Row> {
    for (let at = 0; at < this.size; at++) yield this.row(at);
  }
}

/** A few records that are in memory. */
export class HeldRecords extends RecordSet {
  constructor(private readonly held: readonly Row[]) {
    super();
  }

  get size(): number {
    return this.held.length;
  }

  get ids(): readonly number[] {
    return this.held.map(({ id }) => id);
  }

  row(at: number): Row {
    return this.held[at]!;
  }
}

/** Any number of records, of which one page is in memory. Without `listed`, all the table's in order of creation. */
export class PagedRecords extends RecordSet {
  private readonly isWhole: boolean;
  private counted: number | undefined;
  private page = new Map<number, Row>();
  private lastRead = -2;

  constructor(
    private readonly rows: TableRows,
    private listed?: readonly number[],
  ) {
    super();
    this.isWhole = listed === undefined;
  }

  get size(): number {
    return this.listed?.length ?? (this.counted ??= this.rows.count());
  }

  get ids(): readonly number[] {
    return (this.listed ??= this.rows.ids(`ORDER BY ${ROWID_COLUMN}`));
  }

  row(at: number): Row {
    const { ids } = this;
    const id = ids[at]!;
    const isInTurn = at === this.lastRead + 1;
    this.lastRead = at;
    if (!this.page.has(id)) {
      const wanted = ids.slice(at, at + (isInTurn ? ROWS_A_PAGE : 1));
      const found = this.rows.select(AMONG_IDS, [JSON.stringify(wanted)], ROWS_A_PAGE + 1);
      this.page = new Map(found.map((row) => [row.id, row]));
    }
    return this.page.get(id)!;
  }

  override positionOf(id: number): number {
    if (!this.isWhole) return super.positionOf(id);
    const { ids } = this;
    let low = 0;
    for (let high = ids.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (ids[middle]! < id) low = middle + 1;
      else high = middle;
    }
    return ids[low] === id ? low : -1;
  }
}

export const NO_RECORDS: RecordSet = new HeldRecords([]);
