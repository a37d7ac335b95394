/** Names and columns in a source's SQL. */
import { SqlError } from '../model/errors.js';
import type { ColumnForm, Link, LinkedColumn, Product } from '../model/links.js';
import { liveMark } from './requests.js';

type Quoting = Pick<Link, 'quote'>;

export function quoted({ quote }: Quoting, name: string): string {
  if ((quote !== '"' && quote !== '`') || name.includes('\0'))
    throw new SqlError('damaged', "A link's definition is damaged. Drop the table, and link it again.");
  return `${quote}${name.replaceAll(quote, quote + quote)}${quote}`;
}

export const quotedPath = (quoting: Quoting, path: readonly string[]): string =>
  path.map((name) => quoted(quoting, name)).join('.');

export const isBinary = (form: ColumnForm): boolean => form === 'bytes' || form === 'packed';

export const isText = (form: ColumnForm): boolean => form === 'text' || form === 'otherText';

/** The drivers of MariaDB and SQLite cut text at U+0000, so it comes from those as bytes. */
export const comesAsBytes = (product: Product, form: ColumnForm): boolean =>
  isBinary(form) || (isText(form) && (product === 'mysql' || product === 'sqlite'));

/** A MariaDB TIMESTAMP in UTC, whatever the session's time zone. The zero date is NULL. */
export const mysqlUtc = (column: string): string =>
  `(TIMESTAMP '1970-01-01 00:00:00' + INTERVAL NULLIF(UNIX_TIMESTAMP(${column}), 0) SECOND)`;

/** One of our timestamps, which are in UTC, as PostgreSQL's `timestamptz`. */
export const postgresZoned = (timestamp: string): string => `(${timestamp} AT TIME ZONE 'UTC')`;

/** Links that the first release made do not tell MariaDB's TIMESTAMP from its DATETIME. */
export const mayBeZoned = (product: Product, form: ColumnForm): boolean =>
  form === 'zonedTimestamp' || (form === 'timestamp' && product === 'mysql');

/** Any SQLite column may hold a REAL, of which a cast keeps only 15 digits. */
export function sqliteValue(column: string, form: ColumnForm): string {
  const exact = `CASE typeof(${column}) WHEN 'real' THEN quote(${column}) ELSE ${column} END`;
  return `CAST(${exact} AS ${comesAsBytes('sqlite', form) ? 'BLOB' : 'TEXT'})`;
}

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
      return `(${column} AT TIME ZONE 'UTC')`;
    default:
      return column;
  }
}

type Dialect = Pick<Link, 'product' | 'quote'>;

export const qualified = (quoting: Quoting, alias: string, name: string): string =>
  `${alias && `${alias}.`}${quoted(quoting, name)}`;

/** A column as it is compared with our values. `alias` may be empty. */
export function compares(link: Dialect, alias: string, { name, form }: LinkedColumn): string {
  const column = qualified(link, alias, name);
  if (link.product === 'postgresql') return form === 'zonedTimestamp' ? postgresValue(column, form) : column;
  const dependsOnType = mayBeZoned(link.product, form) || form === 'real';
  return link.product === 'mysql' && dependsOnType ? liveMark(name, column) : column;
}

/** What to select for a column. The source writes it as text, since drivers round what they convert themselves. */
export function selected(link: Dialect, alias: string, linked: LinkedColumn): string {
  const { product } = link;
  const { form } = linked;
  const column = qualified(link, alias, linked.name);
  if (product === 'sqlite') return sqliteValue(column, form);
  if (isBinary(form) || product === 'other') return column;
  if (product === 'postgresql') return form === 'text' ? column : `CAST(${postgresValue(column, form)} AS text)`;
  if (isText(form)) return `CAST(CONVERT(${column} USING utf8mb4) AS BINARY)`;
  return `CAST(${form === 'bits' ? `${column} + 0` : compares(link, alias, linked)} AS CHAR)`;
}
