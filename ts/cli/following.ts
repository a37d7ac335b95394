/** Follows one of the library's long calls with a progress bar, and lets Ctrl-C stop it tidily. */
import type { Followable } from '../index.js';
import { ProgressBar } from './progress.js';

const STOPPING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** After a signal, the process ends by that signal once the work has cleaned up. A second one ends it at once. */
export async function follow<Result>(work: (following: Followable) => Promise<Result>): Promise<Result> {
  const progress = new ProgressBar();
  const stopper = new AbortController();
  const stop = (signal: NodeJS.Signals): void => stopper.abort(signal);
  for (const signal of STOPPING_SIGNALS) process.once(signal, stop);
  try {
    return await work({
      signal: stopper.signal,
      onProgress: ({ stage, done, total }) => progress.update(stage, done, total),
    });
  } finally {
    progress.clear();
    for (const signal of STOPPING_SIGNALS) process.off(signal, stop);
    if (stopper.signal.aborted) process.kill(process.pid, stopper.signal.reason as NodeJS.Signals);
  }
}
