/**
 * DatabaseMetaData's single answers, by the names of its methods. They follow from SQLGetInfo's, so that the two
 * drivers cannot disagree. The driver takes an answer that is left out to be false, 0 or empty.
 */
import type { MetadataContext } from './context.js';
import { infoAnswers } from './info.js';

type Info = ReturnType<typeof infoAnswers>;
type Facts = Record<string, string | number | boolean>;

/** The JDBC facts that repeat an answer of SQLGetInfo, by its number. */
const COPIED = {
  ...{ getUserName: 47, getDatabaseProductName: 17, getIdentifierQuoteString: 29, getSQLKeywords: 89 },
  ...{ getSearchStringEscape: 14, getExtraNameCharacters: 94, getDefaultTransactionIsolation: 26 },
  ...{ getSchemaTerm: 39, getProcedureTerm: 40, getCatalogTerm: 42, getCatalogSeparator: 41 },
  ...{ getMaxBinaryLiteralLength: 112, getMaxCharLiteralLength: 108, getMaxColumnNameLength: 30 },
  ...{ getMaxColumnsInGroupBy: 97, getMaxColumnsInIndex: 98, getMaxColumnsInOrderBy: 99, getMaxColumnsInSelect: 100 },
  ...{ getMaxColumnsInTable: 101, getMaxConnections: 0, getMaxCursorNameLength: 31, getMaxIndexLength: 102 },
  ...{ getMaxRowSize: 104, getMaxStatementLength: 105, getMaxStatements: 1, getMaxTableNameLength: 35 },
  ...{ getMaxTablesInSelect: 106, getMaxUserNameLength: 107 },
};

/** Each holds if the answer with that number is the value given. */
const EQUALS: Record<string, readonly [number, string | number]> = {
  isReadOnly: [25, 'Y'],
  allTablesAreSelectable: [19, 'Y'],
  nullsAreSortedLow: [85, 1],
  nullPlusNonNullIsNull: [22, 0],
  storesMixedCaseIdentifiers: [28, 4],
  storesMixedCaseQuotedIdentifiers: [93, 4],
  supportsColumnAliasing: [87, 'Y'],
  supportsTableCorrelationNames: [74, 2],
  supportsExpressionsInOrderBy: [27, 'Y'],
  supportsOrderByUnrelated: [90, 'N'],
  supportsGroupBy: [88, 2],
  supportsGroupByUnrelated: [88, 2],
  supportsGroupByBeyondSelect: [88, 2],
  supportsLikeEscapeClause: [113, 'Y'],
  supportsMultipleTransactions: [37, 'Y'],
  supportsNonNullableColumns: [75, 1],
  supportsCoreSQLGrammar: [15, 1],
  supportsOpenCursorsAcrossCommit: [23, 2],
  supportsOpenCursorsAcrossRollback: [24, 2],
  supportsOpenStatementsAcrossCommit: [23, 2],
  supportsOpenStatementsAcrossRollback: [24, 2],
  doesMaxRowSizeIncludeBlobs: [103, 'Y'],
  supportsTransactions: [46, 2],
  supportsDataDefinitionAndDataManipulationTransactions: [46, 2],
};

/** Each holds if the answer with that number has the bit given. */
const BITS: Record<string, readonly [number, number]> = {
  supportsAlterTableWithAddColumn: [86, 0x1],
  supportsAlterTableWithDropColumn: [86, 0x2],
  supportsConvert: [48, 0x1],
  supportsANSI92EntryLevelSQL: [118, 0x1],
  supportsOuterJoins: [161, 0x40],
  supportsLimitedOuterJoins: [161, 0x40],
  supportsFullOuterJoins: [161, 0x8],
  supportsPositionedDelete: [80, 0x1],
  supportsPositionedUpdate: [80, 0x2],
  supportsSelectForUpdate: [80, 0x4],
  supportsSubqueriesInComparisons: [95, 0x1],
  supportsSubqueriesInExists: [95, 0x2],
  supportsSubqueriesInIns: [95, 0x4],
  supportsSubqueriesInQuantifieds: [95, 0x8],
  supportsCorrelatedSubqueries: [95, 0x10],
  supportsUnion: [96, 0x1],
  supportsUnionAll: [96, 0x2],
};

/** Lists: the answer's number, and what each of its bits stands for, from the lowest. */
const LISTS: Record<string, readonly [number, string]> = {
  supportsTransactionIsolationLevel: [72, '1,2,4,8'],
  getNumericFunctions: [
    49,
    'ABS,ACOS,ASIN,ATAN,ATAN2,CEILING,COS,COT,EXP,FLOOR,LOG,MOD,SIGN,SIN,SQRT,TAN,PI,RAND,DEGREES,LOG10,POWER,' +
      'RADIANS,ROUND,TRUNCATE',
  ],
  getStringFunctions: [
    50,
    'CONCAT,INSERT,LEFT,LTRIM,LENGTH,LOCATE,LCASE,REPEAT,REPLACE,RIGHT,RTRIM,SUBSTRING,UCASE,ASCII,CHAR,DIFFERENCE,' +
      'LOCATE,SOUNDEX,SPACE,BIT_LENGTH,CHAR_LENGTH,CHARACTER_LENGTH,OCTET_LENGTH,POSITION',
  ],
  getSystemFunctions: [51, 'USER,DATABASE,IFNULL'],
  getTimeDateFunctions: [
    52,
    'NOW,CURDATE,DAYOFMONTH,DAYOFWEEK,DAYOFYEAR,MONTH,QUARTER,WEEK,YEAR,CURTIME,HOUR,MINUTE,SECOND,TIMESTAMPADD,' +
      'TIMESTAMPDIFF,DAYNAME,MONTHNAME,CURRENT_DATE,CURRENT_TIME,CURRENT_TIMESTAMP,EXTRACT',
  ],
};

/** In the order of the SQL_CVT_ bits: a code of java.sql.Types, and the number of its SQL_CONVERT_ answer. */
// prettier-ignore
const CONVERTIBLE = [
  [1, 56], [2, 63], [3, 58], [4, 61], [5, 65], [6, 60], [7, 64], [8, 59], [12, 70], [-1, 62], [-2, 54], [-3, 69],
  [-7, 55], [-6, 68], [-5, 53], [91, 57], [92, 66], [93, 67], [-4, 71], [], [], [-15, 122], [-16, 125], [-9, 126],
] as const;

function listOf(mask: Info[number] | undefined, items: readonly unknown[]): string {
  return [...new Set(items.filter((_, bit) => Number(mask) & (1 << bit)))].join();
}

function mapped<Entry>(table: Record<string, Entry>, answer: (entry: Entry) => Facts[string]): Facts {
  return Object.fromEntries(Object.entries(table).map(([name, entry]) => [name, answer(entry)]));
}

export function jdbcFacts(context: MetadataContext): Facts {
  const info = infoAnswers(context);
  const [major = 0, minor = 0] = context.version.split(/\D/).map(Number);
  const facts: Facts = {
    ...mapped(COPIED, (number) => info[number] ?? ''),
    ...mapped(EQUALS, ([number, value]) => info[number] === value),
    ...mapped(BITS, ([number, bit]) => (Number(info[number]) & bit) !== 0),
    ...mapped(LISTS, ([number, items]) => listOf(info[number], items.split(','))),
    getDatabaseProductVersion: context.version,
    getDatabaseMajorVersion: major,
    getDatabaseMinorVersion: minor,
    supportsMinimumSQLGrammar: true,
  };
  const targets = CONVERTIBLE.map(([type]) => type);
  for (const [type, number] of CONVERTIBLE)
    if (number && facts['supportsConvert']) facts[`supportsConvert:${type}`] = listOf(info[number], targets);
  return facts;
}
