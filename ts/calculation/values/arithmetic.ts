/** Arithmetic on values of any type. */
import type { FieldKind } from '../../model/schema.js';
import { isMoment, type MomentKind } from '../../model/values/moments.js';
import { asNumber, momentOf, secondsOf, type Settings } from './conversions.js';
import * as decimal from './decimal.js';
import { Decimal } from './decimal.js';
import { OPERAND_DIGITS } from './powers.js';
import { BLANKS, ERROR, Failure, isEmpty, kindOf, Moment, type Value } from './value.js';

export type Operation = (settings: Settings, left: Value, right: Value) => Value;

/** Lifts a function of one number. An empty argument comes back as it is. */
export function onNumber(compute: (x: Decimal) => Value): (settings: Settings, value: Value) => Value {
  return (settings, value) => {
    if (isEmpty(value)) return value;
    const x = asNumber(value, settings);
    return x instanceof Failure ? x : compute(x);
  };
}

/** Lifts a function of two numbers. An empty operand is zero, but two give an empty result. */
export function onNumbers(compute: (a: Decimal, b: Decimal) => Value): Operation {
  return (settings, left, right) => {
    if (isEmpty(left) && isEmpty(right)) return left;
    const a = asNumber(left, settings);
    const b = asNumber(right, settings);
    return a instanceof Failure || b instanceof Failure ? ERROR : compute(a, b);
  };
}

export function product(a: Decimal, b: Decimal): Decimal | Failure {
  const isTooLong = decimal.isLongerThan(a, OPERAND_DIGITS) || decimal.isLongerThan(b, OPERAND_DIGITS);
  return isTooLong ? ERROR : decimal.multiply(a, b);
}

/** The type of a sum or difference of two moments, by the types of its left and right sides. */
const MOMENT_SUMS: Record<MomentKind, Record<MomentKind, MomentKind | 'number'>> = {
  date: { date: 'number', time: 'timestamp', timestamp: 'time' },
  time: { date: 'timestamp', time: 'time', timestamp: 'timestamp' },
  timestamp: { date: 'time', time: 'timestamp', timestamp: 'time' },
};

function kindOfSum(left: FieldKind, right: FieldKind): MomentKind | 'number' {
  if (isMoment(left)) return isMoment(right) ? MOMENT_SUMS[left][right] : left;
  return isMoment(right) ? right : 'number';
}

/** Lifts `+` or `-`, which keep dates and times as such. One that falls before the calendar becomes a number. */
export function onAmounts(compute: (a: Decimal, b: Decimal) => Decimal): Operation {
  const asNumbers = onNumbers(compute);
  return (settings, left, right) => {
    if (left instanceof Decimal && right instanceof Decimal) return asNumbers(settings, left, right);
    const kind = kindOfSum(kindOf(left), kindOf(right));
    if (kind === 'number') return asNumbers(settings, left, right);
    const inUnits = (side: Value): Value => (kind !== 'date' && side instanceof Moment ? secondsOf(side) : side);
    const amount = asNumbers(settings, inUnits(left), inUnits(right));
    if (!(amount instanceof Decimal)) return amount instanceof Failure ? amount : BLANKS[kind];
    const isBeforeCalendar = kind === 'date' ? amount.units <= 0 : kind === 'timestamp' && amount.units < 0;
    return isBeforeCalendar ? amount : momentOf(kind, amount);
  };
}
