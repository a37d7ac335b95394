/**
 * Characters as FileMaker counts them: a code point with the combining marks after it, a run of Hangul jamo, or CR LF.
 * Joined emoji and flags are several, unlike in SQL, which follows today's Unicode.
 */
import { spend } from '../budget.js';

/** Matches unless each code unit is a character, as in Latin, Greek, Cyrillic, kana, and the common Han and Hangul. */
const MAY_JOIN =
  /\r\n|[^\0-\u02FF\u0370-\u0482\u1E00-\u20CF\u2100-\u2CEE\u3030-\u3098\u309B-\uA66E\uAC00-\uD7FF\uFF00-\uFFFF]/;
const LAST_IN_ORDER = '\u0345';
const combining = new Map<number, boolean>();

/** Whether its combining class is not zero. JavaScript tells that only by how normalization reorders marks. */
function isCombining(codePoint: number): boolean {
  if (codePoint < 0x300) return false;
  let isKnown = combining.get(codePoint);
  if (isKnown === undefined) {
    const mark = String.fromCodePoint(codePoint);
    if (!/\p{M}/u.test(mark)) return false;
    isKnown = mark === LAST_IN_ORDER || !(LAST_IN_ORDER + mark).normalize('NFD').startsWith(LAST_IN_ORDER);
    combining.set(codePoint, isKnown);
  }
  return isKnown;
}

const isJamo = (codePoint: number): boolean => codePoint >= 0x1100 && codePoint <= 0x11ff;
const widthOf = (codePoint: number): number => (codePoint > 0xffff ? 2 : 1);

/** Where the character that starts at `at` ends. */
export function characterEnd(text: string, at: number): number {
  const first = text.codePointAt(at)!;
  if (first === 0x0d || first === 0x0a) return at + (text.startsWith('\r\n', at) ? 2 : 1);
  let end = at + widthOf(first);
  while (end < text.length) {
    const next = text.codePointAt(end)!;
    if (!isCombining(next) && !(isJamo(first) && isJamo(next))) break;
    end += widthOf(next);
  }
  spend(end - at);
  return end;
}

/** The offset that lies `count` characters after `from`, or the end of the text. */
export function offsetAfter(text: string, count: number, from = 0): number {
  if (count <= 0) return from;
  if (!MAY_JOIN.test(text.slice(from, from + count + 1))) return Math.min(from + count, text.length);
  let at = from;
  for (let left = count; left > 0 && at < text.length; left--) at = characterEnd(text, at);
  return at;
}

export function countCharacters(text: string): number {
  if (!MAY_JOIN.test(text)) return text.length;
  let count = 0;
  for (let at = 0; at < text.length; at = characterEnd(text, at)) count++;
  return count;
}

export function* eachCharacter(text: string): Generator<string> {
  for (let at = 0; at < text.length;) yield text.slice(at, (at = characterEnd(text, at)));
}

/** JavaScript changes the case of these by their neighbours, or of pairs. */
const CHANGED_TOGETHER = /[\u03A3\uD800-\uDFFF]/;

/** FileMaker changes case one code unit at a time, so `ß` stays and no offset moves. */
function changeCase(text: string, change: (text: string) => string): string {
  const whole = change(text);
  if (whole.length === text.length && !CHANGED_TOGETHER.test(text)) return whole;
  spend(4 * text.length);
  return text.replace(/[\0-\x7F]+|[^]/g, (part) => {
    const changed = change(part);
    return changed.length === part.length ? changed : part;
  });
}

export function upperCase(text: string): string {
  return changeCase(text, (part) => part.toUpperCase());
}

export function lowerCase(text: string): string {
  return changeCase(text, (part) => (part === 'İ' ? 'i' : part.toLowerCase()));
}
