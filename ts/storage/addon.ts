/** What native/addon exports. */
import { createRequire } from 'node:module';
import type { Cell } from '../model/values/cells.js';
import type { Meter } from '../model/workload.js';
import type { NativeLockTable } from './lock-table.js';
import type { NativeSwitchboard } from './switchboard.js';

export interface NativeChannel {
  /**
   * Waits for a whole frame, header and all; for ever when `timeoutMs` is negative. The result is `room` if the frame
   * fits there.
   */
  receive(largestFrame: number, timeoutMs: number, room?: Buffer): Buffer | 'timeout' | 'oversized' | 'closed';
  /** Gives false when the client has gone. */
  send(message: Uint8Array, rows?: Uint8Array): boolean;
  /** After `oversized`: has the frame thrown away as it arrives, and gives its size. */
  skipFrame(): number;
  /** Makes this whole frame the next one that is received. */
  putBack(frame: Uint8Array): void;
  /** Whether some of a further frame has been read from the stream. */
  hasInput(): boolean;
  /** Gives the stream up, as a descriptor for `net.Socket`. */
  detach(): number;
  close(): void;
}

/** Streams are the platform's own handles. Whoever makes one closes it, or gives it to a Channel. */
export interface NativeStreams {
  /** The copy blocks, and on POSIX so does the original from then on. */
  duplicate(stream: number): number;
  /** Two connected ends: one for a Channel, and one for `net.Socket`. */
  pair(): [stream: number, descriptor: number];
  /** A send fails once the other side has taken nothing for this long. */
  limitStall(stream: number, timeoutMs: number): void;
  /** Wakes any thread that is reading the stream or a duplicate, and with `writingToo` any that is writing. */
  interrupt(stream: number, writingToo: boolean): void;
  close(stream: number): void;
}

export interface NativeDatabase {
  execute(sql: string): void;
  defineRoutine(name: string, body: (...cells: never[]) => Cell, flags: number): void;
  defineAggregate(name: string, combine: (...cells: never[]) => Cell, negate: (cell: never) => Cell): void;
  defineAccumulator(name: string, create: () => object): void;
  /** `watcher` is called every 20 ms while a statement runs, and between tries for a lock. It throws to stop either. */
  watch(watcher: (lockWaitMs: number) => void): void;
  inTransaction(): boolean;
  lastRowId(): number;
  /** Begins a transaction that has the write lock. Those of this process that wait for it get it in turn. */
  beginWrite(): void;
  /** While it is set, the write lock outlasts each transaction. */
  keepWriteLock(keeps: boolean): void;
  /** Starts to note which records are changed. Past `mostRecords`, only their tables are noted. */
  logChanges(mostRecords: number): void;
  /**
   * Ends that, and gives three doubles for each change: the table, the ROWID, and the earlier ROWMODID or NaN. ROWID 0
   * stands for a table's definition or its further records, and table 0 for anything else but a serial's counter.
   */
  takeChanges(): Buffer;
  /** For a file with many writers. A commit then frees the lock before it is on disk, and `syncLog` must follow. */
  joinCrowd(): void;
  syncLog(): void;
  /** Copies one snapshot to a new file. */
  backup(file: string): void;
  close(): void;
}

/** A cell for each variable in turn. `undefined` leaves one to the parameters. */
export type Bindings = readonly (Cell | undefined)[];

export interface NativeStatement {
  /** `slots` holds triples: a variable, its parameter, and the wire kind that it takes without `convert`. */
  mapParameters(count: number, slots: Int32Array, convert: (variable: number, encoded: Buffer) => Cell): void;
  all(cells: Bindings): Cell[][];
  open(cells: Bindings, parameters?: Buffer): void;
  /** After `open`: the cells of the next rows, in one list. Fewer than `mostRows` means that those were the last. */
  take(mostRows: number): Cell[];
  /**
   * `outcome` receives how many rows were packed, whether they were the last, and their size. The result is `room` if
   * they fit there. The statement is reset after its last row.
   */
  pack(kinds: Uint8Array, mostRows: number, enoughBytes: number, outcome: Int32Array, room?: Buffer): Buffer;
  /** Runs once for each set, and gives the rows changed in all. */
  run(
    cells: Bindings,
    parameters: Buffer | undefined,
    sets: number,
    onSet?: (changed: number, lastRowId: number) => void,
  ): number;
  /** Runs once, for SQL that reads the sets from `fm_sets`. */
  runOverSets(cells: Bindings, parameters: Buffer, sets: number): void;
  currentSet(): number;
  reset(): void;
  discard(): void;
}

/**
 * How a log stands to a database. `stamped`: the database names it. `trusted`: nothing speaks against it. `foreign`:
 * it has another file's changes. `empty` and `missing`: it has nothing, and in the latter case the database awaits one.
 */
export type LogStanding = 'stamped' | 'trusted' | 'foreign' | 'empty' | 'missing';

/** For a database that SQLite has opened and not yet read. Its locks end as it closes. */
export interface NativeFiles {
  pathOf(database: NativeDatabase): string;
  /** Takes the lock that each connection holds, or goes back to it. Gives false while another has seized the file. */
  share(database: NativeDatabase): boolean;
  /** After `share`: locks all others out. Gives false if any has the file open. */
  seize(database: NativeDatabase): boolean;
  unlock(database: NativeDatabase): void;
  judgeLog(database: NativeDatabase, log: string): LogStanding;
  /** Has a missing log count as an empty one. */
  stopAwaitingLog(database: NativeDatabase): void;
  mayBeOnNetwork(file: string): boolean;
}

export interface NativeBudgets extends Meter {
  /** Has the whole process give large blocks of memory back to the system as they are freed. */
  returnLargeBlocks(): void;
  /** Collects this thread's garbage at once. */
  collectGarbage(): void;
  /** In bytes, for the whole process. Past one, a statement fails with an error that has `overBudget`. */
  limit(statementMemory: number, memoryOfAll: number, statementDisk: number): void;
}

interface Addon {
  /** Takes over a file descriptor. Without one, it is for the switchboard to connect. */
  Channel: new (descriptor?: number) => NativeChannel;
  Database: new (path: string, flags: number) => NativeDatabase;
  /** With `failsOnNewSchema` it gives SQLITE_SCHEMA after a change of schema, instead of preparing itself again. */
  Statement: new (database: NativeDatabase, sql: string, failsOnNewSchema: boolean) => NativeStatement;
  /** Waits for the descriptor of a new channel. Gives undefined once the client has gone. */
  acceptChannel(control: number): number | undefined;
  streams: NativeStreams;
  files: NativeFiles;
  budgets: NativeBudgets;
  switchboard: NativeSwitchboard<NativeChannel>;
  /** All that have the same name are one table. */
  LockTable: new (database: string) => NativeLockTable;
  /** Gives freed memory back to the system, where the allocator would keep it. */
  trimMemory(): void;
  /** Sets the memory that hash tables may take. Past it they use a temporary file. */
  limitHashTables(statementBytes: number, processBytes: number): void;
  /** Sets a file's access list on Windows, and does nothing elsewhere. */
  restrictToOwner(file: string): void;
}

/** Added to a number column's kind, each makes `pack` fail at a value that the column's description would change. */
export const PROMISES = { noLong: 0x40, integer: 0x80 } as const;

export const ROUTINE_FLAGS = { takesNull: 1, hasEffects: 2 } as const;
export const OPEN_FLAGS = { readOnly: 0x01, readWrite: 0x02, create: 0x04, uri: 0x40 } as const;

export const addon = createRequire(import.meta.url)('../../build/Release/fmsql.node') as Addon;
