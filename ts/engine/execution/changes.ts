/** Runs the steps of an INSERT, UPDATE or DELETE, once for each parameter set. */
import type { ChangeAction, Inputs, Step } from '../../dialect/plan.js';
import type { Bindings, NativeStatement } from '../../storage/addon.js';
import type { Connection } from '../../storage/connection.js';
import { isStale, malformedParameters, toSqlError } from '../../storage/failures.js';
import { NeedsWidening } from './effects.js';
import { decodeParameters, mapParameters, parameterCell } from './parameters.js';

export interface ParameterSets {
  readonly rows: Buffer;
  readonly count: number;
  /** How many values a set has. */
  readonly width: number;
}

/** Told of each run of a step: its set, the rows that it changed, and the ROWID that was given out last. */
export type Tally = (set: number, changed: number, lastRowId: number) => void;

const NO_PARAMETERS: Step = { sql: '', slots: [] };

export function bindingsOf(step: Step, inputs: Inputs): Bindings {
  // The addon is slow to read an array's elements, and most look-ups have only parameters.
  if (!step.slots.some(({ kind }) => kind === 'computed')) return [];
  return step.slots.map((slot) => (slot.kind === 'computed' ? slot.value(inputs) : undefined));
}

/** One run of a statement. Its methods give the number of rows changed. */
export class ChangeRun {
  constructor(
    private readonly connection: Connection,
    private readonly inputs: Inputs,
    private readonly tally?: Tally,
  ) {}

  run({ steps, overSets }: Pick<ChangeAction, 'steps' | 'overSets'>, sets: ParameterSets): number {
    const { tally } = this;
    const { rows, count, width } = sets;
    const [step, another] = steps as [Step, Step?];
    if (another) return this.runSeveralSteps(steps, sets);
    if (overSets && count > 1 && width > 0) return this.insertSets(overSets(), sets);
    return this.runStep(step, width, (statement, cells) =>
      statement.run(cells, rows, count, tally && ((changed, last) => tally(statement.currentSet(), changed, last))),
    );
  }

  private insertSets(step: Step, { rows, count, width }: ParameterSets): number {
    this.runStep(step, width, (statement, cells) => statement.runOverSets(cells, rows, count));
    const firstRowId = this.connection.store.database.lastRowId() - count + 1;
    for (let set = 0; this.tally && set < count; set++) this.tally(set, 1, firstRowId + set);
    return count;
  }

  /** The parameters go from the wire to SQLite without becoming JavaScript values. */
  private runStep<Result>(
    step: Step,
    width: number,
    run: (statement: NativeStatement, cells: Bindings) => Result,
  ): Result {
    const { connection } = this;
    const cells = bindingsOf(step, this.inputs);
    const prepared = connection.borrow(step);
    try {
      mapParameters(prepared, step, width, connection.schema.locale);
      return run(prepared.statement, cells);
    } catch (error) {
      throw this.blame(error, prepared.statement.currentSet());
    } finally {
      connection.store.giveBack(prepared);
    }
  }

  /** The rows of one INSERT. Each takes only its own few of the parameters, so these are decoded once, here. */
  private runSeveralSteps(steps: readonly Step[], { rows, count, width }: ParameterSets): number {
    const { connection, inputs, tally } = this;
    const { locale } = connection.schema;
    const values = decodeParameters(rows);
    if (values.length !== width * count) throw malformedParameters();
    let total = 0;
    for (let set = 0; set < count; set++) {
      for (const step of steps) {
        const prepared = connection.borrow(step);
        try {
          const cells = step.slots.map((slot) =>
            slot.kind === 'computed'
              ? slot.value(inputs)
              : parameterCell(values[set * width + slot.index]!, slot.index, slot.use, locale),
          );
          mapParameters(prepared, NO_PARAMETERS, 0, locale);
          total += prepared.statement.run(cells, undefined, 1, tally && ((changed, last) => tally(set, changed, last)));
        } catch (error) {
          throw this.blame(error, set);
        } finally {
          connection.store.giveBack(prepared);
        }
      }
    }
    return total;
  }

  private blame(error: unknown, set: number): unknown {
    if (isStale(error) || error instanceof NeedsWidening) return error;
    const failure = toSqlError(error, this.connection.schema);
    failure.set = set;
    return failure;
  }
}
