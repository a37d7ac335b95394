/** Makes a writable database of a FileMaker file. */
import fs from 'node:fs';
import path from 'node:path';
import { SqlError } from '../../model/errors.js';
import { cannotOpen, toSqlError } from '../../storage/failures.js';
import { locateDatabase, type Watcher } from '../../storage/file.js';
import { fileMakerFormat } from './cached-file.js';
import { type FileMakerFile, isFileMakerFile, withFileMakerFile } from './filemaker-file.js';
import { type Loaded, loadSolution } from './load.js';
import type { ReadingOptions } from './options.js';
import { SchemaDraft } from './schema-draft.js';

const LONGEST_WAIT_MS = 10_000;

const watcher: Watcher = (lockWaitMs) => {
  if (lockWaitMs > LONGEST_WAIT_MS) throw new SqlError('lockTimeout', 'Another connection is changing the database.');
};

function checkFile(file: string): void {
  const status = fs.statSync(file, { throwIfNoEntry: false });
  if (!status) throw cannotOpen(file, 'there is no such file.');
  fs.accessSync(file, fs.constants.R_OK);
  if (!status.isFile() || !isFileMakerFile(file))
    throw cannotOpen(file, 'it is not a FileMaker file. To load an export, use `fmsql import`.');
}

function fill(target: string, opened: FileMakerFile, options: ReadingOptions): Loaded {
  const isNew = !fs.existsSync(target);
  const file = locateDatabase(target, true, fileMakerFormat({}));
  if (file.readOnlyReason !== undefined) throw cannotOpen(target, 'it cannot be written. Name a new .fmsql file.');
  const store = file.open(watcher);
  let isEmpty = false;
  try {
    store.database.execute('BEGIN IMMEDIATE');
    const draft = new SchemaDraft(store, true);
    isEmpty = draft.schema.occurrences.length === 0;
    if (!isEmpty) throw cannotOpen(target, 'it has tables already, and was left as it is. Name a new file.');
    const loaded = loadSolution(opened, draft, options, options.onReading ?? (() => {}));
    store.database.execute('COMMIT');
    isEmpty = false;
    return loaded;
  } finally {
    store.database.close();
    // The log outlives this connection only if another program has opened the file meanwhile.
    if (isNew && isEmpty && !fs.existsSync(`${target}-wal`)) fs.rmSync(target, { force: true });
  }
}

/** Converts all of the file or none of it. `target` is a new file, or a database with no tables. */
export function convertFile(file: string, target: string, options: ReadingOptions = {}): Loaded {
  const from = path.resolve(file);
  checkFile(from);
  try {
    return withFileMakerFile(from, (opened) => fill(path.resolve(target), opened, options));
  } catch (error) {
    throw toSqlError(error);
  }
}
