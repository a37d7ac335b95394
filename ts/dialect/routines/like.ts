/** LIKE. `_` stands for one code point. */
import { SqlError } from '../../model/errors.js';
import { countCodePoints } from '../../model/values/text.js';
import { countWork, requireMemory } from '../../model/workload.js';

const ANY_RUN = -1;
const ANY_ONE = -2;

function readPattern(pattern: string, escape: string | undefined): Int32Array {
  if (escape !== undefined && countCodePoints(escape) !== 1)
    throw new SqlError('badEscapeCharacter', 'The ESCAPE of LIKE must be one character.');
  requireMemory(Int32Array.BYTES_PER_ELEMENT * pattern.length);
  const steps = new Int32Array(pattern.length);
  let count = 0;
  let escaped = false;
  for (const character of pattern) {
    countWork(1);
    if (!escaped && character === escape) {
      escaped = true;
      continue;
    }
    const isWild = !escaped && (character === '%' || character === '_');
    steps[count++] = isWild ? (character === '%' ? ANY_RUN : ANY_ONE) : character.codePointAt(0)!;
    escaped = false;
  }
  if (escaped) throw new SqlError('badEscapeSequence', 'The pattern ends with its escape character. Write it twice.');
  return count === steps.length ? steps : steps.subarray(0, count);
}

const widthOf = (point: number): number => (point > 0xffff ? 2 : 1);

/** Only the latest `%` is ever tried again. */
export function like(text: string, pattern: string, escape?: string): boolean {
  const steps = readPattern(pattern, escape);
  let next = 0;
  let retryNext = -1;
  for (let at = 0, retryAt = 0; at < text.length;) {
    countWork(1);
    const point = text.codePointAt(at)!;
    if (steps[next] === ANY_RUN) {
      retryNext = ++next;
      retryAt = at;
    } else if (steps[next] === ANY_ONE || steps[next] === point) {
      next++;
      at += widthOf(point);
    } else if (retryNext < 0) {
      return false;
    } else {
      next = retryNext;
      at = retryAt += widthOf(text.codePointAt(retryAt)!);
    }
  }
  while (steps[next] === ANY_RUN) next++;
  return next === steps.length;
}
