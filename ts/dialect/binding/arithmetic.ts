/** What the arithmetic operators mean for each pair of types. */
import { LIMITS } from '../../model/limits.js';
import * as calendar from '../../model/values/calendar.js';
import { isMoment } from '../../model/values/moments.js';
import type { Operator, TimeUnit } from '../syntax/tree.js';
import { toText } from './casts.js';
import type { Scope } from './context.js';
import * as terms from './terms.js';
import { constant, infix, NUMBER, routine, type Term } from './terms.js';
import { adopt, adoptGiven, describe, expect, isUntyped, lengthOf, midnight, settle } from './types.js';

export type Unit = { readonly months: number } | { readonly microseconds: number };

export const UNITS: Record<TimeUnit, Unit> = {
  YEAR: { months: 12 },
  MONTH: { months: 1 },
  DAY: { microseconds: calendar.DAY },
  HOUR: { microseconds: calendar.HOUR },
  MINUTE: { microseconds: calendar.MINUTE },
  SECOND: { microseconds: calendar.SECOND },
};

export function negative(value: Term): Term {
  if (terms.isWide(value.type)) return routine('subtract', NUMBER, constant(0), value);
  // Negating the lowest 32-bit integer leaves the range.
  const isSmall = value.kind === 'slot' && value.type.range === 'int32';
  const type = isSmall || value.type.range === 'int64' || value.type.kind === 'time' ? value.type : terms.NARROW;
  return terms.term({ kind: 'negative' }, type, [value]);
}

/** Moves a date, time or timestamp by `count` units. Gives nothing where that has no meaning. */
export function shift(moment: Term, count: Term, unit: Unit, stopAtMonthEnd = false): Term | undefined {
  const { type } = moment;
  if ('months' in unit) {
    const name = type.kind === 'date' ? 'addMonths' : 'addMonthsToTimestamp';
    const options = [constant(unit.months), constant(Number(stopAtMonthEnd))];
    return type.kind === 'time' ? undefined : routine(name, type, moment, count, ...options);
  }
  const { microseconds } = unit;
  if (type.kind === 'time') return routine('addToTime', type, moment, count, constant(microseconds));
  if (type.kind === 'date' && microseconds % calendar.DAY === 0)
    return routine('addDays', type, moment, count, constant(microseconds / calendar.DAY));
  const timestamp = type.kind === 'date' ? midnight(moment) : moment;
  return routine('addToTimestamp', terms.TIMESTAMP, timestamp, count, constant(microseconds));
}

export function joinedType(...parts: Term[]): terms.TermType {
  const length = parts.reduce((sum, { type }) => sum + lengthOf(type), 0);
  const longest = Math.max(...parts.map(({ type }) => lengthOf(type)));
  // Two unbounded fields rarely make text any longer than one can be, and clients set memory aside by this.
  return { kind: 'text', length: Math.min(longest >= lengthOf(terms.TEXT) ? longest : length, LIMITS.textCharacters) };
}

function concatenate(scope: Scope, left: Term, right: Term, at: number): Term {
  const first = expect(scope, left, 'text', 'incompatibleTypes', at, 'The left side of ||');
  const typed = adopt(scope, right, terms.TEXT);
  if (typed.type.kind === 'container' || typed.type.kind === 'bytes')
    throw scope.error('incompatibleTypes', at, '|| cannot take a container. CAST(x AS VARCHAR) gives its file name.');
  const isDateField = typed.type.kind === 'date' && typed.kind === 'column';
  const second = isDateField ? routine('localDateText', terms.SHORT_TEXT, typed) : toText(typed);
  return routine('concatenate', joinedType(first, second), first, second);
}

/** Gives the untyped side of `+` or `-` the type that makes most sense beside the other. */
function complete(scope: Scope, value: Term, other: Term, mayBeMoment: boolean): Term {
  if (!isMoment(other.type.kind)) return adopt(scope, value, other.type.kind === 'number' ? NUMBER : other.type);
  return adopt(scope, mayBeMoment ? adoptGiven(scope, value, 'number') : value, NUMBER);
}

function momentSum(operator: '+' | '-', left: Term, right: Term): Term | undefined {
  const signed = operator === '+' ? (value: Term): Term => value : negative;
  const kinds = `${left.type.kind} ${operator} ${right.type.kind}`;
  if (isMoment(left.type.kind) && right.type.kind === 'number')
    return shift(left, signed(right), left.type.kind === 'date' ? UNITS.DAY : UNITS.SECOND);
  if (kinds === 'date - date') return infix('-', terms.INTEGER, left, right);
  if (kinds === 'timestamp - timestamp') return infix('-', terms.TIME, left, right);
  if (kinds === 'timestamp - date') return infix('-', terms.TIME, left, midnight(right));
  if (kinds === 'date - timestamp') return infix('-', terms.TIME, midnight(left), right);
  return isMoment(left.type.kind) && right.type.kind === 'time'
    ? shift(left, signed(right), { microseconds: 1 })
    : undefined;
}

function sum(scope: Scope, operator: '+' | '-', leftValue: Term, rightValue: Term, at: number): Term {
  const first = isUntyped(rightValue)
    ? settle(scope, leftValue, 'number')
    : complete(scope, leftValue, rightValue, operator === '-');
  const left = adopt(scope, first, NUMBER);
  const right = complete(scope, rightValue, left, operator === '-');
  const kinds = [left.type.kind, right.type.kind];
  if (kinds.every((kind) => kind === 'text'))
    return routine(operator === '+' ? 'concatenate' : 'concatenateTightly', joinedType(left, right), left, right);
  if (kinds.every((kind) => kind === 'text' || kind === 'number')) {
    const asNumber = (value: Term): Term => (value.type.kind === 'text' ? routine('readDigits', NUMBER, value) : value);
    return routine(operator === '+' ? 'add' : 'subtract', NUMBER, asNumber(left), asNumber(right));
  }
  const swaps = operator === '+' && (kinds[0] === 'number' || (kinds[0] === 'time' && kinds[1] !== 'number'));
  const result = swaps ? momentSum(operator, right, left) : momentSum(operator, left, right);
  if (result) return result;
  const detail = `${operator} has no meaning between ${describe(left.type)} and ${describe(right.type)}.`;
  throw scope.error('incompatibleTypes', at, detail);
}

const PRODUCTS = { '*': 'multiply', '/': 'divide', '%': 'remainder', '^': 'power' } as const;

export function arithmetic(scope: Scope, operator: Operator, left: Term, right: Term, at: number): Term {
  if (operator === '||') return concatenate(scope, left, right, at);
  if (operator === '+' || operator === '-') return sum(scope, operator, left, right, at);
  const numbers = [left, right].map((value) => expect(scope, value, 'number', 'incompatibleTypes', at, operator));
  return routine(PRODUCTS[operator], NUMBER, ...numbers);
}

export function addInterval(
  scope: Scope,
  value: Term,
  amount: Term,
  unit: TimeUnit,
  subtracts: boolean,
  at: number,
): Term {
  const moment = adopt(scope, adoptGiven(scope, value, 'timestamp'), terms.TIMESTAMP);
  const given = amount.type.kind === 'text' ? routine('readNumber', NUMBER, amount) : amount;
  const count = expect(scope, given, 'number', 'incompatibleTypes', at, 'INTERVAL');
  const result = isMoment(moment.type.kind)
    ? shift(moment, subtracts ? negative(count) : count, UNITS[unit])
    : undefined;
  if (result) return result;
  throw scope.error('incompatibleTypes', at, `An interval of ${unit} cannot be added to ${describe(moment.type)}.`);
}
