/** Checks passwords at scrypt's cost only once, so that a pool's hundredth connection is as quick as a local one. */
import { createHmac, randomBytes } from 'node:crypto';
import { type PasswordHash, verifyPassword } from '../../engine/accounts/passwords.js';
import { RecentlyUsed } from '../../model/recently-used.js';

const MOST_REMEMBERED = 10_000;

export class PasswordChecks {
  private readonly secret = randomBytes(32);
  /** The checks that are running, and those that succeeded. */
  private readonly checks = new RecentlyUsed<Promise<boolean>>(MOST_REMEMBERED);

  /** `account` keeps apart the checks of unknown accounts, which all have the same hash. */
  async check(account: string, password: string, hash: PasswordHash): Promise<boolean> {
    const key = createHmac('sha256', this.secret)
      .update(JSON.stringify([account, password, hash]))
      .digest('base64');
    const known = this.checks.get(key);
    if (known) return known;
    const check = verifyPassword(password, hash).catch(() => false);
    this.checks.set(key, check, 1);
    if (!(await check)) this.checks.forget(key);
    return check;
  }
}
