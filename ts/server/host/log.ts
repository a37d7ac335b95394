/** The host's log: a line of JSON for each event, so that no client's text can pass for another entry. */
import { appendToPrivateFile } from '../../storage/permissions.js';

export type Log = (event: string, details?: object) => void;

/** When whoever reads the log falls this far behind, entries are dropped. Clients never wait for it. */
const MOST_UNWRITTEN_BYTES = 4 * 1024 * 1024;

function toStandardOutput(line: string): void {
  if (process.stdout.writable && process.stdout.writableLength < MOST_UNWRITTEN_BYTES) process.stdout.write(line);
}

/** The file is opened for each entry, so that it can be rotated by renaming it. */
export function openLog(file: string | undefined): Log {
  const write = file === undefined ? toStandardOutput : (line: string) => appendToPrivateFile(file, line);
  write('');
  return (event, details) => {
    try {
      write(`${JSON.stringify({ time: new Date(), event, ...details })}\n`);
    } catch {
      // A full disk must not take the readers down with the log.
    }
  };
}
