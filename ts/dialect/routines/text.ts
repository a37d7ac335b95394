import { SqlError } from '../../model/errors.js';
import { type NumberCell, wholePart } from '../../model/values/numbers.js';
import { characters, checkTextLength, sliceCharacters } from '../../model/values/text.js';

function count(cell: NumberCell): number {
  const whole = wholePart(cell);
  if (whole < 0) throw new SqlError('negativeLength', `A count of characters cannot be negative, and ${whole} is.`);
  return whole;
}

/** One character never becomes two, so ß stays as it is. */
function changeCase(text: string, change: (text: string) => string): string {
  const changed = change(text);
  if (changed.length === text.length) return changed;
  return text.replace(/./gsu, (letter) => (change(letter).length === letter.length ? change(letter) : letter));
}

function trimEnd(text: string, unwanted = ' '): string {
  let end = text.length;
  while (text.endsWith(unwanted, end)) end -= unwanted.length;
  return text.slice(0, end);
}

function trimStart(text: string, unwanted = ' '): string {
  let start = 0;
  while (text.startsWith(unwanted, start)) start += unwanted.length;
  return text.slice(start);
}

function concatenate(...parts: (string | null)[]): string {
  checkTextLength(parts.reduce((length, part) => length + (part?.length ?? 0), 0));
  return parts.join('');
}

function repeat(text: string, times: NumberCell): string {
  checkTextLength(text.length * count(times));
  return text.repeat(count(times));
}

function substring(text: string, start: NumberCell, length?: NumberCell): string {
  const first = Math.max(wholePart(start), 1) - 1;
  return sliceCharacters(text, first, length === undefined ? undefined : first + count(length));
}

function locate(sought: string, text: string, start: NumberCell = 1): number {
  const skipped = sliceCharacters(text, 0, Math.max(wholePart(start), 1) - 1).length;
  const at = text.indexOf(sought, skipped);
  return at < 0 ? 0 : characters(text.slice(0, at)).length + 1;
}

function replace(text: string | null, sought: string | null, replacement: string | null): string | null {
  if (text === null || sought === null) return text;
  const parts = text.split(sought);
  checkTextLength(text.length + (parts.length - 1) * ((replacement?.length ?? 0) - sought.length));
  return parts.join(replacement ?? '');
}

function splice(
  text: string | null,
  start: NumberCell | null,
  length: NumberCell | null,
  inserted: string | null,
): string | null {
  if (text === null || start === null || length === null) return null;
  const first = Math.max(wholePart(start), 1) - 1;
  return concatenate(sliceCharacters(text, 0, first), inserted, sliceCharacters(text, first + count(length)));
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
  const missing = count(length) - characters(text).length;
  if (missing <= 0) return sliceCharacters(text, 0, count(length));
  const { length: width } = characters(filler);
  const padding = repeat(filler, Math.floor(missing / width)) + sliceCharacters(filler, 0, missing % width);
  return isLeft ? concatenate(padding, text) : concatenate(text, padding);
}

const SOUNDEX_GROUPS = ['AEIOUY', 'BFPV', 'CGJKQSXZ', 'DT', 'L', 'MN', 'R'];

function soundex(text: string): string | null {
  const [first, ...rest] = text.toUpperCase().match(/[A-Z]/g) ?? [];
  if (first === undefined) return null;
  const groups = [first, ...rest.filter((letter) => letter !== 'H' && letter !== 'W')].map((letter) =>
    SOUNDEX_GROUPS.findIndex((group) => group.includes(letter)),
  );
  const digits = groups.filter((group, at) => at > 0 && group > 0 && group !== groups[at - 1]);
  return `${first}${digits.join('')}000`.slice(0, 4);
}

export const TEXT_ROUTINES = {
  upper: (text: string): string => changeCase(text, (part) => part.toUpperCase()),
  lower: (text: string): string => changeCase(text, (part) => part.toLowerCase()),
  length: (text: string): number => characters(text).length,
  byteLength: (text: string): number => Buffer.byteLength(text),
  trimStart,
  trimEnd,
  trim: (text: string, unwanted?: string): string => trimStart(trimEnd(text, unwanted), unwanted),
  left: (text: string, length: NumberCell): string => sliceCharacters(text, 0, count(length)),
  right: (text: string, length: NumberCell): string => (count(length) > 0 ? sliceCharacters(text, -count(length)) : ''),
  substring,
  repeat,
  spaces: (length: NumberCell): string => repeat(' ', length),
  padStart: (text: string, length: NumberCell, filler = ' '): string => padded(text, length, filler, true),
  padEnd: (text: string, length: NumberCell, filler = ' '): string => padded(text, length, filler, false),
  locate,
  contains: (text: string, sought: string): number => Number(text.includes(sought)),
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
