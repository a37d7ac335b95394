import type { Command } from 'commander';
import { isShared } from '../../engine/accounts/privilege-sets.js';
import * as accounts from '../../library/sharing/accounts.js';
import { accountNamed, rosterOf } from '../../library/sharing/rosters.js';
import { UserError } from '../../model/errors.js';
import { quoteName } from '../../model/schema.js';
import { alignedLines } from '../output/aligned-lines.js';
import { readPassword } from '../password.js';

async function newPassword(name: string): Promise<string> {
  const password = await readPassword(`New password for ${name}: `);
  accounts.checkPassword(password);
  if (process.stdin.isTTY && password !== (await readPassword('Again: ')))
    throw new UserError('The two passwords differ. Nothing was changed.');
  return password;
}

async function add(db: string, name: string, { privilegeSet }: { privilegeSet: string }): Promise<void> {
  const set = accounts.checkNewAccount(rosterOf(db), name, privilegeSet);
  await accounts.addAccount(db, name, privilegeSet, await newPassword(name));
  console.log(`Added the account ${quoteName(name)}, with ${set.name}`);
  if (!isShared(set)) console.log('It can log in once `fmsql share` has been run for that privilege set.');
}

async function change(db: string, name: string, news: string, changes: accounts.AccountChanges): Promise<void> {
  await accounts.changeAccount(db, name, changes);
  console.log(`The account ${quoteName(name)} ${news}`);
}

async function changePassword(db: string, name: string): Promise<void> {
  const password = await newPassword(accountNamed(rosterOf(db), name).name);
  await change(db, name, 'has a new password', { password });
}

async function remove(db: string, name: string): Promise<void> {
  await accounts.removeAccount(db, name);
  console.log(`Removed the account ${quoteName(name)}`);
}

function list(db: string): void {
  const all = accounts.summarizeAccounts(rosterOf(db));
  if (all.length === 0) return console.error('There is no account yet. Add one with `fmsql account add`.');
  const rows = all.map(({ name, privilegeSet, canLogIn }) => [name, privilegeSet, canLogIn]);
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
      change(db, name, `now has ${privilegeSet}`, { privilegeSet }),
    );
  onAccount('disable', 'disconnect an account, and refuse its logins').action((db: string, name: string) =>
    change(db, name, 'is disabled', { disabled: true }),
  );
  onAccount('enable', 'let a disabled account log in again').action((db: string, name: string) =>
    change(db, name, 'is enabled', { disabled: false }),
  );
  onAccount('remove', 'remove an account').action(remove);
}
