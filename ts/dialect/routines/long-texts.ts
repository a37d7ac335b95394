/** Searching and building text in steps, so that a statement can stop within them and its memory is counted. */
import { makeRoomForText } from '../../model/values/text.js';
import { countWork } from '../../model/workload.js';

/** V8's own routines search or compare about this many characters in a step. */
const CHARACTERS_A_STEP = 16;
/** V8 cannot be stopped in a search, whose time may be the product of the two lengths. So it gets little at a time. */
const LONGEST_SOUGHT = 128;
const LONGEST_SEARCH = 1 << 20;

/** Joins many small parts, each of which would take more memory in a list than in the text. */
export class TextBuilder {
  private whole = '';
  private parts: string[] = [];
  private length = 0;

  add(part: string): void {
    this.length += part.length;
    countWork(1);
    if (this.parts.push(part) === 4096) this.finish();
  }

  finish(): string {
    makeRoomForText(this.length);
    this.whole += this.parts.join('');
    this.parts = [];
    return this.whole;
  }
}

export function standsAt(text: string, sought: string, at: number): boolean {
  countWork(1 + sought.length / CHARACTERS_A_STEP);
  return at >= 0 && text.slice(at, at + sought.length) === sought;
}

/** As `indexOf`. */
export function find(text: string, sought: string, from: number): number {
  const start = sought.slice(0, LONGEST_SOUGHT);
  for (let at = from; at + sought.length <= text.length;) {
    const found = text.slice(at, at + LONGEST_SEARCH + start.length).indexOf(start);
    countWork(found < 0 ? Math.min(text.length - at, LONGEST_SEARCH) : found);
    if (found >= 0 && (start === sought || standsAt(text, sought, at + found))) return at + found;
    at += found < 0 ? LONGEST_SEARCH : found + 1;
  }
  return -1;
}
