/** The order of cells of one kind, as ORDER BY has it. */
import type { Cell } from '../../model/values/cells.js';
import { type NumberCell, toDecimal } from '../../model/values/numbers.js';

export type Ordered = NonNullable<Cell>;

/** Bytes are a wide number. JavaScript orders text by UTF-16 code unit, as FileMaker does. */
export function compareCells(left: Ordered, right: Ordered): number {
  if (typeof left === 'object' || typeof right === 'object')
    return toDecimal(left as NumberCell).cmp(toDecimal(right as NumberCell));
  return left < right ? -1 : Number(left > right);
}

function extremeAmong(side: -1 | 1, cells: readonly Cell[]): Cell {
  return cells.reduce((best, cell) =>
    cell !== null && (best === null || compareCells(cell, best) === side) ? cell : best,
  );
}

/** These skip NULL. */
export const ORDERING_ROUTINES = {
  leastAmong: (...cells: Cell[]): Cell => extremeAmong(-1, cells),
  greatestAmong: (...cells: Cell[]): Cell => extremeAmong(1, cells),
};
