/** When the write lock is taken, and when changes are kept. Until its first change a transaction holds nothing. */
import { SqlError } from '../../model/errors.js';
import type { Connection } from '../../storage/connection.js';
import { toSqlError } from '../../storage/failures.js';
import { keepOwnChanges, noteOwnChanges } from '../locking/locked-cursors.js';
import { OpenChanges, savepointName, type SetAside } from '../locking/open-changes.js';
import { isDeadlock, LockWait, type RecordLocks, TRANSACTION } from '../locking/record-locks.js';
import { MOST_RECORDS, takeTouched, touch } from '../locking/touched-records.js';
import { noTransaction } from './transaction-state.js';

const LOST = 'The whole transaction was rolled back.';

/** A value that another client is changing may not fail the statement once that client is done. */
const isAboutValues = (error: unknown): boolean => error instanceof SqlError && /^2[23]/.test(error.state);

export class Transactions {
  state = noTransaction();
  /** On a host. A file that is opened directly has one writer, from its first change to its end. */
  private readonly changes: OpenChanges | undefined;
  /** SQLite's transaction only reads the database. */
  private isSnapshot = false;
  /** Whether SQLite should have a write transaction open. */
  private isWriting = false;

  constructor(
    private readonly connection: Connection,
    private readonly globals: Map<string, Buffer>,
    readonly locks?: RecordLocks,
  ) {
    this.changes = locks && new OpenChanges(connection, locks);
  }

  get isManual(): boolean {
    return !this.state.autocommit || this.state.isBegun;
  }

  /** Whether SQLite has a transaction open. */
  get holdsLock(): boolean {
    return this.connection.store.database.inTransaction();
  }

  /** Whether SQLite has undone the transaction unnoticed, as any read that meets a failing disk can make it do. */
  get hasVanished(): boolean {
    return this.isWriting && !this.holdsLock;
  }

  /** Whether a transaction has changes, locks or a snapshot. */
  get isOpen(): boolean {
    return this.state.setAside !== undefined || this.holdsLock;
  }

  /** The transaction's changes, if they are in place and could be set aside. */
  get movableChanges(): OpenChanges | undefined {
    return this.holdsLock && !this.isSnapshot && !this.changes?.isWhole ? this.changes : undefined;
  }

  get hasCursorLocks(): boolean {
    const { cursors } = this.state;
    return cursors.size > 0 && [...cursors.values()].some(({ holdsLocks }) => holdsLocks);
  }

  setAutocommit(autocommit: boolean): void {
    if (autocommit && !this.state.autocommit) this.commit();
    this.state.autocommit = autocommit;
  }

  begin(): void {
    this.state.isBegun = true;
  }

  /** Going on would commit the later statements without the earlier ones. */
  checkUsable(): void {
    if (this.state.loss) throw new SqlError('transactionLost', `${this.state.loss} Roll back, and start it again.`);
  }

  /** Holds the whole database until the transaction ends. */
  lockAll(): void {
    this.lock();
    if (!this.isSnapshot && this.isManual) this.changes?.takeWhole();
  }

  /** Keeps all that `work` does, or none of it. A savepoint costs as much as a row, so it is spared where it can be. */
  atomically<Result>(work: () => Result, undoesItself: boolean): Result {
    this.connection.setReadersAside();
    const isFirst = !this.isOpen;
    this.lock();
    const isContested = this.locks?.isContested ?? false;
    const hasSavepoint = !isFirst && (!undoesItself || isContested);
    const isWatched = isContested || this.state.cursors.size > 0 || (this.isManual && this.movableChanges);
    try {
      if (hasSavepoint) this.run('SAVEPOINT statement');
      const result = isWatched && !this.isSnapshot ? this.watched(work) : work();
      if (hasSavepoint) this.run('RELEASE statement');
      if (!this.isManual) this.commitChanges();
      else if (this.state.isSerializable) this.lockAll();
      return result;
    } catch (error) {
      throw this.undoStatement(isFirst, hasSavepoint, error);
    }
  }

  /** Locks the records whose ROWIDs `read` gives: to the transaction's end, or in autocommit until `unlockCursor`. */
  lockForCursor(table: number, read: () => number[]): number {
    const { connection, locks } = this;
    const { cursors, isSerializable } = this.state;
    const isFirst = !this.isOpen;
    this.lock();
    try {
      const touched = touch(connection.store, table, read());
      locks?.claim(touched, false);
      let id = TRANSACTION + 1;
      while (cursors.has(id)) id++;
      const modIds = new Map(touched.get(table));
      const holdsLocks = !this.isManual && modIds.size > 0;
      cursors.set(id, { table, holdsLocks, modIds, changed: new Set() });
      if (this.isManual) {
        this.changes?.add(touched);
        if (isSerializable) this.lockAll();
        return id;
      }
      if (locks) locks.hold(id, touched, false);
      else connection.store.keepWriteLock(this.hasCursorLocks);
      this.run('COMMIT');
      this.letGo();
      return id;
    } catch (error) {
      throw this.undoStatement(isFirst, false, error);
    }
  }

  unlockCursor(id: number): void {
    this.state.cursors.delete(id);
    if (this.locks) this.locks.release(id);
    else if (!this.hasCursorLocks) this.connection.store.keepWriteLock(false);
  }

  /** As `atomically`, for work on temporary tables alone. It takes no lock, and is no part of a later transaction. */
  privately<Result>(work: () => Result): Result {
    this.connection.setReadersAside();
    this.run('BEGIN');
    try {
      const result = work();
      this.run('COMMIT');
      return result;
    } finally {
      if (this.holdsLock) this.run('ROLLBACK');
      this.connection.refresh();
    }
  }

  /**
   * Commits the engine's own bookkeeping apart from the client's transaction. Does nothing once that has written, or
   * where it would have to wait for another of a host's clients.
   */
  aside(work: () => void): void {
    if (this.isOpen) return;
    this.connection.leaveReaders();
    try {
      this.beginWrite();
      this.changes?.start();
      if (this.locks) this.watched(work);
      else work();
      // No client is told of it, so on a host it can wait for the next flush.
      this.run('COMMIT');
    } catch (error) {
      if (!(error instanceof LockWait || isDeadlock(error))) throw error;
      this.locks!.stopWaiting();
    } finally {
      if (this.holdsLock) this.run('ROLLBACK');
      this.letGo();
      this.connection.refresh();
    }
  }

  /** Lets other clients write, if the changes can be set aside. A failure loses the transaction, and is not thrown. */
  giveUpTurn(): void {
    const changes = this.movableChanges;
    if (!changes) return;
    this.connection.setAllReadersAside(this.connection.store);
    if (!this.holdsLock) return;
    try {
      this.state.setAside = changes.setAside();
      this.isWriting = !this.state.setAside;
      if (this.state.setAside) this.locks!.endTurn();
    } catch (error) {
      this.abandon(toSqlError(error).detail);
    }
  }

  commit(): void {
    if (this.state.setAside && !this.state.loss) this.lockOrLose();
    const { loss } = this.state;
    if (this.holdsLock) this.connection.setReadersAside();
    try {
      if (this.isSnapshot) this.run('COMMIT');
      else if (this.holdsLock) this.commitChanges();
    } finally {
      this.rollback();
    }
    if (loss) throw new SqlError('transactionLost', `${loss} Nothing was committed.`);
  }

  rollback(): void {
    try {
      if (this.holdsLock) this.connection.setReadersAside();
    } finally {
      if (this.isOpen) this.undoAll();
      this.isSnapshot = false;
      Object.assign(this.state, { isBegun: false, loss: undefined, savepoints: [], savepointsSet: 0 });
    }
  }

  /** Rolls back without being asked to. The client learns of it from its next statement or commit. */
  abandon(reason: string): void {
    this.undoAll();
    this.state.loss = `${reason} ${LOST}`;
  }

  /** Undoes the whole transaction, if SQLite has not, and gives the error that says so. */
  lostTo(error: unknown): SqlError {
    const failure = toSqlError(error, this.connection.schema);
    this.undoAll();
    if (!this.isManual) return failure;
    this.state.loss = LOST;
    failure.message += ` ${LOST}`;
    return failure;
  }

  savepoint(action: 'set' | 'rollback' | 'release', savepoint: number): void {
    const { state, connection } = this;
    this.checkUsable();
    if (!this.isManual) throw new SqlError('noSuchSavepoint', 'A savepoint needs a transaction. Turn autocommit off.');
    const position = state.savepoints.lastIndexOf(savepoint);
    if (action === 'set' && Number.isSafeInteger(savepoint) && savepoint >= 0)
      return void state.savepoints.push(savepoint);
    if (position < 0) throw new SqlError('noSuchSavepoint', 'There is no such savepoint in this transaction.');
    if (position < state.savepointsSet) {
      connection.leaveReaders();
      if (state.setAside) this.lock();
      connection.setReadersAside();
      connection.store.database.execute(
        `${action === 'release' ? 'RELEASE' : 'ROLLBACK TO'} ${savepointName(position)}`,
      );
      if (action === 'release') this.movableChanges?.releaseSavepoint(position);
      else {
        this.movableChanges?.rollBackTo(position, state.cursors);
        this.restoreGlobals(position + 1);
        connection.refresh();
      }
    }
    state.savepoints.length = action === 'release' ? position : position + 1;
    state.savepointsSet = Math.min(state.savepointsSet, state.savepoints.length);
  }

  /** Throws unless the database can be changed in this transaction. */
  checkWritable(): void {
    if (this.isSnapshot) throw new SqlError('readOnly', 'This transaction began as read-only. End it first.');
  }

  /** Has all the transaction's queries read the database as it is now. */
  takeSnapshot(): void {
    if (this.isOpen) return this.lock();
    this.run('BEGIN');
    this.isSnapshot = true;
    this.state.earlierGlobals = [new Map(this.globals)];
    this.run('SELECT 1 FROM fm_catalog LIMIT 1');
  }

  private beginWrite(): void {
    this.locks?.takeTurn();
    try {
      this.connection.store.database.beginWrite();
      this.isWriting = true;
    } catch (error) {
      this.locks?.endTurn();
      throw error;
    }
  }

  /** Opens SQLite's transaction, with all that the client's has done so far. */
  lock(): void {
    const { state } = this;
    if (!this.holdsLock) {
      this.beginWrite();
      if (state.setAside) this.putBack(state.setAside);
      else {
        state.earlierGlobals = [new Map(this.globals)];
        this.changes?.start();
      }
    }
    for (; state.savepointsSet < state.savepoints.length; state.savepointsSet++) {
      state.earlierGlobals[state.savepointsSet + 1] = new Map(this.globals);
      this.connection.store.database.execute(`SAVEPOINT ${savepointName(state.savepointsSet)}`);
      this.movableChanges?.setSavepoint();
    }
  }

  private putBack(setAside: SetAside): void {
    try {
      this.changes!.putBack(setAside);
      this.state.setAside = undefined;
    } catch (error) {
      throw this.lostTo(error);
    }
  }

  /** A commit that could not get its turn leaves the transaction open. One that lost it ends it. */
  private lockOrLose(): void {
    try {
      this.connection.leaveReaders();
      this.lock();
    } catch (error) {
      if (this.state.loss) this.rollback();
      throw error instanceof LockWait ? error.prolonged() : error;
    }
  }

  /** Runs `work`, and then makes sure that no other client holds what it changed. */
  private watched<Result>(work: () => Result): Result {
    const { store } = this.connection;
    let result: Result;
    store.database.logChanges(MOST_RECORDS + 1);
    try {
      result = work();
    } catch (error) {
      const tried = takeTouched(store);
      if (isAboutValues(error) && this.holdsLock) this.locks?.claim(tried, false);
      throw error;
    }
    const touched = takeTouched(store);
    this.locks?.claim(touched, true);
    noteOwnChanges(this.state.cursors, touched);
    if (this.isManual) this.changes?.add(touched);
    return result;
  }

  private commitChanges(): void {
    const { store, wholeSchema } = this.connection;
    keepOwnChanges(this.state.cursors, store, (table) => wholeSchema.tables.some(({ id }) => id === table));
    try {
      store.commit();
    } finally {
      if (!this.holdsLock) this.letGo();
    }
  }

  /** Call it once SQLite's transaction has ended for good. */
  private letGo(): void {
    this.isSnapshot = false;
    this.isWriting = false;
    this.state.setAside = undefined;
    for (const { changed } of this.state.cursors.values()) changed.clear();
    this.locks?.release(TRANSACTION);
    this.locks?.endTurn();
  }

  private run(sql: string): void {
    this.connection.store.query(sql);
  }

  /** What is undone may have changed the schema. */
  private undoAll(): void {
    if (this.holdsLock) this.run('ROLLBACK');
    this.letGo();
    this.state.savepointsSet = 0;
    this.restoreGlobals(0);
    this.connection.refresh();
  }

  /** A value must not outlive the field, or the wider type, that was made for it. */
  private restoreGlobals(point: number): void {
    this.globals.clear();
    for (const [key, repetitions] of this.state.earlierGlobals[point]!) this.globals.set(key, repetitions);
  }

  /** Gives the error to throw. */
  private undoStatement(isFirst: boolean, hasSavepoint: boolean, error: unknown): unknown {
    if (isDeadlock(error)) return this.lostTo(error);
    if (this.state.loss) return error;
    if (isFirst) {
      this.undoAll();
      return error;
    }
    if (!this.holdsLock) return this.lostTo(error);
    if (hasSavepoint) for (const sql of ['ROLLBACK TO statement', 'RELEASE statement']) this.run(sql);
    this.connection.refresh();
    return error instanceof LockWait ? this.readyToWait(error) : error;
  }

  /** The lock's holder needs a turn to commit, so a transaction that cannot give its own up cannot wait. */
  private readyToWait(wait: LockWait): SqlError {
    this.giveUpTurn();
    if (!this.holdsLock) return this.state.loss ? new SqlError('transactionLost', this.state.loss) : wait;
    const cause = `${wait.obstacle}. This transaction cannot wait for it, as it holds the whole database.`;
    if (this.state.isSerializable) return this.lostTo(new SqlError('deadlock', cause));
    return new SqlError('lockTimeout', `${cause} End the transaction, and try again.`);
  }
}
