/** The table that keeps the text of each value which a field's type could not hold as it was typed. */
import { type BaseTable, emptySchema, type Field, type ValueType } from '../../model/schema.js';
import { ORIGINAL_VALUES } from '../../model/solution.js';
import { tableName } from '../../model/storage-names.js';
import type { FileValue } from '../format/tables.js';
import type { SchemaDraft } from './schema-draft.js';

const COLUMNS = ['BaseTableName', 'FieldName', 'RecordId', 'Repetition', 'OriginalText', 'Reason'];
const NUMBER_COLUMNS = ['RecordId', 'Repetition'];

export class OriginalValues {
  private readonly lengths = COLUMNS.map(() => 1);

  id = emptySchema('').nextTableId;

  constructor(private readonly draft: SchemaDraft) {}

  /** Call it before the first value is added. */
  placeAfter(tableIds: Iterable<number>): void {
    for (const used of tableIds) this.id = Math.max(this.id, used + 1);
  }

  /** A global's value has no record. */
  add(table: string, recordId: number | null, { field, repetition, text }: FileValue, reason: string): void {
    if (!this.exists) this.draft.put(this.definition());
    const cells = [table, field.name, recordId, repetition, text, reason];
    cells.forEach((cell, at) => (this.lengths[at] = Math.max(this.lengths[at]!, String(cell).length)));
    this.draft.store.query(`INSERT INTO ${tableName(this.table([]))} VALUES (NULL, 0, ?, ?, ?, ?, ?, ?)`, ...cells);
  }

  /** The table exists only if it has rows. */
  finish(): void {
    if (this.exists) this.draft.put(this.definition());
  }

  private get exists(): boolean {
    return this.draft.schema.tables.findLast(({ id }) => id === this.id) !== undefined;
  }

  private definition(): BaseTable {
    return this.table(
      COLUMNS.map((name, at): Field => {
        const type: ValueType = NUMBER_COLUMNS.includes(name)
          ? { kind: 'number', range: 'int32' }
          : this.draft.textType(this.lengths[at]!);
        return { id: at + 1, name, type, repetitions: 1, class: 'normal' };
      }),
    );
  }

  private table(fields: readonly Field[]): BaseTable {
    const ids = { nextFieldId: fields.length + 1, nextIndexId: 1 };
    return { id: this.id, name: ORIGINAL_VALUES, modCount: 0, fields, indexes: [], ...ids };
  }
}
