/**
 * Ranges that let MariaDB use the index of a TIMESTAMP column. The exact test is made in UTC, which rules the index
 * out, so a range in the session's zone goes beside it. That may let too many rows through, and never too few.
 */
import { timestampOf } from '../../model/values/calendar.js';
import type { IntegerCell } from '../../model/values/cells.js';
import { parseDate } from '../../model/values/moments.js';

const EPOCH = BigInt(timestampOf(parseDate('1970-01-01')!, 0));
const DAY_SECONDS = 86_400;
/** FROM_UNIXTIME gives NULL outside 31 bits, and a bound looks a day to either side. */
const [FIRST_SECOND, LAST_SECOND] = [2 * DAY_SECONDS, 2 ** 31 - 2 * DAY_SECONDS];
/** Past this many values, one range spans them all. */
const MOST_RANGES = 1000;

/** Where the clocks go back within the next day, a later moment can have an earlier local time. */
function notBefore(column: string, second: number): string {
  if (second < FIRST_SECOND) return `${column} IS NOT NULL`;
  const at = Math.min(second, LAST_SECOND);
  return `${column} >= LEAST(FROM_UNIXTIME(${at}), FROM_UNIXTIME(${at + DAY_SECONDS}) - INTERVAL 1 DAY)`;
}

/** Where the clocks went back within the last day, an earlier moment can have a later local time. */
function notAfter(column: string, second: number): string {
  if (second > LAST_SECOND) return `${column} IS NOT NULL`;
  const at = Math.max(second, FIRST_SECOND);
  return `${column} <= GREATEST(FROM_UNIXTIME(${at}), FROM_UNIXTIME(${at - DAY_SECONDS}) + INTERVAL 1 DAY)`;
}

/** What to append to the test `column operator values`. The operator is a comparator or IN. */
export function andZonedRange(column: string, operator: string, values: readonly IntegerCell[]): string {
  if (operator === '<>' || values.length === 0) return '';
  const seconds = values.map((value) => Number((BigInt(value) - EPOCH) / 1_000_000n));
  if (operator.startsWith('>')) return ` AND ${notBefore(column, seconds[0]!)}`;
  if (operator.startsWith('<')) return ` AND ${notAfter(column, seconds[0]! + 1)}`;
  const range = (first: number, last = first): string =>
    `${notBefore(column, first)} AND ${notAfter(column, last + 1)}`;
  if (seconds.length > MOST_RANGES) return ` AND ${range(Math.min(...seconds), Math.max(...seconds))}`;
  return ` AND (${seconds.map((second) => range(second)).join(' OR ')})`;
}
