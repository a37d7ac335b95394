/** The shell's history, in a file that only its owner may read. Without the file the shell still works. */
import fs from 'node:fs';
import path from 'node:path';
import { isSystemError } from '../../model/errors.js';
import { stateFile } from '../../setup/state-files.js';

export const HISTORY_SIZE = 1000;

const historyFile = (): string => stateFile('history');

/** The newest line first, as readline keeps it. */
export function loadHistory(): string[] {
  try {
    return fs.readFileSync(historyFile(), 'utf8').split('\n').filter(Boolean).reverse().slice(0, HISTORY_SIZE);
  } catch (error) {
    if (isSystemError(error)) return [];
    throw error;
  }
}

/** Reads the file again first, so that shells which run side by side keep each other's lines. */
export function addToHistory(line: string): void {
  const history = loadHistory();
  if (line.trim() === '' || line === history[0]) return;
  try {
    fs.mkdirSync(path.dirname(historyFile()), { recursive: true, mode: 0o700 });
    fs.writeFileSync(historyFile(), [...history.reverse(), line, ''].join('\n'), { mode: 0o600 });
  } catch (error) {
    if (!isSystemError(error)) throw error;
  }
}
