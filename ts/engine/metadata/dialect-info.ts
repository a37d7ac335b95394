/** What SQLGetInfo says of the SQL that the engine takes. test/driver/c/advertised.c runs each feature. */

import { LIMITS as ENGINE_LIMITS } from '../../model/limits.js';

type Answers = Readonly<Record<number, string | number>>;

const NO_LIMIT = 0;
const MAX_NAME_LENGTH = ENGINE_LIMITS.nameCharacters;

/** The reserved words that ODBC's own list lacks. */
const KEYWORDS =
  'BINARY,BLOB,BOOLEAN,CHR,CURDATE,CURTIME,CURTIMESTAMP,DATEVAL,DAYNAME,DAYOFWEEK,EVERY,FEWER_FOLDERS,GETAS,LENGTH,' +
  'LIMIT,LONGVARBINARY,LTRIM,MONTHNAME,NUMVAL,OFFSET,PART,PERCENT,PUTAS,RANDOM,RENAME,ROUND,ROW,ROWID,RTRIM,SECURE,' +
  'STRVAL,SUBSTR,TIES,TIMESTAMPVAL,TIMEVAL,TODAY,TOP,TRUNCATE,USERNAME,VARBINARY';

const NAMES: Answers = {
  /* IDENTIFIER_CASE: kept, and ignored */ 28: 4,
  /* QUOTED_IDENTIFIER_CASE */ 93: 4,
  /* IDENTIFIER_QUOTE_CHAR */ 29: '"',
  /* SPECIAL_CHARACTERS */ 94: '',
  /* KEYWORDS */ 89: KEYWORDS,
  /* TABLE_TERM */ 45: 'table',
  /* SCHEMA_TERM */ 39: '',
  /* SCHEMA_USAGE */ 91: 0,
  /* CATALOG_NAME */ 10003: 'N',
  /* CATALOG_NAME_SEPARATOR */ 41: '',
  /* CATALOG_TERM */ 42: '',
  /* CATALOG_USAGE */ 92: 0,
  /* CATALOG_LOCATION */ 114: 0,
  /* PROCEDURE_TERM */ 40: '',
  /* PROCEDURES */ 21: 'N',
  /* ACCESSIBLE_PROCEDURES */ 20: 'N',
};

const LIMITS: Answers = {
  /* MAX_COLUMN_NAME_LEN */ 30: MAX_NAME_LENGTH,
  /* MAX_TABLE_NAME_LEN */ 35: MAX_NAME_LENGTH,
  /* MAX_IDENTIFIER_LEN */ 10005: MAX_NAME_LENGTH,
  /* MAX_SCHEMA_NAME_LEN */ 32: 0,
  /* MAX_PROCEDURE_NAME_LEN */ 33: 0,
  /* MAX_CATALOG_NAME_LEN */ 34: 0,
  /* MAX_COLUMNS_IN_GROUP_BY */ 97: NO_LIMIT,
  /* MAX_COLUMNS_IN_INDEX */ 98: NO_LIMIT,
  /* MAX_COLUMNS_IN_ORDER_BY */ 99: NO_LIMIT,
  /* MAX_COLUMNS_IN_SELECT */ 100: NO_LIMIT,
  /* MAX_COLUMNS_IN_TABLE */ 101: ENGINE_LIMITS.fieldsInTable,
  /* MAX_INDEX_SIZE */ 102: NO_LIMIT,
  /* MAX_ROW_SIZE_INCLUDES_LONG */ 103: 'Y',
  /* MAX_ROW_SIZE */ 104: NO_LIMIT,
  /* MAX_STATEMENT_LEN */ 105: ENGINE_LIMITS.statementCharacters,
  /* MAX_TABLES_IN_SELECT */ 106: ENGINE_LIMITS.tablesInJoin,
  /* MAX_USER_NAME_LEN */ 107: NO_LIMIT,
  /* MAX_CHAR_LITERAL_LEN */ 108: NO_LIMIT,
  /* MAX_BINARY_LITERAL_LEN */ 112: NO_LIMIT,
};

const QUERIES: Answers = {
  /* ODBC_SQL_CONFORMANCE: core */ 15: 1,
  /* SQL_CONFORMANCE: SQL-92 entry */ 118: 0x1,
  /* CONCAT_NULL_BEHAVIOR: NULL counts as empty text */ 22: 1,
  /* EXPRESSIONS_IN_ORDERBY */ 27: 'Y',
  /* ORDER_BY_COLUMNS_IN_SELECT */ 90: 'N',
  /* NULL_COLLATION: low */ 85: 1,
  /* COLLATION_SEQ */ 10004: 'UTF-8',
  /* CORRELATION_NAME: any */ 74: 2,
  /* COLUMN_ALIAS */ 87: 'Y',
  /* GROUP_BY: contains the select list */ 88: 2,
  /* SUBQUERIES: comparison, EXISTS, IN, quantified, correlated */ 95: 0x1f,
  /* UNION: and UNION ALL */ 96: 0x3,
  /* LIKE_ESCAPE_CLAUSE */ 113: 'Y',
  /* OUTER_JOINS */ 38: 'Y',
  /* OJ_CAPABILITIES: all */ 115: 0x7f,
  /* OJ_CAPABILITIES, as ODBC 2 numbers it */ 65003: 0x7f,
  /* DATETIME_LITERALS: date, time, timestamp */ 119: 0x7,
  /* SQL92_PREDICATES: EXISTS, IS [NOT] NULL, LIKE, IN, BETWEEN, comparison, quantified */ 160: 0x3e07,
  /* SQL92_RELATIONAL_JOIN_OPERATORS: CROSS, EXCEPT, FULL, INNER, INTERSECT, LEFT, NATURAL, RIGHT */ 161: 0x1fe,
  /* SQL92_ROW_VALUE_CONSTRUCTOR: expression, NULL, DEFAULT */ 163: 0x7,
  /* SQL92_VALUE_EXPRESSIONS: CASE, CAST, COALESCE, NULLIF */ 165: 0xf,
  /* AGGREGATE_FUNCTIONS: AVG, COUNT, MAX, MIN, SUM, DISTINCT, ALL */ 169: 0x7f,
  /* INSERT_STATEMENT: literals, searched */ 172: 0x3,
};

const DEFINITIONS: Answers = {
  /* CREATE_TABLE: with column constraints, defaults and table constraints */ 132: 0x1601,
  /* ALTER_TABLE: add a column, with constraints or a default; drop one; set or drop a default */ 86: 0x36b,
  /* DROP_TABLE */ 141: 0x1,
  /* DDL_INDEX: create, drop */ 170: 0x3,
  /* INDEX_KEYWORDS */ 148: 0,
  /* NON_NULLABLE_COLUMNS */ 75: 1,
  /* INTEGRITY */ 73: 'N',
  /* INFO_SCHEMA_VIEWS */ 149: 0,
  /* ALTER_DOMAIN */ 117: 0,
  /* CREATE_ASSERTION */ 127: 0,
  /* CREATE_CHARACTER_SET */ 128: 0,
  /* CREATE_COLLATION */ 129: 0,
  /* CREATE_DOMAIN */ 130: 0,
  /* CREATE_SCHEMA */ 131: 0,
  /* CREATE_TRANSLATION */ 133: 0,
  /* CREATE_VIEW */ 134: 0x1,
  /* DROP_ASSERTION */ 136: 0,
  /* DROP_CHARACTER_SET */ 137: 0,
  /* DROP_COLLATION */ 138: 0,
  /* DROP_DOMAIN */ 139: 0,
  /* DROP_SCHEMA */ 140: 0,
  /* DROP_TRANSLATION */ 142: 0,
  /* DROP_VIEW */ 143: 0x1,
  /* SQL92_FOREIGN_KEY_DELETE_RULE */ 156: 0,
  /* SQL92_FOREIGN_KEY_UPDATE_RULE */ 157: 0,
  /* SQL92_GRANT */ 158: 0,
  /* SQL92_REVOKE */ 162: 0,
};

const FUNCTIONS: Answers = {
  /* CONVERT_FUNCTIONS: CONVERT, CAST */ 48: 0x3,
  /* NUMERIC_FUNCTIONS: all */ 49: 0xffffff,
  /* STRING_FUNCTIONS: all but DIFFERENCE */ 50: 0xff7fff,
  /* SYSTEM_FUNCTIONS: all */ 51: 0x7,
  /* TIMEDATE_FUNCTIONS: all */ 52: 0x1fffff,
  /* TIMEDATE_ADD_INTERVALS: all */ 109: 0x1ff,
  /* TIMEDATE_DIFF_INTERVALS: all */ 110: 0x1ff,
  /* SQL92_DATETIME_FUNCTIONS: all */ 155: 0x7,
  /* SQL92_NUMERIC_VALUE_FUNCTIONS: all */ 159: 0x3f,
  /* SQL92_STRING_FUNCTIONS: LOWER, UPPER, SUBSTRING, TRIM */ 164: 0xee,
};

/** The SQL_CVT_ bits of every type of each kind. */
const TO = { text: 0xe00301, number: 0x70fe, date: 0x8000, time: 0x10000, timestamp: 0x20000 };

function conversions(sources: readonly number[], targets: number): Answers {
  return Object.fromEntries(sources.map((source) => [source, targets]));
}

/** The SQL_CONVERT_ answers. */
const CONVERSIONS: Answers = {
  ...conversions([56, 62, 70, 122, 125, 126], TO.text | TO.number | TO.date | TO.time | TO.timestamp),
  ...conversions([53, 55, 58, 59, 60, 61, 63, 64, 65, 68], TO.text | TO.number),

  /* CONVERT_DATE */ 57: TO.text | TO.date | TO.timestamp,
  /* CONVERT_TIME */ 66: TO.text | TO.time,
  /* CONVERT_TIMESTAMP */ 67: TO.text | TO.date | TO.time | TO.timestamp,
  // Binary data, intervals and GUID.
  ...conversions([54, 69, 71, 123, 124, 173], 0),
};

/** What `Dialect=FileMaker` takes away. Clients then do that work themselves. */
const STRICT: Answers = {
  /* ODBC_SQL_CONFORMANCE: minimum */ 15: 0,
  /* LIKE_ESCAPE_CLAUSE */ 113: 'N',
  /* OUTER_JOINS: in the {oj} escape */ 38: 'N',
  /* OJ_CAPABILITIES */ 115: 0,
  /* OJ_CAPABILITIES, as ODBC 2 numbers it */ 65003: 0,
  /* SQL92_STRING_FUNCTIONS: LOWER, UPPER, TRIM */ 164: 0xe6,
  /* DDL_INDEX */ 170: 0,
  /* CREATE_VIEW */ 134: 0,
  /* DROP_VIEW */ 143: 0,
  /* SQL92_RELATIONAL_JOIN_OPERATORS: INNER, LEFT */ 161: 0x50,
  /* SQL92_NUMERIC_VALUE_FUNCTIONS */ 159: 0,
  /* CREATE_TABLE: with column constraints and defaults */ 132: 0x601,
  /* CONVERT_FUNCTIONS: CAST */ 48: 0x2,
  /* NUMERIC_FUNCTIONS */ 49: 0,
  /* STRING_FUNCTIONS */ 50: 0,
  /* SYSTEM_FUNCTIONS */ 51: 0,
  /* TIMEDATE_FUNCTIONS */ 52: 0,
  /* TIMEDATE_ADD_INTERVALS */ 109: 0,
  /* TIMEDATE_DIFF_INTERVALS */ 110: 0,
};

export function dialectInfo(strict: boolean): Answers {
  return { ...NAMES, ...LIMITS, ...QUERIES, ...DEFINITIONS, ...FUNCTIONS, ...CONVERSIONS, ...(strict && STRICT) };
}
