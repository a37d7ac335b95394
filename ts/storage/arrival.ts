/**
 * Makes sure that the log beside a database is its own, and that all who have the database open share that log.
 * It runs before SQLite first reads the file. docs/file-format.md gives the rules.
 */
import fs from 'node:fs';
import path from 'node:path';
import { isSystemError } from '../model/errors.js';
import { addon, type NativeDatabase } from './addon.js';
import { cannotOpen } from './failures.js';
import { MachineClaim } from './machines.js';

const { files } = addon;

/** Two connections that arrive together each keep the other from being alone, so an obstacle must prove to last. */
const PATIENCE_MS = 500;
const SET_ASIDE = '.unapplied';

const OVERWRITTEN = 'it was written over while in use. Close every program that still has it open, and try again.';
const OTHER_NAME =
  'it is in use under another name, as it was moved or has a hard link. ' +
  'Use that name, or close every program that has it open.';
const LOG_ELSEWHERE =
  'it has a hard link, and its latest changes are in a -wal file beside that other name. ' +
  'Open it there once. If there is no such file, open a copy of the database.';
const FOREIGN_LOG = 'the -wal file beside it belongs to another file. Open it once as a user who can write to it.';

const statusOf = (file: string): fs.Stats | undefined => fs.statSync(file, { throwIfNoEntry: false });

function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.2 + 2 * Math.random());
}

/** Keeps a log from being applied to the file that now has its name. Its own file finds it there, if it turns up. */
export function setAside(log: string): string {
  const aside = `${log}.${new Date().toISOString().replace(/[-:.]/g, '')}${SET_ASIDE}`;
  fs.renameSync(log, aside);
  return aside;
}

/** For tidying that needs room or a permission which the user may lack. SQLite says so if it then cannot go on. */
function ifPossible<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (!isSystemError(error)) throw error;
    return undefined;
  }
}

const remove = (file: string): void => ifPossible(() => statusOf(file) && fs.unlinkSync(file));

/** Puts a copy in a file's place, so that whoever has it open no longer shares it. Windows moves no open file. */
function unshare(file: string): void {
  if (process.platform === 'win32') return;
  const copy = `${file}.copy`;
  remove(copy);
  ifPossible(() => {
    fs.copyFileSync(file, copy, fs.constants.COPYFILE_EXCL | fs.constants.COPYFILE_FICLONE);
    const descriptor = fs.openSync(copy, 'r+');
    try {
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    fs.renameSync(copy, file);
  });
  remove(copy);
}

class Arrival {
  /** As SQLite has it, with links followed. */
  private readonly file: string;
  private readonly log: string;

  constructor(private readonly database: NativeDatabase) {
    this.file = files.pathOf(database);
    this.log = `${this.file}-wal`;
  }

  /** Each of these two is called with a shared lock, and gives what keeps the database from being opened. */
  asReader(): string | undefined {
    const standing = this.judgeLog();
    if (standing === 'foreign') return FOREIGN_LOG;
    return standing === 'missing' && this.hasHardLink ? LOG_ELSEWHERE : new MachineClaim(this.file).obstacleToReading();
  }

  asWriter(): string | undefined {
    const claim = new MachineClaim(this.file);
    if (files.seize(this.database)) return claim.take() ?? this.putInOrder();
    const standing = this.judgeLog();
    const isElsewhere = standing === 'missing' || (!statusOf(this.log) && this.hasHardLink);
    return claim.join() ?? (standing === 'foreign' ? OVERWRITTEN : isElsewhere ? OTHER_NAME : undefined);
  }

  /**
   * Another SQLite, such as the first release's, ends a log without erasing the stamp. So the log is not missing if an
   * empty one was made or emptied here after the file was last changed, linked or moved.
   */
  private judgeLog(): ReturnType<typeof files.judgeLog> {
    const standing = files.judgeLog(this.database, this.log);
    if (standing !== 'missing') return standing;
    const [log, file] = [statusOf(this.log), statusOf(this.file)];
    return log?.size === 0 && file && log.mtimeMs >= file.ctimeMs ? 'empty' : standing;
  }

  private get hasHardLink(): boolean {
    return (statusOf(this.file)?.nlink ?? 1) > 1;
  }

  /** Nobody else has the file open. */
  private putInOrder(): string | undefined {
    const { database, log } = this;
    const index = `${this.file}-shm`;
    const standing = this.judgeLog();
    if (standing === 'foreign') setAside(log);
    // The log and its index may be another user's, or still in use by the file that had this name before.
    else if (statusOf(log)?.size === 0) remove(log);
    else if (statusOf(log) && statusOf(index)) unshare(log);
    remove(index);
    if (files.judgeLog(database, log) !== 'missing') return undefined;
    const stray = ifPossible(() => this.strayLogs())?.find((other) => files.judgeLog(database, other) === 'stamped');
    if (stray !== undefined) {
      fs.renameSync(stray, log);
      unshare(log);
      remove(stray.replace(/-wal$/, '-shm'));
    } else if (this.hasHardLink && standing !== 'empty') return LOG_ELSEWHERE;
    else files.stopAwaitingLog(database);
    return undefined;
  }

  /** The logs in the folder that have lost their database, or lie beside another name of this one. */
  private strayLogs(): string[] {
    const folder = path.dirname(this.file);
    const isStray = (log: string): boolean => {
      const owner = statusOf(log.slice(0, -'-wal'.length));
      return !owner || owner.ino === statusOf(this.file)?.ino;
    };
    return fs
      .readdirSync(folder)
      .map((name) => path.join(folder, name))
      .filter((other) => other.endsWith(SET_ASIDE) || (other.endsWith('-wal') && isStray(other)));
  }
}

export interface Arriving {
  readonly file: string;
  readonly isReadOnly: boolean;
  /** Called with a lock, before anything is touched. It throws if `file` is no longer the one that was opened. */
  readonly checkUnmoved: () => void;
  readonly watcher: (lockWaitMs: number) => void;
}

/** Leaves `database` with a shared lock, which SQLite then keeps until it closes. */
export function arrive(database: NativeDatabase, { file, isReadOnly, checkUnmoved, watcher }: Arriving): void {
  const arrival = new Arrival(database);
  const start = performance.now();
  for (let firstObstacle: number | undefined; ; pause()) {
    if (!files.share(database)) {
      watcher(performance.now() - start);
      continue;
    }
    checkUnmoved();
    const obstacle = isReadOnly ? arrival.asReader() : arrival.asWriter();
    if (obstacle === undefined) return void files.share(database);
    files.unlock(database);
    if (performance.now() - (firstObstacle ??= performance.now()) > PATIENCE_MS) throw cannotOpen(file, obstacle);
  }
}

/** Locks the whole file, whatever it holds. Gives false if some connection keeps it open for `waitMs`. */
export function seize(database: NativeDatabase, waitMs: number): boolean {
  for (const start = performance.now(); performance.now() - start < waitMs; pause()) {
    if (files.share(database) && files.seize(database)) return true;
    files.unlock(database);
  }
  return false;
}
