/** Names and columns in a source's SQL. */
import { SqlError } from '../model/errors.js';
import type { ColumnForm, Link, Product } from '../model/links.js';

type Quoting = Pick<Link, 'quote'>;

export function quoted({ quote }: Quoting, name: string): string {
  if ((quote !== '"' && quote !== '`') || name.includes('\0'))
    throw new SqlError('damaged', "A link's definition is damaged. Drop the table, and link it again.");
  return `${quote}${name.replaceAll(quote, quote + quote)}${quote}`;
}

export const quotedPath = (quoting: Quoting, path: readonly string[]): string =>
  path.map((name) => quoted(quoting, name)).join('.');

export const isBinary = (form: ColumnForm): boolean => form === 'bytes' || form === 'packed';

/** A PostgreSQL column as a value that compares and adds up as fmsql's does. A time is a number of seconds. */
export function postgresValue(column: string, form: ColumnForm): string {
  switch (form) {
    case 'real':
      return `CAST(CAST(${column} AS text) AS numeric)`;
    case 'bits':
      return `CAST(${column} AS integer)`;
    case 'text':
      return `NULLIF(${column}, '')`;
    case 'otherText':
      return `NULLIF(CAST(${column} AS text) COLLATE "C", '')`;
    case 'time':
    case 'duration':
      return `CAST(EXTRACT(EPOCH FROM ${column}) AS numeric)`;
    case 'zonedTimestamp':
      return `CAST(${column} AS timestamp)`;
    default:
      return column;
  }
}

/** What to select for a column. The source writes it as text, since drivers round what they convert themselves. */
export function selected(product: Product, column: string, form: ColumnForm): string {
  if (isBinary(form) || form === 'text' || product === 'other') return column;
  if (product === 'postgresql') return `CAST(${postgresValue(column, form)} AS text)`;
  if (product === 'mysql') return `CAST(${form === 'bits' ? `${column} + 0` : column} AS CHAR)`;
  return form === 'real' ? `quote(${column})` : `CAST(${column} AS TEXT)`;
}
