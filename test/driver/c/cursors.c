/* Block fetches, scrolling, and changes through a cursor. */
#include "harness.h"

static SQLINTEGER numbers[1000];
static SQLLEN lengths[1000];
static SQLUSMALLINT statuses[1000];
static SQLULEN fetched;

static void open_block(int size, const char *sql) {
  SET(SQL_ATTR_ROW_ARRAY_SIZE, size);
  SET(SQL_ATTR_ROW_STATUS_PTR, statuses);
  SET(SQL_ATTR_ROWS_FETCHED_PTR, &fetched);
  RUN(sql);
  OK(SQLBindCol(stmt, 1, SQL_C_SLONG, numbers, 0, lengths));
}

TEST("reads blocks across batches, and any row of a block with SQLGetData") {
  char text[128];
  create_numbers(20500);
  open_block(1000, "SELECT n, 'row ' || STRVAL(n) || SPACE(80) FROM numbers ORDER BY ROWID");
  for (int first = 0; first < 20500; first += 1000) {
    OK(SQLFetch(stmt));
    EQUAL(fetched, first < 20000 ? 1000 : 500);
    for (int i = 0; i < (int)fetched; i++) EQUAL(numbers[i], first + i + 1);
    for (int row = fetched; row > 0; row -= 499) {
      OK(SQLSetPos(stmt, row, SQL_POSITION, SQL_LOCK_NO_CHANGE));
      OK(SQLGetData(stmt, 2, SQL_C_CHAR, text, sizeof text, NULL));
      EQUAL(atoi(text + 4), first + row);
    }
  }
  EQUAL(statuses[500], SQL_ROW_NOROW);
  GIVES(SQL_NO_DATA, SQLFetch(stmt));
  EQUAL(fetched, 0);
}

TEST("marks only the rows that could not be converted") {
  RUN("CREATE TABLE t (s VARCHAR)");
  RUN("INSERT INTO t (s) VALUES ('1'), ('x'), ('2.5'), (NULL)");
  open_block(4, "SELECT s FROM t ORDER BY ROWID");
  GIVES(SQL_SUCCESS_WITH_INFO, SQLFetch(stmt));
  SAME(format("%d %d %d %d %ld", statuses[0], statuses[1], statuses[2], statuses[3], lengths[3]), "0 5 6 0 -1");
  SAME(state_of(SQL_HANDLE_STMT, stmt), "22018");
}

/* The first row of the rowset that a move reaches, or 0 if it reaches none. */
static int moved(SQLSMALLINT orientation, SQLLEN offset) {
  SQLRETURN result = SQLFetchScroll(stmt, orientation, offset);
  if (result == SQL_NO_DATA) return 0;
  OK(result);
  /* unixODBC refuses to ask once the cursor has been past an end. */
  if (is_direct) EQUAL(attribute_of(SQL_ATTR_ROW_NUMBER), numbers[0]);
  return numbers[0];
}

TEST("scrolls by the standard's positioning rules") {
  create_numbers(100000);
  SET(SQL_ATTR_CURSOR_TYPE, SQL_CURSOR_STATIC);
  open_block(3, "SELECT n FROM numbers ORDER BY n");
  EQUAL(row_count(), 100000);
  EQUAL(moved(SQL_FETCH_PRIOR, 0), 0);
  EQUAL(moved(SQL_FETCH_RELATIVE, 2), 2);
  WARNS("01S06", SQLFetchScroll(stmt, SQL_FETCH_PRIOR, 0));
  EQUAL(numbers[0], 1);
  EQUAL(moved(SQL_FETCH_PRIOR, 0), 0);
  EQUAL(moved(SQL_FETCH_NEXT, 0), 1);
  EQUAL(moved(SQL_FETCH_LAST, 0), 99998);
  EQUAL(moved(SQL_FETCH_NEXT, 0), 0);
  EQUAL(moved(SQL_FETCH_NEXT, 0), 0);
  EQUAL(moved(SQL_FETCH_RELATIVE, -1), 100000);
  EQUAL(fetched, 1);
  EQUAL(moved(SQL_FETCH_ABSOLUTE, 100001), 0);
  EQUAL(moved(SQL_FETCH_PRIOR, 0), 99998);
  EQUAL(moved(SQL_FETCH_ABSOLUTE, -50000), 50001);
  EQUAL(moved(SQL_FETCH_RELATIVE, 0), 50001);
  EQUAL(moved(SQL_FETCH_RELATIVE, INTPTR_MIN), 0);
  EQUAL(moved(SQL_FETCH_ABSOLUTE, INTPTR_MAX), 0);
  EQUAL(moved(SQL_FETCH_ABSOLUTE, 0), 0);
  for (int row = 99991; row > 0; row -= 997) EQUAL(moved(SQL_FETCH_ABSOLUTE, row), row);
  EQUAL(moved(SQL_FETCH_FIRST, 0), 1);
}

TEST("keeps a static result as it was, and returns to a bookmark") {
  char bookmark[8];
  create_numbers(9);
  SET(SQL_ATTR_CURSOR_SCROLLABLE, SQL_SCROLLABLE);
  SET(SQL_ATTR_USE_BOOKMARKS, SQL_UB_VARIABLE);
  SET(SQL_ATTR_FETCH_BOOKMARK_PTR, bookmark);
  open_block(1, "SELECT n FROM numbers ORDER BY n");
  EQUAL(moved(SQL_FETCH_ABSOLUTE, 4), 4);
  OK(SQLGetData(stmt, 0, SQL_C_VARBOOKMARK, bookmark, sizeof bookmark, NULL));
  SQLHSTMT other;
  DBC_OK(SQLAllocHandle(SQL_HANDLE_STMT, dbc, &other));
  OK(SQLExecDirect(other, NAMED("DELETE FROM numbers")));
  EQUAL(moved(SQL_FETCH_LAST, 0), 9);
  EQUAL(moved(SQL_FETCH_BOOKMARK, 2), 6);
}

TEST("limits rows, skips retrieval, and refuses to scroll a forward-only cursor") {
  create_numbers(9);
  SET(SQL_ATTR_MAX_ROWS, 2);
  SET(SQL_ATTR_RETRIEVE_DATA, SQL_RD_OFF);
  open_block(5, "SELECT n FROM numbers");
  FAILS("HY106", SQLFetchScroll(stmt, SQL_FETCH_LAST, 0));
  numbers[0] = -1;
  OK(SQLFetch(stmt));
  SAME(format("%lu %d", fetched, numbers[0]), "2 -1");
}

TEST("keeps many cursors open through commit and rollback") {
  SQLHSTMT readers[8];
  SQLINTEGER n;
  create_numbers(5000);
  DBC_OK(SQLSetConnectAttr(dbc, SQL_ATTR_AUTOCOMMIT, NUMBER(SQL_AUTOCOMMIT_OFF), 0));
  for (size_t i = 0; i < COUNT_OF(readers); i++) {
    DBC_OK(SQLAllocHandle(SQL_HANDLE_STMT, dbc, &readers[i]));
    OK(SQLExecDirect(readers[i], NAMED("SELECT n FROM numbers")));
    OK(SQLBindCol(readers[i], 1, SQL_C_SLONG, &n, 0, NULL));
  }
  for (int row = 1; row <= 5000; row++) {
    if (row % 1000 == 1) {
      RUN(format("UPDATE numbers SET n = n WHERE n = %d", row));
      DBC_OK(SQLEndTran(SQL_HANDLE_DBC, dbc, row % 2000 == 1 ? SQL_COMMIT : SQL_ROLLBACK));
    }
    for (size_t i = 0; i < COUNT_OF(readers); i++) CHECK(SQLFetch(readers[i]) == SQL_SUCCESS && n == row);
  }
}

static char names[3][8];
static SQLLEN name_lengths[3];

static void open_people(SQLULEN cursor_type) {
  RUN("CREATE TABLE people (id INT, name VARCHAR(20))");
  RUN("INSERT INTO people VALUES (1, 'Ann'), (2, 'Bo'), (3, 'Christabel')");
  OK(SQLFreeStmt(stmt, SQL_CLOSE));
  SET(SQL_ATTR_CURSOR_TYPE, cursor_type);
  SET(SQL_ATTR_CONCURRENCY, SQL_CONCUR_VALUES);
  open_block(3, "SELECT id, name FROM people ORDER BY id");
  OK(SQLBindCol(stmt, 2, SQL_C_CHAR, names, sizeof *names, name_lengths));
  WARNS("01004", SQLFetch(stmt));
}

static SQLRETURN act(int row, SQLUSMALLINT operation) { return SQLSetPos(stmt, row, operation, SQL_LOCK_NO_CHANGE); }

TEST("updates, deletes and adds rows through a cursor") {
  open_people(SQL_CURSOR_STATIC);
  name_lengths[0] = snprintf(names[0], sizeof *names, "Anna");
  OK(act(1, SQL_UPDATE));
  EQUAL(row_count(), 1);
  OK(act(2, SQL_DELETE));
  SAME(format("%d %d", statuses[0], statuses[1]), "2 1");
  FAILS("HY109", act(2, SQL_UPDATE));
  WARNS("01004", SQLFetchScroll(stmt, SQL_FETCH_FIRST, 0));
  SAME(format("%s %d", names[0], statuses[1]), "Anna 1");
  numbers[0] = 10;
  OK(act(1, SQL_UPDATE));

  numbers[0] = 4, numbers[1] = 5, lengths[1] = 0, name_lengths[1] = SQL_COLUMN_IGNORE;
  SET(SQL_ATTR_ROW_ARRAY_SIZE, 2);
  OK(SQLBulkOperations(stmt, SQL_ADD));
  SAME(format("%ld %d", row_count(), statuses[1]), "2 4");
  SAME(query("SELECT * FROM people ORDER BY id"), "3|Christabel;4|Anna;5|NULL;10|Anna");
}

TEST("changes a row that was sought and fetched by a fraction which no double holds") {
  SQLDOUBLE third = 10.0 / 3, fetched = 0;
  SQLINTEGER id = 0;
  SQLLEN length = 0;
  RUN("CREATE TABLE shares (part NUMERIC PRIMARY KEY, id INT)");
  RUN("INSERT INTO shares VALUES (1, 1), (10 / 3, 2)");
  OK(SQLFreeStmt(stmt, SQL_CLOSE));
  SET(SQL_ATTR_CONCURRENCY, SQL_CONCUR_VALUES);
  OK(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_DOUBLE, SQL_DOUBLE, 0, 0, &third, 0, NULL));
  OK(SQLExecDirect(stmt, NAMED("SELECT part, id FROM shares WHERE part = ?")));
  OK(SQLBindCol(stmt, 1, SQL_C_DOUBLE, &fetched, 0, &length));
  OK(SQLBindCol(stmt, 2, SQL_C_LONG, &id, 0, NULL));
  OK(SQLFetch(stmt));
  id = 20, length = SQL_COLUMN_IGNORE;
  OK(SQLSetPos(stmt, 1, SQL_UPDATE, SQL_LOCK_NO_CHANGE));
  OK(SQLSetPos(stmt, 1, SQL_REFRESH, SQL_LOCK_NO_CHANGE));
  CHECK(fetched == third && id == 20);
  SAME(query("SELECT * FROM shares"), "1|1;3.3333333333333333|20");
  OK(SQLSetPos(stmt, 1, SQL_DELETE, SQL_LOCK_NO_CHANGE));
  SAME(query("SELECT id FROM shares"), "1");
}

TEST("never writes back a value that the fetch cut short") {
  open_people(SQL_CURSOR_FORWARD_ONLY);
  numbers[2] = 30;
  names[2][0] = 'K';
  FAILS("22001", act(3, SQL_UPDATE));
  names[2][0] = 'C';
  OK(act(0, SQL_UPDATE));
  SAME(query("SELECT * FROM people WHERE id = 30"), "30|Christabel");
}

TEST("keeps the digits that a bound double could not hold") {
  double key;
  RUN("CREATE TABLE t (n INT, k DECIMAL)");
  RUN("INSERT INTO t VALUES (1, 12345678901234567890123456789)");
  OK(SQLFreeStmt(stmt, SQL_CLOSE));
  SET(SQL_ATTR_CONCURRENCY, SQL_CONCUR_VALUES);
  open_block(1, "SELECT n, k FROM t");
  OK(SQLBindCol(stmt, 2, SQL_C_DOUBLE, &key, 0, NULL));
  OK(SQLFetch(stmt));
  numbers[0] = 2;
  OK(act(1, SQL_UPDATE));
  SAME(query("SELECT * FROM t"), "2|12345678901234567890123456789");
}

TEST("passes over a computed column unless the client has changed it") {
  SQLINTEGER doubled, id;
  create_numbers(1);
  SET(SQL_ATTR_CONCURRENCY, SQL_CONCUR_VALUES);
  open_block(1, "SELECT n, n * 2, ROWID FROM numbers");
  OK(SQLBindCol(stmt, 2, SQL_C_SLONG, &doubled, 0, NULL));
  OK(SQLBindCol(stmt, 3, SQL_C_SLONG, &id, 0, NULL));
  OK(SQLFetch(stmt));
  doubled = 7;
  GIVES(SQL_ERROR, act(1, SQL_UPDATE));
  doubled = 2, numbers[0] = 5;
  OK(act(1, SQL_UPDATE));
  OK(SQLBindCol(stmt, 2, SQL_C_SLONG, NULL, 0, NULL));
  OK(SQLBulkOperations(stmt, SQL_ADD));
  SAME(query("SELECT n, ROWID FROM numbers"), "5|1;5|2");
}

TEST("leaves a row that another has changed until it is refreshed") {
  SQLHSTMT other;
  open_people(SQL_CURSOR_STATIC);
  DBC_OK(SQLAllocHandle(SQL_HANDLE_STMT, dbc, &other));
  OK(SQLExecDirect(other, NAMED("UPDATE people SET name = 'Zed' WHERE id = 1")));
  OK(SQLExecDirect(other, NAMED("DELETE FROM people WHERE id = 2")));
  WARNS("01001", act(1, SQL_DELETE));
  EQUAL(row_count(), 0);
  WARNS("01004", act(0, SQL_REFRESH));
  SAME(format("%s %d", names[0], statuses[1]), "Zed 1");
  OK(act(1, SQL_DELETE));
  SAME(query("SELECT id FROM people"), "3");
}

TEST("takes a column's new value at execution") {
  SQLPOINTER token;
  open_people(SQL_CURSOR_STATIC);
  name_lengths[1] = SQL_DATA_AT_EXEC;
  GIVES(SQL_NEED_DATA, act(2, SQL_UPDATE));
  GIVES(SQL_NEED_DATA, SQLParamData(stmt, &token));
  CHECK(token == names[1]);
  OK(SQLPutData(stmt, "Bartholomew", SQL_NTS));
  OK(SQLParamData(stmt, &token));
  SAME(query("SELECT name FROM people WHERE id = 2"), "Bartholomew");
}

TEST("updates and deletes WHERE CURRENT OF a named cursor") {
  SQLHSTMT other;
  SQLCHAR name[32];
  create_numbers(3);
  DBC_OK(SQLAllocHandle(SQL_HANDLE_STMT, dbc, &other));
  OK(SQLGetCursorName(other, name, sizeof name, NULL));
  CHECK(strncmp((char *)name, "SQL_CUR", 7) == 0);
  OK(SQLSetCursorName(other, NAMED("walker")));
  FAILS("3C000", SQLSetCursorName(stmt, NAMED("WALKER")));
  FAILS("34000", SQLSetCursorName(stmt, NAMED("SQL_CUR9")));
  OK(SQLExecDirect(other, NAMED("SELECT n FROM numbers FOR UPDATE")));
  FAILS("24000", execute("DELETE FROM numbers WHERE CURRENT OF walker"));
  OK(SQLFetch(other));
  RUN("UPDATE numbers SET n = 10 WHERE CURRENT OF walker");
  OK(SQLFetch(other));
  RUN("DELETE FROM numbers WHERE CURRENT OF walker");
  FAILS("34000", execute("DELETE FROM numbers WHERE CURRENT OF nobody"));
  SAME(query("SELECT n FROM numbers ORDER BY n"), "3;10");
}

TEST("makes a cursor on a join read-only") {
  create_numbers(2);
  SET(SQL_ATTR_CONCURRENCY, SQL_CONCUR_VALUES);
  WARNS("01S02", execute("SELECT a.n FROM numbers a, numbers b"));
  EQUAL(attribute_of(SQL_ATTR_CONCURRENCY), SQL_CONCUR_READ_ONLY);
  OK(SQLFetch(stmt));
  FAILS("HY092", act(1, SQL_DELETE));
}

TEST("does not pass off a result that failed midway as complete") {
  SQLRETURN result;
  create_numbers(50000);
  RUN("SELECT 1 / (n - 49999) FROM numbers");
  while ((result = SQLFetch(stmt)) == SQL_SUCCESS) continue;
  FAILS("22012", result);
  FAILS("24000", SQLFetch(stmt));
}
