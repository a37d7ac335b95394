/** Starts workers. Each runs the script that scripts/bundle-workers.js has made of their modules. */
import type { Worker, WorkerOptions } from 'node:worker_threads';

const path = process.getBuiltinModule('node:path');
const threads = process.getBuiltinModule('node:worker_threads');

function startBundledWorker(name: 'private' | 'hosted', options: WorkerOptions): Worker {
  return new threads.Worker(path.join(__dirname, 'run-bundle.cjs'), { ...options, argv: [name] });
}

export = startBundledWorker;
