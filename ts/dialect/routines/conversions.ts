/** Between text and the other kinds. Several depend on the file's locale. */
import { SqlError } from '../../model/errors.js';
import type { Locale } from '../../model/schema.js';
import { DAY, dayOf, timeOf } from '../../model/values/calendar.js';
import type { Cell, IntegerCell } from '../../model/values/cells.js';
import * as moments from '../../model/values/moments.js';
import {
  formatNumber,
  notANumber,
  numberAmong,
  type NumberCell,
  parseLocalNumber,
  parseNumber,
} from '../../model/values/numbers.js';

function refuse(error: SqlError): never {
  throw error;
}

/** For storing in a date field, which must not drop a time of day unasked. */
export function wholeDay(timestamp: IntegerCell): number {
  if (timeOf(timestamp) === 0) return dayOf(timestamp);
  const shown = moments.formatTimestamp(timestamp);
  throw new SqlError('momentOutOfRange', `A date cannot hold the time in ${shown}. CAST(x AS DATE) drops it.`);
}

/** For comparing with dates: any moment after midnight lies between its day and the next. */
export function amongDays(timestamp: IntegerCell): number {
  return dayOf(timestamp) + (timeOf(timestamp) > 0 ? 0.5 : 0);
}

const formats = new Map<string, Intl.DateTimeFormat>();

function nameOf(part: 'weekday' | 'month', day: number, { language }: Locale): string {
  const key = `${part} ${language}`;
  const options = { [part]: 'long', timeZone: 'UTC', calendar: 'gregory' };
  const format = formats.get(key) ?? new Intl.DateTimeFormat(language, options);
  formats.set(key, format);
  return format.format(Date.parse('0001-01-01') + ((day - 1) * DAY) / 1000);
}

export function conversionRoutines(locale: () => Locale): Record<ConversionRoutine, (...cells: never[]) => Cell> {
  const readNumber = (text: string): NumberCell | undefined => parseLocalNumber(text, locale().decimalSeparator);
  const readTimestamp = (text: string): IntegerCell | undefined => moments.parseLooseTimestamp(text, locale());
  return {
    // FileMaker writes no zero before the point.
    numberText: (number: NumberCell) => formatNumber(number).replace(/^(-?)0\./, '$1.'),
    dateText: moments.formatDate,
    timeText: moments.formatTime,
    timestampText: moments.formatTimestamp,
    truthText: (truth: number) => (truth ? 'True' : 'False'),
    localDateText: (day: number) => moments.formatLocalDate(day, locale()),
    dayName: (day: number) => nameOf('weekday', day, locale()),
    monthName: (day: number) => nameOf('month', day, locale()),

    readNumber: (text: string) => readNumber(text) ?? refuse(notANumber(text)),
    readPlainNumber: (text: string) => parseNumber(text.trim()) ?? refuse(notANumber(text)),
    readDigits: (text: string) => readNumber(text) ?? numberAmong(text, locale().decimalSeparator) ?? 0,
    readNumberOrZero: (text: string) => readNumber(text) ?? 0,
    readDate: (text: string) => dayOf(moments.parseLooseTimestamp(text) ?? refuse(moments.badMoment('date', text))),
    readTime: (text: string) => moments.parseLooseTime(text) ?? refuse(moments.badMoment('time', text)),
    readTimestamp: (text: string) => moments.parseLooseTimestamp(text) ?? refuse(moments.badMoment('timestamp', text)),
    readLocalDate: (text: string) => readTimestamp(text) ?? refuse(moments.badMoment('date', text)),
    readLocalTimestamp: (text: string) => readTimestamp(text) ?? refuse(moments.badMoment('timestamp', text)),
    tryTime: (text: string) => moments.parseTime(text) ?? null,
    tryLocalTimestamp: (text: string) => readTimestamp(text) ?? null,
    wholeDay,
    amongDays,
  };
}

export type ConversionRoutine =
  | `${'number' | 'date' | 'time' | 'timestamp' | 'truth' | 'localDate'}Text`
  | `${'day' | 'month'}Name`
  | `read${'Number' | 'PlainNumber' | 'Digits' | 'NumberOrZero'}`
  | `read${'Date' | 'Time' | 'Timestamp' | 'LocalDate' | 'LocalTimestamp'}`
  | 'tryTime'
  | 'tryLocalTimestamp'
  | 'wholeDay'
  | 'amongDays';
