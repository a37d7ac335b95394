/** Carries a driver's channel to a host over TLS, so that the driver needs no TLS code. */
import net from 'node:net';
import { SqlError } from '../../model/errors.js';
import { encodeFrame } from '../../protocol/codec.js';
import type { ConnectRequest } from '../../protocol/messages.js';
import { splice } from '../../protocol/socket-frames.js';
import { logIn } from './host-login.js';

/** `descriptor` is a channel whose client has sent `request`, and awaits the reply. */
export async function relay(descriptor: number, request: ConnectRequest): Promise<void> {
  const local = new net.Socket({ fd: descriptor, readable: true, writable: true });
  local.on('error', () => local.destroy());
  const gone = new AbortController();
  local.once('close', () => gone.abort());
  try {
    const { remote, reply } = await logIn(request, { signal: gone.signal });
    local.write(encodeFrame(reply));
    splice(local, remote);
  } catch (error) {
    const { state, code, message } = error instanceof SqlError ? error : new SqlError('hostUnreachable', String(error));
    local.end(encodeFrame({ error: { state, code, message } }), () => local.destroy());
  }
}
