/** Decides who may open which database. */
import { setTimeout as sleep } from 'node:timers/promises';
import { DECOY_HASH } from '../../engine/accounts/passwords.js';
import { isShared, type PrivilegeSet } from '../../engine/accounts/privilege-sets.js';
import { type Account, findAccount, findSet, readRoster, type Roster } from '../../engine/accounts/roster.js';
import { excerpt, SqlError } from '../../model/errors.js';
import type { Keywords } from '../../model/keywords.js';
import { nameKey, quoteName } from '../../model/schema.js';
import { findDatabase, listDatabases, type ServedDatabase } from './folder.js';
import type { Log } from './log.js';
import { LoginPacing } from './login-pacing.js';
import { PasswordChecks } from './password-checks.js';
import { Refusal } from './refusal.js';

/** What a login is good for. It lasts while the database's roster still says the same. */
export interface Grant {
  readonly database: ServedDatabase;
  readonly account: Account;
  readonly set: PrivilegeSet;
}

/** The host's own thread reads the roster, and must not wait long for a connection that is closing the file. */
const ROSTER_WAIT_MS = 20;
const ROSTER_TRIES = 250;

const isBusy = (error: unknown): boolean => error instanceof SqlError && error.problem === 'lockTimeout';

export async function currentRoster(file: string): Promise<Roster> {
  for (let tries = 1; ; tries++) {
    try {
      return readRoster(file, ROSTER_WAIT_MS);
    } catch (error) {
      if (!isBusy(error) || tries === ROSTER_TRIES) throw error;
      await sleep(ROSTER_WAIT_MS);
    }
  }
}

export function isStillGranted({ account, set }: Grant, roster: Roster): boolean {
  const now = [findAccount(roster, account.name), findSet(roster, set.name)];
  return JSON.stringify(now) === JSON.stringify([account, set]);
}

export function notShared(name: string): SqlError {
  const remedy = "Give its name without a path, and run `fmsql share` on the host. The host's log has the reason.";
  return new SqlError('cannotOpen', `This host shares no database ${quoteName(excerpt(name))}. ${remedy}`);
}

const badLogin = (): SqlError => new SqlError('badLogin', 'Invalid Username/Password. Check UID and PWD.');

const accountName = (keywords: Keywords): string => keywords.text('UID', 'User') ?? '';

/** FileMaker's older keyword writes a space as %20. */
function databaseName(keywords: Keywords): string {
  const name = keywords.text('Database') ?? keywords.text('ServerDataSource', 'SDSN')?.replaceAll('%20', ' ');
  if (name !== undefined) return name;
  const error = new SqlError('cannotOpen', "No database is named. Add Database= with a hosted database's name.");
  throw new Refusal(error, { reason: 'no database named' });
}

export class Logins {
  private readonly passwords = new PasswordChecks();
  private readonly pacing = new LoginPacing();

  constructor(
    private readonly folder: string,
    private readonly log: Log,
  ) {}

  /** Throws a Refusal. */
  async logIn(keywords: Keywords, address: string): Promise<Grant> {
    const name = databaseName(keywords);
    const database = findDatabase(this.folder, name);
    if (!database) throw new Refusal(notShared(name), { reason: 'no such database', database: excerpt(name) });
    const roster = await currentRoster(database.file).catch((error: Error) => {
      throw new Refusal(notShared(name), { reason: error.message, database: database.name });
    });
    if (!roster.sets.some(isShared))
      throw new Refusal(notShared(name), { reason: 'not shared', database: database.name });
    const grant = await this.pacing.attempt(address, database.name, accountName(keywords), () =>
      this.check(keywords, database, roster),
    );
    if (isShared(grant.set)) return grant;
    const detail = `${quoteName(database.name)} is not shared with the privilege set ${quoteName(grant.set.name)}.`;
    const details = { reason: 'privilege set not shared', database: database.name, account: grant.account.name };
    throw new Refusal(new SqlError('cannotOpen', `${detail} Run \`fmsql share\` on the host.`), details);
  }

  /** The names of the shared databases; with `filtered`, of those that the client's account opens. */
  async list(keywords: Keywords, address: string, filtered: boolean): Promise<string[]> {
    const shared: { database: ServedDatabase; roster: Roster }[] = [];
    for (const database of listDatabases(this.folder)) {
      const roster = await currentRoster(database.file).catch((error: Error) =>
        this.log('unreadable', { database: database.name, reason: error.message }),
      );
      if (roster?.sets.some(isShared)) shared.push({ database, roster });
    }
    if (!filtered) return shared.map(({ database }) => database.name);
    return this.pacing.attempt(address, '', accountName(keywords), async () => {
      const names: string[] = [];
      for (const { database, roster } of shared) {
        const grant = await this.check(keywords, database, roster).catch(() => undefined);
        if (grant && isShared(grant.set)) names.push(database.name);
      }
      if (names.length === 0) throw new Refusal(badLogin(), { reason: 'the login opens no database' });
      return names;
    });
  }

  private async check(keywords: Keywords, database: ServedDatabase, roster: Roster): Promise<Grant> {
    const name = accountName(keywords);
    const password = keywords.text('PWD', 'Password') ?? '';
    const account = findAccount(roster, name);
    // A disabled account's right password must take as long as a wrong one, so it is not the one that is checked.
    const hash = account && !account.disabled ? account.password : DECOY_HASH;
    const matches = await this.passwords.check(`${database.file}\0${nameKey(name)}`, password, hash);
    const set = account && findSet(roster, account.privilegeSet);
    if (matches && account && set) return { database, account, set };
    // A name that is no account's may be a password typed in the wrong box, so it is not logged.
    const reason = !account ? 'no such account' : account.disabled ? 'account disabled' : 'wrong password';
    throw new Refusal(badLogin(), { reason, database: database.name, account: account?.name });
  }
}
