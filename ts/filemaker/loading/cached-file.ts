/** Opens a FileMaker file as a read-only database, through a copy in our own format that is made on first use. */
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { SqlError } from '../../model/errors.js';
import { checkLateLoading, packageVersion } from '../../model/version.js';
import { cannotOpen, SQLITE, sqliteCode } from '../../storage/failures.js';
import { type DatabaseFile, type ForeignFormat, openDraft, openSealed, type Watcher } from '../../storage/file.js';
import type { Store } from '../../storage/store.js';
import {
  cacheFolder,
  copiesIn,
  emptySlot,
  markUsed,
  remove,
  sweep,
  unusableFolder,
  withSlotLock,
} from './cache-folder.js';
import { type FileMakerFile, isFileMakerFile, withFileMakerFile } from './filemaker-file.js';
import type * as loader from './load.js';
import type { ReadingOptions } from './options.js';
import { type Consulted, stampOf } from './other-files.js';
import { SchemaDraft } from './schema-draft.js';

/** Raise it with any change to what is read from a file, so that older copies are made again. */
const READER_REVISION = 7;
const LONG_READ_BYTES = 20_000_000;
const MOST_TRIES = 3;
const READ_ONLY = 'A FileMaker file is only read. For a copy that can be changed, run `fmsql convert FILE DB`.';

function digest(...parts: unknown[]): string {
  // Importing it would slow the start of every engine, also of those that never meet a FileMaker file.
  const { createHash } = process.getBuiltinModule('node:crypto');
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);
}

/** The reader and the formula language are large, and an engine that finds its copy in the cache needs neither. */
function loadLoader(): typeof loader {
  checkLateLoading();
  return createRequire(import.meta.url)('./load.js') as typeof loader;
}

/** The stamps, as they are now, of what a copy's reading consulted. */
function currentStamps(copy: string, options: ReadingOptions, watcher: Watcher): string[] {
  let store: Store | undefined;
  try {
    store = openSealed(copy, watcher);
    const rows = store.queryOnce('SELECT definition FROM fm_consulted ORDER BY rowid');
    return rows.map(([text]) => stampOf(JSON.parse(text as string) as Consulted, options));
  } catch {
    // The copy is gone, damaged, or an earlier fmsql's, and so is not the current one.
    return [];
  } finally {
    store?.close();
  }
}

function flush(file: string): void {
  const descriptor = fs.openSync(file, 'r+');
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** A FileMaker file as a database. The first `open` reads the file into the cache, unless a current copy is there. */
export class CachedFile implements DatabaseFile {
  readonly name: string;
  readonly readOnlyReason = READ_ONLY;
  /** A session stays with the version that it first opened. */
  private copy?: string;

  constructor(
    private readonly file: string,
    private readonly options: ReadingOptions,
  ) {
    this.name = path.parse(file).name;
  }

  open(watcher: Watcher): Store {
    if (this.copy !== undefined) return openSealed(this.copy, watcher);
    for (let tries = 1; ; tries++) {
      const copy = withFileMakerFile(this.file, (opened) => this.currentCopy(opened, watcher));
      try {
        const store = openSealed(copy, watcher);
        markUsed((this.copy = copy));
        return store;
      } catch (error) {
        // Another process has just cleared the cache, or the copy is damaged.
        if (error instanceof SqlError && error.problem !== 'cannotOpen') throw error;
        if (tries === MOST_TRIES) throw unusableFolder(path.dirname(copy), 'its files cannot be read');
        remove(copy);
      }
    }
  }

  private currentCopy(opened: FileMakerFile, watcher: Watcher): string {
    const { options } = this;
    const folder = cacheFolder(options.cacheFolder);
    const slot = digest(
      fs.realpathSync(this.file),
      options.dateOrder,
      options.decimalSeparator,
      options.mappedFiles,
      options.codePage,
    );
    const nameFor = (stamps: readonly string[]): string =>
      path.join(folder, `${slot}-${digest(opened.version, packageVersion(), READER_REVISION, stamps)}`);
    const isCurrent = (file: string): boolean => file === `${nameFor(currentStamps(file, options, watcher))}.fmsql`;
    const findCopy = (): string | undefined =>
      fs.existsSync(`${nameFor([])}.fmsql`) ? `${nameFor([])}.fmsql` : copiesIn(folder, slot).find(isCurrent);
    let copy = findCopy();
    if (copy !== undefined) return copy;
    if (fs.statSync(this.file).size > LONG_READ_BYTES) this.options.onLongRead?.(this.name);
    const make = (): void => {
      copy = findCopy();
      if (copy !== undefined) return;
      emptySlot(folder, slot);
      const draft = `${nameFor([])}.draft`;
      try {
        copy = `${nameFor(this.fill(draft, opened, watcher))}.fmsql`;
        flush(draft);
        fs.renameSync(draft, copy);
      } finally {
        remove(draft);
      }
    };
    try {
      // Waiting for another's copy is no wait for a writer, so LockTimeout does not end it.
      withSlotLock(folder, slot, make, () => watcher(0));
      sweep(folder, copy!);
    } catch (error) {
      throw this.explain(folder, error);
    }
    return copy!;
  }

  /** Gives the stamps of the other files and folders that were consulted. */
  private fill(draft: string, opened: FileMakerFile, watcher: Watcher): string[] {
    const store = openDraft(draft, watcher);
    const onProgress = (done: number, total: number): void => {
      watcher(0);
      this.options.onReading?.(done, total);
    };
    try {
      // A draft that fails is thrown away, so it needs no log.
      store.database.execute('PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF; BEGIN');
      const { consultations } = loadLoader().loadSolution(
        opened,
        new SchemaDraft(store, false),
        this.options,
        onProgress,
      );
      store.database.execute('CREATE TABLE fm_consulted (definition TEXT NOT NULL)');
      for (const [consulted] of consultations.all) store.query('INSERT INTO fm_consulted VALUES (?)', consulted);
      store.database.execute('COMMIT');
      return consultations.all.map(([, stamp]) => stamp);
    } finally {
      store.database.close();
    }
  }

  private explain(folder: string, error: unknown): unknown {
    const code = sqliteCode(error instanceof SqlError ? error.cause : error);
    if (code === SQLITE.tooBig) return cannotOpen(this.file, 'one of its records passes 496 MiB, which is the limit.');
    if (code === SQLITE.full) return unusableFolder(folder, 'that disk, or the one for temporary files, is full');
    const isFileFault = error instanceof Error && 'path' in error;
    const isStorageFault = code === SQLITE.io || code === SQLITE.cannotOpen || code === SQLITE.readOnly;
    return isFileFault || isStorageFault ? unusableFolder(folder, 'its files cannot be written') : error;
  }
}

export function fileMakerFormat(options: ReadingOptions): ForeignFormat {
  return (file) => (isFileMakerFile(file) ? new CachedFile(file, options) : undefined);
}
