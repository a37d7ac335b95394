/** A result on its way to the client. */
import type { Plan } from '../../dialect/plan.js';
import { SqlError } from '../../model/errors.js';
import { encodeValues } from '../../protocol/codec.js';
import type { Value } from '../../protocol/values.js';
import type { Connection, Reader } from '../../storage/connection.js';
import { outgrownColumn } from '../../storage/failures.js';
import type { Prepared, Store } from '../../storage/store.js';
import type { SpoolSpace } from './spool-space.js';
import { type Batch, Spool } from './spool.js';

/** A small first batch gets the first row out at once. Large ones make the round trips few. */
const FIRST_BATCH_BYTES = 4 * 1024;
const LARGEST_BATCH_BYTES = 256 * 1024;
const GROWTH = 4;
const ROOM_BYTES = 2 * LARGEST_BATCH_BYTES;

const NO_ROWS = Buffer.alloc(0);

interface Packed {
  readonly rows: Buffer;
  readonly count: number;
  readonly done: boolean;
}

export interface ResultRows {
  /** The rows may be put in `room`. */
  pack(mostRows: number, enoughBytes: number, room?: Buffer): Packed;
  close(): void;
}

const outcome = new Int32Array(3);

/** The rows of a statement that has been opened. */
export class StatementRows implements ResultRows, Reader {
  readonly store: Store;
  /** The cursor sets this. */
  setAside = (): void => undefined;
  /** A statement resets itself after its last row. */
  private isDone = false;

  constructor(
    private readonly connection: Connection,
    private readonly prepared: Prepared,
    private readonly plan: Plan,
    private readonly kinds: Uint8Array,
    /** Gives the error to throw. SQLite undoes the transaction on running out of memory or disk. */
    private readonly onFailure?: (error: unknown) => unknown,
  ) {
    this.store = connection.store;
    connection.addReader(this);
  }

  pack(mostRows: number, enoughBytes: number, room?: Buffer): Packed {
    try {
      const bytes = this.prepared.statement.pack(this.kinds, mostRows, enoughBytes, outcome, room);
      const rows = bytes === room ? room.subarray(0, outcome[2]) : bytes;
      this.isDone = outcome[1] === 1;
      return { rows, count: outcome[0]!, done: this.isDone };
    } catch (error) {
      const column = outgrownColumn(error);
      if (column !== undefined) this.distrust(column);
      throw this.onFailure ? this.onFailure(error) : error;
    }
  }

  /** Makes sure that the next run describes this column by a type that holds its numbers. */
  private distrust(column: number): void {
    const { action, tables } = this.plan;
    const { occurrence, field } = (action.kind === 'query' ? action.columns[column]?.origin : undefined) ?? {};
    if (occurrence?.table && typeof field === 'object') this.connection.distrustDigits([occurrence.table], field);
    else this.connection.distrustDigits(tables);
  }

  close(): void {
    if (!this.isDone) this.prepared.statement.reset();
    this.store.giveBack(this.prepared);
    this.connection.removeReader(this);
  }
}

/** Rows that the engine made itself, such as a catalog's. */
export function listedRows(rows: readonly (readonly Value[])[]): ResultRows {
  const ROWS_A_BATCH = 1000;
  let next = 0;
  return {
    pack(mostRows) {
      const taken = rows.slice(next, (next += Math.min(mostRows, ROWS_A_BATCH)));
      return { rows: Buffer.from(encodeValues(taken.flat())), count: taken.length, done: next >= rows.length };
    },
    close: () => undefined,
  };
}

export interface Delivery extends Batch {
  readonly done: boolean;
}

/** A cursor that has read all its rows, as plain data. */
export interface SavedCursor {
  readonly batches: readonly Batch[];
  readonly total: number;
  readonly isCounted: boolean;
}

export class Cursor {
  private supply: ResultRows | undefined;
  private readonly spool: Spool;
  private isCounted = false;
  private failure: { error: unknown } | undefined;
  private batchBytes = FIRST_BATCH_BYTES;
  private room: Buffer | undefined;
  /** How many rows the source has given. */
  total = 0;

  constructor(
    supply: ResultRows | undefined,
    private readonly space: SpoolSpace,
    private readonly mostRows: number,
    private readonly batchRows = Infinity,
  ) {
    this.supply = supply;
    this.spool = new Spool(space);
    if (supply instanceof StatementRows) supply.setAside = () => this.setAside();
  }

  /** Gives the first batch. Throws if more follow, and the connection has too many such cursors. */
  start(isScrollable: boolean): Delivery {
    const delivery = isScrollable ? this.at(0) : this.next();
    if (!delivery.done) this.space.addCursor();
    this.isCounted = !delivery.done;
    return delivery;
  }

  static restore({ batches, total, isCounted }: SavedCursor, space: SpoolSpace): Cursor {
    const cursor = new Cursor(undefined, space, total);
    if (isCounted) space.addCursor();
    cursor.isCounted = isCounted;
    cursor.total = total;
    for (const batch of batches) cursor.spool.push(batch);
    return cursor;
  }

  /** The size of what `save` would give. It is infinite until all the rows have been read. */
  get savedBytes(): number {
    return this.supply || this.failure ? Infinity : this.spool.bytes;
  }

  save(): SavedCursor {
    return { batches: this.spool.all(), total: this.total, isCounted: this.isCounted };
  }

  /** Reads on until the rows end, until this many bytes wait for the client, or until `performance.now()` is past. */
  readAhead(mostBytes: number, deadline: number): void {
    while (this.supply && this.spool.bytes <= mostBytes && performance.now() < deadline) this.packAhead();
  }

  /** Reads the rest of the rows now, and throws what a later fetch would. */
  readAll(): void {
    this.setAside();
    if (this.failure) throw this.failure.error;
  }

  next(): Delivery {
    const batch = this.spool.shift() ?? this.pack();
    if (!batch && this.failure) throw this.failure.error;
    const { rows, first, count } = batch ?? { rows: NO_ROWS, first: this.total, count: 0 };
    return { rows, first, count, done: !this.supply && !this.failure && this.spool.isEmpty };
  }

  /** For a scrollable cursor, which keeps all its rows. */
  at(position: number): Delivery {
    while (this.supply) this.packAhead();
    if (this.failure) throw this.failure.error;
    const batch = this.spool.at(position) ?? { rows: NO_ROWS, first: this.total, count: 0 };
    return { ...batch, done: batch.first + batch.count >= this.total };
  }

  /**
   * Packs the next batch while the client reads the last, which must have been sent: its memory is used again.
   * A failure waits until the client asks for that batch.
   */
  prefetch(): void {
    if (!this.spool.isEmpty || !this.supply) return;
    if (this.batchBytes === LARGEST_BATCH_BYTES && !this.room && this.space.hasMemory) {
      this.room = Buffer.allocUnsafeSlow(ROOM_BYTES);
      this.space.useMemory(ROOM_BYTES);
    }
    this.packAhead(this.room);
  }

  close(): void {
    this.closeSource();
    this.spool.clear();
    if (this.room) this.space.useMemory(-ROOM_BYTES);
    if (this.isCounted) this.space.removeCursor();
    this.room = undefined;
    this.isCounted = false;
  }

  private setAside(): void {
    while (this.supply) this.packAhead();
    // The wait was part of another statement, which is the one that the client cancelled or gave its time limit.
    const error = this.failure?.error;
    if (error instanceof SqlError && (error.problem === 'cancelled' || error.problem === 'queryTimeout')) throw error;
  }

  private packAhead(room?: Buffer): void {
    try {
      const batch = this.pack(room);
      if (batch) this.keep(batch);
    } catch (error) {
      this.failure = { error };
      this.closeSource();
    }
  }

  /** A cursor that cannot keep all its rows gives up those that it has, which makes room for the other cursors. */
  private keep(batch: Batch): void {
    try {
      this.spool.push(batch);
    } catch (error) {
      this.spool.clear();
      throw error;
    }
  }

  private pack(room?: Buffer): Batch | undefined {
    if (!this.supply) return undefined;
    const wanted = Math.min(this.mostRows - this.total, this.batchRows);
    const { rows, count, done } = this.supply.pack(wanted, this.batchBytes, room);
    this.batchBytes = Math.min(this.batchBytes * GROWTH, LARGEST_BATCH_BYTES);
    this.total += count;
    if (done || this.total >= this.mostRows) this.closeSource();
    return count > 0 ? { rows, count, first: this.total - count } : undefined;
  }

  private closeSource(): void {
    const { supply } = this;
    this.supply = undefined;
    supply?.close();
  }
}
