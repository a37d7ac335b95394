/** One record while its automatic values are entered and checked. */
import { asText, fromCell, toCell, type Value } from '../../calculation/index.js';
import { describeField, withRepetitions } from '../../dialect/routines/fields.js';
import { type BaseTable, DEFAULT_TEXT_LENGTH, type Field, type Locale } from '../../model/schema.js';
import type { FileFormula } from '../../model/solution.js';
import { repetitionsColumn, TYPED_COLUMN, valueColumn } from '../../model/storage-names.js';
import { withTypedText } from '../../model/typed-texts.js';
import type { Cell } from '../../model/values/cells.js';
import type { Calculator } from './calculator.js';
import type { Row } from './rows.js';

export const isSameCell = (one: Cell, other: Cell): boolean =>
  Buffer.isBuffer(one) && Buffer.isBuffer(other) ? one.equals(other) : one === other;

export class RecordEdit {
  readonly table: BaseTable;
  readonly locale: Locale;
  /** The ids of the fields that the statement gave a new value. */
  readonly given: ReadonlySet<number>;
  /** Those, and the fields that rules have changed since. */
  readonly changed: Set<number>;

  constructor(
    readonly calculator: Calculator,
    readonly row: Row,
    readonly isNew: boolean,
    given: readonly number[],
  ) {
    this.table = row.rows.table;
    this.locale = calculator.localeOf(this.table);
    this.given = new Set(given);
    this.changed = new Set(given);
  }

  value(field: Field, repetition: number): Value {
    return this.calculator.values.of(this.row, field, repetition);
  }

  /** A hidden field's formula may read what the account may not. */
  run(field: Field, formula: FileFormula, repetition: number): Value {
    const { values, access } = this.calculator;
    access.isLifted = !access.sees(this.table, field);
    try {
      return values.settle(() => values.run(this.table, this.row, formula, repetition, undefined, field));
    } finally {
      access.isLifted = false;
    }
  }

  /** A rule that fmsql cannot run is not passed over in silence. `reason` may name what is hidden. */
  warnOfSkipped(field: Field, what: 'worked out' | 'validated', reason: string): void {
    const { access, session } = this.calculator;
    if (!access.sees(this.table, field)) return;
    const why = access.hidesAny ? '' : `: ${reason}`;
    const message = `${describeField({ table: this.table, field })} was not ${what}${why}.`;
    session.host.warn({ state: '01000', code: 0, message });
  }

  /** The statement has stored a value, so what was once typed there no longer holds. */
  noteSet(field: Field, repetition: number): void {
    this.changed.add(field.id);
    this.setTyped(field, repetition, undefined);
  }

  set(field: Field, repetition: number, result: Value): void {
    const { row, locale } = this;
    const { kind } = field.type;
    const value = this.calculator.values.asFieldValue(this.table, field, result);
    const cell = toCell(value, kind, locale);
    const text = kind === 'text' || kind === 'container' ? undefined : asText(value, locale);
    const typed = text === undefined || text === asText(fromCell(cell, kind, locale), locale) ? undefined : text;
    if (isSameCell(cell, row.cell(field, repetition)) && typed === row.typed(field, repetition)) return;
    this.fit(field, cell);
    const later = repetitionsColumn(field);
    if (repetition === 1) row.rows.set(row.id, valueColumn(field), cell);
    else row.rows.set(row.id, later, withRepetitions(row.rows.alone(later, row.id) as Buffer | null, repetition, cell));
    this.changed.add(field.id);
    this.setTyped(field, repetition, typed, true);
  }

  /** Applies the maximum length, and has the field widened, just as for a value that SQL stores. */
  private fit({ id, type, maxLength }: Field, cell: Cell): void {
    const call = (name: string, ...cells: Cell[]): void =>
      void (this.calculator.store.findRoutine(name)!.body as (...all: Cell[]) => Cell)(...cells);
    if (cell === null) return;
    if (type.kind === 'number') call('fitNumber', cell, this.table.id, id);
    if (type.kind === 'text') call('fitText', cell, maxLength ?? type.length ?? DEFAULT_TEXT_LENGTH, this.table.id, id);
  }

  private setTyped(field: Field, repetition: number, text: string | undefined, hasChanged = false): void {
    const { row } = this;
    const isNew = this.table.keepsTypedText && text !== row.typed(field, repetition);
    if (isNew) row.rows.set(row.id, TYPED_COLUMN, withTypedText(row.typedTexts, field.id, repetition, text));
    if (!isNew && !hasChanged) return;
    row.reload();
    this.calculator.forget((table) => table === this.table);
  }
}
