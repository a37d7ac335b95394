/** The values of global fields are not in SQLite, so a transaction keeps the earlier ones, to roll back to. */
import { countKept } from '../../model/workload.js';
import type { TransactionState } from './transaction-state.js';

export type Globals = Map<string, Buffer>;

/** `point` is 0 for the transaction's start, and one more than a savepoint's position. */
export function markGlobals(state: TransactionState, globals: Globals, point: number): void {
  state.earlierGlobals.splice(point, Infinity, new Map(globals));
}

export function replaceGlobals(globals: Globals, values: Iterable<readonly [string, Buffer]>): void {
  if (globals.size > 0) globals.clear();
  for (const [key, repetitions] of values) globals.set(key, repetitions);
}

/** A value must not outlive the field, or the wider type, that was made for it. */
export function restoreGlobals(state: TransactionState, globals: Globals, point: number): void {
  const earlier = state.earlierGlobals[point];
  if (earlier) replaceGlobals(globals, earlier);
}

function bytesOf({ earlierGlobals }: TransactionState, globals: Globals): number {
  let bytes = 0;
  for (const value of new Set([globals, ...earlierGlobals].flatMap((each) => [...each.values()])))
    bytes += value.length;
  return bytes;
}

/** Counts the present and the earlier values towards all that a host's clients keep. Throws if there is no room. */
export function countGlobals(state: TransactionState, globals: Globals): void {
  const bytes = bytesOf(state, globals);
  countKept(bytes - state.globalBytes);
  state.globalBytes = bytes;
}

/** Call it after each request. It gives back the room of the values that are gone. */
export function recountGlobals(state: TransactionState, globals: Globals): void {
  if (state.globalBytes > 0 && bytesOf(state, globals) < state.globalBytes) countGlobals(state, globals);
}
