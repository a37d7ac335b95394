/** Plans are kept by a statement's shape, for as long as the schema stays the same. */
import { RecentlyUsed } from '../model/recently-used.js';
import type { Schema } from '../model/schema.js';
import { tooComplex } from './binding/terms.js';
import type { Inputs, Plan, PlanOptions } from './plan.js';
import { planStatement } from './planner.js';
import { parseStatement } from './syntax/parser.js';

/** In characters of shape. */
const BUDGET = 400_000;
const ENTRY_COST = 300;
const PLANS_FOR_ONE_SHAPE = 4;

export const holds = (plan: Plan, inputs: Inputs): boolean =>
  plan.assumptions.every((assumption) => assumption(inputs));

/** One connection's plans. */
export class PlanCache {
  private readonly plans = new RecentlyUsed<{ plan: Plan; wantsKeys: boolean }[]>(BUDGET);
  private schema: Schema | undefined;

  constructor(readonly options: PlanOptions) {}

  plan(schema: Schema, inputs: Inputs, wantsKeys: boolean): Plan {
    if (schema !== this.schema) this.plans.clear();
    this.schema = schema;
    const { sqlText } = inputs;
    const variants = this.plans.get(sqlText.shape) ?? [];
    const known = variants.find((variant) => variant.wantsKeys === wantsKeys && holds(variant.plan, inputs));
    if (known) return known.plan;
    const plan = this.planAnew(schema, inputs, wantsKeys);
    // A definition copies text from its statement, and runs only once for a schema anyway.
    if (plan.action.kind !== 'definition')
      this.plans.set(
        sqlText.shape,
        [{ plan, wantsKeys }, ...variants].slice(0, PLANS_FOR_ONE_SHAPE),
        sqlText.shape.length + ENTRY_COST,
      );
    return plan;
  }

  private planAnew(schema: Schema, inputs: Inputs, wantsKeys: boolean): Plan {
    try {
      return planStatement(parseStatement(inputs.sqlText), schema, inputs, this.options, wantsKeys);
    } catch (error) {
      // The stated limits fit the engine's stack. This covers a caller that has less.
      throw error instanceof RangeError && error.message.includes('call stack') ? tooComplex() : error;
    }
  }
}
