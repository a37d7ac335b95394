/** A plan's columns and parameters, as drivers are told them. */
import type { Plan, ResultColumn } from '../../dialect/plan.js';
import { isSettable } from '../../model/schema.js';
import { WIRE_KINDS } from '../../protocol/codec.js';
import type { ColumnDescription, TypeDescription } from '../../protocol/messages.js';
import { describeType, type TypeOptions } from '../metadata/sql-types.js';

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

export function describeResult({ action }: Plan, options: TypeOptions, readOnly: boolean): Description {
  const columns = action.kind === 'query' ? action.columns : action.kind === 'explain' ? [EXPLANATION] : [];
  const kinds = columns.map(({ type }) => WIRE_KINDS[type.kind === 'container' ? 'bytes' : type.kind]);
  return {
    columns: columns.map((column) => describeColumn(column, options, readOnly)),
    kinds: Uint8Array.from(action.kind === 'query' && action.keying ? [...kinds, WIRE_KINDS.number] : kinds),
  };
}

export function describeParameters(plan: Plan, options: TypeOptions): TypeDescription[] {
  return plan.parameters.map((type) => ({ nullable: true, ...describeType(type, options) }));
}
