/** Carries one session's requests and replies over a channel. */
import type { Session, SessionOptions } from '../engine/session/session.js';
import type { Answer } from '../engine/session/statements.js';
import { SqlError } from '../model/errors.js';
import { decodeFrame, encodeReply, MAX_FRAME_SIZE } from '../protocol/codec.js';
import { type ConnectRequest, PROTOCOL_VERSION, type Request, type StatementId } from '../protocol/messages.js';
import type { NativeChannel } from '../storage/addon.js';
import { toSqlError } from '../storage/failures.js';

export type OpenSession = (request: ConnectRequest, options: SessionOptions) => Session;

/** A host's limits on a session, and its view of what the session does. */
export interface Supervisor {
  readonly largestFrame: number;
  /** How long a silent client may keep the write lock or a snapshot. */
  readonly idleMs: number;
  startWork(): void;
  endWork(session: Session): void;
  /** Throws to stop the work. */
  checkProgress(): void;
  noteIdleRollback(): void;
}

type Received = { readonly request: Request; readonly rows: Buffer; readonly size: number };
type Incoming = Received | 'cancel' | 'oversized' | 'closed';

/** A client has one request outstanding, and some that need no reply. */
const MOST_READ_AHEAD = 1000;
const LARGEST_ROOM = 1024 * 1024;

export function failure(error: unknown): Answer {
  const { state, code, message, set } = toSqlError(error);
  return { reply: { error: { state, code, message, set } } };
}

function oversized(largestFrame: number): SqlError {
  const limit = `This host takes requests of at most ${largestFrame / 2 ** 20} MiB.`;
  return new SqlError('tooLarge', `${limit} Send fewer rows at a time, or have its --max-frame raised.`);
}

function bytesIn(inbox: readonly Incoming[]): number {
  return inbox.reduce((sum, incoming) => sum + (typeof incoming === 'string' ? 0 : incoming.size), 0);
}

export function isRequest(message: unknown): message is Request {
  return typeof message === 'object' && message !== null && 'op' in message && typeof message.op === 'string';
}

const hasReply = ({ op }: Request): boolean => op !== 'close' && op !== 'free';

/**
 * Blocks on a channel, and passes each request to a session. While the session works, it reads ahead for a cancel frame
 * or a closed channel. A `Supervisor` adds a host's limits.
 */
export class Conversation {
  /** What arrived while the engine was busy. */
  private readonly inbox: Incoming[] = [];
  /** Each request that is awaited takes the place of the last, since fresh memory is slow to touch. */
  private room: Buffer = Buffer.allocUnsafe(1024);
  /** Set while the engine packs rows that the client has not yet asked for. */
  private prefetching: StatementId | undefined;

  /** When the client, by its silence, gives up what its session holds. */
  private idleDeadline = Infinity;

  constructor(
    private readonly channel: NativeChannel,
    private readonly supervisor?: Supervisor,
  ) {}

  /** Waits for the request that opens the conversation. Gives nothing if the client has gone. */
  firstRequest(): Request | undefined {
    const incoming = this.nextRequest();
    return typeof incoming === 'string' ? undefined : incoming.request;
  }

  /** Returns when the client disconnects or goes away. */
  serve(open: OpenSession, first = this.firstRequest()): void {
    let session: Session | undefined;
    try {
      session = first && this.connect(open, first);
      while (session && this.answerNext(session));
    } finally {
      session?.close();
      this.channel.close();
    }
  }

  private connect(open: OpenSession, request: Request): Session | undefined {
    let session: Session | undefined;
    let isAccepted = false;
    const accept = (database: string): void => {
      if (!isAccepted) this.send({ reply: { protocol: PROTOCOL_VERSION, database } });
      isAccepted = true;
    };
    try {
      if (request.op !== 'connect') throw new SqlError('badRequest', 'The first request must be to connect.');
      session = open(request, {
        odbcVersion: request.odbcVersion,
        access: request.access,
        ignoresStockLength: request.r,
        checkProgress: () => this.checkProgress(),
        // The client's next request then does the waiting, which its login timeout does not cut short.
        onLongRead: accept,
      });
      accept(session.databaseName);
      return session;
    } catch (error) {
      session?.close();
      if (isAccepted) this.awaitQuestion();
      this.send(failure(error));
      return undefined;
    }
  }

  /** The engine never speaks unasked. */
  private awaitQuestion(): void {
    let incoming = this.nextRequest();
    while (typeof incoming !== 'string' && !hasReply(incoming.request)) incoming = this.nextRequest();
  }

  private answerNext(session: Session): boolean {
    const { supervisor } = this;
    const incoming = this.nextRequest(session);
    if (incoming === 'closed') return false;
    if (incoming === 'oversized') return this.send(failure(oversized(this.largestFrame)));
    supervisor?.startWork();
    const goesOn = this.answer(session, incoming);
    if (!supervisor || !goesOn) return goesOn;
    supervisor.endWork(session);
    // A pool's keep-alive is no reason to keep the write lock.
    if (incoming.request.op !== 'ping')
      this.idleDeadline = session.holdsFile ? performance.now() + supervisor.idleMs : Infinity;
    return true;
  }

  private answer(session: Session, { request, rows }: Received): boolean {
    let answer: Answer;
    try {
      this.supervisor?.checkProgress();
      if (request.op === 'connect') throw new SqlError('badRequest', 'The channel is connected already.');
      answer = session.handle(request, rows);
    } catch (error) {
      answer = failure(error);
    }
    if (!hasReply(request)) return true;
    if (!this.send(answer) || request.op === 'disconnect') return false;
    if (answer.rows && !answer.reply.done && 'statement' in request) {
      this.prefetching = request.statement;
      session.prefetch(request.statement);
      this.prefetching = undefined;
    }
    return true;
  }

  private send({ reply, rows }: Answer): boolean {
    return this.channel.send(encodeReply(reply), rows);
  }

  private get largestFrame(): number {
    return this.supervisor?.largestFrame ?? MAX_FRAME_SIZE;
  }

  private nextRequest(session?: Session): Exclude<Incoming, 'cancel'> {
    for (;;) {
      const leftMs = this.idleDeadline === Infinity ? Infinity : Math.ceil(this.idleDeadline - performance.now());
      if (session && this.supervisor && leftMs <= 0) {
        this.endIdleness(session, this.supervisor);
        continue;
      }
      const incoming = this.inbox.shift() ?? this.receive(leftMs === Infinity ? -1 : leftMs, this.room);
      if (incoming !== 'cancel' && incoming !== undefined) return incoming;
    }
  }

  private endIdleness(session: Session, supervisor: Supervisor): void {
    this.idleDeadline = Infinity;
    if (session.holdsLock) supervisor.noteIdleRollback();
    supervisor.startWork();
    session.releaseFile(`The host lets a transaction stand idle for ${supervisor.idleMs / 1000} s at most.`);
    supervisor.endWork(session);
  }

  /** After a frame that makes no sense, nothing that follows can be trusted, so it counts as the end. */
  private receive(timeoutMs: number, room?: Buffer): Incoming | undefined {
    const frame = this.channel.receive(this.largestFrame, timeoutMs, room);
    if (frame === 'oversized' && this.channel.skipFrame() <= MAX_FRAME_SIZE) return frame;
    if (typeof frame === 'string') return frame === 'timeout' ? undefined : 'closed';
    if (room && frame.length <= LARGEST_ROOM) this.room = frame;
    try {
      const { message, rows } = decodeFrame(frame);
      return message === undefined
        ? 'cancel'
        : isRequest(message)
          ? { request: message, rows, size: frame.length }
          : 'closed';
    } catch {
      return 'closed';
    }
  }

  private checkProgress(): void {
    const { inbox } = this;
    this.supervisor?.checkProgress();
    while (inbox.length < MOST_READ_AHEAD && inbox.at(-1) !== 'closed' && bytesIn(inbox) <= this.largestFrame) {
      const incoming = this.receive(0);
      if (incoming === undefined) break;
      inbox.push(incoming);
    }
    const isUnwanted = this.prefetching === undefined ? inbox.includes('cancel') : this.isPrefetchUnwanted();
    if (!isUnwanted && !inbox.includes('closed')) return;
    // A host marks a session as ended before it closes the channel, and may have done both since it was asked above.
    this.supervisor?.checkProgress();
    throw new SqlError('cancelled', 'The statement was cancelled.');
  }

  /** The client has ended the cursor, or has cancelled its wait for these very rows. */
  private isPrefetchUnwanted(): boolean {
    return this.inbox.some((incoming, position) => {
      if (typeof incoming === 'string') return false;
      const { request } = incoming;
      if (!('statement' in request)) return request.op === 'disconnect';
      if (request.statement !== this.prefetching || request.op === 'row') return false;
      return request.op !== 'fetch' || this.inbox.includes('cancel', position);
    });
  }
}
