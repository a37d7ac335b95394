/** When the write lock is taken, and when changes are kept. Until its first change a transaction holds nothing. */
import { SqlError } from '../../model/errors.js';
import type { Connection } from '../../storage/connection.js';
import { toSqlError } from '../../storage/failures.js';
import { keepOwnChanges, noteOwnChanges } from '../locking/locked-cursors.js';
import { OpenChanges, type SetAside } from '../locking/open-changes.js';
import { isDeadlock, LockWait, type RecordLocks, TRANSACTION } from '../locking/record-locks.js';
import { MOST_RECORDS, takeTouched, touch } from '../locking/touched-records.js';
import { type Globals, markGlobals, restoreGlobals } from './global-history.js';
import { Savepoints } from './savepoints.js';
import { SqliteTransaction } from './sqlite-transaction.js';
import { noTransaction } from './transaction-state.js';

const LOST = 'The whole transaction was rolled back.';

/** A value that another client is changing may not fail the statement once that client is done. */
const isAboutValues = (error: unknown): boolean => error instanceof SqlError && /^2[23]/.test(error.state);

export class Transactions {
  state = noTransaction();
  readonly savepoints: Savepoints;
  /** On a host. A file that is opened directly has one writer, from its first change to its end. */
  private readonly changes: OpenChanges | undefined;
  private readonly sqlite: SqliteTransaction;

  constructor(
    private readonly connection: Connection,
    private readonly globals: Globals,
    readonly locks?: RecordLocks,
  ) {
    this.savepoints = new Savepoints(this, connection, globals);
    this.sqlite = new SqliteTransaction(connection, locks);
    this.changes = locks && new OpenChanges(connection, locks);
  }

  get isManual(): boolean {
    return !this.state.autocommit || this.state.isBegun;
  }

  /** Whether SQLite has a transaction open. */
  get holdsLock(): boolean {
    return this.sqlite.isOpen;
  }

  get hasVanished(): boolean {
    return this.sqlite.hasVanished;
  }

  /** Whether a transaction has changes, locks or a snapshot. */
  get isOpen(): boolean {
    return this.state.setAside !== undefined || this.holdsLock;
  }

  /** The transaction's changes, if they are in place and could be set aside. */
  get movableChanges(): OpenChanges | undefined {
    return this.holdsLock && !this.sqlite.isSnapshot && !this.changes?.isWhole ? this.changes : undefined;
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

  /** Spools the open cursors' rows. One that fails may take the transaction with it, and then this throws. */
  setReadersAside(): void {
    this.connection.setReadersAside();
    this.checkUsable();
  }

  /** Holds the whole database until the transaction ends. */
  lockAll(): void {
    this.lock();
    if (!this.sqlite.isSnapshot && this.isManual) this.changes?.takeWhole();
  }

  /** Keeps all that `work` does, or none of it. A savepoint costs as much as a row, so it is spared where it can be. */
  atomically<Result>(work: () => Result, undoesItself: boolean): Result {
    this.setReadersAside();
    const isFirst = !this.isOpen;
    this.lock();
    const isContested = this.locks?.isContested ?? false;
    const hasSavepoint = !isFirst && (!undoesItself || isContested);
    const isWatched = isContested || this.state.cursors.size > 0 || (this.isManual && this.movableChanges);
    try {
      if (hasSavepoint) this.sqlite.run('SAVEPOINT statement');
      const result = isWatched && !this.sqlite.isSnapshot ? this.watched(work) : work();
      if (hasSavepoint) this.sqlite.run('RELEASE statement');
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
      this.sqlite.run('COMMIT');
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
    this.sqlite.begin('private');
    try {
      const result = work();
      this.sqlite.run('COMMIT');
      return result;
    } finally {
      this.sqlite.rollBack();
      this.sqlite.end();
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
      this.sqlite.begin('write');
      this.changes?.start();
      if (this.locks) this.watched(work);
      else work();
      // No client is told of it, so on a host it can wait for the next flush.
      this.sqlite.run('COMMIT');
    } catch (error) {
      if (!(error instanceof LockWait || isDeadlock(error))) throw error;
      this.locks!.stopWaiting();
    } finally {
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
      if (this.state.setAside) this.sqlite.end();
    } catch (error) {
      this.abandon(toSqlError(error).detail);
    }
  }

  commit(): void {
    if (this.hasVanished) this.abandon('An earlier statement failed.');
    if (this.state.setAside && !this.state.loss) this.lockOrLose();
    if (this.holdsLock) this.connection.setReadersAside();
    // A cursor that has just failed may have taken the transaction with it.
    const { loss } = this.state;
    try {
      if (this.sqlite.isSnapshot) this.commitSnapshot();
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
      if (this.isOpen || this.hasVanished) this.undoAll();
      Object.assign(this.state, {
        isBegun: false,
        loss: undefined,
        savepoints: [],
        savepointsSet: 0,
        earlierGlobals: [],
      });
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

  /** Throws unless the database can be changed in this transaction. */
  checkWritable(): void {
    if (this.sqlite.isSnapshot) throw new SqlError('readOnly', 'This transaction began as read-only. End it first.');
  }

  /** Has all the transaction's queries read the database as it is now. */
  takeSnapshot(): void {
    if (this.isOpen) return this.lock();
    this.sqlite.begin('snapshot');
    markGlobals(this.state, this.globals, 0);
    this.sqlite.run('SELECT 1 FROM fm_catalog LIMIT 1');
  }

  /** Opens SQLite's transaction, with all that the client's has done so far. */
  lock(): void {
    const { state } = this;
    if (!this.holdsLock) {
      this.sqlite.begin('write');
      if (state.setAside) this.putBack(state.setAside);
      else this.start();
    }
    this.savepoints.setPending();
  }

  /** A serializable transaction cannot wait for a record once it has read, so it starts only when none is locked. */
  private start(): void {
    markGlobals(this.state, this.globals, 0);
    this.changes?.start();
    try {
      if (this.state.isSerializable && this.isManual) this.locks?.claimAll();
    } catch (error) {
      this.letGo();
      throw error;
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

  private commitSnapshot(): void {
    this.sqlite.run('COMMIT');
    this.sqlite.end();
  }

  /** If this throws, the caller must undo the transaction. */
  private commitChanges(): void {
    const { store, wholeSchema } = this.connection;
    keepOwnChanges(this.state.cursors, store, (table) => wholeSchema.tables.some(({ id }) => id === table));
    store.commit();
    this.letGo();
  }

  /** Rolls back what is not committed, and frees the transaction's locks. */
  private letGo(): void {
    this.sqlite.rollBack();
    this.state.setAside = undefined;
    for (const { changed } of this.state.cursors.values()) changed.clear();
    this.locks?.release(TRANSACTION);
    // The locks go before the turn, so that the next writer does not wait for them.
    this.sqlite.end();
  }

  /** What is undone may have changed the schema. */
  private undoAll(): void {
    this.letGo();
    this.state.savepointsSet = 0;
    restoreGlobals(this.state, this.globals, 0);
    this.connection.refresh();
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
    if (hasSavepoint) for (const sql of ['ROLLBACK TO statement', 'RELEASE statement']) this.sqlite.run(sql);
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
