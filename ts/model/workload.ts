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

let keeper: ((characters: number) => void) | undefined;

/** A host counts what all its clients keep. Nobody else does. */
export function useKeeper(next: (characters: number) => void): void {
  keeper = next;
}

/** Counts text that outlasts its statement, or with a negative number its release. Throws if there is no room. */
export function countKept(characters: number): void {
  if (characters !== 0) keeper?.(characters);
}
