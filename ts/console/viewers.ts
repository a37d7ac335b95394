/** The console's read-only connections: one for each lane of each file that a page is looking at. */
import fs from 'node:fs';
import path from 'node:path';
import { hasFileMakerName } from '../engine/accounts/roster.js';
import type { Followable, Progress } from '../library/types.js';
import { Viewer } from '../library/viewer.js';
import { UserError } from '../model/errors.js';
import type { Lane } from './api.js';

interface Entry {
  readonly opening: Promise<Viewer>;
  readonly followers: Set<Followable>;
  timer?: NodeJS.Timeout;
}

/** An idle connection holds a thread, the file, and its last result's temporary file. */
const IDLE_MS = 3 * 60_000;

/** Changes when the file is replaced. A connection follows a database's changes, but not a FileMaker file's. */
function identityOf(file: string): string {
  const status = path.isAbsolute(file) ? fs.statSync(file, { throwIfNoEntry: false }) : undefined;
  if (!status?.isFile()) throw new UserError(`There is no file ${file}. It may have been moved or renamed.`);
  return [file, status.ino, ...(hasFileMakerName(file) ? [status.size, status.mtimeMs] : [])].join('\0');
}

export class Viewers {
  private readonly entries = new Map<string, Entry>();

  async use<Result>(
    { file, lane }: { file: string; lane: Lane },
    following: Followable,
    work: (viewer: Viewer) => Promise<Result>,
  ): Promise<Result> {
    const key = `${lane}\0${identityOf(file)}`;
    const entry = this.entries.get(key) ?? this.open(key, file, lane);
    const follower = { ...following };
    const leave = (): void => void entry.followers.delete(follower);
    clearTimeout(entry.timer);
    entry.followers.add(follower);
    following.signal?.addEventListener('abort', leave);
    try {
      return await work(await entry.opening);
    } finally {
      following.signal?.removeEventListener('abort', leave);
      leave();
      clearTimeout(entry.timer);
      if (entry.followers.size === 0) entry.timer = setTimeout(() => void this.close(key, entry), IDLE_MS).unref();
    }
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.entries].map(([key, entry]) => this.close(key, entry)));
  }

  private open(key: string, file: string, lane: Lane): Entry {
    const followers = new Set<Followable>();
    const onProgress = (progress: Progress): void => {
      for (const follower of followers) follower.onProgress?.(progress);
      if (followers.size > 0) return;
      void this.close(key, entry);
      throw new UserError('Nobody waits for the first read any more.');
    };
    // A table's pages name every field, and one record's failing formula must not hide all the rest.
    const isLenient = lane !== 'query';
    const entry: Entry = { opening: Viewer.open(file, { onProgress, isLenient }), followers };
    entry.opening.catch(() => this.forget(key, entry));
    this.entries.set(key, entry);
    return entry;
  }

  private forget(key: string, entry: Entry): void {
    if (this.entries.get(key) === entry) this.entries.delete(key);
  }

  private async close(key: string, entry: Entry): Promise<void> {
    if (this.entries.get(key) !== entry) return;
    this.forget(key, entry);
    await (await entry.opening.catch(() => undefined))?.close();
  }
}
