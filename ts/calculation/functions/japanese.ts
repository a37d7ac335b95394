/** Kana, character widths, numerals and eras. */
import { civilDate, dayNumber, dayOfWeek } from '../../model/values/calendar.js';
import { spend } from '../budget.js';
import { asInteger, asText, numberIn } from '../values/conversions.js';
import { Decimal, digitsOf, shown } from '../values/decimal.js';
import { narrowed, widened } from '../values/formats.js';
import { fixedText } from '../values/number-text.js';
import type { Value } from '../values/value.js';
import { onDay } from './dates.js';
import { type Context, define, type Implementation } from './definition.js';

/** A value whose text does not change keeps its type, and a number keeps its value under its new text. */
function converting(convert: (text: string) => string): Implementation {
  return ({ locale }, value) => {
    const text = asText(value, locale);
    spend(text.length);
    const converted = convert(text);
    if (converted === text) return value;
    return value instanceof Decimal
      ? new Decimal(value.units, value.scale, value.places, value.guard, converted)
      : converted;
  };
}

const KANA_OFFSET = 0x60;
const shiftedBy =
  (offset: number) =>
  (kana: string): string =>
    String.fromCharCode(kana.charCodeAt(0) + offset);
const HALF_WIDTH_KANA = /[\uFF65-\uFF9D](?:\uFF9E|\uFF9F)?/g;

/** A voicing mark joins its kana where there is such a letter. */
function fullWidthKana(kana: string): string {
  const joined = kana.normalize('NFKC');
  return joined.length === 1 ? joined : joined[0]! + kana[1]!;
}

const HALF_WIDTHS = new Map(
  Array.from({ length: 0x3b }, (_, at) => String.fromCharCode(0xff65 + at)).map((half) => [
    half.normalize('NFKC'),
    half,
  ]),
);

function halfWidthKana(kana: string): string {
  const parts = Array.from(kana.normalize('NFD'), (part) => HALF_WIDTHS.get(part));
  return parts.includes(undefined) ? kana : parts.join('');
}

const toHiragana = (text: string): string => text.replace(/[\u30A1-\u30F6]/g, shiftedBy(-KANA_OFFSET));

function hiragana(text: string): string {
  return toHiragana(text).replace(HALF_WIDTH_KANA, (half) =>
    half === '･' ? half : half === 'ｳﾞ' ? 'ヴ' : toHiragana(fullWidthKana(half)),
  );
}

/** Replaces each character of `from` with the one at its place in `to`. */
function translated(text: string, from: string, to: string): string {
  return text.replace(new RegExp(`[${from}]`, 'g'), (character) => to[from.indexOf(character)]!);
}

const DIGITS = '0123456789';
const KANJI_DIGITS = '〇一二三四五六七八九';
const NUMERALS = [DIGITS, widened(DIGITS), KANJI_DIGITS, '〇壱弐参四伍六七八九'];
const FULL_WIDTH = 1;
const TRADITIONAL = 3;
const SEPARATORS = { commas: 1, myriads: 2, everyPlace: 3 };

/** Four digits with the names of their places. Modern writing leaves out a 1 before a name. */
function withPlaces(group: string, type: number): string {
  const names = type === TRADITIONAL ? '拾陌阡' : '十百千';
  return Array.from(group, (digit, at) => {
    const name = names[group.length - at - 2] ?? '';
    return digit === '0' ? '' : (digit === '1' && name && type !== TRADITIONAL ? '' : digit) + name;
  }).join('');
}

function inMyriads(whole: string, separator: number, type: number): string {
  const names = type === TRADITIONAL ? '萬億兆京垓し穣溝澗正載極' : '万億兆京垓し穰溝澗正載極';
  let text = '';
  for (let end = whole.length, power = 0; end > 0; end -= 4, power++) {
    const group = String(Number(whole.slice(Math.max(end - 4, 0), end)));
    if (group !== '0')
      text = (separator === SEPARATORS.everyPlace ? withPlaces(group, type) : group) + (names[power - 1] ?? '') + text;
  }
  return text || '0';
}

function numberInJapanese({ locale }: Context, value: Value, separatorNumber: Value, typeNumber: Value): Value {
  const found = numberIn(value, locale);
  if (!(found instanceof Decimal)) return value;
  const [separator = 0, type = 0] = [separatorNumber, typeNumber]
    .map((option) => asInteger(option, locale))
    .map((option) => (option > 3 || option < 0 ? 0 : option));
  const number = shown(found);
  const { whole, fraction } = digitsOf(number);
  const inNumerals = (text: string): string =>
    type === FULL_WIDTH ? widened(text) : translated(text, DIGITS, NUMERALS[type]!);
  const sign = number.units < 0 ? '-' : '';
  const decimals = fraction && locale.decimalSeparator + fraction;
  if (separator === SEPARATORS.commas)
    return inNumerals(sign + whole.replace(/\B(?=(?:\d{3})+$)/g, ',') + decimals || '0');
  if (separator < SEPARATORS.myriads) return inNumerals(fixedText(number, locale.decimalSeparator));
  const text = inNumerals(sign + inMyriads(whole, separator, type) + decimals);
  return new Decimal(number.units, number.scale, number.places, number.guard, text);
}

/** From the latest, each with the day on which it began. */
const ERAS = [
  { name: '令和', letter: 'R', year: 2019, month: 5, day: 1 },
  { name: '平成', letter: 'H', year: 1989, month: 1, day: 8 },
  { name: '昭和', letter: 'S', year: 1926, month: 12, day: 25 },
  { name: '大正', letter: 'T', year: 1912, month: 7, day: 30 },
  { name: '明治', letter: 'M', year: 1868, month: 9, day: 8 },
];

function yearName(day: number, format: number): string {
  const { year } = civilDate(day);
  const era = ERAS.find((start) => day >= dayNumber(start));
  const number = era ? year - era.year + 1 : year;
  if (format === 2) return era ? `${era.letter}${number}` : `${year} CE`;
  const name = era?.name ?? '西暦';
  return (format === 1 ? `(${name[0]})` : name) + (era && number === 1 ? '元' : number);
}

export const JAPANESE_FUNCTIONS = [
  define(
    0xe6,
    'DayNameJ(date)',
    onDay((day) => `${'日月火水木金土'[dayOfWeek(day) - 1]}曜日`),
  ),
  define(
    0xe7,
    'MonthNameJ(date)',
    onDay((day) => `${civilDate(day).month}月`),
  ),
  define(
    0xe8,
    'YearName(date; format)',
    onDay((day, _, format) => yearName(day, format)),
  ),
  define(
    0xeb,
    'KanjiNumeral(text)',
    converting((text) => translated(text, DIGITS + widened(DIGITS), KANJI_DIGITS.repeat(2))),
  ),
  define(0xec, 'NumToJText(number; separator; type)', numberInJapanese),
  define(
    0xed,
    'Katakana(text)',
    converting((text) => text.replace(/[\u3041-\u3096\u309D\u309E]/g, shiftedBy(KANA_OFFSET))),
  ),
  define(0xee, 'Hiragana(text)', converting(hiragana)),
  define(
    0xef,
    'KanaHankaku(text)',
    converting((text) => text.replace(/[\u30A1-\u30FC]/g, halfWidthKana)),
  ),
  define(
    0xf0,
    'KanaZenkaku(text)',
    converting((text) => text.replace(HALF_WIDTH_KANA, fullWidthKana)),
  ),
  define(
    0xf1,
    'RomanHankaku(text)',
    converting((text) => translated(narrowed(text), '\u3000￠￡￢￣￤￥￦〝〞', ' ¢£¬¯¦¥₩“”')),
  ),
  define(
    0xf2,
    'RomanZenkaku(text)',
    converting((text) => translated(widened(text), ' “”', '\u3000〝〞')),
  ),
];
