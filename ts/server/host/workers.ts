/** The threads that run sessions. Each session has its own, so a slow one holds up no other. */
import type { Worker } from 'node:worker_threads';
import bundle from '../bundled-worker.cjs';
import type { Assignment, Report } from './assignment.js';
import type { Log } from './log.js';
import type { Grant } from './login.js';

/** Ohm recurses deeply for nested parentheses. A thread that passes its heap's limit ends alone. */
const RESOURCE_LIMITS = { stackSizeMb: 32, maxYoungGenerationSizeMb: 3, maxOldGenerationSizeMb: 2048 };

/** Workers that are kept ready, so that a client seldom waits for one to start. */
const SPARE_WORKERS = 2;
/** Any more are ended after this long, which gives their memory back. */
const IDLE_MS = 30_000;

export class Workers {
  /** Each with the timer that ends it. The last was used last. */
  private readonly idle = new Map<Worker, NodeJS.Timeout>();

  constructor() {
    this.keepSpares();
  }

  /** Settles when the session is over, however that comes about. */
  run(assignment: Assignment, log: Log, onFollowed: (grant: Grant) => void): Promise<void> {
    const worker = [...this.idle.keys()].at(-1) ?? this.start();
    this.claim(worker);
    worker.postMessage(assignment);
    if (this.idle.size === 0) this.rest(this.start());
    return new Promise((resolve) => {
      const onError = (error: Error): void => log('session failed', { reason: error.stack ?? String(error) });
      const onExit = (): void => resolve();
      const onReport = (report: Report): void => {
        if (report !== 'finished')
          return 'followed' in report ? onFollowed(report.followed) : log(report.event, report.details);
        worker.off('message', onReport).off('error', onError).off('exit', onExit);
        this.rest(worker);
        resolve();
      };
      worker.on('message', onReport).on('error', onError).on('exit', onExit);
    });
  }

  /** Call it once no session is left. */
  async close(): Promise<void> {
    await Promise.all([...this.idle.keys()].map((worker) => worker.terminate()));
  }

  private keepSpares(): void {
    while (this.idle.size < SPARE_WORKERS) this.rest(this.start());
  }

  private start(): Worker {
    const worker = bundle.startBundledWorker('hosted', { resourceLimits: RESOURCE_LIMITS });
    const forget = (): void => this.claim(worker);
    return worker.on('error', forget).on('exit', forget);
  }

  private claim(worker: Worker): void {
    clearTimeout(this.idle.get(worker));
    this.idle.delete(worker);
  }

  private rest(worker: Worker): void {
    const retire = (): void => {
      if (this.idle.size <= SPARE_WORKERS) return;
      this.claim(worker);
      void worker.terminate();
    };
    this.idle.set(worker, setTimeout(retire, IDLE_MS).unref());
  }
}
