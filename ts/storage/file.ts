/**
 * Opens and creates `.fmsql` files. docs/file-format.md describes them.
 *
 * Nothing in this process may open a database with `fs`: closing any descriptor of a file drops every POSIX lock that
 * the process holds on it, SQLite's included.
 */
import fs from 'node:fs';
import path from 'node:path';
import { isSystemError } from '../model/errors.js';
import { addon, type NativeDatabase, OPEN_FLAGS } from './addon.js';
import { arrive } from './arrival.js';
import { createCatalog } from './catalog.js';
import { cannotOpen, lacksRoom, SQLITE, sqliteCode } from './failures.js';
import { whyUnwritable } from './permissions.js';
import { Store } from './store.js';
import { sealedUri, visitingUri } from './uris.js';

/** "FMSQ" */
const APPLICATION_ID = 0x464d5351;
const FIRST_FORMAT = 1;
const LATEST_FORMAT = 2;

const SETTINGS = 'PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA journal_size_limit = 67108864';

/** A missing file with such a name is a mistake, and no wish for a new database. */
export const FOREIGN_EXTENSION = /\.(fmp12|fmpur|fp[357]|csv|tab|mer|xlsx|xml)$/i;

const NOT_A_DATABASE = 'it is not a database or a FileMaker file. To load an export, use `fmsql import`.';

export type Watcher = (lockWaitMs: number) => void;

export interface DatabaseFile {
  /** The name that clients see. */
  readonly name: string;
  /** Why it cannot be written, with the remedy. Opening may find a reason. */
  readonly readOnlyReason?: string;
  /** Text that names the file, and differs once any program has written to it. */
  state?(): string;
  /** May be called again, for a second connection to the same file. */
  open(watcher: Watcher): Store;
}

const isWritable = (file: string): boolean => whyUnwritable(file) === undefined;

function identify(store: Store): { id: number; version: number; isBlank: boolean } {
  const header = (name: string): number => store.queryOnce(`PRAGMA ${name}`)[0]![0] as number;
  if (header('application_id') === APPLICATION_ID)
    return { id: APPLICATION_ID, version: header('user_version'), isBlank: false };
  // Slower, but in one snapshot: another connection may be creating the file.
  const sql = 'SELECT *, (SELECT count(*) FROM sqlite_schema) FROM pragma_application_id, pragma_user_version';
  const [id, version, objects] = store.queryOnce(sql)[0] as [number, number, number];
  return { id, version, isBlank: id === 0 && objects === 0 };
}

/** SQLite does not wait for the lock that this change needs, and two connections may create a file at once. */
function switchToWriteAheadLog(store: Store, watcher: Watcher): void {
  for (const start = performance.now(); ; watcher(performance.now() - start)) {
    try {
      return store.database.execute('PRAGMA page_size = 8192; PRAGMA journal_mode = WAL');
    } catch (error) {
      if (sqliteCode(error) !== SQLITE.busy) throw error;
    }
  }
}

function initialize(store: Store, watcher: Watcher): void {
  switchToWriteAheadLog(store, watcher);
  store.database.execute('BEGIN IMMEDIATE');
  if (identify(store).isBlank) {
    store.database.execute(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${FIRST_FORMAT}`);
    createCatalog(store);
  }
  store.database.execute('COMMIT');
}

function checkFormat(file: string, { id, version, isBlank }: ReturnType<typeof identify>): void {
  if (isBlank) throw cannotOpen(file, 'it is empty. Add Create=Yes to make it a database.');
  if (id !== APPLICATION_ID) throw cannotOpen(file, "it is another program's SQLite file, and not an fmsql database.");
  if (version > LATEST_FORMAT)
    throw cannotOpen(
      file,
      `it has format ${version}, and this fmsql reads formats up to ${LATEST_FORMAT}. Upgrade fmsql.`,
    );
}

function connect(file: string, database: NativeDatabase, create: boolean, watcher: Watcher): Store {
  const store = new Store(database);
  try {
    store.database.watch(watcher);
    let identity = identify(store);
    store.database.execute(SETTINGS);
    if (identity.isBlank && create) {
      initialize(store, watcher);
      identity = identify(store);
    }
    checkFormat(file, identity);
    return store;
  } catch (error) {
    store.database.close();
    throw error;
  }
}

/** SQLite gives no reason when it cannot make a file, so the disk is asked. */
function isForLackOfRoom(file: string, error: unknown): boolean {
  if (isSystemError(error)) return error.code === 'ENOSPC' || error.code === 'EDQUOT';
  if (lacksRoom(error)) return true;
  if (sqliteCode(error) !== SQLITE.cannotOpen && sqliteCode(error) !== SQLITE.io) return false;
  const { blocks, bavail, files, ffree } = fs.statfsSync(path.dirname(file));
  return (blocks > 0 && bavail === 0) || (files > 0 && ffree === 0);
}

function explain(file: string, error: unknown): unknown {
  const code = sqliteCode(error);
  if (isForLackOfRoom(file, error)) return cannotOpen(file, 'the disk is full. Make room and try again.');
  if (code === SQLITE.notADatabase) return cannotOpen(file, NOT_A_DATABASE);
  if (code === SQLITE.corrupt) return cannotOpen(file, 'it is damaged or cut short. Restore it from a backup.');
  return code === undefined && !isSystemError(error)
    ? error
    : cannotOpen(file, 'it cannot be read or written. Check its permissions and those of its folder.');
}

function statusOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch (error) {
    throw cannotOpen(file, `its path cannot be followed (${(error as NodeJS.ErrnoException).code}).`);
  }
}

/** An empty write-ahead log counts as none, since merely opening the file makes one. */
function stateOf(file: string): string {
  const parts = [file, `${file}-wal`].map(statusOf).filter((status) => status !== undefined && status.size > 0);
  return `${file} ${parts.map((status) => [status!.ino, status!.size, status!.mtimeMs].join()).join(' ')}`;
}

function checkPresent(file: string, create: boolean): fs.Stats | undefined {
  const status = statusOf(file);
  if (status && !status.isFile())
    throw cannotOpen(file, status.isDirectory() ? 'it is a folder.' : 'it is not an ordinary file.');
  // SQLite takes a file of one byte for an empty one, and would write over it.
  if (status?.size === 1) throw cannotOpen(file, NOT_A_DATABASE);
  if (!status && !statusOf(path.dirname(file))) throw cannotOpen(file, 'its folder does not exist.');
  if (!status && FOREIGN_EXTENSION.test(file)) {
    const remedy = create ? 'A new database cannot have that extension: use .fmsql.' : 'Check the path.';
    throw cannotOpen(file, `there is no such file. ${remedy}`);
  }
  if (status || create) return status;
  const hint = statusOf(`${file}.fmsql`)
    ? `Did you mean ${path.basename(file)}.fmsql?`
    : 'Check the path, or add Create=Yes to make it.';
  throw cannotOpen(file, `there is no such file. ${hint}`);
}

/** Opens a database that only this process knows of yet, and makes it if need be. */
export function openDraft(file: string, watcher: Watcher): Store {
  return connect(file, new addon.Database(file, OPEN_FLAGS.readWrite | OPEN_FLAGS.create), true, watcher);
}

/** Opens a database that will never change, without locks. */
export function openSealed(file: string, watcher: Watcher): Store {
  return connect(file, new addon.Database(sealedUri(file), OPEN_FLAGS.readOnly | OPEN_FLAGS.uri), false, watcher);
}

/** Gives a file of another format as a database, or nothing if the file is not of that format. */
export type ForeignFormat = (file: string) => DatabaseFile | undefined;

/** The log lies beside the file, so changing a database takes a log that is there or a folder to make one in. */
function canChange(file: string): boolean {
  const real = fs.realpathSync(file);
  return isWritable(real) && (statusOf(`${real}-wal`) !== undefined || isWritable(path.dirname(real)));
}

class OwnFile implements DatabaseFile {
  readonly name: string;
  readOnlyReason: string | undefined;
  private isOpened = false;

  constructor(
    private readonly file: string,
    private readonly create: boolean,
    private status: fs.Stats | undefined,
  ) {
    this.name = path.parse(file).name;
    if (status && !canChange(file)) this.readOnlyReason = 'This user cannot write to the file or its folder.';
  }

  state(): string {
    return stateOf(this.file);
  }

  open(watcher: Watcher): Store {
    const { file } = this;
    // Opening would otherwise make a new file in the place of one that has gone.
    if (this.isOpened) this.checkUnmoved();
    try {
      const store = connect(file, this.enter(watcher), this.create && this.readOnlyReason === undefined, watcher);
      this.status ??= statusOf(file);
      this.isOpened = true;
      return store;
    } catch (error) {
      const canRead = !this.isOpened && this.readOnlyReason === undefined && Boolean(this.status?.size);
      if (!canRead || isSystemError(error) || !isForLackOfRoom(file, error)) throw explain(file, error);
      return this.openOnFullDisk(watcher);
    }
  }

  private openOnFullDisk(watcher: Watcher): Store {
    // Entering once more clears away what the first try began to make.
    this.enter(watcher).close();
    this.readOnlyReason = 'The disk was full when this connection opened. Make room, and connect again.';
    return this.open(watcher);
  }

  private enter(watcher: Watcher): NativeDatabase {
    const { file } = this;
    const isReadOnly = this.readOnlyReason !== undefined;
    const database = isReadOnly
      ? new addon.Database(visitingUri(file), OPEN_FLAGS.readOnly | OPEN_FLAGS.uri)
      : new addon.Database(file, OPEN_FLAGS.readWrite | (this.create ? OPEN_FLAGS.create : 0));
    try {
      arrive(database, { file, isReadOnly, watcher, checkUnmoved: () => this.checkUnmoved() });
      return database;
    } catch (error) {
      database.close();
      if (this.isOpened || !this.hasMoved || !statusOf(file)) throw error;
    }
    // A restore has just ended, or opening made an overlay file system, such as Docker's, copy the file.
    this.status = statusOf(file);
    return this.enter(watcher);
  }

  private get hasMoved(): boolean {
    return this.status !== undefined && statusOf(this.file)?.ino !== this.status.ino;
  }

  private checkUnmoved(): void {
    if (this.hasMoved) throw cannotOpen(this.file, 'it was moved or replaced. Connect again.');
  }
}

/** `file` is an absolute path. If it exists, `foreignFormat` is asked first. */
export function locateDatabase(file: string, create: boolean, foreignFormat: ForeignFormat): DatabaseFile {
  const status = checkPresent(file, create);
  return (status && foreignFormat(file)) ?? new OwnFile(file, create, status);
}
