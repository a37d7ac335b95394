/** The two ways to a session: a thread of this process, and a host's socket. Both carry the protocol's requests. */
import type { Socket } from 'node:net';
import type { SessionRequest } from '../engine/session/session.js';
import { SqlError } from '../model/errors.js';
import { decodeFrame, encodeFrame, HEADER_SIZE, MAX_FRAME_SIZE } from '../protocol/codec.js';
import { PROTOCOL_VERSION, type Reply } from '../protocol/messages.js';
import { readFrame } from '../protocol/socket-frames.js';
import { toError, toFailure } from './failures.js';
import { Thread } from './thread.js';
import type { Followable } from './types.js';

export interface Answer {
  readonly reply: Reply;
  readonly rows?: Buffer;
}

/** Takes one request at a time. */
export interface Channel {
  ask(request: SessionRequest, parameters?: Buffer, signal?: AbortSignal): Promise<Answer>;
  close(): Promise<void>;
}

const CANCEL_FRAME = Buffer.alloc(HEADER_SIZE);

export async function openFileChannel(options: Record<string, string>, following: Followable): Promise<Channel> {
  const thread = new Thread();
  try {
    await thread.call('connect', [options, process.cwd()], following);
  } catch (error) {
    await thread.stop();
    throw error;
  }
  return {
    async ask(request, parameters, signal) {
      const { reply, rows } = await thread.call('ask', [request, new Uint8Array(parameters ?? [])], { signal });
      return { reply, rows: rows && Buffer.from(rows.buffer) };
    },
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

export async function openHostChannel(options: Record<string, string>, { signal }: Followable): Promise<Channel> {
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
