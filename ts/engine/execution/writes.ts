/** Runs the statements that write, each as a whole or not at all: changes of rows, and definitions. */
import type { Action, ChangeAction, Plan, Step } from '../../dialect/plan.js';
import { SqlError } from '../../model/errors.js';
import { allFields, isTemporary, NO_TEMPORARIES, type Schema } from '../../model/schema.js';
import type { Connection } from '../../storage/connection.js';
import { StalePlan } from '../../storage/failures.js';
import type { Calculations } from '../calculations/index.js';
import { ChangeRun, type ParameterSets, type Tally } from './changes.js';
import { Effects, NeedsWidening } from './effects.js';
import { countGlobals, replaceGlobals } from './global-history.js';
import type { Changed, Opened, Outcome, RunOptions } from './outcomes.js';
import type { Memory, RunInputs } from './run-inputs.js';
import type { Transactions } from './transactions.js';

/** What writing needs of the executor. */
interface WriteHost {
  canWrite(): boolean;
  plan(inputs: RunInputs): Plan;
  open(plan: Plan, step: Step, inputs: RunInputs, options: RunOptions): Opened;
  calculations(): Calculations;
  readonly checkProgress: () => void;
}

const NO_SETS: ParameterSets = { rows: Buffer.alloc(0), count: 1, width: 0 };

/**
 * Whether one run of one SQLite statement is all that it writes. A serial field's counter is a second. SQLite checks a
 * single row before it stores it, and keeps a journal for a statement that calls functions over several.
 */
function isOneWrite({ action }: Plan, { count, width }: ParameterSets): boolean {
  if (action.kind !== 'change' || !action.overSets || (count > 1 && width === 0)) return false;
  return !allFields(action.table).some(({ serial }) => serial);
}

export class Writes {
  /** Those of the change that is running. */
  effects = new Effects();
  /** What the connection's globals were, once the running change has set one. */
  private globalsBefore: ReadonlyMap<string, Buffer> | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly transactions: Transactions,
    private readonly memory: Memory,
    private readonly host: WriteHost,
  ) {}

  write<Result>(work: () => Result, undoesItself = false): Result {
    if (!this.host.canWrite()) {
      const reason = this.connection.file.readOnlyReason;
      throw new SqlError('readOnly', reason ?? 'This connection is read-only. Open another to make changes.');
    }
    this.transactions.checkWritable();
    return this.transactions.atomically(work, undoesItself);
  }

  /** A change of temporary tables needs the write lock only to be part of a transaction. */
  private writeTo<Result>(isPrivate: boolean, work: () => Result, undoesItself = false): Result {
    const { transactions } = this;
    if (!isPrivate) return this.write(work, undoesItself);
    if (!transactions.isOpen && !(transactions.isManual && this.host.canWrite())) return transactions.privately(work);
    return transactions.atomically(() => {
      // Setting the transaction aside would undo this change for good.
      transactions.lockAll();
      return work();
    }, undoesItself);
  }

  redefine(action: Action & { kind: 'definition' }): void {
    const { schema } = this.connection;
    if (action.schema === (action.isTemporary ? (schema.temporary ?? NO_TEMPORARIES) : schema)) return;
    this.writeTo(action.isTemporary, () => {
      if (this.connection.refresh()) throw new StalePlan();
      this.save(action.isTemporary, () => action.schema);
    });
  }

  private save(isPrivate: boolean, change: (schema: Schema) => Schema): void {
    const { connection } = this;
    if (isPrivate) connection.saveTemporaries(change(connection.schema.temporary ?? NO_TEMPORARIES));
    else connection.save(change(connection.wholeSchema));
  }

  /** Saves the statement's own definition, and the types that `earlier` runs needed, and then plans its change. */
  private planAgain({ tables }: Plan, inputs: RunInputs, isPrivate: boolean, earlier: readonly Effects[]): Plan {
    const { connection } = this;
    if (connection.refresh()) throw new StalePlan();
    // Undoing an earlier run has also undone the digits that were saved with it.
    connection.measure(tables);
    const { action } = this.host.plan(inputs);
    if (action.kind === 'definition' && !action.planRows) throw new StalePlan();
    if (action.kind === 'definition') this.save(isPrivate, () => action.schema);
    if (earlier.length > 0)
      this.save(isPrivate, (saved) =>
        earlier.reduce((schema, found) => found.widened(connection.store, schema), saved),
      );
    return action.kind === 'definition' ? action.planRows!(connection.schema) : this.host.plan(inputs);
  }

  /**
   * Runs a change, or a definition that has work on rows. It is undone and run again if it stores a value outside a
   * field's type, once that is wider; and if its rows' keys collide, in the form that stores those last.
   */
  change(firstPlan: Plan, inputs: RunInputs, sets: ParameterSets, options: RunOptions): Outcome {
    const { connection } = this;
    const first = firstPlan.action as Action & { kind: 'change' | 'definition' };
    const defines = first.kind === 'definition';
    const isPrivate = defines ? first.isTemporary : isTemporary(first.table);
    // Digits that this connection measured are saved with its first change, as a widening of no field.
    const earlier = connection.hasUnsavedDigits && !isPrivate ? [new Effects()] : [];
    const restoreVariables = firstPlan.calculates ? this.host.calculations().keepVariables() : undefined;
    for (let defersKeys = false; ;) {
      const undoesItself = earlier.length === 0 && isOneWrite(firstPlan, sets);
      const effects = (this.effects = new Effects(undoesItself));
      let opened: Opened | undefined;
      this.globalsBefore = undefined;
      try {
        const { plan, changed, rowId } = this.writeTo(
          isPrivate,
          () => {
            options.precondition?.();
            // A source's transaction ends with SQLite's.
            if (!defines && first.table.link) this.transactions.lockAll();
            const current =
              defines || earlier.length > 0 ? this.planAgain(firstPlan, inputs, isPrivate, earlier) : firstPlan;
            const { returning } = current.action as ChangeAction;
            if (returning?.choosing) opened = this.returned(current, inputs, sets, options);
            const counts = this.changeRows(current, inputs, sets, options.itemize ?? false, defersKeys);
            const lastRowId = connection.store.database.lastRowId();
            if (effects.widens) throw new NeedsWidening();
            effects.saveSerials(connection.store);
            this.showGlobals();
            if (returning) opened ??= this.returned(current, inputs, sets, options);
            options.afterwards?.();
            return { plan: current, changed: counts, rowId: lastRowId };
          },
          undoesItself,
        );
        const { onlyAdds, table } = plan.action as ChangeAction;
        if (defines) return { plan: firstPlan, changed: onlyAdds ? { affected: changed.affected } : undefined };
        if (onlyAdds && changed.affected > 0) this.memory.newestRow = { table: table.id, rowId };
        return opened ? { plan, opened } : { plan, changed };
      } catch (error) {
        opened?.cursor.close();
        // A transaction that is lost has gone back further, to the globals of its start.
        if (this.globalsBefore && !this.transactions.state.loss)
          replaceGlobals(this.memory.globals, this.globalsBefore);
        const collides = error instanceof SqlError && error.problem === 'notUnique';
        const mustDefer: boolean = collides && !defines && first.deferringKeys !== undefined && !defersKeys;
        if (!mustDefer && !(error instanceof NeedsWidening)) throw error;
        restoreVariables?.();
        if (mustDefer) defersKeys = true;
        else earlier.push(effects);
      }
    }
  }

  /** Lets FileMaker's rules and RETURNING read the globals that the change has set. */
  private showGlobals(): void {
    const { globals } = this.memory;
    if (this.effects.globals.size === 0) return;
    this.globalsBefore ??= new Map(globals);
    for (const [key, repetitions] of this.effects.globals) globals.set(key, repetitions);
    countGlobals(this.transactions.state, globals);
  }

  /** Reads all the rows of RETURNING at once, so that a failure among them undoes the change. */
  private returned(plan: Plan, inputs: RunInputs, sets: ParameterSets, options: RunOptions): Opened {
    const { step, choosing } = (plan.action as ChangeAction).returning!;
    if (choosing && plan.calculates) this.host.calculations().begin(inputs);
    if (choosing) new ChangeRun(this.connection, inputs).run({ steps: [choosing] }, sets);
    const opened = this.host.open(plan, step, inputs, options);
    try {
      opened.cursor.readAll();
    } catch (error) {
      opened.cursor.close();
      throw error;
    }
    return opened;
  }

  private changeRows(
    plan: Plan,
    inputs: RunInputs,
    sets: ParameterSets,
    itemize: boolean,
    defersKeys: boolean,
  ): Changed {
    const { connection } = this;
    const action = plan.action as ChangeAction;
    const { check } = action;
    const steps = defersKeys && action.deferringKeys ? { steps: [action.deferringKeys] } : action;
    const formulas = plan.calculates ? this.host.calculations().begin(inputs, action) : undefined;
    if (!itemize && !formulas && !check && !defersKeys)
      return { affected: new ChangeRun(connection, inputs).run(steps, sets) };
    const counts: number[] = [];
    const rowIds: number[] = [];
    const tally: Tally = (set, changed, lastRowId) => {
      if (defersKeys) this.effects.changedRows.storeKeys(connection.store, action.table, this.host.checkProgress);
      if (formulas) this.showGlobals();
      formulas?.applyRules(changed, lastRowId);
      // A value that does not fit its field yet would be compared wrongly. The statement runs again once it does.
      if (check && !this.effects.widens) new ChangeRun(connection, inputs).run({ steps: [check] }, NO_SETS);
      if (!itemize) return;
      counts[set] = (counts[set] ?? 0) + changed;
      if (action.onlyAdds) for (let rowId = lastRowId - changed + 1; rowId <= lastRowId; rowId++) rowIds.push(rowId);
    };
    const affected = new ChangeRun(connection, inputs, tally).run(steps, sets);
    return itemize ? { affected, counts, rowIds } : { affected };
  }
}
