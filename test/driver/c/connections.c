/* Connecting, transactions, and calls that take time. */
#include <pthread.h>
#include <stdatomic.h>
#include "harness.h"

static const char ENDLESS[] =
    "SELECT COUNT(*) FROM numbers a, numbers b, numbers c, numbers d WHERE a.n + b.n > c.n + d.n";

static const char *info_text(SQLUSMALLINT type) {
  char text[256];
  DBC_OK(SQLGetInfo(dbc, type, text, sizeof text, NULL));
  return format("%s", text);
}

static void set_connection(SQLINTEGER attribute, SQLULEN value) {
  DBC_OK(SQLSetConnectAttr(dbc, attribute, NUMBER(value), 0));
}

TEST("puts a connection string's keywords before the DSN's, under any of their names") {
  const char *dsn =
      add_dsn(format("Database = %s\nUID = clerk\nReadOnly = Yes\nHost = 127.0.0.1\nPort = 0", database_path()));
  SQLCHAR completed[256];
  start_over(SQL_OV_ODBC3);
  const char *text = format("DSN=%s;server=;READONLY=no;Trusted_Connection=x;PWD={a;b}}c};", dsn);
  DBC_OK(SQLDriverConnect(dbc, NULL, NAMED(text), completed, sizeof completed, NULL, SQL_DRIVER_COMPLETE));
  SAME(completed, text);
  SAME(format("%s %s", info_text(SQL_USER_NAME), info_text(SQL_DATA_SOURCE_READ_ONLY)), "clerk N");
  SAME(info_text(SQL_DATA_SOURCE_NAME), dsn);
}

TEST("opens a file with an awkward name, relative to the client's folder") {
  char *folder = format("%s", database_path()), *before = getcwd(NULL, 0);
  *strrchr(folder, '/') = '\0';
  CHECK(chdir(folder) == 0);
  reconnect("Database={a;b=c}} é.fmsql}");
  CHECK(chdir(before) == 0);
  free(before);
  CHECK(access(format("%s/a;b=c} é.fmsql", folder), F_OK) == 0);
}

TEST("names the cause when it cannot connect, and can then try again") {
  start_over(SQL_OV_ODBC3);
  DBC_FAILS("08001", try_connect(connection_string(format("Create=No;Database=%s.missing", database_path()))));
  CHECK(strstr(message_of(SQL_HANDLE_DBC, dbc), ".missing"));
  DBC_FAILS("08001", try_connect(connection_string("Server=localhost:65536")));
  DBC_FAILS("08001", try_connect(format("%s;PWD={secret", connection_string(""))));
  CHECK(!strstr(message_of(SQL_HANDLE_DBC, dbc), "secret"));
  DBC_OK(try_connect(connection_string("")));
  DBC_FAILS("08002", try_connect(connection_string("")));
}

TEST("browses for what is missing") {
  SQLCHAR out[512];
  SQLSMALLINT length;
  const char *dsn = add_dsn("");
  start_over(SQL_OV_ODBC3);
  EQUAL(SQLBrowseConnect(dbc, NAMED(format("DSN=%s", dsn)), out, sizeof out, &length), SQL_NEED_DATA);
  SAME(out, "Database:Database=?;*Server:Server=?;*Port:Port=?");
  DBC_OK(SQLBrowseConnect(dbc, NAMED(format("Database=%s", database_path())), out, sizeof out, &length));
  SAME(out, format("DSN=%s;Database=%s;", dsn, database_path()));
  SAME(query("SELECT 1"), "1");
}

TEST("commits, rolls back, and will not drop uncommitted work by disconnecting") {
  create_numbers(1);
  start_over(SQL_OV_ODBC3);
  set_connection(SQL_ATTR_AUTOCOMMIT, SQL_AUTOCOMMIT_OFF);
  DBC_OK(try_connect(connection_string("")));
  allocate_statement();
  RUN("INSERT INTO numbers VALUES (2)");
  DBC_FAILS("25000", SQLDisconnect(dbc));
  DBC_OK(SQLEndTran(SQL_HANDLE_DBC, dbc, SQL_ROLLBACK));
  RUN("INSERT INTO numbers VALUES (3)");
  EQUAL(SQLEndTran(SQL_HANDLE_ENV, env, SQL_COMMIT), SQL_SUCCESS);
  RUN("INSERT INTO numbers VALUES (4)");
  set_connection(SQL_ATTR_AUTOCOMMIT, SQL_AUTOCOMMIT_ON);
  reconnect("");
  SAME(query("SELECT n FROM numbers"), "1;3;4");
}

TEST("honours the access mode and the isolation level") {
  SQLUINTEGER level;
  create_numbers(1);
  SAME(info_text(SQL_DATA_SOURCE_READ_ONLY), "N");
  set_connection(SQL_ATTR_ACCESS_MODE, SQL_MODE_READ_ONLY);
  SAME(info_text(SQL_DATA_SOURCE_READ_ONLY), "Y");
  GIVES(SQL_ERROR, execute("DELETE FROM numbers"));
  DBC_WARNS("01S02", SQLSetConnectAttr(dbc, SQL_ATTR_TXN_ISOLATION, NUMBER(SQL_TXN_REPEATABLE_READ), 0));
  DBC_OK(SQLGetConnectAttr(dbc, SQL_ATTR_TXN_ISOLATION, &level, 0, NULL));
  EQUAL(level, SQL_TXN_SERIALIZABLE);
  DBC_FAILS("HY092", SQLSetConnectAttr(dbc, 31999, NUMBER(1), 0));
}

TEST("describes text as the DSN's options ask, and logs long queries") {
  const char *log = format("%s.log", database_path());
  char line[256] = "";
  RUN("CREATE TABLE t (short VARCHAR(255), long VARCHAR)");
  static const char *const CASES[][2] = {{"", "12;12"},
                                         {"UseLongVarchar=Yes", "12;-1"},
                                         {"UnicodeTextTypes=Yes", "-9;-9"},
                                         {"uselongvarchar=YES;UnicodeTextTypes=1", "-9;-10"}};
  for (size_t i = 0; i < COUNT_OF(CASES); i++) {
    reconnect(CASES[i][0]);
    OK(SQLColumns(stmt, ABSENT, ABSENT, NAMED("t"), ABSENT));
    SAME(rows("5"), CASES[i][1]);
  }
  reconnect(format("QueryLog_On=Yes;QueryLogFile=%s;QueryLogTime=0", log));
  query("SELECT short FROM t");
  reconnect("");
  FILE *file = fopen(log, "r");
  CHECK(file);
  size_t size = fread(line, 1, sizeof line - 1, file);
  fclose(file);
  CHECK(size > 0 && strstr(line, "SELECT short FROM t"));
}

TEST("stops a query at its timeout, and lives on") {
  create_numbers(1000);
  SET(SQL_ATTR_QUERY_TIMEOUT, 1);
  FAILS("HYT00", execute(ENDLESS));
  SAME(query("SELECT 1"), "1");
}

static atomic_bool has_stopped;

static void *keep_cancelling(void *unused) {
  while (!has_stopped) {
    usleep(50000);
    SQLCancel(stmt);
  }
  return unused;
}

TEST("stops a query when another thread cancels it") {
  pthread_t canceller;
  create_numbers(1000);
  pthread_create(&canceller, NULL, keep_cancelling, NULL);
  SQLRETURN result = SQLExecDirect(stmt, NAMED(ENDLESS));
  const char *state = state_of(SQL_HANDLE_STMT, stmt);
  has_stopped = true;
  pthread_join(canceller, NULL);
  EQUAL(result, SQL_ERROR);
  /* A late SQLCancel may have cleared the record. */
  CHECK(strcmp(state, "HY008") == 0 || !*state);
  SAME(query("SELECT 1"), "1");
}

TEST("runs a statement asynchronously, beside others, and cancels it") {
  static const char SLOW[] = "SELECT COUNT(*) FROM numbers a, numbers b WHERE a.n + 0 < b.n";
  SQLRETURN result;
  create_numbers(1000);
  SET(SQL_ATTR_ASYNC_ENABLE, SQL_ASYNC_ENABLE_ON);
  GIVES(SQL_STILL_EXECUTING, SQLExecDirect(stmt, NAMED(ENDLESS)));
  GIVES(SQL_STILL_EXECUTING, SQLExecDirect(stmt, NAMED(ENDLESS)));
  FAILS("HY010", SQLFetch(stmt));
  DBC_FAILS("HY010", SQLDisconnect(dbc));
  OK(SQLCancel(stmt));
  while ((result = SQLExecDirect(stmt, NAMED(ENDLESS))) == SQL_STILL_EXECUTING) continue;
  FAILS("HY008", result);
  result = SQLExecDirect(stmt, NAMED(SLOW));
  SAME(query("SELECT 2"), "2");
  while (result == SQL_STILL_EXECUTING) result = SQLExecDirect(stmt, NAMED(SLOW));
  OK(result);
  SAME(rows(NULL), "499500");
}

enum { THREADS = 6, ROUNDS = 100 };
static const char *shared_string;

/* Even threads share the test's connection, and odd ones have their own. It gives how many sums were right. */
static void *add_up(void *index) {
  SQLHDBC connection = dbc;
  intptr_t right = 0;
  if ((intptr_t)index % 2) {
    SQLAllocHandle(SQL_HANDLE_DBC, env, &connection);
    SQLDriverConnect(connection, NULL, NAMED(shared_string), NULL, 0, NULL, SQL_DRIVER_NOPROMPT);
  }
  for (SQLINTEGER limit = 1; limit <= ROUNDS; limit++) {
    SQLHSTMT own;
    SQLINTEGER n, sum = 0;
    if (SQLAllocHandle(SQL_HANDLE_STMT, connection, &own) != SQL_SUCCESS) break;
    SQLBindParameter(own, 1, SQL_PARAM_INPUT, SQL_C_SLONG, SQL_INTEGER, 0, 0, &limit, 0, NULL);
    SQLExecDirect(own, NAMED("SELECT n FROM numbers WHERE n <= ? * 10"));
    while (SQLFetch(own) == SQL_SUCCESS && SQLGetData(own, 1, SQL_C_SLONG, &n, 0, NULL) == SQL_SUCCESS) sum += n;
    right += sum == limit * 5 * (limit * 10 + 1);
    SQLFreeHandle(SQL_HANDLE_STMT, own);
  }
  if (connection != dbc) SQLDisconnect(connection), SQLFreeHandle(SQL_HANDLE_DBC, connection);
  return (void *)right;
}

TEST("serves threads that share a connection, and threads that do not") {
  pthread_t threads[THREADS];
  void *right[THREADS];
  create_numbers(10 * ROUNDS);
  shared_string = connection_string("");
  for (intptr_t i = 0; i < THREADS; i++) pthread_create(&threads[i], NULL, add_up, (void *)i);
  for (int i = 0; i < THREADS; i++) pthread_join(threads[i], &right[i]);
  for (int i = 0; i < THREADS; i++) EQUAL(right[i], ROUNDS);
}
