/** Lists of values: the lines of a text. A final line break adds no value, and CR LF is two breaks. */
import { spend } from '../budget.js';
import { checkLimit } from '../limits.js';
import { lowerCase } from '../values/characters.js';
import { asInteger, asText } from '../values/conversions.js';
import { Decimal } from '../values/decimal.js';
import { EMPTY, ERROR } from '../values/value.js';
import { define, type Implementation, onText } from './definition.js';
import { type Ordering, orderingOf } from './orderings.js';
import { cutting, onTexts } from './text.js';

/** Where the value that starts at `from` ends. */
function endOfValue(text: string, from: number): number {
  let at = from;
  for (; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit === 0x0d || unit === 0x0a || unit === 0x2028 || unit === 0x2029) break;
  }
  spend((at - from + 4) / 16);
  return at;
}

function skipValues(text: string, count: number, from = 0): number {
  let at = from;
  for (let left = count; left > 0 && at < text.length; left--) at = endOfValue(text, at) + 1;
  return at;
}

function countValues(text: string): number {
  let count = 0;
  for (let at = 0; at < text.length; at = endOfValue(text, at) + 1) count++;
  return count;
}

export function splitValues(text: string): string[] {
  const values: string[] = [];
  for (let at = 0; at < text.length; at++) {
    checkLimit('elements', values.push(text.slice(at, (at = endOfValue(text, at)))));
  }
  spend(values.length);
  return values;
}

/** The breaks between the values stay as they were, and the last becomes CR. */
function middleValues(text: string, first: number, count: number): string {
  const from = skipValues(text, first - 1);
  return count > 0 && from < text.length ? `${text.slice(from, skipValues(text, count, from) - 1)}\r` : '';
}

function valueAt(text: string, number: number): string {
  const from = skipValues(text, (number | 0) - 1);
  return (number | 0) < 1 ? '' : text.slice(from, endOfValue(text, from));
}

/** Each value that stays keeps its own line break. */
function filterValues(text: string, allowed: string): string {
  const kept = new Set(splitValues(lowerCase(allowed)));
  let filtered = '';
  let end = -1;
  for (const value of splitValues(text)) {
    end += value.length + 1;
    if (kept.has(lowerCase(value))) filtered += value + (text[end] ?? '\r');
  }
  return filtered;
}

function reordering(arrange: (values: string[], ordering: Ordering) => string[]): Implementation {
  return ({ locale }, list, type = EMPTY, language = EMPTY) => {
    const ordering = orderingOf(asInteger(type, locale), asText(language, locale), locale);
    if (!ordering) return ERROR;
    return arrange(splitValues(asText(list, locale)), ordering)
      .map((value) => `${value}\r`)
      .join('');
  };
}

function unique(values: string[], ordering: Ordering): string[] {
  const seen = new Set<string>();
  return values.filter((value) => seen.size < seen.add(ordering.key(value)).size);
}

export const LIST_FUNCTIONS = [
  define(
    0x6e,
    'ValueCount(values)',
    onText((text) => new Decimal(countValues(text))),
  ),
  define(0x3f, 'GetValue(values; number)', cutting(valueAt)),
  define(
    0x5d,
    'LeftValues(values; count)',
    cutting((text, count) => middleValues(text, 1, count)),
  ),
  define(0x5e, 'MiddleValues(values; start; count)', cutting(middleValues)),
  define(
    0x5f,
    'RightValues(values; count)',
    cutting((text, count) => middleValues(text, countValues(text) - count + 1, count)),
  ),
  define(0x66, 'FilterValues(values; allowed)', onTexts(filterValues)),
  define(
    0xf905,
    'SortValues(values; type?; language?)',
    reordering((values, ordering) => ordering.sort(values)),
  ),
  define(0xf906, 'UniqueValues(values; type?; language?)', reordering(unique)),
];
