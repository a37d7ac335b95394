/**
 * Tells when the last page has gone. Each page holds a WebSocket, on which nothing is ever sent: unlike a timer it
 * lasts while the tab or the machine sleeps, and unlike an open request it does not count among a browser's six.
 */
import { createHash } from 'node:crypto';
import type { Duplex } from 'node:stream';

/** RFC 6455 has the server prove with this that it read the handshake. */
const HANDSHAKE_GUID = '258EAFA5-E914-47DA-95CA-C5AB0DC85B11';

export class Presence {
  private readonly sockets = new Set<Duplex>();
  private timer: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(
    private readonly lingerMs: number,
    private readonly onDeserted: () => void,
  ) {}

  admit(socket: Duplex, key: string): void {
    const accept = createHash('sha1').update(key).update(HANDSHAKE_GUID).digest('base64');
    const headers = ['Upgrade: websocket', 'Connection: Upgrade', `Sec-WebSocket-Accept: ${accept}`];
    socket.write(['HTTP/1.1 101 Switching Protocols', ...headers, '', ''].join('\r\n'));
    clearTimeout(this.timer);
    this.sockets.add(socket);
    // The only frame that a page sends is the one that closes.
    for (const event of ['data', 'end']) socket.on(event, () => socket.destroy());
    socket.on('close', () => {
      this.sockets.delete(socket);
      this.expect(this.lingerMs);
    });
  }

  /** Gives up unless a page is open, or opens within that time. */
  expect(withinMs: number): void {
    clearTimeout(this.timer);
    if (this.sockets.size === 0 && !this.isClosed) this.timer = setTimeout(this.onDeserted, withinMs);
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    for (const socket of this.sockets) socket.destroy();
  }
}
