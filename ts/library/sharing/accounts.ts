/** Adds, changes and removes a database's accounts. */
import { hashPassword, type PasswordHash } from '../../engine/accounts/passwords.js';
import { isShared, type PrivilegeSet } from '../../engine/accounts/privilege-sets.js';
import { findAccount, type Roster } from '../../engine/accounts/roster.js';
import { UserError } from '../../model/errors.js';
import { quoteName } from '../../model/schema.js';
import { accountNamed, checkName, editRoster, setNamed } from './rosters.js';

const LONGEST_PASSWORD = 1000;

export interface AccountChanges {
  readonly password?: string;
  readonly privilegeSet?: string;
  readonly disabled?: boolean;
}

export interface AccountSummary {
  readonly name: string;
  readonly privilegeSet: string;
  readonly canLogIn: 'yes' | 'disabled' | 'not shared';
}

export function checkPassword(password: string): void {
  if (password === '' || password.length > LONGEST_PASSWORD)
    throw new UserError(`A password has 1 to ${LONGEST_PASSWORD} characters.`);
}

function hashOf(password: string): Promise<PasswordHash> {
  checkPassword(password);
  return hashPassword(password);
}

/** Gives the privilege set that the account would have. A prompt calls it before it asks for the password. */
export function checkNewAccount(roster: Roster, name: string, privilegeSet: string): PrivilegeSet {
  checkName(name);
  if (findAccount(roster, name)) throw new UserError(`There is already an account ${quoteName(name)}.`);
  return setNamed(roster, privilegeSet);
}

export async function addAccount(db: string, name: string, privilegeSet: string, typed: string): Promise<void> {
  const password = await hashOf(typed);
  await editRoster(db, (roster) => {
    const set = checkNewAccount(roster, name, privilegeSet);
    return { ...roster, accounts: [...roster.accounts, { name, password, privilegeSet: set.name, disabled: false }] };
  });
}

export async function changeAccount(db: string, name: string, changes: AccountChanges): Promise<void> {
  const password = changes.password === undefined ? undefined : await hashOf(changes.password);
  await editRoster(db, (roster) => {
    const old = accountNamed(roster, name);
    const changed = {
      ...old,
      password: password ?? old.password,
      privilegeSet: changes.privilegeSet === undefined ? old.privilegeSet : setNamed(roster, changes.privilegeSet).name,
      disabled: Boolean(changes.disabled ?? old.disabled),
    };
    return { ...roster, accounts: roster.accounts.map((one) => (one === old ? changed : one)) };
  });
}

export function removeAccount(db: string, name: string): Promise<void> {
  return editRoster(db, (roster) => {
    const old = accountNamed(roster, name);
    return { ...roster, accounts: roster.accounts.filter((account) => account !== old) };
  });
}

export function summarizeAccounts(roster: Roster): AccountSummary[] {
  return roster.accounts.map(({ name, privilegeSet, disabled }) => ({
    name,
    privilegeSet,
    canLogIn: disabled ? 'disabled' : isShared(setNamed(roster, privilegeSet)) ? 'yes' : 'not shared',
  }));
}
