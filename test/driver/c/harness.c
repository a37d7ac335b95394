#include "harness.h"

#include <locale.h>
#include <setjmp.h>
#include <stdarg.h>

SQLHENV env;
SQLHDBC dbc;
SQLHSTMT stmt;
bool is_direct;

static struct {
  const char *file, *name;
  void (*body)(void);
} tests[512];
static size_t test_count, current;
static jmp_buf escape;
static const char *driver, *folder;

typedef struct Kept {
  struct Kept *next;
  void *memory;
} Kept;
static _Atomic(Kept *) kept;

void register_test(const char *file, const char *name, void (*body)(void)) {
  tests[test_count].file = file;
  tests[test_count].name = name;
  tests[test_count++].body = body;
}

static void *keep(void *memory) {
  Kept *entry = malloc(sizeof *entry);
  if (!entry || !memory) abort();
  *entry = (Kept){kept, memory};
  kept = entry;
  return memory;
}

char *format(const char *format, ...) {
  char *text;
  va_list arguments;
  va_start(arguments, format);
  if (vasprintf(&text, format, arguments) < 0) abort();
  va_end(arguments);
  return keep(text);
}

void fail(int line, const char *format, ...) {
  char text[4096];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  for (char *at = text; (at = strchr(at, '\n'));) *at = ' ';
  printf("%s\tline %d: %s\n", tests[current].name, line, text);
  longjmp(escape, 1);
}

const char *state_of(SQLSMALLINT type, SQLHANDLE handle) {
  SQLCHAR state[6] = "", message[1024];
  SQLGetDiagRec(type, handle, 1, state, &(SQLINTEGER){0}, message, sizeof message, &(SQLSMALLINT){0});
  return format("%s", state);
}

const char *message_of(SQLSMALLINT type, SQLHANDLE handle) {
  SQLCHAR state[6], message[1024] = "";
  SQLGetDiagRec(type, handle, 1, state, &(SQLINTEGER){0}, message, sizeof message, &(SQLSMALLINT){0});
  return format("%s", message);
}

void expect_call(int line, SQLSMALLINT type, SQLHANDLE handle, SQLRETURN actual, SQLRETURN wanted, const char *state) {
  if (actual == wanted && (!state || strcmp(state, state_of(type, handle)) == 0)) return;
  fail(line, "wanted %d %s, got %d %s %s", wanted, state ? state : "", actual, state_of(type, handle),
       message_of(type, handle));
}

void expect_number(int line, long long actual, long long wanted) {
  if (actual != wanted) fail(line, "wanted %lld, got %lld", wanted, actual);
}

void expect_text(int line, const void *actual, const char *wanted) {
  if (strcmp(actual, wanted) != 0) fail(line, "wanted \"%s\", got \"%s\"", wanted, (const char *)actual);
}

const char *database_path(void) { return format("%s/db%zu.fmsql", folder, current); }

const char *connection_string(const char *keywords) {
  return format("Driver=%s;%s;Database=%s;Create=Yes", driver, keywords, database_path());
}

const char *add_dsn(const char *lines) {
  static int count;
  const char *name = format("dsn%d_%d", getpid(), ++count);
  FILE *file = fopen(getenv("ODBCINI"), "a");
  CHECK(file);
  fprintf(file, "[%s]\nDriver = %s\n%s\n", name, driver, lines);
  fclose(file);
  return name;
}

SQLWCHAR *widen(const char *ascii) {
  SQLWCHAR *wide = keep(calloc(strlen(ascii) + 1, sizeof *wide));
  for (size_t i = 0; ascii[i]; i++) wide[i] = (SQLWCHAR)ascii[i];
  return wide;
}

static const char *read_rows(SQLHSTMT from, const char *columns) {
  SQLSMALLINT count;
  SQLRETURN result;
  const char *text = "";
  expect_call(__LINE__, SQL_HANDLE_STMT, from, SQLNumResultCols(from, &count), SQL_SUCCESS, NULL);
  for (int row = 0; (result = SQLFetch(from)) == SQL_SUCCESS; row++) {
    char *rest = (char *)columns;
    for (int i = 0; columns ? *rest : i < count; i++) {
      char cell[4096];
      SQLLEN length;
      result = SQLGetData(from, columns ? strtol(rest, &rest, 10) : i + 1, SQL_C_CHAR, cell, sizeof cell, &length);
      expect_call(__LINE__, SQL_HANDLE_STMT, from, result, SQL_SUCCESS, NULL);
      text = format("%s%s%s", text, i ? "|" : row ? ";" : "", length == SQL_NULL_DATA ? "NULL" : cell);
    }
  }
  expect_call(__LINE__, SQL_HANDLE_STMT, from, result, SQL_NO_DATA, NULL);
  SQLFreeStmt(from, SQL_CLOSE);
  return text;
}

const char *rows(const char *columns) { return read_rows(stmt, columns); }

const char *query(const char *sql) {
  SQLHSTMT own;
  DBC_OK(SQLAllocHandle(SQL_HANDLE_STMT, dbc, &own));
  SQLRETURN result = SQLExecDirect(own, NAMED(sql));
  if (result != SQL_SUCCESS) fail(__LINE__, "%s: %s", sql, message_of(SQL_HANDLE_STMT, own));
  const char *text = read_rows(own, NULL);
  SQLFreeHandle(SQL_HANDLE_STMT, own);
  return text;
}

static void let_go(void) {
  if (stmt) SQLCancel(stmt);
  if (dbc) {
    SQLEndTran(SQL_HANDLE_DBC, dbc, SQL_ROLLBACK);
    SQLDisconnect(dbc);
    SQLFreeHandle(SQL_HANDLE_DBC, dbc);
  }
  if (env) SQLFreeHandle(SQL_HANDLE_ENV, env);
  env = dbc = stmt = NULL;
}

void start_over(SQLULEN odbc_version) {
  let_go();
  SQLAllocHandle(SQL_HANDLE_ENV, SQL_NULL_HANDLE, &env);
  SQLSetEnvAttr(env, SQL_ATTR_ODBC_VERSION, NUMBER(odbc_version), 0);
  SQLAllocHandle(SQL_HANDLE_DBC, env, &dbc);
}

SQLRETURN try_connect(const char *text) {
  return SQLDriverConnect(dbc, NULL, NAMED(text), NULL, 0, NULL, SQL_DRIVER_NOPROMPT);
}

void allocate_statement(void) { DBC_OK(SQLAllocHandle(SQL_HANDLE_STMT, dbc, &stmt)); }

void reconnect(const char *keywords) {
  start_over(SQL_OV_ODBC3);
  DBC_OK(try_connect(connection_string(keywords)));
  allocate_statement();
}

SQLRETURN execute(const char *sql) {
  SQLFreeStmt(stmt, SQL_CLOSE);
  return SQLExecDirect(stmt, NAMED(sql));
}

SQLULEN attribute_of(SQLINTEGER attribute) {
  SQLULEN value = 0;
  OK(SQLGetStmtAttr(stmt, attribute, &value, 0, NULL));
  return value;
}

SQLHANDLE descriptor(SQLINTEGER attribute) { return (SQLHANDLE)attribute_of(attribute); }

SQLLEN row_count(void) {
  SQLLEN count;
  OK(SQLRowCount(stmt, &count));
  return count;
}

void create_numbers(int count) {
  SQLINTEGER *numbers = keep(malloc(count * sizeof *numbers));
  for (int i = 0; i < count; i++) numbers[i] = i + 1;
  RUN("CREATE TABLE numbers (n INT)");
  SET(SQL_ATTR_PARAMSET_SIZE, count);
  OK(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_SLONG, SQL_INTEGER, 0, 0, numbers, 0, NULL));
  RUN("INSERT INTO numbers (n) VALUES (?)");
  SET(SQL_ATTR_PARAMSET_SIZE, 1);
  OK(SQLFreeStmt(stmt, SQL_RESET_PARAMS));
  OK(SQLFreeStmt(stmt, SQL_CLOSE));
}

/* Arguments: the driver's path, a scratch folder, a test file's name, and the route. It prints a line for each test. */
int main(int argc, char **argv) {
  if (argc != 5) return 2;
  driver = argv[1];
  folder = argv[2];
  is_direct = strcmp(argv[4], "direct") == 0;
  setvbuf(stdout, NULL, _IOLBF, 0);
  /* iODBC widens narrow text by the locale. */
  setlocale(LC_CTYPE, "");
  for (current = 0; current < test_count; current++) {
    if (strcmp(tests[current].file, argv[3]) != 0) continue;
    if (setjmp(escape) == 0) {
      reconnect("");
      tests[current].body();
      printf("%s\tok\n", tests[current].name);
    }
    let_go();
    for (Kept *entry; (entry = kept);) {
      kept = entry->next;
      free(entry->memory);
      free(entry);
    }
  }
  return 0;
}
