/** Spots a row that sums up the others. Imported as a record, it doubles every sum. */
import { isBlank, labelOf, type RawRow } from './raw-table.js';
import type { ColumnSurvey } from './values/column-survey.js';

const LAST_TOTAL = /^(totals?|sum|summe|gesamt|totale|totaal|合計):?$/i;
const TOTAL_ANYWHERE = /^((grand |sub[- ]?)totals?|zwischensumme|gesamtsumme|sous-total|小計):?$/i;

const firstLabel = ({ cells }: RawRow): string => labelOf(cells.find((cell) => !isBlank(cell)));

export const isSubtotal = (row: RawRow): boolean => TOTAL_ANYWHERE.test(firstLabel(row));

/** `surveys` have seen all `rowCount` rows, this last one too. */
export function isFinalTotal(row: RawRow, surveys: readonly ColumnSurvey[], rowCount: number): boolean {
  if (LAST_TOTAL.test(firstLabel(row))) return true;
  // The numbers 1, 2 and 3 add up too, so the row must also lack something that every other has.
  const hasGap = surveys.some(({ filled }, at) => filled === rowCount - 1 && isBlank(row.cells[at] ?? ''));
  const isMarked = hasGap || /total|sum|gesamt/i.test(firstLabel(row));
  return isMarked && surveys.some((survey, at) => survey.isSumOfOthers(row.cells[at] ?? ''));
}
