/**
 * A hosted transaction's uncommitted changes. They are either *in place*, inside SQLite's one write transaction, or
 * *set aside* as change sets, with their records locked, so that another client can write. See docs/architecture.md.
 */
import { SqlError } from '../../model/errors.js';
import type { Connection } from '../../storage/connection.js';
import { SQLITE, sqliteCode } from '../../storage/failures.js';
import { type ChangeSet, copyOut, countersOf, definitionOf, putBack, saveCounters } from './change-sets.js';
import { forgetUndoneChanges, type LockedCursors } from './locked-cursors.js';
import { type RecordLocks, TRANSACTION } from './record-locks.js';
import { addTouched, hasWholeTable, inBoth, MOST_RECORDS, type Touched } from './touched-records.js';

export interface SetAside {
  /** One for the transaction's start, and one for each savepoint. */
  readonly sets: readonly ChangeSet[];
  /** By table. */
  readonly definitions: ReadonlyMap<number, number>;
}

/** A transaction whose records take more keeps the whole database. docs/locking.md lists this. */
const MOST_BYTES = 32 * 1024 * 1024;

/**
 * A transaction keeps its turn for several times as long as moving its changes takes, so that moving does not dominate.
 * The longest turn is well within the time that others wait for theirs.
 */
const TURN = { leastMs: 1, mostMs: 2000, msPerRecord: 0.04, timesPuttingBack: 4 };

export const savepointName = (position: number): string => `s${position}`;

export class OpenChanges {
  /** Whether the transaction has done what cannot be set aside, and so holds the whole database to its end. */
  isWhole = false;
  private stretches: Touched[] = [];
  /** What this turn has touched, if an earlier one has locked the rest. */
  private unlocked: Touched | undefined;
  private records = 0;
  private inPlaceSince = 0;
  private puttingBackMs = 0;

  constructor(
    private readonly connection: Connection,
    private readonly locks: RecordLocks,
  ) {}

  /** How long its turn lasts when others wait. */
  get turnMs(): number {
    const earnedMs = Math.max(this.records * TURN.msPerRecord, this.puttingBackMs * TURN.timesPuttingBack);
    return Math.min(TURN.leastMs + earnedMs, TURN.mostMs);
  }

  get hasHadTurn(): boolean {
    return performance.now() - this.inPlaceSince >= this.turnMs;
  }

  /** Whether setting the changes aside would first have to read the rest of a result. */
  get isBeingRead(): boolean {
    return this.connection.isRead(this.connection.store);
  }

  start(): void {
    this.isWhole = false;
    this.stretches = [new Map<number, Map<number, number>>()];
    this.unlocked = undefined;
    this.records = 0;
    this.puttingBackMs = 0;
    this.inPlaceSince = performance.now();
  }

  add(touched: Touched): void {
    if (this.isWhole) return;
    if (this.unlocked)
      addTouched(this.unlocked, new Map(Array.from(touched, ([id, records]) => [id, new Map(records)])));
    this.records += addTouched(this.stretches.at(-1)!, touched);
    if (this.records > MOST_RECORDS || hasWholeTable(touched)) this.takeWhole();
  }

  takeWhole(): void {
    this.isWhole = true;
    this.stretches = [];
    this.locks.keepTurn();
  }

  touches(table: number): boolean {
    return this.stretches.some((touched) => touched.has(table));
  }

  setSavepoint(): void {
    if (!this.isWhole) this.stretches.push(new Map());
  }

  /** Records that were set aside since the savepoint stay locked. The others come free. */
  rollBackTo(position: number, cursors: LockedCursors): void {
    const { stretches } = this;
    stretches.splice(position + 1, Infinity, new Map());
    forgetUndoneChanges(cursors, (table, row) => stretches.some((touched) => touched.get(table)?.has(row)));
  }

  releaseSavepoint(position: number): void {
    for (const later of this.stretches.splice(position + 1)) addTouched(this.stretches[position]!, later);
  }

  /** Ends SQLite's transaction. Gives nothing, and takes the whole database, if the changes are too large. */
  setAside(): SetAside | undefined {
    const { connection, stretches } = this;
    const { store } = connection;
    connection.refresh();
    const tables = [...new Set(stretches.flatMap((touched) => [...touched.keys()]))];
    const definitions = new Map(tables.map((table) => [table, definitionOf(store, table)]));
    const counters = tables.map((table) => countersOf(store, table));
    const sets = this.copyOutBackwards();
    if (sets.length < stretches.length) {
      this.putBackFrom(stretches.length - sets.length, sets);
      for (const each of counters) saveCounters(store, each);
      this.takeWhole();
      return undefined;
    }
    // The ROWIDs and serial numbers that it has used are committed, so that nobody else is given them.
    store.keepWriteLock(true);
    try {
      store.query('ROLLBACK');
      store.database.beginWrite();
    } finally {
      store.keepWriteLock(false);
    }
    for (const each of counters) saveCounters(store, each);
    store.query('COMMIT');
    this.stretches = [];
    return { sets, definitions };
  }

  /** Call it in a new SQLite transaction, which must be rolled back if this throws. */
  putBack({ sets, definitions }: SetAside): void {
    this.start();
    for (const [table, definition] of definitions)
      if (definitionOf(this.connection.store, table) !== definition) throw changedOutside();
    this.putBackFrom(0, sets);
    this.unlocked = new Map();
    this.stretches = sets.map(({ touched }) => touched);
    for (const touched of this.stretches) for (const records of touched.values()) this.records += records.size;
    this.puttingBackMs = performance.now() - this.inPlaceSince;
    this.inPlaceSince += this.puttingBackMs;
  }

  /** Copies the last stretch, undoes it, and goes on with the one before, for as long as they fit. */
  private copyOutBackwards(): ChangeSet[] {
    const { store } = this.connection;
    const sets: ChangeSet[] = [];
    let room = MOST_BYTES;
    for (const [position, touched] of [...this.stretches.entries()].reverse()) {
      const set = copyOut(store, touched, room);
      if (!set) break;
      // A rollback to a savepoint may bring back the keys of any stretch.
      this.locks.hold(TRANSACTION, this.unlocked ? inBoth(this.unlocked, touched) : touched, true);
      room -= set.bytes;
      sets.push(set);
      const name = savepointName(position - 1);
      if (position > 0) store.database.execute(`ROLLBACK TO ${name}; RELEASE ${name}`);
    }
    return sets.reverse();
  }

  private putBackFrom(first: number, sets: readonly ChangeSet[]): void {
    const { store } = this.connection;
    try {
      for (const [nth, set] of sets.entries()) {
        if (first + nth > 0) store.database.execute(`SAVEPOINT ${savepointName(first + nth - 1)}`);
        if (!putBack(store, set)) throw changedOutside();
      }
    } catch (error) {
      throw sqliteCode(error) === SQLITE.constraint ? changedOutside() : error;
    }
  }
}

function changedOutside(): SqlError {
  const cause =
    'A program that opened the file directly, and not through the host, has changed what this transaction had locked.';
  return new SqlError('changedMeanwhile', cause);
}
