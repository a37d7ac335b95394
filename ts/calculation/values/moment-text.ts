/** Dates, times and timestamps to and from text, as formulas write and read them. */
import type { Locale } from '../../model/schema.js';
import { civilDate, dayNumber, FILEMAKER_LAST_DAY } from '../../model/values/calendar.js';
import { formatLocalDate, fullYear } from '../../model/values/moments.js';
import { spend } from '../budget.js';
import * as decimal from './decimal.js';
import { Decimal } from './decimal.js';
import { halfDayWords, hasTwelveHourClock, narrowed, padsHours } from './formats.js';
import { Moment } from './value.js';

export const SECONDS_A_DAY = 86_400;
export const SECOND_DECIMALS = 6;
const STEPS_A_CONVERSION = 20;
/** No date or time is this long, and the patterns below need not face longer text. */
const LONGEST_TEXT = 200;

export function wholeOf(amount: Decimal): number {
  return decimal.toDouble(decimal.truncated(amount));
}

export function midnightOf(day: number): Decimal {
  return new Decimal((day - 1) * SECONDS_A_DAY);
}

export function dayOfTimestamp(seconds: Decimal): number {
  return Math.floor(wholeOf(seconds) / SECONDS_A_DAY) + 1;
}

export function timeOfTimestamp(seconds: Decimal): Decimal {
  return decimal.subtract(seconds, midnightOf(dayOfTimestamp(seconds)));
}

const twoDigits = (number: number): string => String(number).padStart(2, '0');

/** A length of time always shows its seconds. A time of day leaves them out when they are zero. */
export function timeText(amount: Decimal, style: 'length' | 'timeOfDay' | 'hour', locale: Locale): string {
  const whole = Math.abs(wholeOf(amount));
  const { fraction } = decimal.digitsOf(amount);
  const hours = Math.floor(whole / 3600);
  const minutes = style === 'hour' ? '' : `:${twoDigits(Math.floor(whole / 60) % 60)}`;
  const hasSeconds = style === 'length' || whole % 60 > 0 || fraction !== '';
  const seconds = hasSeconds ? `:${twoDigits(whole % 60)}${fraction && locale.decimalSeparator}${fraction}` : '';
  if (style !== 'length' && hasTwelveHourClock(locale))
    return `${hours % 12 || 12}${minutes}${seconds} ${hours < 12 ? 'AM' : 'PM'}`;
  return `${amount.units < 0 ? '-' : ''}${padsHours(locale) ? twoDigits(hours) : hours}${minutes || ':00'}${seconds}`;
}

export function momentText({ kind, amount }: Moment, locale: Locale): string {
  spend(STEPS_A_CONVERSION);
  if (kind === 'date') return formatLocalDate(wholeOf(amount), locale);
  if (kind === 'time') return timeText(amount, 'length', locale);
  const time = timeText(timeOfTimestamp(amount), 'timeOfDay', locale);
  return `${formatLocalDate(dayOfTimestamp(amount), locale)} ${time}`;
}

/** Any one sign but a colon may separate the parts of a date. With `+` the year comes first, whatever the locale. */
const DATE = /^(\d+)((?!:)[\p{P}\p{S}\p{sc=Han}\u00A0])(\d+)(?:\2(\d+))?(?:[ \t]+(.+))?$/u;

export interface TypedDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly locale: Locale;
  /** What follows the date, after a space. */
  readonly rest: string | undefined;
}

/** The parts of a typed date, which need not exist. `locale` in the result has the separator that was typed. */
export function splitDate(text: string, locale: Locale): TypedDate | undefined {
  spend(STEPS_A_CONVERSION);
  const [, first, separator, second, third, rest] = (text.length < LONGEST_TEXT && DATE.exec(clean(text))) || [];
  if (separator === undefined || (third === undefined && separator === locale.decimalSeparator)) return undefined;
  const fullOrder = separator === '+' ? 'ymd' : locale.dateOrder;
  const order = third === undefined ? fullOrder.replace('y', '') : fullOrder;
  const part = (letter: string): string | undefined => [first, second, third][order.indexOf(letter)];
  const year = part('y') ?? String(new Date().getFullYear());
  return {
    year: year.length > 2 ? Number(year) : fullYear(Number(year)),
    month: Number(part('m')),
    day: Number(part('d')),
    locale: separator === '+' ? locale : { ...locale, dateSeparator: separator },
    rest,
  };
}

function clean(text: string): string {
  return narrowed(text).trim();
}

function existingDay(date: TypedDate): number | undefined {
  const day = dayNumber(date);
  const found = civilDate(day);
  return day >= 1 && day <= FILEMAKER_LAST_DAY && found.month === date.month && found.day === date.day
    ? day
    : undefined;
}

interface TypedTime {
  readonly amount: Decimal;
  readonly style: 'length' | 'timeOfDay' | 'hour';
  /** Whether it has a colon, and minutes and seconds under 60, as the time in a timestamp must. */
  readonly isClockTime: boolean;
}

const TIME = /^(?:(-) *)?(\d{1,10}(?::\d{1,9}){0,2})?(?:([.,])(\d*))?[ \t]*(\p{L}*)$/u;

/** A lone integer is hours. With a decimal separator, the last part is seconds. */
function splitTime(text: string, locale: Locale): TypedTime | undefined {
  const [found, sign, clock, point, fraction = '', word = ''] = TIME.exec(text) ?? [];
  if (!found || (!clock && !fraction) || (point && point !== locale.decimalSeparator)) return undefined;
  const parts = (clock ?? '0').split(':').map(Number);
  const [hours = 0, minutes = 0, seconds = 0] = point ? [0, 0, ...parts].slice(-3) : parts;
  const half = halfDayWords(locale).indexOf(word.toLowerCase());
  if (word && (half < 0 || sign || hours > 12 || (point && parts.length < 3))) return undefined;
  const whole = (word ? (hours % 12) + 12 * half : hours) * 3600 + minutes * 60 + seconds;
  return {
    amount: decimal.fromDigits(`${sign ?? ''}${whole}.${fraction.slice(0, SECOND_DECIMALS)}`),
    style: !word ? 'length' : parts.length === 1 ? 'hour' : 'timeOfDay',
    isClockTime: !sign && parts.length > 1 && minutes < 60 && seconds < 60 && whole <= SECONDS_A_DAY,
  };
}

export function readTimestamp(text: string, locale: Locale): Moment | undefined {
  const date = splitDate(text, locale);
  const day = date && existingDay(date);
  if (!date || day === undefined) return undefined;
  const time = splitTime(date.rest ?? '0:00', locale);
  if (!time?.isClockTime) return undefined;
  const timestamp = new Moment('timestamp', decimal.add(midnightOf(day), time.amount));
  const isUsual = date.locale.dateSeparator === locale.dateSeparator;
  return isUsual ? timestamp : new Moment('timestamp', timestamp.amount, momentText(timestamp, date.locale));
}

/** The date is shown with the separator that was typed. */
export function readDate(text: string, locale: Locale): Moment | undefined {
  const date = splitDate(text, locale);
  const day = date && existingDay(date);
  if (!date || day === undefined || (date.rest && !splitTime(date.rest, locale))) return undefined;
  const isUsual = date.locale.dateSeparator === locale.dateSeparator;
  return new Moment('date', new Decimal(day), isUsual ? undefined : formatLocalDate(day, date.locale));
}

export function timeOfDay(timestamp: Moment, locale: Locale): Moment {
  const amount = timeOfTimestamp(timestamp.amount);
  return new Moment('time', amount, timeText(amount, 'timeOfDay', locale));
}

export function readTime(text: string, locale: Locale): Moment | undefined {
  spend(STEPS_A_CONVERSION);
  const time = text.length < LONGEST_TEXT ? splitTime(clean(text), locale) : undefined;
  if (time) return new Moment('time', time.amount, timeText(time.amount, time.style, locale));
  const timestamp = text.includes(':') ? readTimestamp(text, locale) : undefined;
  return timestamp && timeOfDay(timestamp, locale);
}
