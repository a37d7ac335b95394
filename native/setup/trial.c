/* Connects as a client would, and reads a row of each table. With ListDatabases, a host gives its databases as tables.
 */
#include "setup.h"

#include "../driver/statements/statement.h"

enum { LOGIN_SECONDS = 120, PATIENCE_MILLISECONDS = 30 * 1000, NAME_COLUMN = 3 };

void trial_free(Trial *trial) {
  keywords_release(&trial->keywords);
  wire_release(&trial->names);
  free(trial->message);
  free(trial);
}

/* Keeps the first warning, unless an error follows. */
static bool went_well(Trial *trial, SQLHANDLE opaque, SQLRETURN result) {
  const Diagnostics *diagnostics = &((const Handle *)opaque)->diagnostics;
  const char *message = diagnostics->count > 0 ? diagnostics->records[0].message : NULL;
  if (message && (!trial->message || result == SQL_ERROR)) {
    free(trial->message);
    trial->message = text_copy(message, strlen(message));
  }
  return SQL_SUCCEEDED(result);
}

/* Within the DLL these names reach the driver's own exports, so the driver need not be registered yet. */
static bool read_names(Trial *trial, SQLHDBC connection) {
  SQLHSTMT statement;
  if (!went_well(trial, connection, SQLAllocHandle(SQL_HANDLE_STMT, connection, &statement))) return false;
  SQLRETURN result = SQLTablesW(statement, NULL, 0, NULL, 0, NULL, 0, (SQLWCHAR *)L"TABLE", SQL_NTS);
  while (went_well(trial, statement, result) && (result = SQLFetch(statement)) == SQL_SUCCESS) {
    wchar_t wide[512] = L"";
    result = SQLGetData(statement, NAME_COLUMN, SQL_C_WCHAR, wide, sizeof wide, &(SQLLEN){0});
    char *name = windows_narrow(wide);
    if (name) wire_write_raw(&trial->names, name, strlen(name) + 1);
    free(name);
    trial->count++;
  }
  went_well(trial, statement, result);
  return result == SQL_NO_DATA;
}

static SQLRETURN read_one_row(SQLHSTMT statement, const char *table) {
  static const char START[] = "SELECT * FROM \"", END[] = "\" FETCH FIRST 1 ROW ONLY";
  WireWriter sql = {0};
  wire_write_raw(&sql, START, strlen(START));
  for (; *table; table++) {
    if (*table == '"') wire_write_raw(&sql, table, 1);
    wire_write_raw(&sql, table, 1);
  }
  wire_write_raw(&sql, END, sizeof END);
  wchar_t *wide = sql.failed ? NULL : windows_widen((const char *)sql.bytes);
  SQLRETURN result = SQLExecDirectW(statement, wide, SQL_NTS);
  free(wide);
  wire_release(&sql);
  return result;
}

/* A table is listed even when its rows lie in a source that is gone. Waiting for many of those would take minutes. */
static void count_readable(Trial *trial, SQLHDBC connection) {
  SQLHSTMT statement;
  if (trial->names.failed || SQLAllocHandle(SQL_HANDLE_STMT, connection, &statement) != SQL_SUCCESS) return;
  int64_t deadline = INT64_MAX;
  for (size_t at = 0; at < trial->names.size && platform_milliseconds() < deadline;) {
    const char *name = (const char *)trial->names.bytes + at;
    if (read_one_row(statement, name) != SQL_ERROR) {
      trial->readable_count++;
    } else if (deadline == INT64_MAX) {
      went_well(trial, statement, SQL_ERROR);
      deadline = platform_milliseconds() + PATIENCE_MILLISECONDS;
    }
    SQLFreeStmt(statement, SQL_CLOSE);
    at += strlen(name) + 1;
  }
}

static bool try_connection(Trial *trial, Connection *connection) {
  connection->login_timeout = LOGIN_SECONDS;
  if (!went_well(trial, connection, session_open(connection, &trial->keywords))) return false;
  bool succeeded = read_names(trial, connection);
  if (succeeded && !trial->wants_names) count_readable(trial, connection);
  SQLDisconnect(connection);
  return succeeded;
}

static DWORD WINAPI run(void *argument) {
  Trial *trial = argument;
  SQLHANDLE environment, connection;
  if (environment_new(NULL, SQL_OV_ODBC3, &environment) == SQL_SUCCESS) {
    if (SQLAllocHandle(SQL_HANDLE_DBC, environment, &connection) == SQL_SUCCESS) {
      trial->succeeded = try_connection(trial, connection);
      SQLFreeHandle(SQL_HANDLE_DBC, connection);
    }
    SQLFreeHandle(SQL_HANDLE_ENV, environment);
  }
  trial->lacks_file = !trial->succeeded && names_missing_file(&trial->keywords);
  /* The user may have closed the dialog meanwhile. */
  if (!PostMessageW(trial->dialog, WM_TRIAL_ENDED, 0, (LPARAM)trial)) trial_free(trial);
  return 0;
}

bool trial_start(HWND dialog, Keywords keywords, bool wants_names) {
  if (wants_names) keywords_set(&keywords, "ListDatabases", "Yes");
  Trial *trial = malloc(sizeof *trial);
  if (!trial) {
    keywords_release(&keywords);
    return false;
  }
  *trial = (Trial){.dialog = dialog, .keywords = keywords, .wants_names = wants_names};
  HANDLE thread = CreateThread(NULL, 0, run, trial, 0, NULL);
  if (thread) CloseHandle(thread);
  else trial_free(trial);
  return thread != NULL;
}
