/** Copies uncommitted records out of SQLite, and puts them back later. No statement or rule is run a second time. */
import { fingerprint } from '../../model/fingerprint.js';
import { ROWID_COLUMN, tableName } from '../../model/storage-names.js';
import type { Cell } from '../../model/values/cells.js';
import type { Store } from '../../storage/store.js';
import { ABSENT, modIdOf, type Touched } from './touched-records.js';

/** What one stretch of a transaction did. Savepoints divide the stretches. */
export interface ChangeSet {
  readonly touched: Touched;
  /** By table, all the columns of each touched record that still exists. */
  readonly rows: ReadonlyMap<number, readonly Cell[][]>;
  readonly bytes: number;
}

/** How far a table's ROWIDs and serial numbers have been given out. */
export interface Counters {
  readonly table: number;
  readonly lastRowId: Cell;
  readonly serials: readonly Cell[][];
}

const CELL_BYTES = 16;

const sizeOf = (cell: Cell): number =>
  CELL_BYTES + (typeof cell === 'string' || Buffer.isBuffer(cell) ? cell.length : 0);

/** Gives nothing if the records take more than `mostBytes`. */
export function copyOut(store: Store, touched: Touched, mostBytes: number): ChangeSet | undefined {
  const rows = new Map<number, Cell[][]>();
  let bytes = 0;
  for (const [id, records] of touched) {
    const sql = `SELECT * FROM ${tableName({ id })} WHERE ${ROWID_COLUMN} = ?`;
    const found: Cell[][] = [];
    for (const rowId of records.keys()) {
      const [row] = store.query(sql, rowId);
      if (!row) continue;
      for (const cell of row) bytes += sizeOf(cell);
      if (bytes > mostBytes) return undefined;
      found.push(row);
    }
    rows.set(id, found);
  }
  return { touched, rows, bytes };
}

/**
 * Gives false, with its work half done, if a record is not as the transaction found it, and throws if a ROWID or key is
 * taken. All the old records go before any new one comes, as they may have exchanged their keys.
 */
export function putBack(store: Store, { touched, rows }: ChangeSet): boolean {
  for (const [id, records] of touched) {
    const name = tableName({ id });
    const remove = `DELETE FROM ${name} WHERE ${ROWID_COLUMN} = ?`;
    for (const [rowId, modId] of records) {
      if (Object.is(modId, ABSENT)) continue;
      if (modIdOf(store, id, rowId) !== modId) return false;
      store.query(remove, rowId);
    }
    const added = rows.get(id)!;
    const insert = `INSERT INTO ${name} VALUES (${added[0]?.map(() => '?').join()})`;
    for (const row of added) store.query(insert, ...row);
  }
  return true;
}

/** Differs once the table's definition has changed, after which its copied records would not fit. */
export function definitionOf(store: Store, table: number): number {
  return fingerprint(String(store.query("SELECT definition FROM fm_catalog WHERE kind = 'table' AND id = ?", table)));
}

export function countersOf(store: Store, table: number): Counters {
  const [[lastRowId = null] = []] = store.query(
    'SELECT seq FROM sqlite_sequence WHERE name = ?',
    tableName({ id: table }),
  );
  return { table, lastRowId, serials: store.query('SELECT * FROM fm_serials WHERE table_id = ?', table) };
}

/** Writes only what differs, so that a commit of counters that have not moved costs nothing. */
export function saveCounters(store: Store, { table, lastRowId, serials }: Counters): void {
  const name = tableName({ id: table });
  const present = countersOf(store, table);
  if (present.lastRowId !== lastRowId) {
    store.query('DELETE FROM sqlite_sequence WHERE name = ?', name);
    store.query('INSERT INTO sqlite_sequence VALUES (?, ?)', name, lastRowId);
  }
  if (String(present.serials) !== String(serials))
    for (const serial of serials) store.query('INSERT OR REPLACE INTO fm_serials VALUES (?, ?, ?)', ...serial);
}
