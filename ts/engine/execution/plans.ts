/** One session's plans: it finds or makes each, and keeps them in step with the schema. */
import { PlanCache } from '../../dialect/plan-cache.js';
import { checkLiterals, type Plan, type PlanOptions } from '../../dialect/plan.js';
import { dependsOnDigits } from '../../model/values/digits.js';
import type { Connection } from '../../storage/connection.js';
import { isStale, outgrownColumn, StalePlan } from '../../storage/failures.js';
import type { TypeOptions } from '../metadata/sql-types.js';
import { describeResult, type Description } from '../results/descriptions.js';
import type { RunInputs } from './run-inputs.js';

const MOST_TRIES = 50;

export const isOutdated = (error: unknown): boolean => isStale(error) || outgrownColumn(error) !== undefined;

export class Plans {
  private cache!: PlanCache;
  /** A host's session serves clients with different options by turns. */
  private readonly caches = new Map<string, PlanCache>();
  private readonly descriptions = new WeakMap<Plan, Description>();
  private readonly measuredPlans = new WeakSet<Plan>();

  constructor(
    private readonly connection: Connection,
    private readonly types: TypeOptions,
    private readonly canWrite: () => boolean,
  ) {}

  get options(): PlanOptions {
    return this.cache.options;
  }

  /** Read-only connections have plans of their own, since a plan's description says what can be changed. */
  setOptions(options: PlanOptions, readOnly: boolean): void {
    const key = JSON.stringify([options, readOnly]);
    this.cache = this.caches.get(key) ?? this.caches.set(key, new PlanCache(options)).get(key)!;
  }

  describe(plan: Plan): Description {
    const description = this.descriptions.get(plan) ?? describeResult(plan, this.types, !this.canWrite());
    this.descriptions.set(plan, description);
    return description;
  }

  /** Plans without running, and finds what is wrong with the literals too. */
  prepare(inputs: RunInputs): Plan {
    let plan = this.cache.plan(this.connection.currentSchema(), inputs, false);
    while (this.measure(plan)) plan = this.cache.plan(this.connection.schema, inputs, false);
    const { action } = plan;
    const steps = action.kind === 'change' ? action.steps : action.kind === 'query' ? [action.step] : [];
    for (const step of steps) checkLiterals(step, inputs);
    return plan;
  }

  /** Calls `attempt` again for as long as it fails for a plan that is out of date. */
  untilCurrent<Result>(attempt: () => Result): Result {
    for (let tries = 1; ; tries++) {
      try {
        return attempt();
      } catch (error) {
        if (!isOutdated(error) || tries === MOST_TRIES) throw error;
        this.connection.forgetPlans();
        this.connection.refresh();
      }
    }
  }

  /** The schema is read again only on a sign that it has changed: a plan that fails, or one that SQLite refuses. */
  plan(inputs: RunInputs, keyed: boolean): Plan {
    let plan: Plan;
    try {
      plan = this.cache.plan(this.connection.schema, inputs, keyed);
    } catch (error) {
      throw this.connection.refresh() ? new StalePlan() : error;
    }
    if (!plan.guardsSchema && this.connection.refresh()) throw new StalePlan();
    if (this.measure(plan)) throw new StalePlan();
    return plan;
  }

  /** Finds the digits of the plan's number fields, where the catalog lacks them. Gives whether to plan again. */
  private measure(plan: Plan): boolean {
    if (this.measuredPlans.has(plan)) return false;
    const { action } = plan;
    const givesNumbers = action.kind === 'query' && action.columns.some(({ type }) => dependsOnDigits(type));
    const needsDigits = action.kind === 'change' || (givesNumbers && this.types.numbers !== 'double');
    if (needsDigits && this.connection.measure(plan.tables)) return true;
    this.measuredPlans.add(plan);
    return false;
  }
}
