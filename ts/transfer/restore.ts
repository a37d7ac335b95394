/** Puts a copy of a backup in a database's place, so that nothing of the old database or its log survives in it. */
import fs from 'node:fs';
import path from 'node:path';
import { SqlError, UserError } from '../model/errors.js';
import { addon, type NativeDatabase, OPEN_FLAGS } from '../storage/addon.js';
import { seize, setAside } from '../storage/arrival.js';
import { toSqlError } from '../storage/failures.js';
import { MachineClaim } from '../storage/machines.js';
import { whyUnwritable } from '../storage/permissions.js';
import { backUp, draftBeside } from './backup.js';

/** A client that has just disconnected may still be closing the file. */
const CLOSING_MS = 2000;

/** The old database may be damaged, so it is locked and never read. */
function lockOld(file: string): NativeDatabase {
  if (whyUnwritable(file) !== undefined) throw new UserError(`This user cannot write to ${file}.`);
  const old = new addon.Database(file, OPEN_FLAGS.readWrite);
  try {
    const obstacle = seize(old, CLOSING_MS)
      ? new MachineClaim(file).take()
      : 'it is in use. Close the programs that have it open. If it is hosted, stop the host or `fmsql unshare` it.';
    if (obstacle !== undefined) throw new UserError(`Cannot replace ${file}: ${obstacle}`);
    return old;
  } catch (error) {
    old.close();
    throw error;
  }
}

/** Whoever could use the old database, such as a host's own user, must be able to use the new one. */
function inheritPermissions(draft: string, old: fs.Stats): void {
  if (process.platform === 'win32') return;
  fs.chmodSync(draft, old.mode & 0o777);
  try {
    fs.chownSync(draft, process.getuid?.() === 0 ? old.uid : -1, old.gid);
  } catch {
    // Only root or a member of the group may do that. The file is then the restoring user's own.
  }
}

function syncFolder(folder: string): void {
  if (process.platform === 'win32') return;
  const descriptor = fs.openSync(folder, 'r');
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** The old log goes first, since one that the first release wrote would be applied to any file of its name. */
function swap(draft: string, file: string): void {
  const isReplacing = fs.existsSync(file);
  const log = `${file}-wal`;
  const parked = fs.existsSync(log) ? setAside(log) : undefined;
  try {
    for (const suffix of ['-shm', '-journal', '-machine']) fs.rmSync(file + suffix, { force: true });
    syncFolder(path.dirname(file));
    fs.renameSync(draft, file);
  } catch (error) {
    if (parked !== undefined) fs.renameSync(parked, log);
    throw error;
  }
  syncFolder(path.dirname(file));
  // A log without its database has the latest commits of one that was moved away, so it is kept.
  if (parked !== undefined && (isReplacing || fs.statSync(parked).size === 0)) fs.rmSync(parked);
}

function copyBackup(backup: string, draft: string): void {
  try {
    backUp(backup, draft);
  } catch (error) {
    if (!(error instanceof SqlError) || (error.problem !== 'cannotOpen' && error.problem !== 'damaged')) throw error;
    throw new UserError(`Nothing was changed, as the backup cannot be read. Try another one.\n${error.detail}`);
  }
}

/** Both paths are absolute. `target` is left as it was unless the backup proves whole, and nobody has `target` open. */
export function restore(backup: string, target: string): void {
  const status = fs.statSync(target, { throwIfNoEntry: false });
  const file = status ? fs.realpathSync(target) : target;
  const draft = draftBeside(file);
  let old: NativeDatabase | undefined;
  try {
    copyBackup(backup, draft);
    if (status) {
      inheritPermissions(draft, status);
      old = lockOld(file);
    }
    // Windows replaces no file that is open, which there does the work of the lock.
    if (process.platform === 'win32') old?.close();
    swap(draft, file);
  } catch (error) {
    throw error instanceof Error && 'sqliteCode' in error ? toSqlError(error) : error;
  } finally {
    old?.close();
    fs.rmSync(draft, { force: true });
  }
}
