/* Descriptors, and the attributes of statements and connections. */
#include "harness.h"

static SQLLEN field(SQLHDESC from, SQLSMALLINT number, SQLSMALLINT id) {
  SQLLEN value = 0;
  expect_call(__LINE__, SQL_HANDLE_DESC, from, SQLGetDescField(from, number, id, &value, 0, NULL), SQL_SUCCESS, NULL);
  return value;
}

static const char *column_text(SQLUSMALLINT number, SQLUSMALLINT id) {
  char text[64];
  OK(SQLColAttribute(stmt, number, id, text, sizeof text, NULL, NULL));
  return format("%s", text);
}

static SQLLEN column_number(SQLUSMALLINT number, SQLUSMALLINT id) {
  SQLLEN value = -99;
  OK(SQLColAttribute(stmt, number, id, NULL, 0, NULL, &value));
  return value;
}

TEST("describes where each column comes from") {
  RUN("CREATE TABLE people (name VARCHAR(20) NOT NULL, born TIMESTAMP)");
  RUN("SELECT name AS who, born, ROWID, ROWMODID, 1 + 1 FROM people p");
  SAME(format("%s %s %s %s", column_text(1, SQL_DESC_LABEL), column_text(1, SQL_DESC_BASE_COLUMN_NAME),
              column_text(1, SQL_DESC_BASE_TABLE_NAME), column_text(1, SQL_DESC_TYPE_NAME)),
       "who name people VARCHAR");
  SAME(column_text(1, SQL_DESC_CATALOG_NAME), "");
  SAME(column_text(5, SQL_DESC_BASE_TABLE_NAME), "");
  EQUAL(column_number(1, SQL_DESC_LENGTH), 20);
  EQUAL(column_number(1, SQL_DESC_NULLABLE), SQL_NO_NULLS);
  EQUAL(column_number(1, SQL_DESC_SEARCHABLE), SQL_PRED_SEARCHABLE);
  EQUAL(column_number(1, SQL_DESC_UPDATABLE), SQL_ATTR_WRITE);
  EQUAL(column_number(2, SQL_DESC_TYPE), SQL_DATETIME);
  EQUAL(column_number(2, SQL_DESC_CONCISE_TYPE), SQL_TYPE_TIMESTAMP);
  EQUAL(column_number(2, SQL_DESC_PRECISION), 6);
  EQUAL(column_number(3, SQL_DESC_AUTO_UNIQUE_VALUE), SQL_TRUE);
  EQUAL(column_number(3, SQL_DESC_UPDATABLE), SQL_ATTR_READONLY);
  EQUAL(column_number(3, SQL_DESC_UNSIGNED), SQL_FALSE);
  EQUAL(column_number(0, SQL_DESC_COUNT), 5);
  EQUAL(field(descriptor(SQL_ATTR_IMP_ROW_DESC), 4, SQL_DESC_ROWVER), SQL_TRUE);
  SQLCHAR name[3];
  SQLSMALLINT length;
  WARNS("01004", SQLDescribeCol(stmt, 2, name, sizeof name, &length, NULL, NULL, NULL, NULL));
  SAME(format("%s %d", name, length), "bo 4");
}

TEST("shares an explicit descriptor, and falls back when it is freed") {
  SQLHDESC shared, own = descriptor(SQL_ATTR_APP_ROW_DESC);
  SQLHSTMT writer;
  SQLINTEGER n;
  create_numbers(2);
  RUN("CREATE TABLE copies (n INT)");
  DBC_OK(SQLAllocHandle(SQL_HANDLE_DESC, dbc, &shared));
  DBC_OK(SQLAllocHandle(SQL_HANDLE_STMT, dbc, &writer));
  EQUAL(field(shared, 0, SQL_DESC_ALLOC_TYPE), SQL_DESC_ALLOC_USER);
  OK(SQLSetDescRec(shared, 1, SQL_C_SLONG, 0, sizeof n, 0, 0, &n, NULL, NULL));
  SET(SQL_ATTR_APP_ROW_DESC, shared);
  OK(SQLSetStmtAttr(writer, SQL_ATTR_APP_PARAM_DESC, shared, 0));
  RUN("SELECT n FROM numbers");
  while (SQLFetch(stmt) == SQL_SUCCESS) OK(SQLExecDirect(writer, NAMED("INSERT INTO copies VALUES (? * 10)")));
  SAME(query("SELECT n FROM copies"), "10;20");
  OK(SQLFreeHandle(SQL_HANDLE_DESC, shared));
  CHECK(descriptor(SQL_ATTR_APP_ROW_DESC) == own);
}

TEST("keeps the type fields in step, and unbinds a record that is changed") {
  SQLHDESC ard = descriptor(SQL_ATTR_APP_ROW_DESC), copy;
  SQL_DATE_STRUCT date;
  SQLSMALLINT type, subtype;
  OK(SQLSetDescField(ard, 2, SQL_DESC_TYPE, NUMBER(SQL_DATETIME), 0));
  DESC_FAILS(ard, "HY021", SQLSetDescField(ard, 2, SQL_DESC_DATA_PTR, &date, 0));
  OK(SQLSetDescField(ard, 2, SQL_DESC_DATETIME_INTERVAL_CODE, NUMBER(SQL_CODE_DATE), 0));
  OK(SQLSetDescField(ard, 2, SQL_DESC_DATA_PTR, &date, 0));
  EQUAL(field(ard, 2, SQL_DESC_CONCISE_TYPE), SQL_C_TYPE_DATE);
  EQUAL(field(ard, 0, SQL_DESC_COUNT), 2);
  DBC_OK(SQLAllocHandle(SQL_HANDLE_DESC, dbc, &copy));
  OK(SQLCopyDesc(ard, copy));
  OK(SQLGetDescRec(copy, 2, NULL, 0, NULL, &type, &subtype, NULL, NULL, NULL, NULL));
  SAME(format("%d %d", type, subtype), "9 1");
  GIVES(SQL_NO_DATA, SQLGetDescRec(copy, 3, NULL, 0, NULL, &type, &subtype, NULL, NULL, NULL, NULL));
  OK(SQLSetDescField(ard, 2, SQL_DESC_PRECISION, NUMBER(0), 0));
  EQUAL(field(ard, 2, SQL_DESC_DATA_PTR), 0);
  EQUAL(field(copy, 2, SQL_DESC_DATA_PTR), &date);
  OK(SQLBindCol(stmt, 1, SQL_C_TYPE_DATE, &date, 0, NULL));
  OK(SQLBindCol(stmt, 2, SQL_C_TYPE_DATE, NULL, 0, NULL));
  EQUAL(field(ard, 0, SQL_DESC_COUNT), 1);
}

TEST("fills in the parameter descriptor when asked to") {
  create_numbers(1);
  SET(SQL_ATTR_ENABLE_AUTO_IPD, SQL_TRUE);
  OK(SQLPrepare(stmt, NAMED("SELECT n FROM numbers WHERE DATE '2024-01-01' = ?")));
  EQUAL(field(descriptor(SQL_ATTR_IMP_PARAM_DESC), 1, SQL_DESC_CONCISE_TYPE), SQL_TYPE_DATE);
}

TEST("starts every statement attribute at the standard's default") {
  static const SQLLEN DEFAULTS[][2] = {
      {SQL_ATTR_ASYNC_ENABLE, 0},
      {SQL_ATTR_CONCURRENCY, SQL_CONCUR_READ_ONLY},
      {SQL_ATTR_CURSOR_SCROLLABLE, 0},
      {SQL_ATTR_CURSOR_SENSITIVITY, 0},
      {SQL_ATTR_CURSOR_TYPE, 0},
      {SQL_ATTR_ENABLE_AUTO_IPD, 0},
      {SQL_ATTR_KEYSET_SIZE, 0},
      {SQL_ATTR_MAX_LENGTH, 0},
      {SQL_ATTR_MAX_ROWS, 0},
      {SQL_ATTR_METADATA_ID, 0},
      {SQL_ATTR_NOSCAN, 0},
      {SQL_ATTR_PARAM_BIND_OFFSET_PTR, 0},
      {SQL_ATTR_PARAM_BIND_TYPE, 0},
      {SQL_ATTR_PARAM_OPERATION_PTR, 0},
      {SQL_ATTR_PARAM_STATUS_PTR, 0},
      {SQL_ATTR_PARAMS_PROCESSED_PTR, 0},
      {SQL_ATTR_PARAMSET_SIZE, 1},
      {SQL_ATTR_QUERY_TIMEOUT, 0},
      {SQL_ATTR_RETRIEVE_DATA, SQL_RD_ON},
      {SQL_ATTR_ROW_ARRAY_SIZE, 1},
      {SQL_ATTR_ROW_BIND_OFFSET_PTR, 0},
      {SQL_ATTR_ROW_BIND_TYPE, 0},
      {SQL_ATTR_ROW_OPERATION_PTR, 0},
      {SQL_ATTR_ROW_STATUS_PTR, 0},
      {SQL_ATTR_ROWS_FETCHED_PTR, 0},
      {SQL_ATTR_USE_BOOKMARKS, 0},
      {SQL_ROWSET_SIZE, 1},
  };
  for (size_t i = 0; i < COUNT_OF(DEFAULTS); i++) {
    EQUAL(attribute_of(DEFAULTS[i][0]), DEFAULTS[i][1]);
    SET(DEFAULTS[i][0], DEFAULTS[i][1]);
  }
  SET(SQL_ATTR_CURSOR_SENSITIVITY, SQL_INSENSITIVE);
  EQUAL(attribute_of(SQL_ATTR_CURSOR_TYPE), SQL_CURSOR_STATIC);
  FAILS("HYC00", SQLSetStmtAttr(stmt, SQL_ATTR_CURSOR_SENSITIVITY, NUMBER(SQL_SENSITIVE), 0));
}
