/** The library's thread. The engine is synchronous, so it works here and leaves the caller's event loop free. */
import { parentPort, workerData } from 'node:worker_threads';
import { SqlError } from '../model/errors.js';
import { type Failure, toFailure } from './failures.js';
import { Tasks } from './tasks.js';
import type { Progress } from './types.js';

export interface Call {
  readonly task: keyof Tasks;
  readonly args: readonly unknown[];
}

export type Message = { progress: Progress } | { result: unknown } | { failure: Failure };

const PROGRESS_INTERVAL_MS = 100;

/** The caller sets its one element to cancel the task in hand. */
const cancelled = workerData as Int32Array;
const send = (message: Message): void => parentPort!.postMessage(message);
let lastReport = { stage: '', at: 0 };

function check(): void {
  if (Atomics.load(cancelled, 0) !== 0) throw new SqlError('cancelled', 'The work was cancelled.');
}

function report(stage: string, done: number, total?: number): void {
  check();
  const at = performance.now();
  if (stage === lastReport.stage && at - lastReport.at < PROGRESS_INTERVAL_MS && done !== total) return;
  lastReport = { stage, at };
  send({ progress: { stage, done, total } });
}

const tasks = new Tasks({ check, report });

async function run({ task, args }: Call): Promise<void> {
  try {
    const work = tasks[task].bind(tasks) as (...args: readonly unknown[]) => unknown;
    send({ result: await work(...args) });
  } catch (error) {
    send({ failure: toFailure(error) });
  }
}

parentPort!.on('message', (call: Call) => void run(call));
