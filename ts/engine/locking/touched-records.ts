/** The records that a statement, or a stretch of a transaction, has changed or locked. */
import { ROWID_COLUMN, ROWMODID_COLUMN, tableName } from '../../model/storage-names.js';
import { WHOLE_TABLE } from '../../storage/lock-table.js';
import type { Store } from '../../storage/store.js';

/** A transaction that touches more takes the whole database. docs/locking.md lists this. */
export const MOST_RECORDS = 100_000;

/** In place of the ROWMODID of a record that does not exist. Compare with `Object.is`. */
export const ABSENT = NaN;

/**
 * By table and then by ROWID, the ROWMODID that each record had before. WHOLE_TABLE in place of a ROWID stands for a
 * change of the table's definition or of too many records; and under table 0, for a change of anything else.
 */
export type Touched = Map<number, Map<number, number>>;

export function modIdOf(store: Store, table: number, row: number): number {
  const sql = `SELECT ${ROWMODID_COLUMN} FROM ${tableName({ id: table })} WHERE ${ROWID_COLUMN} = ?`;
  const [found] = store.query(sql, row);
  return found ? Number(found[0]) : ABSENT;
}

/** Ends the store's log of changes, and reads it. */
export function takeTouched(store: Store): Touched {
  const { buffer, byteOffset, length } = store.database.takeChanges();
  const entries = new Float64Array(buffer, byteOffset, length / Float64Array.BYTES_PER_ELEMENT);
  const touched: Touched = new Map();
  for (let at = 0; at < entries.length;) {
    const table = entries[at]!;
    const records = touched.get(table) ?? touched.set(table, new Map()).get(table)!;
    for (; entries[at] === table; at += 3)
      if (!records.has(entries[at + 1]!)) records.set(entries[at + 1]!, entries[at + 2]!);
  }
  return touched;
}

/** Reads the ROWMODIDs of records that are locked but not changed. A table with none is left out, as it has no lock. */
export function touch(store: Store, table: number, rows: readonly number[]): Touched {
  const isWhole = rows.length > MOST_RECORDS || rows.some((row) => !Number.isSafeInteger(row) || row < 1);
  const records = isWhole ? [[WHOLE_TABLE, 0] as const] : rows.map((row) => [row, modIdOf(store, table, row)] as const);
  return new Map(records.length > 0 ? [[table, new Map(records)]] : []);
}

/** Adds what came later, and gives how many records were new to `earlier`. It may take over parts of `later`. */
export function addTouched(earlier: Touched, later: Touched): number {
  let added = 0;
  for (const [table, records] of later) {
    const known = earlier.get(table);
    const sizeBefore = known?.size ?? 0;
    if (!known) earlier.set(table, records);
    else for (const [row, modId] of records) if (!known.has(row)) known.set(row, modId);
    added += (known ?? records).size - sizeBefore;
  }
  return added;
}

export function inBoth(some: Touched, others: Touched): Touched {
  const among = (table: number, records: Map<number, number>): Map<number, number> =>
    new Map([...records].filter(([row]) => others.get(table)?.has(row)));
  return new Map(Array.from(some, ([table, records]) => [table, among(table, records)]));
}

export const hasWholeTable = (touched: Touched): boolean =>
  [...touched.values()].some((records) => records.has(WHOLE_TABLE));
