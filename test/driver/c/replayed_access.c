/* Microsoft Access, replayed from its documented calls. A number such as 7701 is the "reserved error" that Access
 * gives when the check beside it fails. Access is an ODBC 2 client, and never binds columns. */
#include "harness.h"

#define REQUIRE(code, condition) ((condition) ? (void)0 : fail(__LINE__, "reserved error -%d: %s", code, #condition))

typedef struct {
  union {
    char text[256];
    SQLSMALLINT small;
    SQLINTEGER integer;
    SQL_TIMESTAMP_STRUCT stamp;
  };
  SQLLEN length;
} Cell;

static Cell read_as(SQLUSMALLINT column, SQLSMALLINT type) {
  Cell cell = {.length = -99};
  CHECK(SQL_SUCCEEDED(SQLGetData(stmt, column, type, cell.text, sizeof cell.text, &cell.length)));
  return cell;
}

static Cell cell_at(SQLUSMALLINT column) { return read_as(column, SQL_C_DEFAULT); }

static Cell info(SQLUSMALLINT type) {
  Cell cell = {0};
  SQLSMALLINT length = -99;
  DBC_OK(SQLGetInfo(dbc, type, cell.text, sizeof cell.text, &length));
  cell.length = length;
  return cell;
}

static int column_count(void) {
  SQLSMALLINT count;
  OK(SQLNumResultCols(stmt, &count));
  return count;
}

static void check_capabilities(void) {
  REQUIRE(7701, info(SQL_ODBC_API_CONFORMANCE).length == 2);
  REQUIRE(7702, info(SQL_ODBC_API_CONFORMANCE).small >= 1);
  REQUIRE(7720, info(SQL_CURSOR_COMMIT_BEHAVIOR).length == 2);
  REQUIRE(7721, info(SQL_CURSOR_ROLLBACK_BEHAVIOR).length == 2);
  REQUIRE(7750, info(SQL_TXN_CAPABLE).length == 2);
  REQUIRE(7751, info(SQL_TXN_CAPABLE).small <= 2);
  REQUIRE(7764, info(SQL_CONCAT_NULL_BEHAVIOR).length == 2);
  REQUIRE(7765, info(SQL_CONCAT_NULL_BEHAVIOR).small <= 1);
  REQUIRE(7752, strcmp(info(SQL_DATA_SOURCE_READ_ONLY).text, "N") == 0);
  REQUIRE(7754, strcmp(info(SQL_IDENTIFIER_QUOTE_CHAR).text, "\"") == 0);
  REQUIRE(7760, strcmp(info(SQL_OUTER_JOINS).text, "Y") == 0 && info(SQL_EXPRESSIONS_IN_ORDERBY).length == 1);
  for (int type = SQL_NUMERIC_FUNCTIONS; type <= SQL_TIMEDATE_FUNCTIONS; type++) REQUIRE(7756, info(type).length == 4);
  /* Anything else would make the table read-only, or cost a connection for each open result. */
  CHECK(info(SQL_CURSOR_COMMIT_BEHAVIOR).small == SQL_CB_PRESERVE &&
        info(SQL_CURSOR_ROLLBACK_BEHAVIOR).small == SQL_CB_PRESERVE);
  EQUAL(info(SQL_ACTIVE_STATEMENTS).small, 0);
}

static void check_types(void) {
  bool has_text = false;
  OK(SQLGetTypeInfo(stmt, SQL_ALL_TYPES));
  REQUIRE(7705, column_count() >= 9);
  while (SQLFetch(stmt) == SQL_SUCCESS) {
    Cell type = cell_at(2), searchable = cell_at(9);
    REQUIRE(7706, cell_at(1).length > 0);
    REQUIRE(7707, type.length == 2 && type.small <= SQL_VARCHAR);
    REQUIRE(7708, cell_at(3).length == 4);
    REQUIRE(7725, searchable.length == 2 && searchable.small >= 0 && searchable.small <= SQL_SEARCHABLE);
    if (type.small == SQL_VARCHAR) has_text = searchable.small == SQL_SEARCHABLE;
  }
  REQUIRE(7704, has_text);
  OK(SQLFreeStmt(stmt, SQL_CLOSE));
}

static void connect_as_access(void) {
  SQLWCHAR completed[256];
  SQLSMALLINT length;
  const char *dsn = add_dsn(format("Database = %s", database_path()));
  start_over(SQL_OV_ODBC2);
  DBC_OK(SQLSetConnectOption(dbc, SQL_LOGIN_TIMEOUT, 20));
  DBC_OK(SQLSetConnectAttr(dbc, 30002, "Microsoft Jet", SQL_NTS));
  DBC_OK(SQLDriverConnectW(dbc, NULL, widen(format("DSN=%s;", dsn)), SQL_NTS, completed, 256, &length,
                           SQL_DRIVER_COMPLETE_REQUIRED));
  CHECK(length > 4 && length <= 255);
  allocate_statement();
  OK(SQLSetStmtOption(stmt, SQL_QUERY_TIMEOUT, 60));
  OK(SQLSetStmtOption(stmt, SQL_MAX_LENGTH, INT32_MAX));
  FAILS("S0002", execute("SELECT Config, nValue FROM MSysConf"));
  REQUIRE(7711, *message_of(SQL_HANDLE_STMT, stmt));
  check_capabilities();
}

static void check_table_list(const char *table) {
  bool is_listed = false;
  OK(SQLTables(stmt, ABSENT, ABSENT, ABSENT, ABSENT));
  REQUIRE(7715, column_count() >= 4);
  while (SQLFetch(stmt) == SQL_SUCCESS) {
    Cell name = cell_at(3), type = cell_at(4);
    REQUIRE(7716, name.length > 0 && name.length <= 255);
    REQUIRE(7717, type.length > 0 && type.length <= 128);
    is_listed |= strcmp(name.text, table) == 0 && strcmp(type.text, "TABLE") == 0;
  }
  CHECK(is_listed);
  OK(SQLFreeStmt(stmt, SQL_CLOSE));
}

/* What Access learns by linking a table. `columns` is "name:type" for each. */
typedef struct {
  const char *columns, *key, *version, *indexes;
} Link;

static const char *read_columns(const char *table) {
  const char *columns = "";
  OK(SQLColumns(stmt, ABSENT, ABSENT, NAMED(table), ABSENT));
  REQUIRE(7727, column_count() >= 11);
  while (SQLFetch(stmt) == SQL_SUCCESS) {
    Cell name = cell_at(4), type = cell_at(5), scale = cell_at(9), nullable = cell_at(11);
    REQUIRE(7729, cell_at(3).length > 0 && name.length > 0);
    REQUIRE(7731, type.length == 2);
    REQUIRE(7732, cell_at(7).length == 4);
    REQUIRE(7733, scale.length == 2 || scale.length == SQL_NULL_DATA);
    REQUIRE(7734, nullable.length == 2 && nullable.small <= SQL_NULLABLE_UNKNOWN);
    columns = format("%s%s%s:%d", columns, *columns ? " " : "", name.text, type.small);
  }
  OK(SQLFreeStmt(stmt, SQL_CLOSE));
  return columns;
}

static Link link_table(const char *table) {
  connect_as_access();
  check_table_list(table);
  check_types();
  Link link = {read_columns(table), NULL, NULL, ""};
  OK(SQLSpecialColumns(stmt, SQL_ROWVER, ABSENT, ABSENT, NAMED(table), SQL_SCOPE_TRANSACTION, SQL_NULLABLE));
  REQUIRE(7723, column_count() >= 2);
  link.version = rows("2");
  OK(SQLStatistics(stmt, ABSENT, ABSENT, NAMED(table), SQL_INDEX_ALL, SQL_ENSURE));
  REQUIRE(7736, column_count() >= 12);
  while (SQLFetch(stmt) == SQL_SUCCESS) {
    Cell non_unique = cell_at(4), name = cell_at(6), type = cell_at(7), column = cell_at(9), order = cell_at(10);
    bool is_table = type.small == SQL_TABLE_STAT;
    REQUIRE(7740, type.length == 2);
    REQUIRE(7742, non_unique.length == (is_table ? SQL_NULL_DATA : 2));
    REQUIRE(7745, is_table ? name.length == SQL_NULL_DATA : name.length > 0);
    if (is_table) continue;
    REQUIRE(7748, strcmp(order.text, "A") == 0);
    if (!link.key && !non_unique.small) link.key = format("%s", column.text);
    link.indexes = format("%s%s%s ", link.indexes, column.text, non_unique.small ? "" : "!");
  }
  OK(SQLFreeStmt(stmt, SQL_CLOSE));
  CHECK(link.key && strstr(link.columns, link.key) && strstr(link.columns, link.version));
  return link;
}

static void set_parameter(int number, SQLSMALLINT c_type, SQLSMALLINT sql_type, const void *value) {
  OK(SQLSetParam(stmt, number, c_type, sql_type, 0, 0, (void *)value, NULL));
}

/* Access wraps each change in a transaction, and gives the count of rows: 0 is a write conflict. */
static SQLLEN change(const char *sql) {
  DBC_OK(SQLSetConnectOption(dbc, SQL_AUTOCOMMIT, SQL_AUTOCOMMIT_OFF));
  SQLRETURN result = execute(sql);
  for (SQLPOINTER memo; result == SQL_NEED_DATA && (result = SQLParamData(stmt, &memo)) == SQL_NEED_DATA;) {
    OK(SQLPutData(stmt, memo, SQL_NTS));
  }
  OK(result);
  SQLLEN count = row_count();
  DBC_OK(SQLTransact(env, dbc, SQL_COMMIT));
  DBC_OK(SQLSetConnectOption(dbc, SQL_AUTOCOMMIT, SQL_AUTOCOMMIT_ON));
  OK(SQLFreeStmt(stmt, SQL_RESET_PARAMS));
  return count;
}

TEST("links, opens, edits and deletes in a table with no key of its own") {
  SQLINTEGER keys[10], version = 0;
  SQLHSTMT key_query;
  RUN("CREATE TABLE visits (name VARCHAR(40), fee DECIMAL, day DATE, at TIME, paid BIT, notes VARCHAR)");
  create_numbers(3000);
  RUN("INSERT INTO visits (name, fee, day, at, paid) SELECT 'same', 0.1, {d '2024-03-15'}, {t '08:05:30.5'}, 1 FROM "
      "numbers");
  Link link = link_table("visits");
  SAME(link.columns, "name:12 fee:8 day:9 at:10 paid:-7 notes:12 ROWID:4 ROWMODID:4");
  SAME(format("%s %s", link.key, link.version), "ROWID ROWMODID");

  /* The key query stays open, half read, while the screen is filled and rows are edited. */
  DBC_OK(SQLAllocHandle(SQL_HANDLE_STMT, dbc, &key_query));
  OK(SQLExecDirect(key_query, NAMED("SELECT \"visits\".\"ROWID\" FROM \"visits\"")));
  const char *sql =
      "SELECT \"ROWID\",\"name\",\"day\",\"at\",\"paid\",\"ROWMODID\" FROM \"visits\" WHERE \"ROWID\" = ?";
  for (int i = 0; i < 10; i++) {
    OK(SQLFetch(key_query));
    OK(SQLGetData(key_query, 1, SQL_C_LONG, &keys[i], 0, NULL));
    set_parameter(i + 1, SQL_C_LONG, SQL_INTEGER, &keys[i]);
    if (i > 0) sql = format("%s OR \"ROWID\" = ?", sql);
  }
  OK(SQLPrepare(stmt, NAMED(sql)));
  OK(SQLExecute(stmt));
  for (int i = 0; i < 10; i++) {
    OK(SQLFetch(stmt));
    EQUAL(read_as(1, SQL_C_LONG).integer, keys[i]);
    for (int column = 1; column <= 6; column++) REQUIRE(7703, read_as(column, SQL_C_CHAR).length > 0);
    REQUIRE(7768, read_as(3, SQL_C_TIMESTAMP).length == sizeof(SQL_TIMESTAMP_STRUCT));
    EQUAL(read_as(4, SQL_C_TIMESTAMP).stamp.second, 30);
    REQUIRE(7766, read_as(5, SQL_C_BIT).length == 1);
    REQUIRE(7767, read_as(6, SQL_C_SHORT).length == 2);
  }
  OK(SQLCancel(stmt));

  for (int attempt = 0; attempt < 2; attempt++) {
    SQLLEN long_length = SQL_DATA_AT_EXEC;
    set_parameter(1, SQL_C_TIMESTAMP, SQL_DATE, &(SQL_TIMESTAMP_STRUCT){2025, 1, 2});
    set_parameter(2, SQL_C_TIMESTAMP, SQL_TIME, &(SQL_TIMESTAMP_STRUCT){1899, 12, 30, 17, 45});
    set_parameter(3, SQL_C_CHAR, SQL_VARCHAR, "12.5");
    OK(SQLSetParam(stmt, 4, SQL_C_CHAR, SQL_LONGVARCHAR, 0, 0, "a memo", &long_length));
    set_parameter(5, SQL_C_LONG, SQL_INTEGER, &keys[2]);
    set_parameter(6, SQL_C_LONG, SQL_INTEGER, &version);
    EQUAL(
        change(
            "UPDATE \"visits\" SET \"day\"=?,\"at\"=?,\"fee\"=?,\"notes\"=? WHERE \"ROWID\" = ? AND \"ROWMODID\" = ?"),
        attempt == 0);
  }
  SAME(query(format("SELECT *, ROWMODID FROM visits WHERE ROWID = %d", keys[2])),
       "same|12.5|2025-01-02|17:45:00|1|a memo|1");
  set_parameter(1, SQL_C_LONG, SQL_INTEGER, &keys[0]);
  set_parameter(2, SQL_C_LONG, SQL_INTEGER, &version);
  EQUAL(change("DELETE FROM \"visits\" WHERE \"ROWID\" = ? AND \"ROWMODID\" = ?"), 1);
  int rest = 0;
  while (SQLFetch(key_query) == SQL_SUCCESS) rest++;
  EQUAL(rest, 2990);
}

TEST("finds a new row again, though another has the same values") {
  RUN("CREATE TABLE notes (body VARCHAR(40))");
  RUN("INSERT INTO notes VALUES ('twin')");
  SAME(link_table("notes").key, "ROWID");
  set_parameter(1, SQL_C_CHAR, SQL_VARCHAR, "twin");
  EQUAL(change("INSERT INTO \"notes\" (\"body\") VALUES (?)"), 1);
  for (int tries = 0; tries < 3; tries++)
    SAME(query("SELECT \"ROWID\",\"body\",\"ROWMODID\" FROM \"notes\" WHERE \"ROWID\" IS NULL"), "2|twin|0");
}

TEST("finds the serial number that a new row was given") {
  RUN("CREATE TABLE orders (id INT GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY, item VARCHAR(9))");
  RUN("INSERT INTO orders (item) VALUES ('pen'), ('ink')");
  SAME(link_table("orders").key, "id");
  EQUAL(change("INSERT INTO \"orders\" (\"item\") VALUES ('pen')"), 1);
  SAME(query("SELECT \"orders\".\"id\" FROM \"orders\" WHERE \"id\" IS NULL"), "3");
}

TEST("is offered no key that would show #Deleted, and no index that it refuses") {
  const char *columns = "k DECIMAL PRIMARY KEY, maybe INT UNIQUE, wide VARCHAR(300) NOT NULL UNIQUE";
  for (int i = 0; i < 40; i++) columns = format("%s, c%d INT", columns, i);
  RUN(format("CREATE TABLE t (%s)", columns));
  SAME(link_table("t").indexes, "ROWID! k! maybe ");
  for (int i = 0; i < 40; i++) RUN(format("CREATE INDEX i%d ON t (c%d)", i, i));
  int count = 0;
  for (const char *at = link_table("t").indexes; *at; at++) count += *at == ' ';
  EQUAL(count, 32);
}

TEST("exports a table with the driver's own type names, and runs a parenthesised UNION") {
  static const SQLSMALLINT TYPES[] = {SQL_VARCHAR, SQL_INTEGER,     SQL_DOUBLE,       SQL_TIMESTAMP,
                                      SQL_BIT,     SQL_LONGVARCHAR, SQL_LONGVARBINARY};
  const char *columns = "";
  connect_as_access();
  for (size_t i = 0; i < COUNT_OF(TYPES); i++) {
    OK(SQLGetTypeInfo(stmt, TYPES[i]));
    OK(SQLFetch(stmt));
    columns =
        format("%s%s\"c%zu\" %s%s", columns, i ? "," : "", i, cell_at(1).text, cell_at(6).length > 0 ? "(50)" : "");
    OK(SQLFreeStmt(stmt, SQL_CLOSE));
  }
  RUN(format("CREATE TABLE \"Exported\" (%s)", columns));
  static const char *const VALUES[] = {"text", "7", "1.5", "2024-03-15 08:05:30", "1", "memo"};
  for (size_t i = 0; i < COUNT_OF(VALUES); i++) set_parameter(i + 1, SQL_C_CHAR, SQL_VARCHAR, VALUES[i]);
  OK(SQLSetParam(stmt, 7, SQL_C_BINARY, SQL_LONGVARBINARY, 0, 0, "\1\2", &(SQLLEN){2}));
  EQUAL(change("INSERT INTO \"Exported\" VALUES (?,?,?,?,?,?,?)"), 1);
  SAME(query("SELECT * FROM \"Exported\" WHERE \"c4\" = 1"), "text|7|1.5|2024-03-15 08:05:30|1|memo|0102");
  SAME(query("(SELECT \"c1\" FROM \"Exported\") UNION ALL (SELECT \"c1\" FROM \"Exported\")"), "7;7");
}
