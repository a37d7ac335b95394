/** One of a FileMaker table's fields while its values are read, with what they have shown so far. */
import { LIMITS } from '../../model/limits.js';
import type { Field, FieldKind, Summary } from '../../model/schema.js';
import type { Cell } from '../../model/values/cells.js';
import { DigitCounter } from '../../model/values/digits.js';
import type { FileField } from '../format/fields.js';

function whyUnreadable(
  { class: fieldClass, kind, unstored, formula, summary }: FileField,
  summarized?: FileField,
): string | undefined {
  if (fieldClass === 'summary' && !summary) return 'it is a summary of a kind that fmsql cannot read';
  if (summary) return summarized && !summarized.summary ? undefined : 'the field that it summarizes was deleted';
  if (unstored && !formula) return 'it is an unstored calculation whose formula fmsql cannot read';
  return kind ? undefined : 'its type is not one that fmsql knows';
}

function summaryKind({ aggregate }: Summary, summarized: FieldKind = 'number'): FieldKind {
  if (aggregate === 'LIST') return 'text';
  if (aggregate === 'COUNT' || summarized === 'text' || summarized === 'container') return 'number';
  return aggregate === 'MIN' || aggregate === 'MAX' || summarized === 'time' ? summarized : 'number';
}

export class Column {
  /** The field's definition, as far as that does not depend on the values. */
  readonly field: Field;
  /** How many rows have a first repetition. */
  filled = 0;
  /** In UTF-16 code units. */
  longest = 0;
  /** The most bytes that a text takes in UTF-8. */
  mostBytes = 0;
  readonly numbers = new DigitCounter();
  /** How many of its values are in the table of originals, and the first of them. */
  doubts = 0;
  firstDoubt?: { readonly text: string; readonly reason: string };
  /** A global's repetitions. */
  readonly globals = new Map<number, Cell>();

  constructor(
    readonly original: FileField,
    tableFields: readonly FileField[],
  ) {
    const { id, name, comment, modCount, summary, matchesExactly } = original;
    const summarized = summary && tableFields.find((field) => field.id === summary.field);
    const { kind = original.class === 'summary' ? 'number' : 'text' } = original;
    const unavailable = whyUnreadable(original, summarized);
    this.field = {
      ...{ id, name, comment, modCount, matchesExactly, unavailable, class: original.class },
      type: { kind: summary ? summaryKind(summary, summarized?.kind) : kind },
      repetitions: summary ? 1 : Math.min(original.repetitions, LIMITS.repetitions),
      wasIndexed: original.indexed,
      global: original.global || undefined,
      summary: unavailable === undefined ? summary : undefined,
      unstored: original.unstored || original.class === 'summary' || undefined,
    };
  }

  measure(cell: Cell): void {
    if (typeof cell === 'string') {
      this.longest = Math.max(this.longest, cell.length);
      // A code unit takes three bytes at most, so most values need no counting.
      if (3 * cell.length > this.mostBytes) this.mostBytes = Math.max(this.mostBytes, Buffer.byteLength(cell));
    } else if (cell !== null && this.field.type.kind === 'number') this.numbers.add(cell);
  }
}
