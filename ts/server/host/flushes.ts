/**
 * Group commit. A commit is acknowledged only once the disk has it, but one worker at a time waits for each database's
 * disk. The others leave their replies with the switchboard, which sends them after that worker's next flush.
 */
import type { Answer } from '../../engine/session/statements.js';
import { encodeReply } from '../../protocol/codec.js';
import { addon } from '../../storage/addon.js';
import type { Store } from '../../storage/store.js';
import { failure } from '../conversation.js';

interface Commit {
  readonly store: Store;
  readonly database: string;
}

/** Gives the answer for a commit that the disk has not confirmed. */
function flush({ store }: Commit): Answer | undefined {
  try {
    store.flush();
    return undefined;
  } catch (error) {
    return failure(error);
  }
}

/** Gives whether more commits have come meanwhile. */
const endFlush = ({ database }: Commit, failed: Answer | undefined): boolean =>
  addon.switchboard.endFlush(database, failed && encodeReply(failed.reply));

export class Flushes {
  private unflushed: Commit | undefined;
  /** Set while other clients wait for this worker to flush again. */
  private owed: Commit | undefined;

  constructor(private readonly worker: number) {}

  /** Whether the request in hand has committed. */
  get isDue(): boolean {
    return this.unflushed !== undefined;
  }

  noteCommit(store: Store, database: string): void {
    this.unflushed = { store, database };
  }

  /** For a client that keeps its worker anyway. Gives the answer to send. */
  flushAlone(answer: Answer): Answer {
    return flush(this.takeCommit()) ?? answer;
  }

  /** Gives the answer to send, or nothing if the switchboard will. Then rest the client, and `flushForOthers`. */
  flushTogether(answer: Answer): Answer | undefined {
    const commit = this.takeCommit();
    const reply = encodeReply(answer.reply);
    const leads = (): boolean => addon.switchboard.leadOrJoinFlush(this.worker, commit.database, reply, answer.rows);
    if (!leads()) return undefined;
    const failed = flush(commit);
    if (!endFlush(commit, failed)) return failed ?? answer;
    // Sending could block, and others are waiting. So this reply joins theirs.
    this.owed = commit;
    leads();
    return undefined;
  }

  flushForOthers(): void {
    const commit = this.owed;
    this.owed = undefined;
    while (commit && endFlush(commit, flush(commit)));
  }

  private takeCommit(): Commit {
    const commit = this.unflushed!;
    this.unflushed = undefined;
    return commit;
  }
}
