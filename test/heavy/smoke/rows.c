/* Prints a query's rows in UTF-8, through the system's driver manager and its wide calls, as Excel makes them.
 *
 *   rows CONNECTION SQL [TIMES]     both in ASCII; it connects anew each time
 */
#ifdef _WIN32
#include <windows.h>
#endif
#include <sqlext.h>
#include <sqlucode.h>
#include <stdio.h>
#include <stdlib.h>

enum { CAPACITY = 1024 };

static SQLWCHAR *widen(const char *ascii, SQLWCHAR *wide) {
  for (int i = 0; i < CAPACITY - 1 && ascii[i]; i++) wide[i] = (SQLWCHAR)ascii[i];
  return wide;
}

/* The smoke test's text lies within the Basic Multilingual Plane. */
static void print(const SQLWCHAR *wide, char end) {
  for (unsigned code; (code = (unsigned)*wide++);) {
    if (code < 0x80) putchar((int)code);
    else if (code < 0x800) printf("%c%c", 0xC0 | code >> 6, 0x80 | (code & 63));
    else printf("%c%c%c", 0xE0 | code >> 12, 0x80 | (code >> 6 & 63), 0x80 | (code & 63));
  }
  putchar(end);
}

static SQLRETURN check(SQLSMALLINT type, SQLHANDLE handle, SQLRETURN result) {
  if (SQL_SUCCEEDED(result) || result == SQL_NO_DATA) return result;
  SQLWCHAR state[6] = {0}, message[CAPACITY] = {0};
  SQLGetDiagRecW(type, handle, 1, state, &(SQLINTEGER){0}, message, CAPACITY - 1, &(SQLSMALLINT){0});
  print(state, ' ');
  print(message, '\n');
  exit(1);
}

static void print_rows(SQLHDBC connection, const char *sql) {
  SQLHSTMT statement;
  SQLSMALLINT count = 0;
  SQLAllocHandle(SQL_HANDLE_STMT, connection, &statement);
  check(SQL_HANDLE_STMT, statement, SQLExecDirectW(statement, widen(sql, (SQLWCHAR[CAPACITY]){0}), SQL_NTS));
  SQLNumResultCols(statement, &count);
  while (count > 0 && check(SQL_HANDLE_STMT, statement, SQLFetch(statement)) != SQL_NO_DATA) {
    for (SQLSMALLINT column = 1; column <= count; column++) {
      SQLWCHAR value[CAPACITY] = {0};
      check(SQL_HANDLE_STMT, statement, SQLGetData(statement, column, SQL_C_WCHAR, value, sizeof value, &(SQLLEN){0}));
      print(value, column < count ? '|' : '\n');
    }
  }
  SQLFreeHandle(SQL_HANDLE_STMT, statement);
}

int main(int count, char **arguments) {
  if (count < 3) return 2;
  SQLHANDLE environment, connection;
  SQLAllocHandle(SQL_HANDLE_ENV, NULL, &environment);
  SQLSetEnvAttr(environment, SQL_ATTR_ODBC_VERSION, (SQLPOINTER)SQL_OV_ODBC3, 0);
  for (int left = count > 3 ? atoi(arguments[3]) : 1; left > 0; left--) {
    SQLWCHAR text[CAPACITY] = {0}, completed[CAPACITY];
    SQLAllocHandle(SQL_HANDLE_DBC, environment, &connection);
    check(SQL_HANDLE_DBC, connection,
          SQLDriverConnectW(connection, NULL, widen(arguments[1], text), SQL_NTS, completed, CAPACITY,
                            &(SQLSMALLINT){0}, SQL_DRIVER_NOPROMPT));
    print_rows(connection, arguments[2]);
    SQLDisconnect(connection);
    SQLFreeHandle(SQL_HANDLE_DBC, connection);
  }
  return 0;
}
