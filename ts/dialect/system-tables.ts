/** The FileMaker_ tables, which describe the schema. */
import { type BaseTable, type Field, findNamed, nameKey, type Occurrence, type Schema } from '../model/schema.js';

type Row = (string | number | null)[];

export interface SystemTable extends Occurrence {
  readonly table: BaseTable;
  rows(schema: Schema): Row[];
}

const NUMBER_COLUMN = /(Id|Count|Reps)$/;

function systemTable(name: string, id: number, columns: string, rows: (schema: Schema) => Row[]): SystemTable {
  const fields = columns.split(' ').map((column, at): Field => {
    const type: Field['type'] = NUMBER_COLUMN.test(column)
      ? { kind: 'number', range: 'native' }
      : { kind: 'text', length: 255 };
    return { id: at + 1, name: column, type, repetitions: 1, class: 'normal' };
  });
  return { id, name, rows, table: { id, name, modCount: 0, fields, indexes: [], nextFieldId: 0, nextIndexId: 0 } };
}

const FIELD_COLUMNS = 'FieldName FieldType FieldId FieldClass FieldReps ModCount';
const TYPE_NAMES = {
  text: 'varchar',
  number: 'decimal',
  date: 'date',
  time: 'time',
  timestamp: 'timestamp',
  container: 'binary',
};
const CLASS_NAMES = { normal: 'Normal', calculation: 'Calculated', summary: 'Summary' };

function fieldRows(name: string, table: BaseTable | undefined): Row[] {
  return (table?.fields ?? []).map((field) => {
    const { global, type, repetitions } = field;
    const typeName = `${global ? 'global ' : ''}${TYPE_NAMES[type.kind]}${repetitions > 1 ? `[${repetitions}]` : ''}`;
    return [name, field.name, typeName, field.id, CLASS_NAMES[field.class], repetitions, field.modCount ?? 0];
  });
}

export const SYSTEM_TABLES: readonly SystemTable[] = [
  systemTable('FileMaker_Tables', -1, 'TableName TableId BaseTableName BaseFileName ModCount', (schema) =>
    schema.occurrences.map(({ name, id, table }) => [
      name,
      id,
      table?.name ?? null,
      table ? schema.name : null,
      table?.modCount ?? 0,
    ]),
  ),
  systemTable('FileMaker_Fields', -2, `TableName ${FIELD_COLUMNS}`, (schema) =>
    schema.occurrences.flatMap(({ name, table }) => fieldRows(name, table)),
  ),
  systemTable('FileMaker_BaseTables', -3, 'BaseTableName BaseTableId Source ModCount', (schema) =>
    schema.tables.map(({ name, id, modCount }) => [name, id, '<Internal>', modCount]),
  ),
  systemTable('FileMaker_BaseTableFields', -4, `BaseTableName ${FIELD_COLUMNS}`, (schema) =>
    schema.tables.flatMap((table) => fieldRows(table.name, table)),
  ),
  // SQL has no way to make a value list.
  systemTable('FileMaker_ValueLists', -5, 'ValueListName ValueListId Source ModCount', () => []),
];

export function findSystemTable(name: string): SystemTable | undefined {
  if (!nameKey(name).startsWith('filemaker_valuelist_')) return findNamed(SYSTEM_TABLES, name);
  return systemTable(name, -6, 'FirstValues', () => [['<Value List Missing>']]);
}
