/** Copies one table's rows to PostgreSQL, and reads them back. */
import type { Source } from '../../external/client/source.js';
import { quoted, quotedPath, selected } from '../../external/names.js';
import { requestFor } from '../../external/planning/remote-from.js';
import type { LinkedTable } from '../../external/planning/terms.js';
import { openScan } from '../../external/running/scans.js';
import { Parameters, stored } from '../../external/running/sending.js';
import { SqlError } from '../../model/errors.js';
import { type BaseTable, isStored, quoteName } from '../../model/schema.js';
import { repetitionsColumn, ROWID_COLUMN, ROWMODID_COLUMN, tableName, valueColumn } from '../../model/storage-names.js';
import type { Cell } from '../../model/values/cells.js';
import type { Store } from '../../storage/store.js';

const VALUES_A_BATCH = 2000;
const ROWS_WITH_CONTAINERS_A_BATCH = 4;

export type Progress = (rows: number) => void;

export function storedNames({ fields }: BaseTable): string[] {
  const kept = fields.filter(isStored);
  const repeating = kept.filter(({ repetitions }) => repetitions > 1);
  return [ROWID_COLUMN, ROWMODID_COLUMN, ...kept.map(valueColumn), ...repeating.map(repetitionsColumn)];
}

/** In the order of ROWID, which must be among the names. */
export function* localBatches(store: Store, table: BaseTable, names: readonly string[]): Generator<Cell[][]> {
  const hasContainers = table.fields.some(({ type }) => type.kind === 'container');
  const size = hasContainers ? ROWS_WITH_CONTAINERS_A_BATCH : Math.ceil(VALUES_A_BATCH / names.length);
  const sql = `SELECT ${names.join(', ')} FROM ${tableName(table)} WHERE id > ? ORDER BY id LIMIT ${size}`;
  for (
    let rows = store.query(sql, -Infinity);
    rows.length > 0;
    rows = store.query(sql, rows.at(-1)![names.indexOf(ROWID_COLUMN)]!)
  )
    yield rows;
}

/** Gives the number of rows. */
export function copyRows(store: Store, source: Source, table: LinkedTable, progress: Progress): number {
  const { link } = table;
  const columns = Object.values(link.columns);
  const names = columns.map(({ name }) => quoted(link, name)).join(', ');
  let count = 0;
  for (const rows of localBatches(store, table, Object.keys(link.columns))) {
    const parameters = new Parameters();
    const written = (row: Cell[]): string => {
      try {
        const values = columns.map((column, at) => stored({ product: 'postgresql' }, column, row[at]!));
        return `(${values.map((value) => parameters.add(value)).join(', ')})`;
      } catch (error) {
        const rowId = Number(row[Object.keys(link.columns).indexOf(ROWID_COLUMN)]);
        throw error instanceof SqlError
          ? new SqlError(error.problem, `${quoteName(table.name)}, ROWID ${rowId}: ${error.detail}`)
          : error;
      }
    };
    source.run(
      `INSERT INTO ${quotedPath(link, link.path)} (${names}) VALUES ${rows.map(written).join(', ')}`,
      parameters.values,
    );
    progress((count += rows.length));
  }
  return count;
}

const isSame = (left: Cell, right: Cell | undefined): boolean =>
  Buffer.isBuffer(left) ? Buffer.isBuffer(right) && left.equals(right) : left === right;

/** Reads every value back the way that a link does, and compares it. */
export function checkRows(store: Store, source: Source, table: LinkedTable, progress: Progress): void {
  const { link } = table;
  const columns = Object.values(link.columns);
  const items = columns.map((column, at) => `${selected(link, 't', column)} AS c${at}`);
  const order = `ORDER BY t.${quoted(link, link.columns[ROWID_COLUMN]!.name)}`;
  const select = `SELECT ${items.join(', ')} FROM ${quotedPath(link, link.path)} t ${order}`;
  const readings = columns.map(({ name, form }) => ({ label: name, form }));
  const scan = openScan(source, { ...requestFor([table]), select, filters: [], arguments: [], readings }, new Map());
  const differs = (where: string): SqlError =>
    new SqlError('sourceValue', `The copy of ${quoteName(table.name)} differs in ${where}.`);
  try {
    let [copied, at, count]: [Cell[], number, number] = [[], 0, 0];
    for (const rows of localBatches(store, table, Object.keys(link.columns))) {
      for (const row of rows) {
        if (at === copied.length) [copied, at] = [scan.next(), 0];
        const odd = row.findIndex((cell, column) => !isSame(cell, copied[at + column]));
        if (odd >= 0) throw differs(`${quoteName(columns[odd]!.name)} of row ${count + 1}`);
        at += row.length;
        count++;
      }
      progress(count);
    }
    if (at < copied.length || scan.next().length > 0) throw differs('its number of rows');
  } finally {
    scan.close();
  }
}
