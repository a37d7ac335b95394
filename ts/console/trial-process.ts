/**
 * A process that tries connections through the driver manager. It is apart from the console since a process can load
 * only one manager, and since a call that hangs in a driver can only be ended with its process.
 */
import { describeError } from '../model/describe-error.js';
import type { Pair } from '../model/pair.js';
import { examine, type Finding } from '../setup/checks.js';
import { type Login, testDataSource, testKeywords } from '../setup/connection-test.js';
import { findDataSource, type Scope } from '../setup/registration.js';

const TRIALS = {
  source: (name: string, scope: Scope, login: Login | null) =>
    testDataSource(findDataSource(name, [scope]), login ?? undefined),
  keywords: (keywords: readonly Pair[]) => testKeywords(keywords),
  async doctor() {
    const findings: Finding[] = [];
    for await (const finding of examine()) findings.push(finding);
    return findings;
  },
};

export type Trials = typeof TRIALS;
export type TrialReply = { result: unknown } | { failure: string };

async function run({ trial, args }: { trial: keyof Trials; args: unknown[] }): Promise<TrialReply> {
  try {
    return { result: await (TRIALS[trial] as (...args: unknown[]) => Promise<unknown>)(...args) };
  } catch (error) {
    return { failure: describeError(error) };
  }
}

process.once('message', (message: Parameters<typeof run>[0]) => {
  void run(message).then((reply) => process.send!(reply, () => process.disconnect()));
});
