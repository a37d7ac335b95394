// An ODBC driver that behaves as SQL Server's does without MARS: one active statement, and no cursor past a commit.
// It is linked to psqlODBC, in which the driver manager finds every function that is not here.
// With SINGLE_STATEMENT_NOCOUNT set, it reports no row counts, as under SET NOCOUNT ON.
#include <dlfcn.h>
#include <sql.h>
#include <sqlext.h>
#include <stdlib.h>
#include <string.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

// The tests use one connection at a time.
static SQLHSTMT active, closed_by_commit;

SQLRETURN SQLGetInfoW(SQLHDBC connection, SQLUSMALLINT code, SQLPOINTER value, SQLSMALLINT room, SQLSMALLINT *size) {
  static const SQLWCHAR name[] = u"Microsoft SQL Server";
  if (code == SQL_DBMS_NAME) memcpy(value, name, sizeof name);
  else if (code == SQL_MAX_CONCURRENT_ACTIVITIES) *(SQLUSMALLINT *)value = 1;
  else return REAL(SQLGetInfoW)(connection, code, value, room, size);
  if (size) *size = code == SQL_DBMS_NAME ? sizeof name - 2 : 2;
  return SQL_SUCCESS;
}

SQLRETURN SQLExecDirectW(SQLHSTMT statement, SQLWCHAR *sql, SQLINTEGER size) {
  if (active) return SQL_ERROR;
  SQLRETURN status = REAL(SQLExecDirectW)(statement, sql, size);
  SQLSMALLINT columns = 0;
  if (SQL_SUCCEEDED(status)) SQLNumResultCols(statement, &columns);
  if (columns > 0) active = statement;
  return status;
}

SQLRETURN SQLFetch(SQLHSTMT statement) {
  if (statement == closed_by_commit) return SQL_ERROR;
  return REAL(SQLFetch)(statement);
}

SQLRETURN SQLRowCount(SQLHSTMT statement, SQLLEN *count) {
  if (!getenv("SINGLE_STATEMENT_NOCOUNT")) return REAL(SQLRowCount)(statement, count);
  *count = -1;
  return SQL_SUCCESS;
}

SQLRETURN SQLEndTran(SQLSMALLINT type, SQLHANDLE handle, SQLSMALLINT ending) {
  if (active) closed_by_commit = active;
  return REAL(SQLEndTran)(type, handle, ending);
}

SQLRETURN SQLFreeHandle(SQLSMALLINT type, SQLHANDLE handle) {
  if (handle == active) active = NULL;
  if (handle == closed_by_commit) closed_by_commit = NULL;
  return REAL(SQLFreeHandle)(type, handle);
}
