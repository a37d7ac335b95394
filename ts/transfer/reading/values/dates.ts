/** The ways in which people write dates, times and timestamps. */
import { DATE_ORDERS, type DateOrder } from '../export-options.js';
import type { Spelling } from './spelling.js';

/** FileMaker's range. */
const LAST_YEAR = 4000;
const MONTH_LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'nl', 'pt', 'sv'];

const TIME = /^(-?)(\d{1,6}):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,6})0*)?)?\s?(?:([ap])\.?\s?m\.?)?$/i;
const TIMESTAMP = /^(.*?[\d日])(?:T|,?\s+(?:at )?)(\d\d?:\d\d.*?)\s?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/;
const NUMERIC_DATE = /^(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\.?$/;
const EAST_ASIAN_DATE = /^(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일]$/;
const DAY_FIRST =
  /^(?:\p{L}+\.?,? )?(\d\d?)(?:st|nd|rd|th|er|\.)?[- /]?(?:de )?(\p{L}+)\.?,?[- /]?(?:de )?(\d\d|\d{4})$/u;
const MONTH_FIRST = /^(?:\p{L}+\.?,? )?(\p{L}+)\.?[- ](\d\d?)(?:st|nd|rd|th)?,?[- ](\d{4})$/u;

let monthNumbers: Map<string, number> | undefined;

function monthNumber(name: string): number | undefined {
  monthNumbers ??= new Map([
    ['sept', 9],
    ['mrz', 3],
    ...MONTH_LANGUAGES.flatMap((language) =>
      (['long', 'short'] as const).flatMap((month) => {
        const format = new Intl.DateTimeFormat(language, { month, timeZone: 'UTC' });
        return Array.from({ length: 12 }, (_, at): [string, number] => [
          format.format(Date.UTC(2001, at)).toLowerCase().replace('.', ''),
          at + 1,
        ]);
      }),
    ),
  ]);
  return monthNumbers.get(name.toLowerCase());
}

/** FileMaker reads two digits as one of the next 30 years, or else of the 70 up to this one. */
export function defaultFirstYear(): number {
  return new Date().getFullYear() - 69;
}

const twoDigits = (number: number): string => String(number).padStart(2, '0');

function isoDate(yearText: string, month: number, day: number, firstYear: number): string | undefined {
  if (yearText.length !== 2 && yearText.length !== 4) return undefined;
  const given = Number(yearText);
  const year = yearText.length === 2 ? firstYear + ((given - (firstYear % 100) + 100) % 100) : given;
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = month === 2 ? (leap ? 29 : 28) : [4, 6, 9, 11].includes(month) ? 30 : 31;
  if (year < 1 || year > LAST_YEAR || month < 1 || month > 12 || day < 1 || day > days) return undefined;
  return `${String(year).padStart(4, '0')}-${twoDigits(month)}-${twoDigits(day)}`;
}

function certainDate(year: string, month: number | undefined, day: string, firstYear: number): Spelling | undefined {
  const value = isoDate(year, month ?? 0, Number(day), firstYear);
  return value === undefined ? undefined : { kind: 'date', value, shortYear: year.length === 2 };
}

function numericDate([, a = '', separator, b = '', c = '']: RegExpExecArray, firstYear: number): Spelling | undefined {
  if (a.length > 2) return c.length > 2 ? undefined : certainDate(a, Number(b), c, firstYear);
  const shortYear = c.length < 4;
  const padded = a.length === 2 && b.length === 2;
  const value: Partial<Record<DateOrder, string>> = {
    mdy: isoDate(c, Number(a), Number(b), firstYear),
    dmy: isoDate(c, Number(b), Number(a), firstYear),
    ymd: padded && c.length === 2 ? isoDate(a, Number(b), Number(c), firstYear) : undefined,
  };
  if (DATE_ORDERS.every((order) => value[order] === undefined)) return undefined;
  // Version numbers and sort codes look like this too.
  const doubt = shortYear && separator !== '/' && !padded ? 'weak' : undefined;
  return { kind: 'date', value, shortYear, doubt, likely: separator === '.' ? 'dmy' : undefined };
}

function spellDate(text: string, firstYear: number): Spelling | undefined {
  let match = NUMERIC_DATE.exec(text);
  if (match) return numericDate(match, firstYear);
  if ((match = EAST_ASIAN_DATE.exec(text))) return certainDate(match[1]!, Number(match[2]), match[3]!, firstYear);
  if ((match = DAY_FIRST.exec(text))) return certainDate(match[3]!, monthNumber(match[2]!), match[1]!, firstYear);
  if ((match = MONTH_FIRST.exec(text))) return certainDate(match[3]!, monthNumber(match[1]!), match[2]!, firstYear);
  return undefined;
}

/** A time on its own may be a duration: negative, or past 24 hours. */
function isoTime(text: string, ofDay: boolean): string | undefined {
  const [, sign, hourText, minutes, seconds = '00', fraction, half] = TIME.exec(text) ?? [];
  let hours = Number(hourText);
  if (hourText === undefined || (half && (sign || hours > 12)) || (ofDay && (sign || hours > 23))) return undefined;
  if (half) hours = (hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  return `${sign}${twoDigits(hours)}:${minutes}:${seconds}${fraction ? `.${fraction}` : ''}`;
}

export function spellDateOrTime(text: string, firstYear: number): Spelling | undefined {
  if (!text.includes(':')) return spellDate(text, firstYear);
  const alone = isoTime(text, false);
  if (alone !== undefined) return { kind: 'time', value: alone };
  const [, dateText = '', timeText = '', zone] = TIMESTAMP.exec(text) ?? [];
  const date = spellDate(dateText, firstYear);
  const time = isoTime(timeText, true);
  if (!date || time === undefined) return undefined;
  const withTime = (day?: string): string | undefined => day && `${day} ${time}`;
  const days = date.value;
  return {
    kind: 'timestamp',
    value:
      typeof days === 'string'
        ? withTime(days)!
        : { mdy: withTime(days.mdy), dmy: withTime(days.dmy), ymd: withTime(days.ymd) },
    unit: zone?.replace(/^(Z|GMT|\+00:?00|\+00)$/, 'UTC'),
    shortYear: date.shortYear,
    likely: date.likely,
  };
}
