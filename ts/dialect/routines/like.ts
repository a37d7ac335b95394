/** LIKE. `_` stands for one code point. */
import { SqlError } from '../../model/errors.js';

const ANY_RUN = -1;
const ANY_ONE = -2;
const STEPS_BETWEEN_CHECKS = 1 << 22;

function readPattern(pattern: string, escape: string | undefined): number[] {
  if (escape !== undefined && Array.from(escape).length !== 1)
    throw new SqlError('badEscapeCharacter', 'The ESCAPE of LIKE must be one character.');
  const steps: number[] = [];
  let escaped = false;
  for (const character of pattern) {
    if (!escaped && character === escape) {
      escaped = true;
      continue;
    }
    const isWild = !escaped && (character === '%' || character === '_');
    steps.push(isWild ? (character === '%' ? ANY_RUN : ANY_ONE) : character.codePointAt(0)!);
    escaped = false;
  }
  if (escaped) throw new SqlError('badEscapeSequence', 'The pattern ends with its escape character. Write it twice.');
  return steps;
}

const widthOf = (point: number): number => (point > 0xffff ? 2 : 1);

/** Only the latest `%` is ever tried again. `checkProgress` may throw, to stop a match that takes long. */
export function like(text: string, pattern: string, escape: string | undefined, checkProgress: () => void): boolean {
  const steps = readPattern(pattern, escape);
  let next = 0;
  let retryNext = -1;
  for (let at = 0, retryAt = 0, work = 1; at < text.length; work++) {
    if (work % STEPS_BETWEEN_CHECKS === 0) checkProgress();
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
  return steps.slice(next).every((step) => step === ANY_RUN);
}
