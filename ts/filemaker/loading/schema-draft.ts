/** The database that a FileMaker file is being read into, within one transaction. */
import { type BaseTable, DEFAULT_TEXT_LENGTH, type Schema, type ValueType, withTable } from '../../model/schema.js';
import { tableName, valueColumn } from '../../model/storage-names.js';
import { Catalog } from '../../storage/catalog.js';
import type { Store } from '../../storage/store.js';

const LONGEST_ACCESS_TEXT = 255;

export class SchemaDraft {
  private readonly catalog = new Catalog('');

  /** `isWritable` is true for a conversion, and false for the cache. */
  constructor(
    readonly store: Store,
    readonly isWritable: boolean,
  ) {
    this.catalog.refresh(store);
  }

  get schema(): Schema {
    return this.catalog.schema;
  }

  save(schema: Schema): void {
    this.catalog.save(this.store, schema);
  }

  remove({ id }: BaseTable): void {
    this.save({ ...this.schema, tables: this.schema.tables.filter((table) => table.id !== id) });
  }

  /** Keeps all that `work` stores, or none of it. */
  atomically<Result>(work: () => Result): Result {
    const { database } = this.store;
    database.execute('SAVEPOINT part');
    try {
      const result = work();
      database.execute('RELEASE part');
      return result;
    } catch (error) {
      if (database.inTransaction()) database.execute('ROLLBACK TO part; RELEASE part');
      this.catalog.refresh(this.store);
      throw error;
    }
  }

  put(table: BaseTable): void {
    this.save(withTable(this.schema, table));
  }

  /**
   * Text that cannot change reports its real size, which keeps clients' buffers small. The size covers its bytes in
   * UTF-8, as turbodbc and others take it for those, unless that would make short text a memo in Access.
   */
  textType(longest: number, mostBytes = 3 * longest): ValueType {
    if (this.isWritable && longest <= DEFAULT_TEXT_LENGTH) return { kind: 'text' };
    const ceiling = [LONGEST_ACCESS_TEXT, DEFAULT_TEXT_LENGTH].find((limit) => longest <= limit) ?? Infinity;
    return { kind: 'text', length: Math.min(Math.max(mostBytes, 1), ceiling) };
  }

  /** Whether no two rows have the same values in these fields. Rows with an empty one do not count. */
  isDistinct(table: BaseTable, fields: readonly number[]): boolean {
    const columns = fields.map((id) => valueColumn({ id }));
    const areFilled = columns.map((column) => `${column} IS NOT NULL`).join(' AND ');
    const groups = `SELECT 1 FROM ${tableName(table)} WHERE ${areFilled} GROUP BY ${columns.join(', ')}`;
    return this.store.queryOnce(`${groups} HAVING count(*) > 1 LIMIT 1`).length === 0;
  }
}
