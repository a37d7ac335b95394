/** How the file's numbers, dates and times were typed. They are all stored as text. */
import { countedTexts } from './text.js';

export const FILE_DATE_ORDERS = ['mdy', 'dmy', 'ymd'] as const;

export interface FileLocale {
  /** A BCP 47 tag. */
  readonly language: string;
  readonly dateOrder: (typeof FILE_DATE_ORDERS)[number];
  readonly dateSeparator: string;
  readonly timeSeparator: string;
  readonly decimalSeparator: string;
  /** The words for AM and PM, which may be empty. */
  readonly morning: string;
  readonly afternoon: string;
  /** Every year of two digits is then 19xx, as FileMaker's own conversion of an old file has it. */
  readonly isLastCentury?: boolean;
}

const OFFSETS = { language: 0, decimal: 17, date: 19, time: 21, dateOrder: 24, words: 28 };
const LANGUAGES = new Map(
  Object.entries({
    20: 'nl',
    24: 'fr',
    25: 'de',
    30: 'it',
    31: 'ja',
    34: 'pt',
    39: 'es',
    41: 'sv',
    45: 'zh',
    76: 'ko',
  }),
);

/** Gives undefined for a value that is not laid out as expected. */
export function parseLocale(bytes: Buffer): FileLocale | undefined {
  const dateOrder = FILE_DATE_ORDERS[bytes[OFFSETS.dateOrder] ?? -1];
  if (!dateOrder) return undefined;
  const mark = (at: number): string => String.fromCharCode(bytes.readUInt16BE(at));
  const decimalSeparator = mark(OFFSETS.decimal);
  if (!/[\p{P}\p{S}]/u.test(decimalSeparator)) return undefined;
  const [morning = '', afternoon = ''] = countedTexts(bytes, OFFSETS.words, 2).map((word) => word.trim());
  return {
    language: LANGUAGES.get(String(bytes.readUInt32BE(OFFSETS.language))) ?? 'en',
    dateSeparator: mark(OFFSETS.date),
    timeSeparator: mark(OFFSETS.time),
    ...{ dateOrder, decimalSeparator, morning, afternoon },
  };
}
