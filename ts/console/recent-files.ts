/** The databases that this user opened last. Without its file the console still works. */
import fs from 'node:fs';
import path from 'node:path';
import { isSystemError } from '../model/errors.js';
import { stateFile } from '../setup/state-files.js';

const MOST_KEPT = 10;

const listFile = (): string => stateFile('recent-files.json');

/** The newest first, and only those that are still there. */
export function recentFiles(): string[] {
  try {
    const listed: unknown = JSON.parse(fs.readFileSync(listFile(), 'utf8'));
    const files = Array.isArray(listed) ? listed.filter((file) => typeof file === 'string') : [];
    return files.filter((file) => fs.existsSync(file));
  } catch (error) {
    if (isSystemError(error) || error instanceof SyntaxError) return [];
    throw error;
  }
}

export function rememberFile(file: string): void {
  const files = [...new Set([file, ...recentFiles()])].slice(0, MOST_KEPT);
  try {
    fs.mkdirSync(path.dirname(listFile()), { recursive: true, mode: 0o700 });
    fs.writeFileSync(listFile(), JSON.stringify(files), { mode: 0o600 });
  } catch (error) {
    if (!isSystemError(error)) throw error;
  }
}
