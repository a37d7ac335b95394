/** Connects to a host and logs in, for the driver's relay and for the library. */
import { once } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';
import { excerpt, SqlError } from '../../model/errors.js';
import { Keywords, SERVER_KEYWORDS } from '../../model/keywords.js';
import { decodeFrame, encodeFrame, LARGEST_LOGIN_FRAME } from '../../protocol/codec.js';
import { type ConnectRequest, DEFAULT_PORT, type Reply } from '../../protocol/messages.js';
import { readFrame } from '../../protocol/socket-frames.js';
import { checkTrust, readTrust } from './trust.js';

const HANDSHAKE_MS = 15_000;
const KEEP_ALIVE_MS = 30_000;

/** Reads `host`, `host:port`, an IPv6 address, or `[address]:port`. */
function addressOf(keywords: Keywords): { host: string; port: number } {
  const server = keywords.text(...SERVER_KEYWORDS)!.trim();
  const [, host = server, given] = /^\[(.*)\](?::(.*))?$/.exec(server) ?? /^([^:]*):([^:]*)$/.exec(server) ?? [];
  const port = given || keywords.text('Port', 'PRT')?.trim() || String(DEFAULT_PORT);
  if (host === '') throw keywords.refuse('Server', "a host's name or address");
  if (/^\d+$/.test(port) && Number(port) >= 1 && Number(port) <= 65535) return { host, port: Number(port) };
  throw new SqlError('badKeyword', `The port must be from 1 to 65535, not "${excerpt(port)}".`);
}

function parseReply(frame: Buffer | string): Reply | undefined {
  try {
    const message = typeof frame === 'string' ? undefined : (decodeFrame(frame).message as Reply);
    return message?.error || message?.protocol ? message : undefined;
  } catch {
    return undefined;
  }
}

const isLoopback = (host: string): boolean =>
  /^(localhost|::1)$/i.test(host) || (net.isIPv4(host) && host.startsWith('127.'));

interface LoginOptions {
  readonly signal?: AbortSignal;
  /** Does without TLS on this machine unless `SSL=Yes`, as the ODBC driver does before it turns to the relay. */
  readonly isLoopbackPlain?: boolean;
}

/** The reply may be the host's refusal. */
export async function logIn(
  request: ConnectRequest,
  { signal, isLoopbackPlain }: LoginOptions,
): Promise<{ remote: net.Socket; reply: Reply }> {
  signal?.throwIfAborted();
  const keywords = new Keywords(request.options, request.directory);
  const [{ host, port }, trust] = [addressOf(keywords), readTrust(keywords)];
  const place = `${excerpt(host)} on port ${port}`;
  const servername = net.isIP(host) ? undefined : host;
  const isPlain = isLoopbackPlain && isLoopback(host) && !keywords.flag('SSL');
  // `checkTrust` decides instead of `rejectUnauthorized`, before anything is sent.
  const remote = isPlain
    ? net.connect({ host, port })
    : tls.connect({ host, port, servername, ca: trust.authorities, rejectUnauthorized: false });
  remote.on('error', () => remote.destroy());
  const giveUp = (): void => void remote.destroy(new Error('the client gave up'));
  signal?.addEventListener('abort', giveUp);
  try {
    await once(remote, isPlain ? 'connect' : 'secureConnect', { signal: AbortSignal.timeout(HANDSHAKE_MS) }).catch(
      ({ name, code }: NodeJS.ErrnoException) => {
        const reason = name === 'AbortError' ? `no answer in ${HANDSHAKE_MS / 1000} s` : code;
        const remedy = 'Check that `fmsql serve` is running there, and that its --listen covers this address.';
        throw new SqlError('hostUnreachable', `Cannot reach ${place} (${reason}). ${remedy}`);
      },
    );
    const warnings = remote instanceof tls.TLSSocket ? checkTrust(remote, excerpt(host), trust) : [];
    remote.setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS);
    remote.write(encodeFrame({ ...request, directory: undefined }));
    const reply = parseReply(await readFrame(remote, LARGEST_LOGIN_FRAME));
    if (!reply) throw new SqlError('disconnected', `${place} did not answer as an fmsql host.`);
    if (!reply.error && warnings.length > 0) reply.warnings = [...warnings, ...(reply.warnings ?? [])];
    return { remote, reply };
  } catch (error) {
    remote.destroy();
    throw error;
  } finally {
    signal?.removeEventListener('abort', giveUp);
  }
}
