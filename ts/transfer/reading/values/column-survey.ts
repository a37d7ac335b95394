/** What the values of one whole column have in common. */
import { DATE_ORDERS, DECIMAL_MARKS, type DecimalMark } from '../export-options.js';
import { type RawCell, type RawValue, textOf, type ValueKind } from '../raw-table.js';
import { DottedCodes } from './dotted-codes.js';
import type { Speller } from './speller.js';
import type { Convention, Example, Spelling } from './spelling.js';

/** Dates and timestamps share their conventions, and may share a column. */
export type Family = 'number' | 'date' | 'time';

export function familyOf(kind: Spelling['kind']): Family {
  return kind === 'timestamp' ? 'date' : kind;
}

const numberOf = (value: Spelling['value'], mark: DecimalMark): number =>
  Number(typeof value === 'string' ? value : value[mark]);

/** The column's values of one family. */
export class Tally {
  count = 0;
  weakCount = 0;
  hasCodes = false;
  /** How many are in cells that are formatted as text. */
  textCells = 0;
  firstTextCell: Example | undefined;
  readonly codes = new DottedCodes();
  /** The sum of the numbers, as each decimal mark reads them. */
  readonly sums = { point: 0, comma: 0 };
  hasPercentages = false;
  hasTimestamps = false;
  hasShortYears = false;
  /** Every value is written as a whole number that fits 32 bits. */
  integers = true;
  unit: string | undefined;
  likely: Convention | undefined;
  /** Whether any value depended on a convention. */
  local = false;
  /** The first value whose convention or unit contradicts those before it. */
  misfit: Example | undefined;
  /** For two conventions, the first value that they read differently. */
  readonly #differences = new Map<string, Example>();

  constructor(
    readonly first: Example,
    /** The conventions that fit every value so far. */
    public conventions: readonly Convention[],
  ) {}

  add({ kind, value, unit, doubt, percent, shortYear, likely }: Spelling, raw: RawValue, place: string): void {
    this.count++;
    if (doubt === 'weak') this.weakCount++;
    this.hasCodes ||= doubt === 'code';
    if (typeof raw !== 'string' && raw.kind === 'text') {
      this.textCells++;
      this.firstTextCell ??= { place, text: raw.text };
    }
    if (kind === 'number') {
      if (typeof raw === 'string') this.codes.add(raw.trim(), place);
      this.sums.point += numberOf(value, 'point');
      this.sums.comma += numberOf(value, 'comma');
    }
    this.hasPercentages ||= percent === true;
    this.hasTimestamps ||= kind === 'timestamp';
    this.hasShortYears ||= shortYear === true;
    this.integers &&= typeof value === 'string' && /^-?\d{1,10}$/.test(value) && Math.abs(Number(value)) < 2 ** 31;
    this.unit ??= unit;
    if (unit !== undefined && unit !== this.unit) this.misfit ??= { place, text: textOf(raw) };
    if (typeof value === 'string') return;
    this.likely = !this.local || this.likely === likely ? likely : undefined;
    this.local = true;
    const fitting = this.conventions.filter((convention) => value[convention] !== undefined);
    if (fitting.length === 0) this.misfit ??= { place, text: textOf(raw) };
    else this.conventions = fitting;
    for (const a of fitting) {
      for (const b of fitting) {
        if (value[a] !== value[b] && !this.#differences.has(a + b)) {
          this.#differences.set(a + b, { place, text: textOf(raw) });
        }
      }
    }
  }

  /** A value that the conventions which still fit read in different ways. */
  ambiguity(): Example | undefined {
    const pairs = this.conventions.flatMap((a) => this.conventions.map((b) => a + b));
    return pairs.map((pair) => this.#differences.get(pair)).find(Boolean);
  }
}

export class ColumnSurvey {
  readonly tallies = new Map<Family, Tally>();
  filled = 0;
  /** The last repetition that has a value in any row. */
  repetitions = 1;
  firstText: Example | undefined;

  constructor(
    readonly speller: Speller,
    /** The conventions that the user or the file states. */
    readonly stated: Partial<Record<Family, Convention>> = {},
  ) {}

  add(cell: RawCell, place: string): void {
    if (!Array.isArray(cell)) return this.#addValue(cell, place);
    cell.forEach((value, at) => {
      if (value !== '') this.repetitions = Math.max(this.repetitions, at + 1);
      this.#addValue(value, place);
    });
  }

  get hasDottedDates(): boolean {
    return this.mainFamily() === 'date' && this.tallies.get('date')!.likely === 'dmy';
  }

  /** Whether a cell that was added holds the sum of two or more others, give or take its rounding to cents. */
  isSumOfOthers(cell: RawCell): boolean {
    const tally = this.tallies.get('number');
    const spelling = Array.isArray(cell) ? undefined : this.speller.spell(cell);
    if (!tally || tally.count < 3 || spelling?.kind !== 'number') return false;
    return DECIMAL_MARKS.some((mark) => {
      const number = numberOf(spelling.value, mark);
      return number !== 0 && Math.abs(tally.sums[mark] - 2 * number) <= 0.011 + Math.abs(number) * 1e-12;
    });
  }

  /** The family of more than half of the values. */
  mainFamily(): Family | undefined {
    return [...this.tallies].find(([, { count }]) => count * 2 > this.filled)?.[0];
  }

  /** The first value that keeps the column from being all of this family. */
  outlier(family: Family): Example | undefined {
    const other = [...this.tallies].find(([each]) => each !== family)?.[1];
    return this.firstText ?? other?.first ?? this.tallies.get(family)?.misfit;
  }

  inferKind(): ValueKind {
    const family = this.mainFamily();
    const tally = family && this.tallies.get(family);
    if (!tally || this.outlier(family) || tally.hasCodes || tally.weakCount === tally.count) return 'text';
    return tally.hasTimestamps ? 'timestamp' : family;
  }

  #addValue(value: RawValue, place: string): void {
    if (this.speller.isNull(value)) return;
    const spelling = this.speller.spell(value);
    if (!spelling && textOf(value).trim() === '') return;
    this.filled++;
    if (!spelling) {
      this.firstText ??= { place, text: textOf(value) };
      return;
    }
    const family = familyOf(spelling.kind);
    let tally = this.tallies.get(family);
    if (!tally) {
      const stated = this.stated[family];
      const conventions = stated ? [stated] : family === 'number' ? DECIMAL_MARKS : DATE_ORDERS;
      this.tallies.set(family, (tally = new Tally({ place, text: textOf(value) }, conventions)));
    }
    tally.add(spelling, value, place);
  }
}
