/** Applies FileMaker's rules to the rows that one INSERT, UPDATE or DELETE has changed, within its transaction. */
import type { ChangeRules } from '../../dialect/plan.js';
import { SqlError } from '../../model/errors.js';
import { type BaseTable, type Field, quoteName } from '../../model/schema.js';
import type { Cell } from '../../model/values/cells.js';
import { enterValues } from './auto-entry.js';
import { type Calculator, isRefusal, reasonOf } from './calculator.js';
import { deleteWithRelated } from './cascades.js';
import { isSameCell, RecordEdit } from './record-edit.js';
import type { Row, TableRows } from './rows.js';
import { validate } from './validation.js';

export class RuleRun {
  private readonly rows: TableRows;
  private readonly targets: readonly { field: Field; repetition: number }[];
  /** For each row that the statement is changing: its id, and then what each target held. */
  private noted: Cell[] = [];
  /** An UPDATE with FROM can meet a row several times, and changes it once. */
  private readonly notedIds = new Set<number>();

  constructor(
    private readonly calculator: Calculator,
    table: BaseTable,
    private readonly rules: ChangeRules,
  ) {
    this.rows = calculator.rowsOf(table);
    const { fields } = this.rows.table;
    this.targets = rules.targets.map(([id, repetition]) => ({
      field: fields.find((field) => field.id === id)!,
      repetition,
    }));
  }

  /** Called just before a row is updated, or in place of deleting it. A container is taken to change. */
  note(rowId: number): void {
    if (this.notedIds.size === this.notedIds.add(rowId).size) return;
    const row = this.targets.length > 0 ? this.rows.byId(rowId) : undefined;
    this.noted.push(rowId);
    for (const { field, repetition } of this.targets)
      this.noted.push(field.type.kind === 'container' ? 0 : row!.cell(field, repetition));
  }

  /** Called once the statement has run for one set of parameters. Inserted rows have consecutive ids. */
  finish(changed: number, lastRowId: number): void {
    const { calculator, rows, noted } = this;
    this.noted = [];
    this.notedIds.clear();
    calculator.forget((table) => table === rows.table);
    try {
      if (this.rules.event === 'delete') deleteWithRelated(calculator, rows, noted as number[]);
      else if (this.rules.event === 'insert')
        for (let id = lastRowId - changed + 1; id <= lastRowId; id++) this.inserted(rows.byId(id)!);
      else this.updatedAll(noted);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      throw new SqlError(
        'fieldUnavailable',
        `A rule of ${quoteName(rows.table.name)} cannot be applied: ${reasonOf(error)}.`,
      );
    }
  }

  /** A client may send NULL for each field that its user left alone, so only values count as given. */
  private inserted(row: Row): void {
    const given = this.targets.filter(({ field, repetition }) => row.cell(field, repetition) !== null);
    this.apply(
      new RecordEdit(
        this.calculator,
        row,
        true,
        given.map(({ field }) => field.id),
      ),
    );
  }

  /** Typed texts go first in all rows, since one row's formula may read another's. */
  private updatedAll(noted: readonly Cell[]): void {
    const width = 1 + this.targets.length;
    const changes: number[][] = [];
    for (let at = 0; at < noted.length; at += width) {
      const edit = new RecordEdit(this.calculator, this.rows.byId(noted[at] as number)!, false, []);
      for (const [nth, { field, repetition }] of this.targets.entries()) {
        const cell = field.type.kind === 'container' ? undefined : edit.row.cell(field, repetition);
        const isSame = cell !== undefined && isSameCell(cell, noted[at + 1 + nth]!);
        if (!isSame || (cell === null && edit.row.typed(field, repetition) !== undefined))
          edit.noteSet(field, repetition);
      }
      changes.push([...edit.changed]);
      this.calculator.tick();
    }
    for (const [nth, fields] of changes.entries())
      if (fields.length > 0)
        this.apply(new RecordEdit(this.calculator, this.rows.byId(noted[nth * width] as number)!, false, fields));
  }

  private apply(edit: RecordEdit): void {
    this.calculator.tick(10);
    enterValues(edit);
    validate(edit);
  }
}
