/**
 * Counts the steps of the evaluation that is under way. Evaluations nest and never overlap, so one count serves them
 * all, and any function can add its own work to it. Outside an evaluation nothing is limited.
 */
import { checkLimit } from './limits.js';

export interface Supervisor {
  /** Throws to stop the evaluation. */
  checkProgress(): void;
  checkMemory(): void;
}

/** V8's own routines search or copy about this many characters in the time of one instruction. */
export const CHARACTERS_A_STEP = 64;

const STEPS_BETWEEN_CHECKS = 4096;
/** A step makes at most `CHARACTERS_A_STEP` characters, so little memory can be taken between two counts of it. */
const STEPS_BETWEEN_CENSUSES = 250_000;

const count = { steps: 0, limitFrom: 0, nextCheck: STEPS_BETWEEN_CHECKS, nextCensus: STEPS_BETWEEN_CENSUSES };
let supervisor: Supervisor | undefined;

function check(): void {
  count.nextCheck = count.steps + STEPS_BETWEEN_CHECKS;
  if (!supervisor) return;
  checkLimit('steps', count.steps - count.limitFrom);
  supervisor.checkProgress();
  if (count.steps < count.nextCensus) return;
  count.nextCensus = count.steps + STEPS_BETWEEN_CENSUSES;
  supervisor.checkMemory();
}

export function spend(steps: number): void {
  count.steps += steps;
  if (count.steps >= count.nextCheck) check();
}

/** Gives the supervisor before this one, to be put back. The outermost evaluation starts a new budget. */
export function supervise(next: Supervisor | undefined): Supervisor | undefined {
  const previous = supervisor;
  if (!previous) count.limitFrom = count.steps;
  supervisor = next;
  return previous;
}
