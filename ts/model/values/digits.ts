/** How many digits numbers have, which decides the SQL type that can bring them to a client unchanged. */
import { LIMITS } from '../limits.js';
import { type Digits, type NumberRange, rangeHolds, type ValueType } from '../schema.js';
import { formatNumber, type NumberCell, rangeOf } from './numbers.js';

type NumberType = Pick<ValueType, 'range' | 'digits'>;

export const INT64_DIGITS = 19;
/** The most that clients take for an SQL decimal. */
export const DECIMAL_DIGITS = 38;
export const ANY_DIGITS: Digits = { whole: LIMITS.numberDigits, places: LIMITS.numberDigits, long: false };
const NO_DIGITS: Digits = { whole: 0, places: 0, long: false };
const RANGE_DIGITS: Partial<Record<NumberRange, number>> = { bit: 1, int32: 10, int64: INT64_DIGITS };

export function digitsOf(cell: NumberCell): Digits {
  const text = formatNumber(cell);
  const sign = Number(text.startsWith('-'));
  const point = text.indexOf('.');
  if (point >= 0) return { whole: point - sign, places: text.length - point - 1, long: false };
  const whole = text.length - sign;
  if (typeof cell === 'bigint') return { whole, places: 0, long: formatNumber(Number(cell)) !== text };
  if (Number.isSafeInteger(cell)) return { whole, places: 0, long: false };
  return { whole: Math.max(whole, INT64_DIGITS + 1), places: 0, long: typeof cell === 'object' };
}

export function mostDigits(left: Digits, right: Digits): Digits {
  return {
    whole: Math.max(left.whole, right.whole),
    places: Math.max(left.places, right.places),
    long: left.long || right.long,
  };
}

/** The type of one number, with its digits counted. */
export function typeOfNumber(cell: NumberCell): ValueType {
  return { kind: 'number', range: rangeOf(cell), digits: digitsOf(cell) };
}

export const isLong = ({ digits }: NumberType): boolean => typeof digits === 'object' && digits.long;

/** Whether values of the type can be described only once their digits are known. */
export const dependsOnDigits = ({ kind, range = 'wide' }: ValueType): boolean =>
  kind === 'number' && !rangeHolds('int32', range);

/** Whether a double is known to hold each value of the type. */
export function fitsDouble({ range = 'wide', digits }: NumberType): boolean {
  if (digits === undefined) return rangeHolds('int32', range);
  return digits === 'double' || (!digits.long && range !== 'wide');
}

/** Gives nothing where neither a count nor the range bounds them. */
export function knownDigits({ range = 'wide', digits }: NumberType): Digits | undefined {
  const whole = RANGE_DIGITS[range];
  return typeof digits === 'object' ? digits : whole === undefined ? undefined : { ...NO_DIGITS, whole };
}

/** The digits that cover the values of both types. */
export function sharedDigits(left: NumberType, right: NumberType): ValueType['digits'] {
  if (fitsDouble(left) && fitsDouble(right)) return 'double';
  // Whether a type's values are long is known only if they were looked at.
  const areSeen = [left, right].every((type) => type.digits !== undefined || fitsDouble(type));
  if (!areSeen && !isLong(left) && !isLong(right)) return undefined;
  return mostDigits(knownDigits(left) ?? ANY_DIGITS, knownDigits(right) ?? ANY_DIGITS);
}

/** Whether a field of this type can take the number and stay as it is described. */
export function holdsNumber({ range = 'wide', digits }: NumberType, cell: NumberCell): boolean {
  if (!rangeHolds(range, rangeOf(cell))) return false;
  if (digits === undefined) return true;
  if (digits === 'double') return fitsDouble(typeOfNumber(cell));
  const needed = digitsOf(cell);
  return needed.whole <= digits.whole && needed.places <= digits.places && (digits.long || !needed.long);
}

/** Counts the digits of a field's values as they pass. */
export class DigitCounter {
  private counted = NO_DIGITS;
  private largestInteger = 0;
  private isWide = false;

  add(cell: NumberCell): void {
    if (Number.isSafeInteger(cell)) this.largestInteger = Math.max(this.largestInteger, Math.abs(cell as number));
    else this.counted = mostDigits(this.counted, digitsOf(cell));
    this.isWide ||= typeof cell === 'object';
  }

  get digits(): Digits {
    return mostDigits(this.counted, digitsOf(this.largestInteger));
  }

  /** The type for a field that is not declared as an integer. */
  get type(): ValueType {
    const type = { kind: 'number', range: this.isWide ? 'wide' : 'native', digits: this.digits } as const;
    return fitsDouble(type) ? { ...type, digits: 'double' } : type;
  }
}
