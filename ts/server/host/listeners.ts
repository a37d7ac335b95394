/** Opens the host's port. */
import { once } from 'node:events';
import net from 'node:net';

const KEEP_ALIVE_MS = 30_000;
const BACKLOG = 1024;

const REMEDIES: Readonly<Record<string, string>> = {
  EADDRINUSE: 'another program listens there. Stop it, or choose another --port.',
  EACCES: 'this user may not use that port. Choose a --port above 1023.',
  EADDRNOTAVAIL: 'this machine has no such address.',
  ENOTFOUND: 'that name is unknown.',
};

export const portOf = (server: net.Server): number => (server.address() as net.AddressInfo).port;

async function listenOn(host: string, port: number, accept: (socket: net.Socket) => void): Promise<net.Server> {
  const server = net.createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS }, accept);
  try {
    await once(server.listen({ host, port, backlog: BACKLOG }), 'listening');
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new Error(`Cannot listen on ${host} port ${port}: ${REMEDIES[code] ?? message}`, { cause: error });
  }
  return server;
}

/** With no addresses, on loopback. Port 0 takes any that is free. */
export async function listen(
  addresses: readonly string[],
  port: number,
  accept: (socket: net.Socket) => void,
): Promise<net.Server[]> {
  const [first = '127.0.0.1', ...others] = addresses;
  const servers = [await listenOn(first, port, accept)];
  try {
    for (const address of others) servers.push(await listenOn(address, portOf(servers[0]!), accept));
  } catch (error) {
    for (const server of servers) server.close();
    throw error;
  }
  // Not every machine has IPv6.
  const ipv6 = addresses.length === 0 && (await listenOn('::1', portOf(servers[0]!), accept).catch(() => undefined));
  return ipv6 ? [...servers, ipv6] : servers;
}
