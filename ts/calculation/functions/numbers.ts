/** Rounding, remainders, powers and logarithms. */
import { spend } from '../budget.js';
import { onNumber, onNumbers } from '../values/arithmetic.js';
import { asInteger, asNumber } from '../values/conversions.js';
import * as decimal from '../values/decimal.js';
import { Decimal, ONE, round, shown, withPlaces } from '../values/decimal.js';
import { exp, ln, logarithm, POWER_DIGITS, quotient, squareRoot } from '../values/powers.js';
import { Failure, FAILURES, isEmpty, Moment, type Value } from '../values/value.js';
import { define, type Implementation } from './definition.js';
import { getAsNumber } from './operators.js';

/** No number has this many digits, so rounding further left than this gives zero too. */
const FURTHEST_LEFT = -4000;

function rounding(compute: (x: Decimal, decimals: number) => Decimal): Implementation {
  return (context, value, decimals) => {
    if (isEmpty(value)) return value;
    const x = asNumber(value, context);
    return x instanceof Failure ? x : compute(x, Math.max(asInteger(decimals, context.locale) | 0, FURTHEST_LEFT));
  };
}

const withGuard = (x: Decimal, guard: number): Decimal => withPlaces(x, x.places, guard);
const toWhole = (x: Decimal, toward: decimal.Rounding): Decimal =>
  withGuard(round(shown(x), 0, toward), decimal.DEFAULT_GUARD);

function floorOfQuotient(a: Decimal, b: Decimal): Value {
  const result = quotient(a, b);
  return result instanceof Failure ? result : toWhole(result, 'floor');
}

export function remainder(a: Decimal, b: Decimal): Decimal | Failure {
  if (b.units === 0) return a;
  if (a.scale + b.scale === 0 && typeof a.units === 'number' && typeof b.units === 'number') {
    const rest = a.units % b.units;
    return new Decimal(rest * b.units < 0 ? rest + b.units : rest + 0, 0, Math.max(a.places, b.places), a.guard);
  }
  const times = quotient(a, b);
  return times instanceof Failure ? times : decimal.subtract(a, decimal.multiply(b, round(times, 0, 'floor')));
}

const modulo = onNumbers(remainder);
const absolute = onNumber(decimal.absolute);

/** n (n - 1) ... to `count` factors. */
function fallingFactorial(n: Decimal, count: Decimal): Decimal | Failure {
  if (!decimal.isWhole(n) || !decimal.isWhole(count) || count.units < 0 || decimal.compare(count, n) > 0)
    return FAILURES.outOfRange;
  const first = BigInt(decimal.truncated(n).units);
  let product = 1n;
  for (let taken = 0; taken < decimal.toDouble(count); taken++) {
    spend(4);
    product *= first - BigInt(taken);
    if (product >= decimal.tenTo(POWER_DIGITS)) return FAILURES.outOfRange;
  }
  return decimal.fromBig(product);
}

const factorial = onNumbers(fallingFactorial);

const combination = onNumbers((n, choices) => {
  const ordered = fallingFactorial(n, choices);
  if (ordered instanceof Failure) return ordered;
  const orders = fallingFactorial(choices, choices);
  return orders instanceof Failure ? orders : quotient(ordered, orders);
});

export const NUMBER_FUNCTIONS = [
  define(0x68, 'GetAsNumber(value)', getAsNumber),
  define(0x32, 'Round(number; decimals)', rounding(round)),
  define(
    0x35,
    'Truncate(number; decimals)',
    rounding((x, decimals) => round(shown(x), decimals, 'towardZero')),
  ),
  define(
    0x2f,
    'Int(number)',
    onNumber((x) => decimal.truncated(shown(x))),
  ),
  define(
    0x36,
    'Floor(number)',
    onNumber((x) => toWhole(x, 'floor')),
  ),
  define(
    0x37,
    'Ceiling(number)',
    onNumber((x) => toWhole(x, 'ceiling')),
  ),
  define(0x2d, 'Abs(number)', (context, value) =>
    value instanceof Moment && value.kind !== 'date'
      ? new Moment(value.kind, decimal.absolute(value.amount))
      : absolute(context, value),
  ),
  define(
    0x33,
    'Sign(number)',
    onNumber((x) => new Decimal(decimal.signOf(x), 0, x.places, x.guard)),
  ),
  define(0x2a, 'Div(number; divisor)', onNumbers(floorOfQuotient)),
  define(0x2b, 'Mod(number; divisor)', (context, number, divisor) =>
    isEmpty(divisor) && !isEmpty(number) ? FAILURES.divisionByZero : modulo(context, number, divisor),
  ),
  define(0x34, 'Sqrt(number)', onNumber(squareRoot)),
  define(
    0x2e,
    'Exp(number)',
    onNumber((x) => exp(withGuard(x, 4))),
  ),
  define(
    0x39,
    'Ln(number)',
    onNumber((x) => ln(withGuard(x, 3))),
  ),
  define(
    0x3a,
    'Log(number)',
    onNumber((x) => logarithm(withGuard(x, 5), 'inverseLn10')),
  ),
  define(
    0x38,
    'Lg(number)',
    onNumber((x) => logarithm(withGuard(x, 4), 'inverseLn2')),
  ),
  define(0x3b, 'Factorial(number; factors?)', (context, number, factors = number) =>
    isEmpty(number) ? ONE : factorial(context, number, factors),
  ),
  define(
    0x3c,
    'Combination(size; choices)',
    (context, size, choices) => [size, choices].find(isEmpty) ?? combination(context, size, choices),
  ),
  define(0x3d, 'SetPrecision(expression; decimals)', {}),
  define(0x31, 'Random', {
    isVolatile: true,
    run: () => decimal.fromDigits(Math.random().toFixed(decimal.DEFAULT_PLACES + 4)),
  }),
];
