import type { Decimal } from 'decimal.js';
import { SqlError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { asRead, besideDouble, wideEdge } from '../../model/values/doubles.js';
import * as numbers from '../../model/values/numbers.js';
import {
  Exact,
  fromDecimal,
  fromReal,
  type NumberCell,
  toDecimal,
  toReal,
  wholePart,
} from '../../model/values/numbers.js';

/** A huge angle has so large an error that it would swallow every result. */
const LARGEST_ANGLE_ERROR = 1e-13;

type Unary = (number: NumberCell) => NumberCell;
type Binary = (left: NumberCell, right: NumberCell) => NumberCell;

const exact =
  (operate: (number: Decimal) => Decimal): Unary =>
  (number) =>
    fromDecimal(operate(toDecimal(number)));

const exactPair =
  (operate: (left: Decimal, right: Decimal) => Decimal): Binary =>
  (left, right) =>
    fromDecimal(operate(toDecimal(left), toDecimal(right)));

function realResult(name: string, result: number): NumberCell {
  if (Number.isFinite(result)) return fromReal(result);
  throw new SqlError('outOfRange', `${name} has no result for this number, or the result is too large.`);
}

/** Results that no decimal holds exactly have a double's precision. */
const inexact =
  (name: string, operate: (real: number) => number): Unary =>
  (number) =>
    realResult(name, operate(toReal(number)));

/** Gives the short decimal that a result misses only by a double's error, so that the sine of 30 degrees is 0.5. */
function tidied(result: number): number {
  const short = Number(result.toPrecision(10));
  return Math.abs(result - short) <= 2 * Number.EPSILON * Math.abs(result) ? short : result;
}

/** A result that lies within the angle's own error is 0, as the sine of PI() must be. */
const circular = (name: string, operate: (real: number) => number): Unary =>
  inexact(name, (angle) => {
    const result = operate(angle);
    const error = Math.min(Number.EPSILON * Math.abs(angle), LARGEST_ANGLE_ERROR);
    return Math.abs(result) < error ? 0 : tidied(result);
  });

function toPlaces(number: NumberCell, places: NumberCell, rounding: Decimal.Rounding): NumberCell {
  const kept = Math.max(-LIMITS.numberDigits - 1, Math.min(wholePart(places), LIMITS.numberDigits));
  return fromDecimal(toDecimal(number).times(`1e${kept}`).toDP(0, rounding).times(`1e${-kept}`));
}

function power(base: NumberCell, exponent: NumberCell): NumberCell {
  const number = toDecimal(base);
  const times = toDecimal(exponent).isInteger() ? Math.abs(toReal(exponent)) : Infinity;
  const magnitude = number.isZero() ? 0 : number.e + Math.log10(number.abs().times(`1e${-number.e}`).toNumber());
  const isExact = times * Math.max(magnitude, number.dp()) < LIMITS.numberDigits;
  if (!isExact) return realResult('The power', toReal(base) ** toReal(exponent));
  const raised = number.pow(times);
  return fromDecimal(toReal(exponent) < 0 ? numbers.quotient(new Exact(1), raised) : raised);
}

function remainder(dividend: Decimal, divisor: Decimal): Decimal {
  return divisor.isZero() ? numbers.quotient(dividend, divisor) : dividend.mod(divisor);
}

function modulo(dividend: Decimal, divisor: Decimal): Decimal {
  if (divisor.isZero()) return dividend;
  const rest = dividend.mod(divisor);
  return rest.isZero() || rest.s === divisor.s ? rest : rest.plus(divisor);
}

/** Rounding to a double never reverses an order, so only numbers with the same double need their digits compared. */
function compare(left: NumberCell, right: NumberCell): NumberCell {
  return Math.sign(toReal(left) - toReal(right)) || toDecimal(left).cmp(toDecimal(right));
}

function toInteger(number: NumberCell): NumberCell {
  const whole = fromDecimal(toDecimal(number).trunc());
  if (typeof whole === 'bigint' || Number.isSafeInteger(whole)) return whole;
  throw new SqlError('outOfRange', 'The number does not fit a 64-bit integer. INT(x) takes any number.');
}

/** A repeatable fraction for RAND(seed). */
function seededRandom(seed: NumberCell): number {
  const mixed = Math.imul(wholePart(seed) ^ 0x5bd1e995, 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32;
}

/** A frame's RANGE is measured in millionths, because SQLite adds and subtracts only integers exactly. */
function millionths(number: NumberCell): NumberCell {
  const scaled = toDecimal(number).times(1e6);
  if (scaled.isInteger() && scaled.abs().lt(1e18)) return fromDecimal(scaled);
  throw new SqlError(
    'outOfRange',
    'RANGE with a distance orders by numbers of at most 12 digits and 6 places. ROUND them, or use ROWS.',
  );
}

function logarithm(base: NumberCell, number: NumberCell): NumberCell {
  const divisor = Math.log(toReal(base));
  return realResult('The logarithm', Number.isFinite(divisor) ? tidied(Math.log(toReal(number)) / divisor) : NaN);
}

/** Divides as doubles, because the 16 places of `/` would leave a small variance too few digits. */
function rootOfQuotient(dividend: NumberCell, divisor: NumberCell): NumberCell {
  return realResult('The deviation', tidied(Math.sqrt(toReal(dividend) / toReal(divisor))));
}

export const NUMBER_ROUTINES = {
  add: exactPair((left, right) => left.plus(right)),
  subtract: exactPair((left, right) => left.minus(right)),
  multiply: exactPair((left, right) => left.times(right)),
  divide: exactPair(numbers.quotient),
  power,
  modulo: exactPair(modulo),
  remainder: exactPair(remainder),
  least: exactPair((left, right) => Exact.min(left, right)),
  greatest: exactPair((left, right) => Exact.max(left, right)),
  absolute: exact((number) => number.abs()),
  ceiling: exact((number) => number.ceil()),
  floor: exact((number) => number.floor()),
  round: ((number, places) => toPlaces(number, places, Exact.ROUND_HALF_UP)) as Binary,
  truncate: ((number, places) => toPlaces(number, places, Exact.ROUND_DOWN)) as Binary,
  toInteger,
  millionths,
  compare,
  orderKey: numbers.orderKey,
  asRead,
  besideDouble,
  wideEdge,
  narrowFloor: ((number) => numbers.narrowBound(number, -1)) as Unary,
  narrowCeiling: ((number) => numbers.narrowBound(number, 1)) as Unary,

  squareRoot: inexact('SQRT', Math.sqrt),
  exponential: inexact('EXP', Math.exp),
  naturalLogarithm: inexact('The logarithm', Math.log),
  decimalLogarithm: inexact('The logarithm', Math.log10),
  logarithm,
  rootOfQuotient,
  binaryLogarithm: inexact('The logarithm', Math.log2),
  sine: circular('SIN', Math.sin),
  cosine: circular('COS', Math.cos),
  tangent: circular('TAN', Math.tan),
  cotangent: circular('COT', (real) => 1 / Math.tan(real)),
  arcSine: inexact('ASIN', Math.asin),
  arcCosine: inexact('ACOS', Math.acos),
  arcTangent: inexact('ATAN', Math.atan),
  angle: ((y, x) => realResult('ATAN2', Math.atan2(toReal(y), toReal(x)))) as Binary,
  degrees: inexact('DEGREES', (real) => tidied((real / Math.PI) * 180)),
  radians: inexact('RADIANS', (real) => (real / 180) * Math.PI),
  seededRandom,
};
