import { TransferError } from '../advice.js';

/** An export that cannot be read, or not without a guess. The message names the place and the option that helps. */
export class ExportError extends TransferError {}

const MAX_SHOWN = 60;

/** A value from the file as a message shows it. */
export function shown(text: string): string {
  return JSON.stringify(text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text);
}
