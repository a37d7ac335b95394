/** Serial numbers that are text, such as `INV-0099`. */
import { spend } from '../budget.js';
import { checkLimit } from '../limits.js';
import { narrowed, widened } from '../values/formats.js';

const DIGIT = /\p{Nd}/u;
const FULL_WIDTH = /[\uFF10-\uFF19]/;

/** Adds the whole part of `by` to the last run of digits, which keeps its width. Without digits, `by` is appended. */
export function serialIncrement(text: string, by: number | bigint): string {
  const increment = typeof by === 'bigint' ? by : BigInt(Math.trunc(by));
  let end = text.length;
  while (end > 0 && !DIGIT.test(text[end - 1]!)) end--;
  let start = end;
  while (start > 0 && DIGIT.test(text[start - 1]!)) start--;
  if (start === end) return text + increment;
  // The time to read a bigint grows faster than its length.
  checkLimit('elements', end - start);
  spend(text.length - end + (end - start) ** 1.25);
  const run = text.slice(start, end);
  const sum = String(BigInt(narrowed(run).replace(/\D/g, '0')) + increment).padStart(run.length, '0');
  return text.slice(0, start) + (FULL_WIDTH.test(run) ? widened(sum) : sum) + text.slice(end);
}
