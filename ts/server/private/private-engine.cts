/**
 * The engine that a driver starts for its own process. Each connection has a worker thread, which takes its channel
 * straight from the driver. The process ends with its last worker, and the workers end when the client does.
 *
 * It is CommonJS, which Node starts sooner.
 */
import bundle = require('../bundled-worker.cjs');
import type { WorkerData, WorkerMessage } from './worker.js';

const CONTROL_DESCRIPTOR = 3;

/** Ohm recurses deeply for nested parentheses. Node would let the young objects take 48 MiB, and gain nothing. */
const RESOURCE_LIMITS = { stackSizeMb: 32, maxYoungGenerationSizeMb: 12 };

const idle = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));

/** A client that connects for a moment, again and again, needs no further worker. */
const SPARE_DELAY_MS = 20;

const spareTimer = setTimeout(() => Atomics.load(idle, 0) === 0 && startWorker(), SPARE_DELAY_MS).unref();

function startWorker(): void {
  Atomics.add(idle, 0, 1);
  const workerData: WorkerData = { idle, control: Number(process.argv[2] ?? CONTROL_DESCRIPTOR) };
  const worker = bundle.startBundledWorker('private', {
    workerData,
    resourceLimits: RESOURCE_LIMITS,
  });
  worker.on('message', (message: WorkerMessage) => {
    if (message === 'busy') spareTimer.refresh();
    else void import('./relay.js').then(({ relay }) => relay(message.descriptor, message.request));
  });
  // A failed worker would leave its client waiting for ever. Ending the process gives every client a clear error,
  // and `process.exit` would wait for the workers that are blocked on their channels.
  worker.on('error', (error) => {
    console.error(error);
    process.kill(process.pid, 'SIGKILL');
  });
}

startWorker();
