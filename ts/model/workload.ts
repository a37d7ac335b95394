/**
 * Lets code that runs inside a statement count its work and its memory against that statement. SQLite does not call
 * back while a routine runs, so a long one must ask whether to go on. Outside a statement nothing is limited.
 */
export interface Meter {
  /** Throws if the running statement is to stop. */
  checkProgress(): void;
  /** Throws unless the running statement's budget has this much left. */
  requireMemory(bytes: number): void;
}

/** A few milliseconds' worth. */
const STEPS_BETWEEN_CHECKS = 1 << 16;
const NEGLIGIBLE_BYTES = 1 << 16;

let meter: Meter | undefined;
let uncheckedSteps = 0;

export function useMeter(next: Meter): void {
  meter = next;
}

/** A step is about one turn of a short loop. */
export function countWork(steps: number): void {
  if ((uncheckedSteps += steps) < STEPS_BETWEEN_CHECKS) return;
  uncheckedSteps = 0;
  meter?.checkProgress();
}

/** Call it before allocating. */
export function requireMemory(bytes: number): void {
  if (bytes > NEGLIGIBLE_BYTES) meter?.requireMemory(bytes);
}
