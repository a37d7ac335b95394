/** What the engine loads when a statement first needs one of FileMaker's formulas. */
import { setGlobal, type Value } from '../../calculation/index.js';
import type { Action } from '../../dialect/plan.js';
import type { FormulaRoutines } from '../../dialect/routines/formulas.js';
import type { Definitions } from '../../dialect/system-tables.js';
import type { Warning } from '../../model/errors.js';
import type { RelatedIds, RelatedRequest } from '../../protocol/related-records.js';
import type { Connection } from '../../storage/connection.js';
import type { Store } from '../../storage/store.js';
import type { RunInputs } from '../execution/run-inputs.js';
import type { Settings } from '../session/settings.js';
import { Calculator } from './calculator.js';
import { checkStoredResults, type FieldCheck } from './check.js';
import { definitionsOf } from './definitions.js';
import { relatedIds } from './related-records.js';
import { Routines } from './routines.js';
import { RuleRun } from './rule-run.js';

/** What calculations need of the session. */
export interface CalculationHost {
  readonly connection: Connection;
  readonly settings: Settings;
  /** Throws if the statement is to stop. */
  checkProgress(): void;
  warn(warning: Warning): void;
}

/** One session's calculations. Each store has a calculator of its own, as each may be at another snapshot. */
export class Calculations {
  private readonly byStore = new WeakMap<Store, Routines>();
  private readonly variables = new Map<number, Map<string, Value>>();

  constructor(readonly host: CalculationHost) {}

  get hasVariables(): boolean {
    return [...this.variables.values()].some(({ size }) => size > 0);
  }

  /** Gives a function that brings the `$$` variables back to what they are now. */
  keepVariables(): () => void {
    const kept = new Map(Array.from(this.variables, ([part, variables]) => [part, new Map(variables)]));
    return () => {
      for (const [part, variables] of this.variables) {
        for (const name of variables.keys()) setGlobal(variables, name, undefined);
        for (const [name, value] of kept.get(part) ?? []) setGlobal(variables, name, value);
      }
    };
  }

  /** Each file has its own `$$` variables. */
  variablesOf(part: number): Map<string, Value> {
    return this.variables.get(part) ?? this.variables.set(part, new Map()).get(part)!;
  }

  /** Call it before a plan that calculates is run. */
  begin(inputs: RunInputs, action?: Action): Routines {
    const { connection } = this.host;
    const { store, wholeSchema, schema } = connection;
    const old = this.byStore.get(store);
    let routines = old;
    if (routines?.calculator.schema !== wholeSchema) {
      routines = new Routines(new Calculator(this, store, wholeSchema, schema, inputs));
      this.byStore.set(store, routines);
    }
    const { calculator } = routines;
    // A cursor that is still open in this transaction goes on with its found sets.
    const kept = old && connection.isRead(store) ? [...old.calculator.foundSets] : [];
    if (old !== routines) old?.calculator.close();
    calculator.foundSets.length = 0;
    for (const set of kept) calculator.foundSets.push(set);
    calculator.begin(inputs);
    routines.restart();
    if (action?.kind === 'change' && action.rules) routines.rules = new RuleRun(calculator, action.table, action.rules);
    return routines;
  }

  routinesOf(store: Store): FormulaRoutines {
    return this.byStore.get(store)!;
  }

  /** For the system tables, which are filled as their statement begins. */
  definitions(): Definitions {
    return definitionsOf(this.byStore.get(this.host.connection.store)!.calculator);
  }

  related(inputs: RunInputs, request: RelatedRequest): RelatedIds | undefined {
    return relatedIds(this.begin(inputs).calculator, request);
  }

  check(inputs: RunInputs): FieldCheck[] {
    return checkStoredResults(this.begin(inputs).calculator);
  }
}
