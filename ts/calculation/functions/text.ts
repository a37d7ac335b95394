/** Cutting, searching and changing text. */
import { CHARACTERS_A_STEP, spend } from '../budget.js';
import { checkLimit } from '../limits.js';
import { quoteText } from '../syntax/quoting.js';
import { countCharacters, eachCharacter, lowerCase, offsetAfter, upperCase } from '../values/characters.js';
import { asInteger, asNumber, asText } from '../values/conversions.js';
import { Decimal, digitsOf, fromBig, truncated } from '../values/decimal.js';
import { Container, EMPTY, Failure, FAILURES, isEmpty, truthValue, type Value } from '../values/value.js';
import { bytesOf } from './bytes.js';
import { type Context, define, type Implementation, onText } from './definition.js';
import { serialIncrement } from './serials.js';

/** Lifts a function of a text and of counts or positions in it. */
export function cutting(
  compute: (text: string, first: number, second: number, context: Context) => Value,
): Implementation {
  return (context, text, first, second = EMPTY) => {
    const { locale } = context;
    return compute(asText(text, locale), asInteger(first, locale), asInteger(second, locale), context);
  };
}

export function onTexts(compute: (text: string, other: string) => Value): Implementation {
  return ({ locale }, text, other) => compute(asText(text, locale), asText(other, locale));
}

/** Where the character at a position starts. FileMaker reads the position as a signed 32-bit number. */
const startOf = (text: string, position: number): number => offsetAfter(text, position < 0 ? 0 : (position | 0) - 1);

function middle(text: string, start: number, count: number): string {
  const from = startOf(text, start);
  return text.slice(from, offsetAfter(text, count, from));
}

function replace({ locale }: Context, value: Value, start: Value, size: Value, replacement: Value): string {
  const text = asText(value, locale);
  const from = startOf(text, asInteger(start, locale));
  const count = asInteger(size, locale);
  const end = offsetAfter(text, count < 0 ? 0 : count | 0, from);
  return text.slice(0, from) + asText(replacement, locale) + text.slice(end);
}

/** V8 may compare all of a search text at every place, and cannot be stopped. So it looks only for this much of one. */
const SEARCH_PREFIX = 32;

/** The first match at or after `from`, or with a direction of -1 at or before it. Gives -1 for none. */
function find(text: string, search: string, from: number, direction = 1): number {
  const prefix = search.slice(0, SEARCH_PREFIX);
  for (let at = from; at >= 0; at += direction) {
    spend(1 + search.length / CHARACTERS_A_STEP);
    at = direction > 0 ? text.indexOf(prefix, at) : text.lastIndexOf(prefix, at);
    if (at < 0 || text.slice(at, at + search.length) === search) return at;
  }
  return -1;
}

/** Matches never overlap. */
function* matchesOf(text: string, search: string): Generator<number> {
  if (search === '') return;
  for (let at = find(text, search, 0); at >= 0; at = find(text, search, at + search.length)) yield at;
}

function countMatches(text: string, search: string): number {
  let count = 0;
  for (const matches = matchesOf(text, search); !matches.next().done;) count++;
  return count;
}

function replaceMatches(text: string, search: string, replacement: string): string {
  const parts: string[] = [];
  let done = 0;
  for (const at of matchesOf(text, search)) {
    spend(2);
    parts.push(text.slice(done, at));
    done = at + search.length;
  }
  checkLimit('textCharacters', text.length + parts.length * (replacement.length - search.length));
  parts.push(text.slice(done));
  return parts.join(replacement);
}

function position({ locale }: Context, value: Value, wanted: Value, start: Value, occurrence: Value): Decimal {
  const text = lowerCase(asText(value, locale));
  const search = lowerCase(asText(wanted, locale));
  const first = asInteger(start, locale);
  const nth = asInteger(occurrence, locale) | 0;
  if (search === '' || nth === 0 || (nth < 0 && first < 1)) return new Decimal(0);
  let at = offsetAfter(text, first - 1);
  for (let found = 0; found < Math.abs(nth) && at >= 0; found++) {
    at = find(text, search, found === 0 ? at : at + Math.sign(nth) * search.length, Math.sign(nth));
  }
  return new Decimal(at < 0 ? 0 : countCharacters(text.slice(0, at)) + 1);
}

/** Each pair applies to the result of the one before. */
function substitute({ locale }: Context, value: Value, ...pairs: Value[]): string {
  let text = asText(value, locale);
  for (let at = 0; at < pairs.length; at += 2) {
    spend(text.length / CHARACTERS_A_STEP);
    text = replaceMatches(text, asText(pairs[at]!, locale), asText(pairs[at + 1]!, locale));
  }
  return text;
}

function filter(text: string, allowed: string): string {
  checkLimit('elements', allowed.length);
  const kept = new Set(eachCharacter(allowed));
  spend(4 * (text.length + allowed.length));
  const filtered: string[] = [];
  for (const character of eachCharacter(text)) if (kept.has(character)) filtered.push(character);
  return filtered.join('');
}

const SPACE = /[ \u00A0\u1680\u180E\u2000-\u200B\u205F\u3000]/;

function trim(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && SPACE.test(text[start]!)) start++;
  while (end > start && SPACE.test(text[end - 1]!)) end--;
  spend(text.length - (end - start));
  return text.slice(start, end);
}

const TRIM_TYPES = { spacedOut: 1, keepsBetweenScripts: 2, none: 3 };
const isRoman = (character: string): boolean => character < '\u2F00';

/** Whether a space stays between two characters rests on their scripts. Full-width spaces count only if asked. */
function trimAll(text: string, fullWidthToo: number, type: number): string {
  spend(text.length);
  const trimmed = text.replace(/[ \u3000]+/g, (run: string, at: number) => {
    if (fullWidthToo === 0 && run.includes('\u3000')) return run.replaceAll(' ', '');
    const sides = [text[at - 1], text[at + run.length]];
    if (type === TRIM_TYPES.none || sides.includes(undefined)) return '';
    const romanSides = sides.filter((side) => isRoman(side!)).length;
    return romanSides >= (type === TRIM_TYPES.spacedOut || type === TRIM_TYPES.keepsBetweenScripts ? 1 : 2) ? ' ' : '';
  });
  if (type !== TRIM_TYPES.spacedOut) return trimmed;
  return trimmed.replace(/[^ \u3000](?=[^ \u3000])/g, (left, at: number) =>
    isRoman(left) === isRoman(trimmed[at + 1]!) ? left : `${left} `,
  );
}

/** Each code unit is five digits, and the first is the lowest. */
const DIGITS_A_UNIT = 5;
const LONGEST_CODE = 80;

function code(text: string): Value {
  if (text.length > LONGEST_CODE) return FAILURES.tooLong;
  if (text.length < 2) return text && new Decimal(text.charCodeAt(0));
  const groups = text.split('').map((unit) => String(unit.charCodeAt(0)).padStart(DIGITS_A_UNIT, '0'));
  return fromBig(BigInt(groups.reverse().join('')));
}

function char(context: Context, value: Value): Value {
  const number = asNumber(value, context);
  if (number instanceof Failure) return number;
  const { whole } = digitsOf(number);
  let text = '';
  for (let end = whole.length; end > 0 && number.units > 0; end -= DIGITS_A_UNIT)
    text += String.fromCharCode(Number(whole.slice(Math.max(end - DIGITS_A_UNIT, 0), end))).replace('\0', '');
  return text;
}

function increment(context: Context, value: Value, by: Value): Value {
  const text = asText(value, context.locale);
  const amount = asNumber(by, context);
  if (amount instanceof Failure) return amount;
  return isEmpty(by) ? text : serialIncrement(text, truncated(amount).units);
}

/** A sigma at the end of a word has a form of its own. */
const lower = (text: string): string => lowerCase(text.replace(/(?<=\S)\u03A3(?!\S)/g, 'ς'));

function urlEncoded(text: string): string {
  spend(text.length / 2);
  return encodeURIComponent(text.toWellFormed()).replaceAll('%3A', ':');
}

export const TEXT_FUNCTIONS = [
  define(
    0x30,
    'GetAsText(value)',
    onText((text) => text),
  ),
  define(
    0x52,
    'Length(text)',
    ({ locale }, value) =>
      new Decimal(value instanceof Container ? bytesOf(value, locale).length : countCharacters(asText(value, locale))),
  ),
  define(
    0x57,
    'Left(text; count)',
    cutting((text, count) => text.slice(0, offsetAfter(text, count))),
  ),
  define(
    0x59,
    'Right(text; count)',
    cutting((text, count) => text.slice(offsetAfter(text, countCharacters(text) - count))),
  ),
  define(0x58, 'Middle(text; start; count)', cutting(middle)),
  define(0x62, 'Replace(text; start; count; replacement)', replace),
  define(0x61, 'Position(text; search; start; occurrence)', position),
  define(
    0x60,
    'PatternCount(text; search)',
    onTexts((text, search) => new Decimal(countMatches(lowerCase(text), lowerCase(search)))),
  ),
  define(0x63, 'Substitute(text; search; replacement)', { groupSize: 2, run: substitute }),
  define(0x65, 'Filter(text; allowed)', onTexts(filter)),
  define(0x51, 'Exact(text; other)', (context, text, other) =>
    truthValue(
      text instanceof Container && other instanceof Container
        ? text.packed.equals(other.packed)
        : asText(text, context.locale) === asText(other, context.locale),
    ),
  ),
  define(0x54, 'Lower(text)', onText(lower)),
  define(0x55, 'Upper(text)', onText(upperCase)),
  define(0x64, 'Trim(text)', onText(trim)),
  define(0xf3, 'TrimAll(text; fullWidthToo; type)', cutting(trimAll)),
  define(0xe2, 'Quote(text)', onText(quoteText)),
  define(0xfb03, 'Char(number)', char),
  define(0xfb02, 'Code(text)', onText(code)),
  define(0x6f, 'SerialIncrement(text; by)', increment),
  define(0xfb00, 'GetAsURLEncoded(text)', onText(urlEncoded)),
];
