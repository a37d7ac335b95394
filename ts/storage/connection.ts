/** A session's hold on its database: the schema, the prepared statements, and the cursors that are still reading. */
import type { Step } from '../dialect/plan.js';
import type { RoutineFinder } from '../dialect/routines/index.js';
import { RecentlyUsed } from '../model/recently-used.js';
import { type BaseTable, type Field, NO_TEMPORARIES, type Schema, withTable } from '../model/schema.js';
import { Catalog } from './catalog.js';
import { isStale, SQLITE, sqliteCode, StalePlan } from './failures.js';
import { distrustedTable, isUnmeasured, measuredTable } from './field-digits.js';
import type { DatabaseFile, Watcher } from './file.js';
import type { AttachLinks, Prepared, Store } from './store.js';
import { Temporaries } from './temporaries.js';

/** A cursor that has not yet read its last row from SQLite. */
export interface Reader {
  readonly store: Store;
  /** Reads the rest now, and keeps it for the client. */
  setAside(): void;
}

/** Past this many, a cursor's rows are set aside instead. */
const MOST_STORES = 8;
/** The same, for the cursors of a transaction. Each may hold memory and temporary files of SQLite's. */
const MOST_READERS = 32;

/**
 * Tables with their digits, by the file's state. A program that connects for each query would otherwise wait each
 * time for a full scan of a table that has no recorded digits. The budget is in fields.
 */
const measuredTables = new RecentlyUsed<BaseTable>(100_000);

/** What the engine hands to a connection. */
export interface Services {
  /** Each store has routines of its own, since a calculation must read the snapshot of the statement that calls it. */
  readonly routinesFor: (store: Store) => RoutineFinder;
  readonly attachLinks: AttachLinks;
  readonly watcher: Watcher;
  /** Cuts the schema down to what the session's account may see. */
  readonly viewOf?: (whole: Schema) => Schema;
}

/**
 * Statements run on `store`. An open cursor keeps the store that it started on, so there may be several, which share
 * one copy of the schema. That copy is current only after `refresh`.
 */
export class Connection {
  store: Store;
  private readonly catalog: Catalog;
  private readonly temporaries = new Temporaries();
  private viewed: { whole: Schema; temporary: Schema; view: Schema } | undefined;
  private readonly stores = new Set<Store>();
  /** Replaced when one is removed, so that a loop over it can close them. */
  private readers: Reader[] = [];

  constructor(
    readonly file: DatabaseFile,
    private readonly services: Services,
  ) {
    this.catalog = new Catalog(file.name);
    this.store = this.openStore();
    try {
      this.refresh();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** As much of it as the session's account may see, with the session's temporary tables and views. */
  get schema(): Schema {
    const whole = this.catalog.schema;
    const temporary = this.temporaries.schema;
    if (this.viewed?.whole !== whole || this.viewed.temporary !== temporary) {
      const view = this.services.viewOf?.(whole) ?? whole;
      this.viewed = { whole, temporary, view: temporary === NO_TEMPORARIES ? view : { ...view, temporary } };
    }
    return this.viewed.view;
  }

  /** The schema as it is now. */
  currentSchema(): Schema {
    this.leaveReaders();
    this.refresh();
    return this.schema;
  }

  /** Only for working out a schema to save. */
  get wholeSchema(): Schema {
    return this.catalog.schema;
  }

  /** Gives whether the schema had changed. */
  refresh(): boolean {
    const hasChanged = [this.catalog, this.temporaries].map((part) => part.refresh(this.store)).includes(true);
    if (hasChanged) this.forgetPlans();
    return hasChanged;
  }

  save(schema: Schema): void {
    if (schema.view) throw new Error("saving an account's view would drop all that it hides");
    this.catalog.save(this.store, schema.temporary ? { ...schema, temporary: undefined } : schema);
    this.forgetPlans();
  }

  saveTemporaries(schema: Schema): void {
    this.temporaries.save(this.store, schema);
    this.forgetPlans();
  }

  /** Whether digits were measured that the file does not yet record. */
  get hasUnsavedDigits(): boolean {
    return this.catalog.hasUnsaved;
  }

  /** Finds the digits that these tables' fields lack, without saving them. Gives whether the schema changed. */
  measure(tables: readonly BaseTable[]): boolean {
    const lacking = this.wholeTables(tables).filter(isUnmeasured);
    if (lacking.length === 0) return false;
    if (this.refresh()) return true;
    for (const table of lacking) {
      const key = this.measureKey(table);
      const measured = measuredTables.get(key) ?? measuredTable(this.store, table);
      measuredTables.set(key, measured, measured.fields.length);
      this.catalog.schema = withTable(this.catalog.schema, measured);
    }
    return true;
  }

  /** Call it when a row proves wrong the digits that are recorded for these tables, or for one field of theirs. */
  distrustDigits(tables: readonly BaseTable[], suspect?: Field): void {
    for (const table of this.wholeTables(tables)) {
      measuredTables.forget(this.measureKey(table));
      this.catalog.schema = withTable(this.catalog.schema, distrustedTable(table, suspect));
    }
  }

  private measureKey({ id }: BaseTable): string {
    return JSON.stringify([this.file.state?.(), this.catalog.stamp, id]);
  }

  /** The tables as they are now, with all that an account's view hides. */
  private wholeTables(tables: readonly BaseTable[]): BaseTable[] {
    const ids = new Set(tables.map(({ id }) => id));
    return this.catalog.schema.tables.filter(({ id }) => ids.has(id));
  }

  forgetPlans(): void {
    for (const store of this.stores) store.forgetPlans();
  }

  /** The caller gives the statement back to the store. Throws StalePlan if the step was planned for an older schema. */
  borrow({ sql, remote }: Step): Prepared {
    let prepared = this.store.borrow(sql);
    if (prepared) return prepared;
    if (remote) this.store.attachLinks(this.services.attachLinks);
    try {
      prepared = this.store.prepare(sql);
    } catch (error) {
      throw isStale(error) || (sqliteCode(error) === SQLITE.error && this.refresh()) ? new StalePlan() : error;
    }
    // SQLite prepares against its own newest schema, which only this shows to be the plan's too.
    try {
      if (this.refresh()) throw new StalePlan();
      return prepared;
    } catch (error) {
      this.forgetPlans();
      this.store.giveBack(prepared);
      throw error;
    }
  }

  get hasReaders(): boolean {
    return this.readers.length > 0;
  }

  addReader(reader: Reader): void {
    this.readers.push(reader);
  }

  /** One idle store is kept for the next time that a cursor is left open. */
  removeReader(reader: Reader): void {
    this.readers = this.readers.filter((other) => other !== reader);
    if (reader.store === this.store || this.idleStores().length < 2) return;
    this.stores.delete(reader.store);
    reader.store.close();
  }

  /**
   * Call it before each statement. An open cursor holds its store to an old snapshot, in which a query would miss newer
   * rows and a change would fail, so the cursor keeps that store and the session moves to another.
   * In a transaction the snapshot is current, and there is only the one store that can see it.
   */
  leaveReaders(): void {
    if (this.readers.length >= MOST_READERS) this.setReadersAside();
    if (this.readers.length === 0 || !this.isRead(this.store) || this.store.isCurrent) return;
    // Only this store has the temporary tables.
    if (this.temporaries.areUsed) return this.setReadersAside();
    try {
      this.store = this.idleStores()[0] ?? (this.stores.size < MOST_STORES ? this.openStore() : this.store);
    } catch {
      // The file may have been moved, or the process be out of descriptors. Setting the rows aside works too.
    }
    this.setReadersAside();
  }

  /** Spools the rows of open cursors, so that they cannot notice the change, commit or rollback that follows. */
  setReadersAside(): void {
    for (const reader of this.readers) if (reader.store === this.store) reader.setAside();
  }

  /** As `setReadersAside`, for every store or for `only`, and it never throws. */
  setAllReadersAside(only?: Store): void {
    for (const reader of this.readers) {
      try {
        if (reader.store === (only ?? reader.store)) reader.setAside();
      } catch {
        // The cursor keeps its failure for the client's next fetch.
      }
    }
  }

  close(): void {
    for (const store of this.stores) store.close();
    this.stores.clear();
  }

  isRead(store: Store): boolean {
    return this.readers.some((reader) => reader.store === store);
  }

  private idleStores(): Store[] {
    return [...this.stores].filter((store) => store !== this.store && !this.isRead(store));
  }

  private openStore(): Store {
    const store = this.file.open(this.services.watcher);
    this.stores.add(store);
    store.findRoutine = this.services.routinesFor(store);
    return store;
  }
}
