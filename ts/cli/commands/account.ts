import type { Command } from 'commander';
import { hashPassword, type PasswordHash } from '../../engine/accounts/passwords.js';
import { isShared } from '../../engine/accounts/privilege-sets.js';
import { type Account, findAccount, type Roster } from '../../engine/accounts/roster.js';
import { UserError } from '../../model/errors.js';
import { quoteName } from '../../model/schema.js';
import { alignedLines } from '../output/aligned-lines.js';
import { readPassword } from '../password.js';
import { accountNamed, checkName, editRoster, rosterOf, setNamed } from '../rosters.js';

const LONGEST_PASSWORD = 1000;

async function newPassword(name: string): Promise<PasswordHash> {
  const password = await readPassword(`New password for ${name}: `);
  if (password === '' || password.length > LONGEST_PASSWORD)
    throw new UserError(`A password has 1 to ${LONGEST_PASSWORD} characters.`);
  if (process.stdin.isTTY && password !== (await readPassword('Again: ')))
    throw new UserError('The two passwords differ. Nothing was changed.');
  return hashPassword(password);
}

async function add(db: string, name: string, options: { privilegeSet: string }): Promise<void> {
  checkName(name);
  const setFor = (roster: Roster): ReturnType<typeof setNamed> => {
    if (findAccount(roster, name)) throw new UserError(`There is already an account ${quoteName(name)}.`);
    return setNamed(roster, options.privilegeSet);
  };
  const set = setFor(rosterOf(db));
  const password = await newPassword(name);
  await editRoster(db, (roster) => ({
    ...roster,
    accounts: [...roster.accounts, { name, password, privilegeSet: setFor(roster).name, disabled: false }],
  }));
  console.log(`Added the account ${quoteName(name)}, with ${set.name}`);
  if (!isShared(set)) console.log('It can log in once `fmsql share` has been run for that privilege set.');
}

async function change(
  db: string,
  name: string,
  news: string,
  changes: (roster: Roster) => Partial<Account>,
): Promise<void> {
  await editRoster(db, (roster) => {
    const old = accountNamed(roster, name);
    return { ...roster, accounts: roster.accounts.map((one) => (one === old ? { ...old, ...changes(roster) } : one)) };
  });
  console.log(`The account ${quoteName(name)} ${news}`);
}

async function changePassword(db: string, name: string): Promise<void> {
  const password = await newPassword(accountNamed(rosterOf(db), name).name);
  await change(db, name, 'has a new password', () => ({ password }));
}

async function remove(db: string, name: string): Promise<void> {
  await editRoster(db, (roster) => {
    const old = accountNamed(roster, name);
    return { ...roster, accounts: roster.accounts.filter((account) => account !== old) };
  });
  console.log(`Removed the account ${quoteName(name)}`);
}

function list(db: string): void {
  const roster = rosterOf(db);
  if (roster.accounts.length === 0) return console.error('There is no account yet. Add one with `fmsql account add`.');
  const rows = roster.accounts.map(({ name, privilegeSet, disabled }) => [
    name,
    privilegeSet,
    disabled ? 'disabled' : isShared(setNamed(roster, privilegeSet)) ? 'yes' : 'not shared',
  ]);
  const columns = ['Account', 'Privilege set', 'Can log in'].map((name) => ({ name }));
  for (const line of alignedLines(columns, rows)) console.log(line);
}

export function define(command: Command): void {
  const onDatabase = (name: string, summary: string): Command =>
    command.command(name).description(summary).argument('<db>', 'the database file');
  const onAccount = (name: string, summary: string): Command =>
    onDatabase(name, summary).argument('<name>', 'the account');
  const setOption = [
    '--privilege-set <set>',
    '"Full Access", "Data Entry Only", "Read-Only Access" or your own',
  ] as const;

  onAccount('add', 'add an account; its password comes from a prompt or standard input')
    .requiredOption(...setOption)
    .action(add);
  onDatabase('list', 'list the accounts').action(list);
  onAccount('password', 'set a new password, from a prompt or standard input').action(changePassword);
  onAccount('change', 'give an account another privilege set')
    .requiredOption(...setOption)
    .action((db: string, name: string, { privilegeSet }: { privilegeSet: string }) =>
      change(db, name, `now has ${privilegeSet}`, (roster) => ({ privilegeSet: setNamed(roster, privilegeSet).name })),
    );
  onAccount('disable', 'disconnect an account, and refuse its logins').action((db: string, name: string) =>
    change(db, name, 'is disabled', () => ({ disabled: true })),
  );
  onAccount('enable', 'let a disabled account log in again').action((db: string, name: string) =>
    change(db, name, 'is enabled', () => ({ disabled: false })),
  );
  onAccount('remove', 'remove an account').action(remove);
}
