/** The sources that one SQLite connection reads and writes, and their share in its transaction. */
import { SqlError, type Warning } from '../../model/errors.js';
import { RecentlyUsed } from '../../model/recently-used.js';
import type { Cell } from '../../model/values/cells.js';
import { unpackRepetitions } from '../../model/values/repetitions.js';
import { type Approval, covers, findApproval } from '../approvals.js';
import type { RemoteHost, Scan } from '../client/addon.js';
import { Source, SourceError } from '../client/source.js';
import type { Request, ScanRequest, WriteRequest } from '../requests.js';
import * as failures from './failures.js';
import { type Arguments, openScan } from './scans.js';
import { writeRow } from './writes.js';

/** In characters of JSON. */
const REQUESTS_BUDGET = 200_000;

interface Participant {
  readonly source: Source;
  /** The first request that went to this source, for messages. */
  readonly request: Request;
  /** How many of the open savepoints are set at the source. The later ones have seen no change there. */
  savepoints: number;
  isLost?: boolean;
}

const unpacked = (values: Cell): Arguments => unpackRepetitions(Buffer.isBuffer(values) ? values : null);

export class Sources implements RemoteHost {
  private readonly requests = new RecentlyUsed<Request>(REQUESTS_BUDGET);
  private readonly open = new Map<string, { source: Source; approval: Approval | undefined }>();
  private readonly participants = new Map<string, Participant>();
  private savepoints = 0;
  /** The tables whose changes a source has committed, while the file's own commit is still to come. */
  private kept: string[] = [];

  constructor(
    private readonly watcher: () => void,
    private readonly warn: (warning: Warning) => void,
  ) {}

  scan(text: string, values: Cell): Scan {
    const request = this.parse<ScanRequest>(text);
    const opening = (source: Source): [Source, Scan] => [
      source,
      openScan(source, request, unpacked(values), { warn: this.warn }),
    ];
    const [source, scan] = this.using(request, request.locks ?? false, opening);
    const next = (): Cell[] => {
      this.watcher();
      return this.guarded(source, request, () => scan.next());
    };
    return { ...scan, next };
  }

  write(text: string, values: Cell): number {
    const request = this.parse<WriteRequest>(text);
    this.watcher();
    return this.using(request, true, (source) => writeRow(source, request, unpacked(values)));
  }

  savepoint(level: number): void {
    this.release(level);
    this.savepoints = level + 1;
  }

  release(level: number): void {
    this.savepoints = Math.max(level, 0);
    for (const participant of this.participants.values()) {
      if (participant.savepoints > this.savepoints) this.steer(participant, `RELEASE SAVEPOINT s${this.savepoints}`);
      participant.savepoints = Math.min(participant.savepoints, this.savepoints);
    }
  }

  rollbackTo(level: number): void {
    this.savepoints = level + 1;
    for (const participant of this.participants.values()) {
      if (participant.savepoints > level) this.steer(participant, `ROLLBACK TO SAVEPOINT s${level}`);
      participant.savepoints = Math.min(participant.savepoints, this.savepoints);
    }
  }

  commit(): void {
    const lost = [...this.participants.values()].find(({ isLost }) => isLost);
    if (lost) throw failures.changesLost(lost.request);
    for (const [id, { source, request }] of this.participants) {
      try {
        source.end('commit');
      } catch (error) {
        if (!(error instanceof SourceError)) throw error;
        const failure = (source.isAlive() ? failures.statementFailure : failures.commitInDoubt)(error, request);
        this.disconnect(id);
        if (this.kept.length > 0) failure.message += ` ${this.halfDone()}`;
        throw failure;
      } finally {
        this.participants.delete(id);
      }
      this.kept.push(failures.tableNames(request));
    }
  }

  committed(): void {
    [this.kept, this.savepoints] = [[], 0];
  }

  rollback(): void {
    for (const [id, { source }] of this.participants) {
      try {
        source.end('rollback');
      } catch {
        // Ending the connection rolls back too.
        if (this.open.get(id)?.source === source) this.disconnect(id);
      }
    }
    this.participants.clear();
    this.savepoints = 0;
    if (this.kept.length > 0) throw new SqlError('commitInDoubt', `The commit failed. ${this.halfDone()}`);
  }

  close(): void {
    for (const id of this.open.keys()) this.disconnect(id);
  }

  private halfDone(): string {
    return `The changes at the source of ${this.kept.splice(0).join(', ')} were kept, and the others were not.`;
  }

  private parse<Parsed extends Request>(text: string): Parsed {
    const known = this.requests.get(text);
    const request = known ?? (JSON.parse(text) as Request);
    if (!known) this.requests.set(text, request, text.length);
    return request as Parsed;
  }

  /** A failure here dooms the transaction, which its next statement or its commit reports. */
  private steer(participant: Participant, sql: string): void {
    // Other sources have no common way to undo a part of a transaction.
    if (participant.source.product === 'other') participant.isLost ||= sql.startsWith('ROLLBACK');
    if (participant.isLost || participant.source.product === 'other') return;
    try {
      participant.source.run(sql);
    } catch {
      participant.isLost = true;
    }
  }

  private connect(request: Request): Source {
    const isCovered = (approval?: Approval): boolean => request.tables.every(({ path }) => covers(approval, path));
    const known = this.open.get(request.source);
    const approval = isCovered(known?.approval) ? known!.approval : findApproval(request.source);
    if (!approval || !isCovered(approval)) throw failures.notApproved(request);
    let source = known?.source;
    try {
      source ??= new Source(approval.connectionString, this.watcher);
      this.open.set(request.source, { source, approval });
      if (!known) source.standardize();
    } catch (error) {
      this.disconnect(request.source);
      throw error instanceof SourceError ? failures.sourceMissing(error, request) : error;
    }
    if (source.product === request.product && source.quote === request.quote) return source;
    const detail = `The source of ${failures.tableNames(request)} is now ${source.productName}. Link it again.`;
    throw new SqlError('sourceMissing', detail);
  }

  private disconnect(id: string): void {
    this.open.get(id)?.source.close();
    this.open.delete(id);
  }

  private join(source: Source, request: Request): void {
    if (!this.participants.has(request.source)) {
      // Listed first, so that a beginning which is cancelled is rolled back too.
      this.participants.set(request.source, { source, request, savepoints: 0 });
      source.begin();
    }
    const participant = this.participants.get(request.source)!;
    while (participant.savepoints < this.savepoints) this.steer(participant, `SAVEPOINT s${participant.savepoints++}`);
    if (participant.isLost) throw failures.changesLost(request);
  }

  /** A connection that died while it was idle, as in a restart of the server, is made again. */
  private using<Answer>(request: Request, writes: boolean, work: (source: Source) => Answer): Answer {
    const participant = this.participants.get(request.source);
    if (participant?.isLost) throw failures.changesLost(request);
    const wasIdle = this.open.get(request.source)?.source.isIdle;
    const source = this.connect(request);
    try {
      return this.guarded(source, request, () => {
        if (writes) this.join(source, request);
        return work(source);
      });
    } catch (error) {
      // Nothing was committed on that connection, so the work can be done again.
      if (!wasIdle || this.open.has(request.source)) throw error;
      this.participants.delete(request.source);
      return this.using(request, writes, work);
    }
  }

  private guarded<Answer>(source: Source, request: Request, work: () => Answer): Answer {
    try {
      return work();
    } catch (error) {
      const participant = this.participants.get(request.source);
      const isFailure = error instanceof SourceError;
      const wasLost = participant?.isLost;
      // MariaDB ends a deadlock by undoing the whole transaction.
      if (participant && ((isFailure && error.state.startsWith('40')) || !source.keptTransaction()))
        participant.isLost = true;
      if (isFailure && source.isAlive()) throw failures.statementFailure(error, request);
      if (!isFailure && !wasLost) throw error;
      if (this.open.get(request.source)?.source === source) this.disconnect(request.source);
      if (!participant) throw failures.sourceMissing(error as SourceError, request);
      participant.isLost = true;
      throw failures.changesLost(request);
    }
  }
}
