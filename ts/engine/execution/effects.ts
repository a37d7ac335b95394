/** What a change does beside writing rows. It is gathered while the statement runs, and kept only if that succeeds. */
import { widest } from '../../dialect/binding/types.js';
import type { FieldInTable } from '../../dialect/routines/fields.js';
import { allFields, type Schema, type ValueType, withField, withTable } from '../../model/schema.js';
import { tableName, valueColumn } from '../../model/storage-names.js';
import { integerCell, type IntegerCell } from '../../model/values/cells.js';
import { type NumberCell, rangeOf } from '../../model/values/numbers.js';
import type { Store } from '../../storage/store.js';

export const fieldKey = (table: number, field: number): string => `${table} ${field}`;

const fieldsById = new WeakMap<Schema, Map<number, Map<number, FieldInTable>>>();

/** Finds a field by id. Indexed, as routines call it for every row. */
export function findField(schema: Schema, tableId: number, fieldId: number): FieldInTable | undefined {
  const tables = fieldsById.get(schema) ?? new Map<number, Map<number, FieldInTable>>();
  if (!tables.has(tableId)) {
    const table = schema.tables.find(({ id }) => id === tableId);
    tables.set(tableId, new Map(table && allFields(table).map((field) => [field.id, { table, field }])));
    fieldsById.set(schema, tables);
  }
  return tables.get(tableId)!.get(fieldId);
}

/** Thrown to undo a statement that turned out to need wider fields. */
export class NeedsWidening extends Error {}

interface Counter {
  next: bigint;
}

const LARGEST_SERIAL = 2n ** 62n;

function firstSerial(store: Store, { table, field }: FieldInTable): bigint {
  const column = valueColumn(field);
  const [[next] = []] = store.query(
    'SELECT next FROM fm_serials WHERE table_id = ? AND field_id = ?',
    table.id,
    field.id,
  );
  const isCounted = `typeof(${column}) = 'integer' AND ${column} BETWEEN 1 AND ${LARGEST_SERIAL}`;
  const afterHighest = `SELECT max(${column}) + 1 FROM ${tableName(table)} WHERE ${isCounted}`;
  return BigInt((next ?? store.queryOnce(afterHighest)[0]![0] ?? 1) as IntegerCell);
}

export class Effects {
  readonly globals = new Map<string, Buffer>();
  private readonly counters = new Map<FieldInTable, Counter>();
  private readonly types = new Map<string, { table: number; field: number; type: ValueType }>();

  /** With `stopsToWiden` the statement fails at the first value that does not fit, and does not look for more. */
  constructor(private readonly stopsToWiden = false) {}

  /** A number that the statement gives itself is never handed out afterwards. */
  serial(store: Store, target: FieldInTable, given: NumberCell | null): NumberCell {
    const counter = this.counters.get(target) ?? { next: firstSerial(store, target) };
    this.counters.set(target, counter);
    if (given === null) return integerCell(counter.next++);
    const isCounted =
      typeof given !== 'object' && rangeOf(given) !== 'native' && given >= counter.next && given < LARGEST_SERIAL;
    if (isCounted) counter.next = BigInt(given) + 1n;
    return given;
  }

  saveSerials(store: Store): void {
    for (const [target, { next }] of this.counters)
      store.query('INSERT OR REPLACE INTO fm_serials VALUES (?, ?, ?)', target.table.id, target.field.id, next);
  }

  widen(table: number, field: number, type: ValueType): void {
    const key = fieldKey(table, field);
    this.types.set(key, { table, field, type: widest(type, this.types.get(key)?.type ?? type) as ValueType });
    if (this.stopsToWiden) throw new NeedsWidening();
  }

  get widens(): boolean {
    return this.types.size > 0;
  }

  widened(schema: Schema): Schema {
    return [...this.types.values()].reduce((result, { table: tableId, field: fieldId, type }) => {
      const { table, field } = findField(result, tableId, fieldId) ?? {};
      return table && field
        ? withTable(result, withField(table, { ...field, type: widest(type, field.type) as ValueType }))
        : result;
    }, schema);
  }
}
