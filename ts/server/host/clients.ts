/** The clients that have logged in, and the ways in which the host ends them. */
import fs from 'node:fs';
import v8 from 'node:v8';
import type { ConnectRequest } from '../../protocol/messages.js';
import { addon } from '../../storage/addon.js';
import { WHOLE_TABLE } from '../../storage/lock-table.js';
import type { Arrival } from './arrival.js';
import { type Admission, type Ending, ENDINGS, newStatuses, STATUS, statusIn } from './assignment.js';
import { type HandedOver, handOver } from './hand-over.js';
import type { Limits } from './limits.js';
import type { Log } from './log.js';
import { currentRoster, type Grant, isStillGranted } from './login.js';
import { Profiles, type SharedProfile } from './profiles.js';
import { type WorkerListener, Workers } from './workers.js';

export interface LockedTable {
  readonly table: string;
  /** How many of its records are locked. */
  readonly records: number | 'all';
  /** The lowest ten. */
  readonly rowIds: readonly number[];
}

export interface ClientSummary {
  readonly id: number;
  readonly database: string;
  readonly file: string;
  readonly account: string;
  readonly privilegeSet: string;
  readonly address: string;
  readonly tls: boolean;
  readonly since: string;
  readonly state: 'working' | 'waiting' | 'in transaction' | 'idle';
  /** The client whose lock it is waiting for. */
  readonly waitsFor?: number;
  /** No other client can change anything until its transaction ends. */
  readonly holdsDatabase: boolean;
  readonly locks: readonly LockedTable[];
}

interface Client {
  readonly summary: Omit<ClientSummary, 'state' | 'waitsFor' | 'holdsDatabase' | 'locks'>;
  readonly profile: SharedProfile;
  readonly stream: number;
  readonly status: Int32Array;
  readonly log: Log;
  /** Call it once the client has left the switchboard. */
  readonly release: () => void;
  readonly finished: Promise<void>;
}

/** How long a session that is being ended may take to deliver its last reply, which may acknowledge a commit. */
const LAST_REPLY_MS = 2000;
const LISTED_ROW_IDS = 10;

function summaryOf({ summary, status, profile }: Client): ClientSummary {
  const { hasDatabase, waitsFor, tables } = profile.locks.holdingsOf(summary.id, LISTED_ROW_IDS);
  const locks = tables.map((held): LockedTable =>
    held.rowIds[0] === WHOLE_TABLE ? { ...held, records: 'all', rowIds: [] } : held,
  );
  const atRest = status[STATUS.holdsLocks] ? 'in transaction' : 'idle';
  const state = waitsFor ? 'waiting' : status[STATUS.isWorking] ? 'working' : atRest;
  return { ...summary, state, ...(waitsFor > 0 && { waitsFor }), holdsDatabase: hasDatabase, locks };
}

export class Clients implements WorkerListener {
  private readonly clients = new Map<number, Client>();
  private readonly profiles = new Profiles();
  private readonly statuses: Int32Array;
  private readonly freeSlots: number[];
  private readonly workers: Workers;
  private lastId = 0;

  constructor(
    private readonly limits: Limits,
    slowQueryMs: number,
    private readonly log: Log,
  ) {
    this.statuses = newStatuses(limits.connections);
    this.freeSlots = Array.from({ length: limits.connections }, (_, slot) => slot);
    this.workers = new Workers({ limits, slowQueryMs, statuses: this.statuses }, this);
  }

  get count(): number {
    return this.clients.size;
  }

  /** There must be room for it. */
  admit(arrival: Arrival, request: ConnectRequest, grant: Grant): void {
    const { database, set } = grant;
    const { address, isEncrypted } = arrival;
    const id = ++this.lastId;
    const account = grant.account.name;
    const log: Log = (event, details) => this.log(event, { client: id, database: database.name, account, ...details });
    const profile = this.profiles.join(id, request, grant);
    let handed: HandedOver;
    try {
      handed = handOver(arrival.socket);
    } catch (error) {
      void this.leave(id, profile);
      throw error;
    }
    const { stream, close } = handed;
    const slot = this.freeSlots.pop()!;
    const status = statusIn(this.statuses, slot).fill(0);
    let release!: () => void;
    const finished = new Promise<void>((resolve) => (release = resolve)).then(async () => {
      const reason = Object.keys(ENDINGS)[status[STATUS.ending]! - 1];
      this.clients.delete(id);
      status[STATUS.keptCharacters] = 0;
      this.freeSlots.push(slot);
      this.workers.setBusy(this.count > 0);
      close(this.limits.idleMs);
      await this.leave(id, profile);
      log('logout', { reason });
    });
    const names = { database: database.name, file: database.file, account, privilegeSet: set.name };
    const summary = { id, ...names, address, tls: isEncrypted, since: new Date().toISOString() };
    this.clients.set(id, { summary, profile, stream, status, log, release, finished });
    this.workers.setBusy(true);
    log('login', { address, tls: isEncrypted });
    try {
      const own = addon.streams.duplicate(stream);
      addon.streams.limitStall(own, this.limits.idleMs);
      const admission: Admission = { slot, profileId: profile.id, profile: profile.json };
      addon.switchboard.admit(id, own, v8.serialize(admission));
    } catch (error) {
      this.onFailure((error as Error).message, [id]);
    }
  }

  onReport(report: Parameters<WorkerListener['onReport']>[0]): void {
    if (report.op === 'log') return this.clients.get(report.client)?.log(report.event, report.details);
    if (report.op === 'finished') return this.clients.get(report.client)?.release();
    const profile = this.profiles.find(report.profileId);
    const known = JSON.stringify(report.grant);
    if (!profile || profile.grants.some((grant) => JSON.stringify(grant) === known)) return;
    profile.grants.push(report.grant);
    // The other file's accounts may have changed since the session read them.
    void this.review([...profile.clients]);
  }

  onFailure(reason: string, ids: readonly number[]): void {
    if (ids.length === 0) this.log('session failed', { reason });
    for (const client of ids.flatMap((id) => this.clients.get(id) ?? [])) {
      client.log('session failed', { reason });
      client.release();
    }
  }

  list(): ClientSummary[] {
    return [...this.clients.values()].map(summaryOf);
  }

  /** Settles once they have rolled back and let go of their files. */
  async end(ids: readonly number[], ending: Ending): Promise<void> {
    await Promise.all(
      ids.map(async (id) => {
        const client = this.clients.get(id);
        if (!client) return;
        Atomics.compareExchange(client.status, STATUS.ending, 0, Object.keys(ENDINGS).indexOf(ending) + 1);
        addon.streams.interrupt(client.stream, false);
        const cutOff = (): void => void (this.clients.has(id) && addon.streams.interrupt(client.stream, true));
        const timer = setTimeout(cutOff, LAST_REPLY_MS);
        await client.finished;
        clearTimeout(timer);
      }),
    );
  }

  /** Ends those whose login would no longer give them the same. */
  async review(ids = [...this.clients.keys()]): Promise<void> {
    const profiles = [...new Set(ids.flatMap((id) => this.clients.get(id)?.profile ?? []))];
    const ended: Promise<void>[] = [];
    for (const file of new Set(profiles.flatMap(({ grants }) => grants.map(({ database }) => database.file)))) {
      // A file that cannot be read just now, as when descriptors run out, says nothing about its accounts.
      const roster = fs.existsSync(file)
        ? await currentRoster(file).catch(() => undefined)
        : { accounts: [], sets: [] };
      const isRevoked = (grant: Grant): boolean =>
        roster !== undefined && grant.database.file === file && !isStillGranted(grant, roster);
      const revoked = profiles.flatMap(({ grants, clients }) => (grants.some(isRevoked) ? [...clients] : []));
      ended.push(this.end(revoked, 'revoked'));
    }
    await Promise.all(ended);
  }

  async close(): Promise<void> {
    await this.end([...this.clients.keys()], 'shutdown');
    await this.workers.close();
  }

  /** A client whose worker failed has not given its locks back itself. */
  private async leave(id: number, profile: SharedProfile): Promise<void> {
    profile.locks.forget(id);
    if (this.profiles.leave(id, profile)) await this.workers.forget(profile.id);
  }
}
