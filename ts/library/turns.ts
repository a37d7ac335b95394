/** Orders the calls on one connection, and keeps those of others out of a transaction. */
import { AsyncLocalStorage } from 'node:async_hooks';

interface Queue {
  readonly outer?: Queue;
  last: Promise<unknown>;
  isOpen: boolean;
}

export class Turns {
  private readonly outermost: Queue = { last: Promise.resolve(), isOpen: true };
  /** The queue of the transaction whose callback made the present call. */
  private readonly current = new AsyncLocalStorage<Queue>();

  /** Runs `work` after what was asked for before it. The signal ends the wait; once begun, `work` must heed it. */
  take<Result>(work: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    const queue = this.queue();
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const giveUp = (): void => reject(signal!.reason as Error);
      signal?.addEventListener('abort', giveUp);
      queue.last = queue.last.then(() => {
        signal?.removeEventListener('abort', giveUp);
        return signal?.aborted ? undefined : work().then(resolve, reject);
      });
    });
  }

  /** Within a turn, gives the calls that `work` makes a queue of their own, and waits for all of them. */
  async nest<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const queue: Queue = { outer: this.queue(), last: Promise.resolve(), isOpen: true };
    try {
      return await this.current.run(queue, work);
    } finally {
      queue.isOpen = false;
      await queue.last;
    }
  }

  /** Node keeps every storage that was ever used, until it is disabled. */
  end(): void {
    this.current.disable();
  }

  private queue(): Queue {
    let queue = this.current.getStore() ?? this.outermost;
    while (!queue.isOpen) queue = queue.outer!;
    return queue;
  }
}
