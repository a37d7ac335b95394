import { SqlError } from '../../model/errors.js';
import { type NumberCell, wholePart } from '../../model/values/numbers.js';
import { makeRoomForText } from '../../model/values/text.js';
import { countWork } from '../../model/workload.js';
import { countCharacters, placeAfter, placeBeforeLast } from './characters.js';
import { like } from './like.js';
import { find, standsAt, TextBuilder } from './long-texts.js';

const firstCharacters = (text: string, length: number): string => text.slice(0, placeAfter(text, length));

function count(cell: NumberCell): number {
  const whole = wholePart(cell);
  if (whole < 0) throw new SqlError('negativeLength', `A count of characters cannot be negative, and ${whole} is.`);
  return whole;
}

/** One character never becomes two, so ß stays as it is. */
function changeCase(text: string, change: (text: string) => string): string {
  const changed = change(text);
  if (changed.length === text.length) return changed;
  const result = new TextBuilder();
  for (const letter of text) result.add(change(letter).length === letter.length ? change(letter) : letter);
  return result.finish();
}

function trimEnd(text: string, unwanted = ' '): string {
  let end = text.length;
  while (standsAt(text, unwanted, end - unwanted.length)) end -= unwanted.length;
  return text.slice(0, end);
}

function trimStart(text: string, unwanted = ' '): string {
  let start = 0;
  while (standsAt(text, unwanted, start)) start += unwanted.length;
  return text.slice(start);
}

function concatenate(...parts: (string | null)[]): string {
  makeRoomForText(parts.reduce((length, part) => length + (part?.length ?? 0), 0));
  return parts.join('');
}

function repeat(text: string, times: NumberCell): string {
  makeRoomForText(text.length * count(times));
  return text.repeat(count(times));
}

function substring(text: string, start: NumberCell, length?: NumberCell): string {
  const from = placeAfter(text, wholePart(start) - 1);
  return text.slice(from, length === undefined ? undefined : placeAfter(text, count(length), from));
}

function locate(sought: string, text: string, start: NumberCell = 1): number {
  const at = find(text, sought, placeAfter(text, wholePart(start) - 1));
  return at < 0 ? 0 : countCharacters(text.slice(0, at)) + 1;
}

function replace(text: string | null, sought: string | null, replacement: string | null): string | null {
  if (text === null || sought === null) return text;
  const result = new TextBuilder();
  let from = 0;
  for (let at; (at = find(text, sought, from)) >= 0; from = at + sought.length)
    result.add(text.slice(from, at) + (replacement ?? ''));
  result.add(text.slice(from));
  return result.finish();
}

function splice(
  text: string | null,
  start: NumberCell | null,
  length: NumberCell | null,
  inserted: string | null,
): string | null {
  if (text === null || start === null || length === null) return null;
  const from = placeAfter(text, wholePart(start) - 1);
  return concatenate(text.slice(0, from), inserted, text.slice(placeAfter(text, count(length), from)));
}

function fromCodePoint(code: NumberCell): string {
  const point = wholePart(code);
  if (point >= 0 && point <= 0x10ffff && (point < 0xd800 || point > 0xdfff)) return String.fromCodePoint(point);
  throw new SqlError('outOfRange', `No character has the code ${point}.`);
}

function byteCharacter(code: NumberCell): string {
  const byte = wholePart(code);
  if (byte >= 0 && byte <= 0xff) return String.fromCharCode(byte);
  throw new SqlError(
    'outOfRange',
    `CHR takes a code from 0 to 255, not ${byte}. CHAR(n) takes any Unicode code point.`,
  );
}

/** Text that is too long already is cut short. */
function padded(text: string, length: NumberCell, filler: string, isLeft: boolean): string {
  const kept = firstCharacters(text, count(length));
  const missing = count(length) - countCharacters(kept);
  if (missing <= 0) return kept;
  const width = countCharacters(filler);
  const padding = repeat(filler, Math.floor(missing / width)) + firstCharacters(filler, missing % width);
  return isLeft ? concatenate(padding, text) : concatenate(text, padding);
}

const SOUNDEX_GROUPS = ['AEIOUY', 'BFPV', 'CGJKQSXZ', 'DT', 'L', 'MN', 'R'];

function soundex(text: string): string | null {
  let code = '';
  let lastGroup = 0;
  for (const [letter] of text.toUpperCase().matchAll(/[A-Z]/g)) {
    countWork(1);
    if (code !== '' && (letter === 'H' || letter === 'W')) continue;
    const group = SOUNDEX_GROUPS.findIndex((letters) => letters.includes(letter));
    if (code === '') code = letter;
    else if (group > 0 && group !== lastGroup) code += group;
    if (code.length === 4) break;
    lastGroup = group;
  }
  return code === '' ? null : code.padEnd(4, '0');
}

export const TEXT_ROUTINES = {
  upper: (text: string): string => changeCase(text, (part) => part.toUpperCase()),
  lower: (text: string): string => changeCase(text, (part) => part.toLowerCase()),
  length: (text: string): number => countCharacters(text),
  byteLength: (text: string): number => Buffer.byteLength(text),
  trimStart,
  trimEnd,
  trim: (text: string, unwanted?: string): string => trimStart(trimEnd(text, unwanted), unwanted),
  left: (text: string, length: NumberCell): string => firstCharacters(text, count(length)),
  right: (text: string, length: NumberCell): string => text.slice(placeBeforeLast(text, count(length))),
  substring,
  repeat,
  spaces: (length: NumberCell): string => repeat(' ', length),
  padStart: (text: string, length: NumberCell, filler = ' '): string => padded(text, length, filler, true),
  padEnd: (text: string, length: NumberCell, filler = ' '): string => padded(text, length, filler, false),
  locate,
  contains: (text: string, sought: string): number => Number(find(text, sought, 0) >= 0),
  like: (text: string, pattern: string, escape?: string): number => Number(like(text, pattern, escape)),
  byteCharacter,
  fromCodePoint,
  firstCodePoint: (text: string): number => text.codePointAt(0)!,
  soundex,
};

/** The routines that join text, which take NULL for empty text. */
export const JOINING_ROUTINES = {
  concatenate,
  /** `-` on text moves the left side's trailing blanks to the end. */
  concatenateTightly(left: string | null, right: string | null): string {
    const trimmed = trimEnd(left ?? '');
    return concatenate(trimmed, right, left?.slice(trimmed.length) ?? null);
  },
  concatenateWith: (separator: string | null, ...parts: (string | null)[]): string =>
    concatenate(...parts.filter((part) => part !== null).flatMap((part, at) => (at > 0 ? [separator, part] : part))),
  replace,
  splice,
};
