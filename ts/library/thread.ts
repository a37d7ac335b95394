/** Starts the library's thread, and calls its tasks. */
import { Worker } from 'node:worker_threads';
import { SqlError } from '../model/errors.js';
import { ensureCompiled } from '../setup/installation.js';
import { type Failure, toError, toFailure } from './failures.js';
import type { Tasks } from './tasks.js';
import type { Followable } from './types.js';
import type { Call, Message } from './worker.js';

type Outcome<Task extends keyof Tasks> = Promise<Awaited<ReturnType<Tasks[Task]>>>;

/** Ohm recurses deeply for nested parentheses. Node would let the young objects take 48 MiB, and gain nothing. */
const RESOURCE_LIMITS = { stackSizeMb: 32, maxYoungGenerationSizeMb: 12 };

/** Runs one task at a time. While it has none, it does not keep the process alive. */
export class Thread {
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private readonly worker: Worker;
  private receive?: (message: Message) => void;
  private end?: Failure;

  constructor() {
    ensureCompiled();
    // The program's own flags, such as --input-type or a loader, are not meant for this thread.
    const options = { workerData: this.cancelled, resourceLimits: RESOURCE_LIMITS, execArgv: [] };
    this.worker = new Worker(new URL('./worker.js', import.meta.url), options);
    this.worker.on('message', (message: Message) => this.receive?.(message));
    this.worker.on('error', (error) => {
      this.end = toFailure(new SqlError('disconnected', `The engine's thread failed: ${error.message}`));
      this.receive?.({ failure: this.end });
    });
    this.worker.unref();
  }

  async call<Task extends keyof Tasks>(
    task: Task,
    args: Parameters<Tasks[Task]>,
    { signal, onProgress }: Followable = {},
  ): Outcome<Task> {
    signal?.throwIfAborted();
    if (this.end) throw toError(this.end);
    const reasons: unknown[] = [];
    const cancel = (reason: unknown): void => {
      reasons.push(reason);
      Atomics.store(this.cancelled, 0, 1);
    };
    const onAbort = (): void => cancel(signal!.reason);
    Atomics.store(this.cancelled, 0, 0);
    this.worker.postMessage({ task, args } satisfies Call);
    this.worker.ref();
    signal?.addEventListener('abort', onAbort);
    const answer = await new Promise<Exclude<Message, { progress: unknown }>>((resolve) => {
      this.receive = (message) => {
        if (!('progress' in message)) return resolve(message);
        try {
          if (reasons.length === 0) onProgress?.(message.progress);
        } catch (error) {
          cancel(error);
        }
      };
    });
    signal?.removeEventListener('abort', onAbort);
    this.worker.unref();
    if ('failure' in answer) throw reasons.length > 0 ? reasons[0] : toError(answer.failure);
    return answer.result as Awaited<Outcome<Task>>;
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }
}

/** Runs a task in a thread of its own. */
export async function runTask<Task extends keyof Tasks>(
  task: Task,
  args: Parameters<Tasks[Task]>,
  following: Followable,
): Outcome<Task> {
  const thread = new Thread();
  try {
    return await thread.call(task, args, following);
  } finally {
    await thread.stop();
  }
}
