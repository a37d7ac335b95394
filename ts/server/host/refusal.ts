import type { SqlError } from '../../model/errors.js';

/** An error for the client, and what only the log may know of it. */
export class Refusal extends Error {
  constructor(
    readonly error: SqlError,
    readonly details: { readonly reason: string; readonly database?: string; readonly account?: string },
  ) {
    super(details.reason);
  }
}
