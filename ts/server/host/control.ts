/** How commands reach the host of a folder: a local socket that only the host's own user can open. */
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { decodeFrame, encodeFrame, MAX_FRAME_SIZE } from '../../protocol/codec.js';
import { readFrame } from '../../protocol/socket-frames.js';
import { restrictToOwner } from '../../storage/permissions.js';
import type { Ending } from './assignment.js';
import type { ClientSummary } from './clients.js';
import { stateFolder } from './folder.js';

export type ControlRequest =
  | { readonly op: 'list' }
  /** The accounts have changed. It is answered once the clients that this shuts out are gone. */
  | { readonly op: 'review' }
  | { readonly op: 'end'; readonly ids: readonly number[]; readonly ending: Ending };

const SOCKET_NAME = 'fmsql-control.sock';
/** The shortest of the systems' limits on a socket's path. */
const LONGEST_PATH = 100;
const ANSWER_MS = 30_000;

/** `use` must bind or connect before it returns. */
function atAddress<Result>(folder: string, use: (address: string) => Result): Result {
  if (process.platform === 'win32') {
    const digest = createHash('sha256').update(fs.realpathSync.native(folder)).digest('hex');
    return use(`\\\\.\\pipe\\fmsql-${digest}`);
  }
  const address = path.join(stateFolder(folder), SOCKET_NAME);
  if (Buffer.byteLength(address) <= LONGEST_PATH) return use(address);
  const before = process.cwd();
  process.chdir(stateFolder(folder));
  try {
    return use(SOCKET_NAME);
  } finally {
    process.chdir(before);
  }
}

/** Gives the clients that are connected afterwards, or nothing if no host serves the folder. */
export async function askHost(folder: string, request: ControlRequest): Promise<ClientSummary[] | undefined> {
  if (!fs.existsSync(stateFolder(folder))) return undefined;
  const socket = atAddress(folder, (address) => net.connect(address));
  socket.on('error', () => socket.destroy()).setTimeout(ANSWER_MS, () => socket.destroy());
  try {
    await once(socket, 'connect');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ECONNREFUSED') return undefined;
    throw new Error(`Cannot reach the host of ${folder} (${code}). Run this as the user that runs it.`, {
      cause: error,
    });
  }
  socket.write(encodeFrame(request));
  const frame = await readFrame(socket, MAX_FRAME_SIZE);
  socket.destroy();
  if (typeof frame === 'string') throw new Error(`The host of ${folder} did not answer.`);
  return (decodeFrame(frame).message as { clients: ClientSummary[] }).clients;
}

export async function listenForCommands(
  folder: string,
  answer: (request: ControlRequest) => Promise<ClientSummary[]>,
): Promise<net.Server> {
  fs.mkdirSync(stateFolder(folder), { recursive: true, mode: 0o700 });
  fs.chmodSync(stateFolder(folder), 0o700);
  restrictToOwner(stateFolder(folder));
  if (await askHost(folder, { op: 'list' })) throw new Error(`A host is already serving ${folder}.`);
  fs.rmSync(path.join(stateFolder(folder), SOCKET_NAME), { force: true });
  const converse = async (socket: net.Socket): Promise<void> => {
    const frame = await readFrame(socket, MAX_FRAME_SIZE);
    if (typeof frame !== 'string')
      socket.write(encodeFrame({ clients: await answer(decodeFrame(frame).message as ControlRequest) }));
    socket.end();
  };
  const server = net.createServer((socket) => {
    socket.on('error', () => socket.destroy()).unref();
    converse(socket).catch(() => socket.destroy());
  });
  await once(
    atAddress(folder, (address) => server.listen(address)),
    'listening',
  );
  return server;
}
