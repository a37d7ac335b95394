/** What the operators do, once their operands are evaluated. */
import { CHARACTERS_A_STEP, spend } from '../budget.js';
import { checkLimit } from '../limits.js';
import type { BinaryOperator, UnaryOperator } from '../syntax/tree.js';
import { onAmounts, onNumber, onNumbers, type Operation, product } from '../values/arithmetic.js';
import { orderOf } from '../values/comparison.js';
import { asNumber, asText, isTrue, numberIn, type Settings } from '../values/conversions.js';
import { add, negate, subtract } from '../values/decimal.js';
import { power, quotient } from '../values/powers.js';
import { BLANKS, FAILURES, Moment, sizeOf, truthValue, type Value } from '../values/value.js';

function comparison(holds: (order: number) => boolean): Operation {
  return ({ locale }, left, right) => {
    spend((sizeOf(left) + sizeOf(right)) / CHARACTERS_A_STEP);
    return truthValue(holds(orderOf(left, right, locale)));
  };
}

/** V8 joins texts without copying them, so this costs no steps, and whatever reads the result pays. */
const join: Operation = ({ locale }, left, right) => {
  const text = asText(left, locale) + asText(right, locale);
  checkLimit('textCharacters', text.length);
  return text;
};

const difference = onAmounts(subtract);

/** FileMaker adds text without digits to a date or a time as zero, but refuses to subtract it. */
const minus: Operation = (settings, left, right) => {
  if (left instanceof Moment && typeof right === 'string' && right !== '' && !numberIn(right, settings.locale))
    return left.kind === 'time' ? FAILURES.badTime : FAILURES.badDate;
  return difference(settings, left, right);
};

/** `and` and `or` are jumps. */
export const BINARY_OPERATIONS: Record<Exclude<BinaryOperator, 'and' | 'or'>, Operation> = {
  '+': onAmounts(add),
  '-': minus,
  '*': onNumbers(product),
  '/': onNumbers(quotient),
  '^': onNumbers(power),
  '&': join,
  '=': comparison((order) => order === 0),
  '≠': comparison((order) => order < 0 || order > 0),
  '<': comparison((order) => order < 0),
  '≤': comparison((order) => order <= 0),
  '>': comparison((order) => order > 0),
  '≥': comparison((order) => order >= 0),
  xor: (_, left, right) => truthValue(isTrue(left) !== isTrue(right)),
};

export function getAsNumber(settings: Settings, value: Value): Value {
  if (value === '') return value;
  const number = numberIn(value, settings.locale);
  return number ? asNumber(number, settings) : BLANKS.number;
}

export const UNARY_OPERATIONS: Record<UnaryOperator, (settings: Settings, value: Value) => Value> = {
  not: (_, value) => truthValue(!isTrue(value)),
  '-': onNumber(negate),
  '+': getAsNumber,
};
