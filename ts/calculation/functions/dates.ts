/** Making dates and times, and taking them apart. */
import type { Locale } from '../../model/schema.js';
import { civilDate, dayNumber, dayOfWeek } from '../../model/values/calendar.js';
import type { MomentKind } from '../../model/values/moments.js';
import { spend } from '../budget.js';
import { asInteger, asMoment, asNumber, momentOf } from '../values/conversions.js';
import * as decimal from '../values/decimal.js';
import { Decimal } from '../values/decimal.js';
import { midnightOf, readDate, splitDate, wholeOf } from '../values/moment-text.js';
import { Blank, BLANKS, ERROR, Failure, FAILURES, isEmpty, kindOf, Moment, type Value } from '../values/value.js';
import { type Context, define, type Implementation } from './definition.js';

const STEPS_A_DATE = 10;
/** FileMaker keeps each part of a date in 16 bits. */
const PART_BOUND = 2 ** 15;

function dateOf(month: number, day: number, year: number): Moment | Failure {
  spend(STEPS_A_DATE);
  const fits = year !== 0 && [month, day, year].every((part) => part >= -PART_BOUND && part < PART_BOUND);
  return fits ? momentOf('date', new Decimal(dayNumber({ year, month, day }))) : FAILURES.badDate;
}

function makeDate(context: Context, ...parts: Value[]): Value {
  const numbers = parts.map((part) => asNumber(part, context));
  if (parts.some(isEmpty) || !numbers.every((number) => number instanceof Decimal)) return FAILURES.badDate;
  return dateOf(...(numbers.map(wholeOf) as [number, number, number]));
}

/** The hours and minutes are cut to whole seconds before the seconds are added. */
function makeTime(context: Context, ...parts: Value[]): Value {
  const [hours, minutes, seconds] = parts.map((part) => asNumber(part, context));
  if (!(hours instanceof Decimal && minutes instanceof Decimal && seconds instanceof Decimal)) return ERROR;
  const start = decimal.add(decimal.multiply(hours, new Decimal(3600)), decimal.multiply(minutes, new Decimal(60)));
  return momentOf('time', decimal.add(decimal.truncated(start), seconds));
}

/** Blank text and text that is only a date are midnight here, though `GetAsTime` does not take them so. */
function asLooseTime(value: Value, locale: Locale): Moment | Blank | Failure {
  const time = asMoment(value, 'time', locale);
  const isDate = time instanceof Failure && typeof value === 'string' && readDate(value, locale);
  return isDate ? new Moment('time', decimal.ZERO) : time;
}

/** Typed parts that are out of range carry over, as those of `Date` do. */
function makeTimestamp({ locale }: Context, date: Value, time: Value): Value {
  if (time instanceof Failure || (isEmpty(date) && isEmpty(time))) return date;
  const clock = asLooseTime(time, locale);
  if (clock instanceof Blank) return BLANKS.timestamp;
  const typed = typeof date === 'string' ? splitDate(date, locale) : undefined;
  const day = typed ? dateOf(typed.month, typed.day, typed.year) : asMoment(date, 'date', locale);
  if (!(day instanceof Moment && clock instanceof Moment)) return FAILURES.badDate;
  return momentOf('timestamp', decimal.add(midnightOf(wholeOf(day.amount)), clock.amount));
}

/** Lifts a function of a day number. An empty argument comes back as it is. */
export function onDay(compute: (day: number, locale: Locale, option: number) => number | string): Implementation {
  return ({ locale }, value, option = '') => {
    if (isEmpty(value)) return value;
    if (kindOf(value) === 'time') return BLANKS.time;
    const date = asMoment(value, 'date', locale);
    if (!(date instanceof Moment)) return date instanceof Failure ? date : FAILURES.badDate;
    spend(STEPS_A_DATE);
    const result = compute(wholeOf(date.amount), locale, asInteger(option, locale));
    return typeof result === 'string' ? result : new Decimal(result);
  };
}

function onSeconds(compute: (seconds: Decimal) => Decimal): Implementation {
  return ({ locale }, value) => {
    if (isEmpty(value)) return value;
    const time = asLooseTime(value, locale);
    return time instanceof Failure ? time : time instanceof Blank ? decimal.ZERO : compute(time.amount);
  };
}

const wholeMinutes = (seconds: Decimal): number => Math.trunc(wholeOf(seconds) / 60) + 0;
const newYearOf = (day: number): number => dayNumber({ year: civilDate(day).year, month: 1, day: 1 });

/** Weeks start on Sunday, and the first is the one with 1 January. */
function weekOfYear(day: number): number {
  const newYear = newYearOf(day);
  return Math.floor((day - newYear + dayOfWeek(newYear) - 1) / 7) + 1;
}

/** A week belongs to the year that has its fourth day. */
function fiscalWeek(day: number, _: Locale, startingDay: number): number {
  const fourthDay = day - ((dayOfWeek(day) - Math.min(Math.max(startingDay, 1), 7) + 7) % 7) + 3;
  return Math.floor((fourthDay - newYearOf(fourthDay)) / 7) + 1;
}

const knownNames = new Map<string, string>();

/** `number` counts from 1: from Sunday, or from January. 2023 began on a Sunday. */
function nameOf(part: 'weekday' | 'month', number: number, { language }: Locale): string {
  const key = `${language} ${part} ${number}`;
  let name = knownNames.get(key);
  if (name === undefined) {
    const instant = part === 'month' ? Date.UTC(2023, number - 1) : Date.UTC(2023, 0, number);
    name = new Intl.DateTimeFormat(language, { [part]: 'long', timeZone: 'UTC' }).format(instant);
    knownNames.set(key, name);
  }
  return name;
}

/** A value that already has the type loses the way it was typed. */
function getAs(kind: MomentKind): Implementation {
  return ({ locale }, value) => {
    if (value === '') return value;
    return value instanceof Moment && value.kind === kind
      ? new Moment(kind, value.amount)
      : asMoment(value, kind, locale);
  };
}

export const DATE_FUNCTIONS = [
  define(0x70, 'Date(month; day; year)', makeDate),
  define(0x7d, 'Time(hours; minutes; seconds)', makeTime),
  define(0x7e, 'Timestamp(date; time)', makeTimestamp),
  define(0x6b, 'GetAsDate(value)', getAs('date')),
  define(0x6a, 'GetAsTime(value)', getAs('time')),
  define(0x69, 'GetAsTimestamp(value)', getAs('timestamp')),
  define(
    0x71,
    'Day(date)',
    onDay((day) => civilDate(day).day),
  ),
  define(
    0x75,
    'Month(date)',
    onDay((day) => civilDate(day).month),
  ),
  define(
    0x79,
    'Year(date)',
    onDay((day) => civilDate(day).year),
  ),
  define(0x73, 'DayOfWeek(date)', onDay(dayOfWeek)),
  define(
    0x74,
    'DayOfYear(date)',
    onDay((day) => day - newYearOf(day) + 1),
  ),
  define(
    0x72,
    'DayName(date)',
    onDay((day, locale) => nameOf('weekday', dayOfWeek(day), locale)),
  ),
  define(
    0x76,
    'MonthName(date)',
    onDay((day, locale) => nameOf('month', civilDate(day).month, locale)),
  ),
  define(0x77, 'WeekOfYear(date)', onDay(weekOfYear)),
  define(0x78, 'WeekOfYearFiscal(date; startingDay)', onDay(fiscalWeek)),
  define(
    0x7a,
    'Hour(time)',
    onSeconds((seconds) => new Decimal(Math.trunc(wholeMinutes(seconds) / 60) + 0)),
  ),
  define(
    0x7b,
    'Minute(time)',
    onSeconds((seconds) => new Decimal((wholeMinutes(seconds) % 60) + 0)),
  ),
  define(
    0x7c,
    'Seconds(time)',
    onSeconds((seconds) => decimal.subtract(seconds, new Decimal(60 * wholeMinutes(seconds)))),
  ),
];
