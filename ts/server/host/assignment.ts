/** What passes between the host's own thread and its workers. */
import type { PrivilegeSet } from '../../engine/accounts/privilege-sets.js';
import type { ConnectRequest } from '../../protocol/messages.js';
import type { ServedDatabase } from './folder.js';
import type { Limits } from './limits.js';
import type { Grant } from './login.js';

/** A busy worker takes no messages, so each client has a slot with these elements in a shared array. */
export const STATUS = {
  ending: 0,
  isWorking: 1,
  holdsLocks: 2,
  keptCharacters: 3,
  /** Whether the client's request has had to wait for a lock, and since when: `sharedNow`, cut to 32 bits. */
  hasWaited: 4,
  waitingSince: 5,
} as const;

export const STATUS_SIZE = Object.keys(STATUS).length;

export const newStatuses = (slots: number): Int32Array =>
  new Int32Array(new SharedArrayBuffer(slots * STATUS_SIZE * Int32Array.BYTES_PER_ELEMENT));

export const statusIn = (statuses: Int32Array, slot: number): Int32Array =>
  statuses.subarray(slot * STATUS_SIZE, (slot + 1) * STATUS_SIZE);

/** Why the host ends a session, as its client is told. The `ending` element is 0, or a position here plus 1. */
export const ENDINGS = {
  shutdown: 'The host is shutting down.',
  disconnected: "The host's administrator has disconnected this client.",
  revoked: "The account's privileges or the database's sharing have changed.",
} as const;

export type Ending = keyof typeof ENDINGS;

export interface WorkerData {
  readonly id: number;
  readonly limits: Limits;
  readonly slowQueryMs: number;
  readonly statuses: Int32Array;
  /** One element, which counts the orders that have been sent. */
  readonly ordersSent: Int32Array;
}

/** All that decides how a session behaves. Clients with the same profile take turns on one session in each worker. */
export interface Profile {
  readonly request: ConnectRequest;
  readonly database: ServedDatabase;
  /** Names the file itself, and not its path, which another file may take over. */
  readonly identity: string;
  readonly account: string;
  readonly set: PrivilegeSet;
}

/** What the switchboard is first given for a client. */
export interface Admission {
  readonly slot: number;
  readonly profileId: number;
  /** As JSON, which only a worker that has no session for it reads. */
  readonly profile: string;
}

export type Order = { readonly op: 'forget'; readonly profileId: number } | { readonly op: 'stop' };

export type Report =
  | { readonly op: 'log'; readonly client: number; readonly event: string; readonly details?: object }
  /** The profile's sessions read another file too. */
  | { readonly op: 'followed'; readonly profileId: number; readonly grant: Grant }
  /** The client has been rolled back, and has left the switchboard. */
  | { readonly op: 'finished'; readonly client: number }
  /** The worker has closed its session for that profile, if it had one. */
  | { readonly op: 'forgotten'; readonly profileId: number }
  /** The worker has had nothing to do for a long time. */
  | { readonly op: 'unused' };
