/** One client's connection: it answers the protocol's requests, whatever carries them. */
import type { PlanOptions } from '../../dialect/plan.js';
import { SqlText } from '../../dialect/syntax/scanner.js';
import { type Definitions, SYSTEM_TABLES } from '../../dialect/system-tables.js';
import type { ReadingOptions } from '../../filemaker/loading/options.js';
import { SqlError, type Warning } from '../../model/errors.js';
import type { Schema } from '../../model/schema.js';
import { packageVersion } from '../../model/version.js';
import { encodeValues } from '../../protocol/codec.js';
import type * as messages from '../../protocol/messages.js';
import type { Reply, StatementId } from '../../protocol/messages.js';
import type { RelatedIds, RelatedRequest } from '../../protocol/related-records.js';
import { outgrownColumn, toSqlError } from '../../storage/failures.js';
import type { DatabaseFile } from '../../storage/file.js';
import type { NativeLockTable } from '../../storage/lock-table.js';
import type { FieldCheck } from '../calculations/check.js';
import { Executor, openCursor } from '../execution/executor.js';
import { generatedKeysSql } from '../execution/generated-keys.js';
import { loadLinks } from '../execution/late-loading.js';
import { type EarlyDriver, keyedRows, RowChanges } from '../execution/row-changes.js';
import { type NamedCursor, RunInputs } from '../execution/run-inputs.js';
import type { Transactions } from '../execution/transactions.js';
import { checkUnchanged } from '../locking/locked-cursors.js';
import { catalogResult, describedTables } from '../metadata/catalog-calls.js';
import type { MetadataContext } from '../metadata/context.js';
import { describeSchema } from '../metadata/description.js';
import { infoAnswers } from '../metadata/info.js';
import { listedRows } from '../results/cursor.js';
import { describeParameters } from '../results/descriptions.js';
import type { ClientState } from './client-state.js';
import type { QueryLog } from './query-log.js';
import type { Settings } from './settings.js';
import { type Answer, type Statement, Statements } from './statements.js';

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
  private readonly rowChanges: RowChanges;
  private caveatsGiven = new Set<string>();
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
    this.rowChanges = new RowChanges(this.executor, settings.strictDialect, options.earlyDriver);
    this.isOpen = true;
  }

  get databaseName(): string {
    return this.executor.connection.file.name;
  }

  get schema(): Schema {
    return this.guarded(() => this.executor.currentSchema());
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
    if (memory.globals.size > 0) memory.globals.clear();
    for (const [key, repetitions] of state.globals) memory.globals.set(key, repetitions);
    memory.newestRow = state.newestRow;
    this.caveatsGiven = state.caveatsGiven;
    this.rowChanges.lastRefresh = state.lastRefresh;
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
      caveatsGiven: this.caveatsGiven,
      lastRefresh: this.rowChanges.lastRefresh,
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
    }
  }

  private dispatch(request: SessionRequest, rows: Buffer): Answer {
    const { transactions } = this.executor;
    if (request.op !== 'row' && request.op !== 'close' && request.op !== 'free')
      this.rowChanges.lastRefresh = undefined;
    switch (request.op) {
      case 'execute':
        return this.execute(request, rows);
      case 'fetch':
        return this.statements.fetch(request);
      case 'prepare':
        return this.prepare(request);
      case 'catalog':
        return this.catalog(request);
      case 'row':
        return this.changeRow(request, rows);
      case 'info':
        return { reply: { info: infoAnswers(this.metadataContext()) } };
      case 'describe':
        return this.describe();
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
        transactions.savepoint(request.action, request.savepoint);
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
    if (access !== undefined || readOnly !== undefined) executor.setPlanOptions(this.planOptions());
  }

  private describe(): Answer {
    let definitions: Definitions | undefined;
    const schema = this.executor.currentSchema();
    const views = this.executor.viewsAsTables();
    return {
      reply: { description: describeSchema(schema, views, () => (definitions ??= this.executor.definitions())) },
    };
  }

  private prepare({ statement: id, sql }: messages.PrepareRequest): Answer {
    const statement = this.statements.restart(id, sql);
    const plan = this.executor.prepare(new RunInputs(this.statements.textOf(statement), this.executor.memory));
    const { columns } = this.executor.describe(plan);
    this.statements.noteColumns(statement, columns);
    return { reply: { command: plan.command, columns, parameters: describeParameters(plan, this.settings.types) } };
  }

  private execute(request: messages.ExecuteRequest, parameters: Buffer): Answer {
    const statement = this.statements.restart(request.statement, request.sql ?? undefined);
    const sqlText = this.statements.textOf(statement);
    statement.timeoutMs = 1000 * (request.timeout ?? 0);
    const cursors = request.cursors?.map((position) => this.namedCursor(position));
    const inputs = new RunInputs(sqlText, this.executor.memory, parameters, cursors);
    const keyQuery = request.keys && this.keyQuery(sqlText, request.keys);
    const { plan, opened, changed } = this.statements.timed(statement, () => this.executor.run(inputs, request));

    const reply: Reply = { command: plan.command, ...changed };
    const { columns } = this.executor.describe(plan);
    if (this.statements.noteColumns(statement, columns)) reply.columns = columns;
    const warnings = [...plan.warnings, ...this.unheard(plan.caveats)];
    if (warnings.length > 0) reply.warnings = warnings;
    if (keyQuery && changed) return this.deliverKeys(statement, keyQuery, changed.affected, reply);
    if (!opened) return { reply };
    if (opened.lock !== undefined && !this.transactions.isManual) reply.locks = true;
    return this.statements.deliverFirst(statement, opened, request, reply, keyedRows(plan, inputs));
  }

  private namedCursor({ name, statement, key }: messages.CursorPosition): NamedCursor {
    const { keyed, lock } = this.statements.find(statement)?.open ?? {};
    const locked = lock === undefined ? undefined : this.transactions.state.cursors.get(lock);
    const checkRecord = locked && ((row: number): void => checkUnchanged(locked, this.executor.connection.store, row));
    return { name, key, table: keyed?.table, checkRecord };
  }

  /** Plans the generated-keys query before the INSERT runs, so that a wrong column name changes nothing. */
  private keyQuery(insert: SqlText, keys: readonly (string | number)[]): SqlText | undefined {
    const { executor } = this;
    const plan = executor.prepare(new RunInputs(insert, executor.memory));
    const sql = generatedKeysSql(executor.connection.schema, plan, keys);
    const query = sql === undefined ? undefined : new SqlText(sql, this.settings.strictDialect);
    if (query) executor.prepare(new RunInputs(query, executor.memory));
    return query;
  }

  private deliverKeys(statement: Statement, query: SqlText, added: number, reply: Reply): Answer {
    const { executor } = this;
    const last = executor.memory.newestRow?.rowId ?? 0;
    const { plan, opened } = executor.run(
      new RunInputs(query, executor.memory, encodeValues([last - added + 1, last])),
      {},
    );
    reply.columns = executor.describe(plan).columns;
    this.statements.noteColumns(statement, reply.columns);
    return this.statements.deliverFirst(statement, opened!, {}, reply);
  }

  private unheard(caveats: readonly Warning[]): Warning[] {
    return caveats.filter(({ message }) => !this.caveatsGiven.has(message) && this.caveatsGiven.add(message));
  }

  private catalog(request: messages.CatalogRequest): Answer {
    const statement = this.statements.restart(request.statement, null);
    this.measureDescribed(request);
    const { columns, rows } = catalogResult(this.metadataContext(), request.call, request.arguments);
    const opened = openCursor(listedRows(rows), this.executor.spoolSpace, request);
    return this.statements.deliverFirst(statement, opened, request, { columns });
  }

  /** The catalog calls must describe a field as a result would. */
  private measureDescribed({ call, arguments: args }: messages.CatalogRequest): void {
    if (this.settings.types.numbers === 'double') return;
    const { executor } = this;
    while (executor.connection.measure(describedTables(executor.currentSchema(), call, args)));
  }

  private changeRow(request: messages.RowRequest, values: Buffer): Answer {
    const statement = this.statements.find(request.statement);
    const keyed = statement?.open?.keyed;
    if (!statement || !keyed)
      throw new SqlError('noCursor', 'The statement has no open cursor on the rows of one table.');
    const query = this.statements.textOf(statement);
    return this.statements.timed(statement, () => this.rowChanges.answer(request, values, query, keyed));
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

  private metadataContext(): MetadataContext {
    const { types, showRowIds, strictDialect, user, storedOnly } = this.settings;
    return {
      schema: this.executor.currentSchema(),
      systemTables: SYSTEM_TABLES,
      views: () => this.executor.viewsAsTables(),
      odbcVersion: this.options.odbcVersion ?? 3,
      access: this.access,
      readOnly: !this.executor.canWrite,
      version: packageVersion(),
      ...{ types, showRowIds, strictDialect, user, storedOnly },
    };
  }
}
