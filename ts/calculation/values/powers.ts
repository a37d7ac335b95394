/**
 * Powers, roots and logarithms. FileMaker's are not exact in their last digits, so these work at the same precisions
 * as it is recorded to: `Sqrt(10^30)` falls just short of 10^15 in both.
 */
import { constant } from './constants.js';
import * as decimal from './decimal.js';
import { add, compare, Decimal, divide, multiply, ONE, round, withPlaces } from './decimal.js';
import { Failure, FAILURES } from './value.js';

/** A power or a factorial may have this many digits before its point. */
export const POWER_DIGITS = 405;
/** Neither `*` nor `/` takes an operand with more digits than this before its point. */
export const OPERAND_DIGITS = 801;

const SERIES_MARGIN = 4;
const POWER_MARGIN = 10;
/** `exp` takes out powers of ten with this many decimals of ln 10, whatever the precision. */
const LN10_DECIMALS = 45;
const LARGEST_EXPONENT = 5000;

const widened = (number: Decimal, margin: number): Decimal =>
  withPlaces(number, Math.min(number.places + margin, decimal.MOST_PLACES));

const integerLike = (units: number, { places, guard }: Decimal): Decimal => new Decimal(units, 0, places, guard);

/** Rounds a result that was worked out with a margin to the precision of `model`. */
export function roundedLike(number: Decimal, { places, guard }: Decimal): Decimal {
  return withPlaces(round(number, places + guard), places, guard);
}

export function quotient(a: Decimal, b: Decimal): Decimal | Failure {
  if (b.units === 0) return FAILURES.divisionByZero;
  const isTooLong = decimal.isLongerThan(a, OPERAND_DIGITS) || decimal.isLongerThan(b, OPERAND_DIGITS);
  return isTooLong ? FAILURES.outOfRange : divide(a, b);
}

/** The result has the precision of `x`, as with all that follow. */
export function exp(x: Decimal): Decimal | Failure {
  if (compare(x, new Decimal(-LARGEST_EXPONENT)) <= 0) return integerLike(0, x);
  if (compare(x, new Decimal(LARGEST_EXPONENT)) > 0) return FAILURES.outOfRange;
  const size = decimal.absolute(x);
  const tens = Math.round(decimal.toDouble(size) / Math.LN10);
  const places = Math.max(LN10_DECIMALS, Math.min(x.places + SERIES_MARGIN + tens, decimal.MOST_PLACES));
  const taken = multiply(new Decimal(tens), constant('ln10', LN10_DECIMALS, 0));
  const rest = decimal.subtract(withPlaces(size, places), taken);
  let sum = integerLike(1, rest);
  let term = rest;
  for (let n = 2; term.units !== 0; n++) {
    sum = add(sum, term);
    term = multiply(term, divide(rest, new Decimal(n)));
  }
  const grown = decimal.timesTenTo(sum, tens);
  const result = x.units < 0 ? quotient(integerLike(1, rest), grown) : grown;
  return result instanceof Failure ? result : roundedLike(result, x);
}

const TWO = new Decimal(2);
/** The series for a logarithm is summed between these. */
const LOWEST = new Decimal(6, 1);
const HIGHEST = new Decimal(14, 1);

/** The power of ten that brings a positive number between .1 and 2. */
function tensIn(x: Decimal): number {
  const { whole, fraction } = decimal.digitsOf(x);
  if (!whole) return -fraction.search(/[1-9]/);
  return whole === '1' ? 0 : whole.length;
}

export function ln(x: Decimal): Decimal | Failure {
  if (x.units <= 0) return FAILURES.outOfRange;
  const tens = tensIn(x);
  let near = widened(decimal.timesTenTo(x, -tens), SERIES_MARGIN);
  let twos = 0;
  for (; compare(near, HIGHEST) >= 0; twos++) near = divide(near, TWO);
  for (; compare(near, LOWEST) < 0; twos--) near = add(near, near);
  const offset = decimal.subtract(near, ONE);
  let sum = integerLike(0, near);
  let power = offset;
  for (let n = 1; power.units !== 0; n++) {
    sum = add(sum, divide(power, new Decimal(n % 2 === 1 ? n : -n)));
    power = multiply(power, offset);
  }
  sum = add(sum, multiply(constant('ln10', near.places, near.guard), new Decimal(tens)));
  sum = add(sum, multiply(constant('ln2', near.places, near.guard), new Decimal(twos)));
  return roundedLike(sum, x);
}

export function logarithm(x: Decimal, factor: 'inverseLn2' | 'inverseLn10'): Decimal | Failure {
  const natural = ln(widened(x, SERIES_MARGIN));
  if (natural instanceof Failure) return natural;
  return roundedLike(multiply(constant(factor, natural.places, natural.guard), natural), x);
}

/** Gives nothing where the power grows too long. */
function wholePower(base: Decimal, exponent: bigint): Decimal | undefined {
  let result = integerLike(1, base);
  let square = base;
  for (let left = exponent; left > 0n; left /= 2n) {
    if (left % 2n === 1n) result = multiply(result, square);
    if (decimal.isLongerThan(result, POWER_DIGITS) || decimal.isLongerThan(square, POWER_DIGITS)) return undefined;
    if (left > 1n) square = multiply(square, square);
  }
  return result;
}

export function power(x: Decimal, y: Decimal): Decimal | Failure {
  const isTooLong = decimal.isLongerThan(x, POWER_DIGITS) || decimal.isLongerThan(y, POWER_DIGITS);
  if (isTooLong || (x.units < 0 && !decimal.isWhole(y))) return FAILURES.outOfRange;
  const base = widened(x, POWER_MARGIN);
  const whole = decimal.truncated(y);
  const grown = wholePower(base, BigInt(decimal.absolute(whole).units));
  if (!grown) return y.units > 0 ? FAILURES.outOfRange : integerLike(0, x);
  const fraction = decimal.subtract(y, whole);
  const result = whole.units < 0 ? quotient(integerLike(1, base), grown) : grown;
  if (result instanceof Failure) return fraction.units !== 0 && x.units !== 0 ? integerLike(0, x) : result;
  if (fraction.units === 0) return roundedLike(result, x);
  const natural = ln(base);
  if (natural instanceof Failure) return integerLike(0, x);
  const root = exp(withPlaces(multiply(fraction, natural), base.places, base.guard));
  return root instanceof Failure ? root : roundedLike(multiply(result, root), x);
}

const HALF = new Decimal(5, 1);

export function squareRoot(x: Decimal): Decimal | Failure {
  return power(x, HALF);
}
