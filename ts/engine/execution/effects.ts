/** What a change does beside writing rows. It is gathered while the statement runs, and kept only if that succeeds. */
import { widest } from '../../dialect/binding/types.js';
import { describeField, type FieldInTable } from '../../dialect/routines/fields.js';
import { SqlError } from '../../model/errors.js';
import {
  allFields,
  isStored,
  isTemporary,
  type Schema,
  type ValueType,
  withField,
  withTable,
} from '../../model/schema.js';
import { tableName, valueColumn } from '../../model/storage-names.js';
import { integerCell, type IntegerCell } from '../../model/values/cells.js';
import { fitsDouble, knownDigits, mostDigits } from '../../model/values/digits.js';
import { type NumberCell, rangeOf } from '../../model/values/numbers.js';
import { countDigits } from '../../storage/field-digits.js';
import type { Store } from '../../storage/store.js';
import { ChangedRows } from './changed-rows.js';

export const fieldKey = (table: number, field: number): string => `${table} ${field}`;

const fieldsById = new WeakMap<Schema, Map<number, Map<number, FieldInTable>>>();

/** Finds a field by id. Indexed, as routines call it for every row. */
export function findField(schema: Schema, tableId: number, fieldId: number): FieldInTable | undefined {
  const tables = fieldsById.get(schema) ?? new Map<number, Map<number, FieldInTable>>();
  if (!tables.has(tableId)) {
    const table = (isTemporary({ id: tableId }) ? (schema.temporary ?? schema) : schema).tables.find(
      ({ id }) => id === tableId,
    );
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

/** The counter must be able to stand one above it, in 64 bits. */
const LARGEST_SERIAL = 2n ** 63n - 2n;

/** An earlier fmsql did not count keys from 2^62 up, so a counter that is near them may lie below one. */
const LARGEST_TRUSTED_COUNTER = 2n ** 61n;

function firstSerial(store: Store, { table, field }: FieldInTable): bigint {
  const column = valueColumn(field);
  const [[next] = []] = store.query(
    'SELECT next FROM fm_serials WHERE table_id = ? AND field_id = ?',
    table.id,
    field.id,
  );
  const isCounted = `typeof(${column}) = 'integer' AND ${column} BETWEEN 1 AND ${LARGEST_SERIAL}`;
  const afterHighest = `SELECT max(${column}) + 1 FROM ${tableName(table)} WHERE ${isCounted}`;
  const kept = BigInt((next ?? 1) as IntegerCell);
  if (next !== undefined && kept <= LARGEST_TRUSTED_COUNTER) return kept;
  const found = BigInt((store.queryOnce(afterHighest)[0]![0] ?? 1) as IntegerCell);
  return found > kept ? found : kept;
}

/** The type that holds both a field's values and those that `needed` stands for. */
function widenedType(store: Store, { table, field }: FieldInTable, needed: ValueType): ValueType {
  const { type } = field;
  const wider = widest(needed, type) as ValueType;
  if (wider.digits === undefined) return wider;
  if (typeof type.digits === 'object') return { ...wider, digits: mostDigits(type.digits, knownDigits(needed)!) };
  if (fitsDouble(wider) || !isStored(field) || table.link) return wider;
  // While a double held all the field's values, nobody counted their digits.
  return { ...wider, digits: mostDigits(countDigits(store, table, field), knownDigits(needed)!) };
}

export class Effects {
  readonly changedRows = new ChangedRows();
  readonly globals = new Map<string, Buffer>();
  private readonly counters = new Map<FieldInTable, Counter>();
  private readonly types = new Map<string, { table: number; field: number; type: ValueType }>();

  /** With `stopsToWiden` the statement fails at the first value that does not fit, and does not look for more. */
  constructor(private readonly stopsToWiden = false) {}

  /** A number that the statement gives itself is never handed out afterwards. */
  serial(store: Store, target: FieldInTable, given: NumberCell | null): NumberCell {
    const counter = this.counters.get(target) ?? { next: firstSerial(store, target) };
    this.counters.set(target, counter);
    if (given === null && counter.next > LARGEST_SERIAL)
      throw new SqlError('outOfRange', `${describeField(target)} has no serial numbers left. Give it a value.`);
    if (given === null) return integerCell(counter.next++);
    const isCounted =
      typeof given !== 'object' && rangeOf(given) !== 'native' && given >= counter.next && given <= LARGEST_SERIAL;
    if (isCounted) counter.next = BigInt(given) + 1n;
    return given;
  }

  saveSerials(store: Store): void {
    for (const [target, { next }] of this.counters)
      store.query('INSERT OR REPLACE INTO fm_serials VALUES (?, ?, ?)', target.table.id, target.field.id, next);
  }

  widen(table: number, field: number, type: ValueType): void {
    const key = fieldKey(table, field);
    const earlier = this.types.get(key)?.type ?? type;
    const digits = type.digits && mostDigits(knownDigits(type)!, knownDigits(earlier)!);
    this.types.set(key, { table, field, type: { ...(widest(type, earlier) as ValueType), digits } });
    if (this.stopsToWiden) throw new NeedsWidening();
  }

  get widens(): boolean {
    return this.types.size > 0;
  }

  widened(store: Store, schema: Schema): Schema {
    return [...this.types.values()].reduce((result, { table: tableId, field: fieldId, type }) => {
      const { table, field } = findField(result, tableId, fieldId) ?? {};
      return table && field
        ? withTable(result, withField(table, { ...field, type: widenedType(store, { table, field }, type) }))
        : result;
    }, schema);
  }
}
