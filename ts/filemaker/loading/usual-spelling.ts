/** Tells the typed texts that a formula can spell again from their values, and that so need not be kept. */
import type { FieldKind, Locale } from '../../model/schema.js';
import type { Cell } from '../../model/values/cells.js';

export type UsualSpelling = (kind: FieldKind, text: string, cell: Cell) => boolean;

/** FileMaker writes no zero before the point or at the end, and larger and smaller numbers with an exponent. */
const NUMBERS: Partial<Record<string, RegExp>> = {
  '.': /^(?:0|-?(?:[1-9]\d{0,8}(?:\.\d{0,8}[1-9])?|\.\d{0,8}[1-9]))$/,
  ',': /^(?:0|-?(?:[1-9]\d{0,8}(?:,\d{0,8}[1-9])?|,\d{0,8}[1-9]))$/,
};
const US_DATE = /^[1-9]\d?\/[1-9]\d?\/[1-3]\d{3}$/;

/** It may say no in doubt, which only costs room. */
export function usualSpelling({ decimalSeparator, dateOrder, dateSeparator }: Locale): UsualSpelling {
  const number = NUMBERS[decimalSeparator];
  const date = dateOrder === 'mdy' && dateSeparator === '/' ? US_DATE : undefined;
  return (kind, text, cell) =>
    kind === 'text' ||
    (cell !== null && ((kind === 'number' ? number : kind === 'date' ? date : undefined)?.test(text) ?? false));
}
