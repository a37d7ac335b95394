/** Text as people count it: an emoji, or a letter with its accents, is one character. */
import { SqlError } from '../errors.js';
import { LIMITS } from '../limits.js';

/** Nothing here joins with a neighbour: Latin, Greek, Cyrillic, kana and the common Han characters. */
const NEVER_JOINED = /^[\0-\u02FF\u0370-\u0482\u2010-\u2027\u3041-\u3096\u30A0-\u30FF\u4E00-\u9FFF]*$/;

/** The segmenter's time grows with the square of its input, so it gets a little at a time. */
const WINDOW = 256;

let segmenter: Intl.Segmenter | undefined;

/** Something to measure and slice: the text itself where each code unit is a character. */
export function characters(text: string): string | string[] {
  if (NEVER_JOINED.test(text)) return text;
  segmenter ??= new Intl.Segmenter('en');
  const found: string[] = [];
  for (let at = 0, size = WINDOW; at < text.length;) {
    const segments = Array.from(segmenter.segment(text.slice(at, at + size)), ({ segment }) => segment);
    // The window may cut a surrogate pair, which makes both of its last two segments doubtful.
    const whole = at + size < text.length ? segments.slice(0, -2) : segments;
    size = whole.length === 0 ? size * 2 : WINDOW;
    for (const segment of whole) {
      at += segment.length;
      if (segment === '\r\n') found.push('\r', '\n');
      else found.push(segment);
    }
  }
  return found;
}

export function sliceCharacters(text: string, start: number, end?: number): string {
  const slice = characters(text).slice(start, end);
  return typeof slice === 'string' ? slice : slice.join('');
}

export function countCodePoints(text: string): number {
  let count = text.length;
  for (let at = 0; at < text.length; at++) if ((text.charCodeAt(at) & 0xfc00) === 0xdc00) count--;
  return count;
}

export function checkTextLength(length: number): void {
  if (length > LIMITS.textCharacters)
    throw new SqlError('tooLarge', `Text can have at most ${LIMITS.textCharacters.toLocaleString('en')} characters.`);
}
