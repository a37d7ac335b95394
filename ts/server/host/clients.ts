/** The clients that have logged in, and the ways in which the host ends them. */
import fs from 'node:fs';
import type { ConnectRequest } from '../../protocol/messages.js';
import { addon } from '../../storage/addon.js';
import type { Arrival } from './arrival.js';
import { type Ending, ENDINGS, STATUS } from './assignment.js';
import { handOver } from './hand-over.js';
import type { Limits } from './limits.js';
import type { Log } from './log.js';
import { currentRoster, type Grant, isStillGranted } from './login.js';
import { Workers } from './workers.js';

export interface ClientSummary {
  readonly id: number;
  readonly database: string;
  readonly file: string;
  readonly account: string;
  readonly privilegeSet: string;
  readonly address: string;
  readonly tls: boolean;
  readonly since: string;
  readonly state: 'working' | 'in transaction' | 'idle';
}

interface Client {
  readonly summary: Omit<ClientSummary, 'state'>;
  /** Its own database's, and then those of the other FileMaker files that it reads. */
  readonly grants: Grant[];
  readonly stream: number;
  readonly status: Int32Array;
  readonly finished: Promise<void>;
}

/** How long a session that is being ended may take to deliver its last reply, which may acknowledge a commit. */
const LAST_REPLY_MS = 2000;

/** Each session has its own cache of pages. Behind it is the system's, which all share. */
const FEW_CLIENTS = 4;
const CACHE_KIB = { few: 16_384, many: 512 };

export class Clients {
  private readonly clients = new Map<number, Client>();
  private readonly workers = new Workers();
  private lastId = 0;

  constructor(
    private readonly limits: Limits,
    private readonly slowQueryMs: number,
    private readonly log: Log,
  ) {}

  get count(): number {
    return this.clients.size;
  }

  admit(arrival: Arrival, request: ConnectRequest, grant: Grant): void {
    const { limits, slowQueryMs } = this;
    const { database, set } = grant;
    const [id, account, { address, isEncrypted }] = [++this.lastId, grant.account.name, arrival];
    const log: Log = (event, details) => this.log(event, { client: id, database: database.name, account, ...details });
    const status = new Int32Array(new SharedArrayBuffer(Object.keys(STATUS).length * Int32Array.BYTES_PER_ELEMENT));
    const cacheKib = this.count < FEW_CLIENTS ? CACHE_KIB.few : CACHE_KIB.many;
    const { stream, close } = handOver(arrival.socket);
    const release = (): void => {
      this.clients.delete(id);
      close(limits.idleMs);
      log('logout', { reason: Object.keys(ENDINGS)[status[STATUS.ending]! - 1] });
    };
    log('login', { address, tls: isEncrypted });
    const grants = [grant];
    // The other file's accounts may have changed since the session read them.
    const follow = (other: Grant): void => {
      grants.push(other);
      void this.review([id]);
    };
    const run = async (): Promise<void> =>
      this.workers.run({ stream, request, database, account, set, limits, slowQueryMs, cacheKib, status }, log, follow);
    const finished = run()
      .catch((error: Error) => log('session failed', { reason: error.message }))
      .then(release);
    const names = { database: database.name, file: database.file, account, privilegeSet: set.name };
    const summary = { id, ...names, address, tls: isEncrypted, since: new Date().toISOString() };
    this.clients.set(id, { summary, grants, stream, status, finished });
  }

  list(): ClientSummary[] {
    return [...this.clients.values()].map(({ summary, status }) => ({
      ...summary,
      state: status[STATUS.isWorking] ? 'working' : status[STATUS.holdsLock] ? 'in transaction' : 'idle',
    }));
  }

  /** Settles once they have rolled back and let go of their files. */
  async end(ids: readonly number[], ending: Ending): Promise<void> {
    await Promise.all(
      ids.map(async (id) => {
        const client = this.clients.get(id);
        if (!client) return;
        Atomics.compareExchange(client.status, STATUS.ending, 0, Object.keys(ENDINGS).indexOf(ending) + 1);
        addon.streams.interrupt(client.stream, false);
        const timer = setTimeout(() => addon.streams.interrupt(client.stream, true), LAST_REPLY_MS);
        await client.finished;
        clearTimeout(timer);
      }),
    );
  }

  /** Ends those whose login would no longer give them the same. */
  async review(ids = [...this.clients.keys()]): Promise<void> {
    const clients = ids.flatMap((id) => this.clients.get(id) ?? []);
    const ended: Promise<void>[] = [];
    for (const file of new Set(clients.flatMap(({ grants }) => grants.map(({ database }) => database.file)))) {
      // A file that cannot be read just now, as when descriptors run out, says nothing about its accounts.
      const roster = fs.existsSync(file)
        ? await currentRoster(file).catch(() => undefined)
        : { accounts: [], sets: [] };
      const revoked = clients.filter(
        ({ grants }) =>
          roster && grants.some((grant) => grant.database.file === file && !isStillGranted(grant, roster)),
      );
      ended.push(
        this.end(
          revoked.map(({ summary }) => summary.id),
          'revoked',
        ),
      );
    }
    await Promise.all(ended);
  }

  async close(): Promise<void> {
    await this.end([...this.clients.keys()], 'shutdown');
    await this.workers.close();
  }
}
