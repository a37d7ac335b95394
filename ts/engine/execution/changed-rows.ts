/** What a running change notes of its rows: their ids, for checks and RETURNING, and the keys that it stores last. */
import type { ChangedRowLog } from '../../dialect/routines/index.js';
import type { BaseTable } from '../../model/schema.js';
import { ROWID_COLUMN, tableName, valueColumn } from '../../model/storage-names.js';
import type { Cell } from '../../model/values/cells.js';
import type { Store } from '../../storage/store.js';

export class ChangedRows implements ChangedRowLog {
  private readonly ids: number[] = [];
  private checked = 0;
  /** By field, and then by row. */
  private readonly keys = new Map<number, Map<number, Cell>>();

  list(rowId: number): void {
    this.ids.push(rowId);
  }

  all(): string {
    return JSON.stringify(this.ids);
  }

  takeUnchecked(): string {
    const ids = this.ids.slice(this.checked);
    this.checked = this.ids.length;
    return JSON.stringify(ids);
  }

  deferKey(rowId: number, field: number, value: Cell): void {
    this.keys.set(field, (this.keys.get(field) ?? new Map<number, Cell>()).set(rowId, value));
  }

  /** Fails if two rows are left with the same key. */
  storeKeys(store: Store, table: BaseTable, checkProgress: () => void): void {
    for (const [id, values] of this.keys) {
      const sql = `UPDATE ${tableName(table)} SET ${valueColumn({ id })} = ? WHERE ${ROWID_COLUMN} = ?`;
      for (const [rowId, value] of values) {
        checkProgress();
        store.query(sql, value, rowId);
      }
    }
    this.keys.clear();
  }
}
