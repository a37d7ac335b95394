/** Answers the requests that prepare or run SQL, or change a cursor's row. */
import { SqlText } from '../../dialect/syntax/scanner.js';
import { SqlError, type Warning } from '../../model/errors.js';
import { encodeValues } from '../../protocol/codec.js';
import type * as messages from '../../protocol/messages.js';
import type { Reply } from '../../protocol/messages.js';
import type { Executor } from '../execution/executor.js';
import { generatedKeysSql } from '../execution/generated-keys.js';
import { type EarlyDriver, keyedRows, RowChanges } from '../execution/row-changes.js';
import { type NamedCursor, RunInputs } from '../execution/run-inputs.js';
import { checkUnchanged } from '../locking/locked-cursors.js';
import { describeParameters } from '../results/descriptions.js';
import type { Settings } from './settings.js';
import type { Answer, Statement, Statements } from './statements.js';

export class StatementRequests {
  /** The messages that the client has had, and is not to get again. */
  caveatsGiven = new Set<string>();
  readonly rowChanges: RowChanges;

  constructor(
    private readonly executor: Executor,
    private readonly statements: Statements,
    private readonly settings: Settings,
    earlyDriver: EarlyDriver | undefined,
  ) {
    this.rowChanges = new RowChanges(executor, settings.strictDialect, earlyDriver);
  }

  prepare({ statement: id, sql }: messages.PrepareRequest): Answer {
    const statement = this.statements.restart(id, sql);
    const plan = this.executor.plans.prepare(new RunInputs(this.statements.textOf(statement), this.executor.memory));
    const { columns } = this.executor.plans.describe(plan);
    this.statements.noteColumns(statement, columns);
    return { reply: { command: plan.command, columns, parameters: describeParameters(plan, this.settings.types) } };
  }

  execute(request: messages.ExecuteRequest, parameters: Buffer): Answer {
    const statement = this.statements.restart(request.statement, request.sql ?? undefined);
    const sqlText = this.statements.textOf(statement);
    statement.timeoutMs = 1000 * (request.timeout ?? 0);
    const cursors = request.cursors?.map((position) => this.namedCursor(position));
    const inputs = new RunInputs(sqlText, this.executor.memory, parameters, cursors);
    const keyQuery = request.keys && this.keyQuery(sqlText, request.keys);
    const { plan, opened, changed } = this.statements.timed(statement, () => this.executor.run(inputs, request));

    const reply: Reply = { command: plan.command, ...changed };
    const { columns } = this.executor.plans.describe(plan);
    if (this.statements.noteColumns(statement, columns)) reply.columns = columns;
    const warnings = [...plan.warnings, ...this.unheard(plan.caveats)];
    if (warnings.length > 0) reply.warnings = warnings;
    if (keyQuery && changed) return this.deliverKeys(statement, keyQuery, changed.affected, reply);
    if (!opened) return { reply };
    if (opened.lock !== undefined && !this.executor.transactions.isManual) reply.locks = true;
    return this.statements.deliverFirst(statement, opened, request, reply, keyedRows(plan, inputs));
  }

  changeRow(request: messages.RowRequest, values: Buffer): Answer {
    const statement = this.statements.find(request.statement);
    const keyed = statement?.open?.keyed;
    if (!statement || !keyed)
      throw new SqlError('noCursor', 'The statement has no open cursor on the rows of one table.');
    const query = this.statements.textOf(statement);
    return this.statements.timed(statement, () => this.rowChanges.answer(request, values, query, keyed));
  }

  private namedCursor({ name, statement, key }: messages.CursorPosition): NamedCursor {
    const { keyed, lock } = this.statements.find(statement)?.open ?? {};
    const locked = lock === undefined ? undefined : this.executor.transactions.state.cursors.get(lock);
    const checkRecord = locked && ((row: number): void => checkUnchanged(locked, this.executor.connection.store, row));
    return { name, key, table: keyed?.table, checkRecord };
  }

  /** Plans the generated-keys query before the INSERT runs, so that a wrong column name changes nothing. */
  private keyQuery(insert: SqlText, keys: readonly (string | number)[]): SqlText | undefined {
    const { executor } = this;
    const plan = executor.plans.prepare(new RunInputs(insert, executor.memory));
    const sql = generatedKeysSql(executor.connection.schema, plan, keys);
    const query = sql === undefined ? undefined : new SqlText(sql, this.settings.strictDialect);
    if (query) executor.plans.prepare(new RunInputs(query, executor.memory));
    return query;
  }

  private deliverKeys(statement: Statement, query: SqlText, added: number, reply: Reply): Answer {
    const { executor } = this;
    const last = executor.memory.newestRow?.rowId ?? 0;
    const { plan, opened } = executor.run(
      new RunInputs(query, executor.memory, encodeValues([last - added + 1, last])),
      {},
    );
    reply.columns = executor.plans.describe(plan).columns;
    this.statements.noteColumns(statement, reply.columns);
    return this.statements.deliverFirst(statement, opened!, {}, reply);
  }

  private unheard(caveats: readonly Warning[]): Warning[] {
    return caveats.filter(({ message }) => !this.caveatsGiven.has(message) && this.caveatsGiven.add(message));
  }
}
