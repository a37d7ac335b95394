/** The catalog calls in the shapes that DatabaseMetaData gives them. Most are ODBC's, with other or more columns. */
import { findNamed } from '../../model/schema.js';
import type { Value } from '../../protocol/values.js';
import {
  BIGINT,
  BIT,
  type CatalogArguments,
  type CatalogCall,
  type CatalogResult,
  FORMULA,
  INTEGER,
  type Layout,
  NAME,
  resultOf,
  type RowOf,
  SMALLINT,
  TABLE_COLUMNS,
  TEXT,
} from './catalog-result.js';
import type { MetadataContext } from './context.js';
import { jdbcFacts } from './jdbc-facts.js';
import { foreignKeys, statistics } from './key-catalog.js';
import { hasCounter, listedTables, listsCounters, ROW_ID, ROW_VERSION } from './listed-tables.js';
import { compareNames, patternTest } from './name-patterns.js';
import { columns, tables, typeCells } from './table-catalog.js';
import { typeInfo } from './type-catalog.js';

type Row = RowOf<Layout>;

/** ODBC's codes for NTEXT and NCHAR. Every other type has the same code in both. */
const JDBC_TYPES = new Map<Value | undefined, number>([
  [-10, -16],
  [-8, -15],
]);

/** Columns by their names, separated by blanks, all of one type. */
function all(type: Layout[string], names: string): Layout {
  return Object.fromEntries(names.split(' ').map((name) => [name, type]));
}

function rowsOf({ columns, rows }: CatalogResult): Row[] {
  return rows.map((values) => {
    const row = Object.fromEntries(columns.map(({ name }, position) => [name, values[position]]));
    return { ...row, DATA_TYPE: JDBC_TYPES.get(row['DATA_TYPE']) ?? row['DATA_TYPE'] };
  });
}

/** A column of `changes` replaces the one with its name, or else comes last. */
function reshaped(result: CatalogResult, changes: Layout, rows = rowsOf(result)): CatalogResult {
  const layout = Object.fromEntries(result.columns.map(({ name, ...column }) => [name, column]));
  return resultOf({ ...layout, ...changes }, rows);
}

const yesOrNo = (isSo: boolean | undefined): string => (isSo ? 'YES' : 'NO');

function jdbcColumns(context: MetadataContext, args: CatalogArguments): CatalogResult {
  const result = columns(context, args);
  const fieldsOf = new Map(context.schema.occurrences.map(({ name, table }) => [name, table?.fields]));
  const rows = rowsOf(result).map((row) => {
    const field = findNamed(fieldsOf.get(row['TABLE_NAME'] as string) ?? [], row['COLUMN_NAME'] as string);
    const isCounter = !field && fieldsOf.has(row['TABLE_NAME'] as string);
    return {
      ...row,
      IS_AUTOINCREMENT: yesOrNo(field ? field.serial : isCounter && row['COLUMN_NAME'] === ROW_ID.name),
      IS_GENERATEDCOLUMN: yesOrNo(field ? field.class !== 'normal' : isCounter),
    };
  });
  const added = {
    ...all(NAME, 'SCOPE_CATALOG SCOPE_SCHEMA SCOPE_TABLE'),
    SOURCE_DATA_TYPE: SMALLINT,
    ...all(NAME, 'IS_AUTOINCREMENT IS_GENERATEDCOLUMN'),
  };
  return reshaped(result, added, rows);
}

function pseudoColumns(context: MetadataContext, args: CatalogArguments): CatalogResult {
  const isChosen = patternTest(args, 'column');
  const hidden = listsCounters(context) ? [] : [ROW_ID, ROW_VERSION].filter(({ name }) => isChosen(name));
  const rows = listedTables(context, args, patternTest(args, 'table')).flatMap((table) =>
    hidden
      .filter((column) => hasCounter(table, column))
      .map((column) => ({
        ...typeCells(context, column),
        TABLE_NAME: table.name,
        COLUMN_NAME: column.name,
        COLUMN_USAGE: 'NO_USAGE_RESTRICTIONS',
        IS_NULLABLE: 'NO',
      })),
  );
  const layout: Layout = {
    ...TABLE_COLUMNS,
    COLUMN_NAME: NAME,
    ...all(INTEGER, 'DATA_TYPE COLUMN_SIZE DECIMAL_DIGITS NUM_PREC_RADIX'),
    ...{ COLUMN_USAGE: NAME, REMARKS: TEXT, CHAR_OCTET_LENGTH: INTEGER, IS_NULLABLE: NAME },
  };
  return resultOf(layout, rows);
}

function jdbcTypeInfo(context: MetadataContext): CatalogResult {
  const rows = rowsOf(typeInfo(context, {}))
    .map((row): Row => ({
      ...row,
      PRECISION: row['COLUMN_SIZE'],
      UNSIGNED_ATTRIBUTE: row['UNSIGNED_ATTRIBUTE'] ?? 0,
      AUTO_INCREMENT: row['AUTO_UNIQUE_VALUE'] ?? 0,
    }))
    .sort((a, b) => Number(a['DATA_TYPE']) - Number(b['DATA_TYPE']));
  const layout: Layout = {
    ...{ TYPE_NAME: NAME, DATA_TYPE: INTEGER, PRECISION: INTEGER },
    ...all(NAME, 'LITERAL_PREFIX LITERAL_SUFFIX CREATE_PARAMS'),
    ...{ NULLABLE: SMALLINT, CASE_SENSITIVE: BIT, SEARCHABLE: SMALLINT },
    ...all(BIT, 'UNSIGNED_ATTRIBUTE FIXED_PREC_SCALE AUTO_INCREMENT'),
    ...{ LOCAL_TYPE_NAME: NAME, MINIMUM_SCALE: SMALLINT, MAXIMUM_SCALE: SMALLINT },
    ...all(INTEGER, 'SQL_DATA_TYPE SQL_DATETIME_SUB NUM_PREC_RADIX'),
  };
  return resultOf(layout, rows);
}

/** The row about the table itself has no figures to give, and tools take it for an index without a name. */
function indexInfo(context: MetadataContext, args: CatalogArguments): CatalogResult {
  const result = statistics(context, args);
  const rows = rowsOf(result).filter((row) => row['INDEX_NAME'] !== null);
  return reshaped(result, { NON_UNIQUE: BIT, CARDINALITY: BIGINT, PAGES: BIGINT }, rows);
}

/** Keys stay whole and in order, also where two join the same pair of tables. */
function jdbcForeignKeys(context: MetadataContext, args: CatalogArguments): CatalogResult {
  const result = foreignKeys(context, args);
  const by = (a: Row, b: Row, name: string): number => compareNames(a[name] as string, b[name] as string);
  const rows = rowsOf(result).sort(
    (a, b) => by(a, b, 'FKTABLE_NAME') || by(a, b, 'PKTABLE_NAME') || by(a, b, 'FK_NAME'),
  );
  return reshaped(result, {}, rows);
}

const empty = (layout: Layout) => (): CatalogResult => resultOf(layout, []);

const routine = (kind: string): Layout => all(NAME, `${kind}_CAT ${kind}_SCHEM ${kind}_NAME`);
const ARGUMENT: Layout = {
  ...{ COLUMN_NAME: NAME, COLUMN_TYPE: SMALLINT, DATA_TYPE: INTEGER, TYPE_NAME: NAME },
  ...{ ...all(INTEGER, 'PRECISION LENGTH'), ...all(SMALLINT, 'SCALE RADIX NULLABLE'), REMARKS: TEXT },
};
const SQL_TYPE = all(INTEGER, 'SQL_DATA_TYPE SQL_DATETIME_SUB');
const PLACE = { CHAR_OCTET_LENGTH: INTEGER, ORDINAL_POSITION: INTEGER, IS_NULLABLE: NAME };
const USER_TYPE = routine('TYPE');

/** A call that is not here has the same result in both interfaces. */
export const JDBC_CALLS: Readonly<Record<string, CatalogCall>> = {
  facts: (context) =>
    resultOf(
      { NAME, VALUE: FORMULA },
      Object.entries(jdbcFacts(context)).map(([name, value]) => ({ NAME: name, VALUE: String(value) || null })),
    ),
  tables: (context, args) =>
    reshaped(tables(context, args), { ...USER_TYPE, ...all(NAME, 'SELF_REFERENCING_COL_NAME REF_GENERATION') }),
  tableTypes: (context) => resultOf({ TABLE_TYPE: NAME }, rowsOf(tables(context, { table: '', types: '%' }))),
  columns: jdbcColumns,
  pseudoColumns,
  typeInfo: jdbcTypeInfo,
  statistics: indexInfo,
  foreignKeys: jdbcForeignKeys,

  catalogs: empty({ TABLE_CAT: NAME }),
  schemas: empty(all(NAME, 'TABLE_SCHEM TABLE_CATALOG')),
  clientInfoProperties: empty({ NAME, MAX_LEN: INTEGER, DEFAULT_VALUE: TEXT, DESCRIPTION: TEXT }),
  procedures: empty({
    ...{ ...routine('PROCEDURE'), ...all(NAME, 'RESERVED1 RESERVED2 RESERVED3') },
    ...{ REMARKS: TEXT, PROCEDURE_TYPE: SMALLINT, SPECIFIC_NAME: NAME },
  }),
  procedureColumns: empty({
    ...{ ...routine('PROCEDURE'), ...ARGUMENT, COLUMN_DEF: TEXT },
    ...{ ...SQL_TYPE, ...PLACE, SPECIFIC_NAME: NAME },
  }),
  functions: empty({ ...routine('FUNCTION'), REMARKS: TEXT, FUNCTION_TYPE: SMALLINT, SPECIFIC_NAME: NAME }),
  functionColumns: empty({ ...routine('FUNCTION'), ...ARGUMENT, ...PLACE, SPECIFIC_NAME: NAME }),
  userTypes: empty({ ...USER_TYPE, CLASS_NAME: NAME, DATA_TYPE: INTEGER, REMARKS: TEXT, BASE_TYPE: SMALLINT }),
  superTypes: empty({ ...USER_TYPE, ...routine('SUPERTYPE') }),
  superTables: empty({ ...TABLE_COLUMNS, SUPERTABLE_NAME: NAME }),
  attributes: empty({
    ...{ ...USER_TYPE, ATTR_NAME: NAME, DATA_TYPE: INTEGER, ATTR_TYPE_NAME: NAME },
    ...{ ...all(INTEGER, 'ATTR_SIZE DECIMAL_DIGITS NUM_PREC_RADIX NULLABLE'), REMARKS: TEXT, ATTR_DEF: TEXT },
    ...{ ...SQL_TYPE, ...PLACE, ...all(NAME, 'SCOPE_CATALOG SCOPE_SCHEMA SCOPE_TABLE'), SOURCE_DATA_TYPE: SMALLINT },
  }),
};
