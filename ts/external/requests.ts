/** What a plan asks of a source. It passes through SQLite as JSON, beside the packed values of its arguments. */
import type { ColumnForm, Link, LinkedColumn } from '../model/links.js';
import type { NumberRange } from '../model/schema.js';

export type ArgumentKind = 'number' | 'text' | 'date' | 'time' | 'timestamp';

export interface Request extends Pick<Link, 'source' | 'product' | 'quote'> {
  /** Each must be approved. `name` is the local one. */
  readonly tables: readonly { readonly name: string; readonly path: readonly string[] }[];
  /** The account may not see everything, and the source's messages can quote any column. */
  readonly isGuarded: boolean;
}

export interface Reading {
  /** For messages. */
  readonly label: string;
  /** The source's column, where the value is one. */
  readonly column?: string;
  readonly form: ColumnForm;
  /** The plan relies on it. */
  readonly range?: NumberRange;
}

/** A query, whose SQL holds a mark for each argument. */
export interface ScanRequest extends Request {
  readonly select: string;
  /** SQLite applies these too, so one with a value that cannot be sent is left out. */
  readonly filters: readonly string[];
  /** The column must have one of the values in that argument, a JSON array of texts, unless they are too many. */
  readonly keys?: {
    readonly column: string;
    readonly argument: number;
    readonly kind: ArgumentKind;
    /** For a column that may have a time zone: its name at the source, and its SQL as an index knows it. */
    readonly zoned?: { readonly name: string; readonly sql: string };
  };
  /** Follows the filters, if all were sent. */
  readonly ending?: string;
  /** The rows are about to be changed. */
  readonly locks?: boolean;
  /** A `count` is one of rows, after LIMIT. */
  readonly arguments: readonly (ArgumentKind | 'count')[];
  readonly readings: readonly Reading[];
}

/** A change of one row. Its arguments are the row's new values, and then its key. */
export interface WriteRequest extends Request {
  readonly action: 'insert' | 'update' | 'delete';
  readonly columns: readonly LinkedColumn[];
  readonly key: readonly LinkedColumn[];
  readonly rowId?: string;
}

/** More join keys than these are not worth sending, or would pass the source's limit on parameters. */
export const mostKeys = ({ product }: Pick<Link, 'product'>): number => (product === 'other' ? 1000 : 10_000);

/** No name can hold a NUL. */
export const mark = (argument: number): string => `\0${argument}\0`;
export const MARK = /\0(\d+)\0/g;

/** Stands for a MariaDB column whose SQL depends on its declared type, which is looked up when the request runs. */
export const liveMark = (name: string, sql: string): string => `\0<${name}\0=${sql}\0>`;
export const LIVE_MARK = /\0<([^\0]*)\0=([^\0]*)\0>/g;

/** Stands for a range that lets MariaDB use the column's index, if the column proves to be a TIMESTAMP. */
export const rangeMark = (name: string, sql: string, operator: string, marks: readonly string[]): string =>
  `\0[${name}\0=${sql}\0=${operator}\0=${marks.join().replace(MARK, '$1')}\0]`;
export const RANGE_MARK = /\0\[([^\0]*)\0=([^\0]*)\0=([^\0]*)\0=([^\0]*)\0\]/g;

/** `write` is called in the order of the SQL. SQLite's text may be stored as a blob, which equals no text. */
export function inList<Value>(
  product: Link['product'],
  kind: ArgumentKind,
  column: string,
  values: readonly Value[],
  write: (value: Value) => string,
): string {
  const hasBlobs = product === 'sqlite' && kind === 'text';
  const items = values.map((value) => (hasBlobs ? `${write(value)}, CAST(${write(value)} AS BLOB)` : write(value)));
  return `${column} IN (${items.join(', ')})`;
}

export const whereClause = (filters: readonly string[]): string =>
  filters.length > 0 ? ` WHERE ${filters.join(' AND ')}` : '';

export const lockClause = ({ locks, product }: ScanRequest): string =>
  locks && (product === 'postgresql' || product === 'mysql') ? ' FOR UPDATE' : '';
