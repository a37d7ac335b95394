/** One of a FileMaker table's fields while its values are read, with what they have shown so far. */
import { LIMITS } from '../../model/limits.js';
import type { Field } from '../../model/schema.js';
import type { Cell } from '../../model/values/cells.js';
import { DigitCounter } from '../../model/values/digits.js';
import type { FileField } from '../format/fields.js';

function whyUnavailable({ class: fieldClass, kind, unstored }: FileField): string | undefined {
  if (fieldClass === 'summary') return 'it is a summary, which only FileMaker can work out';
  if (unstored) return 'it is an unstored calculation, which only FileMaker can work out';
  return kind ? undefined : 'its type is not one that fmsql knows';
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

  constructor(readonly original: FileField) {
    const { id, name, comment, kind = original.class === 'summary' ? 'number' : 'text' } = original;
    this.field = {
      ...{ id, name, comment, type: { kind }, class: original.class },
      repetitions: Math.min(original.repetitions, LIMITS.repetitions),
      global: original.global || undefined,
      unavailable: whyUnavailable(original),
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
