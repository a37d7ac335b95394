/** Day numbers in the proleptic Gregorian calendar, and microseconds. No time zone plays a part. */
import { SqlError } from '../errors.js';
import { integerCell, type IntegerCell } from './cells.js';

export const SECOND = 1_000_000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const DAY_OF_1970 = 719_163;
const MILLISECONDS_A_DAY = DAY / 1000;

export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** A month or day past its end carries over, so 31 February is in March. */
export function dayNumber({ year, month, day }: CivilDate): number {
  return new Date(0).setUTCFullYear(year, month - 1, day) / MILLISECONDS_A_DAY + DAY_OF_1970;
}

export function civilDate(day: number): CivilDate {
  const date = new Date((day - DAY_OF_1970) * MILLISECONDS_A_DAY);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

/** FileMaker stops at 4000, but other programs write 9999-12-31 for "never". */
export const LAST_DAY = dayNumber({ year: 9999, month: 12, day: 31 });
export const FILEMAKER_LAST_DAY = dayNumber({ year: 4000, month: 12, day: 31 });
const ALL_TIME = BigInt(LAST_DAY) * BigInt(DAY);

/** Sunday is 1. */
export function dayOfWeek(day: number): number {
  return (day % 7) + 1;
}

export function checkedDate(day: number): number {
  if (day >= 1 && day <= LAST_DAY) return day;
  throw new SqlError('momentOutOfRange', 'A date must lie between 0001-01-01 and 9999-12-31.');
}

export function checkedTime(microseconds: bigint): IntegerCell {
  if (microseconds > -ALL_TIME && microseconds < ALL_TIME) return integerCell(microseconds);
  throw new SqlError('momentOutOfRange', 'A time must be shorter than 9,999 years.');
}

export function checkedTimestamp(microseconds: bigint): IntegerCell {
  if (microseconds >= 0n && microseconds < ALL_TIME) return integerCell(microseconds);
  throw new SqlError('momentOutOfRange', 'A timestamp must lie between the years 0001 and 9999.');
}

export function timestampOf(day: number, time: IntegerCell): IntegerCell {
  return checkedTimestamp(BigInt(checkedDate(day) - 1) * BigInt(DAY) + BigInt(time));
}

export function dayOf(timestamp: IntegerCell): number {
  return Number(BigInt(timestamp) / BigInt(DAY)) + 1;
}

export function timeOf(timestamp: IntegerCell): number {
  return Number(BigInt(timestamp) % BigInt(DAY));
}

/** What the clock on this machine's wall shows, in whole seconds. */
export function localTimestamp(instant: Date): IntegerCell {
  const day = dayNumber({ year: instant.getFullYear(), month: instant.getMonth() + 1, day: instant.getDate() });
  return timestampOf(day, instant.getHours() * HOUR + instant.getMinutes() * MINUTE + instant.getSeconds() * SECOND);
}
