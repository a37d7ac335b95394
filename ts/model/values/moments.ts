/** Dates, times and timestamps to and from text. */
import { excerpt, SqlError } from '../errors.js';
import type { Locale } from '../schema.js';
import * as calendar from './calendar.js';
import type { IntegerCell } from './cells.js';

export type MomentKind = 'date' | 'time' | 'timestamp';

export function isMoment(kind: string): kind is MomentKind {
  return kind === 'date' || kind === 'time' || kind === 'timestamp';
}

/** FileMaker's rule: a two-digit year lies at most 30 years ahead, and at most 69 back. */
export function fullYear(twoDigits: number): number {
  const latest = new Date().getFullYear() + 30;
  return latest - ((latest - twoDigits) % 100);
}

/** Reads year, month and day with a year of four digits; with a locale, also that locale's order. */
export function parseDate(text: string, locale?: Locale): number | undefined {
  const parts = (locale ? /^(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})$/ : /^(\d{4})[-/](\d\d?)[-/](\d\d?)$/).exec(
    text.trim(),
  );
  if (!parts) return undefined;
  const order = !locale || parts[1]!.length > 2 ? 'ymd' : locale.dateOrder;
  const part = (letter: string): string => parts[order.indexOf(letter) + 1]!;
  const year = part('y').length > 2 ? Number(part('y')) : fullYear(Number(part('y')));
  const month = Number(part('m'));
  const day = calendar.dayNumber({ year, month, day: Number(part('d')) });
  const exists = calendar.civilDate(day).month === month && part('d').length <= 2;
  return year >= 1 && exists ? day : undefined;
}

const TIME = /^(-?)(\d{1,8}):(\d\d?)(?::(\d\d?)(?:\.(\d+))?)? *(?:([ap])m)?$/i;

export function parseTime(text: string): IntegerCell | undefined {
  const [, sign, hours, minutes, seconds = '0', fraction = '', half] = TIME.exec(text.trim()) ?? [];
  if (hours === undefined || (half && (sign || Number(hours) > 12))) return undefined;
  const wholeHours = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  const wholeSeconds = wholeHours * 3600 + Number(minutes) * 60 + Number(seconds);
  return calendar.checkedTime(BigInt(`${sign}${wholeSeconds}${fraction.slice(0, 6).padEnd(6, '0')}`));
}

/** A lone time is a duration, whose parts carry. In a timestamp they must be a clock's, or ISO's end of the day. */
const CLOCK_TIME = /^(?:(?:[01]?\d|2[0-3]):[0-5]?\d(?::[0-5]?\d(?:\.\d+)?)?|24:00(?::00(?:\.0+)?)?) *(?:[ap]m)?$/i;

export function parseTimestamp(text: string, locale?: Locale): IntegerCell | undefined {
  const [, datePart = '', timePart = ''] = /^(\S+) +(\d.*)$/.exec(text.trim()) ?? [];
  const day = parseDate(datePart, locale);
  const time = CLOCK_TIME.test(timePart) ? parseTime(timePart) : undefined;
  return day === undefined || time === undefined ? undefined : calendar.timestampOf(day, time);
}

export const PARSERS = { date: parseDate, time: parseTime, timestamp: parseTimestamp };

/** As `parseTimestamp`, but a lone date is its midnight, and ISO's `T` may stand between the parts. */
export function parseLooseTimestamp(text: string, locale?: Locale): IntegerCell | undefined {
  const day = parseDate(text, locale);
  return day === undefined ? parseTimestamp(text.replace(/(?<=\d)T(?=\d)/, ' '), locale) : calendar.timestampOf(day, 0);
}

/** As `parseTime`, but a timestamp gives its time of day. */
export function parseLooseTime(text: string): IntegerCell | undefined {
  const timestamp = text.includes(':') ? parseLooseTimestamp(text) : undefined;
  return timestamp === undefined ? parseTime(text) : calendar.timeOf(timestamp);
}

const EXAMPLES = { date: '2024-03-15', time: '08:05:30', timestamp: '2024-03-15 08:05:30' };

export function describeBadMoment(kind: MomentKind, text: string): string {
  return `'${excerpt(text)}' is not a ${kind}. Write it like '${EXAMPLES[kind]}'.`;
}

export function badMoment(kind: MomentKind, text: string): SqlError {
  return new SqlError(kind === 'date' ? 'badDate' : 'badTime', describeBadMoment(kind, text));
}

const padded = (number: IntegerCell, width: number): string => String(number).padStart(width, '0');

export function formatDate(day: number): string {
  const date = calendar.civilDate(day);
  return `${padded(date.year, 4)}-${padded(date.month, 2)}-${padded(date.day, 2)}`;
}

export function formatLocalDate(day: number, locale: Locale): string {
  const date = calendar.civilDate(day);
  const width = locale.dateOrder === 'mdy' ? 1 : 2;
  const parts = { y: padded(date.year, 4), m: padded(date.month, width), d: padded(date.day, width) };
  return Array.from(locale.dateOrder, (letter) => parts[letter as 'y' | 'm' | 'd']).join(locale.dateSeparator);
}

export function formatTime(time: IntegerCell): string {
  const length = BigInt(time < 0 ? -time : time);
  const seconds = length / 1_000_000n;
  const fraction = length % 1_000_000n;
  const clock = [seconds / 3600n, (seconds / 60n) % 60n, seconds % 60n].map((part) => padded(part, 2)).join(':');
  return `${time < 0 ? '-' : ''}${clock}${fraction > 0n ? `.${padded(fraction, 6)}` : ''}`;
}

export function formatTimestamp(timestamp: IntegerCell): string {
  return `${formatDate(calendar.dayOf(timestamp))} ${formatTime(calendar.timeOf(timestamp))}`;
}
