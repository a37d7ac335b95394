/** Runs statements against one connection. */
import { viewsAsTables } from '../../dialect/binding/views.js';
import type { Plan, PlanOptions, Step } from '../../dialect/plan.js';
import { routineFinder, type RoutineHost } from '../../dialect/routines/index.js';
import { SqlText } from '../../dialect/syntax/scanner.js';
import type { Definitions } from '../../dialect/system-tables.js';
import { SqlError, type Warning } from '../../model/errors.js';
import type { Occurrence, Schema } from '../../model/schema.js';
import type { RelatedIds, RelatedRequest } from '../../protocol/related-records.js';
import { Connection } from '../../storage/connection.js';
import { isMalformed, StalePlan } from '../../storage/failures.js';
import type { DatabaseFile, Watcher } from '../../storage/file.js';
import type { NativeLockTable } from '../../storage/lock-table.js';
import { Statistics } from '../../storage/statistics.js';
import type { Store } from '../../storage/store.js';
import { mayWrite } from '../accounts/privilege-sets.js';
import { schemaView } from '../accounts/schema-view.js';
import type { FieldCheck } from '../calculations/check.js';
import type { Calculations } from '../calculations/index.js';
import { LockWait, RecordLocks } from '../locking/record-locks.js';
import { type Delivery, listedRows, StatementRows } from '../results/cursor.js';
import { SpoolSpace } from '../results/spool-space.js';
import type { Settings } from '../session/settings.js';
import { bindingsOf } from './changes.js';
import { fieldKey, findField } from './effects.js';
import { explain } from './explanation.js';
import { loadCalculations, loadLinks } from './late-loading.js';
import { openCursor, type Opened, type Outcome, type RunOptions } from './outcomes.js';
import { checkParameterCount, mapParameters } from './parameters.js';
import { isOutdated, Plans } from './plans.js';
import { Reads, type Tap } from './reads.js';
import { type Memory, RunInputs } from './run-inputs.js';
import { Transactions } from './transactions.js';
import { Writes } from './writes.js';

const MOST_SETS = 2 ** 31 - 1;
const NO_PARAMETERS = Buffer.alloc(0);

function checkKind({ command }: Plan, expected: 'rows' | 'count'): void {
  const givesRows = command === 'SELECT CURSOR';
  if (givesRows === (expected === 'rows')) return;
  const remedy = givesRows ? 'gives rows. Run it as a query' : 'gives no rows. Run it as an update';
  throw new SqlError('wrongKind', `The statement was not run, as it ${remedy}.`);
}

/**
 * Runs one session's statements: it finds or makes the plan, and runs it within the session's transaction. A plan that
 * proves stale is made again, so callers never see a change of schema. Errors may be SQLite's own.
 */
export class Executor {
  readonly connection: Connection;
  readonly transactions: Transactions;
  readonly memory: Memory;
  readonly plans: Plans;
  readonly spoolSpace = new SpoolSpace();
  readOnly: boolean;
  private readonly reads: Reads;
  private readonly writes: Writes;
  private loadedCalculations: Calculations | undefined;
  /** What calculations and links have warned of since the last reply. */
  private warnings: Warning[] = [];
  private readonly noteLoss = (error: unknown): unknown =>
    this.transactions.hasVanished ? this.transactions.lostTo(error) : error;
  private readonly warn = (warning: Warning): void => {
    if (!this.warnings.some(({ message }) => message === warning.message)) this.warnings.push(warning);
  };

  constructor(
    file: DatabaseFile,
    private readonly settings: Settings,
    options: PlanOptions,
    private readonly watcher: Watcher,
    lockTable?: NativeLockTable,
  ) {
    const { privileges } = settings;
    const viewOf = privileges && ((whole: Schema): Schema => schemaView(whole, privileges, settings.siblingPrivileges));
    this.connection = new Connection(file, {
      routinesFor: (store) => routineFinder(this.routineHost(store)),
      attachLinks: (database) => loadLinks().attachSources(database, () => watcher(0), this.warn),
      watcher: (lockWaitMs) => {
        watcher(lockWaitMs);
        this.reads?.checkProgress();
      },
      viewOf,
    });
    this.memory = {
      user: settings.user,
      globals: new Map(),
      definitions: () => this.calculations.definitions(),
      statistics: new Statistics(() => this.connection.store),
      locale: () => this.connection.schema.locale,
    };
    const locks = lockTable && new RecordLocks(lockTable, this.connection, settings.lockTimeoutMs);
    this.transactions = new Transactions(this.connection, this.memory.globals, locks);
    this.reads = new Reads(this.transactions, () => this.canWrite);
    this.readOnly = settings.readOnly;
    this.plans = new Plans(this.connection, settings.types, () => this.canWrite);
    this.plans.setOptions(options, this.readOnly);
    this.writes = new Writes(this.connection, this.transactions, this.memory, {
      canWrite: () => this.canWrite,
      plan: (inputs) => this.plans.plan(inputs, false),
      open: (...query) => this.open(...query),
      calculations: () => this.calculations,
      checkProgress: () => watcher(0),
    });
  }

  get canWrite(): boolean {
    const { privileges } = this.settings;
    return !this.readOnly && this.connection.file.readOnlyReason === undefined && (!privileges || mayWrite(privileges));
  }

  private get calculations(): Calculations {
    return (this.loadedCalculations ??= new (loadCalculations().Calculations)({
      connection: this.connection,
      settings: this.settings,
      checkProgress: () => this.watcher(0),
      warn: this.warn,
    }));
  }

  /** Whether it has what only this session's thread can use: temporary tables or views, or formulas' `$$` variables. */
  get hasLocalState(): boolean {
    const { temporary } = this.connection.schema;
    const hasTemporaries = temporary !== undefined && temporary.tables.length + (temporary.views?.length ?? 0) > 0;
    return hasTemporaries || (this.loadedCalculations?.hasVariables ?? false);
  }

  takeWarnings(): readonly Warning[] {
    const { warnings } = this;
    if (warnings.length > 0) this.warnings = [];
    return warnings;
  }

  /** Works the stored calculations out again, and compares. */
  checkCalculations(): FieldCheck[] {
    this.connection.currentSchema();
    return this.calculations.check(new RunInputs(new SqlText('', false), this.memory));
  }

  relatedIds(request: RelatedRequest): RelatedIds | undefined {
    if (!this.connection.currentSchema().solution) return undefined;
    return this.calculations.related(new RunInputs(new SqlText('', false), this.memory), request);
  }

  /** The formulas of the schema that `currentSchema` has just given. */
  definitions(): Definitions {
    this.calculations.begin(new RunInputs(new SqlText('', false), this.memory));
    return this.calculations.definitions();
  }

  /** The views that this account can read, with their columns. */
  viewsAsTables(): Occurrence[] {
    const inputs = new RunInputs(new SqlText('', false), this.memory);
    return this.settings.strictDialect ? [] : viewsAsTables(this.connection.schema, inputs, this.plans.options);
  }

  run(inputs: RunInputs, options: RunOptions): Outcome {
    const sets = options.sets ?? 1;
    if (!Number.isInteger(sets) || sets < 0 || sets > MOST_SETS)
      throw new SqlError('badRequest', `The count of parameter sets must be a whole number from 0 to ${MOST_SETS}.`);
    this.connection.leaveReaders();
    return this.plans.untilCurrent(() => {
      const plan = this.plans.plan(inputs, options.keyed ?? false);
      const restoreVariables = plan.calculates ? this.calculations.keepVariables() : undefined;
      try {
        return this.runPlan(plan, inputs, options);
      } catch (error) {
        // A formula that counts in a `$$` variable must not count a run that is made again.
        if (error instanceof LockWait || isOutdated(error)) restoreVariables?.();
        // Counting the values would mean decoding them, so it waits until they turn out not to fit.
        if (isMalformed(error)) checkParameterCount(plan.parameters.length, sets, inputs.parameters ?? NO_PARAMETERS);
        throw error;
      }
    });
  }

  /** Reads one row of a keyed cursor again. `inputs` are those that opened it. */
  reread(inputs: RunInputs, width: number): Delivery {
    this.connection.leaveReaders();
    return this.plans.untilCurrent(() => {
      const plan = this.plans.plan(inputs, true);
      const { action } = plan;
      if (action.kind !== 'query' || !action.keying || action.columns.length !== width)
        throw new SqlError('schemaChanged', 'The table has changed since the cursor was opened. Run the query again.');
      this.reads.prepare(plan);
      const { cursor, delivery } = this.open(plan, action.keying.refresh, inputs, {});
      cursor.close();
      return delivery;
    });
  }

  /** Changes the schema in a way that SQL cannot express. */
  define(change: (schema: Schema) => Schema): void {
    this.connection.leaveReaders();
    this.writes.write(() => {
      this.connection.refresh();
      this.connection.save(change(this.connection.schema));
    });
  }

  /** Records that a number outgrew its column. Without that, each new connection's first query of it would fail. */
  saveDigits(): void {
    const { connection } = this;
    if (!this.canWrite || !connection.hasUnsavedDigits) return;
    try {
      this.transactions.aside(() => {
        if (!connection.refresh()) connection.save(connection.wholeSchema);
      });
    } catch {
      // The client is to hear of its query's failure, and not of this one. Its own connection knows the digits anyway.
    }
  }

  /** Saved within a hosted transaction, they would be a change of schema, which holds the whole database. */
  private saveDigitsFirst(): void {
    const { connection, transactions } = this;
    if (!transactions.locks || !transactions.isManual || !connection.hasUnsavedDigits) return;
    this.saveDigits();
    if (!connection.hasUnsavedDigits) throw new StalePlan();
  }

  private runPlan(plan: Plan, inputs: RunInputs, options: RunOptions): Outcome {
    const { action } = plan;
    const { transactions, connection } = this;
    if (options.expects) checkKind(plan, options.expects);
    if (action.kind !== 'transaction') transactions.checkUsable();
    const sets = { rows: inputs.parameters ?? NO_PARAMETERS, count: options.sets ?? 1, width: plan.parameters.length };
    if (action.kind === 'change') this.saveDigitsFirst();
    if (action.kind === 'change' && !action.returning) return this.writes.change(plan, inputs, sets, options);
    if (sets.count !== 1)
      throw new SqlError(
        'unsupported',
        'Only INSERT, UPDATE and DELETE without RETURNING take several sets of parameters.',
      );
    switch (action.kind) {
      case 'query':
        return { plan, opened: this.reads.open(plan, (tap) => this.open(plan, action.step, inputs, options, tap)) };
      case 'explain':
        return { plan, opened: openCursor(listedRows(explain(connection, action)), this.spoolSpace, options) };
      case 'transaction':
        transactions[action.action]();
        return { plan };
      case 'analyze':
        this.memory.statistics.forget(action.table);
        return { plan };
      case 'change':
        return this.writes.change(plan, inputs, sets, options);
      case 'definition':
        if (action.planRows) return this.writes.change(plan, inputs, sets, options);
        this.writes.redefine(action);
        return { plan };
    }
  }

  private open(plan: Plan, step: Step, inputs: RunInputs, options: RunOptions, tap?: Tap): Opened {
    const { connection } = this;
    if (plan.calculates) this.calculations.begin(inputs);
    const cells = bindingsOf(step, inputs);
    const prepared = connection.borrow(step);
    const onFailure = plan.action.kind === 'query' ? this.noteLoss : undefined;
    const rows = new StatementRows(connection, prepared, plan, this.plans.describe(plan).kinds, onFailure);
    try {
      mapParameters(prepared, step, plan.parameters.length, connection.schema.locale);
      prepared.statement.open(cells, inputs.parameters);
    } catch (error) {
      rows.close();
      throw error;
    }
    return openCursor(tap?.(rows) ?? rows, this.spoolSpace, options);
  }

  private routineHost(store: Store): RoutineHost {
    const field: RoutineHost['field'] = (tableId, fieldId) => findField(this.connection.schema, tableId, fieldId)!;
    return {
      field,
      locale: () => this.connection.schema.locale,
      serial: (tableId, fieldId, given) =>
        this.writes.effects.serial(this.connection.store, field(tableId, fieldId), given),
      setGlobal: (tableId, fieldId, repetitions) =>
        void this.writes.effects.globals.set(fieldKey(tableId, fieldId), repetitions),
      widen: (tableId, fieldId, type) => this.writes.effects.widen(tableId, fieldId, type),
      changedRows: () => this.writes.effects.changedRows,
      formulas: () => this.calculations.routinesOf(store),
    };
  }
}
