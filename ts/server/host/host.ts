/** `fmsql serve`: takes each socket through its login, and then gives it to a session. */
import type net from 'node:net';
import { SqlError } from '../../model/errors.js';
import { Keywords } from '../../model/keywords.js';
import { Arrival } from './arrival.js';
import { type CertificateFiles, type Identity, loadIdentity, ownCertificate } from './certificate.js';
import { Clients, type ClientSummary } from './clients.js';
import { type ControlRequest, listenForCommands } from './control.js';
import { serveDatabaseList } from './database-list.js';
import { type Limits, MOST_ARRIVALS, MOST_ARRIVALS_FROM_ONE_ADDRESS } from './limits.js';
import { listen, portOf } from './listeners.js';
import type { Log } from './log.js';
import { currentRoster, isStillGranted, Logins } from './login.js';
import { Refusal } from './refusal.js';

export interface HostOptions {
  /** An absolute path. */
  readonly folder: string;
  /** None means loopback. */
  readonly addresses: readonly string[];
  readonly port: number;
  /** Without it the host makes its own. */
  readonly certificate?: CertificateFiles;
  /** The list of databases needs a login, and shows only those that it opens. */
  readonly filtersDatabases: boolean;
  readonly limits: Limits;
  readonly slowQueryMs: number;
  readonly log: Log;
}

export interface Listening {
  readonly addresses: readonly string[];
  readonly port: number;
  readonly fingerprint: string;
  readonly certificate: string;
}

/** Commands tell the host of their changes. This catches those made another way. */
const REVIEW_MS = 1000;

const shuttingDown = (): SqlError => new SqlError('hostBusy', 'The host is shutting down.');

export class Host {
  private readonly logins: Logins;
  private readonly clients: Clients;
  /** The oldest first. */
  private readonly arrivals = new Set<Arrival>();
  private readonly servers: net.Server[] = [];
  private readonly reviewTimer = setInterval(() => void this.clients.review(), REVIEW_MS).unref();
  /** How often a command has changed some database's accounts. */
  private reviews = 0;
  private identity: Identity | undefined;
  private isStopping = false;

  constructor(private readonly options: HostOptions) {
    this.logins = new Logins(options.folder, options.log);
    this.clients = new Clients(options.limits, options.slowQueryMs, options.log);
  }

  /** Call `stop` afterwards, even if this fails. */
  async start(): Promise<Listening> {
    const { folder, log, port } = this.options;
    this.servers.push(await listenForCommands(folder, (request) => this.obey(request)));
    const files = this.options.certificate ?? (await ownCertificate(folder));
    const { fingerprint } = (this.identity = loadIdentity(files));
    const servers = await listen(this.options.addresses, port, (socket) => void this.receive(socket, this.identity!));
    this.servers.push(...servers);
    for (const server of this.servers) server.on('error', (error) => log('accept failed', { reason: error.message }));
    const addresses = servers.map((server) => (server.address() as net.AddressInfo).address);
    const listening = { addresses, port: portOf(servers[0]!), fingerprint, certificate: files.certificate };
    log('listening', { folder, ...listening, pid: process.pid });
    return listening;
  }

  /** Shows a renewed certificate to new clients. Those that are connected stay so. */
  reloadCertificate(): void {
    if (!this.identity) return;
    try {
      this.identity = loadIdentity(this.identity.files);
      this.options.log('certificate reloaded', { fingerprint: this.identity.fingerprint });
    } catch (error) {
      this.options.log('certificate kept', { reason: (error as Error).message });
    }
  }

  /** Stops the statements that are running, rolls back, and releases every file. */
  async stop(): Promise<void> {
    this.isStopping = true;
    clearInterval(this.reviewTimer);
    for (const server of this.servers) server.close();
    for (const arrival of this.arrivals) arrival.close(shuttingDown());
    await this.clients.close();
  }

  private async obey(request: ControlRequest): Promise<ClientSummary[]> {
    if (request.op === 'end') await this.clients.end(request.ids, request.ending);
    if (request.op === 'review') {
      this.reviews++;
      await this.clients.review();
    }
    return this.clients.list();
  }

  private async receive(socket: net.Socket, identity: Identity): Promise<void> {
    const arrival = new Arrival(socket);
    this.makeWayFor(arrival);
    this.arrivals.add(arrival);
    try {
      await this.greet(arrival, identity);
    } catch (error) {
      this.refuse(arrival, error);
    } finally {
      this.arrivals.delete(arrival);
    }
  }

  /** Refusing the newcomer instead would let a few silent sockets keep everyone out. */
  private makeWayFor({ address }: Arrival): void {
    if (this.arrivals.size < MOST_ARRIVALS_FROM_ONE_ADDRESS) return;
    const all = [...this.arrivals];
    const neighbours = all.filter((arrival) => arrival.address === address);
    const isCrowd = neighbours.length >= MOST_ARRIVALS_FROM_ONE_ADDRESS;
    const oldest = isCrowd ? neighbours[0] : all.length >= MOST_ARRIVALS ? all[0] : undefined;
    if (!oldest) return;
    this.refuse(oldest, new SqlError('hostBusy', 'Too many clients are logging in at once. Try again.'));
    oldest.socket.destroySoon();
    this.arrivals.delete(oldest);
  }

  private async greet(arrival: Arrival, identity: Identity): Promise<void> {
    const { limits, filtersDatabases } = this.options;
    const tooSlow = `This host gives a client ${limits.loginMs / 1000} s to log in.`;
    arrival.limitTime({ ms: limits.loginMs, onExpiry: () => this.refuse(arrival, new SqlError('hostBusy', tooSlow)) });
    const request = await arrival.readConnect(identity.context);
    if (!request) return arrival.close();
    // From here on, any delay is the host's own.
    arrival.limitTime();
    const keywords = new Keywords(request.options);
    if (keywords.flag('ListDatabases')) {
      const names = await this.logins.list(keywords, arrival.address, filtersDatabases);
      if (arrival.isGone) return arrival.close();
      arrival.limitTime({ ms: limits.idleMs, onExpiry: () => arrival.close() });
      await serveDatabaseList(arrival, names, request.odbcVersion);
      return arrival.close();
    }

    this.checkRoom();
    let reviews = this.reviews;
    const grant = await this.logins.logIn(keywords, arrival.address);
    // A command may have shut the account out while its password was being checked.
    while (reviews !== (reviews = this.reviews))
      if (!isStillGranted(grant, await currentRoster(grant.database.file)))
        throw new SqlError('hostBusy', "The database's accounts changed during the login. Try again.");
    this.checkRoom();
    if (arrival.isGone) arrival.close();
    else this.clients.admit(arrival, request, grant);
  }

  private checkRoom(): void {
    const { connections } = this.options.limits;
    if (this.isStopping) throw shuttingDown();
    if (this.clients.count < connections) return;
    const remedy = 'Close one, or have --max-connections raised.';
    throw new SqlError('hostBusy', `This host takes ${connections} connections at once, and has that many. ${remedy}`);
  }

  private refuse(arrival: Arrival, error: unknown): void {
    const details = error instanceof Refusal ? error.details : { reason: (error as Error).message };
    this.options.log('refused', { address: arrival.address, ...details });
    const told = error instanceof Refusal ? error.error : error;
    arrival.close(
      told instanceof SqlError ? told : new SqlError('hostBusy', 'The host failed. Its log has the reason.'),
    );
  }
}
