/** SQLite's own transaction, and on a host the turn that goes with it. A client's transaction may span many. */
import type { Connection } from '../../storage/connection.js';
import type { RecordLocks } from '../locking/record-locks.js';

/** A snapshot only reads the database. A private transaction changes only temporary tables. */
type Kind = 'write' | 'snapshot' | 'private';

export class SqliteTransaction {
  /** What has begun and not yet been ended here. SQLite may have undone it meanwhile. */
  private kind: Kind | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly locks: RecordLocks | undefined,
  ) {}

  get isOpen(): boolean {
    return this.kind !== undefined && this.connection.store.database.inTransaction();
  }

  get isSnapshot(): boolean {
    return this.kind === 'snapshot';
  }

  /** Whether SQLite has ended it unnoticed, as any read that meets a failing disk can make it do. */
  get hasVanished(): boolean {
    return (this.kind === 'write' || this.isSnapshot) && !this.isOpen;
  }

  begin(kind: Kind): void {
    if (kind === 'write') this.takeWriteLock();
    else this.run('BEGIN');
    this.kind = kind;
  }

  run(sql: string): void {
    this.connection.store.query(sql);
  }

  rollBack(): void {
    if (this.isOpen) this.run('ROLLBACK');
  }

  /** Lets the next writer in. Call it once the transaction is committed or rolled back. */
  end(): void {
    if (this.kind === 'write') this.locks?.endTurn();
    this.kind = undefined;
  }

  private takeWriteLock(): void {
    this.locks?.takeTurn();
    try {
      this.connection.store.database.beginWrite();
    } catch (error) {
      this.locks?.endTurn();
      throw error;
    }
  }
}
