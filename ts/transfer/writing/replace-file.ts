import fs from 'node:fs';
import path from 'node:path';
import { isSystemError } from '../../model/errors.js';

/**
 * Lets `write` make a file's new contents under another name, so that a failure leaves the old ones whole.
 * A link is followed, and the owner and the mode are kept, but not a Windows access list.
 * A device or a pipe is written directly.
 */
export async function replaceFile(file: string, write: (draft: string) => void | Promise<void>): Promise<void> {
  const old = fs.statSync(file, { throwIfNoEntry: false });
  if (old && !old.isFile()) return write(file);
  if (old) fs.accessSync(file, fs.constants.W_OK);
  const target = old ? fs.realpathSync(file) : file;
  const draft = path.join(path.dirname(target), `.fmsql-${process.pid}.tmp`);
  try {
    fs.writeFileSync(draft, '', { flag: 'wx', mode: old ? 0o600 : 0o666 });
    await write(draft);
    if (old && process.getuid?.() === 0) fs.chownSync(draft, old.uid, old.gid);
    if (old) fs.chmodSync(draft, old.mode);
    fs.renameSync(draft, target);
  } catch (error) {
    if (fs.existsSync(draft)) fs.rmSync(draft);
    if (isSystemError(error) && error.path === draft) error.path = file;
    throw error;
  }
}
