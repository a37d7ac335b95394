/** How a failed command explains itself. */
import { FmsqlError } from '../library/errors.js';
import { describeError } from '../model/describe-error.js';
import { isSystemError } from '../model/errors.js';
import { type Note, TransferError } from '../transfer/advice.js';
import { withFlags } from './flags.js';

export function isBrokenPipe(error: unknown): boolean {
  return isSystemError(error) && error.code === 'EPIPE';
}

/** Keeps text from a file or a database from steering the terminal. */
export function printable(text: string): string {
  return text.replace(/[\x00-\x09\x0b-\x1f\x7f-\x9f]/g, (control) => {
    if (control === '\t') return '\\t';
    return control === '\r' ? '\\r' : `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`;
  });
}

/** The error's description, safe for a terminal. */
export function describeFailure(error: unknown): string {
  const transfer = error instanceof FmsqlError ? error.cause : error;
  return printable(transfer instanceof TransferError ? withFlags(transfer.advice) : describeError(error));
}

export function printNote(note: Note): void {
  console.error(`Note: ${printable(withFlags(note))}`);
}
