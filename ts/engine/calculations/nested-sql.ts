/** ExecuteSQL: a query in FileMaker's own dialect, within the snapshot and the privileges of the outer statement. */
import type { SqlAnswer } from '../../calculation/environment.js';
import { asText, fromCell, isEmpty, kindOf, toCell, type Value } from '../../calculation/index.js';
import { PlanCache } from '../../dialect/plan-cache.js';
import type { Plan, Step } from '../../dialect/plan.js';
import { type ProblemName, SqlError } from '../../model/errors.js';
import { type BaseTable, findNamed, type Locale, type Occurrence, type Schema } from '../../model/schema.js';
import type { Cell } from '../../model/values/cells.js';
import { formatNumber, type NumberCell } from '../../model/values/numbers.js';
import { encodeValues } from '../../protocol/codec.js';
import * as wire from '../../protocol/values.js';
import { bindingsOf } from '../execution/changes.js';
import { mapParameters } from '../execution/parameters.js';
import type { RunInputs } from '../execution/run-inputs.js';
import { scanWithinBudget } from '../session/statement-size.js';
import type { Calculator } from './calculator.js';
import type { PartEnvironment } from './part-environment.js';

const ROWS_AT_ONCE = 256;
const MOST_CELLS = 5_000_000;
const MOST_CHARACTERS = 100_000_000;
const NOT_A_QUERY = 8310;
/** What fmsql lacks for a query, though FileMaker might answer it. */
const LACKS: readonly ProblemName[] = ['fieldUnavailable', 'tableUnavailable', 'unsupported', 'tooComplex'];

function parameterOf(value: Value, locale: Locale): wire.Value {
  const kind = kindOf(value);
  const cell = isEmpty(value) || kind === 'text' || kind === 'container' ? null : toCell(value, kind, locale);
  if (cell === null) return asText(value, locale) || null;
  if (kind === 'number') return new wire.DecimalValue(formatNumber(cell as NumberCell));
  if (kind === 'date') return new wire.DateValue(cell as number);
  return new (kind === 'time' ? wire.TimeValue : wire.TimestampValue)(BigInt(cell as number | bigint));
}

/** A mistake in the query, which FileMaker too would answer with `?`. Anything else must reach the user. */
function isFileMakersError(error: unknown): error is SqlError {
  return error instanceof SqlError && /^(42|2[12]|07)/.test(error.state) && error.problem !== 'notPermitted';
}

export class NestedSql {
  private readonly plans: PlanCache;
  private readonly schemas = new WeakMap<Schema, Schema>();

  constructor(
    private readonly calculator: Calculator,
    private readonly part: PartEnvironment,
  ) {
    const links = (): never => {
      throw calculator.refusal('ExecuteSQL cannot read a linked table');
    };
    this.plans = new PlanCache({ links });
  }

  run(sql: string, parameters: readonly Value[]): SqlAnswer {
    const { locale } = this.part;
    try {
      const sqlText = scanWithinBudget(sql, true);
      const given = parameters.map((value) => parameterOf(value, locale));
      const asked = (count: number): RunInputs =>
        this.calculator.inputs.nested(sqlText, encodeValues(given.slice(0, count)));
      const plan = this.plans.plan(this.schema(), asked(given.length), false);
      const { action } = plan;
      if (action.kind !== 'query' || plan.parameters.length > given.length) return { errorCode: NOT_A_QUERY };
      const kinds = action.columns.map(({ type }) => type.kind);
      if (kinds.includes('container')) throw this.calculator.refusal('ExecuteSQL cannot give a container');
      const cells = this.calculator.withOwnFoundSets(() =>
        this.read(plan, action.step, asked(plan.parameters.length), action.keying ? kinds.length + 1 : kinds.length),
      );
      return { rows: cells.map((row) => kinds.map((kind, at) => fromCell(row[at]!, kind, locale))) };
    } catch (error) {
      if (isFileMakersError(error)) return { errorCode: error.code };
      const isLack = error instanceof SqlError && LACKS.includes(error.problem);
      throw isLack ? this.calculator.refusal(`in its ExecuteSQL: ${error.detail}`) : error;
    }
  }

  /** A temporary table is left out, or one connection could change what a formula stores for all. */
  private schema(): Schema {
    const visible = this.calculator.access.schema;
    const { graph, number, name, locale } = this.part;
    if (!this.schemas.has(visible)) {
      const own = graph.part.nodes.length > 0 && { name, locale, occurrences: this.namesIn(visible), part: number };
      this.schemas.set(visible, { ...visible, ...own, temporary: undefined });
    }
    return this.schemas.get(visible)!;
  }

  /** The tables go by the names that they have in this part's graph. One that is in no graph has its name in SQL. */
  private namesIn(visible: Schema): Occurrence[] {
    const { nodes } = this.part.graph.part;
    const tables = new Map<number | undefined, BaseTable>(visible.tables.map((table) => [table.id, table]));
    const inGraphs = new Set(visible.solution!.flatMap((part) => part.nodes.map(({ table }) => table)));
    const isConverted = this.part.number === 0 && !this.part.graph.part.file;
    return [
      ...nodes
        .map((node) => ({ ...node, table: tables.get(node.table) }))
        .filter(({ table, unavailable }) => table ?? (unavailable !== undefined && !visible.view)),
      ...visible.occurrences.filter(
        ({ name, table }) => isConverted && table && !inGraphs.has(table.id) && !findNamed(nodes, name),
      ),
    ];
  }

  private read(plan: Plan, step: Step, inputs: RunInputs, width: number): Cell[][] {
    const { store } = this.calculator;
    const bindings = bindingsOf(step, inputs);
    const prepared = store.borrow(step.sql) ?? store.prepare(step.sql);
    const rows: Cell[][] = [];
    try {
      mapParameters(prepared, step, plan.parameters.length, this.part.locale);
      prepared.statement.open(bindings, inputs.parameters);
      for (let characters = 0, isFull = true; isFull;) {
        const cells = prepared.statement.take(ROWS_AT_ONCE);
        for (const cell of cells) characters += typeof cell === 'string' ? cell.length : 0;
        for (let at = 0; at < cells.length; at += width) rows.push(cells.slice(at, at + width));
        if (rows.length * width > MOST_CELLS || characters > MOST_CHARACTERS)
          throw this.calculator.refusal('the result of its ExecuteSQL is too large');
        this.calculator.tick(ROWS_AT_ONCE);
        isFull = cells.length === ROWS_AT_ONCE * width;
      }
      return rows;
    } finally {
      prepared.statement.reset();
      store.giveBack(prepared);
    }
  }
}
