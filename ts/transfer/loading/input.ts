/** What can be loaded into a table: a file, another data source, anything with columns and rows. */
import type { FieldKind } from '../../model/schema.js';
import type { Value } from '../../protocol/values.js';
import type { Note } from '../advice.js';

export interface InputColumn {
  readonly name: string;
  readonly kind: FieldKind;
  readonly repetitions: number;
  /** A new field for it is INT rather than NUMERIC. */
  readonly integer?: boolean;
  /** Shown to the user if a new field takes the column's own kind. */
  readonly remark?: Note;
}

export interface InputRow {
  /** "Line 12", for messages. */
  readonly place: string;
  /** One for each repetition of each column that was asked for. Text may stand for any kind, in ISO or decimal form. */
  readonly values: readonly Value[];
  readonly recordId?: number;
  readonly modId?: number;
}

export interface Input {
  readonly columns: readonly InputColumn[];
  /** Columns without names of their own go to a table's fields by position. */
  readonly named: boolean;
  /** Every row has a `recordId` of its own, which a new table keeps as the ROWID. */
  readonly hasRecordIds?: boolean;
  /** What reading has done to the values. It is asked for after the last row. */
  notesOnValues?(): readonly Note[];
  /** Called once, with the columns to yield and the kinds of the fields that they go to. Batches may be of any size. */
  read(
    wanted: readonly { column: number; kind: FieldKind }[],
  ): AsyncIterable<readonly InputRow[]> | Iterable<readonly InputRow[]>;
}
