/**
 * What each FOR UPDATE cursor has read. A cursor can outlive its transaction, and so its locks. A positioned change
 * therefore checks that nobody else has changed the record, which would otherwise be overwritten in silence.
 */
import { SqlError } from '../../model/errors.js';
import type { Store } from '../../storage/store.js';
import type { RecordLocks } from './record-locks.js';
import { modIdOf, type Touched } from './touched-records.js';

export interface LockedCursor {
  readonly table: number;
  /** It was opened in autocommit, and keeps its locks until it is closed. */
  holdsLocks: boolean;
  /** By ROWID, as they were read or as this connection last committed them. */
  readonly modIds: Map<number, number>;
  /** The records that this connection has changed since, without committing. */
  readonly changed: Set<number>;
}

export type LockedCursors = Map<number, LockedCursor>;

export function noteOwnChanges(cursors: LockedCursors, touched: Touched): void {
  for (const { table, modIds, changed } of cursors.values())
    for (const [row, modId] of touched.get(table) ?? []) if (modIds.get(row) === modId) changed.add(row);
}

/** Call it after a rollback to a savepoint, which may have freed a record along with undoing its change. */
export function forgetUndoneChanges(
  cursors: LockedCursors,
  isStillHeld: (table: number, row: number) => boolean,
): void {
  for (const { table, changed } of cursors.values())
    for (const row of changed) if (!isStillHeld(table, row)) changed.delete(row);
}

/** Ends the locks of cursors in autocommit. Their positioned changes are still checked. */
export function lapseLocks(cursors: LockedCursors, locks: RecordLocks): void {
  for (const [id, cursor] of cursors) {
    cursor.holdsLocks = false;
    locks.release(id);
  }
}

/** Call it just before a commit. */
export function keepOwnChanges(cursors: LockedCursors, store: Store, exists: (table: number) => boolean): void {
  for (const { table, modIds, changed } of cursors.values())
    if (changed.size > 0 && exists(table)) for (const row of changed) modIds.set(row, modIdOf(store, table, row));
}

/** A record that is gone passes, since the change then finds nothing and says so. */
export function checkUnchanged({ table, modIds, changed }: LockedCursor, store: Store, row: number): void {
  if (!modIds.has(row) || changed.has(row)) return;
  const present = modIdOf(store, table, row);
  if (present === modIds.get(row) || Number.isNaN(present)) return;
  const cause = "The cursor's record has changed since it was read, as it may once that transaction has ended.";
  throw new SqlError('changedMeanwhile', `${cause} Run the query again.`);
}
