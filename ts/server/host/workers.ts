/** The threads that run statements. A few serve all clients, and one is added for each that a single client holds. */
import os from 'node:os';
import type { Worker } from 'node:worker_threads';
import { addon } from '../../storage/addon.js';
import bundle from '../bundled-worker.cjs';
import type { Order, Report, WorkerData } from './assignment.js';

export interface WorkerListener {
  onReport(report: Report & { op: 'log' | 'followed' | 'finished' }): void;
  /** A worker has ended by a fault, and with it the clients that it was serving. */
  onFailure(reason: string, clients: readonly number[]): void;
}

/** Ohm recurses deeply for nested parentheses. A thread that passes its heap's limit ends alone. */
const RESOURCE_LIMITS = { stackSizeMb: 32, maxYoungGenerationSizeMb: 6, maxOldGenerationSizeMb: 2048 };

/** One for each processor, and one that waits for the disk. */
const WARM_WORKERS = Math.min(Math.max(os.availableParallelism(), 2), 7) + 1;
/** With two, nobody waits for a worker to start when the next statement turns out slow. */
const LEAST_FREE_WORKERS = 2;
/** A worker that has been with one client for this long is not counted as free. */
const LONG_MS = 50;
const SURVEY_MS = 20;
/** A worker that is stuck in a call to the system takes no orders. */
const ORDER_MS = 2000;

export class Workers {
  private readonly workers = new Map<Worker, Promise<unknown>>();
  /** Those that have been told to stop. */
  private readonly leaving = new Set<Worker>();
  private readonly ordersSent = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private surveyTimer: NodeJS.Timeout | undefined;
  private lastId = 0;

  constructor(
    private readonly data: Omit<WorkerData, 'id' | 'ordersSent'>,
    private readonly listener: WorkerListener,
  ) {
    while (this.workers.size < WARM_WORKERS) this.start();
  }

  /** A host that has no clients does nothing at all. */
  setBusy(hasClients: boolean): void {
    if (hasClients) this.surveyTimer ??= setInterval(() => this.survey(), SURVEY_MS).unref();
    else {
      clearInterval(this.surveyTimer);
      this.surveyTimer = undefined;
    }
  }

  /** Settles once no worker has a session for the profile, and so its file open. */
  async forget(profileId: number): Promise<void> {
    const workers = [...this.workers.keys()];
    const answers = workers.map(
      (worker) =>
        new Promise<void>((resolve) => {
          const onReport = (report: Report): void => {
            if (report.op === 'forgotten' && report.profileId === profileId) settle();
          };
          const settle = (): void => {
            clearTimeout(timer);
            worker.off('message', onReport).off('exit', settle);
            resolve();
          };
          const timer = setTimeout(settle, ORDER_MS).unref();
          worker.on('message', onReport).on('exit', settle);
        }),
    );
    this.order(workers, { op: 'forget', profileId });
    await Promise.all(answers);
  }

  /** Call it once no client is left. */
  async close(): Promise<void> {
    this.setBusy(false);
    this.order([...this.workers.keys()], { op: 'stop' });
    await Promise.all(this.workers.values());
  }

  private get count(): number {
    return this.workers.size - this.leaving.size;
  }

  private survey(): void {
    const wanted = Math.max(WARM_WORKERS, addon.switchboard.survey(LONG_MS) + LEAST_FREE_WORKERS);
    try {
      while (this.count < wanted) this.start();
    } catch (error) {
      this.listener.onFailure(`No worker could be added: ${(error as Error).message}`, []);
    }
  }

  private order(workers: readonly Worker[], order: Order): void {
    for (const worker of workers) worker.postMessage(order);
    Atomics.add(this.ordersSent, 0, 1);
    addon.switchboard.nudge();
  }

  private retire(worker: Worker): void {
    if (this.count <= Math.max(WARM_WORKERS, addon.switchboard.survey(LONG_MS) + LEAST_FREE_WORKERS)) return;
    this.leaving.add(worker);
    this.order([worker], { op: 'stop' });
  }

  private start(): void {
    const id = ++this.lastId;
    const workerData: WorkerData = { ...this.data, id, ordersSent: this.ordersSent };
    const worker = bundle.startBundledWorker('hosted', { workerData, resourceLimits: RESOURCE_LIMITS });
    let fault: string | undefined;
    worker.setMaxListeners(Infinity);
    worker.on('error', (error) => (fault = error.stack ?? String(error)));
    worker.on('message', (report: Report) => {
      if (report.op === 'unused') this.retire(worker);
      else if (report.op !== 'forgotten') this.listener.onReport(report);
    });
    const ended = new Promise((resolve) => worker.on('exit', resolve)).then(() => {
      this.workers.delete(worker);
      this.leaving.delete(worker);
      const stranded = addon.switchboard.dismiss(id);
      if (fault !== undefined || stranded.length > 0) this.listener.onFailure(fault ?? 'The worker ended.', stranded);
    });
    this.workers.set(worker, ended);
  }
}
