/** One client's connection: it answers the protocol's requests, whatever carries them. */
import type { PlanOptions } from '../../dialect/plan.js';
import type { ReadingOptions } from '../../filemaker/loading/options.js';
import { SqlError } from '../../model/errors.js';
import type { Schema } from '../../model/schema.js';
import type * as messages from '../../protocol/messages.js';
import type { StatementId } from '../../protocol/messages.js';
import type { RelatedIds, RelatedRequest } from '../../protocol/related-records.js';
import { outgrownColumn, toSqlError } from '../../storage/failures.js';
import type { DatabaseFile } from '../../storage/file.js';
import type { NativeLockTable } from '../../storage/lock-table.js';
import type { FieldCheck } from '../calculations/check.js';
import { Executor } from '../execution/executor.js';
import { recountGlobals, replaceGlobals } from '../execution/global-history.js';
import { loadLinks } from '../execution/late-loading.js';
import type { EarlyDriver } from '../execution/row-changes.js';
import type { Transactions } from '../execution/transactions.js';
import type { ClientState } from './client-state.js';
import { MetadataRequests } from './metadata-requests.js';
import type { QueryLog } from './query-log.js';
import type { Settings } from './settings.js';
import { StatementRequests } from './statement-requests.js';
import { type Answer, Statements } from './statements.js';

export interface SessionOptions
  extends
    Pick<PlanOptions, 'loading' | 'isLenient' | 'ignoresStockLength'>,
    Pick<ReadingOptions, 'onReading' | 'onLongRead'> {
  readonly odbcVersion?: number;
  readonly access?: boolean;
  readonly earlyDriver?: EarlyDriver;
  readonly queryLog?: QueryLog;
  /** On a host. A request may then fail with a LockWait. */
  readonly lockTable?: NativeLockTable;
  /** Called now and then during long work. It throws to stop that work. */
  readonly checkProgress?: () => void;
}

export type SessionRequest = Exclude<messages.Request, messages.ConnectRequest>;

const DONE: Answer = { reply: {} };

/** Opening waits only for a connection that is closing or recovering the file, which LockTimeout is not meant for. */
const LEAST_WAIT_TO_OPEN_MS = 5000;

/**
 * Takes one request at a time and gives its answer, synchronously. `Statements` keeps what lasts between requests, and
 * `Executor` runs the SQL. A session survives any failed request, and holds its file until `close`.
 * On a host it serves many clients by turns, each between an `enter` and a `leave`.
 */
export class Session {
  private readonly executor: Executor;
  private readonly statements: Statements;
  private readonly requests: StatementRequests;
  private readonly metadata: MetadataRequests;
  private access: boolean;
  private isOpen = false;

  constructor(
    file: DatabaseFile,
    private readonly settings: Settings,
    readonly options: SessionOptions,
  ) {
    this.statements = new Statements(
      settings.strictDialect,
      (lock) => this.transactions.unlockCursor(lock),
      options.queryLog,
    );
    this.access = options.access ?? false;
    try {
      this.executor = new Executor(
        file,
        settings,
        this.planOptions(),
        (lockWaitMs) => this.watch(lockWaitMs),
        options.lockTable,
      );
    } catch (error) {
      throw toSqlError(error);
    }
    this.requests = new StatementRequests(this.executor, this.statements, settings, options.earlyDriver);
    this.metadata = new MetadataRequests(this.executor, this.statements, settings, () => ({
      odbcVersion: options.odbcVersion ?? 3,
      access: this.access,
    }));
    this.isOpen = true;
  }

  get databaseName(): string {
    return this.executor.connection.file.name;
  }

  get schema(): Schema {
    return this.guarded(() => this.executor.connection.currentSchema());
  }

  get inTransaction(): boolean {
    return this.executor.transactions.isManual;
  }

  get transactions(): Transactions {
    return this.executor.transactions;
  }

  get holdsLocks(): boolean {
    return this.transactions.isOpen || this.transactions.hasCursorLocks;
  }

  /** Locks keep other writers waiting, and a half-read cursor keeps the write-ahead log growing. */
  get holdsFile(): boolean {
    return this.holdsLocks || this.executor.connection.hasReaders;
  }

  /** Frees the locks and the read snapshots of an idle client. Its cursors stay open, unless a transaction is lost. */
  releaseFile(reason: string): void {
    if (!this.transactions.isOpen) return this.executor.connection.setAllReadersAside();
    this.statements.closeAll();
    this.transactions.abandon(reason);
  }

  get canLeave(): boolean {
    return !this.transactions.holdsLock && this.statements.canLeave && !this.executor.hasLocalState;
  }

  /** Reads the rest of small results, so that their cursors do not keep the client in this session. */
  readAhead(): void {
    const { holdsLock, movableChanges } = this.transactions;
    if (movableChanges ?? (!holdsLock && !this.executor.hasLocalState)) this.statements.readAhead();
  }

  /** `client` is the host's id, under which it holds its locks. */
  enter(client: number, state: ClientState): void {
    const { memory, transactions } = this.executor;
    transactions.locks!.client = client;
    transactions.state = state.transaction;
    replaceGlobals(memory.globals, state.globals);
    memory.newestRow = state.newestRow;
    this.requests.caveatsGiven = state.caveatsGiven;
    this.requests.rowChanges.lastRefresh = state.lastRefresh;
    const { access = this.options.access ?? false, readOnly = this.settings.readOnly } = state;
    if (access !== this.access || readOnly !== this.executor.readOnly) this.configure({ access, readOnly });
    this.executor.takeWarnings();
    this.statements.enter(state.statements, this.executor.spoolSpace);
  }

  /** Call it only if `canLeave`. */
  leave(): ClientState {
    const { memory, transactions, readOnly } = this.executor;
    return {
      statements: this.statements.leave(),
      transaction: transactions.state,
      globals: [...memory.globals],
      newestRow: memory.newestRow,
      caveatsGiven: this.requests.caveatsGiven,
      lastRefresh: this.requests.rowChanges.lastRefresh,
      access: this.access,
      readOnly,
    };
  }

  /** Rolls back, and forgets the client's statements. Gives whether the session is fit to serve another. */
  dismiss(): boolean {
    this.statements.freeAll();
    this.transactions.rollback();
    return this.canLeave;
  }

  /** Throws only SqlError. The memory of `rows` may be used again once this returns. */
  handle(request: SessionRequest, rows: Buffer): Answer {
    const answer = this.guarded(() => this.dispatch(request, rows));
    const warnings = request.op === 'execute' || request.op === 'fetch' ? this.executor.takeWarnings() : [];
    if (warnings.length > 0) answer.reply.warnings = [...(answer.reply.warnings ?? []), ...warnings];
    return answer;
  }

  /** Call it while the client is busy with the batch that it was just sent. */
  prefetch(id: StatementId): void {
    this.statements.prefetch(id);
  }

  /** Changes the schema in a way that SQL cannot express. */
  define(change: (schema: Schema) => Schema): void {
    this.guarded(() => this.executor.define(change));
  }

  checkCalculations(): FieldCheck[] {
    return this.guarded(() => this.executor.checkCalculations());
  }

  /** No account's rights apply, so no request of the protocol leads here. */
  relatedIds(request: RelatedRequest): RelatedIds | undefined {
    return this.guarded(() => this.executor.relatedIds(request));
  }

  /** Rolls back what was not committed, and releases the file. */
  close(): void {
    this.statements.freeAll();
    this.executor.connection.close();
  }

  private guarded<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (this.transactions.hasVanished) throw this.transactions.lostTo(error);
      if (outgrownColumn(error) !== undefined) this.executor.saveDigits();
      throw toSqlError(error, this.executor.connection.schema);
    } finally {
      recountGlobals(this.transactions.state, this.executor.memory.globals);
    }
  }

  private dispatch(request: SessionRequest, rows: Buffer): Answer {
    const { transactions } = this.executor;
    if (request.op !== 'row' && request.op !== 'close' && request.op !== 'free')
      this.requests.rowChanges.lastRefresh = undefined;
    switch (request.op) {
      case 'execute':
        return this.requests.execute(request, rows);
      case 'fetch':
        return this.statements.fetch(request);
      case 'prepare':
        return this.requests.prepare(request);
      case 'catalog':
        return this.metadata.catalog(request);
      case 'row':
        return this.requests.changeRow(request, rows);
      case 'info':
        return this.metadata.info();
      case 'describe':
        return this.metadata.describe();
      case 'close':
      case 'free':
        this.statements[request.op === 'close' && request.locksOnly ? 'unlock' : request.op](request.statement);
        return DONE;
      case 'configure':
        this.configure(request);
        return DONE;
      case 'commit':
      case 'rollback':
        transactions[request.op]();
        return DONE;
      case 'savepoint':
        transactions.savepoints.apply(request.action, request.savepoint);
        return DONE;
      case 'disconnect':
        this.close();
        return DONE;
      case 'ping':
        return DONE;
      default:
        throw new SqlError('unsupported', 'This engine does not know the request. Upgrade it.');
    }
  }

  private configure({ autocommit, readOnly, isolation, access }: Omit<messages.ConfigureRequest, 'op'>): void {
    const { executor } = this;
    if (autocommit !== undefined) executor.transactions.setAutocommit(autocommit);
    if (isolation !== undefined) executor.transactions.state.isSerializable = isolation === 'serializable';
    if (readOnly !== undefined) executor.readOnly = readOnly || this.settings.readOnly;
    if (access !== undefined) this.access = access;
    if (access !== undefined || readOnly !== undefined)
      executor.plans.setOptions(this.planOptions(), executor.readOnly);
  }

  private watch(lockWaitMs: number): void {
    const lockTimeoutMs = Math.max(this.settings.lockTimeoutMs, this.isOpen ? 0 : LEAST_WAIT_TO_OPEN_MS);
    this.options.checkProgress?.();
    if (this.statements.isOverdue)
      throw new SqlError('queryTimeout', 'The statement ran out of time. Raise the query timeout, or narrow it.');
    if (lockWaitMs <= lockTimeoutMs) return;
    const remedy = 'Try again once it has committed, or raise LockTimeout.';
    throw new SqlError(
      'lockTimeout',
      `Another connection was still changing the database after ${lockTimeoutMs / 1000} s. ${remedy}`,
    );
  }

  private planOptions(): PlanOptions {
    return {
      loading: this.options.loading,
      isLenient: this.options.isLenient,
      storedOnly: this.settings.storedOnly,
      ignoresStockLength: this.options.ignoresStockLength && !this.settings.strictDialect,
      findsNewRow: this.access,
      pushdown: this.settings.pushdown,
      links: () => loadLinks().linkPlanner,
    };
  }
}
