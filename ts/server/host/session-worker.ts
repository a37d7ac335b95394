/** A host's worker: it takes whichever client has a request, serves it for a visit, and gives it back. */
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { loadParser } from '../../dialect/syntax/parser.js';
import { LONGEST_LOGGED_SQL } from '../../engine/session/query-log.js';
import { useKeeper } from '../../model/workload.js';
import { addon } from '../../storage/addon.js';
import { Conversation } from '../conversation.js';
import { type Order, type Report, statusIn, type WorkerData } from './assignment.js';
import { ClientRecords } from './client-records.js';
import { Flushes } from './flushes.js';
import { countKeptText } from './kept-text.js';
import { SessionPool } from './session-pool.js';
import { type Desk, Visit } from './visit.js';

/** After this long without a client, a worker offers to end, which gives its memory back. */
const UNUSED_MS = 30_000;

class SessionWorker implements Desk {
  readonly channel = new addon.Channel();
  readonly conversation: Conversation;
  readonly pool: SessionPool;
  readonly records: ClientRecords;
  readonly flushes: Flushes;
  private readonly statuses: Int32Array[] = [];
  private visit: Visit | undefined;
  private ordersRead = 0;
  private isStopped = false;

  constructor(readonly data: WorkerData) {
    this.records = new ClientRecords(data.id);
    this.flushes = new Flushes(data.id);
    useKeeper((characters) => countKeptText(data.statuses, this.visit!.status, characters));
    this.conversation = new Conversation(this.channel, {
      largestFrame: data.limits.frameBytes,
      checkProgress: () => {
        this.obeyOrders();
        this.visit!.checkProgress();
      },
    });
    this.pool = new SessionPool({
      queryLog: {
        thresholdMs: data.slowQueryMs,
        record: (sql, elapsed) =>
          this.log('slow query', { milliseconds: Math.round(elapsed), sql: sql.slice(0, LONGEST_LOGGED_SQL) }),
      },
      onFollowed: (profileId, grant) => this.report({ op: 'followed', profileId, grant }),
      onCommit: (store, identity) => this.flushes.noteCommit(store, identity),
      onUnreadable: (reason) => this.log('unreadable', { reason }),
    });
  }

  run(): void {
    const version = new Uint32Array(1);
    // The first call only makes the switchboard know this worker, so that no order goes without a nudge.
    addon.switchboard.take(this.data.id, this.channel, 0, version);
    this.obeyOrders();
    for (let lastBusy = performance.now(); !this.isStopped; this.obeyOrders()) {
      const client = addon.switchboard.take(this.data.id, this.channel, UNUSED_MS / 3, version);
      if (client > 0) {
        this.visit = new Visit(this, client, this.records.load(client, version[0]!));
        this.visit.run();
        lastBusy = performance.now();
      } else if (performance.now() - lastBusy >= UNUSED_MS) this.report({ op: 'unused' });
    }
    this.pool.close();
  }

  statusOf(slot: number): Int32Array {
    return (this.statuses[slot] ??= statusIn(this.data.statuses, slot));
  }

  report(message: Report): void {
    parentPort!.postMessage(message);
  }

  log(event: string, details?: object): void {
    this.report({ op: 'log', client: this.visit!.client, event, details });
  }

  obeyOrders(): void {
    const sent = Atomics.load(this.data.ordersSent, 0);
    if (sent === this.ordersRead) return;
    this.ordersRead = sent;
    for (let received; (received = receiveMessageOnPort(parentPort!));) {
      const order = received.message as Order;
      if (order.op === 'stop') this.isStopped = true;
      else {
        this.pool.forget(order.profileId);
        this.report({ op: 'forgotten', profileId: order.profileId });
      }
    }
  }
}

export function start(): void {
  loadParser();
  // Loading leaves freed memory that a quiet worker would never use again.
  addon.trimMemory();
  new SessionWorker(workerData as WorkerData).run();
}
