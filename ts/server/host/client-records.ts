/** What is kept for a client between its visits to workers. The switchboard has the latest, and each worker a cache. */
import type { ClientState } from '../../engine/session/client-state.js';
import { plainStatements } from '../../engine/session/statements.js';
import { RecentlyUsed } from '../../model/recently-used.js';
import { addon } from '../../storage/addon.js';
import type { Admission } from './assignment.js';

/** Times are those of `sharedNow`. */
export interface ClientRecord extends Admission {
  /** Absent until the client has been told that it is connected. */
  state?: ClientState;
  /** When the client, by its silence, gives up what it holds. */
  idleDeadline?: number;
}

interface Cached {
  readonly record: ClientRecord;
  readonly version: number;
  readonly summary: readonly unknown[];
}

/** In bytes of saved records. Statements that have been scanned take many times their text. */
const BUDGET = 2_000_000;

/** Milliseconds, on a clock that all threads share. */
export const sharedNow = (): number => process.uptime() * 1000;

/**
 * Values that differ whenever a simple record does, so that a client that only runs prepared statements is not saved
 * again and again. Gives nothing for any other record.
 */
function summaryOf({ state, idleDeadline }: ClientRecord): unknown[] | undefined {
  if (!state) return undefined;
  const { statements, transaction, globals, caveatsGiven, lastRefresh, newestRow, access, readOnly } = state;
  const { autocommit, isSerializable, isBegun, loss, savepoints, setAside, cursors, globalBytes } = transaction;
  if (statements.openIds.size + cursors.size + globals.length + globalBytes + savepoints.length > 0) return undefined;
  if (setAside ?? lastRefresh) return undefined;
  const { revision } = statements;
  const caveats = caveatsGiven.size;
  return [revision, caveats, newestRow, access, readOnly, idleDeadline, autocommit, isSerializable, isBegun, loss];
}

export class ClientRecords {
  /** It is loaded here, as it would slow the start of a private engine, which shares this bundle. */
  private readonly v8 = process.getBuiltinModule('node:v8');
  private readonly cache = new RecentlyUsed<Cached, number>(BUDGET);

  constructor(private readonly worker: number) {}

  /** For the client that the worker has taken. */
  load(client: number, version: number): ClientRecord {
    const cached = this.cache.get(client);
    if (cached?.version === version) return cached.record;
    this.forget(client);
    const bytes = addon.switchboard.state(this.worker);
    const record = this.v8.deserialize(bytes) as ClientRecord;
    this.remember(client, record, version, bytes.length);
    return record;
  }

  save(client: number, record: ClientRecord): void {
    const cached = this.cache.get(client);
    if (cached && summaryOf(record)?.every((value, at) => value === cached.summary[at])) return;
    const state = record.state && { ...record.state, statements: plainStatements(record.state.statements) };
    const bytes = this.v8.serialize({ ...record, state });
    this.remember(client, record, addon.switchboard.save(this.worker, bytes), bytes.length);
  }

  forget(client: number): void {
    this.cache.forget(client);
  }

  private remember(client: number, record: ClientRecord, version: number, bytes: number): void {
    const summary = summaryOf(record);
    if (summary === undefined) this.forget(client);
    else this.cache.set(client, { record, version, summary }, bytes);
  }
}
