/** The schema as the file keeps it: one JSON definition for the file, for each base table, and for each occurrence. */
import { SqlError } from '../model/errors.js';
import { type BaseTable, emptySchema, formatNeededBy, type Occurrence, type Schema } from '../model/schema.js';
import { toSqlError } from './failures.js';
import type { Store } from './store.js';
import { dropTable, reshapeTable } from './tables.js';

type StoredOccurrence = Omit<Occurrence, 'table'> & { readonly table?: number };
type StoredFile = Omit<Schema, 'name' | 'tables' | 'occurrences'>;
type Kind = 'stamp' | 'file' | 'table' | 'occurrence';

function put(store: Store, kind: Kind, id: number, definition: unknown): void {
  store.query('INSERT OR REPLACE INTO fm_catalog VALUES (?, ?, ?)', kind, id, JSON.stringify(definition));
}

function remove(store: Store, kind: Kind, id: number): void {
  store.query('DELETE FROM fm_catalog WHERE kind = ? AND id = ?', kind, id);
}

/** The stamp is random, and not a count, because a rolled-back change and a later one must not look alike. */
function putFile(store: Store, { name: _name, tables: _tables, occurrences: _occurrences, ...file }: Schema): string {
  const stamp = `${Date.now()} ${Math.random()}`;
  put(store, 'file', 0, file satisfies StoredFile);
  put(store, 'stamp', 0, stamp);
  return JSON.stringify(stamp);
}

export function createCatalog(store: Store): void {
  store.database.execute(`
    CREATE TABLE fm_catalog (kind TEXT, id INTEGER, definition TEXT NOT NULL, PRIMARY KEY (kind, id));
    CREATE TABLE fm_serials (
      table_id INTEGER, field_id INTEGER, next INTEGER NOT NULL, PRIMARY KEY (table_id, field_id))`);
  putFile(store, emptySchema(''));
}

/** Ids become part of SQL, so a file that someone tampered with must not put text there. */
function checkIds({ id, fields, indexes, matchIndexes = [] }: BaseTable): void {
  const ids = [
    id,
    ...matchIndexes.flat(),
    ...fields.flatMap((field) => [field.id, field.maxLength ?? 0, field.type.length ?? 0]),
  ];
  for (const { digits } of fields.map(({ type }) => type))
    if (typeof digits === 'object') ids.push(digits.whole, digits.places);
  if (![...ids, ...indexes.flatMap((index) => [index.id, ...index.fields])].every(Number.isSafeInteger))
    throw new TypeError();
}

function parseSchema(name: string, rows: [Kind, string][]): Schema {
  const all = <Definition>(kind: Kind): Definition[] =>
    rows.filter((row) => row[0] === kind).map((row) => JSON.parse(row[1]) as Definition);
  try {
    const tables = all<BaseTable>('table');
    const file = all<StoredFile>('file')[0]!;
    tables.forEach(checkIds);
    if (!Number.isSafeInteger(file.nextTableId)) throw new TypeError();
    const byId = new Map<number | undefined, BaseTable>(tables.map((table) => [table.id, table]));
    const occurrences = all<StoredOccurrence>('occurrence').map((stored) => ({
      ...stored,
      table: byId.get(stored.table),
    }));
    return { ...file, name, tables, occurrences };
  } catch {
    throw new SqlError('damaged', "The database's list of tables is damaged. Restore the file from a backup.");
  }
}

function saveTables(store: Store, before: Schema, after: Schema): void {
  const old = new Map(before.tables.map((table) => [table.id, table]));
  for (const table of after.tables) {
    if (old.get(table.id) !== table) {
      reshapeTable(store, old.get(table.id), table);
      put(store, 'table', table.id, table);
    }
    old.delete(table.id);
  }
  for (const table of old.values()) {
    dropTable(store, table);
    remove(store, 'table', table.id);
  }
}

function saveOccurrences(store: Store, before: Schema, after: Schema): void {
  const old = new Map(before.occurrences.map((occurrence) => [occurrence.id, occurrence]));
  for (const occurrence of after.occurrences) {
    const stored: StoredOccurrence = { ...occurrence, table: occurrence.table?.id };
    if (old.get(occurrence.id) !== occurrence) put(store, 'occurrence', occurrence.id, stored);
    old.delete(occurrence.id);
  }
  for (const id of old.keys()) remove(store, 'occurrence', id);
}

/** A file's format is raised only when it must be, so that an earlier fmsql opens what it safely can. */
function raiseFormat(store: Store, schema: Schema): void {
  const needed = formatNeededBy(schema);
  if (needed > 1 && needed > Number(store.queryOnce('PRAGMA user_version')[0]![0]))
    store.database.execute(`PRAGMA user_version = ${needed}`);
}

/** One connection's copy of the schema. */
export class Catalog {
  schema: Schema;
  /** What the file holds. `schema` may have digits that were measured since, which the next save keeps. */
  private stored: Schema;
  /** Differs after each change to the file's schema. */
  stamp: unknown;

  constructor(name: string) {
    this.stored = emptySchema(name);
    this.schema = this.stored;
  }

  get hasUnsaved(): boolean {
    return this.schema !== this.stored;
  }

  /** Gives whether the file's schema was another. */
  refresh(store: Store): boolean {
    const [[stamp] = []] = store.query("SELECT definition FROM fm_catalog WHERE kind = 'stamp'");
    if (stamp === this.stamp && stamp !== undefined) return false;
    const rows = store.query('SELECT kind, definition FROM fm_catalog ORDER BY kind, id') as [Kind, string][];
    this.stored = parseSchema(this.schema.name, rows);
    this.schema = this.stored;
    this.stamp = rows.find(([kind]) => kind === 'stamp')?.[1];
    return true;
  }

  /** Makes the file match `schema`. The caller holds the write lock, and has refreshed since taking it. */
  save(store: Store, schema: Schema): void {
    try {
      saveTables(store, this.stored, schema);
    } catch (error) {
      throw toSqlError(error, schema);
    }
    saveOccurrences(store, this.stored, schema);
    const stamp = putFile(store, schema);
    raiseFormat(store, schema);
    // SQLite checks its own schema's version as a statement starts, in the statement's own snapshot. Changing that
    // version here makes every connection's plans fail just when they are stale, at no cost while they are not.
    store.database.execute('CREATE VIEW fm_changed AS SELECT 1; DROP VIEW fm_changed');
    [this.schema, this.stored, this.stamp] = [schema, schema, stamp];
  }
}
