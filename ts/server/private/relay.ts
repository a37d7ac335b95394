/** Carries a driver's channel to a host over TLS, so that the driver needs no TLS code. */
import { once } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';
import { SERVER_KEYWORDS } from '../../engine/session/settings.js';
import { excerpt, SqlError } from '../../model/errors.js';
import { Keywords } from '../../model/keywords.js';
import { decodeFrame, encodeFrame, LARGEST_LOGIN_FRAME } from '../../protocol/codec.js';
import { type ConnectRequest, DEFAULT_PORT, type Reply } from '../../protocol/messages.js';
import { readFrame, splice } from '../../protocol/socket-frames.js';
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

async function logIn(local: net.Socket, request: ConnectRequest): Promise<{ remote: net.Socket; reply: Reply }> {
  const keywords = new Keywords(request.options, request.directory);
  const [{ host, port }, trust] = [addressOf(keywords), readTrust(keywords)];
  const place = `${excerpt(host)} on port ${port}`;
  const servername = net.isIP(host) ? undefined : host;
  // `checkTrust` decides instead, before anything is sent.
  const remote = tls.connect({ host, port, servername, ca: trust.authorities, rejectUnauthorized: false });
  remote.on('error', () => remote.destroy());
  const giveUp = (): void => void remote.destroy(new Error('the client gave up'));
  local.once('close', giveUp);
  try {
    await once(remote, 'secureConnect', { signal: AbortSignal.timeout(HANDSHAKE_MS) }).catch(
      ({ name, code }: NodeJS.ErrnoException) => {
        const reason = name === 'AbortError' ? `no answer in ${HANDSHAKE_MS / 1000} s` : code;
        const remedy = 'Check that `fmsql serve` is running there, and that its --listen covers this address.';
        throw new SqlError('hostUnreachable', `Cannot reach ${place} (${reason}). ${remedy}`);
      },
    );
    const warnings = checkTrust(remote, excerpt(host), trust);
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
    local.off('close', giveUp);
  }
}

/** `descriptor` is a channel whose client has sent `request`, and awaits the reply. */
export async function relay(descriptor: number, request: ConnectRequest): Promise<void> {
  const local = new net.Socket({ fd: descriptor, readable: true, writable: true });
  local.on('error', () => local.destroy());
  try {
    const { remote, reply } = await logIn(local, request);
    local.write(encodeFrame(reply));
    splice(local, remote);
  } catch (error) {
    const { state, code, message } = error instanceof SqlError ? error : new SqlError('hostUnreachable', String(error));
    local.end(encodeFrame({ error: { state, code, message } }), () => local.destroy());
  }
}
