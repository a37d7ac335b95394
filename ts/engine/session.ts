/** One client's connection: it answers the protocol's requests, whatever carries them. */
import { SqlError, type Warning } from '../dialect/errors.js';
import type { Plan, PlanOptions } from '../dialect/plan.js';
import type { Schema } from '../dialect/schema.js';
import { Source } from '../dialect/syntax/scanner.js';
import { SYSTEM_TABLES } from '../dialect/system-tables.js';
import { encodeValues } from '../protocol/codec.js';
import type * as messages from '../protocol/messages.js';
import type { Reply, StatementId } from '../protocol/messages.js';
import { type Cursor, type Delivery, listedRows } from './cursor.js';
import { describeParameters } from './descriptions.js';
import { Executor, openCursor, type Opened } from './executor.js';
import { generatedKeysSql } from './generated-keys.js';
import { loadLinks } from './links.js';
import { catalogResult } from './metadata/catalog-calls.js';
import type { MetadataContext } from './metadata/context.js';
import { infoAnswers } from './metadata/info.js';
import type { NativeOptions } from './native-files/options.js';
import type { QueryLog } from './query-log.js';
import { rowChangeSql } from './row-changes.js';
import { type NamedCursor, RunInputs } from './run-inputs.js';
import type { Settings } from './settings.js';
import { toSqlError } from './storage/failures.js';
import type { DatabaseFile } from './storage/file.js';
import { packageVersion } from './version.js';

export interface SessionOptions extends Pick<PlanOptions, 'loading'>, Pick<NativeOptions, 'onReading' | 'onLongRead'> {
  readonly odbcVersion?: number;
  readonly access?: boolean;
  readonly queryLog?: QueryLog;
  /** Called now and then during long work. It throws to stop that work. */
  readonly checkProgress?: () => void;
}

export interface Answer {
  readonly reply: Reply;
  readonly rows?: Buffer;
}

export type SessionRequest = Exclude<messages.Request, messages.ConnectRequest>;

interface OpenCursor {
  readonly cursor: Cursor;
  readonly scrollable: boolean;
  /** For a keyed cursor. */
  readonly keyed?: { readonly plan: Plan; readonly inputs: RunInputs };
  /** On a scrollable cursor, the row after the last batch that was sent. */
  position: number;
}

interface Statement {
  source?: Source;
  columnsSent?: Reply['columns'];
  open?: OpenCursor;
  timeoutMs: number;
  /** The engine's time on the latest run. Infinite once that is logged. */
  elapsedMs: number;
}

const MOST_STATEMENTS = 10_000;
const DONE: Answer = { reply: {} };

export class Session {
  private readonly executor: Executor;
  private readonly statements = new Map<StatementId, Statement>();
  private readonly caveatsGiven = new Set<string>();
  private access: boolean;
  private deadline = Infinity;

  constructor(
    file: DatabaseFile,
    private readonly settings: Settings,
    private readonly options: SessionOptions,
  ) {
    this.access = options.access ?? false;
    try {
      this.executor = new Executor(file, settings, this.planOptions(), (lockWaitMs) => this.watch(lockWaitMs));
    } catch (error) {
      throw toSqlError(error);
    }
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

  get holdsLock(): boolean {
    return this.executor.transactions.holdsLock;
  }

  /** The write lock keeps other writers waiting, and a half-read cursor keeps the write-ahead log growing. */
  get holdsFile(): boolean {
    return this.holdsLock || this.executor.connection.hasReaders;
  }

  /** Takes both from a client that has fallen silent. Outside a transaction it can still read its cursors. */
  releaseFile(reason: string): void {
    if (!this.holdsLock) return this.executor.connection.setAllReadersAside();
    for (const statement of this.statements.values()) this.closeCursor(statement);
    this.executor.transactions.abandon(reason);
  }

  /** Throws only SqlError. The memory of `rows` may be used again once this returns. */
  handle(request: SessionRequest, rows: Buffer): Answer {
    return this.guarded(() => this.dispatch(request, rows));
  }

  /** Call it while the client is busy with the batch that it was just sent. */
  prefetch(id: StatementId): void {
    const statement = this.statements.get(id);
    const open = statement?.open;
    if (statement && open) this.timed(statement, () => open.cursor.prefetch());
  }

  /** Changes the schema in a way that SQL cannot express. */
  define(change: (schema: Schema) => Schema): void {
    this.guarded(() => this.executor.define(change));
  }

  /** Rolls back what was not committed, and releases the file. */
  close(): void {
    for (const statement of this.statements.values()) this.closeCursor(statement);
    this.statements.clear();
    this.executor.connection.close();
  }

  private guarded<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw toSqlError(error, this.executor.connection.schema);
    }
  }

  private dispatch(request: SessionRequest, rows: Buffer): Answer {
    const { transactions } = this.executor;
    switch (request.op) {
      case 'execute':
        return this.execute(request, rows);
      case 'fetch':
        return this.fetch(request);
      case 'prepare':
        return this.prepare(request);
      case 'catalog':
        return this.catalog(request);
      case 'row':
        return this.changeRow(request, rows);
      case 'info':
        return { reply: { info: infoAnswers(this.metadataContext()) } };
      case 'close':
      case 'free':
        this.closeCursor(this.statements.get(request.statement));
        if (request.op === 'free') this.statements.delete(request.statement);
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

  private configure({ autocommit, readOnly, isolation, access }: messages.ConfigureRequest): void {
    const { executor } = this;
    if (autocommit !== undefined) executor.transactions.setAutocommit(autocommit);
    if (isolation !== undefined) executor.isSerializable = isolation === 'serializable';
    if (readOnly !== undefined) executor.readOnly = readOnly || this.settings.readOnly;
    if (access !== undefined) this.access = access;
    if (access !== undefined || readOnly !== undefined) executor.setPlanOptions(this.planOptions());
  }

  /** The statement with no cursor, and with `sql` as its text if that is given. */
  private restart(id: StatementId, sql: string | undefined): Statement {
    const statement = this.statements.get(id) ?? { timeoutMs: 0, elapsedMs: 0 };
    if (!this.statements.has(id) && this.statements.size >= MOST_STATEMENTS)
      throw new SqlError('tooLarge', `A connection can have at most ${MOST_STATEMENTS} statements. Free some.`);
    this.statements.set(id, statement);
    this.closeCursor(statement);
    statement.elapsedMs = 0;
    if (sql === undefined) return statement;
    statement.source = statement.columnsSent = undefined;
    statement.source = new Source(sql, this.settings.strictDialect);
    return statement;
  }

  private prepare({ statement: id, sql }: messages.PrepareRequest): Answer {
    const statement = this.restart(id, sql);
    const plan = this.executor.prepare(new RunInputs(statement.source!, this.executor.memory));
    const columns = (statement.columnsSent = this.executor.describe(plan).columns);
    return { reply: { command: plan.command, columns, parameters: describeParameters(plan, this.settings.types) } };
  }

  private execute(request: messages.ExecuteRequest, parameters: Buffer): Answer {
    const statement = this.restart(request.statement, request.sql);
    if (!statement.source) throw new SqlError('noCursor', 'The statement has no text. Prepare it first.');
    statement.timeoutMs = 1000 * (request.timeout ?? 0);
    const cursors = request.cursors?.map((position) => this.namedCursor(position));
    const inputs = new RunInputs(statement.source, this.executor.memory, parameters, cursors);
    const keyQuery = request.keys && this.keyQuery(statement.source, request.keys);
    const { plan, opened, changed } = this.timed(statement, () => this.executor.run(inputs, request));

    const reply: Reply = { command: plan.command, ...changed };
    const { columns } = this.executor.describe(plan);
    if (columns !== statement.columnsSent) reply.columns = statement.columnsSent = columns;
    const warnings = [...plan.warnings, ...this.unheard(plan.caveats)];
    if (warnings.length > 0) reply.warnings = warnings;
    if (keyQuery && changed) return this.deliverKeys(statement, keyQuery, changed.affected, reply);
    if (!opened) return { reply };
    const isKeyed = plan.action.kind === 'query' && plan.action.keying !== undefined;
    return this.deliverFirst(
      statement,
      opened,
      request,
      reply,
      isKeyed ? { plan, inputs: inputs.lasting() } : undefined,
    );
  }

  /** It is planned before the INSERT runs, so that a wrong name changes nothing. */
  private keyQuery(insert: Source, keys: readonly (string | number)[]): Source | undefined {
    const { executor } = this;
    const plan = executor.prepare(new RunInputs(insert, executor.memory));
    const sql = generatedKeysSql(executor.connection.schema, plan, keys);
    const query = sql === undefined ? undefined : new Source(sql, this.settings.strictDialect);
    if (query) executor.prepare(new RunInputs(query, executor.memory));
    return query;
  }

  private deliverKeys(statement: Statement, query: Source, added: number, reply: Reply): Answer {
    const { executor } = this;
    const last = executor.memory.newestRow?.rowId ?? 0;
    const { plan, opened } = executor.run(
      new RunInputs(query, executor.memory, encodeValues([last - added + 1, last])),
      {},
    );
    reply.columns = statement.columnsSent = executor.describe(plan).columns;
    return this.deliverFirst(statement, opened!, {}, reply);
  }

  private unheard(caveats: readonly Warning[]): Warning[] {
    return caveats.filter(({ message }) => !this.caveatsGiven.has(message) && this.caveatsGiven.add(message));
  }

  private catalog(request: messages.CatalogRequest): Answer {
    const statement = this.restart(request.statement, undefined);
    statement.source = statement.columnsSent = undefined;
    const { columns, rows } = catalogResult(this.metadataContext(), request.call, request.arguments);
    return this.deliverFirst(statement, openCursor(listedRows(rows), request), request, { columns });
  }

  private deliverFirst(
    statement: Statement,
    { cursor, delivery }: Opened,
    options: Pick<messages.CursorOptions, 'scrollable'>,
    reply: Reply,
    keyed?: OpenCursor['keyed'],
  ): Answer {
    statement.open = { cursor, scrollable: options.scrollable ?? false, keyed, position: 0 };
    return this.deliver(statement, statement.open, delivery, reply);
  }

  private deliver(
    statement: Statement,
    open: OpenCursor,
    { rows, count, first, done }: Delivery,
    reply: Reply,
  ): Answer {
    reply.rows = count;
    if (done) reply.done = true;
    if (open.keyed) reply.keyed = true;
    if (open.scrollable) [reply.first, reply.total, open.position] = [first, open.cursor.total, first + count];
    else if (done && !open.keyed) this.closeCursor(statement);
    return { reply, rows };
  }

  private fetch({ statement: id, position }: messages.FetchRequest): Answer {
    const statement = this.statements.get(id);
    const open = statement?.open;
    if (!statement || !open) throw new SqlError('noCursor', 'The statement has no open cursor.');
    try {
      const next = (): Delivery => (open.scrollable ? open.cursor.at(position ?? open.position) : open.cursor.next());
      return this.deliver(statement, open, this.timed(statement, next), {});
    } catch (error) {
      this.closeCursor(statement);
      throw error;
    }
  }

  private changeRow(request: messages.RowRequest, values: Buffer): Answer {
    const statement = this.statements.get(request.statement);
    const { plan, inputs } = statement?.open?.keyed ?? {};
    if (!statement || !inputs || plan?.action.kind !== 'query' || !plan.action.keying)
      throw new SqlError('noCursor', 'The statement has no open cursor on the rows of one table.');
    const { keying, columns } = plan.action;
    inputs.key = request.key ?? 0;
    if (request.action === 'refresh') {
      const { rows, count } = this.timed(statement, () => this.executor.reread(inputs, columns.length));
      return { reply: { rows: count, keyed: true }, rows };
    }
    const source = new Source(rowChangeSql(keying, columns, request), this.settings.strictDialect);
    const parameters = request.action === 'add' ? values : Buffer.concat([values, encodeValues([inputs.key])]);
    const change = new RunInputs(source, this.executor.memory, parameters);
    return { reply: { ...this.timed(statement, () => this.executor.run(change, { itemize: true })).changed } };
  }

  private namedCursor({ name, statement, key }: messages.CursorPosition): NamedCursor {
    const action = this.statements.get(statement)?.open?.keyed?.plan.action;
    return { name, key, table: action?.kind === 'query' ? action.keying?.occurrence.table?.id : undefined };
  }

  private closeCursor(statement: Statement | undefined): void {
    statement?.open?.cursor.close();
    if (statement) statement.open = undefined;
  }

  /** Applies the statement's time limit to the work, and logs the statement once it has taken long. */
  private timed<Result>(statement: Statement, work: () => Result): Result {
    const { queryLog } = this.options;
    if (!queryLog && statement.timeoutMs === 0) return work();
    const start = performance.now();
    this.deadline = statement.timeoutMs > 0 ? start + statement.timeoutMs : Infinity;
    try {
      return work();
    } finally {
      this.deadline = Infinity;
      const isLogged = statement.elapsedMs === Infinity;
      statement.elapsedMs += performance.now() - start;
      if (queryLog && statement.source && !isLogged && statement.elapsedMs >= queryLog.thresholdMs) {
        queryLog.record(statement.source.text, statement.elapsedMs);
        statement.elapsedMs = Infinity;
      }
    }
  }

  private watch(lockWaitMs: number): void {
    const { lockTimeoutMs } = this.settings;
    this.options.checkProgress?.();
    if (performance.now() > this.deadline)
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
      findsNewRow: this.access,
      pushdown: this.settings.pushdown,
      links: () => loadLinks().linkPlanner,
    };
  }

  private metadataContext(): MetadataContext {
    const { types, showRowIds, strictDialect, user } = this.settings;
    return {
      schema: this.executor.currentSchema(),
      systemTables: SYSTEM_TABLES,
      odbcVersion: this.options.odbcVersion ?? 3,
      access: this.access,
      readOnly: !this.executor.canWrite,
      version: packageVersion(),
      ...{ types, showRowIds, strictDialect, user },
    };
  }
}
