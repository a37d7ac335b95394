/** What a host allows. docs/hosting.md lists these. */
export interface Limits {
  readonly connections: number;
  readonly frameBytes: number;
  readonly loginMs: number;
  readonly idleMs: number;
  readonly statementMs: number;
}

export const DEFAULT_LIMITS: Limits = {
  /** A thousand users, and room for those who look after them. */
  connections: 1024,
  /** The largest container, and room for the rest of its row. */
  frameBytes: 300 * 1024 * 1024,
  loginMs: 10_000,
  idleMs: 60_000,
  statementMs: 600_000,
};

/** Sockets that have not logged in yet. Past either number, the oldest makes way. */
export const MOST_ARRIVALS = 1000;
export const MOST_ARRIVALS_FROM_ONE_ADDRESS = 300;
