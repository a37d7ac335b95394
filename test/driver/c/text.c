/* Narrow and wide text, and long values in pieces. These also run with a 4-byte SQLWCHAR, under iODBC. */
#include "harness.h"

enum { UNIT = sizeof(SQLWCHAR), SMILE_UNITS = UNIT == 2 ? 2 : 1 };

static void connect_wide(const char *keywords) {
  start_over(SQL_OV_ODBC3);
  DBC_OK(SQLDriverConnectW(dbc, NULL, widen(connection_string(keywords)), SQL_NTS, NULL, 0, NULL, SQL_DRIVER_NOPROMPT));
  allocate_statement();
}

TEST("carries names and values beyond the basic plane through the wide functions") {
  SQLWCHAR text[32];
  SQLSMALLINT length, type;
  SQLLEN size = SQL_NTS;
  connect_wide("");
  OK(SQLExecDirectW(stmt, W("CREATE TABLE \"表\" (\"é😀\" VARCHAR(9))"), SQL_NTS));
  OK(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_WCHAR, SQL_WVARCHAR, 9, 0, W("日本😀"), 0, &size));
  OK(SQLExecDirectW(stmt, W("INSERT INTO \"表\" VALUES (?) and no more"), 26));
  OK(SQLExecDirectW(stmt, W("SELECT * FROM \"表\""), SQL_NTS));
  OK(SQLDescribeColW(stmt, 1, text, 32, &length, &type, NULL, NULL, NULL));
  EQUAL(length, 1 + SMILE_UNITS);
  CHECK(memcmp(text, W("é😀"), (length + 1) * UNIT) == 0);
  OK(SQLColAttributeW(stmt, 1, SQL_DESC_BASE_TABLE_NAME, text, sizeof text, &length, NULL));
  EQUAL(length, UNIT);
  OK(SQLFetch(stmt));
  OK(SQLGetData(stmt, 1, SQL_C_WCHAR, text, sizeof text, &size));
  EQUAL(size, (2 + SMILE_UNITS) * UNIT);
  CHECK(memcmp(text, W("日本😀"), size + UNIT) == 0);
  OK(SQLFreeStmt(stmt, SQL_CLOSE));
  OK(SQLColumnsW(stmt, ABSENT, ABSENT, W("表"), SQL_NTS, ABSENT));
  SAME(rows("3 4"), "表|é😀");
}

TEST("connects to a DSN, and reports errors and information, in wide text") {
  SQLWCHAR state[6], text[256];
  SQLSMALLINT length;
  const char *dsn = add_dsn(format("Database = %s", database_path()));
  start_over(SQL_OV_ODBC3);
  DBC_OK(SQLConnectW(dbc, widen(dsn), SQL_NTS, ABSENT, ABSENT));
  allocate_statement();
  DBC_OK(SQLGetInfoW(dbc, SQL_DBMS_NAME, text, sizeof text, &length));
  EQUAL(length, 5 * UNIT);
  CHECK(memcmp(text, W("fmsql"), 6 * UNIT) == 0);
  GIVES(SQL_ERROR, SQLExecDirectW(stmt, W("SELECT * FROM missing"), SQL_NTS));
  OK(SQLGetDiagRecW(SQL_HANDLE_STMT, stmt, 1, state, &(SQLINTEGER){0}, text, 256, &length));
  CHECK(memcmp(state, W("42S02"), 6 * UNIT) == 0);
  CHECK(memcmp(text, W("[fmsql][fmsql] FQL0002"), 22 * UNIT) == 0);
}

/* Joins the pieces as a client does that takes each but the last to fill its buffer. */
static void check_pieces(SQLSMALLINT type, SQLLEN terminator, SQLLEN capacity, const void *wanted, SQLLEN size) {
  char piece[64];
  SQLLEN length, offset = 0;
  OK(SQLFreeStmt(stmt, SQL_CLOSE));
  OK(SQLExecDirectW(stmt, W("SELECT 'a😀é😀日😀z'"), SQL_NTS));
  OK(SQLFetch(stmt));
  for (SQLLEN room = capacity - terminator; size - offset > room; offset += room) {
    WARNS("01004", SQLGetData(stmt, 1, type, piece, capacity, &length));
    EQUAL(length, size - offset);
    CHECK(memcmp(piece, (const char *)wanted + offset, room) == 0 && memcmp(piece + room, W(""), terminator) == 0);
  }
  OK(SQLGetData(stmt, 1, type, piece, capacity, &length));
  EQUAL(length, size - offset);
  CHECK(memcmp(piece, (const char *)wanted + offset, length + terminator) == 0);
  GIVES(SQL_NO_DATA, SQLGetData(stmt, 1, type, piece, capacity, &length));
}

TEST("gives text in pieces of any size") {
  connect_wide("");
  for (int units = 2; units < 14; units++) {
    check_pieces(SQL_C_WCHAR, UNIT, units * UNIT, W("a😀é😀日😀z"), (4 + 3 * SMILE_UNITS) * UNIT);
    check_pieces(SQL_C_CHAR, 1, 2 * units - 1, "a😀é😀日😀z", 19);
    check_pieces(SQL_C_BINARY, 0, units, "a😀é😀日😀z", 19);
  }
}

TEST("reads columns in any order, and each one once") {
  SQLINTEGER number;
  SQLLEN length;
  char text[8];
  RUN("SELECT 1, 'two', CAST(NULL AS INT)");
  OK(SQLFetch(stmt));
  OK(SQLGetData(stmt, 3, SQL_C_SLONG, &number, 0, &length));
  EQUAL(length, SQL_NULL_DATA);
  GIVES(SQL_NO_DATA, SQLGetData(stmt, 3, SQL_C_SLONG, &number, 0, &length));
  WARNS("01004", SQLGetData(stmt, 2, SQL_C_CHAR, text, 2, &length));
  OK(SQLGetData(stmt, 1, SQL_C_SLONG, &number, 0, &length));
  EQUAL(length, 4);
  GIVES(SQL_NO_DATA, SQLGetData(stmt, 1, SQL_C_SLONG, &number, 0, &length));
  OK(SQLGetData(stmt, 2, SQL_C_CHAR, text, sizeof text, &length));
  SAME(text, "two");
  FAILS("22002", SQLGetData(stmt, 3, SQL_C_SLONG, &number, 0, NULL));
}

TEST("sends and reads back a container of 5 MB in pieces") {
  enum { PIECE = 100000, PIECES = 50 };
  static char piece[PIECE];
  SQLLEN length = SQL_LEN_DATA_AT_EXEC(0);
  SQLPOINTER token;
  RUN("CREATE TABLE t (b BLOB)");
  OK(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_BINARY, SQL_LONGVARBINARY, 0, 0, NUMBER(7), 0, &length));
  GIVES(SQL_NEED_DATA, execute("INSERT INTO t (b) VALUES (?)"));
  GIVES(SQL_NEED_DATA, SQLParamData(stmt, &token));
  EQUAL(token, 7);
  for (int i = 0; i < PIECES; i++) OK(SQLPutData(stmt, memset(piece, i, PIECE), PIECE));
  OK(SQLParamData(stmt, &token));
  RUN("SELECT b FROM t");
  OK(SQLFetch(stmt));
  for (int i = 0; i < PIECES; i++) {
    GIVES(i + 1 < PIECES ? SQL_SUCCESS_WITH_INFO : SQL_SUCCESS,
          SQLGetData(stmt, 1, SQL_C_BINARY, piece, PIECE, &length));
    EQUAL(length, (PIECES - i) * PIECE);
    CHECK(piece[0] == i && piece[PIECE - 1] == i);
  }
}

TEST("uses the encoding that MultiByteEncoding names for narrow text") {
  SQLLEN length = SQL_NTS;
  char text[16];
  connect_wide("AutoDetectEncoding=No;MultiByteEncoding=windows-1252");
  RUN("CREATE TABLE t (s VARCHAR)");
  OK(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_CHAR, SQL_VARCHAR, 0, 0, "\x80 caf\xE9", 0, &length));
  RUN("INSERT INTO t (s) VALUES (?)");
  OK(SQLExecDirectW(stmt, W("SELECT s, 'a日b' FROM t WHERE s = '€ café'"), SQL_NTS));
  OK(SQLFetch(stmt));
  OK(SQLGetData(stmt, 1, SQL_C_CHAR, text, sizeof text, &length));
  SAME(text, "\x80 caf\xE9");
  WARNS("01000", SQLGetData(stmt, 2, SQL_C_CHAR, text, sizeof text, &length));
  SAME(text, "a?b");
  for (const char *const *name = (const char *[]){"klingon", "UTF-16", "ASCII//IGNORE", NULL}; *name; name++) {
    start_over(SQL_OV_ODBC3);
    DBC_FAILS("08001", try_connect(connection_string(format("MultiByteEncoding=%s", *name))));
  }
}

TEST("cuts long values at SQL_ATTR_MAX_LENGTH with no warning") {
  SET(SQL_ATTR_MAX_LENGTH, 3);
  RUN("SELECT 'abcdef', 123456");
  SAME(rows(NULL), "abc|123456");
}
