/** SQLGetTypeInfo. */
import type { FieldKind } from '../../model/schema.js';
import {
  type CatalogArguments,
  type CatalogResult,
  INTEGER,
  NAME,
  notNull,
  resultOf,
  type RowOf,
  SMALLINT,
} from './catalog-result.js';
import type { MetadataContext } from './context.js';
import { allSqlTypes, codeFor, datetimeSubcode, type SqlType, verboseCode } from './sql-types.js';

const TYPE_INFO = {
  TYPE_NAME: notNull(NAME),
  DATA_TYPE: notNull(SMALLINT),
  COLUMN_SIZE: INTEGER,
  LITERAL_PREFIX: NAME,
  LITERAL_SUFFIX: NAME,
  CREATE_PARAMS: NAME,
  NULLABLE: notNull(SMALLINT),
  CASE_SENSITIVE: notNull(SMALLINT),
  SEARCHABLE: notNull(SMALLINT),
  UNSIGNED_ATTRIBUTE: SMALLINT,
  FIXED_PREC_SCALE: notNull(SMALLINT),
  AUTO_UNIQUE_VALUE: SMALLINT,
  LOCAL_TYPE_NAME: NAME,
  MINIMUM_SCALE: SMALLINT,
  MAXIMUM_SCALE: SMALLINT,
  SQL_DATA_TYPE: notNull(SMALLINT),
  SQL_DATETIME_SUB: SMALLINT,
  NUM_PREC_RADIX: INTEGER,
  INTERVAL_PRECISION: SMALLINT,
};

const SEARCHABLE = { never: 0, exceptLike: 2, always: 3 };

const KIND_TRAITS: Record<FieldKind, { prefix?: string; searchable: number }> = {
  text: { prefix: "'", searchable: SEARCHABLE.always },
  number: { searchable: SEARCHABLE.exceptLike },
  date: { prefix: "DATE '", searchable: SEARCHABLE.exceptLike },
  time: { prefix: "TIME '", searchable: SEARCHABLE.exceptLike },
  timestamp: { prefix: "TIMESTAMP '", searchable: SEARCHABLE.exceptLike },
  container: { prefix: "X'", searchable: SEARCHABLE.never },
};

function typeRow(type: SqlType, code: number): RowOf<typeof TYPE_INFO> {
  const { prefix, searchable } = KIND_TRAITS[type.kind];
  const isNumber = type.kind === 'number';
  return {
    TYPE_NAME: type.name,
    DATA_TYPE: code,
    COLUMN_SIZE: type.size,
    LITERAL_PREFIX: prefix,
    LITERAL_SUFFIX: prefix && "'",
    CREATE_PARAMS: type.createParams,
    NULLABLE: 1,
    CASE_SENSITIVE: Number(type.kind === 'text'),
    SEARCHABLE: searchable,
    UNSIGNED_ATTRIBUTE: isNumber ? Number(type.size === 1) : null,
    FIXED_PREC_SCALE: 0,
    AUTO_UNIQUE_VALUE: isNumber ? 0 : null,
    LOCAL_TYPE_NAME: type.name,
    MINIMUM_SCALE: type.scale === undefined ? null : 0,
    MAXIMUM_SCALE: type.scale,
    SQL_DATA_TYPE: verboseCode(type),
    SQL_DATETIME_SUB: datetimeSubcode(type),
    NUM_PREC_RADIX: isNumber ? 10 : null,
  };
}

/** `type` may be in the numbering of either ODBC version, since driver managers differ in whether they map it. */
export function typeInfo(context: MetadataContext, args: CatalogArguments): CatalogResult {
  const wanted = args['type'];
  const rows = allSqlTypes(context.types)
    .filter((type) => !wanted || wanted === type.code || wanted === codeFor(type, 2))
    .map((type) => ({ type, code: codeFor(type, context.odbcVersion) }))
    .sort((a, b) => a.code - b.code)
    .map(({ type, code }) => typeRow(type, code));
  return resultOf(TYPE_INFO, rows);
}
