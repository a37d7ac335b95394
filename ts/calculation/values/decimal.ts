/**
 * FileMaker's numbers. One is shown and compared at its `places`, and holds `guard` more decimals for further
 * arithmetic, which is why `1/3*3` is 1. Each operation first tries doubles, which are exact for safe integers.
 */
import { spend } from '../budget.js';
import { checkLimit, FORMULA_LIMITS } from '../limits.js';

export const DEFAULT_PLACES = 16;
export const DEFAULT_GUARD = 2;
export const MOST_PLACES = 800;
/** FileMaker keeps digits in words of nine, and the last digit of a product shows it. */
const WORD = 9;

/** Its members are `declare`d, as JavaScript would otherwise set each of them twice. */
export class Decimal {
  /** The value is `units / 10^scale`. They are a bigint only where a double cannot hold them. */
  declare readonly units: number | bigint;
  declare readonly scale: number;
  declare readonly places: number;
  declare readonly guard: number;
  /** How it was written, where that is to be shown: `12 kg` in a number field, or JSON's `100.0`. */
  declare readonly text: string | undefined;

  constructor(units: number | bigint, scale = 0, places = DEFAULT_PLACES, guard = DEFAULT_GUARD, text?: string) {
    this.units = units;
    this.scale = scale;
    this.places = places;
    this.guard = guard;
    this.text = text;
  }
}

export const ZERO = new Decimal(0);
export const ONE = new Decimal(1);

const SAFE = Number.MAX_SAFE_INTEGER;
const BIG_SAFE = BigInt(SAFE);
/** The powers of ten that a double holds exactly. */
const TENS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
/** Any decimal of up to 15 digits survives the trip through a double. */
const FIFTEEN_DIGITS = 1e15;
const STEPS_A_BIG_RESULT = 8;
/** A number with more digits than this costs more steps, and counts for more memory. */
export const LONG_DIGITS = 100;
const STEPS_A_LONG_RESULT = 50;
const bigTens: bigint[] = [];

export function tenTo(exponent: number): bigint {
  return (bigTens[exponent] ??= 10n ** BigInt(exponent));
}

const magnitude = (units: bigint): bigint => (units < 0n ? -units : units);
const isSafe = (units: number): boolean => Math.abs(units) <= SAFE;

export function fromBig(units: bigint, scale = 0, places = DEFAULT_PLACES, guard = DEFAULT_GUARD): Decimal {
  spend(STEPS_A_BIG_RESULT + scale / 4);
  if (scale < 0) return fromBig(units * tenTo(-scale), 0, places, guard);
  if (magnitude(units) >= tenTo(LONG_DIGITS)) {
    spend(STEPS_A_LONG_RESULT);
    if (magnitude(units) >= tenTo(FORMULA_LIMITS.numberDigits)) checkLimit('numberDigits', Infinity);
  }
  for (let zeros = 16; zeros >= 1; zeros /= 4)
    for (; scale >= zeros && units % tenTo(zeros) === 0n; scale -= zeros) units /= tenTo(zeros);
  return new Decimal(magnitude(units) <= BIG_SAFE ? Number(units) : units, scale, places, guard);
}

/** Reads what is known to be digits, with an optional sign, point and exponent. Each decimal written is kept. */
export function fromDigits(text: string): Decimal {
  const [mantissa = '', exponent = '0'] = text.split(/e/i);
  const [whole = '', written = ''] = mantissa.split('.');
  const fraction = written.slice(0, MOST_PLACES);
  const scale = fraction.length - Number(exponent);
  const places = Math.min(Math.max(DEFAULT_PLACES, scale), MOST_PLACES);
  const digits = whole + fraction;
  if (digits.length <= 15 && scale >= 0) return new Decimal(Number(digits) + 0, scale, places);
  return fromBig(BigInt(digits), scale, places);
}

/** A finite double stands for its shortest decimal. */
export function fromDouble(real: number): Decimal {
  if (Number.isSafeInteger(real)) return new Decimal(real + 0);
  for (let scale = 1; scale <= DEFAULT_PLACES; scale++) {
    const units = Math.round(real * TENS[scale]!);
    if (Math.abs(units) >= FIFTEEN_DIGITS) break;
    if (units / TENS[scale]! === real) return new Decimal(units, scale);
  }
  return fromDigits(String(real));
}

/** The double whose shortest decimal is this number, where that is quick to tell. */
export function shortDouble({ units, scale }: Decimal): number | undefined {
  if (typeof units !== 'number') return undefined;
  return scale === 0 || (scale < TENS.length && Math.abs(units) < FIFTEEN_DIGITS) ? units / TENS[scale]! : undefined;
}

export function toDouble(number: Decimal): number {
  return shortDouble(number) ?? Number(`${number.units}e-${number.scale}`);
}

export function signOf({ units }: Decimal): number {
  return units > 0 ? 1 : units < 0 ? -1 : 0;
}

export function negate({ units, scale, places, guard }: Decimal): Decimal {
  return new Decimal(units === 0 ? 0 : -units, scale, places, guard);
}

export function absolute(number: Decimal): Decimal {
  return number.units < 0 ? negate(number) : number;
}

/** Whether the number has more than `digits` digits before its point. */
export function isLongerThan({ units, scale }: Decimal, digits: number): boolean {
  return (typeof units === 'bigint' || digits < 16) && magnitude(BigInt(units)) >= tenTo(digits + scale);
}

export type Rounding = 'nearest' | 'towardZero' | 'floor' | 'ceiling';

/** What rounding adds to a quotient that was cut toward zero. `sign` is that of the remainder. */
function carry(rounding: Rounding, sign: number, isHalfOrMore: boolean): number {
  if (rounding === 'nearest') return isHalfOrMore ? sign : 0;
  return (rounding === 'floor' && sign < 0) || (rounding === 'ceiling' && sign > 0) ? sign : 0;
}

/** `divisor` is positive. */
function bigQuotient(units: bigint, divisor: bigint, rounding: Rounding): bigint {
  const rest = units % divisor;
  return units / divisor + BigInt(carry(rounding, rest > 0n ? 1 : rest < 0n ? -1 : 0, 2n * magnitude(rest) >= divisor));
}

/** Halves go away from zero. Negative `decimals` round to the left of the point. */
export function round(number: Decimal, decimals: number, rounding: Rounding = 'nearest'): Decimal {
  const { units, scale, places, guard } = number;
  if (scale <= decimals) return number;
  const divisor = TENS[scale - decimals];
  if (typeof units === 'bigint' || divisor === undefined || decimals < 0)
    return fromBig(bigQuotient(BigInt(units), tenTo(scale - decimals), rounding), decimals, places, guard);
  const rest = units % divisor;
  const rounded = (units - rest) / divisor + carry(rounding, Math.sign(rest), 2 * Math.abs(rest) >= divisor);
  return new Decimal(rounded + 0, decimals, places, guard);
}

/** Without its guard digits. */
export function shown(number: Decimal): Decimal {
  return round(number, number.places);
}

export function truncated(number: Decimal): Decimal {
  return round(number, 0, 'towardZero');
}

export function isWhole(number: Decimal): boolean {
  return number.scale === 0 || BigInt(number.units) % tenTo(number.scale) === 0n;
}

const wholeWords = (decimals: number): number => WORD * Math.ceil(decimals / WORD);

/** The same number with another precision. Words of digits that it can no longer hold are cut off. */
export function withPlaces(number: Decimal, places: number, guard = number.guard): Decimal {
  const { units, scale } = round(number, wholeWords(places + guard), 'towardZero');
  return new Decimal(units, scale, places, guard);
}

export function timesTenTo({ units, scale, places, guard }: Decimal, exponent: number): Decimal {
  return fromBig(BigInt(units), scale - exponent, places, guard);
}

export function unitsAt({ units, scale }: Decimal, wanted: number): bigint {
  return BigInt(units) * tenTo(wanted - scale);
}

/** As `unitsAt`, but NaN where a double cannot be trusted with them. */
function smallUnitsAt({ units, scale }: Decimal, wanted: number): number {
  const scaled = typeof units === 'number' ? units * (TENS[wanted - scale] ?? NaN) : NaN;
  return isSafe(scaled) ? scaled : NaN;
}

/** Compares at the greater of the two precisions. */
export function compare(left: Decimal, right: Decimal): number {
  const places = Math.max(left.places, right.places);
  const a = round(left, places);
  const b = round(right, places);
  const scale = Math.max(a.scale, b.scale);
  const difference = smallUnitsAt(a, scale) - smallUnitsAt(b, scale);
  return Math.sign(Number.isNaN(difference) ? Number(unitsAt(a, scale) - unitsAt(b, scale)) : difference);
}

/** Exact, except that numbers which differ only in their guard digits cancel. */
export function add(a: Decimal, b: Decimal): Decimal {
  const scale = Math.max(a.scale, b.scale);
  const places = Math.max(a.places, b.places);
  const guard = Math.max(a.guard, b.guard);
  if (scale > places && signOf(a) * signOf(b) < 0 && compare(a, negate(b)) === 0)
    return new Decimal(0, 0, places, guard);
  const sum = smallUnitsAt(a, scale) + smallUnitsAt(b, scale);
  if (isSafe(sum)) return new Decimal(sum, scale, places, guard);
  return fromBig(unitsAt(a, scale) + unitsAt(b, scale), scale, places, guard);
}

export function subtract(a: Decimal, b: Decimal): Decimal {
  return add(a, negate(b));
}

/** FileMaker multiplies by each word of `b` in turn, and cuts every such row at `kept` decimals before it adds them. */
function sumOfRows(a: Decimal, b: Decimal, kept: number): bigint {
  const whole = magnitude(BigInt(a.units));
  let decimals = wholeWords(b.scale);
  let words = magnitude(unitsAt(b, decimals));
  let sum = 0n;
  for (; a.scale + decimals > kept; decimals -= WORD) {
    spend(4 + kept / 16);
    sum += ((words % tenTo(WORD)) * whole) / tenTo(a.scale + decimals - kept);
    words /= tenTo(WORD);
  }
  sum += words * whole * tenTo(kept - a.scale - decimals);
  return signOf(a) === signOf(b) ? sum : -sum;
}

/** The product is cut, not rounded, at the decimals that it holds. */
export function multiply(a: Decimal, b: Decimal): Decimal {
  const places = Math.max(a.places, b.places);
  const guard = Math.max(a.guard, b.guard);
  const held = places + guard;
  const scale = a.scale + b.scale;
  if (scale > held) {
    const kept = wholeWords(held);
    return fromBig(sumOfRows(a, b, kept) / tenTo(kept - held), held, places, guard);
  }
  const product = typeof a.units === 'number' && typeof b.units === 'number' ? a.units * b.units : NaN;
  if (isSafe(product)) return new Decimal(product + 0, scale, places, guard);
  return fromBig(BigInt(a.units) * BigInt(b.units), scale, places, guard);
}

/** The quotient is rounded at the decimals that the dividend holds. `b` is not zero. */
export function divide(a: Decimal, b: Decimal): Decimal {
  const { places, guard } = a;
  const held = places + guard;
  if (typeof b.units === 'number') {
    for (let scale = Math.max(a.scale - b.scale, 0); scale <= held; scale++) {
      const dividend = smallUnitsAt(a, scale + b.scale);
      if (Number.isNaN(dividend)) break;
      if (dividend % b.units === 0) return new Decimal(dividend / b.units + 0, scale, places, guard);
    }
  }
  const dividend = BigInt(a.units) * tenTo(held + b.scale) * BigInt(signOf(b));
  return fromBig(bigQuotient(dividend, magnitude(BigInt(b.units)) * tenTo(a.scale), 'nearest'), held, places, guard);
}

/** The digits before the point, with no leading zero, and those after it, with no trailing one. */
export function digitsOf({ units, scale }: Decimal): { whole: string; fraction: string } {
  const digits = units === 0 ? '' : String(units < 0 ? -units : units).padStart(scale, '0');
  if (typeof units === 'bigint') spend(digits.length);
  const point = Math.max(digits.length - scale, 0);
  let end = digits.length;
  while (end > point && digits[end - 1] === '0') end--;
  return { whole: digits.slice(0, point), fraction: digits.slice(point, end) };
}

/** As most programs write it: `-0.5`, and never an exponent. */
export function plainText(number: Decimal): string {
  const { whole, fraction } = digitsOf(number);
  return `${number.units < 0 ? '-' : ''}${whole || '0'}${fraction && '.'}${fraction}`;
}
