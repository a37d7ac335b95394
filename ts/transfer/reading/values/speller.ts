import type { ExportOptions } from '../export-options.js';
import { type RawValue, textOf } from '../raw-table.js';
import { defaultFirstYear, spellDateOrTime } from './dates.js';
import { spellAccountingZero, spellNumber } from './numbers.js';
import type { Spelling } from './spelling.js';

/** FileMaker's numbers have up to 400 digits on each side of the point. */
const MAX_NUMBER_LENGTH = 810;
const MAX_DATE_LENGTH = 60;

/** Finds what a file's values could stand for. */
export class Speller {
  readonly firstYear: number;
  readonly #nulls: ReadonlySet<string>;

  constructor({ firstYear, nulls = [] }: ExportOptions) {
    this.firstYear = firstYear ?? defaultFirstYear();
    this.#nulls = new Set(nulls);
  }

  isNull(value: RawValue): boolean {
    return value === '' || (this.#nulls.size > 0 && this.#nulls.has(textOf(value).trim()));
  }

  /** Nothing for what can only be text. */
  spell(value: RawValue): Spelling | undefined {
    if (typeof value === 'string') return this.#spellText(value);
    if (value.kind !== 'text') return { kind: value.kind, value: value.text };
    const spelling = this.#spellText(value.text);
    return spelling && { ...spelling, doubt: 'code' };
  }

  #spellText(value: string): Spelling | undefined {
    let text = value.trim();
    if (text.length > MAX_NUMBER_LENGTH) return undefined;
    if (!/[\d０-９]/.test(text)) return spellAccountingZero(text);
    if (/[！-～]/.test(text)) text = text.replace(/[！-～]/g, (wide) => wide.normalize('NFKC'));
    return spellNumber(text) ?? (text.length > MAX_DATE_LENGTH ? undefined : spellDateOrTime(text, this.firstYear));
  }
}
