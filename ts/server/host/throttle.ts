/** Slows the guessing of passwords. The wait comes before the check, so guessing on many connections gains nothing. */

interface Pace {
  /** How many failures cost nothing. */
  readonly free: number;
  readonly firstGapMs: number;
  readonly longestGapMs: number;
}

interface Failures {
  count: number;
  latest: number;
  nextTry: number;
}

const FORGET_MS = 10 * 60_000;
const MOST_REMEMBERED = 50_000;

export class Throttle {
  /** In order of their latest failure. */
  private readonly failures = new Map<string, Failures>();

  constructor(private readonly pace: Pace) {}

  /** Takes the next turn to try, and gives the time until then. Gives nothing if that is over `longestMs`. */
  takeTurn(key: string, longestMs: number): number | undefined {
    const now = performance.now();
    const failures = this.recent(key, now);
    if (!failures) return 0;
    const waitMs = Math.max(0, failures.nextTry - now);
    if (waitMs > longestMs) return undefined;
    failures.nextTry = now + waitMs + this.gapMs(failures);
    return waitMs;
  }

  fail(key: string): void {
    const now = performance.now();
    const failures = this.recent(key, now) ?? { count: 0, latest: now, nextTry: now };
    [failures.count, failures.latest] = [failures.count + 1, now];
    failures.nextTry = Math.max(failures.nextTry, now + this.gapMs(failures));
    this.failures.delete(key);
    this.failures.set(key, failures);
    if (this.failures.size > MOST_REMEMBERED) this.failures.delete(this.failures.keys().next().value!);
  }

  forget(key: string): void {
    this.failures.delete(key);
  }

  private recent(key: string, now: number): Failures | undefined {
    const failures = this.failures.get(key);
    return failures && now - failures.latest < FORGET_MS ? failures : undefined;
  }

  private gapMs({ count }: Failures): number {
    const { free, firstGapMs, longestGapMs } = this.pace;
    return count < free ? 0 : Math.min(firstGapMs * 2 ** (count - free), longestGapMs);
  }
}
