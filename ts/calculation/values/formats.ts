/** What a file's locale implies of formats that it does not name, by the pattern of FileMaker's own locales. */
import type { Locale } from '../../model/schema.js';

export function groupSeparator({ decimalSeparator, language, dateOrder }: Locale): string {
  if (decimalSeparator !== ',') return ',';
  return language === 'fr' || dateOrder === 'ymd' ? ' ' : '.';
}

export function hasTwelveHourClock({ dateOrder }: Locale): boolean {
  return dateOrder === 'mdy';
}

export function padsHours(locale: Locale): boolean {
  return !hasTwelveHourClock(locale) && !['ja', 'zh', 'ko'].includes(locale.language);
}

/** The words that may follow a typed time, for morning and afternoon, in lower case. */
export function halfDayWords(locale: Locale): readonly string[] {
  if (locale.language === 'ja') return ['午前', '午後'];
  return hasTwelveHourClock(locale) || (locale.language === 'en' && locale.decimalSeparator === '.')
    ? ['am', 'pm']
    : [];
}

const FULL_WIDTH_OFFSET = 0xfee0;

/** Full-width letters, digits and signs as ASCII, which is how FileMaker reads them in numbers and dates. */
export function narrowed(text: string): string {
  return text.replace(/[\uFF01-\uFF5E]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_OFFSET));
}

export function widened(text: string): string {
  return text.replace(/[!-~]/g, (narrow) => String.fromCharCode(narrow.charCodeAt(0) + FULL_WIDTH_OFFSET));
}
