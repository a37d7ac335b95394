/** Tables whose rows live in another ODBC source. ts/external plans and runs the statements that name them. */
import { allFields, type BaseTable, type Field } from './schema.js';
import { ROWID_COLUMN, valueColumn } from './storage-names.js';

export type Product = 'postgresql' | 'mysql' | 'sqlite' | 'other';

/**
 * How the source holds a column's values. `otherText` is read as text, but the source compares it in some way of its
 * own. `packed` is a container with all its streams, or a field's later repetitions.
 */
export type ColumnForm =
  | ('integer' | 'decimal' | 'real' | 'bits')
  | ('text' | 'otherText')
  | ('date' | 'time' | 'duration' | 'timestamp' | 'zonedTimestamp')
  | ('bytes' | 'packed');

export interface LinkedColumn {
  readonly name: string;
  readonly form: ColumnForm;
  /** The places that the source keeps after the point, of a number or of seconds. */
  readonly scale?: number;
  readonly notNull?: boolean;
}

export interface Link {
  /** A random id, under which each user keeps the connection string outside the file. */
  readonly source: string;
  readonly product: Product;
  /** What the source puts around names. */
  readonly quote: string;
  /** The table's name at the source, after its schema's if that is needed. */
  readonly path: readonly string[];
  /** By the name that the column would have in SQLite. ROWID and ROWMODID need not be among them. */
  readonly columns: Readonly<Record<string, LinkedColumn>>;
  /** The names, among `columns`, that tell the rows apart. */
  readonly key: readonly string[];
}

/** The widths in which the virtual table `fm_remote` comes. */
export const REMOTE_WIDTHS = [16, 128, 4096] as const;

/** None for a local table, and for a link whose key is its ROWID alone. */
export function keyFields(table: BaseTable): Field[] {
  const fields = allFields(table);
  return table.link?.key.flatMap((column) => fields.find((field) => valueColumn(field) === column) ?? []) ?? [];
}

/** A link's ROWID is its key, where that is one integer which the account may see. */
export function hasRowIds(table: BaseTable): boolean {
  const { link, fields } = table;
  return !link || (ROWID_COLUMN in link.columns && keyFields(table).every((field) => fields.includes(field)));
}
