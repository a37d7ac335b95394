/** Answers the requests that have passed the guards. */
import fs from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type CallName, type Calls, CONSOLE_LIMITS, type Progress, type ReplyLine } from '../api.js';
import { type Handlers, toProblem } from '../calls/handlers.js';
import type { ScratchFiles } from '../scratch-files.js';
import type { Viewers } from '../viewers.js';
import { isAsset, sendAsset, sendPage } from './assets.js';
import { sendContainer } from './containers.js';
import { attachment, checkLength, readObject, Refusal, sendText } from './messages.js';
import type { Tickets } from './tickets.js';

export interface Services {
  readonly calls: Handlers<Calls>;
  readonly viewers: Viewers;
  readonly scratch: ScratchFiles;
  readonly tickets: Tickets;
}

export interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  /** The path after the secret. */
  readonly route: string;
  readonly parameters: URLSearchParams;
  /** Aborts when the page gives the request up, which is how it cancels all but a change. */
  readonly signal: AbortSignal;
}

async function call({ calls, scratch, tickets }: Services, exchange: Exchange): Promise<void> {
  const { request, response, route, parameters } = exchange;
  const name = route.slice('api/'.length);
  if (!Object.hasOwn(calls, name)) throw new Refusal(404, 'There is no such call.');
  const handler = calls[name as CallName] as (request: object, following: object) => unknown;
  const given = await readObject(request);
  const send = (line: ReplyLine): void => void response.write(`${JSON.stringify(line)}\n`);
  response.writeHead(200, { 'Content-Type': 'application/x-ndjson' });
  try {
    const onProgress = (progress: Progress): void => send({ progress });
    const work = (signal: AbortSignal): unknown => handler(given, { signal, onProgress });
    send({ result: (await tickets.run(parameters.get('ticket'), exchange.signal, work)) ?? null });
  } catch (error) {
    const problem = toProblem(error);
    send({ problem: { ...problem, message: scratch.withPlainNames(problem.message) } });
  }
  response.end();
}

async function upload({ scratch }: Services, { request, response, parameters }: Exchange): Promise<void> {
  checkLength(request, CONSOLE_LIMITS.uploadBytes, 'An upload');
  const { id, file } = scratch.add(parameters.get('name') ?? '');
  try {
    await pipeline(request, fs.createWriteStream(file));
  } catch (error) {
    scratch.remove(id);
    throw error;
  }
  sendText(response, 200, id);
}

async function download({ scratch }: Services, { response, parameters }: Exchange): Promise<void> {
  const id = parameters.get('id') ?? '';
  const file = scratch.find(id);
  response.writeHead(200, { ...attachment(path.basename(file)), 'Content-Length': fs.statSync(file).size });
  await pipeline(fs.createReadStream(file), response);
  scratch.remove(id);
}

export async function answer(services: Services, exchange: Exchange): Promise<void> {
  const { request, response, route, parameters, signal } = exchange;
  if (request.method === 'POST' && route.startsWith('api/')) return call(services, exchange);
  if (request.method === 'POST' && route === 'upload') return upload(services, exchange);
  if (request.method === 'POST' && route === 'stop') {
    services.tickets.stop(parameters.get('ticket'));
    return sendText(response, 200, '');
  }
  if (request.method === 'GET') {
    if (route === '') return sendPage(response, request.headers.host!);
    if (isAsset(route)) return sendAsset(response, route);
    if (route === 'download') return download(services, exchange);
    if (route === 'picture' || route === 'container')
      return sendContainer(response, services.viewers, parameters, { asPicture: route === 'picture', signal });
  }
  throw new Refusal(404, 'There is nothing here.');
}
