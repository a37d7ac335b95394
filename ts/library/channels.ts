/** The two ways to a session: a thread of this process, and a host's socket. Both carry the protocol's requests. */
import type { Socket } from 'node:net';
import type { SessionRequest } from '../engine/session/session.js';
import { SqlError } from '../model/errors.js';
import { Keywords, keywordMap, SERVER_KEYWORDS } from '../model/keywords.js';
import { decodeFrame, encodeFrame, HEADER_SIZE, MAX_FRAME_SIZE } from '../protocol/codec.js';
import { PROTOCOL_VERSION, type Reply } from '../protocol/messages.js';
import type { RelatedIds, RelatedRequest } from '../protocol/related-records.js';
import { readFrame } from '../protocol/socket-frames.js';
import { toError, toFailure } from './failures.js';
import { Thread } from './thread.js';
import type { Followable, OpenOptions } from './types.js';
import { RowReader } from './values.js';

export interface Answer {
  readonly reply: Reply;
  readonly rows?: Buffer;
}

/** Takes one request at a time. */
export interface Channel {
  ask(request: SessionRequest, parameters?: Buffer, signal?: AbortSignal): Promise<Answer>;
  /** Only a file's channel has this. */
  relatedIds?(request: RelatedRequest, signal?: AbortSignal): Promise<RelatedIds | undefined>;
  close(): Promise<void>;
}

export interface ChannelOptions extends OpenOptions {
  /** In a file, a calculation that fails in some records is NULL there, with a warning, even if a query names it. */
  readonly isLenient?: boolean;
}

const CANCEL_FRAME = Buffer.alloc(HEADER_SIZE);

async function openFileChannel(options: Record<string, string>, opening: ChannelOptions): Promise<Channel> {
  const thread = new Thread();
  try {
    await thread.call('connect', [options, process.cwd(), opening.isLenient], opening);
  } catch (error) {
    await thread.stop();
    throw error;
  }
  return {
    async ask(request, parameters, signal) {
      const { reply, rows } = await thread.call('ask', [request, new Uint8Array(parameters ?? [])], { signal });
      return { reply, rows: rows && Buffer.from(rows.buffer) };
    },
    relatedIds: (request, signal) => thread.call('relatedIds', [request], { signal }),
    close: () => thread.stop(),
  };
}

class HostChannel implements Channel {
  /** An idle socket does not keep the process alive. */
  constructor(private readonly socket: Socket) {
    socket.unref();
  }

  async ask(request: SessionRequest, parameters?: Buffer, signal?: AbortSignal): Promise<Answer> {
    signal?.throwIfAborted();
    const { socket } = this;
    socket.write(encodeFrame(request, parameters));
    if (request.op === 'free') return { reply: {} };
    const cancel = (): void => void socket.write(CANCEL_FRAME);
    signal?.addEventListener('abort', cancel);
    const frame = await readFrame(socket.ref(), MAX_FRAME_SIZE);
    signal?.removeEventListener('abort', cancel);
    socket.unref();
    if (typeof frame === 'string') {
      socket.destroy();
      throw toError(toFailure(new SqlError('disconnected', 'The connection to the host was lost. Open it again.')));
    }
    const { message, rows } = decodeFrame(frame);
    const reply = message as Reply;
    if (reply.error) throw signal?.aborted ? signal.reason : toError(reply.error);
    return { reply, rows };
  }

  close(): Promise<void> {
    this.socket.destroy();
    return Promise.resolve();
  }
}

async function openHostChannel(options: Record<string, string>, { signal }: Followable): Promise<Channel> {
  const { logIn } = await import('../server/private/host-login.js');
  const request = { op: 'connect', protocol: PROTOCOL_VERSION, options } as const;
  const { remote, reply } = await logIn(request, { signal, isLoopbackPlain: true }).catch((error: unknown) => {
    throw signal?.aborted ? signal.reason : toError(toFailure(error));
  });
  if (reply.error) {
    remote.destroy();
    throw toError(reply.error);
  }
  for (const { message } of reply.warnings ?? []) process.emitWarning(message, 'FmsqlWarning');
  return new HostChannel(remote);
}

export function openChannel(path: string, options: ChannelOptions): Promise<Channel> {
  const { server, user, password, create, readOnly } = options;
  const flags = { create: create ? 'Yes' : undefined, readonly: readOnly ? 'Yes' : undefined };
  const named = keywordMap({ ...flags, server, uid: user, pwd: password, database: path });
  const keywords = { ...keywordMap(options.keywords), ...named };
  const isHosted = new Keywords(keywords).text(...SERVER_KEYWORDS) !== undefined;
  return (isHosted ? openHostChannel : openFileChannel)(keywords, options);
}

/** The names of the databases that a host offers. `keywords` name the host, and may have an account. */
export async function listHostedDatabases(keywords: Record<string, string>, following: Followable): Promise<string[]> {
  const channel = await openHostChannel({ ...keywordMap(keywords), listdatabases: 'Yes' }, following);
  try {
    const { reply, rows } = await channel.ask({ op: 'catalog', statement: 1, call: 'tables', arguments: {} });
    return new RowReader(reply.columns!, 'text').read(rows, reply.rows).map((row) => String(row['TABLE_NAME']));
  } finally {
    await channel.close();
  }
}
