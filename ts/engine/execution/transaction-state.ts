/** What a connection's transaction consists of, apart from SQLite's own. */
import type { LockedCursors } from '../locking/locked-cursors.js';
import type { SetAside } from '../locking/open-changes.js';

/** Plain data. While SQLite has no transaction open it is all there is, and a host may hand it to another thread. */
export interface TransactionState {
  autocommit: boolean;
  /** Its first statement then takes the whole database, or on a read-only connection a snapshot. */
  isSerializable: boolean;
  /** BEGIN turns autocommit off until the transaction ends. */
  isBegun: boolean;
  /** Says that the whole transaction was undone, as SQLite does when a change is interrupted or the disk fills. */
  loss?: string;
  /** The first `savepointsSet` of them exist in SQLite, or in `setAside`. The rest came after the latest change. */
  savepoints: number[];
  savepointsSet: number;
  /** The globals as they were when the lock was taken, and at each savepoint that is set. */
  earlierGlobals: ReadonlyMap<string, Buffer>[];
  /** What the present and the earlier globals count as, towards all that a host's clients keep. */
  globalBytes: number;
  setAside?: SetAside;
  readonly cursors: LockedCursors;
}

export function noTransaction(): TransactionState {
  const modes = { autocommit: true, isSerializable: false, isBegun: false };
  return { ...modes, savepoints: [], savepointsSet: 0, earlierGlobals: [], globalBytes: 0, cursors: new Map() };
}
