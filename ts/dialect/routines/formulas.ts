/** The routines through which a plan has FileMaker's formulas worked out. ts/engine/calculations implements them. */
import type { Cell } from '../../model/values/cells.js';
import type { NumberCell } from '../../model/values/numbers.js';

/** A `foundSet` is what the routine of that name gave, or NULL for the whole table. */
export interface FormulaRoutines {
  /** With `isLenient`, a value that cannot be worked out is NULL with a warning. */
  calculate(
    table: number,
    field: number,
    rowId: number | null,
    repetition: NumberCell | null,
    foundSet: number | null,
    isLenient: number,
  ): Cell;
  evaluate(
    text: string | null,
    table: number | null,
    occurrence: number,
    rowId: number | null,
    foundSet: number | null,
  ): Cell;
  /** `rowIds` is a JSON array. */
  foundSet(table: number, rowIds: string, keepsOrder: number): number;
  /** Notes a row that FileMaker's rules are to be applied to, just before it changes. Gives 0. */
  noteRow(rowId: number): number;
}

type Bodies = Record<keyof FormulaRoutines | 'calculateAnew', (...cells: never[]) => Cell>;

export type FormulaRoutine = keyof Bodies;

/** `calculateAnew` is `calculate` for a value that varies, which a plan must take care to draw only once. */
export function formulaRoutines(current: () => FormulaRoutines): Bodies {
  const calculate: FormulaRoutines['calculate'] = (table, field, rowId, repetition, foundSet, isLenient) =>
    current().calculate(table, field, rowId, repetition, foundSet, isLenient);
  return {
    calculate,
    calculateAnew: calculate,
    evaluate: (...cells: Parameters<FormulaRoutines['evaluate']>) => current().evaluate(...cells),
    foundSet: (...cells: Parameters<FormulaRoutines['foundSet']>) => current().foundSet(...cells),
    noteRow: (rowId: number) => current().noteRow(rowId),
  };
}
