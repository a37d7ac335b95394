/* Calls in the wrong order, or with bad arguments. A driver manager catches many, so these call the driver itself. */
#include "harness.h"

static char text[64];
static SQLLEN length;
static SQLSMALLINT small;

TEST("refuses a null handle, or one of another kind") {
  GIVES(SQL_INVALID_HANDLE, SQLExecute(NULL));
  GIVES(SQL_INVALID_HANDLE, SQLFetch(dbc));
  GIVES(SQL_INVALID_HANDLE, SQLCancel(env));
  GIVES(SQL_INVALID_HANDLE, SQLDisconnect(stmt));
  GIVES(SQL_INVALID_HANDLE, SQLFreeHandle(SQL_HANDLE_DESC, stmt));
  GIVES(SQL_INVALID_HANDLE, SQLFreeHandle(77, stmt));
  GIVES(SQL_INVALID_HANDLE, SQLCopyDesc(stmt, NULL));
  GIVES(SQL_INVALID_HANDLE, SQLGetDiagRec(SQL_HANDLE_DBC, stmt, 1, NULL, NULL, NULL, 0, NULL));
}

TEST("refuses calls that come too early or too late") {
  FAILS("HY010", SQLExecute(stmt));
  FAILS("HY010", SQLFetch(stmt));
  FAILS("HY010", SQLGetData(stmt, 1, SQL_C_CHAR, text, sizeof text, &length));
  FAILS("HY010", SQLNumResultCols(stmt, &small));
  FAILS("HY010", SQLNumParams(stmt, &small));
  FAILS("HY010", SQLRowCount(stmt, &length));
  FAILS("HY010", SQLParamData(stmt, NULL));
  FAILS("HY010", SQLPutData(stmt, text, 1));
  FAILS("HY010", SQLSetPos(stmt, 1, SQL_POSITION, SQL_LOCK_NO_CHANGE));
  FAILS("HY010", SQLBulkOperations(stmt, SQL_ADD));
  FAILS("24000", SQLCloseCursor(stmt));
  RUN("CREATE TABLE t (n INT)");
  FAILS("24000", SQLFetch(stmt));
  FAILS("07005", SQLDescribeCol(stmt, 1, NULL, 0, NULL, NULL, NULL, NULL, NULL));
  FAILS("HY010", SQLExecute(stmt));
  RUN("SELECT 1");
  FAILS("24000", SQLGetData(stmt, 1, SQL_C_CHAR, text, sizeof text, &length));
  FAILS("24000", SQLExecDirect(stmt, NAMED("SELECT 2")));
  FAILS("24000", SQLTables(stmt, ABSENT, ABSENT, ABSENT, ABSENT));
  FAILS("24000", SQLSetStmtAttr(stmt, SQL_ATTR_CURSOR_TYPE, NUMBER(SQL_CURSOR_STATIC), 0));
  OK(SQLFetch(stmt));
  GIVES(SQL_NO_DATA, SQLFetch(stmt));
  FAILS("24000", SQLGetData(stmt, 1, SQL_C_CHAR, text, sizeof text, &length));
  DBC_FAILS("HY010", SQLFreeHandle(SQL_HANDLE_DBC, dbc));
  EQUAL(SQLFreeHandle(SQL_HANDLE_ENV, env), SQL_ERROR);
  start_over(SQL_OV_ODBC3);
  DBC_FAILS("08003", SQLDisconnect(dbc));
  DBC_FAILS("08003", SQLAllocHandle(SQL_HANDLE_STMT, dbc, &stmt));
  DBC_FAILS("08003", SQLGetInfo(dbc, SQL_DBMS_NAME, text, sizeof text, NULL));
}

TEST("refuses null pointers and negative lengths") {
  FAILS("HY009", SQLExecDirect(stmt, NULL, SQL_NTS));
  FAILS("HY090", SQLPrepare(stmt, S("SELECT 1"), -7));
  FAILS("HY090", SQLTables(stmt, ABSENT, ABSENT, S("t"), -7, ABSENT));
  FAILS("HY009", SQLPrimaryKeys(stmt, ABSENT, ABSENT, ABSENT));
  FAILS("HY009", SQLForeignKeys(stmt, ABSENT, ABSENT, ABSENT, ABSENT, ABSENT, ABSENT));
  FAILS("HY009", SQLSetCursorName(stmt, NULL, 3));
  FAILS("HY090", SQLBindCol(stmt, 1, SQL_C_CHAR, text, -1, &length));
  FAILS("HY009", SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_CHAR, SQL_VARCHAR, 0, 0, NULL, 0, NULL));
  DBC_FAILS("HY009", SQLAllocHandle(SQL_HANDLE_STMT, dbc, NULL));
  DBC_FAILS("HY090", SQLGetInfo(dbc, SQL_DBMS_NAME, text, -1, NULL));
  OK(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_CHAR, SQL_VARCHAR, 0, 0, NULL, 0, &length));
  length = 3;
  FAILS("HY009", execute("SELECT 'a' || ?"));
  OK(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_CHAR, SQL_VARCHAR, 0, 0, text, 0, &length));
  length = -7;
  FAILS("HY090", execute("SELECT 'a' || ?"));
  length = INT64_MAX;
  FAILS("HY001", execute("SELECT 'a' || ?"));
  RUN("SELECT 'abc'");
  OK(SQLFetch(stmt));
  FAILS("HY090", SQLGetData(stmt, 1, SQL_C_CHAR, text, -1, &length));
  FAILS("HY009", SQLGetData(stmt, 1, SQL_C_CHAR, NULL, 9, &length));
  FAILS("HY009", SQLGetData(stmt, 1, SQL_C_SLONG, NULL, 0, &length));
  WARNS("01004", SQLGetData(stmt, 1, SQL_C_CHAR, NULL, 0, &length));
  EQUAL(length, 3);
}

TEST("refuses numbers that mean nothing") {
  SQLHDESC ird = descriptor(SQL_ATTR_IMP_ROW_DESC), ard = descriptor(SQL_ATTR_APP_ROW_DESC);
  FAILS("HY003", SQLBindCol(stmt, 1, 1234, text, 0, NULL));
  FAILS("07009", SQLBindCol(stmt, 0, SQL_C_CHAR, text, 9, NULL));
  FAILS("07009", SQLBindCol(stmt, 65535, SQL_C_CHAR, text, 9, NULL));
  FAILS("07009", SQLBindParameter(stmt, 0, SQL_PARAM_INPUT, SQL_C_CHAR, SQL_VARCHAR, 0, 0, text, 0, NULL));
  FAILS("HY004", SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_CHAR, 1234, 0, 0, text, 0, NULL));
  FAILS("HY105", SQLBindParameter(stmt, 1, 99, SQL_C_CHAR, SQL_VARCHAR, 0, 0, text, 0, NULL));
  FAILS("HYC00", SQLBindParameter(stmt, 1, SQL_PARAM_OUTPUT, SQL_C_CHAR, SQL_VARCHAR, 0, 0, text, 0, NULL));
  FAILS("HY092", SQLSetStmtAttr(stmt, 9999, NULL, 0));
  FAILS("HY024", SQLSetStmtAttr(stmt, SQL_ATTR_ROW_ARRAY_SIZE, NUMBER(0), 0));
  FAILS("HY024", SQLSetStmtAttr(stmt, SQL_ATTR_CONCURRENCY, NUMBER(9), 0));
  FAILS("HY017", SQLSetStmtAttr(stmt, SQL_ATTR_APP_PARAM_DESC, ird, 0));
  FAILS("HY092", SQLFreeStmt(stmt, 9));
  FAILS("HY004", SQLGetTypeInfo(stmt, 1234));
  FAILS("HY100", SQLStatistics(stmt, ABSENT, ABSENT, NAMED("t"), 9, SQL_QUICK));
  FAILS("HY097", SQLSpecialColumns(stmt, 9, ABSENT, ABSENT, NAMED("t"), 0, 0));
  DBC_FAILS("HY096", SQLGetInfo(dbc, 9999, text, sizeof text, NULL));
  DBC_FAILS("HY012", SQLEndTran(SQL_HANDLE_DBC, dbc, 9));
  DESC_FAILS(ird, "HY007", SQLGetDescField(ird, 1, SQL_DESC_TYPE, &small, 0, NULL));
  DESC_FAILS(ird, "HY016", SQLSetDescField(ird, 1, SQL_DESC_TYPE, NUMBER(SQL_CHAR), 0));
  DESC_FAILS(ard, "HY091", SQLGetDescField(ard, 1, 9999, &small, 0, NULL));
  DESC_FAILS(ard, "07009", SQLSetDescField(ard, -1, SQL_DESC_TYPE, NUMBER(SQL_C_CHAR), 0));
  DESC_FAILS(ard, "HY017", SQLFreeHandle(SQL_HANDLE_DESC, ard));
  RUN("SELECT 1");
  FAILS("HY106", SQLFetchScroll(stmt, 99, 0));
  FAILS("HY091", SQLColAttribute(stmt, 1, 9999, NULL, 0, NULL, &length));
  OK(SQLBindCol(stmt, 2, SQL_C_CHAR, text, 9, NULL));
  FAILS("07009", SQLFetch(stmt));
  OK(SQLFreeStmt(stmt, SQL_UNBIND));
  OK(SQLFetch(stmt));
  FAILS("07009", SQLGetData(stmt, 2, SQL_C_CHAR, text, 9, NULL));
  FAILS("HY107", SQLSetPos(stmt, 2, SQL_POSITION, SQL_LOCK_NO_CHANGE));
  FAILS("HYC00", SQLSetPos(stmt, 1, SQL_POSITION, SQL_LOCK_EXCLUSIVE));
  FAILS("HYC00", SQLBulkOperations(stmt, SQL_DELETE_BY_BOOKMARK));
}

TEST("writes nothing beyond a buffer of any size") {
  RUN("SELECT 'é😀é' AS \"é😀é\"");
  for (SQLSMALLINT capacity = 0; capacity < 24; capacity++) {
    char *buffer = memset(text, 0x55, sizeof text);
    CHECK(SQL_SUCCEEDED(SQLGetInfoW(dbc, SQL_KEYWORDS, buffer, capacity, &small)));
    CHECK(SQL_SUCCEEDED(SQLColAttribute(stmt, 1, SQL_DESC_NAME, buffer, capacity, &small, NULL)));
    CHECK(SQL_SUCCEEDED(
        SQLDescribeColW(stmt, 1, (SQLWCHAR *)buffer, capacity / sizeof(SQLWCHAR), &small, NULL, NULL, NULL, NULL)));
    SQLExecute(stmt);
    WARNS(NULL, SQLGetDiagRec(SQL_HANDLE_STMT, stmt, 1, NULL, NULL, S(buffer), capacity, &small));
    EQUAL(buffer[capacity], 0x55);
  }
}

TEST("serves an ODBC 2 client through the old entry points") {
  SQLINTEGER numbers[3] = {1, 2, 3}, code;
  SQLUSMALLINT statuses[2];
  SQLULEN count;
  SQLHENV old_env;
  SQLHDBC old_dbc;
  SQLHSTMT old;
  SQLCHAR state[6];
  OK(SQLAllocEnv(&old_env));
  OK(SQLAllocConnect(old_env, &old_dbc));
  OK(SQLConnect(old_dbc, NAMED(add_dsn(format("Database = %s", database_path()))), ABSENT, ABSENT));
  OK(SQLAllocStmt(old_dbc, &old));
  OK(SQLExecDirect(old, NAMED("CREATE TABLE t (n INT, d DATE)")));
  OK(SQLExecDirect(old, NAMED("DELETE FROM t")));
  GIVES(SQL_ERROR, SQLExecDirect(old, NAMED("SELECT * FROM missing")));
  OK(SQLError(NULL, NULL, old, state, &code, NULL, 0, NULL));
  SAME(state, "S0002");
  GIVES(SQL_NO_DATA, SQLError(NULL, NULL, old, state, &code, NULL, 0, NULL));
  OK(SQLParamOptions(old, 3, &count));
  OK(SQLSetParam(old, 1, SQL_C_LONG, SQL_INTEGER, 0, 0, numbers, NULL));
  OK(SQLExecDirect(old, NAMED("INSERT INTO t (n) VALUES (?)")));
  OK(SQLSetScrollOptions(old, SQL_CONCUR_VALUES, SQL_SCROLL_STATIC, 2));
  OK(SQLExecDirect(old, NAMED("SELECT n, d FROM t")));
  OK(SQLColAttributes(old, 2, SQL_COLUMN_TYPE, NULL, 0, NULL, &length));
  EQUAL(length, SQL_DATE);
  OK(SQLBindCol(old, 1, SQL_C_LONG, numbers, 0, NULL));
  OK(SQLExtendedFetch(old, SQL_FETCH_LAST, 0, &count, statuses));
  SAME(format("%lu %d %d", count, numbers[0], numbers[1]), "2 2 3");
  OK(SQLSetPos(old, 2, SQL_ADD, SQL_LOCK_NO_CHANGE));
  OK(SQLFreeStmt(old, SQL_DROP));
  OK(SQLDisconnect(old_dbc));
  OK(SQLFreeConnect(old_dbc));
  OK(SQLFreeEnv(old_env));
  SAME(query("SELECT n FROM t"), "1;2;3;3");
}

TEST("takes Windows's word that an application is ANSI, though its calls arrive wide") {
  enum { ATTR_ANSI_APPLICATION = 115 };
  RUN("CREATE TABLE names (name VARCHAR(10))");
  for (int is_ansi = 0; is_ansi <= 1; is_ansi++) {
    SQLLEN size = 0;
    start_over(SQL_OV_ODBC3);
    DBC_OK(SQLSetConnectAttrW(dbc, ATTR_ANSI_APPLICATION, NUMBER(is_ansi), 0));
    DBC_OK(SQLDriverConnectW(dbc, NULL, widen(connection_string("")), SQL_NTS, NULL, 0, NULL, SQL_DRIVER_NOPROMPT));
    allocate_statement();
    RUN("SELECT name FROM names");
    OK(SQLColAttributeW(stmt, 1, SQL_DESC_DISPLAY_SIZE, NULL, 0, NULL, &size));
    EQUAL(size, is_ansi ? 40 : 10);
  }
}
