/** When a try at a password may be checked, and when its failure may be told. */
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { SqlError } from '../../model/errors.js';
import { nameKey } from '../../model/schema.js';
import { Refusal } from './refusal.js';
import { Throttle } from './throttle.js';

/** Every failure takes at least this long, which also hides the differences between failures. */
const FAILURE_MS = 500;
const LONGEST_TURN_MS = 8000;

export class LoginPacing {
  private readonly byAccount = new Throttle({ free: 5, firstGapMs: 1000, longestGapMs: 8000 });
  /** Against trying one password on many accounts. It is milder, as many users may share an address. */
  private readonly byAddress = new Throttle({ free: 30, firstGapMs: 50, longestGapMs: 500 });
  /** For each address, what its next try must wait for. */
  private readonly lines = new Map<string, Promise<unknown>>();

  /** `check` throws if the login is wrong. */
  async attempt<Result>(
    address: string,
    database: string,
    account: string,
    check: () => Promise<Result>,
  ): Promise<Result> {
    const key = createHash('sha256')
      .update(JSON.stringify([address, database, nameKey(account)]))
      .digest('base64');
    let start = performance.now();
    const counted = async (): Promise<Result> => {
      start = performance.now();
      try {
        const result = await check();
        this.byAccount.forget(key);
        return result;
      } catch (error) {
        this.byAccount.fail(key);
        this.byAddress.fail(address);
        throw error;
      }
    };
    try {
      // One at a time, or a burst of guesses would all be under way before the first had counted.
      const turn = await this.inLine(address, async () => {
        const waitMs = this.takeTurn(key, address, database);
        return waitMs > 0 ? waitMs : { result: await counted() };
      });
      return typeof turn === 'number' ? await sleep(turn).then(counted) : turn.result;
    } catch (error) {
      await sleep(Math.max(0, start + FAILURE_MS - performance.now()));
      throw error;
    }
  }

  private takeTurn(key: string, address: string, database: string): number {
    const ownWaitMs = this.byAccount.takeTurn(key, LONGEST_TURN_MS);
    const waitMs = ownWaitMs === undefined ? undefined : this.byAddress.takeTurn(address, LONGEST_TURN_MS);
    if (ownWaitMs !== undefined && waitMs !== undefined) return Math.max(ownWaitMs, waitMs);
    const error = new SqlError('badLogin', 'Too many logins have failed. Wait a minute, and try again.');
    throw new Refusal(error, { reason: 'too many failures', database });
  }

  private inLine<Result>(address: string, work: () => Promise<Result>): Promise<Result> {
    const result = (this.lines.get(address) ?? Promise.resolve()).then(work);
    const leave = (): void => void (this.lines.get(address) === end && this.lines.delete(address));
    const end: Promise<void> = result.then(leave, leave);
    this.lines.set(address, end);
    return result;
  }
}
