/** A database's accounts and privilege sets, and where they are kept. */
import fs from 'node:fs';
import { CachedFile } from '../../filemaker/loading/cached-file.js';
import { SqlError } from '../../model/errors.js';
import { nameKey } from '../../model/schema.js';
import { cannotOpen, toSqlError } from '../../storage/failures.js';
import type { Store } from '../../storage/store.js';
import { locateFile } from '../session/files.js';
import type { PasswordHash } from './passwords.js';
import { BUILT_IN_SETS, type PrivilegeSet, setKey } from './privilege-sets.js';

export interface Account {
  readonly name: string;
  readonly password: PasswordHash;
  readonly privilegeSet: string;
  readonly disabled: boolean;
}

export interface Roster {
  readonly accounts: readonly Account[];
  /** The built-in ones come first. */
  readonly sets: readonly PrivilegeSet[];
}

const EMPTY: Roster = { accounts: [], sets: BUILT_IN_SETS };
const TABLES = { accounts: 'fm_accounts', sets: 'fm_privilege_sets' } as const;
const CHANGE_WAIT_MS = 15_000;

export const hasFileMakerName = (file: string): boolean => /\.(fmp12|fp[357])$/i.test(file);

/** FileMaker's own files are never written, so theirs is a small database beside them. */
const rosterFile = (file: string): string => (hasFileMakerName(file) ? `${file}.accounts` : file);

export function findAccount({ accounts }: Roster, name: string): Account | undefined {
  return accounts.find((account) => nameKey(account.name) === nameKey(name));
}

export function findSet({ sets }: Roster, name: string): PrivilegeSet | undefined {
  return sets.find((set) => setKey(set.name) === setKey(name));
}

function inTransaction<Result>(
  file: string,
  mode: 'read' | 'write',
  waitMs: number,
  work: (store: Store) => Result,
): Result {
  const watcher = (lockWaitMs: number): void => {
    if (lockWaitMs <= waitMs) return;
    const remedy = 'Try again, or find the client with `fmsql clients list` and disconnect it.';
    throw new SqlError('lockTimeout', `Another connection is still changing the database. ${remedy}`);
  };
  const located = locateFile(rosterFile(file), mode === 'write' && hasFileMakerName(file));
  if (located instanceof CachedFile)
    throw cannotOpen(file, 'to have accounts, its name must end in .fmp12, .fp7, .fp5 or .fp3.');
  const store = located.open(watcher);
  try {
    store.database.execute(mode === 'write' ? 'BEGIN IMMEDIATE' : 'BEGIN');
    const result = work(store);
    store.database.execute('COMMIT');
    return result;
  } catch (error) {
    throw error instanceof Error && 'sqliteCode' in error ? toSqlError(error) : error;
  } finally {
    store.database.close();
  }
}

function isWellFormed({ accounts, sets }: Roster): boolean {
  return (
    accounts.every(({ name, privilegeSet }) => typeof name === 'string' && typeof privilegeSet === 'string') &&
    sets.every(
      (set) => typeof set.name === 'string' && [set.extended, set.otherTables, set.tables].every(Array.isArray),
    )
  );
}

function load(store: Store): Roster {
  if (store.query('SELECT 1 FROM sqlite_schema WHERE name = ?', TABLES.accounts).length === 0) return EMPTY;
  const all = <Definition>(table: string): Definition[] =>
    store
      .query(`SELECT definition FROM ${table} ORDER BY rowid`)
      .map(([text]) => JSON.parse(text as string) as Definition);
  try {
    const roster: Roster = { accounts: all(TABLES.accounts), sets: all(TABLES.sets) };
    if (isWellFormed(roster)) return roster;
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error;
  }
  throw new SqlError('damaged', "The database's accounts are damaged. Restore them from a backup.");
}

function save(store: Store, roster: Roster): void {
  for (const part of ['accounts', 'sets'] as const) {
    const table = TABLES[part];
    store.database.execute(`CREATE TABLE IF NOT EXISTS ${table} (definition TEXT NOT NULL); DELETE FROM ${table}`);
    for (const definition of roster[part]) store.query(`INSERT INTO ${table} VALUES (?)`, JSON.stringify(definition));
  }
}

/** `file` is the database's absolute path. A reader waits only while another connection closes or recovers it. */
export function readRoster(file: string, waitMs = CHANGE_WAIT_MS): Roster {
  if (hasFileMakerName(file) && !fs.existsSync(rosterFile(file))) return EMPTY;
  return inTransaction(file, 'read', waitMs, load);
}

export function changeRoster(file: string, change: (roster: Roster) => Roster): void {
  inTransaction(file, 'write', CHANGE_WAIT_MS, (store) => save(store, change(load(store))));
}
