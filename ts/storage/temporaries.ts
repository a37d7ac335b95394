/** A connection's temporary tables and views. The tables lie in SQLite's temporary database, which is one store's. */
import { NO_TEMPORARIES, type Schema } from '../model/schema.js';
import { toSqlError } from './failures.js';
import type { Store } from './store.js';
import { dropTable, reshapeTable } from './tables.js';

export class Temporaries {
  schema = NO_TEMPORARIES;
  /** The schemas that a rollback may bring back. The temporary database's `user_version` says which one holds. */
  private readonly versions = new Map([[0, NO_TEMPORARIES]]);
  private latest = 0;

  /** Whether the session must keep to its store. */
  get areUsed(): boolean {
    return this.latest > 0;
  }

  /** Gives whether a rollback has changed the schema. */
  refresh(store: Store): boolean {
    if (this.versions.size === 1) return false;
    const { schema } = this;
    const version = store.queryOnce('PRAGMA temp.user_version')[0]![0] as number;
    this.schema = this.versions.get(version)!;
    if (!store.database.inTransaction())
      for (const other of this.versions.keys()) if (other !== version) this.versions.delete(other);
    return this.schema !== schema;
  }

  /** Call it within a transaction. */
  save(store: Store, after: Schema): void {
    const old = new Map(this.schema.tables.map((table) => [table.id, table]));
    this.versions.set(++this.latest, after);
    try {
      for (const table of after.tables) if (old.get(table.id) !== table) reshapeTable(store, old.get(table.id), table);
    } catch (error) {
      throw toSqlError(error, after);
    }
    for (const table of old.values()) if (!after.tables.some(({ id }) => id === table.id)) dropTable(store, table);
    store.database.execute(`PRAGMA temp.user_version = ${this.latest}`);
    this.schema = after;
  }
}
