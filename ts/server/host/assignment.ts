/** What passes between the host's own thread and a session's. */
import type { PrivilegeSet } from '../../engine/accounts/privilege-sets.js';
import type { ConnectRequest } from '../../protocol/messages.js';
import type { ServedDatabase } from './folder.js';
import type { Limits } from './limits.js';
import type { Grant } from './login.js';

/** A session's thread blocks and takes no messages, so the two share an array with these elements. */
export const STATUS = { ending: 0, isWorking: 1, holdsLock: 2 } as const;

/** Why the host ends a session, as its client is told. The `ending` element is 0, or a position here plus 1. */
export const ENDINGS = {
  shutdown: 'The host is shutting down.',
  disconnected: "The host's administrator has disconnected this client.",
  revoked: "The account's privileges or the database's sharing have changed.",
} as const;

export type Ending = keyof typeof ENDINGS;

export interface Assignment {
  /** The client's stream, which stays the host's. The thread works on a duplicate. */
  readonly stream: number;
  readonly request: ConnectRequest;
  readonly database: ServedDatabase;
  readonly account: string;
  readonly set: PrivilegeSet;
  readonly limits: Limits;
  readonly slowQueryMs: number;
  readonly cacheKib: number;
  readonly status: Int32Array;
}

/** An entry for the log; word that the session reads another file too; or that it is over and its file released. */
export type Report = { readonly event: string; readonly details?: object } | { readonly followed: Grant } | 'finished';
