/** A FileMaker file on disk. It is only ever opened for reading. */
import fs from 'node:fs';
import { addon, type NativeDatabase, OPEN_FLAGS } from '../../storage/addon.js';
import { cannotOpen, SQLITE, sqliteCode } from '../../storage/failures.js';
import { sealedUri } from '../../storage/uris.js';
import { FormatError } from '../format/format-error.js';
import { hasSignature, Sectors } from '../format/sectors.js';

/** Only SQLite may open what could be a database of ours, or this process would lose its locks on it. */
export function mayBeDatabase(file: string): boolean {
  let database: NativeDatabase | undefined;
  try {
    database = new addon.Database(sealedUri(file), OPEN_FLAGS.readOnly | OPEN_FLAGS.uri);
    database.execute('PRAGMA schema_version');
    return true;
  } catch (error) {
    return sqliteCode(error) !== SQLITE.notADatabase;
  } finally {
    database?.close();
  }
}

function withDescriptor<Result>(file: string, work: (descriptor: number) => Result): Result {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, 'r');
    return work(descriptor);
  } catch (error) {
    if (error instanceof FormatError) throw cannotOpen(file, error.message);
    const { syscall, code } = error as NodeJS.ErrnoException;
    if (descriptor !== undefined && syscall !== 'read') throw error;
    throw cannotOpen(file, `it cannot be read (${code}). Check its disk, and close it in FileMaker.`);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** Decides by content, and not by name. `file` is an ordinary file. */
export function isFileMakerFile(file: string): boolean {
  return !mayBeDatabase(file) && withDescriptor(file, hasSignature);
}

/** The time of change is there because a copy can restore the time of modification. */
function versionOf(descriptor: number): string {
  const { ino, size, mtimeNs, ctimeNs } = fs.fstatSync(descriptor, { bigint: true });
  return [ino, size, mtimeNs, ctimeNs].join();
}

export interface FileMakerFile {
  /** With links followed, so that the files beside it are those beside the real one. */
  readonly path: string;
  /** Differs after any change to the file. */
  readonly version: string;
  /** May be called once. */
  read<Result>(work: (sectors: Sectors) => Result): Result;
}

/** Refuses at once a file whose header shows that it cannot be read. */
export function withFileMakerFile<Result>(file: string, work: (opened: FileMakerFile) => Result): Result {
  return withDescriptor(file, (descriptor) => {
    const version = versionOf(descriptor);
    const sectors = new Sectors(descriptor);
    const checkUnchanged = (): void => {
      if (versionOf(descriptor) === version) return;
      throw new FormatError('it changed while it was being read. Close it in FileMaker, or use a backup.');
    };
    return work({
      path: fs.realpathSync(file),
      version,
      read(load) {
        try {
          const result = load(sectors);
          checkUnchanged();
          return result;
        } catch (error) {
          if (error instanceof FormatError) checkUnchanged();
          throw error;
        }
      },
    });
  });
}
