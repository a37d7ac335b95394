/** The console's server: it listens on loopback, guards each request, and ends when its pages have gone. */
import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { UserError } from '../model/errors.js';
import { CONSOLE_LIMITS } from './api.js';
import { DATA_SOURCE_CALLS } from './calls/data-sources.js';
import { fileCalls } from './calls/files.js';
import { toProblem } from './calls/handlers.js';
import { importCalls } from './calls/imports.js';
import { queryCalls } from './calls/queries.js';
import { sharingCalls } from './calls/sharing.js';
import { openBrowser } from './desktop.js';
import { GUARD_HEADERS, isFromOwnPage, isSameSecret, newSecret } from './http/guards.js';
import { Refusal, sendText } from './http/messages.js';
import { Presence } from './http/presence.js';
import { answer, type Services } from './http/routes.js';
import { Tickets } from './http/tickets.js';
import { OwnHosts } from './own-hosts.js';
import { ScratchFiles } from './scratch-files.js';
import { Viewers } from './viewers.js';

export interface ConsoleOptions {
  /** The absolute path of the database to show first. */
  readonly file?: string;
  /** 0 takes any that is free. */
  readonly port: number;
  /** How long it goes on after its last page has been closed. */
  readonly lingerMs?: number;
}

const LINGER_MS = 2 * 60_000;
const BROWSER_START_MS = 10 * 60_000;
const NOT_ADMITTED = 'This address is not the one that fmsql gave. Start fmsql again, and use the page that it opens.';

export class Console {
  private readonly secret = newSecret();
  /** Stands for the secret once, in the browser's command line, which other users of the machine can read. */
  private ticket: string | undefined;
  private readonly server = http.createServer();
  private readonly hosts = new OwnHosts();
  private readonly services: Services;
  private readonly presence: Presence;
  private readonly answering = new Set<Promise<void>>();
  private readonly stopper = new AbortController();
  private origin = '';

  /** Settles once the console has stopped, and has let go of its files. */
  readonly ended = once(this.stopper.signal, 'abort').then(() => this.release());

  private constructor({ file, lingerMs = LINGER_MS }: ConsoleOptions) {
    const viewers = new Viewers();
    const scratch = new ScratchFiles();
    const calls = {
      ...fileCalls(viewers, file),
      ...queryCalls(viewers, scratch),
      ...importCalls(scratch),
      ...DATA_SOURCE_CALLS,
      ...sharingCalls(this.hosts),
      // The reply goes out first.
      quit: () => void setTimeout(() => this.stop(), 50),
    };
    this.services = { calls, viewers, scratch, tickets: new Tickets() };
    this.presence = new Presence(lingerMs, () => this.stop());
    this.server.on('request', (request, response) => this.receive(request, response));
    this.server.on('upgrade', (request, socket) => this.upgrade(request, socket));
  }

  static async start(options: ConsoleOptions): Promise<Console> {
    const started = new Console(options);
    await once(started.server.listen(options.port, '127.0.0.1'), 'listening').catch((error: NodeJS.ErrnoException) => {
      throw new UserError(`Cannot listen on port ${options.port} (${error.code}). Choose another port.`);
    });
    started.origin = `http://127.0.0.1:${(started.server.address() as AddressInfo).port}`;
    return started;
  }

  /** Whoever has it can do all that this user can do with fmsql. */
  get address(): string {
    return `${this.origin}/${this.secret}/`;
  }

  async showInBrowser(): Promise<void> {
    this.ticket = newSecret();
    this.presence.expect(BROWSER_START_MS);
    await openBrowser(`${this.origin}/${this.ticket}`);
  }

  stop(): void {
    this.stopper.abort();
  }

  private async release(): Promise<void> {
    this.presence.close();
    this.server.close().closeAllConnections();
    await Promise.all(this.answering);
    await Promise.all([this.services.viewers.closeAll(), this.hosts.stopAll()]);
    this.services.scratch.removeAll();
  }

  /** Gives nothing for a request that is not from the console's own page. */
  private placeOf(request: http.IncomingMessage): { route: string; parameters: URLSearchParams } | undefined {
    const [, secret = '', route = '', query] = /^\/(\w+)\/([^?]*)(.*)$/.exec(request.url ?? '') ?? [];
    if (!isFromOwnPage(request) || !isSameSecret(secret, this.secret)) return undefined;
    return { route, parameters: new URLSearchParams(query) };
  }

  private receive(request: http.IncomingMessage, response: http.ServerResponse): void {
    for (const [name, value] of Object.entries(GUARD_HEADERS)) response.setHeader(name, value);
    const answered = this.respond(request, response).catch((error: unknown) => {
      if (response.headersSent) return void response.destroy();
      // The rest of a refused body is not worth reading.
      response.setHeader('Connection', 'close');
      sendText(response, error instanceof Refusal ? error.status : 422, toProblem(error).message);
    });
    this.answering.add(answered);
    void answered.then(() => this.answering.delete(answered));
  }

  private async respond(request: http.IncomingMessage, response: http.ServerResponse): Promise<void> {
    if (this.ticket !== undefined && isFromOwnPage(request) && isSameSecret(request.url ?? '', `/${this.ticket}`)) {
      this.ticket = undefined;
      return void response.writeHead(303, { Location: this.address }).end();
    }
    const place = this.placeOf(request);
    if (!place) throw new Refusal(403, NOT_ADMITTED);
    if (this.answering.size >= CONSOLE_LIMITS.callsAtOnce) throw new Refusal(503, 'The console is busy. Try again.');
    const canceller = new AbortController();
    response.on('close', () => canceller.abort());
    await answer(this.services, { request, response, ...place, signal: canceller.signal });
  }

  private upgrade(request: http.IncomingMessage, socket: Duplex): void {
    socket.on('error', () => socket.destroy());
    const key = request.headers['sec-websocket-key'];
    if (key !== undefined && this.placeOf(request)?.route === 'presence') this.presence.admit(socket, key);
    else socket.destroy();
  }
}
