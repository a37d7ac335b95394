/** One worker's sessions: one for each profile that it has served lately, with its file open and its plans made. */
import { createRequire } from 'node:module';
import type { PrivilegeSet } from '../../engine/accounts/privilege-sets.js';
import type { SiblingPrivileges } from '../../engine/accounts/schema-view.js';
import { locateFile } from '../../engine/session/files.js';
import type { QueryLog } from '../../engine/session/query-log.js';
import { Session, type SessionOptions } from '../../engine/session/session.js';
import { hostedSettings } from '../../engine/session/settings.js';
import { type ReadingOptions, readLocaleOverrides } from '../../filemaker/loading/options.js';
import { SqlError } from '../../model/errors.js';
import { Keywords } from '../../model/keywords.js';
import { addon } from '../../storage/addon.js';
import { cannotOpen } from '../../storage/failures.js';
import type { DatabaseFile } from '../../storage/file.js';
import type { Store } from '../../storage/store.js';
import type { Admission, Profile } from './assignment.js';
import { identityOf } from './folder.js';
import type { Grant } from './login.js';
import type * as siblingAccess from './sibling-access.js';

/** What sessions tell their worker. */
export interface PoolListener {
  readonly queryLog: QueryLog;
  onFollowed(profileId: number, grant: Grant): void;
  /** The commit is not on the disk until the store has been flushed. */
  onCommit(store: Store, identity: string): void;
  onUnreadable(reason: string): void;
}

const MOST_SESSIONS = 100;

/** Each session has its own cache of pages. Behind it is the system's, which all share. */
const FEW_SESSIONS = 4;
const CACHE_KIB = { few: 16_384, many: 512 };

export class SessionPool {
  /** Those that no client has entered, by profile. The last was used last. */
  private readonly sessions = new Map<number, Session>();
  /** The one that was given back last stays out of the map, since the next client most often takes it. */
  private latest: { profileId: number; session: Session } | undefined;
  /** Those that are read-only because the disk was full as they opened. The next request tries again. */
  private readonly impaired = new WeakSet<Session>();

  constructor(private readonly listener: PoolListener) {}

  take(profileId: number): Session | undefined {
    const { latest } = this;
    if (latest?.profileId === profileId) {
      this.latest = undefined;
      return latest.session;
    }
    const session = this.sessions.get(profileId);
    this.sessions.delete(profileId);
    return session;
  }

  giveBack(profileId: number, session: Session): void {
    if (this.impaired.has(session)) return session.close();
    if (this.latest) this.sessions.set(this.latest.profileId, this.latest.session);
    this.latest = { profileId, session };
    if (this.sessions.size >= MOST_SESSIONS) this.forget(this.sessions.keys().next().value!);
  }

  forget(profileId: number): void {
    this.take(profileId)?.close();
  }

  close(): void {
    if (this.latest) this.forget(this.latest.profileId);
    for (const profileId of [...this.sessions.keys()]) this.forget(profileId);
  }

  open({ profileId }: Admission, profile: Profile, options: SessionOptions): Session {
    const { request, account, set, identity } = profile;
    const keywords = new Keywords(request.options);
    const siblingPrivileges = this.siblingsOf(profileId, profile, keywords.text('PWD', 'Password') ?? '');
    const settings = { ...hostedSettings(keywords, account, set), siblingPrivileges };
    const reading = { ...readLocaleOverrides(keywords), onLongRead: options.onLongRead, staysInFolder: true };
    const hosting = { queryLog: this.listener.queryLog, lockTable: new addon.LockTable(identity) };
    try {
      const file = this.sharedFile(profile, reading);
      const { readOnlyReason } = file;
      const session = new Session(file, settings, { ...options, ...hosting });
      if (file.readOnlyReason !== readOnlyReason) this.impaired.add(session);
      return session;
    } catch (error) {
      if (!(error instanceof SqlError) || error.problem === 'disconnected') throw error;
      // The reason names paths, which are none of a client's business.
      this.listener.onUnreadable(error.message);
      throw new SqlError('cannotOpen', "The host cannot open the database. The host's log has the reason.");
    }
  }

  private sharedFile({ database, identity }: Profile, reading: ReadingOptions): DatabaseFile {
    const file = locateFile(database.file, false, reading);
    if (file.readOnlyReason === undefined && identityOf(database.file) !== identity)
      throw cannotOpen(database.file, 'it was moved or replaced.');
    const cacheKib = this.sessions.size + 1 < FEW_SESSIONS ? CACHE_KIB.few : CACHE_KIB.many;
    const open: DatabaseFile['open'] = (watcher) => {
      const store = file.open(watcher);
      store.database.execute(`PRAGMA cache_size = -${cacheKib}`);
      store.joinCrowd(() => this.listener.onCommit(store, identity));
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

  /** Each file is decided once. The host is told of each grant, and ends the clients when one no longer holds. */
  private siblingsOf(profileId: number, { database, account }: Profile, password: string): SiblingPrivileges {
    const decided = new Map<string, PrivilegeSet | undefined>();
    return (file) => {
      if (decided.has(file)) return decided.get(file);
      // Checking a password needs node:crypto, which would slow every start of an engine.
      const { siblingGrant } = createRequire(import.meta.url)('./sibling-access.js') as typeof siblingAccess;
      const grant = siblingGrant(database, file, account, password);
      if (grant) this.listener.onFollowed(profileId, grant);
      return decided.set(file, grant?.set).get(file);
    };
  }
}
