/** Comparing and ordering values, in the forms that let SQLite use an index. */
import { isMoment } from '../../model/values/moments.js';
import type { Comparator } from '../syntax/tree.js';
import { fixed, type Scope } from './context.js';
import { orReadAsDouble } from './double-parameters.js';
import { emptinessTest, standsForEmpty } from './emptiness.js';
import { sharing } from './shared-values.js';
import * as terms from './terms.js';
import { aggregate, chain, constant, infix, isWide, MIRRORED, routine, subquery, type Term, TRUTH } from './terms.js';
import { adopt, areCompatible, describe, midnight, settle } from './types.js';

const NEGATED = { '=': '<>', '<>': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;

/** Converts `other` so that it compares with `model`, where that is the side to convert. */
function convertFor(scope: Scope, model: Term, other: Term): Term {
  const { kind } = model.type;
  if (other.kind === 'pending') return adopt(scope, other, model.type, kind === 'date' ? 'amongDays' : undefined);
  // Between a date and a timestamp, a column is left as it is, so that its index stays usable.
  if (kind === 'timestamp' && other.type.kind === 'date' && other.kind !== 'column') return midnight(other);
  if (kind === 'date' && other.type.kind === 'timestamp' && (model.kind === 'column' || other.kind !== 'column'))
    return routine('amongDays', terms.DATE, other);
  // Tools put quotes around numbers. Text in a column is another matter: whether it is a number depends on the row.
  if (kind === 'number' && other.kind === 'slot' && other.type.kind === 'text' && !scope.sqlText.strict)
    return routine('readPlainNumber', terms.NUMBER, other);
  if (!isMoment(kind) || other.type.kind !== 'text') return other;
  // A constant that is no date is a mistake to report. In a column, it is a row that does not match.
  const isConstant = other.kind === 'slot';
  if (kind === 'time') return routine(isConstant ? 'readTime' : 'tryTime', terms.TIME, other);
  const reader = !isConstant ? 'tryLocalTimestamp' : kind === 'date' ? 'readLocalDate' : 'readLocalTimestamp';
  return convertFor(scope, model, routine(reader, terms.TIMESTAMP, other));
}

/** Brings two values to one type. */
export function align(scope: Scope, left: Term, right: Term, at: number): [Term, Term] {
  const hasNoModel = right.kind === 'pending' || right.type.kind === 'null';
  const first = hasNoModel ? settle(scope, left) : left;
  const second = settle(scope, first.kind === 'pending' ? right : convertFor(scope, first, right));
  const pair: [Term, Term] = [convertFor(scope, second, first), second];
  if (pair.some(({ type }) => type.kind === 'container' || type.kind === 'bytes'))
    throw scope.error('incomparable', at, 'A container cannot be compared. CAST(x AS VARCHAR) gives its file name.');
  if (areCompatible(pair[0].type, pair[1].type)) return pair;
  const detail = `Cannot compare ${describe(left.type)} with ${describe(right.type)}. CAST one of them.`;
  throw scope.error('incomparable', at, detail);
}

/**
 * An index on a wide field holds the narrow numbers in order, and after them the wide ones, which are bytes. This
 * picks out the part of the index that can match, for an exact comparison to settle.
 */
function indexRange(operator: Comparator, column: Term, bound: Term): Term {
  if (operator.startsWith('>')) return infix('>=', TRUTH, column, routine('narrowFloor', terms.NARROW, bound));
  const below = infix('<=', TRUTH, column, routine('narrowCeiling', terms.NARROW, bound));
  const wide = infix('>=', TRUTH, column, fixed(Buffer.alloc(0), terms.BYTES));
  return chain(
    'OR',
    [below, wide].map((part) => terms.builtin('unlikely', TRUTH, part)),
  );
}

const isWideColumn = ({ kind, type }: Term): boolean => kind === 'column' && isWide(type);

/** The values are already aligned. */
function compareAligned(operator: Comparator, left: Term, right: Term): Term {
  if (operator === '=' || operator === '<>' || (!isWide(left.type) && !isWide(right.type)))
    return infix(operator, TRUTH, left, right);
  return { ...compareWide(operator, left, right), plain: infix(operator, TRUTH, left, right) };
}

function compareWide(operator: Comparator, left: Term, right: Term): Term {
  const rank = (side: Term): number => 2 * Number(side.kind === 'column') + Number(!isWide(side.type));
  if (rank(right) > rank(left)) return compareWide(MIRRORED[operator], right, left);
  if (!isWide(left.type)) {
    const bound = operator === '<' || operator === '>=' ? 'narrowCeiling' : 'narrowFloor';
    return infix(operator, TRUTH, left, routine(bound, terms.NARROW, right));
  }
  const exact = infix(operator, TRUTH, routine('compare', terms.INTEGER, left, right), constant(0));
  return left.kind === 'column' ? chain('AND', [indexRange(operator, left, right), exact]) : exact;
}

export function compare(scope: Scope, operator: Comparator, left: Term, right: Term, at: number): Term {
  const emptiness = emptinessTest(scope, operator, left, right);
  if (emptiness) return emptiness;
  const [first, second] = align(scope, left, right, at);
  if (operator !== '=' && operator !== '<>') {
    // A wide column's index is given the other side once more.
    const drawn = [first, second].find((side, at, both) => isWideColumn(both[1 - at]!) && terms.isRandom(side));
    const compared = (kept: Term): Term =>
      compareAligned(operator, drawn === first ? kept : first, drawn === second ? kept : second);
    return drawn ? sharing(scope, drawn, [], compared) : compareAligned(operator, first, second);
  }
  const exact = infix('=', TRUTH, first, second);
  const [sought, value] = first.kind === 'slot' ? [second, first] : [first, second];
  const found = orReadAsDouble(scope, exact, sought, [value]);
  if (operator === '=') return found;
  return found === exact ? infix('<>', TRUTH, first, second) : terms.not(found);
}

/** What to sort by, to sort by this value. */
export function sortable(value: Term): Term {
  return isWide(value.type) ? routine('orderKey', terms.BYTES, value) : value;
}

export function extreme(which: 'min' | 'max', value: Term): Term {
  const exact = which === 'min' ? 'fm_minimum' : 'fm_maximum';
  return aggregate(isWide(value.type) ? exact : which, value.type, value);
}

export function compareWithValues(
  scope: Scope,
  operator: Comparator,
  all: boolean,
  left: Term,
  values: Term[],
  at: number,
): Term {
  if (values.some(({ type }) => type.kind === 'null')) scope.sqlText.extension(at, 'NULL in a list', 'incomparable');
  const oneByOne = (some: readonly Term[]): Term[] => some.map((value) => compare(scope, operator, left, value, at));
  const joined = (tests: readonly Term[]): Term => chain(all ? 'AND' : 'OR', tests);
  if (operator !== (all ? '<>' : '=') || standsForEmpty(scope, left)) return joined(oneByOne(values));
  const empties = new Set(values.filter((value) => standsForEmpty(scope, value)));
  const pairs = values.filter((value) => !empties.has(value)).map((value) => align(scope, left, value, at));
  if (pairs.length === 0 || pairs.some(([sought]) => sought !== left)) return joined(oneByOne(values));
  const members = pairs.map(([, value]) => value);
  const found = orReadAsDouble(scope, terms.term({ kind: 'inList' }, TRUTH, [left, ...members]), left, members);
  return joined([all ? terms.not(found) : found, ...oneByOne([...empties].slice(0, 1))]);
}

/** SQLite has no ANY or ALL. `query` has one column. */
export function compareWithQuery(
  scope: Scope,
  operator: Comparator,
  all: boolean,
  left: Term,
  query: terms.BoundQuery,
  at: number,
): Term {
  const { from, terms: outputs } = scope.context.derive(query);
  const [sought, value] = align(scope, left, outputs[0]!, at);
  const select = (item: Term): terms.QueryPlan => ({ kind: 'select', items: [item], from });
  const converted = value === outputs[0] ? query.plan : select(value);
  if (operator === (all ? '<>' : '=')) {
    const found = subquery('in', TRUTH, converted, sought);
    return all ? terms.not(found) : found;
  }
  const holding = all ? operator : NEGATED[operator];
  const against = (kept: Term, which: 'min' | 'max'): Term =>
    compareAligned(holding, kept, subquery('value', value.type, select(extreme(which, value))));
  const againstBoth = (kept: Term): Term => chain('AND', [against(kept, 'min'), against(kept, 'max')]);
  const test =
    holding === '='
      ? sharing(scope, sought, [], againstBoth)
      : against(sought, holding.startsWith('<') ? 'min' : 'max');
  const hasNoNull = infix('=', TRUTH, aggregate('count', terms.INTEGER), aggregate('count', terms.INTEGER, value));
  const trueOrUnknown = subquery('value', TRUTH, select(terms.caseOf(TRUTH, hasNoNull, constant(1))));
  const holds = chain('OR', [terms.not(subquery('exists', TRUTH, query.plan)), chain('AND', [test, trueOrUnknown])]);
  return all ? holds : terms.not(holds);
}
