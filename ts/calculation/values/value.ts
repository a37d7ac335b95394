/** What a formula computes with. Text is a string, and its styles are not kept. */
import type { FieldKind } from '../../model/schema.js';
import type { MomentKind } from '../../model/values/moments.js';
import { FORMULA_LIMITS } from '../limits.js';
import { Decimal, fromBig, fromDouble, LONG_DIGITS, ONE, tenTo, ZERO } from './decimal.js';

export class Moment {
  constructor(
    readonly kind: MomentKind,
    /** A date's day number. Else seconds, with up to six decimals; a timestamp's are since day 1 began. */
    readonly amount: Decimal,
    /** How it is shown, where that follows how it was typed. */
    readonly text: string | undefined = undefined,
  ) {}
}

export class Container {
  /** `packed` is as model/values/containers.ts describes. */
  constructor(readonly packed: Buffer) {}
}

/** An empty value that is not text. An empty number equals both 0 and "", whereas "" does not equal 0. */
export class Blank {
  /** Tells the type checker that a Moment is no Blank. */
  declare private readonly isBlank: true;
  constructor(readonly kind: Exclude<FieldKind, 'text'>) {}
}

/**
 * The value `?`. A function reports an error by giving one with FileMaker's code. The machine notes the code for
 * `EvaluationError`, and passes on `ERROR`, which has none.
 */
export class Failure {
  constructor(readonly code: number) {}
}

export type Value = string | Decimal | Moment | Container | Blank | Failure;

export const EMPTY: Value = '';
export const ERROR = new Failure(0);

export const BLANKS = {
  text: '',
  number: new Blank('number'),
  date: new Blank('date'),
  time: new Blank('time'),
  timestamp: new Blank('timestamp'),
  container: new Blank('container'),
} as const satisfies Record<FieldKind, Value>;

export const FAILURES = {
  noInput: new Failure(-1),
  unknownName: new Failure(4),
  outOfRange: new Failure(14),
  divisionByZero: new Failure(15),
  badEncoding: new Failure(17),
  missingField: new Failure(102),
  missingRelationship: new Failure(103),
  missingTable: new Failure(106),
  noMatch: new Failure(401),
  badDate: new Failure(500),
  badTime: new Failure(501),
  tooLong: new Failure(503),
  tooFewArguments: new Failure(1201),
  tooManyArguments: new Failure(1202),
  unknownFunction: new Failure(1208),
  badNumber: new Failure(1218),
  noSelf: new Failure(1225),
} as const;

export function isEmpty(value: Value): boolean {
  return value === '' || value instanceof Blank;
}

export function isError(value: Value): value is Failure {
  return value instanceof Failure;
}

/** `?` counts as a number. */
export function kindOf(value: Value): FieldKind {
  if (typeof value === 'string') return 'text';
  if (value instanceof Decimal || value instanceof Failure) return 'number';
  return value instanceof Container ? 'container' : value.kind;
}

export function textValue(text: string): Value {
  return text;
}

export function numberValue(number: number | bigint): Value {
  if (typeof number === 'bigint') return fromBig(number);
  return Number.isFinite(number) ? fromDouble(number) : ERROR;
}

export function truthValue(isTrue: boolean): Decimal {
  return isTrue ? ONE : ZERO;
}

/** A character has the room for four digits. A long number counts as the longest, which is quicker than measuring. */
function sizeOfBig(units: bigint): number {
  return ((units < 0n ? -units : units) < tenTo(LONG_DIGITS) ? LONG_DIGITS : FORMULA_LIMITS.numberDigits) / 4;
}

/** What a value weighs against the limits, in characters. */
export function sizeOf(value: Value): number {
  if (typeof value === 'string') return value.length;
  if (value instanceof Decimal)
    return (value.text?.length ?? 0) + (typeof value.units === 'number' ? 0 : sizeOfBig(value.units));
  return value instanceof Container ? value.packed.length : 0;
}
