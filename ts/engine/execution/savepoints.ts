/** A client's savepoints. SQLite is told of one only at the next change, so setting it takes no lock. */
import { SqlError } from '../../model/errors.js';
import type { Connection } from '../../storage/connection.js';
import { type OpenChanges, savepointName } from '../locking/open-changes.js';
import { type Globals, markGlobals, restoreGlobals } from './global-history.js';
import type { TransactionState } from './transaction-state.js';

/** What savepoints need of their transaction. */
interface Transaction {
  readonly state: TransactionState;
  readonly isManual: boolean;
  readonly movableChanges: OpenChanges | undefined;
  checkUsable(): void;
  setReadersAside(): void;
  lock(): void;
}

export class Savepoints {
  constructor(
    private readonly transaction: Transaction,
    private readonly connection: Connection,
    private readonly globals: Globals,
  ) {}

  apply(action: 'set' | 'rollback' | 'release', savepoint: number): void {
    const { transaction } = this;
    const { state } = transaction;
    transaction.checkUsable();
    if (!transaction.isManual)
      throw new SqlError('noSuchSavepoint', 'A savepoint needs a transaction. Turn autocommit off.');
    const position = state.savepoints.lastIndexOf(savepoint);
    if (action === 'set' && Number.isSafeInteger(savepoint) && savepoint >= 0)
      return void state.savepoints.push(savepoint);
    if (position < 0) throw new SqlError('noSuchSavepoint', 'There is no such savepoint in this transaction.');
    if (position < state.savepointsSet) this.applyToChanges(action === 'release', position);
    state.savepoints.length = action === 'release' ? position : position + 1;
    state.savepointsSet = Math.min(state.savepointsSet, state.savepoints.length);
    state.earlierGlobals.splice(state.savepointsSet + 1);
  }

  /** Sets those that came since the last change. Call it in SQLite's transaction. */
  setPending(): void {
    const { state } = this.transaction;
    for (; state.savepointsSet < state.savepoints.length; state.savepointsSet++) {
      markGlobals(state, this.globals, state.savepointsSet + 1);
      this.connection.store.database.execute(`SAVEPOINT ${savepointName(state.savepointsSet)}`);
      this.transaction.movableChanges?.setSavepoint();
    }
  }

  private applyToChanges(releases: boolean, position: number): void {
    const { transaction, connection } = this;
    const { state } = transaction;
    connection.leaveReaders();
    if (state.setAside) transaction.lock();
    transaction.setReadersAside();
    connection.store.database.execute(`${releases ? 'RELEASE' : 'ROLLBACK TO'} ${savepointName(position)}`);
    if (releases) return transaction.movableChanges?.releaseSavepoint(position);
    transaction.movableChanges?.rollBackTo(position, state.cursors);
    restoreGlobals(state, this.globals, position + 1);
    connection.refresh();
  }
}
