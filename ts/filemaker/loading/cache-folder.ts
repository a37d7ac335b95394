/**
 * The folder of cached copies. A copy is named SLOT-VERSION.fmsql, where the slot stands for the FileMaker file's path
 * and the way in which it is read. It never changes once it has that name.
 */
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { SqlError } from '../../model/errors.js';
import { addon, OPEN_FLAGS } from '../../storage/addon.js';
import { SQLITE, sqliteCode } from '../../storage/failures.js';
import { makePrivateFolder, whyUnwritable } from '../../storage/permissions.js';

const MOST_BYTES = 10 * 2 ** 30;
const MOST_IDLE_MS = 30 * 24 * 3600 * 1000;

/** Nothing else in the folder is ever removed. */
const ENTRY = /^(?<slot>[\da-f]{32})-[\da-f]{32}\.(?<kind>fmsql|draft(?:-\w+)?)$/;

export function usualFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME && path.isAbsolute(XDG_CACHE_HOME)) return path.join(XDG_CACHE_HOME, 'fmsql');
  if (process.platform === 'win32' && LOCALAPPDATA) return path.join(LOCALAPPDATA, 'fmsql', 'cache');
  return path.join(os.homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache', 'fmsql');
}

/** Gives the reason if the folder will not do. Whoever else could write to it could put false data in a copy. */
function prepare(folder: string): string | undefined {
  try {
    makePrivateFolder(folder);
    const code = whyUnwritable(folder);
    if (code !== undefined) return `it cannot be written (${code})`;
    const user = process.geteuid?.();
    const { uid, mode } = fs.statSync(folder);
    const isOwn = uid === user && [user, 0].includes(fs.lstatSync(folder).uid) && (mode & 0o022) === 0;
    return user === undefined || isOwn ? undefined : 'other users can change it';
  } catch (error) {
    return `it cannot be written (${(error as NodeJS.ErrnoException).code})`;
  }
}

export function unusableFolder(folder: string, reason: string): SqlError {
  return new SqlError('cannotOpen', `Cannot keep a cache in ${folder}: ${reason}. Set CacheFolder to another folder.`);
}

export function cacheFolder(chosen: string | undefined): string {
  const folder = chosen ?? usualFolder();
  const reason = prepare(folder);
  if (reason === undefined) return folder;
  // A service's account often has no home of its own.
  const spare = path.join(os.tmpdir(), `fmsql-cache-${process.geteuid?.() ?? 'user'}`);
  if (chosen === undefined && prepare(spare) === undefined) return spare;
  throw unusableFolder(folder, reason);
}

/**
 * SQLite's lock serves between threads as well as processes, and ends with its holder. Slots share 256 lock files,
 * which can then stay for good. With no `whileWaiting`, gives up at once if another holds the lock.
 */
export function withSlotLock(folder: string, slot: string, work: () => void, whileWaiting?: () => void): void {
  const file = path.join(folder, `${slot.slice(0, 2)}.lock`);
  const lock = new addon.Database(file, OPEN_FLAGS.readWrite | OPEN_FLAGS.create);
  try {
    if (whileWaiting) lock.watch(whileWaiting);
    lock.execute('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    work();
  } catch (error) {
    if (whileWaiting || sqliteCode(error) !== SQLITE.busy) throw error;
  } finally {
    lock.close();
  }
}

export interface Entry {
  readonly file: string;
  readonly slot: string;
  readonly isDraft: boolean;
  readonly size: number;
  readonly usedMs: number;
}

export function entriesOf(folder: string): Entry[] {
  return fs.readdirSync(folder).flatMap((name) => {
    const file = path.join(folder, name);
    const { slot, kind } = ENTRY.exec(name)?.groups ?? {};
    const status = slot && fs.statSync(file, { throwIfNoEntry: false });
    return status ? { file, slot, isDraft: kind !== 'fmsql', size: status.size, usedMs: status.mtimeMs } : [];
  });
}

export function copiesIn(folder: string, slot: string): string[] {
  return entriesOf(folder).flatMap((entry) => (entry.slot === slot && !entry.isDraft ? entry.file : []));
}

export function remove(file: string): void {
  try {
    fs.rmSync(file, { force: true });
  } catch {
    // Windows keeps a file that is open. A later sweep takes it.
  }
}

export function markUsed(file: string): void {
  try {
    fs.utimesSync(file, new Date(), new Date());
  } catch {
    // The copy is gone already, which the next connection mends.
  }
}

/** Removes a slot's older copies and abandoned drafts. The caller holds its lock. */
export function emptySlot(folder: string, slot: string): void {
  for (const entry of entriesOf(folder)) if (entry.slot === slot) remove(entry.file);
}

/** Keeps the folder within its limits, at the cost of the copies that were used longest ago. `kept` always stays. */
export function sweep(folder: string, kept: string): void {
  const entries = entriesOf(folder).sort((left, right) => right.usedMs - left.usedMs);
  let bytes = 0;
  for (const { file, slot, isDraft, size, usedMs } of entries) {
    if (isDraft) withSlotLock(folder, slot, () => remove(file));
    else if (file === kept || (bytes + size <= MOST_BYTES && Date.now() - usedMs <= MOST_IDLE_MS)) bytes += size;
    else remove(file);
  }
}
