/** The routines and aggregates that PostgreSQL can work out exactly as fmsql does. */
import type { AggregateName } from '../../dialect/binding/terms.js';
import type { RoutineName } from '../../dialect/routines/index.js';

export const numeric = (value: string): string => `CAST(${value} AS numeric)`;
const places = (count: string): string => `CAST(greatest(least(trunc(${numeric(count)}), 1000), -1000) AS integer)`;
const extracted = (part: string) => (date: string) => `CAST(EXTRACT(${part} FROM ${date}) AS integer)`;

/** Each gives a number. Division is not here, since PostgreSQL keeps another count of places. */
export const ROUTINES: Partial<Record<RoutineName, (...values: string[]) => string>> = {
  add: (left, right) => `(${numeric(left)} + ${right})`,
  subtract: (left, right) => `(${numeric(left)} - ${right})`,
  multiply: (left, right) => `(${numeric(left)} * ${right})`,
  compare: (left, right) => `sign(${numeric(left)} - ${right})`,
  absolute: (number) => `abs(${numeric(number)})`,
  ceiling: (number) => `ceil(${numeric(number)})`,
  floor: (number) => `floor(${numeric(number)})`,
  round: (number, count) => `round(${numeric(number)}, ${places(count)})`,
  truncate: (number, count) => `trunc(${numeric(number)}, ${places(count)})`,
  year: extracted('YEAR'),
  month: extracted('MONTH'),
  dayOfMonth: extracted('DAY'),
};

export const AGGREGATES: Partial<Record<AggregateName, string>> = {
  count: 'count',
  sum: 'sum',
  fm_sum: 'sum',
  min: 'min',
  fm_minimum: 'min',
  max: 'max',
  fm_maximum: 'max',
};

/** UTF-16 sorts U+E000 to U+FFFF after all other characters. Putting the last code point before them does the same. */
const LATE = "'([' || chr(57344) || '-' || chr(65535) || '])'";
export const textKey = (text: string): string =>
  `regexp_replace(${text} COLLATE "C", ${LATE}, chr(1114111) || chr(92) || '1', 'g')`;
export const textOfKey = (key: string): string =>
  `regexp_replace(${key}, chr(1114111) || ${LATE}, chr(92) || '1', 'g')`;
