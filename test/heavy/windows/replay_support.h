/* What the tests in test/driver/c take from POSIX. Each of them is compiled with this first. */
#define _GNU_SOURCE
#define SQL_NOUNICODEMAP
#define WIN32_LEAN_AND_MEAN
#define NOGDI
#define NOUSER
#include <windows.h>

#define _POSIX_THREAD_SAFE_FUNCTIONS
#include <time.h>

char *strsep(char **rest, const char *separators);
struct tm *gmtime_in_any_year(const time_t *moment, struct tm *parts);
#define gmtime_r gmtime_in_any_year

/* Wine 10's driver manager has two faults that Windows's has not: it refuses most options before there is a
 * connection, and it gives a driver the length of a key's schema as that of its table. */
#ifdef THROUGH_WINE
#include <sqlext.h>

SQLRETURN set_attribute_later(SQLHDBC handle, SQLINTEGER attribute, SQLPOINTER value, SQLINTEGER length);
SQLRETURN set_waiting_attribute(SQLRETURN connected);

#define SQLSetConnectAttr set_attribute_later
#define SQLDriverConnectW(...) set_waiting_attribute(SQLDriverConnectW(__VA_ARGS__))
#define SQLSetConnectOption(dbc, option, value) SQLSetConnectAttr(dbc, option, (SQLPOINTER)(SQLULEN)(value), 0)
#define TABLE_LENGTH_TWICE(call, stmt, catalog, catalog_length, schema, schema_length, table, length) \
  call(stmt, catalog, catalog_length, schema, length, table, length)
#define SQLPrimaryKeys(...) TABLE_LENGTH_TWICE(SQLPrimaryKeys, __VA_ARGS__)
#define SQLPrimaryKeysW(...) TABLE_LENGTH_TWICE(SQLPrimaryKeysW, __VA_ARGS__)
#endif
