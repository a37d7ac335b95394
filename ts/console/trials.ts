import { spawn } from 'node:child_process';
import path from 'node:path';
import { UserError } from '../model/errors.js';
import type { TrialReply, Trials } from './trial-process.js';

/** Runs a trial in a process of its own. A password reaches it by a pipe, and is in no list of processes. */
export function runTrial<Name extends keyof Trials>(
  trial: Name,
  args: Parameters<Trials[Name]>,
  signal: AbortSignal,
): Promise<Awaited<ReturnType<Trials[Name]>>> {
  return new Promise((resolve, reject) => {
    const child = spawn(process.execPath, [path.join(import.meta.dirname, 'trial-process.js')], {
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      windowsHide: true,
      signal,
    });
    child.on('error', reject);
    child.on('disconnect', () =>
      reject(new UserError('The test ended with no answer: the driver manager stopped it.')),
    );
    child.on('message', (reply: TrialReply) => {
      if ('failure' in reply) reject(new UserError(reply.failure));
      else resolve(reply.result as Awaited<ReturnType<Trials[Name]>>);
    });
    child.send({ trial, args });
  });
}
