/**
 * Text as people count it: an emoji, or a letter with its accents, is one character. Nothing here reads more of a text
 * than its answer needs. Places are offsets in code units, between two characters.
 */
import { countWork, requireMemory } from '../../model/workload.js';

/** None of these joins with another of them: Latin, Greek, Cyrillic, kana and the common Han characters. */
const PLAIN = '\\0-\\u02FF\\u0370-\\u0482\\u2010-\\u2027\\u3041-\\u3096\\u30A0-\\u30FF\\u4E00-\\u9FFF';
const NOT_PLAIN = new RegExp(`[^${PLAIN}]`);
const TWO_PLAIN = new RegExp(`[${PLAIN}]{2}`);

const LONGEST_RUN = 1 << 16;
/** The segmenter's time grows with the square of its input, so it gets a little at a time. */
const WINDOW = 256;
const STEPS_A_SEGMENT = 100;

let segmenter: Intl.Segmenter | undefined;

function segmentsOf(text: string): Intl.Segments {
  countWork(text.length);
  return (segmenter ??= new Intl.Segmenter('en')).segment(text);
}

/** How many code units from `at` are each a character, up to `most`. */
function plainRun(text: string, at: number, most: number): number {
  const piece = text.slice(at, at + Math.min(most, LONGEST_RUN) + 1);
  const other = piece.search(NOT_PLAIN);
  if (other < 0 && at + piece.length === text.length) return Math.min(piece.length, most);
  // What follows may join the last of the run.
  return Math.max((other < 0 ? piece.length : other) - 1, 0);
}

/** For a character of hundreds of code units, such as a letter under a heap of accents. */
function lengthOfLongCharacter(text: string, at: number): number {
  for (let size = 2 * WINDOW; ; size *= 2) {
    requireMemory(4 * size);
    const { length } = segmentsOf(text.slice(at, at + size)).containing(0)!.segment;
    if (length < size - 2 || at + size >= text.length) return length;
  }
}

/** The lengths of the next few characters from `at`: at least one, and at most `most`. */
function nextLengths(text: string, at: number, most: number): number[] {
  const window = text.slice(at, at + WINDOW);
  const plainAgain = window.search(TWO_PLAIN);
  // The window may cut a character, or a surrogate pair that would have joined one.
  const sure = plainAgain >= 0 ? plainAgain + 1 : at + WINDOW < text.length ? WINDOW - 2 : window.length;
  const lengths: number[] = [];
  for (const { segment, index } of segmentsOf(plainAgain >= 0 ? window.slice(0, sure) : window)) {
    if (index + segment.length > sure || lengths.length >= most) break;
    if (segment === '\r\n') lengths.push(1, 1);
    else lengths.push(segment.length);
  }
  countWork(STEPS_A_SEGMENT * lengths.length);
  return lengths.length > 0 ? lengths.slice(0, most) : [lengthOfLongCharacter(text, at)];
}

/** Goes from a place over `most` characters, or to the end. Gives the new place, and how many that was. */
function walk(text: string, from: number, most: number): { at: number; count: number } {
  let at = from;
  let count = 0;
  while (at < text.length && count < most) {
    const run = plainRun(text, at, most - count);
    countWork(run);
    at += run;
    count += run;
    if (run > 0) continue;
    for (const length of nextLengths(text, at, most - count)) {
      at += length;
      count++;
    }
  }
  return { at, count };
}

export const countCharacters = (text: string): number => walk(text, 0, Infinity).count;

/** The place `count` characters after `from`, or the end. */
export const placeAfter = (text: string, count: number, from = 0): number => walk(text, from, count).at;

/** The nearest place at or before `offset` that is known to be one without reading from the start. */
function placeNear(text: string, offset: number): number {
  for (let at = offset; at > 0; at--) {
    countWork(1);
    if (NOT_PLAIN.test(text[at]!) || text[at - 1] === '\u200D') continue;
    // Only a joiner or a prefixed mark takes a plain character after it.
    const around = text.slice(Math.max(at - 2, 0), at + 1);
    if (!NOT_PLAIN.test(text[at - 1]!) || segmentsOf(around).containing(around.length - 1)!.segment.length === 1)
      return at;
  }
  return 0;
}

/** The place before the last `count` characters, or the start. */
export function placeBeforeLast(text: string, count: number): number {
  if (count === 0) return text.length;
  for (let start = text.length, reach = count; ; reach *= 2) {
    start = placeNear(text, start - reach);
    const found = walk(text, start, Infinity).count;
    if (found >= count || start === 0) return placeAfter(text, found - count, start);
  }
}
