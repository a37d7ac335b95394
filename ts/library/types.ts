/** The library's options and results. They are a promise to every later release: add to them, and change nothing. */
import type { FieldType } from '../protocol/description.js';
import type { LoadOptions } from '../transfer/loading/load-options.js';
import type { ExportOptions as FileOptions } from '../transfer/reading/export-options.js';
import type { ExportChoices } from '../transfer/writing/export/options.js';

/** A value in a row. Dates, times and timestamps are ISO text with no time zone, and a container is its bytes. */
export type Value = null | number | string | Uint8Array;

/** Text converts to what the statement needs. A `Date` stands for its local date and time. */
export type Parameter = Value | bigint | boolean | Date;

export type Row = Record<string, Value>;

export interface Column {
  /** Its key in each row. A name that an earlier column has gets a number, as in `Id_2`. */
  readonly name: string;
  readonly type: FieldType;
  /** The table and field that the column reads directly, if it does. */
  readonly table?: string;
  readonly field?: string;
}

/** An array of rows. Its three further properties are not enumerable. */
export interface Rows<Shape = Row> extends Array<Shape> {
  readonly columns: readonly Column[];
  /** How many rows the statement inserted, updated or deleted. `RETURNING` makes it a query: count its rows. */
  readonly affected: number;
  readonly warnings: readonly string[];
}

export interface Progress {
  /** Such as `Reading` or `Exporting`. `done` starts again with each stage. */
  readonly stage: string;
  /** In the stage's own unit. */
  readonly done: number;
  readonly total?: number;
}

export interface Cancellable {
  /** Stops the work, and the call then rejects with the signal's reason. Work that has just finished stays done. */
  readonly signal?: AbortSignal;
}

export interface Followable extends Cancellable {
  /** Called up to ten times a second. If it throws, the work stops and the call rejects with that. */
  readonly onProgress?: (progress: Progress) => void;
}

export interface KeywordOptions {
  /** Any connection keywords, such as `{ Dialect: 'FileMaker' }`. */
  readonly keywords?: Readonly<Record<string, string>>;
}

export interface OpenOptions extends Followable, KeywordOptions {
  /** Makes the file if there is none. */
  readonly create?: boolean;
  readonly readOnly?: boolean;
  /** `host` or `host:port`. The path is then the name of a database on that host. */
  readonly server?: string;
  readonly user?: string;
  readonly password?: string;
  /**
   * `exact`, the default, gives a number wherever that keeps every digit, and otherwise the digits as text.
   * `text` always gives text. `rounded` always gives a number.
   */
  readonly numbers?: 'exact' | 'text' | 'rounded';
}

/** Each has the meaning of the `fmsql import` flag of that name. */
export interface ImportOptions extends Followable, LoadOptions, Omit<FileOptions, 'onProgress'> {
  readonly table?: string;
}

export interface ImportReport {
  readonly table: string;
  readonly created: boolean;
  readonly added: number;
  readonly updated: number;
  /** Rows that updated nothing and were not added. */
  readonly unused: number;
  /** What was assumed or left out. */
  readonly notes: readonly string[];
}

export interface ExportOptions extends Followable, KeywordOptions, ExportChoices {}

export interface TableCount {
  readonly name: string;
  readonly rows: number;
}

export interface ExportReport {
  readonly tables: readonly TableCount[];
  /** How many files were saved beside the tables. */
  readonly files: number;
  /** All that did not come out, or came out changed. */
  readonly notes: readonly string[];
}

export interface ConvertOptions extends Followable {
  /** These two override the file's own locale. */
  readonly dateOrder?: 'mdy' | 'dmy' | 'ymd';
  readonly decimal?: 'point' | 'comma';
  /** Where other files of the solution lie, by the names that this file knows them by. */
  readonly mapFiles?: Readonly<Record<string, string>>;
}

export interface ConvertReport {
  readonly tables: readonly TableCount[];
  /** What could not be carried over whole. */
  readonly notes: readonly string[];
}
