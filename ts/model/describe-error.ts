import { getSystemErrorMap } from 'node:util';
import { isSystemError } from './errors.js';

/** Any thrown value as a message for the user. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error instanceof TypeError || error instanceof ReferenceError || error instanceof RangeError) {
    return `This is a fault in fmsql. Please report it.\n${error.stack}`;
  }
  if (isSystemError(error) && error.path !== undefined) {
    return `${error.path}: ${getSystemErrorMap().get(error.errno ?? 0)?.[1] ?? error.message}`;
  }
  return 'state' in error ? `[${String(error.state)}] ${error.message}` : error.message;
}
