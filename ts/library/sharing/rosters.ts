/** Reads and changes a database's accounts and privilege sets, in step with its folder's host. */
import fs from 'node:fs';
import path from 'node:path';
import type { PrivilegeSet } from '../../engine/accounts/privilege-sets.js';
import {
  type Account,
  changeRoster,
  findAccount,
  findSet,
  readRoster,
  type Roster,
} from '../../engine/accounts/roster.js';
import { UserError } from '../../model/errors.js';
import { quoteName } from '../../model/schema.js';
import { askHost } from '../../server/host/control.js';

const LONGEST_NAME = 100;

/** The folder's links are followed, as the host does. The file's own is not, so that it stays in that folder. */
export function databaseFile(given: string): string {
  if (!fs.statSync(given, { throwIfNoEntry: false })?.isFile())
    throw new UserError(`There is no file ${given}. Give the database's path, such as data/shop.fmsql.`);
  return path.join(fs.realpathSync(path.dirname(given)), path.basename(given));
}

export const rosterOf = (given: string): Roster => readRoster(databaseFile(given));

export function checkName(name: string): void {
  if (name !== '' && name === name.trim() && name.length <= LONGEST_NAME && !/\p{Cc}/u.test(name)) return;
  throw new UserError(`A name has 1 to ${LONGEST_NAME} characters, no control characters, and no space at either end.`);
}

export function accountNamed(roster: Roster, name: string): Account {
  const account = findAccount(roster, name);
  if (account) return account;
  throw new UserError(`There is no account ${quoteName(name)}. \`fmsql account list\` shows those that there are.`);
}

export function setNamed(roster: Roster, name: string): PrivilegeSet {
  const set = findSet(roster, name);
  if (set) return set;
  const known = roster.sets.map((other) => quoteName(other.name)).join(', ');
  throw new UserError(`There is no privilege set ${quoteName(name)}. There are ${known}.`);
}

export function withSet(roster: Roster, name: string, change: (set: PrivilegeSet) => PrivilegeSet): Roster {
  const old = setNamed(roster, name);
  return { ...roster, sets: roster.sets.map((set) => (set === old ? change(set) : set)) };
}

function standingOf(roster: Roster, name: string): string {
  const account = findAccount(roster, name);
  return JSON.stringify([account, account && findSet(roster, account.privilegeSet)]);
}

/** When this settles, no client of the folder's host is left with what the change took away. */
export async function editRoster(given: string, change: (roster: Roster) => Roster): Promise<void> {
  const file = databaseFile(given);
  const folder = path.dirname(file);
  const before = readRoster(file);
  const after = change(before);
  // Clients that the change will disconnect may hold the write lock that it needs, so they go first.
  const affected = (await askHost(folder, { op: 'list' }))?.filter(
    (client) => client.file === file && standingOf(before, client.account) !== standingOf(after, client.account),
  );
  if (affected?.length) await askHost(folder, { op: 'end', ids: affected.map(({ id }) => id), ending: 'revoked' });
  changeRoster(file, change);
  await askHost(folder, { op: 'review' });
}
