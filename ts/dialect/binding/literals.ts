/** Literals become slots, which read the value from each statement that the plan runs. */
import { excerpt, SqlError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { DEFAULT_TEXT_LENGTH, type Locale } from '../../model/schema.js';
import { dayOf, FILEMAKER_LAST_DAY } from '../../model/values/calendar.js';
import type { Cell } from '../../model/values/cells.js';
import { digitsOf } from '../../model/values/digits.js';
import { describeBadMoment, isMoment, type MomentKind, PARSERS } from '../../model/values/moments.js';
import { negate, type NumberCell, parseNumber } from '../../model/values/numbers.js';
import { type LiteralClass, SHORT_TEXT_LENGTH, type SqlText } from '../syntax/scanner.js';
import type { Literal } from '../syntax/tree.js';
import type { Scope } from './context.js';
import * as terms from './terms.js';
import type { Term, TermType } from './terms.js';

const TYPES: Record<LiteralClass, TermType> = {
  integer: terms.INTEGER,
  decimal: terms.NARROW,
  anyNumber: terms.NUMBER,
  binary: terms.NUMBER,
  shortText: { kind: 'text', length: SHORT_TEXT_LENGTH },
  longText: { kind: 'text', length: DEFAULT_TEXT_LENGTH },
  hugeText: { kind: 'text', length: LIMITS.statementCharacters },
  date: terms.DATE,
  time: terms.TIME,
  timestamp: terms.TIMESTAMP,
};

export function literalSlot(scope: Scope, literal: Literal, type: TermType, read: (sqlText: SqlText) => Cell): Term {
  const value = scope.isStatement
    ? ({ sqlText }: { sqlText: SqlText }): Cell => read(sqlText)
    : (): Cell => read(scope.sqlText);
  const identity = (): string => `${type.kind} ${literal.negative ? '-' : ''}${scope.spelling(literal.at)}`;
  return terms.term({ kind: 'slot', slot: { kind: 'computed', value, isLiteral: true }, identity }, type);
}

export function readNumber(sqlText: SqlText, { at, negative }: Literal): NumberCell {
  const number = parseNumber(sqlText.spelling(at))!;
  return negative ? negate(number) : number;
}

function binaryDigits(sqlText: SqlText, at: number): { isHex: boolean; digits: string } {
  const isHex = sqlText.spelling(at)[0]!.toUpperCase() === 'X';
  const digits = sqlText.content(at);
  if ((isHex ? /^[\da-f]*$/i : /^[01]*$/).test(digits)) return { isHex, digits };
  throw sqlText.error(
    'badBinaryLiteral',
    at,
    `${excerpt(sqlText.spelling(at))} has a digit that does not belong in it.`,
  );
}

function readBinaryNumber(sqlText: SqlText, at: number): Cell {
  const { isHex, digits } = binaryDigits(sqlText, at);
  if (digits.length > 4 * LIMITS.numberDigits)
    throw new SqlError('outOfRange', 'The constant is too long for a number.');
  return digits === '' ? null : parseNumber(String(BigInt(`${isHex ? '0x' : '0b'}${digits}`)))!;
}

function readBytes(sqlText: SqlText, at: number): Buffer {
  const { isHex, digits } = binaryDigits(sqlText, at);
  if (isHex && digits.length % 2 === 0) return Buffer.from(digits, 'hex');
  throw sqlText.error('badBinaryLiteral', at, "Write bytes as two hexadecimal digits each, like X'01ff'.");
}

function readMoment(sqlText: SqlText, at: number, kind: MomentKind, locale: Locale | undefined): Cell {
  const moment = PARSERS[kind](sqlText.content(at), locale);
  if (moment === undefined) throw sqlText.error('badMomentLiteral', at, describeBadMoment(kind, sqlText.content(at)));
  if (sqlText.strict && kind !== 'time' && (kind === 'date' ? moment : dayOf(moment)) > FILEMAKER_LAST_DAY)
    sqlText.extension(at, 'a year after 4000', 'badMomentLiteral');
  return moment;
}

function classOf(scope: Scope, { at }: Literal): LiteralClass {
  return scope.sqlText.classOf(scope.sqlText.tokens[at]!)!;
}

/** A long constant among the results is described as a field that held it would be. Only there does a plan read it. */
function numberType(scope: Scope, literal: Literal, type: TermType): TermType {
  if (type !== terms.NUMBER || scope.parts.clause !== 'the select list' || !scope.isStatement) return type;
  const longDigits = scope.context.assume(({ sqlText }) => {
    const { whole, long } = digitsOf(readNumber(sqlText, literal));
    return long ? String(whole) : undefined;
  });
  return longDigits ? { ...type, digits: { whole: Number(longDigits), places: 0, long: true } } : type;
}

function isEmptyText(scope: Scope, at: number): boolean {
  const read = ({ sqlText }: Pick<Scope, 'sqlText'>): 'empty' | undefined =>
    sqlText.isEmptyText(at) ? 'empty' : undefined;
  return (scope.isStatement ? scope.context.assume(read) : read(scope)) !== undefined;
}

export function bindLiteral(scope: Scope, literal: Literal): Term {
  const { at, moment } = literal;
  const literalClass = classOf(scope, literal);
  const type = TYPES[moment ?? literalClass];
  const { kind } = type;
  const locale = moment ? undefined : scope.context.schema.locale;
  if (isMoment(kind)) return literalSlot(scope, literal, type, (sqlText) => readMoment(sqlText, at, kind, locale));
  if (kind === 'text') {
    const text = literalSlot(scope, literal, type, (sqlText) => sqlText.content(at));
    return Object.assign(text, { isEmptyText: () => isEmptyText(scope, at) });
  }
  if (literalClass !== 'binary')
    return literalSlot(scope, literal, numberType(scope, literal, type), (sqlText) => readNumber(sqlText, literal));
  const number = literalSlot(scope, literal, type, (sqlText) => readBinaryNumber(sqlText, at));
  return Object.assign(number, {
    asBytes: literalSlot(scope, literal, terms.BYTES, (sqlText) => readBytes(sqlText, at)),
  });
}
