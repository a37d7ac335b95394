/**
 * A *safe* term cannot fail on one row and pass on another, and has no effects. Only such a term may be worked out for
 * rows that the statement would never have shown it, or `10 / x` could fail on a row that a join leaves out.
 */
import type { Term } from '../binding/terms.js';
import { isRandom } from '../binding/terms.js';
import type { RoutineName } from '../routines/index.js';
import { freeColumns, isCorrelated } from './trees.js';

/** These take any value. They fail only at the limits of a number's digits, a text's length or the calendar. */
const TOTAL: ReadonlySet<RoutineName> = new Set<RoutineName>([
  ...(['add', 'subtract', 'multiply', 'modulo', 'absolute', 'ceiling', 'floor', 'round', 'truncate'] as const),
  ...(['compare', 'orderKey', 'asRead', 'narrowFloor', 'narrowCeiling', 'leastAmong', 'greatestAmong'] as const),
  ...(['upper', 'lower', 'length', 'byteLength', 'trim', 'trimStart', 'trimEnd', 'contains', 'locate'] as const),
  ...(['concatenate', 'concatenateTightly', 'concatenateWith', 'replace', 'soundex', 'repetition'] as const),
  ...(['year', 'month', 'dayOfMonth', 'quarter', 'dayOfWeek', 'dayOfYear', 'weekOfYear', 'isoWeek'] as const),
  ...(['isoYear', 'mondayOf', 'periodStart', 'toSeconds', 'amongDays', 'tryTime', 'tryLocalTimestamp'] as const),
  ...(['numberText', 'dateText', 'timeText', 'timestampText', 'readDigits', 'readNumberOrZero'] as const),
  ...(['least', 'greatest', 'timestampOf', 'dayName', 'monthName', 'localDateText', 'truthText'] as const),
]);

/** These take any first argument, so they are safe where the others are the same for all rows. */
const TOTAL_IN_FIRST: ReadonlySet<RoutineName> = new Set<RoutineName>([
  'divide',
  'remainder',
  'left',
  'right',
  'substring',
]);

/** The same for every row. */
export const isFixed = (term: Term): boolean => freeColumns(term).length === 0 && !isRandom(term);

export function isSafe(term: Term): boolean {
  if (term.kind === 'column') return true;
  if (term.kind === 'aggregate' || term.kind === 'remembered') return false;
  if (isFixed(term)) return true;
  if (term.kind === 'subquery' && (isCorrelated(term.query) || isRandom(term))) return false;
  if (term.kind === 'routine' && !TOTAL.has(term.name)) {
    const [, ...options] = term.operands;
    const isTotal =
      term.name === 'like' ? options.length === 1 : TOTAL_IN_FIRST.has(term.name) && options.every(isFixed);
    if (!isTotal) return false;
  }
  return term.operands.every(isSafe);
}
