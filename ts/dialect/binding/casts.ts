/** CAST, and the functions that convert. */
import { LIMITS } from '../../model/limits.js';
import type { FieldKind } from '../../model/schema.js';
import { SECOND } from '../../model/values/calendar.js';
import { isMoment } from '../../model/values/moments.js';
import type { Scope } from './context.js';
import * as terms from './terms.js';
import { constant, DATE, NUMBER, retyped, routine, SHORT_TEXT, type Term, TIME, TIMESTAMP } from './terms.js';
import type { NamedType } from './type-names.js';
import { adopt, adoptGiven, datePart, describe, lengthOf, loosened, midnight, timePart } from './types.js';

const LONGEST_NUMBER = 2 * LIMITS.numberDigits + 2;

/** A container gives its file name. */
export function toText(value: Term): Term {
  const { kind, range } = value.type;
  if (isMoment(kind) || kind === 'truth') return routine(`${kind}Text`, { kind: 'text', length: 32 }, value);
  if (kind === 'container') return routine('fileName', terms.TEXT, value);
  if (kind !== 'number') return value;
  const isInteger = range === 'bit' || range === 'int32' || range === 'int64';
  return routine('numberText', isInteger ? SHORT_TEXT : { kind: 'text', length: LONGEST_NUMBER }, value);
}

const CONVERSIONS: Record<string, (value: Term) => Term> = {
  'text to number': (text) => routine('readNumber', NUMBER, text),
  'text to date': (text) => routine('readDate', DATE, text),
  'text to time': (text) => routine('readTime', TIME, text),
  'text to timestamp': (text) => routine('readTimestamp', TIMESTAMP, text),
  'truth to number': (truth) => retyped(truth, terms.INTEGER),
  'number to date': (days) => routine('addDays', DATE, constant(0), days, constant(1)),
  'number to time': (seconds) => routine('addToTime', TIME, constant(0), seconds, constant(SECOND)),
  'number to timestamp': (seconds) => routine('addToTimestamp', TIMESTAMP, constant(0), seconds, constant(SECOND)),
  'date to number': (date) => retyped(date, terms.INTEGER),
  'date to timestamp': midnight,
  'time to number': (time) => routine('toSeconds', NUMBER, time),
  'timestamp to number': (timestamp) => routine('toSeconds', NUMBER, timestamp),
  'timestamp to date': datePart,
  'timestamp to time': timePart,
};

/** Gives nothing where there is no such conversion. */
export function convert(scope: Scope, operand: Term, kind: FieldKind): Term | undefined {
  const value = adopt(scope, adoptGiven(scope, operand, kind), loosened({ kind }));
  if (kind === 'container' || value.type.kind === 'bytes') return undefined;
  if (value.type.kind === kind) return retyped(value, value.type);
  return kind === 'text' ? toText(value) : CONVERSIONS[`${value.type.kind} to ${kind}`]?.(value);
}

function sized(value: Term, { kind, range, sizes: mostSizes }: NamedType, [size, scale = 0]: readonly number[]): Term {
  if (kind === 'text' && size !== undefined && size < lengthOf(value.type))
    return routine('left', { kind, length: size }, value, constant(size));
  if (range === 'bit') return terms.infix('<>', { kind, range }, value, constant(0));
  if (value.type.isDuration) return retyped(value, terms.TIME);
  const isExactType = kind === 'number' && mostSizes === 2;
  // Whoever asks for a double gets one, however long the numbers are.
  const digits = isExactType ? value.type.digits : undefined;
  if (value.type.range === 'int32' || value.type.range === 'int64')
    return range === 'native' ? retyped(value, { ...terms.NARROW, digits }) : value;
  if (range === 'int32' || range === 'int64') return routine('toInteger', { kind, range: 'int64' }, value);
  if (kind === 'number' && !isExactType) return retyped(value, { ...value.type, digits });
  return isExactType && size !== undefined
    ? routine('round', NUMBER, value, constant(Math.min(scale, LIMITS.numberDigits)))
    : value;
}

export function cast(
  scope: Scope,
  operand: Term,
  name: string,
  type: NamedType,
  sizes: readonly number[],
  at: number,
): Term {
  const value = name === 'BOOLEAN' ? undefined : convert(scope, operand, type.kind);
  if (!value) throw scope.error('badCast', at, `Cannot cast ${describe(operand.type)} to ${name}.`);
  return sized(value, type, sizes);
}
