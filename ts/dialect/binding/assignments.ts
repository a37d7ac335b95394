/** Storing values in fields: conversion, validation, and the columns that each kind of field has. */
import type { ProblemName } from '../../model/errors.js';
import {
  type BaseTable,
  type Field,
  isStored,
  NUMBER_RANGES,
  quoteName,
  rangeHolds,
  type ValueType,
} from '../../model/schema.js';
import { repetitionsColumn, valueColumn } from '../../model/storage-names.js';
import { ANY_DIGITS, fitsDouble } from '../../model/values/digits.js';
import { isMoment } from '../../model/values/moments.js';
import { fixed, type Scope } from './context.js';
import { containerContent } from './special-functions.js';
import * as terms from './terms.js';
import { constant, routine, type Term } from './terms.js';
import { adopt, describe, lengthOf, midnight, timePart } from './types.js';

const UNLIMITED = { ...ANY_DIGITS, long: true };

/** The conversions that standard SQL and its tools take for granted. */
function implicitly(value: Term, kind: Field['type']['kind']): Term | undefined {
  const from = value.type.kind;
  if (from === 'text' && kind === 'number') return routine('readPlainNumber', terms.NUMBER, value);
  if (from === 'text' && kind === 'time') return routine('readTime', terms.TIME, value);
  if (from === 'text' && kind === 'timestamp') return routine('readLocalTimestamp', terms.TIMESTAMP, value);
  if (from === 'text' && kind === 'date') return implicitly(routine('readLocalDate', terms.TIMESTAMP, value), kind);
  if (from === 'date' && kind === 'timestamp') return midnight(value);
  if (from !== 'timestamp' || !isMoment(kind)) return undefined;
  return kind === 'date' ? routine('wholeDay', terms.DATE, value) : timePart(value);
}

export function coerceForField(scope: Scope, given: Term, field: Field, at: number, problem: ProblemName): Term {
  const value = adopt(scope, given, field.type);
  const { kind } = field.type;
  if (value.type.kind === kind) return value;
  if (kind === 'container')
    return routine('putStream', field.type, containerContent(scope, value, at), fixed('FILE', terms.TEXT));
  // One row's stray text in a calculation would fail every query that reads the field.
  const isRisky = scope.parts.keep !== undefined && kind === 'number' && value.kind !== 'slot';
  const converted = scope.sqlText.strict || isRisky ? undefined : implicitly(value, kind);
  if (converted) return converted;
  const isFile = value.kind === 'routine' && (value.name === 'putStream' || value.name === 'putFile');
  const detail = `${quoteName(field.name)} takes ${describe(field.type)}, not ${describe(value.type)}.`;
  throw scope.error(isFile ? 'notAContainer' : problem, at, isFile ? detail : `${detail} CAST the value.`);
}

/** The limits after `ids` are for the addon's shortcut. Without a count of digits, they are those of a double. */
function fittedNumber(value: Term, type: ValueType, ids: readonly Term[]): Term {
  const { range = 'wide', digits } = type;
  const keepsDigits = digits === undefined || (digits === 'double' && fitsDouble({ range: value.type.range }));
  if (keepsDigits && rangeHolds(range, value.type.range ?? 'wide')) return value;
  const counts = typeof digits === 'object' ? digits : fitsDouble(type) ? undefined : UNLIMITED;
  const limits = [NUMBER_RANGES.indexOf(range), ...(counts ? [counts.whole, counts.places, Number(counts.long)] : [])];
  return routine('fitNumber', type, value, ...ids, ...limits.map((limit) => constant(limit)));
}

/** Applies the field's validations, and has the field widened for a value that its type does not yet hold. */
export function validated(scope: Scope, value: Term, table: BaseTable, field: Field, repetition: number): Term {
  const { type } = field;
  const ids = [constant(table.id), constant(field.id)];
  let checked = value;
  if (field.serial && repetition === 1) checked = routine('serial', terms.NUMBER, ...ids, checked);
  if (checked.kind !== 'constant' || checked.value !== null) {
    if (type.kind === 'number') checked = fittedNumber(checked, type, ids);
    if (type.kind === 'text')
      checked = routine('fitText', type, checked, constant(field.maxLength ?? lengthOf(type)), ...ids);
  }
  const isRequired = field.required || (field.requiredOnEntry && !scope.context.options.loading);
  // A field that FileMaker's rules fill is checked after they have.
  return isRequired && repetition === 1 && (!field.entry || table.link)
    ? terms.builtin('coalesce', type, checked, routine('refuseEmpty', type, ...ids))
    : checked;
}

/** Stays within SQLite's limit on a function's arguments. */
const REPETITIONS_A_CALL = 400;

export function withRepetitions(packed: Term, values: readonly (readonly [number, Term])[]): Term {
  let result = packed;
  for (let at = 0; at < values.length; at += REPETITIONS_A_CALL) {
    const pairs = values.slice(at, at + REPETITIONS_A_CALL).flatMap(([number, value]) => [constant(number), value]);
    result = routine('withRepetitions', terms.BYTES, result, ...pairs);
  }
  return result;
}

/** The new values of one field, by repetition. */
export type FieldValues = ReadonlyMap<number, Term>;

/** `packed` is what the field's later repetitions were before. */
export function storedColumns(field: Field, values: FieldValues, packed: Term): [string, Term][] {
  if (!isStored(field)) return [];
  const first = values.get(1);
  const later = [...values].filter(([repetition]) => repetition > 1);
  const columns: [string, Term][] = first ? [[valueColumn(field), first]] : [];
  return later.length > 0 ? [...columns, [repetitionsColumn(field), withRepetitions(packed, later)]] : columns;
}
