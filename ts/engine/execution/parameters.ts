/** Converts a parameter to what its statement needs. The addon binds those that need no conversion by itself. */
import { isUtf8 } from 'node:buffer';
import type { ParameterUse, Step } from '../../dialect/plan.js';
import { amongDays, wholeDay } from '../../dialect/routines/conversions.js';
import { SqlError } from '../../model/errors.js';
import type { FieldKind, Locale } from '../../model/schema.js';
import { checkedDate, checkedTime, checkedTimestamp, timeOf, timestampOf } from '../../model/values/calendar.js';
import type { Cell, IntegerCell } from '../../model/values/cells.js';
import { badMoment, parseLooseTimestamp, parseTime } from '../../model/values/moments.js';
import { fromReal, notANumber, type NumberCell, parseNumber } from '../../model/values/numbers.js';
import { valueText } from '../../model/values/value-text.js';
import { decodeValues, encodesReal, WIRE_KINDS } from '../../protocol/codec.js';
import { DateValue, DecimalValue, TimestampValue, TimeValue, type Value } from '../../protocol/values.js';
import { malformedParameters } from '../../storage/failures.js';
import type { Prepared } from '../../storage/store.js';

/** pandas and R send NaN for a missing number. */
const isMissing = (value: Value): value is null => value === null || Number.isNaN(value);

export function kindOf(value: Value): FieldKind | undefined {
  if (isMissing(value)) return undefined;
  if (typeof value === 'string') return 'text';
  if (typeof value !== 'object' || value instanceof DecimalValue) return 'number';
  if (value instanceof Uint8Array) return 'container';
  if (value instanceof DateValue) return 'date';
  return value instanceof TimeValue ? 'time' : 'timestamp';
}

export function decodeParameters(rows: Buffer): Value[] {
  try {
    const values = decodeValues(rows);
    const classes = [Uint8Array, DecimalValue, DateValue, TimeValue, TimestampValue];
    const isValue = (value: unknown): boolean =>
      typeof value === 'object'
        ? value === null || classes.some((Class) => value instanceof Class)
        : value !== undefined;
    if (values.every(isValue)) return values;
  } catch {
    // Reported below.
  }
  throw malformedParameters();
}

export function checkParameterCount(wanted: number, sets: number, rows: Buffer): void {
  const given = decodeParameters(rows).length;
  if (given === wanted * sets) return;
  const inSets = sets === 1 ? '' : ` for ${sets} sets`;
  throw new SqlError('parameterCount', `The statement takes ${wanted} parameters, and was given ${given}${inSets}.`);
}

function toNumber(value: Value): NumberCell | undefined {
  if (typeof value === 'number' || typeof value === 'boolean') return fromReal(Number(value));
  if (typeof value !== 'string' && kindOf(value) !== 'number') return undefined;
  const text = valueText(value)!;
  const number = parseNumber(text.trim());
  if (number === undefined) throw notANumber(text);
  return number;
}

/** Some clients send dates as text in the form of ODBC's escapes. */
const withoutEscape = (text: string): string => /^\s*\{\s*(?:d|t|ts)\s*'(.*)'\s*\}\s*$/i.exec(text)?.[1] ?? text;

function toTimestamp(value: Value, kind: 'date' | 'time' | 'timestamp', locale: Locale): IntegerCell | undefined {
  if (value instanceof TimestampValue) return checkedTimestamp(value.microseconds);
  if (value instanceof DateValue && kind !== 'time') return timestampOf(checkedDate(value.day), 0);
  if (typeof value !== 'string') return undefined;
  const timestamp = parseLooseTimestamp(withoutEscape(value), locale);
  if (timestamp === undefined || (kind === 'time' && !value.includes(':'))) throw badMoment(kind, value);
  return timestamp;
}

function toText(value: Value): string | undefined {
  if (value instanceof Uint8Array) return isUtf8(value) ? Buffer.from(value).toString() : undefined;
  if (typeof value === 'number') fromReal(value);
  return valueText(value)!;
}

function convert(value: Value, use: Exclude<ParameterUse, 'double'>, locale: Locale): Cell | undefined {
  if (use === 'text') return toText(value);
  if (use === 'number') return toNumber(value);
  if (use === 'bytes') return typeof value === 'string' || value instanceof Uint8Array ? Buffer.from(value) : undefined;
  if (use === 'time') {
    const time =
      value instanceof TimeValue
        ? checkedTime(value.microseconds)
        : typeof value === 'string'
          ? parseTime(withoutEscape(value))
          : undefined;
    if (time !== undefined) return time;
  }
  const timestamp = toTimestamp(value, use === 'amongDays' ? 'date' : use, locale);
  if (timestamp === undefined || use === 'timestamp') return timestamp;
  return use === 'time' ? timeOf(timestamp) : use === 'date' ? wholeDay(timestamp) : amongDays(timestamp);
}

export function parameterCell(value: Value, index: number, use: ParameterUse, locale: Locale): Cell {
  if (isMissing(value) || value === '') return null;
  if (use === 'double') return typeof value === 'number' ? fromReal(value) : null;
  try {
    const cell = convert(value, use, locale);
    if (cell !== undefined) return cell;
    const [given, wanted] = [kindOf(value)?.replace('container', 'binary'), use === 'amongDays' ? 'date' : use];
    throw new SqlError(
      'parameterType',
      `A ${given} value cannot serve as ${wanted === 'bytes' || wanted === 'text' ? '' : 'a '}${wanted}.`,
    );
  } catch (error) {
    throw error instanceof SqlError ? new SqlError(error.problem, `Parameter ${index + 1}: ${error.detail}`) : error;
  }
}

/** Tells the addon which parameter feeds each variable. */
export function mapParameters(prepared: Prepared, step: Step, count: number, locale: Locale): void {
  if (prepared.mappedTo === step) return;
  const triples = step.slots.flatMap((slot, at) =>
    slot.kind === 'parameter' ? [at + 1, slot.index, WIRE_KINDS[slot.use === 'amongDays' ? 'date' : slot.use]] : [],
  );
  prepared.statement.mapParameters(count, Int32Array.from(triples), (variable, encoded) => {
    const slot = step.slots[variable - 1];
    // Once decoded, the double 2 and the integer 2 look alike.
    if (slot?.kind !== 'parameter' || (slot.use === 'double' && !encodesReal(encoded))) return null;
    return parameterCell(decodeParameters(encoded)[0]!, slot.index, slot.use, locale);
  });
  prepared.mappedTo = step;
}
