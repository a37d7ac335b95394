/** Lets Ctrl-C stop a statement, although the engine holds the thread and no signal handler can run. */
import fs from 'node:fs';
import { isSystemError, SqlError } from '../../model/errors.js';

const CTRL_C = 0x03;

function openTerminal(): number | undefined {
  if (!process.stdin.isTTY || process.platform === 'win32') return undefined;
  try {
    return fs.openSync('/dev/tty', fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  } catch {
    return undefined;
  }
}

export class Interrupts {
  readonly #terminal = openTerminal();
  readonly #keys = Buffer.alloc(4096);
  #typedAhead: Buffer[] = [];
  #running = false;
  #requested = false;

  /** For a Ctrl-C that readline saw. Tells whether there was a statement to stop. */
  request(): boolean {
    return (this.#requested = this.#running);
  }

  /** The engine calls it now and then. The terminal is in raw mode, where Ctrl-C is a key like any other. */
  check(): void {
    if (!this.#running) return;
    const keys = this.#readKeys();
    this.#requested ||= keys.includes(CTRL_C);
    if (keys.length > 0) this.#typedAhead.push(keys);
    if (!this.#requested) return;
    [this.#running, this.#typedAhead] = [false, []];
    throw new SqlError('cancelled', 'The statement was cancelled.');
  }

  async during(work: () => Promise<void>): Promise<void> {
    [this.#running, this.#requested] = [true, false];
    // With no keys to look at, Ctrl-C must be a signal again, which ends the shell.
    if (this.#terminal === undefined) process.stdin.setRawMode(false);
    try {
      await work();
    } finally {
      this.#running = false;
      if (this.#terminal === undefined) process.stdin.setRawMode(true);
      if (this.#typedAhead.length > 0) process.stdin.unshift(Buffer.concat(this.#typedAhead.splice(0)));
    }
  }

  #readKeys(): Buffer {
    try {
      const count = this.#terminal === undefined ? 0 : fs.readSync(this.#terminal, this.#keys);
      return Buffer.from(this.#keys.subarray(0, count));
    } catch (error) {
      if (isSystemError(error) && error.code === 'EAGAIN') return Buffer.alloc(0);
      throw error;
    }
  }
}
