/** The form of a catalog call's arguments and of its result. */
import type { CatalogRequest, ColumnDescription } from '../../protocol/messages.js';
import type { Value } from '../../protocol/values.js';
import type { MetadataContext } from './context.js';
import { type SqlTypeName, sqlTypeNamed } from './sql-types.js';

export type CatalogArguments = CatalogRequest['arguments'];

export interface CatalogResult {
  columns: ColumnDescription[];
  rows: Value[][];
}

export type CatalogCall = (context: MetadataContext, args: CatalogArguments) => CatalogResult;

/** The columns of a result in order, each with the type that the standard gives it. */
export type Layout = Readonly<Record<string, Omit<ColumnDescription, 'name'>>>;

function columnOf(name: SqlTypeName, size?: number): Omit<ColumnDescription, 'name'> {
  const type = sqlTypeNamed(name);
  return { type: type.code, typeName: name, size: size ?? type.size, scale: 0, nullable: true };
}

export const NAME = columnOf('VARCHAR', 128);
export const TEXT = columnOf('VARCHAR', 254);
export const FORMULA = columnOf('VARCHAR', 4000);
export const LETTER = columnOf('CHAR', 1);
export const BIT = columnOf('BIT');
export const SMALLINT = columnOf('SMALLINT');
export const INTEGER = columnOf('INTEGER');
export const BIGINT = columnOf('BIGINT');

export function notNull(column: Layout[string]): Layout[string] {
  return { ...column, nullable: false };
}

/** Every catalog result about a table starts with these. There are no catalogs or schemas, so two are always NULL. */
export const TABLE_COLUMNS = { TABLE_CAT: NAME, TABLE_SCHEM: NAME, TABLE_NAME: notNull(NAME) };

/** A cell that a row leaves out is NULL. */
export type RowOf<Columns extends Layout> = { readonly [Name in keyof Columns]?: Value | undefined };

export function resultOf<Columns extends Layout>(layout: Columns, rows: readonly RowOf<Columns>[]): CatalogResult {
  const names = Object.keys(layout);
  return {
    columns: Object.entries(layout).map(([name, column]) => ({ name, ...column })),
    rows: rows.map((row) => names.map((name) => row[name] ?? null)),
  };
}
