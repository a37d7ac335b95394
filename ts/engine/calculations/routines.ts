/** The routines through which plans reach a calculator. */
import { asText, FormulaError, parseText, toCell } from '../../calculation/index.js';
import { describeField } from '../../dialect/routines/fields.js';
import type { FormulaRoutines } from '../../dialect/routines/formulas.js';
import { type ProblemName, SqlError } from '../../model/errors.js';
import type { BaseTable, Field } from '../../model/schema.js';
import type { Cell } from '../../model/values/cells.js';
import { digitsOf, isLong } from '../../model/values/digits.js';
import { type NumberCell, wholePart } from '../../model/values/numbers.js';
import { findField } from '../execution/effects.js';
import { Calculator, isRefusal, reasonOf } from './calculator.js';
import { RecordContext } from './record-context.js';
import { PagedRecords, type RecordSet } from './record-sets.js';
import type { Row } from './rows.js';
import { RuleRun } from './rule-run.js';

const FIELD_MISSING = 102;

const problemOf = (refusal: Error): ProblemName =>
  refusal instanceof FormulaError && refusal.reason === 'memory' ? 'overBudget' : 'fieldUnavailable';

export class Routines implements FormulaRoutines {
  /** The calculated columns of a result are asked for row by row. */
  private latestRow: Row | undefined;
  private readonly warnedOf = new Set<Field>();
  rules: RuleRun | undefined;

  constructor(readonly calculator: Calculator) {}

  restart(): void {
    this.latestRow = undefined;
    this.rules = undefined;
    this.warnedOf.clear();
  }

  calculate(
    tableId: number,
    fieldId: number,
    rowId: number | null,
    repetition: NumberCell | null,
    foundSet: number | null,
    isLenient: number,
  ): Cell {
    const { calculator } = this;
    const { table, field } = findField(calculator.schema, tableId, fieldId)!;
    const nth = repetition === null ? 0 : wholePart(repetition);
    if (rowId === null || nth < 1 || nth > field.repetitions) return null;
    const found = foundSet === null ? undefined : calculator.foundSets[foundSet];
    try {
      const cell = calculator.readAheadOf(table, field).resultIn(rowId) ?? this.run(table, field, rowId, nth, found);
      const isTooLong =
        field.type.kind === 'number' &&
        typeof cell !== 'number' &&
        cell !== null &&
        !isLong(field.type) &&
        digitsOf(cell as NumberCell).long;
      if (isTooLong && calculator.session.host.settings.types.numbers === 'auto')
        this.warnOnce(
          field,
          `${describeField({ table, field })} has more digits than a double holds. To get them all, set Numbers=Exact.`,
        );
      return cell;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      const failure = `${describeField({ table, field })} cannot be worked out in record ${rowId}: ${reasonOf(error)}.`;
      if (!isLenient) throw new SqlError(problemOf(error), `${failure} Leave it out, or set Calculations=Stored.`);
      this.warnOnce(field, `${failure} It is NULL wherever that happens.`);
      return null;
    }
  }

  evaluate(
    text: string | null,
    tableId: number | null,
    occurrence: number,
    rowId: number | null,
    foundSet: number | null,
  ): Cell {
    if (text === null) return null;
    const { calculator } = this;
    const row = tableId === null || rowId === null ? undefined : this.row(tableId, rowId);
    const home = row && calculator.part(0).graph.part.nodes.some(({ id }) => id === occurrence);
    const viewpoint =
      row && !home ? calculator.viewpointOf(row.rows.table, 0) : calculator.part(0).viewpoint(row ? occurrence : 0);
    const record = new RecordContext(
      calculator,
      viewpoint,
      row,
      foundSet === null ? undefined : calculator.foundSets[foundSet],
    );
    try {
      return asText(
        calculator.values.settle(() =>
          viewpoint.part.evaluate(parseText(text, viewpoint.part.locale), { record, repetition: row ? 1 : 0 }),
        ),
        viewpoint.part.locale,
      );
    } catch (error) {
      throw isRefusal(error)
        ? new SqlError(problemOf(error), `The formula cannot be worked out: ${reasonOf(error)}.`)
        : error;
    }
  }

  foundSet(tableId: number, rowIds: string, keepsOrder: number): number {
    const { calculator } = this;
    const ids = [...new Set(JSON.parse(rowIds) as (number | null)[])].filter((id) => id !== null);
    const ordered = keepsOrder ? ids : ids.sort((one, other) => one - other);
    return calculator.foundSets.push(new PagedRecords(calculator.rowsOf({ id: tableId }), ordered)) - 1;
  }

  noteRow(rowId: number): number {
    this.rules!.note(rowId);
    return 0;
  }

  /** Call it once a set of parameters has changed its rows. */
  applyRules(changed: number, lastRowId: number): void {
    if (this.rules) this.rules.finish(changed, lastRowId);
    else this.calculator.forget(() => true);
    this.latestRow = undefined;
  }

  private run(table: BaseTable, field: Field, rowId: number, repetition: number, found?: RecordSet): Cell {
    const { calculator } = this;
    const row = this.row(table.id, rowId);
    if (!row) return null;
    const value = calculator.values.settle(() => calculator.values.of(row, field, repetition, found));
    return toCell(value, field.type.kind, calculator.localeOf(table));
  }

  private warnOnce(field: Field, message: string): void {
    if (!this.warnedOf.has(field)) this.calculator.session.host.warn({ state: '01000', code: FIELD_MISSING, message });
    this.warnedOf.add(field);
  }

  private row(tableId: number, rowId: number): Row | undefined {
    if (this.latestRow?.id !== rowId || this.latestRow.rows.table.id !== tableId)
      this.latestRow = this.calculator.rowsOf({ id: tableId }).byId(rowId);
    return this.latestRow;
  }
}
