import * as calendar from '../../model/values/calendar.js';
import {
  checkedDate,
  checkedTime,
  checkedTimestamp,
  civilDate,
  dayNumber,
  dayOf,
  timeOf,
} from '../../model/values/calendar.js';
import type { IntegerCell } from '../../model/values/cells.js';
import { fromDecimal, type NumberCell, toDecimal, wholePart } from '../../model/values/numbers.js';

/** `unit` is in microseconds. */
function microseconds(count: NumberCell, unit: NumberCell): bigint {
  return BigInt(toDecimal(count).times(toDecimal(unit)).toFixed(0));
}

function daysInMonth(year: number, month: number): number {
  return civilDate(dayNumber({ year, month: month + 1, day: 0 })).day;
}

/** FileMaker lets a day that the month lacks overflow into the next; ODBC's TIMESTAMPADD stops at the month's end. */
function addMonths(day: number, count: NumberCell, unit: number, stopAtEnd: number): number {
  const date = civilDate(day);
  const month = date.month + wholePart(count) * unit;
  const dayOfMonth = stopAtEnd ? Math.min(date.day, daysInMonth(date.year, month)) : date.day;
  return checkedDate(dayNumber({ year: date.year, month, day: dayOfMonth }));
}

function wholeMonthsBetween(from: IntegerCell, to: IntegerCell): number {
  if (from > to) return 0 - wholeMonthsBetween(to, from);
  const [start, end] = [civilDate(dayOf(from)), civilDate(dayOf(to))];
  const months = (end.year - start.year) * 12 + end.month - start.month;
  return calendar.timestampOf(addMonths(dayOf(from), months, 1, 1), timeOf(from)) > to ? months - 1 : months;
}

function dayOfYear(day: number): number {
  return day - dayNumber({ year: civilDate(day).year, month: 1, day: 0 });
}

/** Weeks start on Sunday, and 1 January is in week 1. */
function weekOfYear(day: number): number {
  return Math.floor((dayOfYear(day) - calendar.dayOfWeek(day) + 6) / 7) + 1;
}

/** Day 1 was a Monday. */
const mondayOf = (day: number): number => day - ((day - 1) % 7);

/** In ISO 8601, a week belongs to the year that has its Thursday. */
const thursdayOf = (day: number): number => mondayOf(day) + 3;

/** The first day of the month, quarter or year, which has so many `months`. */
function periodStart(day: number, months: number): number {
  const { year, month } = civilDate(day);
  return dayNumber({ year, month: month - ((month - 1) % months), day: 1 });
}

export const MOMENT_ROUTINES = {
  year: (day: number): number => civilDate(day).year,
  month: (day: number): number => civilDate(day).month,
  dayOfMonth: (day: number): number => civilDate(day).day,
  quarter: (day: number): number => Math.ceil(civilDate(day).month / 3),
  dayOfWeek: calendar.dayOfWeek,
  dayOfYear,
  weekOfYear,
  isoWeek: (day: number): number => Math.ceil(dayOfYear(thursdayOf(day)) / 7),
  isoYear: (day: number): number => civilDate(thursdayOf(day)).year,
  mondayOf,
  periodStart,
  toSeconds: (time: IntegerCell): NumberCell => fromDecimal(toDecimal(time).times('1e-6')),

  addDays: (day: number, count: NumberCell, unit: number): number => checkedDate(day + wholePart(count) * unit),
  addMonths,
  addMonthsToTimestamp: (timestamp: IntegerCell, count: NumberCell, unit: number, stopAtEnd: number): IntegerCell =>
    calendar.timestampOf(addMonths(dayOf(timestamp), count, unit, stopAtEnd), timeOf(timestamp)),
  addToTime: (time: IntegerCell, count: NumberCell, unit: NumberCell): IntegerCell =>
    checkedTime(BigInt(time) + microseconds(count, unit)),
  addToTimestamp: (timestamp: IntegerCell, count: NumberCell, unit: NumberCell): IntegerCell =>
    checkedTimestamp(BigInt(timestamp) + microseconds(count, unit)),
  timestampOf: calendar.timestampOf,
  wholeMonthsBetween,
};
