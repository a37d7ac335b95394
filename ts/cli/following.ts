/** Follows one of the library's long calls with a progress bar, and lets Ctrl-C stop it tidily. */
import type { Followable } from '../index.js';
import { ProgressBar } from './progress.js';

const STOPPING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** `timeout` and `npx` deliver one signal twice: directly, and through the process group. */
const ECHO_MS = 1000;

/** After a signal, the process ends by that signal once the work has cleaned up. A later one ends it at once. */
export async function follow<Result>(work: (following: Followable) => Promise<Result>): Promise<Result> {
  const progress = new ProgressBar();
  const stopper = new AbortController();
  const stopListening = (): void => STOPPING_SIGNALS.forEach((signal) => process.off(signal, stop));
  const stop = (signal: NodeJS.Signals): void => {
    stopper.abort(signal);
    setTimeout(stopListening, ECHO_MS).unref();
  };
  for (const signal of STOPPING_SIGNALS) process.on(signal, stop);
  try {
    return await work({
      signal: stopper.signal,
      onProgress: ({ stage, done, total }) => progress.update(stage, done, total),
    });
  } finally {
    progress.clear();
    stopListening();
    if (stopper.signal.aborted) process.kill(process.pid, stopper.signal.reason as NodeJS.Signals);
  }
}
