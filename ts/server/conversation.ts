/** Carries a session's requests and replies over a channel. */
import type { Session, SessionOptions } from '../engine/session/session.js';
import type { Answer } from '../engine/session/statements.js';
import { SqlError } from '../model/errors.js';
import { decodeFrame, encodeReply, frameSize, MAX_FRAME_SIZE } from '../protocol/codec.js';
import { type ConnectRequest, PROTOCOL_VERSION, type Request, type StatementId } from '../protocol/messages.js';
import type { NativeChannel } from '../storage/addon.js';
import { toSqlError } from '../storage/failures.js';

export type OpenSession = (request: ConnectRequest, options: SessionOptions) => Session;

/** A host's limits on a session. */
export interface Supervisor {
  readonly largestFrame: number;
  /** Throws to stop the work. */
  checkProgress(): void;
}

export interface Received {
  readonly request: Request;
  readonly rows: Buffer;
  /** It starts with the frame's bytes. */
  readonly frame: Buffer;
}

type Incoming = Received | 'cancel' | 'oversized' | 'closed';

/** A client has one request outstanding, and some that need no reply. */
const MOST_READ_AHEAD = 1000;
const LARGEST_ROOM = 1024 * 1024;
const FOR_EVER = -1;

export function failure(error: unknown): Answer {
  const { state, code, message, set } = toSqlError(error);
  return { reply: { error: { state, code, message, set } } };
}

function oversized(largestFrame: number): SqlError {
  const limit = `This host takes requests of at most ${largestFrame / 2 ** 20} MiB.`;
  return new SqlError('tooLarge', `${limit} Send fewer rows at a time, or have its --max-frame raised.`);
}

function bytesIn(inbox: readonly Incoming[]): number {
  return inbox.reduce((sum, incoming) => sum + (typeof incoming === 'string' ? 0 : incoming.frame.length), 0);
}

export function isRequest(message: unknown): message is Request {
  return typeof message === 'object' && message !== null && 'op' in message && typeof message.op === 'string';
}

export const hasReply = ({ op }: Request): boolean => op !== 'close' && op !== 'free';

/**
 * Reads requests from a channel, and passes each to a session. While the session works, it reads ahead for a cancel
 * frame or a closed channel. `serve` does all of that; a host's worker takes the steps itself.
 */
export class Conversation {
  /** What arrived while the engine was busy. */
  private readonly inbox: Incoming[] = [];
  /** Each request that is awaited takes the place of the last, since fresh memory is slow to touch. */
  private room: Buffer = Buffer.allocUnsafe(1024);
  /** Set while the engine packs rows that the client has not yet asked for. */
  private prefetching: StatementId | undefined;

  constructor(
    private readonly channel: NativeChannel,
    private readonly supervisor?: Supervisor,
  ) {}

  /** Whether it has taken frames from the channel that are not yet answered. */
  get hasReadAhead(): boolean {
    return this.inbox.length > 0;
  }

  /** Waits for the request that opens the conversation. Gives nothing if the client has gone. */
  firstRequest(): Request | undefined {
    const incoming = this.next(FOR_EVER);
    return typeof incoming === 'object' ? incoming.request : undefined;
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

  /** Gives nothing if the session could not be opened, which the client is told. */
  connect(open: OpenSession, request: Request): Session | undefined {
    let isAccepted = false;
    const accept = (database: string): void => {
      if (!isAccepted) this.send({ reply: { protocol: PROTOCOL_VERSION, database } });
      isAccepted = true;
    };
    try {
      if (request.op !== 'connect') throw new SqlError('badRequest', 'The first request must be to connect.');
      // After `onLongRead` the client's next request does the waiting, which its login timeout does not cut short.
      const session = open(request, { ...this.optionsFor(request), onLongRead: accept });
      accept(session.databaseName);
      return session;
    } catch (error) {
      if (isAccepted) this.refuseNext(error);
      else this.send(failure(error));
      return undefined;
    }
  }

  optionsFor({ odbcVersion, access, r, locks }: ConnectRequest): SessionOptions {
    const earlyDriver = locks ? undefined : odbcVersion === undefined ? 'jdbc' : 'odbc';
    return { odbcVersion, access, ignoresStockLength: r, earlyDriver, checkProgress: () => this.checkProgress() };
  }

  /** Waits for a request to refuse, as the engine never speaks unasked. */
  refuseNext(error: unknown): void {
    let incoming = this.next(FOR_EVER);
    while (typeof incoming === 'object' && !hasReply(incoming.request)) incoming = this.next(FOR_EVER);
    this.send(failure(error));
  }

  /** Gives nothing if no request comes in time. One that is too large is refused here. */
  next(timeoutMs: number): Received | 'closed' | undefined {
    for (;;) {
      const incoming = this.inbox.shift() ?? this.receive(timeoutMs, this.room);
      if (incoming === 'oversized' && !this.send(failure(oversized(this.largestFrame)))) return 'closed';
      if (incoming !== 'cancel' && incoming !== 'oversized') return incoming;
    }
  }

  /** Leaves the request for whoever reads the channel next. Nothing may have been read ahead. */
  putBack({ frame }: Received): void {
    this.channel.putBack(frame.subarray(0, frameSize(frame)));
  }

  /** Forgets what a client that has gone had sent. */
  clear(): void {
    this.inbox.length = 0;
  }

  handle(session: Session, { request, rows }: Received): Answer {
    this.supervisor?.checkProgress();
    if (request.op === 'connect') throw new SqlError('badRequest', 'The channel is connected already.');
    return session.handle(request, rows);
  }

  /** Sends the answer, and packs the rows that follow it. Gives whether the conversation goes on. */
  reply(session: Session, request: Request, answer: Answer): boolean {
    if (!hasReply(request)) return true;
    if (!this.send(answer) || request.op === 'disconnect') return false;
    if (answer.rows && !answer.reply.done && 'statement' in request && request.op !== 'row') {
      this.prefetching = request.statement;
      session.prefetch(request.statement);
      this.prefetching = undefined;
    }
    return true;
  }

  send({ reply, rows }: Answer): boolean {
    return this.channel.send(encodeReply(reply), rows);
  }

  /** Throws if the work in hand is to stop. */
  checkProgress(): void {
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

  private answerNext(session: Session): boolean {
    const incoming = this.next(FOR_EVER);
    if (typeof incoming !== 'object') return false;
    let answer: Answer;
    try {
      answer = this.handle(session, incoming);
    } catch (error) {
      answer = failure(error);
    }
    return this.reply(session, incoming.request, answer);
  }

  private get largestFrame(): number {
    return this.supervisor?.largestFrame ?? MAX_FRAME_SIZE;
  }

  /** After a frame that makes no sense, nothing that follows can be trusted, so it counts as the end. */
  private receive(timeoutMs: number, room?: Buffer): Incoming | undefined {
    const frame = this.channel.receive(this.largestFrame, timeoutMs, room);
    if (frame === 'oversized' && this.channel.skipFrame() <= MAX_FRAME_SIZE) return frame;
    if (typeof frame === 'string') return frame === 'timeout' ? undefined : 'closed';
    if (room && frame.length <= LARGEST_ROOM) this.room = frame;
    try {
      const { message, rows } = decodeFrame(frame);
      return message === undefined ? 'cancel' : isRequest(message) ? { request: message, rows, frame } : 'closed';
    } catch {
      return 'closed';
    }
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
