/** Carries long whole numbers' digits through exact arithmetic, so that `key + 1` is no more a double than `key` is. */
import type { Digits } from '../../model/schema.js';
import { INT64_DIGITS, isLong, knownDigits, mostDigits } from '../../model/values/digits.js';
import type { Term } from './terms.js';

type Rule = (first: Digits, second: Digits) => Digits;

/** No table has more rows than this many digits count. */
const ROW_COUNT_DIGITS = 12;

const grown = (digits: Digits, more: number): Digits => ({ ...digits, whole: digits.whole + more });
const same: Rule = (first) => first;
const sum: Rule = (first, second) => grown(mostDigits(first, second), 1);
const toWhole: Rule = (first) => ({ ...grown(first, Math.sign(first.places)), places: 0 });
const rest: Rule = (first, second) => ({ ...mostDigits(first, second), long: second.long });

/** By the name of a routine or an aggregate. */
const RULES: Readonly<Partial<Record<string, Rule>>> = {
  add: sum,
  subtract: sum,
  multiply: (first, second) => ({
    whole: first.whole + second.whole,
    places: first.places + second.places,
    long: true,
  }),
  modulo: rest,
  remainder: rest,
  absolute: same,
  negative: same,
  truncate: same,
  round: (first) => grown(first, 1),
  ceiling: toWhole,
  floor: toWhole,
  fm_sum: (first) => grown(first, ROW_COUNT_DIGITS),
};

/** A quotient, or a result whose places are unknown, is a quantity and not a key, so it stays a double. */
export function withLongDigits(term: Term): Term {
  if (!term.operands.some(({ type }) => isLong(type))) return term;
  // A window's last operands are its keys, and its aggregate has been given its digits already.
  if (term.kind === 'aggregate' && term.layout) return term;
  const rule = RULES[term.kind === 'routine' || term.kind === 'aggregate' ? term.name : term.kind];
  const [first, second] = [term.operands[0]!, term.operands.at(-1)!].map(({ type }) => knownDigits(type));
  const digits = first && second && rule?.(first, second);
  if (!digits?.long) return term;
  // Of the numbers with 19 digits only some fit 64 bits, and new ones may not.
  const isInDoubt = digits.whole === INT64_DIGITS && digits !== first;
  return { ...term, type: { ...term.type, digits: isInDoubt ? grown(digits, 1) : digits } };
}
