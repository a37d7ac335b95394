/** One session's side of a host's lock table: its turns at SQLite's write lock, and its locks on records and keys. */
import { SqlError } from '../../model/errors.js';
import { fingerprint } from '../../model/fingerprint.js';
import { type BaseTable, quoteName } from '../../model/schema.js';
import { ROWID_COLUMN, tableName, valueColumn } from '../../model/storage-names.js';
import type { Cell } from '../../model/values/cells.js';
import type { Connection } from '../../storage/connection.js';
import { type Conflict, type NativeLockTable, TURNS, WHOLE_TABLE } from '../../storage/lock-table.js';
import type { Touched } from './touched-records.js';

/** The group of a transaction's locks. Each FOR UPDATE cursor in autocommit has one of its own, from 1. */
export const TRANSACTION = 0;

/** A turn lasts as long as a statement, so even a client that will not wait for a record waits this long for one. */
const LEAST_PATIENCE_FOR_TURN_MS = 10_000;
const HELD_BACK_RETRY_MS = 10;

/** The request was undone. The host runs it again once the lock is free, or gives this error after `patienceMs`. */
export class LockWait extends SqlError {
  constructor(
    readonly obstacle: string,
    readonly patienceMs: number,
    /** For a wait whose end nobody announces. */
    readonly retryMs = Infinity,
  ) {
    const remedy = 'Try again once it has committed, or raise LockTimeout. `fmsql clients list` shows who holds what.';
    super('lockTimeout', `${obstacle}, and still did after ${patienceMs / 1000} s. ${remedy}`);
  }

  /** The same wait, for a request that even a client with a short LockTimeout does not expect to fail. */
  prolonged(): LockWait {
    return new LockWait(this.obstacle, Math.max(this.patienceMs, LEAST_PATIENCE_FOR_TURN_MS), this.retryMs);
  }
}

export const isDeadlock = (error: unknown): boolean => error instanceof SqlError && error.problem === 'deadlock';

/** Equal values have one stored form, and so the same text here. */
const cellText = (cell: Cell): string => (Buffer.isBuffer(cell) ? `x${cell.toString('hex')}` : `${typeof cell}${cell}`);

export class RecordLocks {
  /** The host's id for the client that the session is serving. */
  client = 0;
  /** Whether other clients had locks as this turn began. Only in its own turn can a client gain any. */
  isContested = false;
  /** Made once, as busy writers meet it often and an error's stack is slow to take. */
  private waitInLine: LockWait | undefined;

  constructor(
    private readonly table: NativeLockTable,
    private readonly connection: Connection,
    private readonly lockTimeoutMs: number,
  ) {}

  get isTurnWanted(): boolean {
    return this.table.isTurnWanted();
  }

  takeTurn(): void {
    const { table, client, lockTimeoutMs } = this;
    const turn = table.takeTurn(client);
    if (turn === TURNS.taken) {
      this.isContested = table.othersHold(client);
      return;
    }
    if (turn === TURNS.heldBack)
      throw new LockWait('Another client was waiting for a whole table', lockTimeoutMs, HELD_BACK_RETRY_MS).prolonged();
    const keeper = table.turnKeeper();
    if (keeper) throw new LockWait(`Client ${keeper} held the whole database`, lockTimeoutMs);
    throw (this.waitInLine ??= new LockWait('Another client held the write lock', lockTimeoutMs).prolonged());
  }

  keepTurn(): void {
    this.table.keepTurn();
  }

  endTurn(): void {
    this.table.endTurn(this.client);
  }

  stopWaiting(): void {
    this.table.stopWaiting(this.client);
  }

  /** Throws a LockWait or a deadlock if another client holds one of the records, or with `keysToo` a key of theirs. */
  claim(touched: Touched, keysToo: boolean): void {
    if (!this.isContested) return;
    for (const [id, records] of touched) {
      const isWhole = records.has(WHOLE_TABLE);
      this.claimItems(id, isWhole ? [WHOLE_TABLE] : [...records.keys()], 'a record');
      if (keysToo && !isWhole) this.claimItems(id, this.keysOf(id, records), 'the same unique value');
    }
  }

  /** The same, if another client holds anything at all. */
  claimAll(): void {
    const conflict = this.isContested ? this.table.claimAll(this.client) : undefined;
    if (conflict) throw this.errorFor(conflict, 'a record, which a serializable transaction must wait for');
  }

  hold(group: number, touched: Touched, keysToo: boolean): void {
    for (const [id, records] of touched) {
      const items = [...records.keys(), ...(keysToo ? this.keysOf(id, records) : [])];
      this.table.hold(this.client, group, id, this.tableWith(id)?.name ?? '', items);
    }
  }

  release(group: number): void {
    this.table.release(this.client, group);
  }

  private claimItems(id: number, items: readonly number[], what: string): void {
    const conflict = this.table.claim(this.client, id, items);
    if (!conflict) return;
    // A rule may reach a table that the account cannot see.
    const name = this.connection.schema.tables.find((table) => table.id === id)?.name;
    throw this.errorFor(conflict, `${what} in ${name === undefined ? 'a table' : quoteName(name)}`);
  }

  private errorFor({ holder, isDeadlock }: Conflict, what: string): SqlError {
    const obstacle = `Client ${holder} held ${what}`;
    if (!isDeadlock) return new LockWait(obstacle, this.lockTimeoutMs);
    return new SqlError('deadlock', `Deadlock: ${obstacle}, and was waiting for this connection.`);
  }

  private tableWith(id: number): BaseTable | undefined {
    return this.connection.wholeSchema.tables.find((table) => table.id === id);
  }

  /** The items for the unique keys that these records have now. Two keys with one hash only cause a needless wait. */
  private keysOf(id: number, records: ReadonlyMap<number, number>): number[] {
    const keys: number[] = [];
    for (const index of this.tableWith(id)?.indexes ?? []) {
      if (index.role === 'lookup') continue;
      const columns = index.fields.map((field) => valueColumn({ id: field })).join();
      const sql = `SELECT ${columns} FROM ${tableName({ id })} WHERE ${ROWID_COLUMN} = ?`;
      for (const row of records.keys()) {
        const [cells] = this.connection.store.query(sql, row);
        if (cells && !cells.includes(null)) keys.push(-fingerprint(`${index.id} ${cells.map(cellText).join('\0')}`));
      }
    }
    return keys;
  }
}
