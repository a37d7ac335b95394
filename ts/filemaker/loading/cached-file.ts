/** Opens a FileMaker file as a read-only database, through a copy in our own format that is made on first use. */
import fs from 'node:fs';
import path from 'node:path';
import { SqlError } from '../../model/errors.js';
import { packageVersion } from '../../model/version.js';
import { cannotOpen, SQLITE, sqliteCode } from '../../storage/failures.js';
import { type DatabaseFile, type ForeignFormat, openDraft, openSealed, type Watcher } from '../../storage/file.js';
import type { Store } from '../../storage/store.js';
import { cacheFolder, emptySlot, markUsed, remove, sweep, unusableFolder, withSlotLock } from './cache-folder.js';
import { type FileMakerFile, isFileMakerFile, withFileMakerFile } from './filemaker-file.js';
import { loadTree } from './load.js';
import type { ReadingOptions } from './options.js';
import { SchemaDraft } from './schema-draft.js';

/** Raise it with any change to what is read from a file, so that older copies are made again. */
const READER_REVISION = 2;
const LONG_READ_BYTES = 20_000_000;
const MOST_TRIES = 3;
const READ_ONLY = 'A FileMaker file is only read. For a copy that can be changed, run `fmsql convert FILE DB`.';

function digest(...parts: unknown[]): string {
  // Importing it would slow the start of every engine, also of those that never meet a FileMaker file.
  const { createHash } = process.getBuiltinModule('node:crypto');
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);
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
    const { dateOrder, decimalSeparator } = this.options;
    const folder = cacheFolder(this.options.cacheFolder);
    const slot = digest(fs.realpathSync(this.file), dateOrder, decimalSeparator);
    const stem = path.join(folder, `${slot}-${digest(opened.version, packageVersion(), READER_REVISION)}`);
    const [copy, draft] = [`${stem}.fmsql`, `${stem}.draft`];
    if (fs.existsSync(copy)) return copy;
    if (fs.statSync(this.file).size > LONG_READ_BYTES) this.options.onLongRead?.(this.name);
    const make = (): void => {
      if (fs.existsSync(copy)) return;
      emptySlot(folder, slot);
      try {
        this.fill(draft, opened, watcher);
        flush(draft);
        fs.renameSync(draft, copy);
      } finally {
        remove(draft);
      }
    };
    try {
      // Waiting for another's copy is no wait for a writer, so LockTimeout does not end it.
      withSlotLock(folder, slot, make, () => watcher(0));
      sweep(folder, copy);
    } catch (error) {
      throw this.explain(folder, error);
    }
    return copy;
  }

  private fill(draft: string, opened: FileMakerFile, watcher: Watcher): void {
    const store = openDraft(draft, watcher);
    const onProgress = (done: number, total: number): void => {
      watcher(0);
      this.options.onReading?.(done, total);
    };
    try {
      // A draft that fails is thrown away, so it needs no log.
      store.database.execute('PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF; BEGIN');
      opened.read(onProgress, (tree) => loadTree(tree, new SchemaDraft(store, false), this.options));
      store.database.execute('COMMIT');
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
