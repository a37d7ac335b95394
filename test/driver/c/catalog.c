/* The catalog functions: the standard's columns, types, order and pattern rules. */
#include "harness.h"

static void create_shop(void) {
  RUN("CREATE TABLE order_lines (line INT, item VARCHAR(30) NOT NULL DEFAULT 'none', sold DATE, PRIMARY KEY (line, "
      "item))");
  RUN("CREATE TABLE orderXlines (note VARCHAR, code VARCHAR(9) UNIQUE)");
  RUN("CREATE TABLE Customers (id INT PRIMARY KEY)");
  RUN("CREATE INDEX by_day ON order_lines (sold)");
}

/* The result's column names, with :5 after a SMALLINT and :4 after an INTEGER. It closes the result. */
static const char *layout(SQLRETURN result) {
  const char *text = "";
  SQLSMALLINT count, type;
  OK(result);
  OK(SQLNumResultCols(stmt, &count));
  for (int i = 1; i <= count; i++) {
    SQLCHAR name[32];
    OK(SQLDescribeCol(stmt, i, name, sizeof name, NULL, &type, NULL, NULL, NULL));
    text = format("%s%s%s%s", text, i > 1 ? " " : "", name, type == SQL_VARCHAR ? "" : format(":%d", type));
  }
  OK(SQLCloseCursor(stmt));
  return text;
}

#define TABLE "TABLE_CAT TABLE_SCHEM TABLE_NAME "
#define PROCEDURE "PROCEDURE_CAT PROCEDURE_SCHEM PROCEDURE_NAME "
#define TYPE "DATA_TYPE:5 TYPE_NAME COLUMN_SIZE:4 BUFFER_LENGTH:4 DECIMAL_DIGITS:5 "
#define DETAILS                                                                                            \
  "NUM_PREC_RADIX:5 NULLABLE:5 REMARKS COLUMN_DEF SQL_DATA_TYPE:5 SQL_DATETIME_SUB:5 CHAR_OCTET_LENGTH:4 " \
  "ORDINAL_POSITION:4 IS_NULLABLE"
#define GRANT "GRANTOR GRANTEE PRIVILEGE IS_GRANTABLE"

TEST("gives each result the standard's columns and types") {
  SAME(layout(SQLTables(stmt, ABSENT, ABSENT, ABSENT, ABSENT)), TABLE "TABLE_TYPE REMARKS");
  SAME(layout(SQLColumns(stmt, ABSENT, ABSENT, ABSENT, ABSENT)), TABLE "COLUMN_NAME " TYPE DETAILS);
  SAME(layout(SQLStatistics(stmt, ABSENT, ABSENT, NAMED("t"), SQL_INDEX_ALL, SQL_QUICK)), TABLE
       "NON_UNIQUE:5 INDEX_QUALIFIER INDEX_NAME TYPE:5 ORDINAL_POSITION:5 COLUMN_NAME ASC_OR_DESC:1 CARDINALITY:4 "
       "PAGES:4 FILTER_CONDITION");
  SAME(layout(SQLSpecialColumns(stmt, SQL_ROWVER, ABSENT, ABSENT, NAMED("t"), SQL_SCOPE_CURROW, SQL_NULLABLE)),
       "SCOPE:5 COLUMN_NAME " TYPE "PSEUDO_COLUMN:5");
  SAME(layout(SQLPrimaryKeys(stmt, ABSENT, ABSENT, NAMED("t"))), TABLE "COLUMN_NAME KEY_SEQ:5 PK_NAME");
  SAME(layout(SQLForeignKeys(stmt, ABSENT, ABSENT, NAMED("t"), ABSENT, ABSENT, ABSENT)),
       "PKTABLE_CAT PKTABLE_SCHEM PKTABLE_NAME PKCOLUMN_NAME FKTABLE_CAT FKTABLE_SCHEM FKTABLE_NAME FKCOLUMN_NAME "
       "KEY_SEQ:5 UPDATE_RULE:5 DELETE_RULE:5 FK_NAME PK_NAME DEFERRABILITY:5");
  SAME(layout(SQLTablePrivileges(stmt, ABSENT, ABSENT, ABSENT)), TABLE GRANT);
  SAME(layout(SQLColumnPrivileges(stmt, ABSENT, ABSENT, NAMED("t"), ABSENT)), TABLE "COLUMN_NAME " GRANT);
  SAME(layout(SQLProcedures(stmt, ABSENT, ABSENT, ABSENT)),
       PROCEDURE "NUM_INPUT_PARAMS:4 NUM_OUTPUT_PARAMS:4 NUM_RESULT_SETS:4 REMARKS PROCEDURE_TYPE:5");
  SAME(layout(SQLProcedureColumns(stmt, ABSENT, ABSENT, ABSENT, ABSENT)),
       PROCEDURE "COLUMN_NAME COLUMN_TYPE:5 " TYPE DETAILS);
  SAME(layout(SQLGetTypeInfo(stmt, SQL_ALL_TYPES)),
       "TYPE_NAME DATA_TYPE:5 COLUMN_SIZE:4 LITERAL_PREFIX LITERAL_SUFFIX CREATE_PARAMS NULLABLE:5 CASE_SENSITIVE:5 "
       "SEARCHABLE:5 UNSIGNED_ATTRIBUTE:5 FIXED_PREC_SCALE:5 AUTO_UNIQUE_VALUE:5 LOCAL_TYPE_NAME MINIMUM_SCALE:5 "
       "MAXIMUM_SCALE:5 SQL_DATA_TYPE:5 SQL_DATETIME_SUB:5 NUM_PREC_RADIX:4 INTERVAL_PRECISION:5");
}

static const char *tables_like(const char *pattern, const char *types) {
  OK(SQLTables(stmt, ABSENT, ABSENT, NAMED(pattern), NAMED(types)));
  return rows("3");
}

TEST("matches table names by pattern, and types by list") {
  create_shop();
  SAME(tables_like("%", "TABLE"), "Customers;order_lines;orderXlines");
  SAME(tables_like("order_lines", "'VIEW', 'TABLE',"), "order_lines;orderXlines");
  SAME(tables_like("ORDER\\_%", ""), "order_lines");
  SAME(tables_like("%s%s", "TABLE"), "Customers");
  SAME(tables_like("%", "VIEW"), "");
  SAME(tables_like("FileMaker\\_T%", "SYSTEM TABLE"), "FileMaker_Tables");
  SAME(tables_like("%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%!", ""), "");
  OK(SQLTables(stmt, NAMED(""), NAMED(""), NAMED(""), NAMED("%")));
  SAME(rows("3 4"), "NULL|LOCAL TEMPORARY;NULL|SYSTEM TABLE;NULL|TABLE;NULL|VIEW");
  OK(SQLTables(stmt, NAMED("elsewhere"), ABSENT, ABSENT, ABSENT));
  SAME(rows(NULL), "");
  SET(SQL_ATTR_METADATA_ID, SQL_TRUE);
  OK(SQLTables(stmt, NAMED(""), NAMED(""), NAMED("\"order_lines\""), ABSENT));
  SAME(rows("3"), "order_lines");
}

TEST("lists columns in order, with the types that a query describes") {
  create_shop();
  OK(SQLColumns(stmt, ABSENT, ABSENT, NAMED("order\\_lines"), ABSENT));
  SAME(
      rows("4 5 6 7 11 13 14 15 17 18"),
      "line|4|INTEGER|10|0|NULL|4|NULL|1|NO;item|12|VARCHAR|30|0|'none'|12|NULL|2|NO;sold|91|DATE|10|1|NULL|9|1|3|YES");
  OK(SQLColumns(stmt, ABSENT, ABSENT, NAMED("order%"), NAMED("_o%")));
  SAME(rows("4 7 17"), "sold|10|3;note|1000000|1;code|9|2");
}

TEST("lists keys, indexes, special columns and privileges") {
  create_shop();
  OK(SQLPrimaryKeys(stmt, ABSENT, ABSENT, NAMED("ORDER_LINES")));
  SAME(rows("3 4 5"), "order_lines|line|1;order_lines|item|2");
  OK(SQLStatistics(stmt, ABSENT, ABSENT, NAMED("order_lines"), SQL_INDEX_ALL, SQL_ENSURE));
  SAME(rows("4 7 8 9"), "NULL|0|NULL|NULL;0|1|1|line;0|1|2|item;1|3|1|sold");
  OK(SQLStatistics(stmt, ABSENT, ABSENT, NAMED("order_lines"), SQL_INDEX_UNIQUE, SQL_QUICK));
  SAME(rows("9"), "NULL;line;item");
  OK(SQLSpecialColumns(stmt, SQL_BEST_ROWID, ABSENT, ABSENT, NAMED("orderXlines"), SQL_SCOPE_SESSION, SQL_NO_NULLS));
  SAME(rows("1 2 3 8"), "2|ROWID|4|2");
  OK(SQLTablePrivileges(stmt, ABSENT, ABSENT, NAMED("Cust%")));
  SAME(rows("6"), "DELETE;INSERT;SELECT;UPDATE");
  OK(SQLPrimaryKeys(stmt, ABSENT, ABSENT, NAMED("orderXlines")));
  SAME(rows(NULL), "");
  reconnect("RowIds=Yes;ReadOnly=Yes");
  OK(SQLPrimaryKeys(stmt, ABSENT, ABSENT, NAMED("orderXlines")));
  SAME(rows("4"), "ROWID");
  OK(SQLColumnPrivileges(stmt, ABSENT, ABSENT, NAMED("orderXlines"), NAMED("%o%")));
  SAME(rows("4 7"), "code|SELECT;note|SELECT;ROWID|SELECT;ROWMODID|SELECT");
}

TEST("lists foreign keys from either side") {
  create_shop();
  WARNS("01000", execute("CREATE TABLE orders (customer INT REFERENCES Customers (id))"));
  OK(SQLForeignKeys(stmt, ABSENT, ABSENT, NAMED("customers"), ABSENT, ABSENT, ABSENT));
  SAME(rows("3 4 7 8 9"), "Customers|id|orders|customer|1");
  OK(SQLForeignKeys(stmt, ABSENT, ABSENT, ABSENT, ABSENT, ABSENT, NAMED("orders")));
  SAME(rows("3"), "Customers");
  OK(SQLForeignKeys(stmt, ABSENT, ABSENT, NAMED("orders"), ABSENT, ABSENT, ABSENT));
  SAME(rows("3"), "");
}

static void create_each_type(void) {
  OK(SQLGetTypeInfo(stmt, SQL_ALL_TYPES));
  char *list = format("%s", rows("2 1 6")), *rest;
  int last_code = -99, count = 0;
  for (char *row = strtok_r(list, ";", &rest); row; row = strtok_r(NULL, ";", &rest)) {
    int code;
    char name[32], parameters[32];
    CHECK(sscanf(row, "%d|%31[^|]|%31[^;]", &code, name, parameters) == 3 && code >= last_code);
    const char *size = strchr(parameters, ',') ? "(9,2)" : strcmp(parameters, "NULL") != 0 ? "(9)" : "";
    RUN(format("CREATE TABLE t%d_%d (c %s%s)", getpid(), rand(), name, size));
    last_code = code;
    count++;
  }
  CHECK(count >= 9);
}

TEST("lists types in order, under names that CREATE TABLE takes in either dialect") {
  create_each_type();
  reconnect("Dialect=FileMaker");
  create_each_type();
}
