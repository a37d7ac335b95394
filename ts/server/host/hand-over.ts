/** Turns a client's socket into a stream on which a session's thread can block. */
import net from 'node:net';
import tls from 'node:tls';
import { splice } from '../../protocol/socket-frames.js';
import { addon } from '../../storage/addon.js';

/** Node has no public name for it, and on Windows there is none. */
function descriptorOf(socket: net.Socket): number | undefined {
  const descriptor = (socket as unknown as { _handle?: { fd?: number } | null })._handle?.fd ?? -1;
  return descriptor >= 0 ? descriptor : undefined;
}

export interface HandedOver {
  readonly stream: number;
  /** What the session sent last is still delivered, unless the client reads nothing for `stallMs`. */
  readonly close: (stallMs: number) => void;
}

/**
 * A plain socket is given to the thread itself. Any other, and one of which Node has already read more, stays with
 * this thread, which passes its bytes on through a pair of local streams.
 */
export function handOver(socket: net.Socket): HandedOver {
  const descriptor = socket instanceof tls.TLSSocket || socket.readableLength > 0 ? undefined : descriptorOf(socket);
  if (descriptor !== undefined) {
    const stream = addon.streams.duplicate(descriptor);
    socket.destroy();
    return { stream, close: () => addon.streams.close(stream) };
  }
  const [stream, fd] = addon.streams.pair();
  splice(socket, new net.Socket({ fd, readable: true, writable: true }));
  const close = (stallMs: number): void => {
    addon.streams.close(stream);
    socket.setTimeout(stallMs, () => socket.destroy());
  };
  return { stream, close };
}
