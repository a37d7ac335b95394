/** What each format's reader yields: cells as the file spells them, before any header or type is decided. */
import type { Note } from '../advice.js';
import type { DateOrder, DecimalMark } from './export-options.js';

export type ValueKind = 'text' | 'number' | 'date' | 'time' | 'timestamp' | 'container';

/** A value whose type the file states, in ISO or plain decimal form. */
export interface TypedText {
  readonly kind: 'number' | 'date' | 'time' | 'timestamp';
  readonly text: string;
}

/** A spreadsheet's cell that is formatted as text. It is read as another type only on request. */
export interface TextCell {
  readonly kind: 'text';
  readonly text: string;
}

export type RawValue = string | TypedText | TextCell;

/** An array holds a field's repetitions. */
export type RawCell = RawValue | RawValue[];

export interface RawRow {
  /** "Line 12", for messages. */
  readonly place: string;
  /** The line, or the sheet's row, on which it begins. XML has none, as a line may hold many records. */
  readonly line?: number;
  readonly cells: readonly RawCell[];
  /** It is a record although all its values are empty. */
  readonly isRecord?: boolean;
  readonly recordId?: number;
  readonly modId?: number;
}

export interface DeclaredColumn {
  readonly name: string;
  readonly kind: ValueKind;
  readonly repetitions: number;
}

export type Progress = (done: number, total: number) => void;

export interface RawTable {
  readonly name?: string;
  /** Where the file defines its columns, every row is a record. */
  readonly columns?: readonly DeclaredColumn[];
  /**
   * What the format says of a header. An `unlikely` one must at least differ from the rows below it. A file that
   * FileMaker wrote has `none`, and no title, unless someone put names there afterwards.
   */
  readonly header?: 'always' | 'unlikely' | 'none';
  /** Rows have no length of their own, as in a spreadsheet. */
  readonly grid?: boolean;
  readonly dateOrder?: DateOrder;
  /** How to read 1.234 when no other number tells. */
  readonly likelyDecimal?: DecimalMark;
  /** What the reader assumed, for the user to see. Reading adds to them. */
  readonly notes: readonly Note[];
  /** Each call reads the file from its start. */
  read(onProgress?: Progress): AsyncIterable<readonly RawRow[]>;
}

/** FileMaker's own limit on repetitions, and the engine's on fields. */
export const MAX_COLUMNS = 32_000;
/** A longer row is far more likely a damaged file than data. */
export const MAX_ROW_CHARACTERS = 64 * 1024 * 1024;

export function textOf(value: RawValue): string {
  return typeof value === 'string' ? value : value.text;
}

export function valuesOf(cell: RawCell = ''): readonly RawValue[] {
  return Array.isArray(cell) ? cell : [cell];
}

/** The first repetition's text, trimmed. */
export function labelOf(cell?: RawCell): string {
  return textOf(valuesOf(cell)[0] ?? '').trim();
}

export function isBlank(cell: RawCell): boolean {
  return Array.isArray(cell) ? cell.every(isBlank) : textOf(cell).trim() === '';
}
