/* Power Query, MS Query and ADO, replayed from their documented and traced calls. */
#include "harness.h"

static void create_sales(void) {
  RUN("CREATE TABLE sales_2024 (id INT PRIMARY KEY, city VARCHAR(20), amount DECIMAL, sold DATE, note VARCHAR)");
  RUN("CREATE TABLE cities (name VARCHAR(20), region VARCHAR(20))");
  RUN("INSERT INTO sales_2024 VALUES (1, '東京', 10.1, {d '2024-01-05'}, 'a😀b'), (2, 'Lyon', 0.2, {d '2024-03-01'}, "
      "NULL),"
      " (3, '東京', 5, {d '2024-06-30'}, NULL)");
  RUN("INSERT INTO cities VALUES ('東京', 'Asia')");
}

static void connect_as_power_query(void) {
  create_sales();
  start_over(SQL_OV_ODBC3);
  DBC_OK(SQLSetConnectAttrW(dbc, SQL_ATTR_LOGIN_TIMEOUT, NUMBER(15), 0));
  DBC_OK(SQLDriverConnectW(dbc, NULL, widen(connection_string("UID=;PWD=;Trusted_Connection=Yes")), SQL_NTS, NULL, 0,
                           NULL, SQL_DRIVER_NOPROMPT));
  allocate_statement();
  SET(SQL_ATTR_QUERY_TIMEOUT, 600);
}

TEST("Power Query: reads capabilities and fills the Navigator") {
  static const SQLUSMALLINT TYPES[] = {SQL_DRIVER_ODBC_VER,
                                       SQL_DRIVER_NAME,
                                       SQL_DRIVER_VER,
                                       SQL_DBMS_NAME,
                                       SQL_DBMS_VER,
                                       SQL_SPECIAL_CHARACTERS,
                                       180,
                                       1750,
                                       SQL_SQL_CONFORMANCE,
                                       SQL_GROUP_BY,
                                       SQL_CATALOG_USAGE};
  SQLWCHAR answer[128];
  connect_as_power_query();
  for (size_t i = 0; i < COUNT_OF(TYPES); i++)
    DBC_OK(SQLGetInfoW(dbc, TYPES[i], answer, sizeof answer, &(SQLSMALLINT){0}));
  OK(SQLTablesW(stmt, W("%"), SQL_NTS, W(""), 0, W(""), 0, W(""), 0));
  SAME(rows(NULL), "");
  OK(SQLTablesW(stmt, W("%"), SQL_NTS, W(""), 0, W("%"), SQL_NTS, W("TABLE,VIEW"), SQL_NTS));
  SAME(rows("1 2 3 4"), "NULL|NULL|cities|TABLE;NULL|NULL|sales_2024|TABLE");

  /* It folds nothing on a column unless the code and the name of its type match a row of SQLGetTypeInfo. */
  OK(SQLGetTypeInfoW(stmt, SQL_ALL_TYPES));
  const char *types = format(";%s;", rows("2 1"));
  CHECK(strstr(types, ";-9|NVARCHAR;"));
  OK(SQLColumnsW(stmt, W(""), 0, W(""), 0, W("sales\\_2024"), SQL_NTS, ABSENT));
  char *columns = format("%s", rows("5 6"));
  SAME(columns, "4|INTEGER;12|VARCHAR;8|DOUBLE;91|DATE;12|VARCHAR");
  for (const char *type; (type = strsep(&columns, ";"));) CHECK(strstr(types, format(";%s;", type)));
  OK(SQLPrimaryKeysW(stmt, ABSENT, ABSENT, W("sales_2024"), SQL_NTS));
  SAME(rows("4"), "id");
}

TEST("Power Query: loads with SQLExtendedFetch, and folds filters into parameters") {
  SQLINTEGER ids[2];
  SQLUSMALLINT statuses[2];
  SQLULEN count;
  connect_as_power_query();
  OK(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_WCHAR, SQL_WVARCHAR, 2, 0, W("東京"), 0, NULL));
  OK(SQLBindParameter(stmt, 2, SQL_PARAM_INPUT, SQL_C_DOUBLE, SQL_DOUBLE, 15, 0, &(double){10.1}, 0, NULL));
  OK(SQLBindParameter(stmt, 3, SQL_PARAM_INPUT, SQL_C_TYPE_TIMESTAMP, SQL_TYPE_TIMESTAMP, 19, 0,
                      &(SQL_TIMESTAMP_STRUCT){2024, 1, 1, 12}, 0, NULL));
  RUN("select \"id\" from \"sales_2024\" where (\"city\" = ? and \"city\" is not null) and \"amount\" >= ? and "
      "\"sold\" > ?");
  SAME(rows(NULL), "1");
  OK(SQLFreeStmt(stmt, SQL_RESET_PARAMS));
  RUN("select \"OTBL\".\"city\", sum(\"OTBL\".\"amount\") as \"C1\" from (select \"city\", \"amount\" from "
      "\"sales_2024\")"
      " as \"OTBL\" left outer join (select \"name\" as \"C2\" from \"cities\") as \"ITBL\" on (\"OTBL\".\"city\" = "
      "\"ITBL\".\"C2\")"
      " where not \"ITBL\".\"C2\" is null group by \"OTBL\".\"city\" limit 1000001");
  SAME(rows(NULL), "東京|15.1");
  SAME(query("select top 1 \"id\" from \"sales_2024\" order by \"id\" desc"), "3");
  SAME(query("select \"id\" from \"sales_2024\" order by \"id\" offset 1 rows fetch next 1 rows only"), "2");
  SET(SQL_ROWSET_SIZE, 2);
  RUN("select \"id\" from \"sales_2024\" order by \"id\"");
  OK(SQLBindCol(stmt, 1, SQL_C_SLONG, ids, 0, NULL));
  for (int left = 2; left > 0; left--) {
    OK(SQLExtendedFetch(stmt, SQL_FETCH_NEXT, 0, &count, statuses));
    EQUAL(count, left);
  }
  SAME(format("%d %d", ids[0], statuses[1]), "3 3");
}

TEST("MS Query: binds the type list with default types, and runs its own SQL") {
  SQLSMALLINT smalls[4];
  SQLINTEGER size;
  SQLLEN lengths[16];
  char affixes[2][128], catalog[64];
  SQLCHAR saved[512];
  SQLRETURN result;
  create_sales();
  const char *dsn = add_dsn(format("Database = %s", database_path()));
  start_over(SQL_OV_ODBC2);
  DBC_OK(SQLDriverConnect(dbc, NULL, NAMED(format("DSN=%s", dsn)), saved, sizeof saved, &(SQLSMALLINT){0},
                          SQL_DRIVER_COMPLETE));
  DBC_OK(SQLDisconnect(dbc));
  DBC_OK(try_connect((char *)saved));
  allocate_statement();
  DBC_OK(SQLGetConnectOption(dbc, SQL_CURRENT_QUALIFIER, (char[SQL_MAX_OPTION_STRING_LENGTH * 4]){0}));
  DBC_OK(SQLGetInfo(dbc, SQL_QUALIFIER_TERM, catalog, sizeof catalog, NULL));
  SAME(catalog, "");
  OK(SQLGetTypeInfo(stmt, SQL_ALL_TYPES));
  static const int SMALL_COLUMNS[] = {2, 7, 9, 15};
  for (int i = 0; i < 4; i++)
    OK(SQLBindCol(stmt, SMALL_COLUMNS[i], SQL_C_DEFAULT, &smalls[i], 2, &lengths[SMALL_COLUMNS[i]]));
  OK(SQLBindCol(stmt, 3, SQL_C_DEFAULT, &size, 4, &lengths[3]));
  for (int i = 0; i < 2; i++) OK(SQLBindCol(stmt, 4 + i, SQL_C_CHAR, affixes[i], 128, &lengths[4 + i]));
  while ((result = SQLFetch(stmt)) == SQL_SUCCESS) CHECK(lengths[2] == 2 && lengths[3] == 4 && size > 0);
  GIVES(SQL_NO_DATA, result);
  SAME(query("SELECT s.id, cities.region\r\nFROM {oj sales_2024 s LEFT OUTER JOIN cities cities ON s.city = "
             "cities.name}\r\n"
             "WHERE (s.sold>{ts '2024-02-01 00:00:00'}) ORDER BY s.id"),
       "2|NULL;3|Asia");
}

TEST("ADO: probes cursors, binds by row with offsets, and sizes long values") {
  struct {
    SQLINTEGER id;
    SQLLEN length;
  } buffers[2][2] = {0};
  SQLLEN offset = sizeof buffers[0], length;
  SQLWCHAR nothing[1];
  char sql[64] = "SELECT id, note FROM sales_2024 ORDER BY id";
  create_sales();
  OK(SQLFreeStmt(stmt, SQL_CLOSE));
  WARNS("01S02", SQLSetStmtAttr(stmt, SQL_ATTR_CURSOR_TYPE, NUMBER(SQL_CURSOR_KEYSET_DRIVEN), 0));
  WARNS("01S02", SQLSetStmtAttr(stmt, SQL_ATTR_CONCURRENCY, NUMBER(SQL_CONCUR_ROWVER), 0));
  EQUAL(attribute_of(SQL_ATTR_CURSOR_TYPE), SQL_CURSOR_STATIC);
  DBC_OK(SQLNativeSql(dbc, NAMED(sql), S(sql), sizeof sql, NULL));
  OK(SQLSetDescField(descriptor(SQL_ATTR_IMP_PARAM_DESC), 1, SQL_DESC_UNNAMED, NUMBER(SQL_UNNAMED), 0));
  RUN(sql);
  EQUAL(row_count(), 3);
  SET(SQL_ATTR_ROW_BIND_TYPE, sizeof buffers[0][0]);
  SET(SQL_ATTR_ROW_ARRAY_SIZE, 2);
  SET(SQL_ATTR_ROW_BIND_OFFSET_PTR, &offset);
  OK(SQLBindCol(stmt, 1, SQL_C_SLONG, &buffers[0][0].id, 4, &buffers[0][0].length));
  OK(SQLSetDescField(descriptor(SQL_ATTR_APP_ROW_DESC), 2, SQL_DESC_OCTET_LENGTH, NUMBER(0), 0));
  OK(SQLFetchScroll(stmt, SQL_FETCH_NEXT, 0));
  SAME(format("%d %d %d", buffers[0][0].id, buffers[1][0].id, buffers[1][1].id), "0 1 2");
  WARNS("01004", SQLGetData(stmt, 2, SQL_C_WCHAR, nothing, 0, &length));
  EQUAL(length, sizeof(SQLWCHAR) == 2 ? 8 : 12);
  buffers[1][1].id = 20;
  OK(SQLSetPos(stmt, 2, SQL_UPDATE, SQL_LOCK_NO_CHANGE));
  SAME(query("SELECT id FROM sales_2024 WHERE city = 'Lyon'"), "20");
}
