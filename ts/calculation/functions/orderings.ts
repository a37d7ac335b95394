/** How `SortValues` and `UniqueValues` compare: as whole texts in a language, or as numbers, dates or times. */
import type { Locale } from '../../model/schema.js';
import { spend } from '../budget.js';
import { collatorFor, foldText, orderKey } from '../values/collation.js';
import { asMoment, numberIn } from '../values/conversions.js';
import { compare, Decimal, plainText } from '../values/decimal.js';
import { Moment } from '../values/value.js';

export interface Ordering {
  /** Equal values keep their order, in either direction. */
  sort(values: string[]): string[];
  /** Equal values have the same key. */
  key(value: string): string;
}

const CODE_ORDER = 'unicode_raw';

/** FileMaker's names for languages, each with its BCP 47 tag. */
const LANGUAGES = new Map(
  `english:en german:de german_dictionary:en french:fr spanish:es spanish_traditional:es-u-co-trad italian:it dutch:nl
  portuguese:pt catalan:ca swedish:sv swedish_custom:sv finnish:fi finnish_custom:fi danish:da norwegian:nb icelandic:is
  czech:cs slovak:sk polish:pl hungarian:hu romanian:ro croatian:hr slovenian:sl serbian:en estonian:et latvian:lv
  lithuanian:lt turkish:tr greek:en greek_mixed:el russian:en ukrainian:uk bulgarian:en hebrew:en arabic:en persian:fa
  hindi:en bengali:en gujarati:en kannada:en malayalam:en marathi:en panjabi:en tamil:en telugu:en thai:th vietnamese:vi
  japanese:ja chinese:zh chinese_stroke:zh-u-co-stroke korean:ko catalog:en unicode_standard:en ${CODE_ORDER}:en`
    .split(/\s+/)
    .map((entry) => entry.split(':') as [string, string]),
);

/** Unlike `=`, these functions take a letter for the two that it stands for. */
const EXPANSIONS: Readonly<Record<string, string>> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  '‘': "'",
  '’': "'",
  '“': '"',
  '”': '"',
};
const UMLAUTS: Readonly<Record<string, string>> = { ä: 'ae', ö: 'oe', ü: 'ue' };

function textKey(value: string, name: string, locale: Locale): string {
  if (name === CODE_ORDER) return value;
  if (name === 'unicode_standard') return value.normalize('NFKD').toLowerCase();
  const umlauts = locale.language === 'de' ? UMLAUTS : {};
  const folded = (name === 'swedish_custom' ? foldText : orderKey)(value, locale);
  return folded.replace(/[^\0-\x7F]/g, (letter) => umlauts[letter] ?? EXPANSIONS[letter] ?? letter);
}

function textOrdering(direction: number, name: string, locale: Locale): Ordering {
  const order = (a: string, b: string): number => {
    spend(4 + Math.min(a.length, b.length) / 16);
    return name === CODE_ORDER ? Number(a > b) - Number(a < b) : collatorFor(locale.language, 'accent').compare(a, b);
  };
  return {
    sort: (values) => values.sort((a, b) => direction * order(a, b)),
    key: (value) => textKey(value, name, locale),
  };
}

const KINDS = ['text', 'number', 'date', 'time', 'timestamp'] as const;

/** Blank values come first, and those that are not of the type last. */
function typedOrdering(direction: number, kind: Exclude<(typeof KINDS)[number], 'text'>, locale: Locale): Ordering {
  const read = (value: string): { value: string; rank: number; amount?: Decimal } => {
    const typed = kind === 'number' ? numberIn(value, locale) : asMoment(value, kind, locale);
    const amount = typed instanceof Moment ? typed.amount : typed;
    return amount instanceof Decimal ? { value, rank: 0, amount } : { value, rank: value.trim() ? 1 : -1 };
  };
  const order = (a: ReturnType<typeof read>, b: ReturnType<typeof read>): number => {
    spend(2);
    return a.amount && b.amount ? compare(a.amount, b.amount) : a.rank - b.rank;
  };
  return {
    sort: (values) =>
      values
        .map(read)
        .sort((a, b) => direction * order(a, b))
        .map(({ value }) => value),
    key: (value) => {
      const { amount, rank } = read(value);
      return amount ? plainText(amount) : `rank ${rank}`;
    },
  };
}

/** `type` counts text, number, date, time and timestamp from 1, and is negative for descending order. */
export function orderingOf(type: number, languageName: string, locale: Locale): Ordering | undefined {
  const name = languageName.toLowerCase();
  const language = name ? LANGUAGES.get(name) : locale.language;
  if (!language) return undefined;
  const kind = KINDS[Math.abs(type) - 1];
  const direction = kind && type < 0 ? -1 : 1;
  if (kind && kind !== 'text') return typedOrdering(direction, kind, locale);
  return textOrdering(direction, name, { ...locale, language });
}
