/** Serves the private engine's connections, one after another. */
import { parentPort, workerData } from 'node:worker_threads';
import { loadParser } from '../../dialect/syntax/parser.js';
import { openLocalSession } from '../../engine/session/local-session.js';
import { Keywords, SERVER_KEYWORDS } from '../../model/keywords.js';
import type { ConnectRequest } from '../../protocol/messages.js';
import { addon, type NativeChannel } from '../../storage/addon.js';
import { Conversation, type OpenSession } from '../conversation.js';

export interface WorkerData {
  /** One element: how many workers are waiting for a channel, or starting up to. */
  readonly idle: Int32Array;
  /** Where the driver sends channels: a descriptor, or on Windows a handle. */
  readonly control: number;
}

/** A worker has taken the last place that was free, or hands over a channel whose client asks for a host. */
export type WorkerMessage = 'busy' | { readonly descriptor: number; readonly request: ConnectRequest };

/** With two, a client that disconnects and connects again at once never waits for a worker to start. */
const MOST_IDLE_WORKERS = 2;

const open: OpenSession = (request, options) =>
  openLocalSession(new Keywords(request.options, request.directory), options);

export function serve(channel: NativeChannel): void {
  const conversation = new Conversation(channel);
  const request = conversation.firstRequest();
  if (!request) return channel.close();
  if (request.op !== 'connect' || !new Keywords(request.options ?? {}).text(...SERVER_KEYWORDS))
    return conversation.serve(open, request);
  parentPort!.postMessage({ descriptor: channel.detach(), request } satisfies WorkerMessage);
}

export function start(): void {
  const { idle, control } = workerData as WorkerData;
  loadParser();
  for (let descriptor; (descriptor = addon.acceptChannel(control)) !== undefined;) {
    if (Atomics.sub(idle, 0, 1) === 1) parentPort!.postMessage('busy');
    serve(new addon.Channel(descriptor));
    if (Atomics.load(idle, 0) >= MOST_IDLE_WORKERS) break;
    Atomics.add(idle, 0, 1);
  }
}
