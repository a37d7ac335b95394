/* Whatever SQL feature SQLGetInfo advertises has an example here that runs. The other files cover the interface. */
#include "harness.h"

/* An `example` that is not a statement is an expression. Unless `wanted` is NULL, it must give that. */
typedef struct {
  SQLUSMALLINT info;
  SQLUINTEGER bit;
  const char *example, *wanted;
} Feature;

#define STRING(name, example, wanted) \
  { SQL_STRING_FUNCTIONS, SQL_FN_STR_##name, "{fn " example "}", wanted }
#define NUMERIC(name, arguments, wanted) \
  { SQL_NUMERIC_FUNCTIONS, SQL_FN_NUM_##name, "ROUND({fn " #name arguments "}, 3)", wanted }
#define DATED(name, wanted) \
  { SQL_TIMEDATE_FUNCTIONS, SQL_FN_TD_##name, "{fn " #name "({d '2024-03-15'})}", wanted }
#define TIMED(name, wanted) \
  { SQL_TIMEDATE_FUNCTIONS, SQL_FN_TD_##name, "{fn " #name "({t '08:05:30'})}", wanted }
#define CLOCK(name) \
  { SQL_TIMEDATE_FUNCTIONS, SQL_FN_TD_##name, "{fn " #name "()}", NULL }
#define START "{ts '2020-01-01 00:00:00'}"
#define INTERVAL(name, count, later)                                                                            \
  {SQL_TIMEDATE_ADD_INTERVALS, SQL_FN_TSI_##name, "{fn TIMESTAMPADD(SQL_TSI_" #name ", " count ", " START ")}", \
   later},                                                                                                      \
  {                                                                                                             \
    SQL_TIMEDATE_DIFF_INTERVALS, SQL_FN_TSI_##name,                                                             \
        "{fn TIMESTAMPDIFF(SQL_TSI_" #name ", " START ", {ts '" later "'})}", count                             \
  }
#define WHERE(info, bit, condition, wanted) \
  { info, bit, "SELECT n FROM a WHERE " condition, wanted }
#define JOIN(info, bit, tables, wanted) \
  { info, bit, "SELECT COUNT(*) FROM " tables, wanted }

/* The tables are a(n) with 1, 2 and NULL, and b(n) with 2 and 3. */
/* clang-format off */
static const Feature FEATURES[] = {
    STRING(CONCAT, "CONCAT('a', 'b')", "ab"), STRING(INSERT, "INSERT('abcd', 2, 2, 'x')", "axd"),
    STRING(LEFT, "LEFT('abc', 2)", "ab"), STRING(LTRIM, "LTRIM(' a')", "a"), STRING(LENGTH, "LENGTH('abc')", "3"),
    STRING(LOCATE, "LOCATE('a', 'aba', 2)", "3"), STRING(LOCATE_2, "LOCATE('b', 'ab')", "2"),
    STRING(LCASE, "LCASE('É')", "é"), STRING(UCASE, "UCASE('é')", "É"), STRING(REPEAT, "REPEAT('ab', 2)", "abab"),
    STRING(REPLACE, "REPLACE('aba', 'a', 'c')", "cbc"), STRING(RIGHT, "RIGHT('abc', 2)", "bc"),
    STRING(RTRIM, "RTRIM('a ')", "a"), STRING(SUBSTRING, "SUBSTRING('abc', 2, 1)", "b"),
    STRING(ASCII, "ASCII('A')", "65"), STRING(CHAR, "CHAR(65)", "A"), STRING(SOUNDEX, "SOUNDEX('Robert')", "R163"),
    STRING(SPACE, "SPACE(2)", "  "), STRING(BIT_LENGTH, "BIT_LENGTH('ab')", "16"),
    STRING(CHAR_LENGTH, "CHAR_LENGTH('é')", "1"), STRING(CHARACTER_LENGTH, "CHARACTER_LENGTH('é')", "1"),
    STRING(OCTET_LENGTH, "OCTET_LENGTH('é')", "2"), STRING(POSITION, "POSITION('b' IN 'ab')", "2"),

    NUMERIC(ABS, "(-2)", "2"), NUMERIC(ACOS, "(0)", "1.571"), NUMERIC(ASIN, "(1)", "1.571"),
    NUMERIC(ATAN, "(1)", "0.785"), NUMERIC(ATAN2, "(1, 1)", "0.785"), NUMERIC(CEILING, "(1.2)", "2"),
    NUMERIC(COS, "(0)", "1"), NUMERIC(COT, "(1)", "0.642"), NUMERIC(EXP, "(1)", "2.718"), NUMERIC(FLOOR, "(-1.2)", "-2"),
    NUMERIC(LOG, "(10)", "2.303"), NUMERIC(MOD, "(7, 4)", "3"), NUMERIC(SIGN, "(-3)", "-1"), NUMERIC(SIN, "(1)", "0.841"),
    NUMERIC(SQRT, "(2)", "1.414"), NUMERIC(TAN, "(1)", "1.557"), NUMERIC(PI, "()", "3.142"), NUMERIC(RAND, "()", NULL),
    NUMERIC(DEGREES, "(1)", "57.296"), NUMERIC(LOG10, "(100)", "2"), NUMERIC(POWER, "(2, 3)", "8"),
    NUMERIC(RADIANS, "(180)", "3.142"), NUMERIC(ROUND, "(1.25, 1)", "1.3"), NUMERIC(TRUNCATE, "(1.29, 1)", "1.2"),

    DATED(DAYOFMONTH, "15"), DATED(DAYOFWEEK, "6"), DATED(DAYOFYEAR, "75"), DATED(MONTH, "3"), DATED(QUARTER, "1"),
    DATED(WEEK, "11"), DATED(YEAR, "2024"), DATED(DAYNAME, "Friday"), DATED(MONTHNAME, "March"), TIMED(HOUR, "8"),
    TIMED(MINUTE, "5"), TIMED(SECOND, "30"), CLOCK(NOW), CLOCK(CURDATE), CLOCK(CURTIME), CLOCK(CURRENT_DATE),
    CLOCK(CURRENT_TIME), CLOCK(CURRENT_TIMESTAMP),
    {SQL_TIMEDATE_FUNCTIONS, SQL_FN_TD_EXTRACT, "{fn EXTRACT(DAY FROM {d '2024-03-15'})}", "15"},
    {SQL_TIMEDATE_FUNCTIONS, SQL_FN_TD_TIMESTAMPADD, "{fn TIMESTAMPADD(SQL_TSI_DAY, 1, " START ")}", NULL},
    {SQL_TIMEDATE_FUNCTIONS, SQL_FN_TD_TIMESTAMPDIFF, "{fn TIMESTAMPDIFF(SQL_TSI_DAY, " START ", " START ")}", "0"},
    INTERVAL(FRAC_SECOND, "500000000", "2020-01-01 00:00:00.5"), INTERVAL(SECOND, "2", "2020-01-01 00:00:02"),
    INTERVAL(MINUTE, "2", "2020-01-01 00:02:00"), INTERVAL(HOUR, "2", "2020-01-01 02:00:00"),
    INTERVAL(DAY, "2", "2020-01-03 00:00:00"), INTERVAL(WEEK, "2", "2020-01-15 00:00:00"),
    INTERVAL(MONTH, "2", "2020-03-01 00:00:00"), INTERVAL(QUARTER, "2", "2020-07-01 00:00:00"),
    INTERVAL(YEAR, "2", "2022-01-01 00:00:00"),

    {SQL_SYSTEM_FUNCTIONS, SQL_FN_SYS_USERNAME, "{fn USER()}", "clerk"},
    {SQL_SYSTEM_FUNCTIONS, SQL_FN_SYS_DBNAME, "{fn DATABASE()}", NULL},
    WHERE(SQL_SYSTEM_FUNCTIONS, SQL_FN_SYS_IFNULL, "{fn IFNULL(n, 9)} = 9", "NULL"),
    {SQL_CONVERT_FUNCTIONS, SQL_FN_CVT_CONVERT, "{fn CONVERT('12', SQL_INTEGER)}", "12"},
    {SQL_CONVERT_FUNCTIONS, SQL_FN_CVT_CAST, "CAST(12 AS VARCHAR)", "12"},
    {SQL_DATETIME_LITERALS, SQL_DL_SQL92_DATE, "DATE '2024-03-15'", "2024-03-15"},
    {SQL_DATETIME_LITERALS, SQL_DL_SQL92_TIME, "TIME '08:05:30'", "08:05:30"},
    {SQL_DATETIME_LITERALS, SQL_DL_SQL92_TIMESTAMP, "TIMESTAMP '2024-03-15 08:05:30'", "2024-03-15 08:05:30"},
    {SQL_SQL92_DATETIME_FUNCTIONS, SQL_SDF_CURRENT_DATE, "CURRENT_DATE", NULL},
    {SQL_SQL92_DATETIME_FUNCTIONS, SQL_SDF_CURRENT_TIME, "CURRENT_TIME", NULL},
    {SQL_SQL92_DATETIME_FUNCTIONS, SQL_SDF_CURRENT_TIMESTAMP, "CURRENT_TIMESTAMP", NULL},
    {SQL_SQL92_NUMERIC_VALUE_FUNCTIONS, SQL_SNVF_BIT_LENGTH, "BIT_LENGTH('a')", "8"},
    {SQL_SQL92_NUMERIC_VALUE_FUNCTIONS, SQL_SNVF_CHAR_LENGTH, "CHAR_LENGTH('a')", "1"},
    {SQL_SQL92_NUMERIC_VALUE_FUNCTIONS, SQL_SNVF_CHARACTER_LENGTH, "CHARACTER_LENGTH('a')", "1"},
    {SQL_SQL92_NUMERIC_VALUE_FUNCTIONS, SQL_SNVF_EXTRACT, "EXTRACT(YEAR FROM DATE '2024-03-15')", "2024"},
    {SQL_SQL92_NUMERIC_VALUE_FUNCTIONS, SQL_SNVF_OCTET_LENGTH, "OCTET_LENGTH('a')", "1"},
    {SQL_SQL92_NUMERIC_VALUE_FUNCTIONS, SQL_SNVF_POSITION, "POSITION('b' IN 'ab')", "2"},
    {SQL_SQL92_STRING_FUNCTIONS, SQL_SSF_LOWER, "LOWER('A')", "a"},
    {SQL_SQL92_STRING_FUNCTIONS, SQL_SSF_UPPER, "UPPER('a')", "A"},
    {SQL_SQL92_STRING_FUNCTIONS, SQL_SSF_SUBSTRING, "SUBSTRING('abc' FROM 2 FOR 1)", "b"},
    {SQL_SQL92_STRING_FUNCTIONS, SQL_SSF_TRIM_BOTH, "TRIM(BOTH 'x' FROM 'xax')", "a"},
    {SQL_SQL92_STRING_FUNCTIONS, SQL_SSF_TRIM_LEADING, "TRIM(LEADING 'x' FROM 'xax')", "ax"},
    {SQL_SQL92_STRING_FUNCTIONS, SQL_SSF_TRIM_TRAILING, "TRIM(TRAILING 'x' FROM 'xax')", "xa"},
    {SQL_SQL92_VALUE_EXPRESSIONS, SQL_SVE_CASE, "CASE WHEN n = 2 THEN 'y' END", "y"},
    {SQL_SQL92_VALUE_EXPRESSIONS, SQL_SVE_CAST, "CAST('1.5' AS DECIMAL)", "1.5"},
    {SQL_SQL92_VALUE_EXPRESSIONS, SQL_SVE_COALESCE, "COALESCE(n, 0)", "2"},
    {SQL_SQL92_VALUE_EXPRESSIONS, SQL_SVE_NULLIF, "NULLIF(n, 2)", "NULL"},
    {SQL_AGGREGATE_FUNCTIONS, SQL_AF_AVG | SQL_AF_COUNT | SQL_AF_MAX | SQL_AF_MIN | SQL_AF_SUM,
     "SELECT AVG(n), COUNT(n), MAX(n), MIN(n), SUM(n) FROM a", "1.5|2|2|1|3"},
    {SQL_AGGREGATE_FUNCTIONS, SQL_AF_DISTINCT | SQL_AF_ALL, "SELECT SUM(DISTINCT a.n), SUM(ALL a.n) FROM a, b", "3|6"},

    WHERE(SQL_SQL92_PREDICATES, SQL_SP_EXISTS, "n = 1 AND EXISTS (SELECT n FROM b)", "1"),
    WHERE(SQL_SQL92_PREDICATES, SQL_SP_ISNULL, "n IS NULL", "NULL"),
    WHERE(SQL_SQL92_PREDICATES, SQL_SP_ISNOTNULL, "n IS NOT NULL", "1;2"),
    WHERE(SQL_SQL92_PREDICATES, SQL_SP_LIKE, "STRVAL(n) LIKE '2%'", "2"),
    WHERE(SQL_SQL92_PREDICATES, SQL_SP_IN | SQL_SP_BETWEEN | SQL_SP_COMPARISON, "n IN (1, 2) AND n BETWEEN 0 AND 5 AND n > 1", "2"),
    WHERE(SQL_SQL92_PREDICATES, SQL_SP_QUANTIFIED_COMPARISON, "n < ALL (SELECT n FROM b)", "1"),
    WHERE(SQL_SUBQUERIES, SQL_SQ_COMPARISON, "n = (SELECT MIN(n) FROM b)", "2"),
    WHERE(SQL_SUBQUERIES, SQL_SQ_EXISTS | SQL_SQ_CORRELATED_SUBQUERIES, "EXISTS (SELECT n FROM b WHERE b.n = a.n)", "2"),
    WHERE(SQL_SUBQUERIES, SQL_SQ_IN, "n IN (SELECT n FROM b)", "2"),
    WHERE(SQL_SUBQUERIES, SQL_SQ_QUANTIFIED, "n = ANY (SELECT n FROM b)", "2"),
    WHERE(SQL_UNION, SQL_U_UNION, "n = 2 UNION SELECT n FROM b ORDER BY 1", "2;3"),
    WHERE(SQL_UNION, SQL_U_UNION_ALL, "n = 2 UNION ALL SELECT n FROM b ORDER BY 1", "2;2;3"),
    WHERE(SQL_SQL92_RELATIONAL_JOIN_OPERATORS, SQL_SRJO_EXCEPT_JOIN, "n > 0 EXCEPT SELECT n FROM b", "1"),
    WHERE(SQL_SQL92_RELATIONAL_JOIN_OPERATORS, SQL_SRJO_INTERSECT_JOIN, "n > 0 INTERSECT SELECT n FROM b", "2"),
    JOIN(SQL_SQL92_RELATIONAL_JOIN_OPERATORS, SQL_SRJO_CROSS_JOIN, "a CROSS JOIN b", "6"),
    JOIN(SQL_SQL92_RELATIONAL_JOIN_OPERATORS, SQL_SRJO_NATURAL_JOIN, "a NATURAL JOIN b", "1"),
    JOIN(SQL_SQL92_RELATIONAL_JOIN_OPERATORS, SQL_SRJO_INNER_JOIN, "a INNER JOIN b ON a.n = b.n", "1"),
    JOIN(SQL_SQL92_RELATIONAL_JOIN_OPERATORS, SQL_SRJO_LEFT_OUTER_JOIN, "a LEFT OUTER JOIN b ON a.n = b.n", "3"),
    JOIN(SQL_SQL92_RELATIONAL_JOIN_OPERATORS, SQL_SRJO_RIGHT_OUTER_JOIN, "a RIGHT OUTER JOIN b ON a.n = b.n", "2"),
    JOIN(SQL_SQL92_RELATIONAL_JOIN_OPERATORS, SQL_SRJO_FULL_OUTER_JOIN, "a FULL OUTER JOIN b ON a.n = b.n", "4"),
    JOIN(SQL_OJ_CAPABILITIES, SQL_OJ_LEFT | SQL_OJ_NOT_ORDERED, "{oj a LEFT OUTER JOIN b ON b.n = a.n}", "3"),
    JOIN(SQL_OJ_CAPABILITIES, SQL_OJ_RIGHT, "{oj a RIGHT OUTER JOIN b ON a.n = b.n}", "2"),
    JOIN(SQL_OJ_CAPABILITIES, SQL_OJ_FULL, "{oj a FULL OUTER JOIN b ON a.n = b.n}", "4"),
    JOIN(SQL_OJ_CAPABILITIES, SQL_OJ_ALL_COMPARISON_OPS, "{oj a LEFT OUTER JOIN b ON a.n < b.n}", "4"),
    JOIN(SQL_OJ_CAPABILITIES, SQL_OJ_INNER, "{oj a LEFT OUTER JOIN b ON a.n = b.n}, a c WHERE c.n = b.n", "1"),
    JOIN(SQL_OJ_CAPABILITIES, SQL_OJ_NESTED, "{oj a LEFT OUTER JOIN b LEFT OUTER JOIN a c ON c.n = b.n ON a.n = b.n}", "3"),

    {SQL_CREATE_TABLE, SQL_CT_CREATE_TABLE | SQL_CT_COLUMN_CONSTRAINT | SQL_CT_COLUMN_DEFAULT, "CREATE TABLE c (n INT DEFAULT 1 UNIQUE, m INT)", NULL},
    {SQL_CREATE_TABLE, SQL_CT_TABLE_CONSTRAINT, "CREATE TABLE d (n INT, m INT, UNIQUE (n, m))", NULL},
    {SQL_ALTER_TABLE, SQL_AT_ADD_COLUMN | SQL_AT_ADD_COLUMN_SINGLE, "ALTER TABLE c ADD COLUMN x INT", NULL},
    {SQL_ALTER_TABLE, SQL_AT_ADD_CONSTRAINT | SQL_AT_ADD_COLUMN_DEFAULT, "ALTER TABLE c ADD y INT DEFAULT 2 NOT NULL", NULL},
    {SQL_ALTER_TABLE, SQL_AT_SET_COLUMN_DEFAULT, "ALTER TABLE c ALTER COLUMN x SET DEFAULT 3", NULL},
    {SQL_ALTER_TABLE, SQL_AT_DROP_COLUMN_DEFAULT, "ALTER TABLE c ALTER COLUMN x DROP DEFAULT", NULL},
    {SQL_ALTER_TABLE, SQL_AT_DROP_COLUMN, "ALTER TABLE c DROP COLUMN x", NULL},
    {SQL_DDL_INDEX, SQL_DI_CREATE_INDEX, "CREATE INDEX by_m ON c (m)", NULL},
    {SQL_DDL_INDEX, SQL_DI_DROP_INDEX, "DROP INDEX by_m", NULL},
    {SQL_INSERT_STATEMENT, SQL_IS_INSERT_LITERALS, "INSERT INTO c (n) VALUES (7)", NULL},
    {SQL_INSERT_STATEMENT, SQL_IS_INSERT_SEARCHED, "INSERT INTO c (n) SELECT n FROM b", NULL},
    {SQL_SQL92_ROW_VALUE_CONSTRUCTOR, SQL_SRVC_VALUE_EXPRESSION | SQL_SRVC_NULL | SQL_SRVC_DEFAULT, "INSERT INTO c (n, m, y) VALUES (4 + 4, NULL, DEFAULT)", NULL},
    {SQL_DROP_TABLE, SQL_DT_DROP_TABLE, "DROP TABLE c", NULL},
    {SQL_CREATE_VIEW, SQL_CV_CREATE_VIEW, "CREATE VIEW v AS SELECT n FROM a", NULL},
    {SQL_DROP_VIEW, SQL_DV_DROP_VIEW, "DROP VIEW v", NULL},
};
/* clang-format on */

static SQLUINTEGER mask_of(SQLUSMALLINT info) {
  SQLUINTEGER mask;
  DBC_OK(SQLGetInfo(dbc, info, &mask, sizeof mask, NULL));
  return mask;
}

static bool says_yes(SQLUSMALLINT info) {
  char answer[2];
  DBC_OK(SQLGetInfo(dbc, info, answer, sizeof answer, NULL));
  return answer[0] == 'Y';
}

/* Gives the complaint, or empty text. */
static const char *try_example(const char *example, const char *wanted) {
  bool is_statement = strspn(example, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == strcspn(example, " ") &&
                      strstr("SELECT CREATE ALTER DROP INSERT", format("%.4s", example));
  SQLRETURN result = execute(is_statement ? example : format("SELECT %s FROM b WHERE n = 2", example));
  const char *actual = result != SQL_SUCCESS ? message_of(SQL_HANDLE_STMT, stmt) : wanted ? rows(NULL) : "";
  return result == SQL_SUCCESS && (!wanted || strcmp(actual, wanted) == 0) ? ""
                                                                           : format("%s gave %s; ", example, actual);
}

static void check_features(const char *keywords) {
  const char *complaints = "";
  reconnect(keywords);
  RUN("CREATE TABLE a (n INT)");
  RUN("CREATE TABLE b (n INT)");
  RUN("INSERT INTO a (n) VALUES (1), (2), (NULL)");
  RUN("INSERT INTO b (n) VALUES (2), (3)");
  for (const Feature *feature = FEATURES; feature < FEATURES + COUNT_OF(FEATURES); feature++) {
    SQLUINTEGER mask = mask_of(feature->info), covered = 0;
    for (size_t i = 0; i < COUNT_OF(FEATURES); i++) covered |= FEATURES[i].info == feature->info ? FEATURES[i].bit : 0;
    if (mask & ~covered) fail(__LINE__, "type %u advertises %x with no example", feature->info, mask & ~covered);
    if (mask & feature->bit) complaints = format("%s%s", complaints, try_example(feature->example, feature->wanted));
  }
  SAME(complaints, "");
  if (says_yes(SQL_LIKE_ESCAPE_CLAUSE))
    SAME(query("SELECT n FROM b WHERE '2%' LIKE STRVAL(n) || '!%' {escape '!'}"), "2");
  if (says_yes(SQL_EXPRESSIONS_IN_ORDERBY)) SAME(query("SELECT n FROM b ORDER BY 0 - n"), "3;2");
  /* SQL_CONCAT_NULL_BEHAVIOR, SQL_NULL_COLLATION and SQL_ORDER_BY_COLUMNS_IN_SELECT. */
  SAME(query("SELECT 'x' || STRVAL(n) FROM a ORDER BY n"), "x;x1;x2");
}

TEST("runs every SQL feature that it advertises") { check_features("UID=clerk"); }

TEST("runs every SQL feature that it advertises with Dialect=FileMaker") {
  check_features("UID=clerk;Dialect=FileMaker");
}

#define CONVERTIBLE(name, sample) \
  { SQL_CONVERT_##name, SQL_CVT_##name, #name, sample }

TEST("makes every conversion that it advertises") {
  static const struct {
    SQLUSMALLINT info;
    SQLUINTEGER bit;
    const char *name, *sample;
  } TYPES[] = {
      CONVERTIBLE(CHAR, NULL),
      CONVERTIBLE(VARCHAR, NULL),
      CONVERTIBLE(LONGVARCHAR, NULL),
      CONVERTIBLE(WCHAR, NULL),
      CONVERTIBLE(WVARCHAR, NULL),
      CONVERTIBLE(WLONGVARCHAR, NULL),
      CONVERTIBLE(NUMERIC, "'1'"),
      CONVERTIBLE(DECIMAL, "'1'"),
      CONVERTIBLE(INTEGER, "'1'"),
      CONVERTIBLE(SMALLINT, "'1'"),
      CONVERTIBLE(TINYINT, "'1'"),
      CONVERTIBLE(BIGINT, "'1'"),
      CONVERTIBLE(BIT, "'1'"),
      CONVERTIBLE(FLOAT, "'1'"),
      CONVERTIBLE(REAL, "'1'"),
      CONVERTIBLE(DOUBLE, "'1'"),
      CONVERTIBLE(DATE, "'2024-03-15'"),
      CONVERTIBLE(TIME, "'08:05:30'"),
      CONVERTIBLE(TIMESTAMP, "'2024-03-15 08:05:30'"),

  };

  for (size_t from = 0; from < COUNT_OF(TYPES); from++) {
    SQLUINTEGER left = mask_of(TYPES[from].info);
    const char *list = "1";
    for (size_t to = 0; to < COUNT_OF(TYPES); to++) {
      const char *sample = TYPES[from].sample ? TYPES[from].sample : TYPES[to].sample ? TYPES[to].sample : "'a'";
      if (!(left & TYPES[to].bit)) continue;
      list =
          format("%s, {fn CONVERT({fn CONVERT(%s, SQL_%s)}, SQL_%s)}", list, sample, TYPES[from].name, TYPES[to].name);
      left &= ~TYPES[to].bit;
    }
    EQUAL(left, 0);
    CHECK(!strstr(query(format("SELECT %s", list)), "NULL"));
  }
}

TEST("answers every information type of ODBC 3.5, with its length") {
  static const SQLUSMALLINT RANGES[][2] = {{0, 2},     {6, 9},       {11, 75},       {77, 134},     {136, 170},
                                           {172, 173}, {1750, 1750}, {10000, 10005}, {10021, 10022}};
  for (size_t i = 0; i < COUNT_OF(RANGES); i++) {
    for (SQLUSMALLINT type = RANGES[i][0]; type <= RANGES[i][1]; type++) {
      char answer[1024];
      SQLSMALLINT length = -1;
      if (SQLGetInfo(dbc, type, answer, sizeof answer, &length) != SQL_SUCCESS || length < 0)
        fail(__LINE__, "type %u", type);
    }
  }
}

TEST("has every function of the three conformance levels") {
  SQLUSMALLINT map[SQL_API_ODBC3_ALL_FUNCTIONS_SIZE];
  static const SQLUSMALLINT RANGES[][2] = {{1, 24},      {40, 56},     {58, 70},    {72, 72},
                                           {1001, 1012}, {1014, 1014}, {1016, 1021}};
  DBC_OK(SQLGetFunctions(dbc, SQL_API_ODBC3_ALL_FUNCTIONS, map));
  for (size_t i = 0; i < COUNT_OF(RANGES); i++) {
    for (int function = RANGES[i][0]; function <= RANGES[i][1]; function++) {
      if (SQL_FUNC_EXISTS(map, function) != SQL_TRUE) fail(__LINE__, "function %d", function);
    }
  }
}
