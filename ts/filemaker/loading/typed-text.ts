/** FileMaker stores numbers, dates and times as the text that was typed, valid or not. This reads that text. */
import { SqlError } from '../../model/errors.js';
import * as calendar from '../../model/values/calendar.js';
import type { Cell, IntegerCell } from '../../model/values/cells.js';
import { parseDate } from '../../model/values/moments.js';
import { parseNumber } from '../../model/values/numbers.js';
import type { FileLocale } from '../format/locale.js';

/** A reading that does not say all that the text did. */
export class Doubtful {
  constructor(
    readonly cell: Cell,
    readonly reason: string,
  ) {}
}

export type Reading = Cell | Doubtful;
export type TextReaders = Record<'text' | 'number' | 'date' | 'time' | 'timestamp', (text: string) => Reading>;

export const cellOf = (reading: Reading): Cell => (reading instanceof Doubtful ? reading.cell : reading);

const escaped = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}-]/g, '\\$&');

/** Japanese and Chinese keyboards type full-width digits and signs. */
function halfWidth(text: string): string {
  return text.replace(/[\uFF01-\uFF5E]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0)).trim();
}

/** The dialect refuses a value that is out of its range. Here that must not stop the reading. */
function withinRange(read: (text: string) => Reading): (text: string) => Reading {
  return (text) => {
    try {
      return read(text);
    } catch (error) {
      if (error instanceof SqlError) return new Doubtful(null, 'It is out of range');
      throw error;
    }
  };
}

/** FileMaker's rule: the digits and the first decimal separator count, and the other characters do not. */
function numberWithin(text: string, point: string): Doubtful {
  const firstDigit = text.search(/\d/);
  if (firstDigit < 0) return new Doubtful(null, 'It has no digits');
  const pointAt = text.includes(point) ? text.indexOf(point) : text.length;
  const [whole, fraction] = [text.slice(0, pointAt), text.slice(pointAt)].map((part) => part.replace(/\D/g, ''));
  const isNegative = /[-\u2212]/.test(text.slice(0, firstDigit)) || /^\([^()]*\)$/.test(text);
  return new Doubtful(parseNumber(`${isNegative ? '-' : ''}${whole}.${fraction}`)!, 'Only its digits were read');
}

function numberReader({ decimalSeparator: point }: FileLocale): (text: string) => Reading {
  const fraction = `${escaped(point)}\\d*`;
  const plain = new RegExp(`^[+-]?(?:(?:0|[1-9]\\d*)(?:${fraction})?|${fraction}\\d)(?:[eE][+-]?\\d+)?$`);
  const groupMark = `[${point === ',' ? '.' : ','}'\u2019 \u00A0\u202F]`;
  const grouped = new RegExp(`^[+-]?[1-9]\\d{0,2}(?:${groupMark}\\d{3})+(?:${fraction})?$`);
  const groupMarks = new RegExp(groupMark, 'g');
  const parse = (text: string): Cell => parseNumber(point === '.' ? text : text.replace(point, '.'))!;
  return (typed) => {
    if (plain.test(typed)) return parse(typed);
    const text = halfWidth(typed);
    if (text === '') return null;
    if (plain.test(text)) return parse(text);
    if (grouped.test(text)) return parse(text.replace(groupMarks, ''));
    if (plain.test(text.replace(/^0+(?=\d)/, ''))) return new Doubtful(parse(text), 'It has leading zeros');
    return numberWithin(text, point);
  };
}

/** Any mark may part the numbers, and so may the signs for year, month and day, as in 2020年3月4日. */
const DATE = /^(\d{1,4})[^\da-z:]{1,2}(\d\d?)[^\da-z:]{1,2}(\d{1,4})[.\u65E5\uC77C]?(?:[\sT](.*))?$/is;
const MOST_KEPT_DAYS = 50_000;

interface DateReading {
  readonly day: number;
  readonly hasShortYear: boolean;
  readonly rest?: string;
}

function inLastCentury(numbers: readonly string[], { dateOrder }: FileLocale): string {
  return numbers.map((number, at) => (dateOrder[at] === 'y' ? 1900 + Number(number) : number)).join('/');
}

function dateParser(locale: FileLocale): (text: string) => DateReading | undefined {
  const days = new Map<string, number | undefined>();
  return (text) => {
    const [, first, middle, last, rest] = DATE.exec(text) ?? DATE.exec(halfWidth(text)) ?? [];
    if (first === undefined || last === undefined) return undefined;
    const hasShortYear = first.length < 3 && last.length < 3;
    const numbers =
      hasShortYear && locale.isLastCentury
        ? inLastCentury([first, middle!, last], locale)
        : `${first}/${middle}/${last}`;
    if (days.size >= MOST_KEPT_DAYS) days.clear();
    const day = days.get(numbers) ?? days.set(numbers, parseDate(numbers, locale)).get(numbers);
    return day === undefined ? undefined : { day, hasShortYear, rest };
  };
}

/** A time may be a duration, which is negative or passes 24 hours. Gives it in microseconds. */
function timeParser({ timeSeparator, morning, afternoon }: FileLocale): (text: string) => Reading | undefined {
  const mornings = [morning, 'am', 'a.m.', '午前', '上午', '오전'].map((word) => word.toLowerCase());
  const afternoons = [afternoon, 'pm', 'p.m.', '午後', '下午', '오후'].map((word) => word.toLowerCase());
  const half = `(${[...mornings, ...afternoons].filter(Boolean).map(escaped).join('|')})`;
  const colon = `[:${escaped(timeSeparator)}]`;
  const clock = `(-?)(\\d{1,8})(?:${colon}(\\d\\d?)(?:${colon}(\\d\\d?)(?:[.,](\\d+))?)?)?`;
  const pattern = new RegExp(`^(?:${half}\\s*)?${clock}(?:\\s*${half})?$`, 'i');
  return (text) => {
    const parts = pattern.exec(text) ?? pattern.exec(halfWidth(text));
    const [, before, sign, hours, minutes, seconds = '0', fraction = '', after] = parts ?? [];
    const word = (before ?? after)?.toLowerCase();
    if (hours === undefined || (word !== undefined && (sign || Number(hours) > 12))) return undefined;
    const hour = word === undefined ? Number(hours) : (Number(hours) % 12) + (afternoons.includes(word) ? 12 : 0);
    const whole = hour * 3600 + Number(minutes ?? 0) * 60 + Number(seconds);
    const time =
      sign || fraction || hour > 24
        ? calendar.checkedTime(BigInt(`${sign}${whole}${fraction.slice(0, 6).padEnd(6, '0')}`))
        : whole * calendar.SECOND;
    if (minutes === undefined && word === undefined) return new Doubtful(time, 'A lone number was read as hours');
    return /[1-9]/.test(fraction.slice(6)) ? new Doubtful(time, 'It is finer than a microsecond') : time;
  };
}

const ORDER_NAMES = { mdy: 'month, day, year', dmy: 'day, month, year', ymd: 'year, month, day' };

export function textReaders(locale: FileLocale): TextReaders {
  const [parseDay, parseTime] = [dateParser(locale), timeParser(locale)];
  const shortYear = `Its year has no century${locale.isLastCentury ? ', so 19xx was taken' : ''}`;
  const inOrder = `in the order ${ORDER_NAMES[locale.dateOrder]}`;
  const refuse = (text: string, what: string): Reading => (text.trim() ? new Doubtful(null, `It is no ${what}`) : null);

  function date(text: string): Reading {
    const { day, hasShortYear, rest } = parseDay(text) ?? {};
    if (day === undefined) return refuse(text, `date ${inOrder}`);
    if (rest?.trim()) return new Doubtful(day, 'What follows the date was left out');
    return hasShortYear ? new Doubtful(day, shortYear) : day;
  }

  function timestamp(text: string): Reading {
    const { day, hasShortYear, rest } = parseDay(text) ?? {};
    const time = rest?.trim() ? parseTime(rest) : new Doubtful(0, 'It has no time, so midnight was taken');
    if (day === undefined || time === undefined) return refuse(text, `timestamp with its date ${inOrder}`);
    const cell = calendar.timestampOf(day, cellOf(time) as IntegerCell);
    if (time instanceof Doubtful) return new Doubtful(cell, time.reason);
    return hasShortYear ? new Doubtful(cell, shortYear) : cell;
  }

  return {
    text: (text) => text,
    number: withinRange(numberReader(locale)),
    date,
    time: withinRange((text) => parseTime(text) ?? refuse(text, 'time')),
    timestamp: withinRange(timestamp),
  };
}
