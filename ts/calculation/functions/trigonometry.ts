/** Trigonometry, which FileMaker does in doubles, unlike the rest of its arithmetic. */
import { onNumber } from '../values/arithmetic.js';
import { constant } from '../values/constants.js';
import * as decimal from '../values/decimal.js';
import { Decimal } from '../values/decimal.js';
import { quotient } from '../values/powers.js';
import { Failure, FAILURES, type Value } from '../values/value.js';
import { define, type Implementation } from './definition.js';
import { remainder } from './numbers.js';

const HALF_TURN = new Decimal(180);
/** A larger angle first loses its whole turns. */
const LARGEST_ANGLE = 1000;
const WORD = 1e9;

function pi(places: number): Decimal {
  const held = places + decimal.DEFAULT_GUARD;
  return decimal.withPlaces(decimal.round(constant('pi', held, 9), held), places, decimal.DEFAULT_GUARD);
}

/** Nine digits at a time, as FileMaker converts. It can miss the nearest double, and results show that. */
function toReal(x: Decimal): number {
  const { whole, fraction } = decimal.digitsOf(decimal.withPlaces(x, decimal.DEFAULT_PLACES));
  let real = 0;
  for (const word of (fraction.match(/\d{1,9}/g) ?? []).reverse()) real = (real + Number(word.padEnd(9, '0'))) / WORD;
  for (let end = whole.length, scale = 1; end > 0; end -= 9, scale *= WORD)
    real += Number(whole.slice(Math.max(end - 9, 0), end)) * scale;
  return x.units < 0 ? -real : real;
}

function fromReal(real: number, { places, guard }: Decimal): Decimal {
  return decimal.withPlaces(decimal.fromDigits((real || 0).toPrecision(20)), places, guard);
}

function ofAngle(compute: (radians: number) => number): Implementation {
  return onNumber((x) => {
    const turn = decimal.multiply(pi(decimal.DEFAULT_PLACES), new Decimal(2));
    const angle = Math.abs(decimal.toDouble(x)) > LARGEST_ANGLE ? remainder(x, turn) : x;
    return angle instanceof Failure ? angle : fromReal(compute(toReal(angle)), x);
  });
}

function ofRatio(compute: (ratio: number) => number): Implementation {
  return onNumber((x): Value => (Math.abs(toReal(x)) <= 1 ? fromReal(compute(toReal(x)), x) : FAILURES.badNumber));
}

export const TRIGONOMETRIC_FUNCTIONS = [
  define(0x97, 'Pi', ({ places }) => pi(places)),
  define(0x99, 'Sin(radians)', ofAngle(Math.sin)),
  define(0x95, 'Cos(radians)', ofAngle(Math.cos)),
  define(0x9a, 'Tan(radians)', ofAngle(Math.tan)),
  define(0x9e, 'Asin(number)', ofRatio(Math.asin)),
  define(0x9d, 'Acos(number)', ofRatio(Math.acos)),
  define(
    0x94,
    'Atan(number)',
    onNumber((x) => fromReal(Math.atan(toReal(x)), x)),
  ),
  define(
    0x96,
    'Degrees(radians)',
    onNumber((x) => quotient(decimal.multiply(x, HALF_TURN), pi(x.places))),
  ),
  define(
    0x98,
    'Radians(degrees)',
    onNumber((x) => quotient(decimal.multiply(x, pi(x.places)), HALF_TURN)),
  ),
];
