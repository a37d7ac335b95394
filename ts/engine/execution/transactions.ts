/** When the write lock is taken, and when changes are kept. Until its first change a transaction holds nothing. */
import { SqlError } from '../../model/errors.js';
import type { Connection } from '../../storage/connection.js';
import { toSqlError } from '../../storage/failures.js';

const LOST = 'The whole transaction was rolled back.';

export class Transactions {
  private autocommit = true;
  /** BEGIN turns autocommit off until the transaction ends. */
  private isBegun = false;
  /** Says that the whole transaction was undone, as SQLite does when a change is interrupted or the disk fills. */
  private loss: string | undefined;
  /** The first `savepointsSet` of them exist in SQLite. The rest came before the transaction's first change. */
  private savepoints: number[] = [];
  private savepointsSet = 0;

  /** The globals as they were when the lock was taken, and at each savepoint that exists in SQLite. */
  private earlierGlobals: ReadonlyMap<string, Buffer>[] = [];

  constructor(
    private readonly connection: Connection,
    private readonly globals: Map<string, Buffer>,
  ) {}

  get isManual(): boolean {
    return !this.autocommit || this.isBegun;
  }

  get holdsLock(): boolean {
    return this.connection.store.database.inTransaction();
  }

  setAutocommit(autocommit: boolean): void {
    if (autocommit && !this.autocommit) this.commit();
    this.autocommit = autocommit;
  }

  begin(): void {
    this.isBegun = true;
  }

  /** Going on would commit the later statements without the earlier ones. */
  checkUsable(): void {
    if (this.loss) throw new SqlError('transactionLost', `${this.loss} Roll back, and start it again.`);
  }

  lock(): void {
    if (!this.holdsLock) {
      this.connection.store.database.beginWrite();
      this.earlierGlobals = [new Map(this.globals)];
    }
    for (let at = this.savepointsSet; at < this.savepoints.length; at++)
      this.earlierGlobals[at + 1] = new Map(this.globals);
    for (const savepoint of this.savepoints.slice(this.savepointsSet))
      this.connection.store.database.execute(`SAVEPOINT s${savepoint}`);
    this.savepointsSet = this.savepoints.length;
  }

  /** Keeps all that `work` does, or none of it. A savepoint costs as much as a row, so it is spared where it can be. */
  atomically<Result>(work: () => Result, undoesItself: boolean): Result {
    this.connection.setReadersAside();
    const isFirst = !this.holdsLock;
    const hasSavepoint = !isFirst && !undoesItself;
    this.lock();
    try {
      if (hasSavepoint) this.run('SAVEPOINT statement');
      const result = work();
      if (hasSavepoint) this.run('RELEASE statement');
      if (!this.isManual) this.connection.store.commit();
      return result;
    } catch (error) {
      throw this.undoStatement(isFirst, hasSavepoint, error);
    }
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

  /** Commits the engine's own bookkeeping apart from the client's transaction. Does nothing once that has written. */
  aside(work: () => void): void {
    if (this.holdsLock) return;
    this.connection.leaveReaders();
    const { store } = this.connection;
    store.database.beginWrite();
    try {
      work();
      store.commit();
    } finally {
      if (this.holdsLock) this.run('ROLLBACK');
      this.connection.refresh();
    }
  }

  commit(): void {
    const { loss } = this;
    if (this.holdsLock) this.connection.setReadersAside();
    try {
      if (this.holdsLock) this.connection.store.commit();
    } finally {
      this.rollback();
    }
    if (loss) throw new SqlError('transactionLost', `${loss} Nothing was committed.`);
  }

  rollback(): void {
    try {
      if (this.holdsLock) this.connection.setReadersAside();
    } finally {
      if (this.holdsLock) this.undo('ROLLBACK');
      [this.isBegun, this.loss, this.savepoints, this.savepointsSet] = [false, undefined, [], 0];
    }
  }

  /** Rolls back without being asked to. The client learns of it from its next statement or commit. */
  abandon(reason: string): void {
    this.undo('ROLLBACK');
    this.loss = `${reason} ${LOST}`;
  }

  /** Notes that SQLite undid the whole transaction when a query failed, and gives the error that says so. */
  lostTo(error: unknown): SqlError {
    this.undo();
    this.loss = LOST;
    const failure = toSqlError(error, this.connection.schema);
    failure.message += ` ${LOST}`;
    return failure;
  }

  savepoint(action: 'set' | 'rollback' | 'release', savepoint: number): void {
    this.checkUsable();
    if (!this.isManual) throw new SqlError('noSuchSavepoint', 'A savepoint needs a transaction. Turn autocommit off.');
    const position = this.savepoints.lastIndexOf(savepoint);
    if (action === 'set' && Number.isSafeInteger(savepoint) && savepoint >= 0)
      return void this.savepoints.push(savepoint);
    if (position < 0) throw new SqlError('noSuchSavepoint', 'There is no such savepoint in this transaction.');
    if (position < this.savepointsSet) {
      this.connection.setReadersAside();
      if (action === 'release') this.connection.store.database.execute(`RELEASE s${savepoint}`);
      else {
        this.connection.store.database.execute(`ROLLBACK TO s${savepoint}`);
        this.restoreGlobals(position + 1);
        this.connection.refresh();
      }
    }
    this.savepoints.length = action === 'release' ? position : position + 1;
    this.savepointsSet = Math.min(this.savepointsSet, this.savepoints.length);
  }

  private run(sql: string): void {
    this.connection.store.query(sql);
  }

  /** What is undone may have changed the schema. */
  private undo(...statements: string[]): void {
    for (const sql of statements) this.run(sql);
    if (!this.holdsLock) this.restoreGlobals(0);
    this.connection.refresh();
  }

  /** A value must not outlive the field, or the wider type, that was made for it. */
  private restoreGlobals(point: number): void {
    this.globals.clear();
    for (const [key, repetitions] of this.earlierGlobals[point]!) this.globals.set(key, repetitions);
  }

  private undoStatement(isFirst: boolean, hasSavepoint: boolean, error: unknown): unknown {
    const { holdsLock, connection } = this;
    if (holdsLock && hasSavepoint) this.undo('ROLLBACK TO statement', 'RELEASE statement');
    else this.undo(...(holdsLock && isFirst ? ['ROLLBACK'] : []));
    if (isFirst) this.savepointsSet = 0;
    if (holdsLock || isFirst) return error;
    this.loss = LOST;
    const failure = toSqlError(error, connection.schema);
    failure.message += ` ${LOST}`;
    return failure;
  }
}
