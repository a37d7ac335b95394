/** Serves a host's clients that have logged in, one after another. */
import { createRequire } from 'node:module';
import { parentPort } from 'node:worker_threads';
import { loadParser } from '../../dialect/syntax/parser.js';
import type { PrivilegeSet } from '../../engine/accounts/privilege-sets.js';
import type { SiblingPrivileges } from '../../engine/accounts/schema-view.js';
import { locateFile } from '../../engine/session/files.js';
import { LONGEST_LOGGED_SQL, type QueryLog } from '../../engine/session/query-log.js';
import { Session } from '../../engine/session/session.js';
import { hostedSettings } from '../../engine/session/settings.js';
import { type ReadingOptions, readLocaleOverrides } from '../../filemaker/loading/options.js';
import { SqlError } from '../../model/errors.js';
import { Keywords } from '../../model/keywords.js';
import { addon } from '../../storage/addon.js';
import type { DatabaseFile } from '../../storage/file.js';
import { Conversation, type OpenSession, type Supervisor } from '../conversation.js';
import { type Assignment, ENDINGS, type Report, STATUS } from './assignment.js';
import type * as siblingAccess from './sibling-access.js';

const report = (message: Report): void => parentPort!.postMessage(message);

function supervise({ limits, status }: Assignment): Supervisor {
  let deadline = Infinity;
  return {
    largestFrame: limits.frameBytes,
    idleMs: limits.idleMs,
    startWork() {
      deadline = performance.now() + limits.statementMs;
      status[STATUS.isWorking] = 1;
    },
    endWork(session) {
      status[STATUS.isWorking] = 0;
      status[STATUS.holdsLock] = Number(session.holdsLock);
    },
    checkProgress() {
      const ending = Atomics.load(status, STATUS.ending);
      if (ending > 0) throw new SqlError('disconnected', Object.values(ENDINGS)[ending - 1]!);
      if (performance.now() <= deadline) return;
      const limit = `This host lets a statement run for ${limits.statementMs / 1000} s at most.`;
      throw new SqlError('queryTimeout', `${limit} Narrow it, or have --statement-timeout raised.`);
    },
    noteIdleRollback: () => report({ event: 'idle transaction rolled back' }),
  };
}

function sharedFile({ database, cacheKib }: Assignment, reading: ReadingOptions): DatabaseFile {
  const file = locateFile(database.file, false, reading);
  const open: DatabaseFile['open'] = (watcher) => {
    const store = file.open(watcher);
    store.database.execute(`PRAGMA cache_size = -${cacheKib}`);
    store.joinCrowd();
    return store;
  };
  return {
    name: file.name,
    get readOnlyReason() {
      return file.readOnlyReason;
    },
    open,
  };
}

/** Each file is decided once. The host is told of each grant, and ends the session when one no longer holds. */
function siblingsOf({ database, account }: Assignment, password: string): SiblingPrivileges {
  const decided = new Map<string, PrivilegeSet | undefined>();
  return (file) => {
    if (decided.has(file)) return decided.get(file);
    // Checking a password needs node:crypto, which would slow every start of an engine.
    const { siblingGrant } = createRequire(import.meta.url)('./sibling-access.js') as typeof siblingAccess;
    const grant = siblingGrant(database, file, account, password);
    if (grant) report({ followed: grant });
    return decided.set(file, grant?.set).get(file);
  };
}

function opener(assignment: Assignment): OpenSession {
  const { account, set, slowQueryMs } = assignment;
  const queryLog: QueryLog = {
    thresholdMs: slowQueryMs,
    record: (sql, elapsed) =>
      report({
        event: 'slow query',
        details: { milliseconds: Math.round(elapsed), sql: sql.slice(0, LONGEST_LOGGED_SQL) },
      }),
  };
  return (request, options) => {
    const keywords = new Keywords(request.options);
    const password = keywords.text('PWD', 'Password') ?? '';
    const settings = { ...hostedSettings(keywords, account, set), siblingPrivileges: siblingsOf(assignment, password) };
    const reading = { ...readLocaleOverrides(keywords), onLongRead: options.onLongRead, staysInFolder: true };
    try {
      return new Session(sharedFile(assignment, reading), settings, { ...options, queryLog });
    } catch (error) {
      if (!(error instanceof SqlError) || error.problem === 'disconnected') throw error;
      // The reason names paths, which are none of a client's business.
      report({ event: 'unreadable', details: { reason: error.message } });
      throw new SqlError('cannotOpen', "The host cannot open the database. The host's log has the reason.");
    }
  };
}

export function start(): void {
  loadParser();
  // Loading leaves freed memory that a quiet session would never use again.
  addon.trimMemory();
  parentPort!.on('message', (assignment: Assignment) => {
    const stream = addon.streams.duplicate(assignment.stream);
    addon.streams.limitStall(stream, assignment.limits.idleMs);
    new Conversation(new addon.Channel(stream), supervise(assignment)).serve(opener(assignment), assignment.request);
    report('finished');
  });
}
