/** The addon's table of one hosted database's locks, which all threads share. Clients go by the host's ids, from 1. */

/** Stands for every record of a table. A positive item is a ROWID, and a negative one the hash of a unique key. */
export const WHOLE_TABLE = 0;

/** A client that is held back, for one that needs many locks, has no place in the line and is not woken. */
export const TURNS = { taken: 0, inLine: 1, heldBack: 2 } as const;

export interface Conflict {
  readonly holder: number;
  readonly isDeadlock: boolean;
}

export interface Holdings {
  readonly hasDatabase: boolean;
  /** A client, or 0. */
  readonly waitsFor: number;
  readonly tables: readonly { readonly table: string; readonly records: number; readonly rowIds: readonly number[] }[];
}

/** A client that must wait is noted, and the switchboard wakes it when it may try again. */
export interface NativeLockTable {
  /** A turn lets the client hold SQLite's write lock. */
  takeTurn(client: number): (typeof TURNS)[keyof typeof TURNS];
  endTurn(client: number): void;
  isTurnWanted(): boolean;
  /** Notes that the client whose turn it is cannot give it up before its transaction ends. */
  keepTurn(): void;
  /** That client, or 0. */
  turnKeeper(): number;
  othersHold(client: number): boolean;
  /** Finds another's lock on one of the items. Unless that would be a deadlock, the client waits for its holder. */
  claim(client: number, table: number, items: readonly number[]): Conflict | undefined;
  /** The same for any lock in any table. */
  claimAll(client: number): Conflict | undefined;
  /** Locks items that were claimed in this turn, until their group is released. */
  hold(client: number, group: number, table: number, name: string, items: readonly number[]): void;
  release(client: number, group: number): void;
  stopWaiting(client: number): void;
  /** Ends the client's wait and its turn, and releases all its groups. */
  forget(client: number): void;
  /** Each table's `rowIds` are its lowest, up to `mostIds`. */
  holdingsOf(client: number, mostIds: number): Holdings;
}
