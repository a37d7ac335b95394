/** SQLTables, SQLColumns and the privilege catalogs. */
import { allows, type Field, type Occurrence, type Right } from '../../model/schema.js';
import {
  type CatalogArguments,
  type CatalogResult,
  FORMULA,
  INTEGER,
  NAME,
  notNull,
  resultOf,
  type RowOf,
  SMALLINT,
  TABLE_COLUMNS,
  TEXT,
} from './catalog-result.js';
import type { MetadataContext } from './context.js';
import { isTableType, type ListedColumn, listedColumns, listedTables, tableType } from './listed-tables.js';
import { compareNames, nameTest, patternTest } from './name-patterns.js';
import { codeFor, datetimeSubcode, describeType, sqlTypeOf, transferLength, verboseCode } from './sql-types.js';

const TABLES = { ...TABLE_COLUMNS, TABLE_NAME: NAME, TABLE_TYPE: NAME, REMARKS: TEXT };

const TABLE_TYPES = ['LOCAL TEMPORARY', 'SYSTEM TABLE', 'TABLE', 'VIEW'];

export function tables(context: MetadataContext, args: CatalogArguments): CatalogResult {
  const { catalog, schema, table, types } = args;
  if (table === '' && !args['jdbc']) {
    const listsQualifiers = (catalog === '%' && schema === '') || (catalog === '' && schema === '%');
    if (listsQualifiers) return resultOf(TABLES, []);
    if (types === '%' && !catalog && !schema) {
      return resultOf(
        TABLES,
        (context.strictDialect ? ['SYSTEM TABLE', 'TABLE'] : TABLE_TYPES).map((TABLE_TYPE) => ({ TABLE_TYPE })),
      );
    }
  }
  // Each type may be in quotes, and LibreOffice ends the list with a comma.
  const wanted = (typeof types === 'string' ? types : '')
    .split(',')
    .map((type) => type.replaceAll("'", '').trim())
    .filter(Boolean);
  const wantsAll = args['jdbc'] ? typeof types !== 'string' : wanted.length === 0;
  const rows = listedTables(context, args, patternTest(args, 'table'))
    .filter((listed) => wantsAll || isTableType(listed, wanted))
    .sort((a, b) => TABLE_TYPES.indexOf(tableType(a)) - TABLE_TYPES.indexOf(tableType(b)))
    .map((listed) => ({
      TABLE_NAME: listed.name,
      TABLE_TYPE: tableType(listed),
    }));
  return resultOf(TABLES, rows);
}

/** What SQLColumns, SQLSpecialColumns and SQLProcedureColumns say of a type. */
export const TYPE_COLUMNS = {
  DATA_TYPE: notNull(SMALLINT),
  TYPE_NAME: notNull(NAME),
  COLUMN_SIZE: INTEGER,
  BUFFER_LENGTH: INTEGER,
  DECIMAL_DIGITS: SMALLINT,
};

/** What follows the type in SQLColumns and SQLProcedureColumns. */
export const DETAIL_COLUMNS = {
  NUM_PREC_RADIX: SMALLINT,
  NULLABLE: notNull(SMALLINT),
  REMARKS: TEXT,
  COLUMN_DEF: FORMULA,
  SQL_DATA_TYPE: notNull(SMALLINT),
  SQL_DATETIME_SUB: SMALLINT,
  CHAR_OCTET_LENGTH: INTEGER,
  ORDINAL_POSITION: notNull(INTEGER),
  IS_NULLABLE: NAME,
};

const COLUMNS = { ...TABLE_COLUMNS, COLUMN_NAME: notNull(NAME), ...TYPE_COLUMNS, ...DETAIL_COLUMNS };

export function typeCells(context: MetadataContext, column: ListedColumn): RowOf<typeof COLUMNS> {
  const type = sqlTypeOf(column.type, context.types);
  const { size } = describeType(column.type, context.types);
  const bytes = transferLength(type, size);
  return {
    DATA_TYPE: codeFor(type, context.odbcVersion),
    TYPE_NAME: type.name,
    COLUMN_SIZE: size,
    BUFFER_LENGTH: bytes,
    DECIMAL_DIGITS: type.scale,
    NUM_PREC_RADIX: type.kind === 'number' ? 10 : null,
    SQL_DATA_TYPE: verboseCode(type),
    SQL_DATETIME_SUB: datetimeSubcode(type),
    CHAR_OCTET_LENGTH: type.bytes === undefined ? bytes : null,
  };
}

function defaultText(field: Field | undefined): string | undefined {
  // The standard's word for a default that does not fit.
  return (field?.default?.length ?? 0) > FORMULA.size ? 'TRUNCATED' : field?.default;
}

export function columns(context: MetadataContext, args: CatalogArguments): CatalogResult {
  const isChosen = patternTest(args, 'column');
  const rows = listedTables(context, args, patternTest(args, 'table')).flatMap((table) =>
    listedColumns(context, table)
      .map((column, index) => ({
        TABLE_NAME: table.name,
        ...typeCells(context, column),
        COLUMN_NAME: column.name,
        NULLABLE: Number(column.nullable),
        REMARKS: column.field?.comment?.slice(0, TEXT.size).replace(/[\uD800-\uDBFF]$/, ''),
        COLUMN_DEF: defaultText(column.field),
        ORDINAL_POSITION: index + 1,
        IS_NULLABLE: column.nullable ? 'YES' : 'NO',
      }))
      .filter((row) => isChosen(row.COLUMN_NAME)),
  );
  return resultOf(COLUMNS, rows);
}

const GRANT_COLUMNS = { GRANTOR: NAME, GRANTEE: notNull(NAME), PRIVILEGE: notNull(NAME), IS_GRANTABLE: NAME };

const RIGHTS: Readonly<Record<string, Right>> = { SELECT: 'view', INSERT: 'create', UPDATE: 'edit', DELETE: 'delete' };

function grants(
  context: MetadataContext,
  { table }: Occurrence,
  privileges: readonly string[],
): RowOf<typeof GRANT_COLUMNS>[] {
  return privileges
    .filter((privilege) => privilege === 'SELECT' || (!context.readOnly && allows(table, RIGHTS[privilege]!)))
    .map((privilege) => ({ GRANTEE: context.user || 'PUBLIC', PRIVILEGE: privilege, IS_GRANTABLE: 'NO' }));
}

export function tablePrivileges(context: MetadataContext, args: CatalogArguments): CatalogResult {
  const rows = listedTables(context, args, patternTest(args, 'table')).flatMap((table) =>
    grants(context, table, table.system ? ['SELECT'] : ['DELETE', 'INSERT', 'SELECT', 'UPDATE']).map((grant) => ({
      TABLE_NAME: table.name,
      ...grant,
    })),
  );
  return resultOf({ ...TABLE_COLUMNS, ...GRANT_COLUMNS }, rows);
}

export function columnPrivileges(context: MetadataContext, args: CatalogArguments): CatalogResult {
  const isChosen = patternTest(args, 'column');
  const rows = listedTables(context, args, nameTest(args, 'table')).flatMap((table) =>
    listedColumns(context, table)
      .filter(({ name }) => isChosen(name))
      .sort((a, b) => compareNames(a.name, b.name))
      .flatMap((column) =>
        grants(context, table, column.writable ? ['INSERT', 'SELECT', 'UPDATE'] : ['SELECT']).map((grant) => ({
          TABLE_NAME: table.name,
          COLUMN_NAME: column.name,
          ...grant,
        })),
      ),
  );
  return resultOf({ ...TABLE_COLUMNS, COLUMN_NAME: notNull(NAME), ...GRANT_COLUMNS }, rows);
}
