/** Decides what an account may see of the other files that its FileMaker file leads to. */
import fs from 'node:fs';
import path from 'node:path';
import { verifyPasswordNow } from '../../engine/accounts/passwords.js';
import { isShared } from '../../engine/accounts/privilege-sets.js';
import { findAccount, findSet, readRoster } from '../../engine/accounts/roster.js';
import { isSystemError, SqlError } from '../../model/errors.js';
import { listDatabases, type ServedDatabase } from './folder.js';
import type { Grant } from './login.js';

/** As in FileMaker, the same name and password must open the other file too. `file` is the path that was read. */
export function siblingGrant(own: ServedDatabase, file: string, name: string, password: string): Grant | undefined {
  try {
    const isThatFile = (served: ServedDatabase): boolean =>
      fs.existsSync(served.file) && fs.realpathSync(served.file) === fs.realpathSync(file);
    const database = listDatabases(path.dirname(own.file)).find(isThatFile);
    const roster = database && readRoster(database.file);
    const account = roster && findAccount(roster, name);
    const set = account && findSet(roster, account.privilegeSet);
    if (!database || !account || !set || account.disabled || !isShared(set)) return undefined;
    return verifyPasswordNow(password, account.password) ? { database, account, set } : undefined;
  } catch (error) {
    if (error instanceof SqlError || isSystemError(error)) return undefined;
    throw error;
  }
}
