/** A consistent copy of a database that others may be changing. */
import fs from 'node:fs';
import path from 'node:path';
import { locateFile } from '../engine/session/files.js';
import { SqlError } from '../model/errors.js';
import { toSqlError } from '../storage/failures.js';

const LOCK_WAIT_MS = 15_000;

function watcher(lockWaitMs: number): void {
  if (lockWaitMs > LOCK_WAIT_MS) throw new SqlError('lockTimeout', 'Another program has the whole file locked.');
}

function check(copy: string): void {
  const store = locateFile(copy, false).open(watcher);
  try {
    if (store.queryOnce('PRAGMA quick_check(1)')[0]![0] === 'ok') return;
    throw new SqlError('damaged', 'The database is damaged, so no copy was kept. Restore it from an earlier backup.');
  } finally {
    store.database.close();
  }
}

export function draftBeside(file: string): string {
  return path.join(path.dirname(file), `.fmsql-${crypto.randomUUID()}.tmp`);
}

/** Both paths are absolute. `target` appears only once it is whole and has been checked. */
export function backUp(file: string, target: string): void {
  const draft = draftBeside(target);
  const store = locateFile(file, false).open(watcher);
  try {
    store.database.backup(draft);
    store.database.close();
    check(draft);
    fs.renameSync(draft, target);
  } catch (error) {
    throw error instanceof Error && 'sqliteCode' in error ? toSqlError(error) : error;
  } finally {
    store.database.close();
    for (const suffix of ['', '-journal', '-wal', '-shm']) fs.rmSync(`${draft}${suffix}`, { force: true });
  }
}
