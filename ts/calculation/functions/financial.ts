/** Loans and investments. */
import { product } from '../values/arithmetic.js';
import { asNumber, numberIn } from '../values/conversions.js';
import { add, Decimal, multiply, negate, ONE, subtract, withPlaces, ZERO } from '../values/decimal.js';
import { power, quotient, roundedLike } from '../values/powers.js';
import { BLANKS, ERROR, Failure, isEmpty, type Value } from '../values/value.js';
import { type Context, define, type FieldOperand, type Implementation } from './definition.js';
import { forEachValue } from './fields.js';

type Result = Decimal | Failure;

/** FileMaker works with this many more decimals than it gives. */
const MARGIN = 4;

const then = (result: Result, next: (number: Decimal) => Result): Result =>
  result instanceof Failure ? result : next(result);

function financial(compute: (amount: Decimal, rate: Decimal, periods: Decimal) => Result): Implementation {
  return (context, ...args) => {
    if (args.every(isEmpty)) return BLANKS.number;
    const [amount, rate, periods] = args.map((value) => asNumber(value, context));
    if (!(amount instanceof Decimal && rate instanceof Decimal && periods instanceof Decimal)) return ERROR;
    const widened = (number: Decimal): Decimal => withPlaces(number, amount.places + MARGIN, amount.guard);
    return then(compute(widened(amount), widened(rate), periods), (result) => roundedLike(result, amount));
  };
}

function futureValue(payment: Decimal, rate: Decimal, periods: Decimal): Result {
  if (rate.units === 0) return product(payment, periods);
  return then(power(add(rate, ONE), periods), (growth) => quotient(multiply(payment, subtract(growth, ONE)), rate));
}

/** What a payment of 1 in each period is worth today. */
function annuity(rate: Decimal, periods: Decimal): Result {
  if (rate.units === 0) return periods;
  return then(power(add(rate, ONE), negate(periods)), (discount) => quotient(subtract(ONE, discount), rate));
}

function netPresentValue(context: Context, payments: FieldOperand, interest: Value): Result {
  const rate = asNumber(interest, context);
  if (rate instanceof Failure) return rate;
  let sum: Result = ZERO;
  let period = 0;
  forEachValue(context, payments, (value) => {
    const number = numberIn(value, context.locale);
    if (!number) return;
    const worth = then(asNumber(number, context), (payment) =>
      then(power(add(rate, ONE), new Decimal(++period)), (growth) => quotient(payment, growth)),
    );
    sum = then(sum, (before) => then(worth, (term) => add(before, term)));
  });
  return sum;
}

export const FINANCIAL_FUNCTIONS = [
  define(0x8c, 'FV(payment; rate; periods)', financial(futureValue)),
  define(
    0x8f,
    'PV(payment; rate; periods)',
    financial((payment, rate, periods) => then(annuity(rate, periods), (worth) => product(payment, worth))),
  ),
  define(
    0x8e,
    'PMT(principal; rate; periods)',
    financial((principal, rate, periods) => then(annuity(rate, periods), (worth) => quotient(principal, worth))),
  ),
  define(0x8d, 'NPV(payments; rate)', { onField: netPresentValue }),
];
