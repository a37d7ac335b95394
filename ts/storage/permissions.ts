/** Who may read and write a file, by its mode or, on Windows, by its access list. */
import fs from 'node:fs';
import path from 'node:path';
import { isSystemError } from '../model/errors.js';
import { addon } from './addon.js';

/** Does on Windows what modes 0600 and 0700 do elsewhere. What is later made in a folder is restricted too. */
export function restrictToOwner(file: string): void {
  addon.restrictToOwner(path.toNamespacedPath(file));
}

/** A folder that is there already keeps its permissions. */
export function makePrivateFolder(folder: string): void {
  if (fs.mkdirSync(folder, { recursive: true, mode: 0o700 }) !== undefined) restrictToOwner(folder);
}

/** A file that is there already keeps its permissions. */
export function appendToPrivateFile(file: string, text: string): void {
  if (!fs.existsSync(file)) {
    fs.appendFileSync(file, '', { mode: 0o600 });
    restrictToOwner(file);
  }
  fs.appendFileSync(file, text, { mode: 0o600 });
}

/** Node's `access` does not read Windows's access lists, and calls every folder writable. Only trying tells. */
function tryWritingOnWindows(file: string): void {
  if (!fs.statSync(file).isDirectory()) return fs.closeSync(fs.openSync(file, 'r+'));
  const probe = path.join(file, `.fmsql-${crypto.randomUUID()}.tmp`);
  fs.closeSync(fs.openSync(probe, 'wx'));
  try {
    fs.unlinkSync(probe);
  } catch {
    // The folder took the file, so it is writable. To say otherwise would have a database in it read without locks.
  }
}

/** The system's code for why this user cannot change a file, or add one to a folder. Undefined if the user can. */
export function whyUnwritable(file: string): string | undefined {
  try {
    if (process.platform === 'win32') tryWritingOnWindows(file);
    else fs.accessSync(file, fs.constants.W_OK);
    return undefined;
  } catch (error) {
    if (!isSystemError(error)) throw error;
    // A file that a scanner holds for a moment is not read-only.
    return error.code === 'EBUSY' ? undefined : error.code;
  }
}
