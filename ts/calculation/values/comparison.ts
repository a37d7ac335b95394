/** The order of two values of any types. */
import type { Locale } from '../../model/schema.js';
import { compareTexts } from './collation.js';
import { asText, numberIn, secondsOf } from './conversions.js';
import { compare, Decimal, ZERO } from './decimal.js';
import { Container, Failure, kindOf, Moment, type Value } from './value.js';

/** `?` equals itself, and whichever side it is on, the left one is the greater. */
export function compareAsNumbers(left: Value, right: Value, locale: Locale): number {
  if (left instanceof Moment && right instanceof Moment) return compare(secondsOf(left), secondsOf(right));
  const a = numberIn(left, locale) ?? ZERO;
  const b = numberIn(right, locale) ?? ZERO;
  if (a instanceof Decimal && b instanceof Decimal) return compare(a, b);
  return a instanceof Failure && b instanceof Failure ? 0 : 1;
}

/** Negative, zero or positive. If either side is text, both are compared as text. */
export function compareValues(left: Value, right: Value, locale: Locale): number {
  if (left instanceof Decimal && right instanceof Decimal) return compare(left, right);
  if (typeof left === 'string' || typeof right === 'string')
    return compareTexts(asText(left, locale), asText(right, locale), locale);
  if (left instanceof Container && right instanceof Container) return left.packed.compare(right.packed);
  return compareAsNumbers(left, right, locale);
}

/** As the operators compare: a time and a timestamp give NaN, for FileMaker makes every comparison of them false. */
export function orderOf(left: Value, right: Value, locale: Locale): number {
  const isMixed = left instanceof Moment && left.kind !== 'date' && kindOf(right) === OTHER_TIME[left.kind];
  return isMixed ? NaN : compareValues(left, right, locale);
}

const OTHER_TIME = { time: 'timestamp', timestamp: 'time' } as const;
