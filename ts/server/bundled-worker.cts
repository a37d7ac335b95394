/** Starts workers. Each runs the script that scripts/bundle-workers.js has made of their modules. */
import type { Worker, WorkerOptions } from 'node:worker_threads';
import type { BundleMessage } from './run-bundle.cjs';

const fs = process.getBuiltinModule('node:fs');
const path = process.getBuiltinModule('node:path');
const threads = process.getBuiltinModule('node:worker_threads');

const FILE = path.join(__dirname, '../workers.bundle.js');

/** Where V8's compiled form of a bundle lies. Another version of V8 declines it, and compiles the text itself. */
const compiledFormOf = (bundleFile: string): string =>
  bundleFile.replace(/js$/, `${process.platform}-${process.arch}.v8`);

function readShared(file: string): Uint8Array {
  const descriptor = fs.openSync(file, 'r');
  try {
    const bytes = new Uint8Array(new SharedArrayBuffer(fs.fstatSync(descriptor).size));
    if (fs.readSync(descriptor, bytes) < bytes.length) throw new Error(`${file} could not be read whole`);
    return bytes;
  } finally {
    fs.closeSync(descriptor);
  }
}

let bundle: Omit<BundleMessage, 'name'> | undefined;

function startBundledWorker(name: BundleMessage['name'], options: WorkerOptions): Worker {
  const worker = new threads.Worker(path.join(__dirname, 'run-bundle.cjs'), options);
  // This thread reads while the new one starts up.
  const compiled = compiledFormOf(FILE);
  bundle ??= {
    file: FILE,
    source: readShared(FILE),
    compiled: fs.existsSync(compiled) ? readShared(compiled) : undefined,
  };
  worker.postMessage({ name, ...bundle } satisfies BundleMessage);
  return worker;
}

export = { startBundledWorker, compiledFormOf };
