/** Lets calculations rest on one another more deeply than the JavaScript stack allows. */
import type { Value } from '../../calculation/index.js';

/** How many may wait, as when each record's balance rests on the one before it. */
const MOST_POSTPONED = 25_000;

/** Unwinds the stack, so that a deeply nested value can be worked out first. */
export class Postponed extends Error {
  /** The values that `work` has had to wait for. */
  readonly awaited = new Map<string, Value>();

  constructor(
    readonly key: string,
    readonly work: () => Value,
  ) {
    super();
  }
}

export class Postponements {
  /** What the running work has waited for. No cache may drop these, or it would wait for them without end. */
  awaited: ReadonlyMap<string, Value> | undefined;

  constructor(private readonly tooDeep: () => Error) {}

  /** Works out `first`, which `work` has thrown, and starts `work` again until it ends. */
  finish<Result>(work: () => Result, first: Postponed): Result {
    const outer = this.awaited;
    const own = new Map<string, Value>();
    const waiting = [first];
    const keys = new Set([first.key]);
    for (;;) {
      const next = waiting.at(-1);
      this.awaited = next?.awaited ?? own;
      try {
        if (!next) return work();
        (waiting.at(-2)?.awaited ?? own).set(next.key, next.work());
        keys.delete(waiting.pop()!.key);
      } catch (error) {
        if (!(error instanceof Postponed)) throw error;
        if (waiting.length >= MOST_POSTPONED || keys.has(error.key)) throw this.tooDeep();
        waiting.push(error);
        keys.add(error.key);
      } finally {
        this.awaited = outer;
      }
    }
  }
}
