/** Measures of text, and its limit. */
import { SqlError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { requireMemory } from '../workload.js';

export function countCodePoints(text: string): number {
  let count = text.length;
  for (let at = 0; at < text.length; at++) if ((text.charCodeAt(at) & 0xfc00) === 0xdc00) count--;
  return count;
}

export function checkTextLength(length: number): void {
  if (length > LIMITS.textCharacters)
    throw new SqlError('tooLarge', `Text can have at most ${LIMITS.textCharacters.toLocaleString('en')} characters.`);
}

/** Call it before making a text of this length. V8 takes up to two bytes a character, and SQLite's copy one or more. */
export function makeRoomForText(length: number): void {
  checkTextLength(length);
  requireMemory(3 * length);
}
