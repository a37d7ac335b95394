/** How a value of one type is read as another. */
import { type Locale, US_LOCALE } from '../../model/schema.js';
import { FILEMAKER_LAST_DAY } from '../../model/values/calendar.js';
import { readStream } from '../../model/values/containers.js';
import type { MomentKind } from '../../model/values/moments.js';
import { Decimal, round, tenTo, toDouble, truncated, withPlaces, ZERO } from './decimal.js';
import * as moments from './moment-text.js';
import { numberText, readNumber } from './number-text.js';
import { Blank, BLANKS, Container, Failure, FAILURES, Moment, type Value } from './value.js';

/** What arithmetic depends on besides its operands. */
export interface Settings {
  readonly locale: Locale;
  /** The least precision of results: 16 places, unless within `SetPrecision`. */
  readonly places: number;
}

/** A container's text is the name of its file. */
export function asText(value: Value, locale: Locale): string {
  if (typeof value === 'string') return value;
  if (value instanceof Decimal) return value.text ?? numberText(value, locale);
  if (value instanceof Moment) return value.text ?? moments.momentText(value, locale);
  if (value instanceof Container) return readStream(value.packed, 'FNAM')?.toString() ?? '?';
  return value instanceof Blank ? '' : '?';
}

/** Gives nothing for an empty value, and for text without digits. */
export function numberIn(value: Value, locale: Locale): Decimal | Failure | undefined {
  if (value instanceof Decimal || value instanceof Failure) return value;
  if (typeof value === 'string') return value === '' ? undefined : readNumber(value, locale);
  if (value instanceof Moment) return value.amount;
  return value instanceof Container ? ZERO : undefined;
}

/** The value as an operand of arithmetic, in which nothing is zero. */
export function asNumber(value: Value, { locale, places }: Settings): Decimal | Failure {
  const number = numberIn(value, locale) ?? ZERO;
  if (number instanceof Failure || (number.places >= places && number.text === undefined)) return number;
  return withPlaces(number, Math.max(number.places, places));
}

/** `?` is true. The locale is of no account, as it cannot make a number zero. */
export function isTrue(value: Value): boolean {
  const number = numberIn(value, US_LOCALE);
  return number instanceof Decimal ? number.units !== 0 : number !== undefined;
}

const INTEGER_DIGITS = 27;
const INTEGER_RANGE = 2 ** 32;

/** As a count or a position. FileMaker keeps the sign, and the low 32 bits of the last 27 whole digits. */
export function asInteger(value: Value, locale: Locale): number {
  const number = numberIn(value, locale);
  if (!(number instanceof Decimal)) return 0;
  const { units } = truncated(number);
  return (
    (typeof units === 'number'
      ? units % INTEGER_RANGE
      : Number((units % tenTo(INTEGER_DIGITS)) % BigInt(INTEGER_RANGE))) + 0
  );
}

/** FileMaker keeps a time's hours in 32 bits. */
const TIME_BOUND = 2 ** 31 * 3600;

/** `amount` is in days for a date, and else in seconds. */
export function momentOf(kind: MomentKind, amount: Decimal): Moment | Failure {
  const { units, scale } = round(amount, kind === 'date' ? 0 : moments.SECOND_DECIMALS, 'towardZero');
  const moment = new Moment(kind, new Decimal(units, scale));
  const whole = toDouble(truncated(amount));
  if (kind === 'time') return Math.abs(whole) < TIME_BOUND ? moment : FAILURES.badTime;
  const day = kind === 'date' ? whole : Math.floor(whole / moments.SECONDS_A_DAY) + 1;
  return units >= 0 && day >= 1 && day <= FILEMAKER_LAST_DAY ? moment : FAILURES.badDate;
}

/** A date counts as the seconds up to its midnight. */
export function secondsOf({ kind, amount }: Moment): Decimal {
  return kind === 'date' ? moments.midnightOf(moments.wholeOf(amount)) : amount;
}

const READERS = { date: moments.readDate, time: moments.readTime, timestamp: moments.readTimestamp };

function convertMoment(moment: Moment, kind: MomentKind, locale: Locale): Moment | Failure {
  if (moment.kind === kind) return moment;
  if (kind === 'time' && moment.kind === 'timestamp') return moments.timeOfDay(moment, locale);
  if (kind !== 'date') return momentOf(kind, secondsOf(moment));
  if (moment.kind === 'time') return FAILURES.badDate;
  return new Moment(kind, new Decimal(moments.dayOfTimestamp(moment.amount)));
}

export function asMoment(value: Value, kind: MomentKind, locale: Locale): Moment | Blank | Failure {
  if (value instanceof Moment) return convertMoment(value, kind, locale);
  if (value instanceof Decimal) return momentOf(kind, value);
  if (value instanceof Failure) return value;
  const text = asText(value, locale);
  if (text.trim() === '') return BLANKS[kind];
  return READERS[kind](text, locale) ?? (kind === 'time' ? FAILURES.badTime : FAILURES.badDate);
}
