/** The functions that take any type, or an argument that is not a value. */
import { excerpt } from '../../model/errors.js';
import type { FieldKind } from '../../model/schema.js';
import { suggestion } from '../../model/suggestions.js';
import { DAY } from '../../model/values/calendar.js';
import { STREAM_CODES } from '../../model/values/containers.js';
import { isMoment } from '../../model/values/moments.js';
import type { Call, Expression } from '../syntax/tree.js';
import { bindGrouping } from './aggregates.js';
import { shift, type Unit, UNITS } from './arithmetic.js';
import { cast, convert } from './casts.js';
import { compare } from './comparisons.js';
import { fixed, type Scope } from './context.js';
import { bindExpression, bindValue } from './expressions.js';
import { bindEvaluate } from './formulas.js';
import { VALUE_WORDS } from './function-table.js';
import { sharing } from './shared-values.js';
import * as terms from './terms.js';
import { constant, infix, routine, type Term } from './terms.js';
import { TYPE_NAMES } from './type-names.js';
import { adopt, adoptGiven, describe, expect, isUntyped, midnight, settle, unify } from './types.js';

export interface SpecialFunction {
  readonly fewest: number;
  readonly most: number;
  /** FileMaker lacks it. */
  readonly standard?: boolean;
  readonly bind: (scope: Scope, call: Call) => Term;
}

const taking = (count: number, bind: SpecialFunction['bind']): SpecialFunction => ({
  fewest: count,
  most: count,
  bind,
});
const valueAt = (scope: Scope, call: Call, position: number): Term => bindValue(scope, call.arguments[position]!);

function converting(kind: FieldKind): SpecialFunction {
  return taking(1, (scope, call) => {
    const value = bindExpression(scope, call.arguments[0]!);
    const converted = convert(scope, value, kind);
    if (!converted) throw scope.error('argumentType', call.at, `${call.name} cannot take ${describe(value.type)}.`);
    return converted;
  });
}

function coalesce(scope: Scope, call: Call): Term {
  const bound = call.arguments.map((argument) => bindValue(scope, argument));
  const { type, values } = unify(scope, bound, call.at, call.name);
  return terms.builtin('coalesce', type, ...values);
}

function nullIf(scope: Scope, call: Call): Term {
  const [first, second] = [valueAt(scope, call, 0), valueAt(scope, call, 1)];
  const value = isUntyped(second) ? settle(scope, first) : adopt(scope, first, second.type);
  if (value.type.kind === second.type.kind && value.type.kind !== 'container' && value.type.kind !== 'bytes')
    return terms.builtin('nullif', value.type, value, second);
  return sharing(scope, value, [], (kept) =>
    terms.caseOf(value.type, compare(scope, '=', kept, second, call.at), terms.NULL, kept),
  );
}

function streamCode(scope: Scope, argument: Expression): Term {
  const isText = argument.kind === 'literal' && scope.sqlText.tokens[argument.at]!.kind === 'text';
  const code = isText ? scope.spelling(argument.at).slice(1, -1).padEnd(4) : '';
  if (STREAM_CODES.has(code)) return fixed(code, terms.TEXT);
  const hint = suggestion(code, STREAM_CODES).replaceAll('"', "'") || " Use a code such as 'FILE', 'JPEG' or 'PDF '.";
  throw scope.error(
    'badStreamCode',
    argument.at,
    `${excerpt(scope.sqlText.spelling(argument.at))} is not a type of stream.${hint}`,
  );
}

function getAs(scope: Scope, call: Call): Term {
  const container = valueAt(scope, call, 0);
  if (container.type.kind !== 'container')
    throw scope.error('notAContainer', call.at, `GetAs takes a container, not ${describe(container.type)}.`);
  const which = call.arguments[1]!;
  return routine('readStream', terms.BYTES, container, ...(which.kind === 'default' ? [] : [streamCode(scope, which)]));
}

/** What a container is given to hold: bytes, or text. */
export function containerContent(scope: Scope, value: Term, at: number): Term {
  const content = (value.kind === 'slot' ? value.asBytes : undefined) ?? adopt(scope, value, terms.BYTES);
  if (content.type.kind === 'container') return routine('readStream', terms.BYTES, content);
  if (content.type.kind === 'bytes' || content.type.kind === 'text') return content;
  throw scope.error('assignmentType', at, `A container takes bytes or text, not ${describe(content.type)}.`);
}

function putAs(scope: Scope, call: Call): Term {
  const content = containerContent(scope, valueAt(scope, call, 0), call.at);
  return routine('putStream', terms.CONTAINER, content, streamCode(scope, call.arguments[1]!));
}

/** An argument such as SQL_TSI_DAY, which parses as a column. */
function keyword<Meaning>(
  scope: Scope,
  argument: Expression,
  prefix: RegExp,
  meanings: ReadonlyMap<string, Meaning>,
  example: string,
) {
  const word =
    argument.kind === 'column' && !argument.table ? argument.name.text.toUpperCase().replace(prefix, '') : '';
  const meaning = meanings.get(word);
  if (meaning === undefined) throw scope.error('argumentType', argument.at, `Expected a keyword such as ${example}.`);
  return { word, meaning };
}

function convertTo(scope: Scope, call: Call): Term {
  const { word, meaning } = keyword(scope, call.arguments[1]!, /^SQL_(TYPE_)?/, TYPE_NAMES, 'SQL_VARCHAR');
  return cast(scope, valueAt(scope, call, 0), word, meaning, [], call.at);
}

const INTERVALS = new Map<string, Unit>([
  ...Object.entries(UNITS),
  ['QUARTER', { months: 3 }],
  ['WEEK', { microseconds: 7 * DAY }],
  ['FRAC_SECOND', { microseconds: 1 }],
]);

/** SQL_TSI_FRAC_SECOND counts billionths of a second. */
function intervalOf(scope: Scope, call: Call): { unit: Unit; scale: Term } {
  const { word, meaning } = keyword(scope, call.arguments[0]!, /^SQL_TSI_/, INTERVALS, 'SQL_TSI_DAY');
  return { unit: meaning, scale: constant(word === 'FRAC_SECOND' ? 1000 : 1) };
}

function momentAt(scope: Scope, call: Call, position: number): Term {
  const value = adopt(scope, adoptGiven(scope, valueAt(scope, call, position), 'timestamp'), terms.TIMESTAMP);
  if (value.type.kind === 'text') return routine('readTimestamp', terms.TIMESTAMP, value);
  return isMoment(value.type.kind) ? value : expect(scope, value, 'timestamp', 'argumentType', call.at, call.name);
}

/** As ODBC has it, a time is taken to be today's, and a date to be its midnight. */
function timestampAt(scope: Scope, call: Call, position: number): Term {
  const moment = momentAt(scope, call, position);
  if (moment.type.kind !== 'time') return expect(scope, moment, 'timestamp', 'argumentType', call.at, call.name);
  return routine('timestampOf', terms.TIMESTAMP, VALUE_WORDS.TODAY!.lower([], scope), moment);
}

function timestampAdd(scope: Scope, call: Call): Term {
  const { unit, scale } = intervalOf(scope, call);
  const count = expect(scope, valueAt(scope, call, 1), 'number', 'argumentType', call.at, call.name);
  return shift(timestampAt(scope, call, 2), routine('divide', terms.NUMBER, count, scale), unit, true)!;
}

function timestampDifference(scope: Scope, call: Call): Term {
  const { unit, scale } = intervalOf(scope, call);
  const [from, to] = [timestampAt(scope, call, 1), timestampAt(scope, call, 2)];
  if ('months' in unit)
    return infix('/', terms.INTEGER, routine('wholeMonthsBetween', terms.INTEGER, from, to), constant(unit.months));
  const count = infix('/', terms.NARROW, infix('-', terms.TIME, to, from), constant(unit.microseconds));
  return routine('multiply', terms.NUMBER, count, scale);
}

/** A date stays a date. A week starts on Monday, as in ISO 8601. */
function truncateMoment(scope: Scope, call: Call): Term {
  const part = call.arguments[0]!;
  const word =
    part.kind === 'literal' ? scope.spelling(part.at).slice(1, -1) : part.kind === 'column' ? part.name.text : '';
  const unit = INTERVALS.get(word.toUpperCase());
  if (!unit)
    throw scope.error(
      'argumentType',
      part.at,
      "DATE_TRUNC takes 'year', 'quarter', 'month', 'week', 'day', 'hour', 'minute' or 'second'.",
    );
  const moment = momentAt(scope, call, 1);
  const { type } = moment;
  if ('microseconds' in unit && unit.microseconds < DAY) {
    const step = constant(type.kind === 'date' ? 1 : unit.microseconds);
    return infix('*', type, infix('/', terms.NARROW, moment, step), step);
  }
  const date = expect(scope, moment, 'date', 'argumentType', call.at, call.name);
  const week = word.toUpperCase() === 'WEEK' ? routine('mondayOf', terms.DATE, date) : terms.retyped(date, terms.DATE);
  const start = 'months' in unit ? routine('periodStart', terms.DATE, date, constant(unit.months)) : week;
  return type.kind === 'date' ? start : midnight(start);
}

function extremeAmong(name: 'leastAmong' | 'greatestAmong'): SpecialFunction {
  function bind(scope: Scope, call: Call): Term {
    const { type, values } = unify(
      scope,
      call.arguments.map((argument) => bindValue(scope, argument)),
      call.at,
      call.name,
    );
    if (type.kind !== 'container' && type.kind !== 'bytes') return routine(name, type, ...values);
    throw scope.error('argumentType', call.at, `${call.name} cannot take a container.`);
  }
  return { fewest: 1, most: 100, standard: true, bind };
}

export const SPECIAL_FUNCTIONS: Readonly<Record<string, SpecialFunction>> = {
  STRVAL: converting('text'),
  DATEVAL: converting('date'),
  TIMEVAL: converting('time'),
  TIMESTAMPVAL: converting('timestamp'),
  COALESCE: { fewest: 2, most: 1000, bind: coalesce },
  NULLIF: taking(2, nullIf),
  GETAS: taking(2, getAs),
  PUTAS: taking(2, putAs),
  EVALUATE: { ...taking(1, bindEvaluate), standard: true },
  LEAST: extremeAmong('leastAmong'),
  GREATEST: extremeAmong('greatestAmong'),
  GROUPING: { fewest: 1, most: 30, standard: true, bind: bindGrouping },
  DATE_TRUNC: { ...taking(2, truncateMoment), standard: true },
  IFNULL: { ...taking(2, coalesce), standard: true },
  CONVERT: { ...taking(2, convertTo), standard: true },
  TIMESTAMPADD: { ...taking(3, timestampAdd), standard: true },
  TIMESTAMPDIFF: { ...taking(3, timestampDifference), standard: true },
};
