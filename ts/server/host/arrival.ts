/** A socket from the moment that it is accepted until it has logged in. Nothing that it sends is trusted. */
import net from 'node:net';
import tls from 'node:tls';
import type { Answer } from '../../engine/session/statements.js';
import { SqlError } from '../../model/errors.js';
import { decodeFrame, encodeFrame, LARGEST_LOGIN_FRAME } from '../../protocol/codec.js';
import type { ConnectRequest, Request } from '../../protocol/messages.js';
import { readBytes, readFrame } from '../../protocol/socket-frames.js';
import { failure, isRequest } from '../conversation.js';

/** No frame starts with it, as that would mean a message of over 350 MiB. */
const TLS_HANDSHAKE = 0x16;
/** How long a refused client has to read why. */
const FAREWELL_MS = 2000;

const LOOPBACK = new net.BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

export const isLoopback = (address: string): boolean =>
  net.isIP(address) !== 0 && LOOPBACK.check(address, net.isIPv6(address) ? 'ipv6' : 'ipv4');

function decodeMessage(frame: Buffer): unknown {
  try {
    return decodeFrame(frame).message;
  } catch {
    return null;
  }
}

/** Only what the host will use is kept, in the types that it expects. */
function checkedConnect({ protocol, options, odbcVersion, access, r, locks }: ConnectRequest): ConnectRequest {
  if (!Number.isInteger(protocol) || protocol < 1 || typeof options !== 'object' || options === null)
    throw new SqlError('badRequest', 'The request to connect lacks its protocol version or its options.');
  const texts = Object.entries(options).filter(([, value]) => typeof value === 'string');
  return {
    op: 'connect',
    protocol,
    options: Object.fromEntries(texts),
    odbcVersion: odbcVersion === undefined ? undefined : odbcVersion === 2 ? 2 : 3,
    access: access === true,
    r: r === true,
    locks: locks === true,
  };
}

export class Arrival {
  readonly address: string;
  private timer: NodeJS.Timeout | undefined;
  private isRefused = false;

  constructor(public socket: net.Socket) {
    this.address = (socket.remoteAddress ?? '').replace(/^::ffff:(?=\d+\.)/, '');
    socket.on('error', () => socket.destroy());
  }

  get isEncrypted(): boolean {
    return this.socket instanceof tls.TLSSocket;
  }

  get isGone(): boolean {
    return this.isRefused || this.socket.destroyed || this.socket.readableEnded;
  }

  /** Replaces the earlier limit. */
  limitTime(limit?: { ms: number; onExpiry: () => void }): void {
    clearTimeout(this.timer);
    this.timer = limit && setTimeout(limit.onExpiry, limit.ms).unref();
  }

  /** Gives nothing if the client has gone. */
  async readConnect(secureContext: tls.SecureContext): Promise<ConnectRequest | undefined> {
    const first = await readBytes(this.socket, 1);
    if (!first) return undefined;
    this.socket.unshift(first);
    if (first[0] === TLS_HANDSHAKE) this.encrypt(secureContext);
    else if (!isLoopback(this.address))
      throw new SqlError('hostBusy', 'This host takes only TLS from other machines. Connect with SSL=Yes.');
    const request = await this.nextRequest();
    if (request && request.op !== 'connect') throw new SqlError('badRequest', 'The first request must be to connect.');
    return request && checkedConnect(request);
  }

  async nextRequest(): Promise<Request | undefined> {
    for (;;) {
      const frame = await readFrame(this.socket, LARGEST_LOGIN_FRAME);
      if (frame === 'closed' || this.isRefused) return undefined;
      if (frame === 'oversized')
        throw new SqlError('badRequest', `Before login, a request can have at most ${LARGEST_LOGIN_FRAME} bytes.`);
      const message = decodeMessage(frame);
      if (isRequest(message)) return message;
      if (message !== undefined) throw new SqlError('badRequest', 'The request is malformed.');
    }
  }

  /** Settles once the socket has taken the frame, so that a client that reads nothing piles nothing up. */
  send({ reply, rows }: Answer): Promise<void> {
    return new Promise((resolve) => this.socket.write(encodeFrame(reply, rows), () => setImmediate(resolve)));
  }

  /** What the client still sends is read and dropped, or the system would reset the connection before it is told. */
  close(error?: unknown): void {
    if (this.isRefused) return;
    this.isRefused = true;
    const { socket } = this;
    if (error !== undefined && socket.writable) socket.write(encodeFrame(failure(error).reply));
    socket.end().resume();
    this.limitTime({ ms: FAREWELL_MS, onExpiry: () => socket.destroy() });
  }

  private encrypt(secureContext: tls.SecureContext): void {
    const secure = new tls.TLSSocket(this.socket, { isServer: true, secureContext });
    secure.on('error', () => secure.destroy()).disableRenegotiation();
    this.socket = secure;
  }
}
