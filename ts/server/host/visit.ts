/** A worker's stay with one client: from taking it, through its requests, until it can rest or has gone. */
import { lapseLocks } from '../../engine/locking/locked-cursors.js';
import type { OpenChanges } from '../../engine/locking/open-changes.js';
import { LockWait } from '../../engine/locking/record-locks.js';
import { newClientState } from '../../engine/session/client-state.js';
import type { Session } from '../../engine/session/session.js';
import type { Answer } from '../../engine/session/statements.js';
import { SqlError } from '../../model/errors.js';
import { addon, type NativeChannel } from '../../storage/addon.js';
import { type Conversation, failure, type Received } from '../conversation.js';
import { ENDINGS, type Profile, type Report, STATUS, type WorkerData } from './assignment.js';
import { type ClientRecord, type ClientRecords, sharedNow } from './client-records.js';
import type { Flushes } from './flushes.js';
import type { SessionPool } from './session-pool.js';

/** What a visit needs of its worker. */
export interface Desk {
  readonly data: WorkerData;
  readonly channel: NativeChannel;
  readonly conversation: Conversation;
  readonly pool: SessionPool;
  readonly records: ClientRecords;
  readonly flushes: Flushes;
  statusOf(slot: number): Int32Array;
  report(message: Report): void;
  log(event: string, details?: object): void;
  obeyOrders(): void;
}

/** A worker that nobody else needs waits this long for its client's next request, which spares that a hand-over. */
const LINGER_MS = 8;
/** How often a transaction that has the turn looks whether another client wants it. */
const TURN_CHECK_MS = 1;
/** A client that has been silent for this long has its changes set aside, and the rest of its small results read. */
const PAUSE_MS = 20;
/** How often a worker that must stay with a silent client looks for orders. */
const CHECK_MS = 100;
/** The first release's drivers never say that they are done with a cursor's locks, so those end after this silence. */
const FORGOTTEN_LOCKS_MS = 1000;

const { switchboard } = addon;

export class Visit {
  readonly status: Int32Array;
  private session!: Session;
  private statementDeadline = Infinity;

  constructor(
    private readonly desk: Desk,
    readonly client: number,
    private readonly record: ClientRecord,
  ) {
    this.status = desk.statusOf(record.slot);
  }

  run(): void {
    const session = this.openSession();
    if (!session) return this.finish();
    this.session = session;
    try {
      session.enter(this.client, this.record.state ?? newClientState());
      this.converse();
    } catch (error) {
      // A failed request does not come here. This is for a file that fails under a rollback, or a cursor that is moved.
      this.desk.log('session failed', { reason: (error as Error).message });
      session.close();
      this.finish();
    }
  }

  /** Throws to stop the work. */
  checkProgress(): void {
    const ending = Atomics.load(this.status, STATUS.ending);
    if (ending > 0) throw new SqlError('disconnected', Object.values(ENDINGS)[ending - 1]!);
    if (sharedNow() <= this.statementDeadline) return;
    const limit = `This host lets a statement run for ${this.desk.data.limits.statementMs / 1000} s at most.`;
    throw new SqlError('queryTimeout', `${limit} Narrow it, or have --statement-timeout raised.`);
  }

  private openSession(): Session | undefined {
    const { record } = this;
    const { pool, conversation } = this.desk;
    const pooled = pool.take(record.profileId);
    if (pooled && record.state) return pooled;
    const profile = JSON.parse(record.profile) as Profile;
    if (!record.state)
      return conversation.connect((_, options) => pooled ?? pool.open(record, profile, options), profile.request);
    try {
      return pool.open(record, profile, conversation.optionsFor(profile.request));
    } catch (error) {
      conversation.refuseNext(error instanceof SqlError ? new SqlError('disconnected', error.detail) : error);
      return undefined;
    }
  }

  private converse(): void {
    const { conversation } = this.desk;
    let silentSince: number | undefined;
    for (let waitMs: number | undefined = 0; waitMs !== undefined;) {
      const incoming = conversation.next(waitMs);
      if (incoming === 'closed') return this.dismiss();
      if (incoming && !this.answer(incoming)) return;
      silentSince = incoming ? undefined : (silentSince ?? sharedNow() - waitMs);
      waitMs = silentSince === undefined ? this.waitAfterRequest() : this.waitInSilence(sharedNow() - silentSince);
    }
    this.rest(this.idleTimeLeft);
  }

  /** These two give how long to wait for the client's next request, or nothing if it is to rest. */
  private waitAfterRequest(): number | undefined {
    const { session } = this;
    const { conversation, channel, data } = this.desk;
    const mayStay = switchboard.mayStay(data.id);
    if (this.keepsTurn(mayStay)) return TURN_CHECK_MS;
    if (conversation.hasReadAhead || channel.hasInput()) return 0;
    return mayStay ? LINGER_MS : session.canLeave ? undefined : PAUSE_MS;
  }

  private waitInSilence(silentMs: number): number | undefined {
    const { session, desk } = this;
    desk.obeyOrders();
    if (this.idleTimeLeft <= 0) this.endIdleness();
    if (this.keepsTurn(silentMs < PAUSE_MS + (session.transactions.movableChanges?.turnMs ?? 0))) return TURN_CHECK_MS;
    if (silentMs >= PAUSE_MS && silentMs < PAUSE_MS + CHECK_MS && !session.canLeave)
      this.work(() => session.readAhead());
    if (desk.conversation.hasReadAhead) return 0;
    return session.canLeave ? undefined : silentMs < PAUSE_MS ? PAUSE_MS : CHECK_MS;
  }

  /** Sets the transaction's changes aside once it has had its turn, if another client waits or it may not stay. */
  private keepsTurn(mayStay: boolean): boolean {
    const { transactions } = this.session;
    const changes = transactions.movableChanges;
    if (!changes) return false;
    if (!changes.hasHadTurn) return true;
    if (!transactions.locks!.isTurnWanted && (mayStay || this.isReadingLongResult(changes))) return true;
    this.work(() => transactions.giveUpTurn());
    return false;
  }

  /** Such a result would be spooled, and could pass the spool's limit. That waits until another client needs it. */
  private isReadingLongResult(changes: OpenChanges): boolean {
    if (changes.isBeingRead) this.work(() => this.session.readAhead());
    return changes.isBeingRead;
  }

  private endIdleness(): void {
    const { session, desk } = this;
    this.record.idleDeadline = undefined;
    const { transactions } = session;
    if (transactions.isOpen) desk.log('idle transaction rolled back');
    lapseLocks(transactions.state.cursors, transactions.locks!);
    const reason = `The host lets a transaction stand idle for ${desk.data.limits.idleMs / 1000} s at most.`;
    this.work(() => session.releaseFile(reason));
  }

  private startWork(): void {
    this.statementDeadline = sharedNow() + this.desk.data.limits.statementMs;
    this.status[STATUS.isWorking] = 1;
  }

  private endWork(): void {
    this.status[STATUS.isWorking] = 0;
    this.status[STATUS.holdsLocks] = Number(this.session.holdsLocks);
  }

  private work(action: () => void): void {
    this.startWork();
    action();
    this.endWork();
  }

  /** Gives whether the visit goes on. */
  private answer(received: Received): boolean {
    const { session, record } = this;
    const { conversation, flushes } = this.desk;
    const { request } = received;
    if (request.op === 'disconnect') {
      this.dismiss({ reply: {} });
      return false;
    }
    this.startWork();
    let answer = this.handlePatiently(received);
    if (!answer) return false;
    // A worker that waits never collects, and a statement that was too large leaves much garbage.
    if (answer.reply.error?.state === '54001') addon.budgets.collectGarbage();
    // A pool's keep-alive is no reason to keep locks.
    if (request.op !== 'ping') record.idleDeadline = session.holdsFile ? sharedNow() + this.idleLimitMs : undefined;
    if (flushes.isDue) answer = this.mayRest ? flushes.flushTogether(answer) : flushes.flushAlone(answer);
    if (!answer) {
      try {
        this.rest(this.desk.channel.hasInput() ? 0 : this.idleTimeLeft);
      } finally {
        // Every later commit in the database would otherwise wait for ever.
        flushes.flushForOthers();
      }
      return false;
    }
    const goesOn = conversation.reply(session, request, answer);
    if (goesOn) this.endWork();
    else this.dismiss();
    return goesOn;
  }

  private get idleLimitMs(): number {
    const { transactions, options } = this.session;
    const { idleMs } = this.desk.data.limits;
    const hasForgottenLocks = options.earlyDriver && transactions.hasCursorLocks && !transactions.isOpen;
    return hasForgottenLocks ? Math.min(idleMs, FORGOTTEN_LOCKS_MS) : idleMs;
  }

  private get idleTimeLeft(): number {
    const { idleDeadline } = this.record;
    return idleDeadline === undefined ? Infinity : idleDeadline - sharedNow();
  }

  private get mayRest(): boolean {
    return !this.desk.conversation.hasReadAhead && this.session.canLeave;
  }

  /** Runs the request again each time that a lock comes free. Gives nothing if the client rests meanwhile. */
  private handlePatiently(received: Received): Answer | undefined {
    const { session, status } = this;
    const { conversation, channel, flushes } = this.desk;
    let answer: Answer | undefined;
    while (!answer) {
      try {
        answer = conversation.handle(session, received);
      } catch (error) {
        try {
          const leftMs = this.patienceFor(error, received);
          if (!this.mayRest || channel.hasInput() || flushes.isDue) this.waitInPlace(leftMs);
          else {
            conversation.putBack(received);
            this.rest(leftMs);
            return undefined;
          }
        } catch (reason) {
          answer = failure(reason);
        }
      }
    }
    if (status[STATUS.hasWaited] || answer.reply.error) session.transactions.locks!.stopWaiting();
    status[STATUS.hasWaited] = 0;
    return answer;
  }

  /** Gives how long the request is to wait for a lock before it runs again, or throws what its client is to be told. */
  private patienceFor(error: unknown, { request }: Received): number {
    if (!(error instanceof LockWait)) throw error;
    this.desk.conversation.checkProgress();
    const timeoutMs = request.op === 'execute' && request.timeout ? 1000 * request.timeout : Infinity;
    const waitedMs = this.timeWaited();
    const leftMs = Math.min(error.patienceMs, timeoutMs, this.desk.data.limits.statementMs) - waitedMs;
    if (leftMs > 0) return Math.min(leftMs, error.retryMs);
    throw waitedMs < error.patienceMs ? new LockWait(error.obstacle, Math.round(waitedMs / 1000) * 1000) : error;
  }

  /** The start of a wait is not in the client's record, since saving that would cost more than most waits last. */
  private timeWaited(): number {
    const { status } = this;
    const now = sharedNow();
    if (!status[STATUS.hasWaited]) status[STATUS.waitingSince] = Math.ceil(now);
    status[STATUS.hasWaited] = 1;
    return Math.max((Math.floor(now) - status[STATUS.waitingSince]!) | 0, 0);
  }

  private waitInPlace(leftMs: number): void {
    const deadline = sharedNow() + leftMs;
    while (sharedNow() < deadline && !switchboard.awaitWaking(this.desk.data.id, PAUSE_MS))
      this.desk.conversation.checkProgress();
  }

  private rest(wakeInMs: number): void {
    const { session, record, desk } = this;
    this.endWork();
    record.state = session.leave();
    desk.records.save(this.client, record);
    desk.pool.giveBack(record.profileId, session);
    switchboard.rest(desk.data.id, wakeInMs);
  }

  /** Rolls back before the last reply, so that the client's locks are free once it has that. */
  private dismiss(farewell?: Answer): void {
    const { session, desk } = this;
    this.statementDeadline = Infinity;
    if (session.dismiss()) desk.pool.giveBack(this.record.profileId, session);
    else session.close();
    if (farewell) desk.conversation.send(farewell);
    this.finish();
  }

  private finish(): void {
    const { desk, client } = this;
    desk.conversation.clear();
    desk.records.forget(client);
    switchboard.finish(desk.data.id);
    desk.report({ op: 'finished', client });
  }
}
