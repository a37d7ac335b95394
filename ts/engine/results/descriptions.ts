/** A plan's columns and parameters, as drivers are told them. */
import type { Plan, ResultColumn } from '../../dialect/plan.js';
import { DEFAULT_TEXT_LENGTH, isSettable, isStored, type ValueType } from '../../model/schema.js';
import { isLong } from '../../model/values/digits.js';
import { WIRE_KINDS } from '../../protocol/codec.js';
import type { ColumnDescription, TypeDescription } from '../../protocol/messages.js';
import { PROMISES } from '../../storage/addon.js';
import { describeType, sqlTypeNamed, sqlTypeOf, type TypeOptions } from '../metadata/sql-types.js';

export interface Description {
  readonly columns: readonly ColumnDescription[];
  /** How the addon is to pack each value of a row. */
  readonly kinds: Uint8Array;
}

const EXPLANATION: ResultColumn = { name: 'Plan', type: { kind: 'text', length: 4000 } };

function describeColumn(
  { name, type, origin }: ResultColumn,
  options: TypeOptions,
  readOnly: boolean,
): ColumnDescription {
  const plain = { name, nullable: origin?.nullable ?? true, ...describeType(type, options) };
  // A client would write to the field that it is told of, which without its repetition means the first.
  if (!origin || origin.repetition > 1) return plain;
  const { occurrence, field } = origin;
  const table = occurrence.name;
  if (typeof field === 'string')
    return { table, field, generated: field === 'ROWID', rowVersion: field === 'ROWMODID', ...plain };
  const writable = isSettable(occurrence.table, field) && !readOnly;
  return { table, field: field.name, writable, generated: field.serial, ...plain };
}

/** Sources and the first release store rows without keeping the catalog's digits, so the addon checks each number. */
function promiseOf({ type, origin }: ResultColumn, options: TypeOptions): number {
  const isComputed = typeof origin?.field === 'object' && !isStored(origin.field);
  if (type.digits === undefined || type.range === 'int64' || options.numbers === 'double' || isComputed) return 0;
  const { code } = sqlTypeOf(type, options);
  if (code === sqlTypeNamed('BIGINT').code) return PROMISES.integer;
  return code === sqlTypeNamed('DOUBLE').code && !isLong(type) ? PROMISES.noLong : 0;
}

export function describeResult({ action }: Plan, options: TypeOptions, readOnly: boolean): Description {
  const result = action.kind === 'query' ? action : action.kind === 'change' ? action.returning : undefined;
  const columns = result?.columns ?? (action.kind === 'explain' ? [EXPLANATION] : []);
  const kinds = columns.map((column) => {
    const { kind } = column.type;
    return WIRE_KINDS[kind === 'container' ? 'bytes' : kind] + promiseOf(column, options);
  });
  return {
    columns: columns.map((column) => describeColumn(column, options, readOnly)),
    kinds: Uint8Array.from(action.kind === 'query' && action.keying ? [...kinds, WIRE_KINDS.number] : kinds),
  };
}

function describeParameter(type: ValueType, options: TypeOptions): TypeDescription {
  // A parameter may have more digits than its field has had so far, and the driver would hold it to a narrower type.
  const description = {
    nullable: true,
    ...describeType({ ...type, isDuration: false }, { ...options, numbers: 'double' }),
  };
  if (type.kind !== 'text' || description.size >= DEFAULT_TEXT_LENGTH) return description;
  // pyodbc's fast_executemany takes the size for UTF-16 code units, and a character may have two.
  return { ...description, size: Math.min(2 * description.size, DEFAULT_TEXT_LENGTH) };
}

export function describeParameters(plan: Plan, options: TypeOptions): TypeDescription[] {
  return plan.parameters.map((type) => describeParameter(type, options));
}
