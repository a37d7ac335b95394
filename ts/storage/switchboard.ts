/** The addon's switchboard, which connects a host's clients to its workers. Both go by the host's ids, from 1. */
export interface NativeSwitchboard<Channel> {
  /** Takes the stream over, and has a worker take the client. */
  admit(client: number, stream: number, state: Uint8Array): void;
  wake(client: number): void;
  /** Wakes the clients whose time has come, and gives how many workers have been busy with one for `longMs`. */
  survey(longMs: number): number;
  /** Ends each worker's present or next `take`. */
  nudge(): void;
  /** For a worker that has ended. Gives the clients that it leaves stranded, which are removed. */
  dismiss(worker: number): number[];

  /**
   * Waits for a client that has a request or was woken, and connects `channel` to it. `version` receives that of the
   * client's state. Gives 0 after the time, or after a nudge. The calls below concern the client that was taken.
   */
  take(worker: number, channel: Channel, timeoutMs: number, version: Uint32Array): number;
  state(worker: number): Buffer;
  /** Gives the state's new version. */
  save(worker: number, state: Uint8Array): number;
  /** Whether another worker is free. If so, this one may stay with its client, and that does not count as long work. */
  mayStay(worker: number): boolean;
  /** Gives whether the client was woken within the time. */
  awaitWaking(worker: number, timeoutMs: number): boolean;
  /** Gives the client back. It is taken again when more comes from it, when it is woken, or after the time. */
  rest(worker: number, wakeInMs: number): void;
  /** Removes the client, and closes its stream. */
  finish(worker: number): void;

  /** Gives true if this worker must flush the log. Otherwise the reply is sent after another's next flush. */
  leadOrJoinFlush(worker: number, database: string, message: Uint8Array, rows?: Uint8Array): boolean;
  /** Ends one flush, and gives whether its leader must make another. `failure` is sent in place of the replies. */
  endFlush(database: string, failure?: Uint8Array): boolean;
}
