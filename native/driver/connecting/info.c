/* SQLGetInfo and SQLGetFunctions. The engine has all the answers that are not about this library itself. */
#include "../convert/scanner.h"
#include "../handles/diagnostics.h"
#include "connection.h"

#ifndef FMSQL_VERSION
#error "Define FMSQL_VERSION as the package's version, in quotes."
#endif
#ifndef FMSQL_LIBRARY_NAME
#define FMSQL_LIBRARY_NAME "libfmsql.so"
#endif

/* Every other number has 32 bits. */
static const SQLUSMALLINT SHORT_ANSWERS[] = {
    SQL_ACTIVE_ENVIRONMENTS,
    SQL_CATALOG_LOCATION,
    SQL_CONCAT_NULL_BEHAVIOR,
    SQL_CORRELATION_NAME,
    SQL_CURSOR_COMMIT_BEHAVIOR,
    SQL_CURSOR_ROLLBACK_BEHAVIOR,
    SQL_FILE_USAGE,
    SQL_GROUP_BY,
    SQL_IDENTIFIER_CASE,
    SQL_MAX_CATALOG_NAME_LEN,
    SQL_MAX_COLUMN_NAME_LEN,
    SQL_MAX_COLUMNS_IN_GROUP_BY,
    SQL_MAX_COLUMNS_IN_INDEX,
    SQL_MAX_COLUMNS_IN_ORDER_BY,
    SQL_MAX_COLUMNS_IN_SELECT,
    SQL_MAX_COLUMNS_IN_TABLE,
    SQL_MAX_CONCURRENT_ACTIVITIES,
    SQL_MAX_CURSOR_NAME_LEN,
    SQL_MAX_DRIVER_CONNECTIONS,
    SQL_MAX_IDENTIFIER_LEN,
    SQL_MAX_PROCEDURE_NAME_LEN,
    SQL_MAX_SCHEMA_NAME_LEN,
    SQL_MAX_TABLE_NAME_LEN,
    SQL_MAX_TABLES_IN_SELECT,
    SQL_MAX_USER_NAME_LEN,
    SQL_NON_NULLABLE_COLUMNS,
    SQL_NULL_COLLATION,
    SQL_ODBC_API_CONFORMANCE,
    SQL_ODBC_SAG_CLI_CONFORMANCE,
    SQL_ODBC_SQL_CONFORMANCE,
    SQL_QUOTED_IDENTIFIER_CASE,
    SQL_TXN_CAPABLE,
};

static const SQLUSMALLINT FUNCTIONS[] = {
    SQL_API_SQLALLOCCONNECT,     SQL_API_SQLALLOCENV,
    SQL_API_SQLALLOCHANDLE,      SQL_API_SQLALLOCSTMT,
    SQL_API_SQLBINDCOL,          SQL_API_SQLBINDPARAM,
    SQL_API_SQLBINDPARAMETER,    SQL_API_SQLBROWSECONNECT,
    SQL_API_SQLBULKOPERATIONS,   SQL_API_SQLCANCEL,
    SQL_API_SQLCLOSECURSOR,      SQL_API_SQLCOLATTRIBUTE,
    SQL_API_SQLCOLUMNPRIVILEGES, SQL_API_SQLCOLUMNS,
    SQL_API_SQLCONNECT,          SQL_API_SQLCOPYDESC,
    SQL_API_SQLDESCRIBECOL,      SQL_API_SQLDESCRIBEPARAM,
    SQL_API_SQLDISCONNECT,       SQL_API_SQLDRIVERCONNECT,
    SQL_API_SQLENDTRAN,          SQL_API_SQLERROR,
    SQL_API_SQLEXECDIRECT,       SQL_API_SQLEXECUTE,
    SQL_API_SQLEXTENDEDFETCH,    SQL_API_SQLFETCH,
    SQL_API_SQLFETCHSCROLL,      SQL_API_SQLFOREIGNKEYS,
    SQL_API_SQLFREECONNECT,      SQL_API_SQLFREEENV,
    SQL_API_SQLFREEHANDLE,       SQL_API_SQLFREESTMT,
    SQL_API_SQLGETCONNECTATTR,   SQL_API_SQLGETCONNECTOPTION,
    SQL_API_SQLGETCURSORNAME,    SQL_API_SQLGETDATA,
    SQL_API_SQLGETDESCFIELD,     SQL_API_SQLGETDESCREC,
    SQL_API_SQLGETDIAGFIELD,     SQL_API_SQLGETDIAGREC,
    SQL_API_SQLGETENVATTR,       SQL_API_SQLGETFUNCTIONS,
    SQL_API_SQLGETINFO,          SQL_API_SQLGETSTMTATTR,
    SQL_API_SQLGETSTMTOPTION,    SQL_API_SQLGETTYPEINFO,
    SQL_API_SQLMORERESULTS,      SQL_API_SQLNATIVESQL,
    SQL_API_SQLNUMPARAMS,        SQL_API_SQLNUMRESULTCOLS,
    SQL_API_SQLPARAMDATA,        SQL_API_SQLPARAMOPTIONS,
    SQL_API_SQLPREPARE,          SQL_API_SQLPRIMARYKEYS,
    SQL_API_SQLPROCEDURECOLUMNS, SQL_API_SQLPROCEDURES,
    SQL_API_SQLPUTDATA,          SQL_API_SQLROWCOUNT,
    SQL_API_SQLSETCONNECTATTR,   SQL_API_SQLSETCONNECTOPTION,
    SQL_API_SQLSETCURSORNAME,    SQL_API_SQLSETDESCFIELD,
    SQL_API_SQLSETDESCREC,       SQL_API_SQLSETENVATTR,
    SQL_API_SQLSETPARAM,         SQL_API_SQLSETPOS,
    SQL_API_SQLSETSCROLLOPTIONS, SQL_API_SQLSETSTMTATTR,
    SQL_API_SQLSETSTMTOPTION,    SQL_API_SQLSPECIALCOLUMNS,
    SQL_API_SQLSTATISTICS,       SQL_API_SQLTABLEPRIVILEGES,
    SQL_API_SQLTABLES,           SQL_API_SQLTRANSACT,
};

static bool contains(const SQLUSMALLINT *list, size_t count, SQLUSMALLINT wanted) {
  while (count > 0 && list[count - 1] != wanted) count--;
  return count > 0;
}

void info_forget(Connection *connection) {
  free(connection->info_frame);
  connection->info_frame = NULL;
}

static SQLRETURN find_answer(Connection *connection, SQLUSMALLINT type, WireValue *answer) {
  if (connection_require_open(connection)) return SQL_ERROR;
  if (!connection->info_frame) {
    Reply reply;
    request_begin(&connection->channel, "info");
    if (channel_exchange(&connection->handle, &reply)) return SQL_ERROR;
    connection->info_frame = channel_keep_frame(&connection->channel);
    connection->info = reply.info;
  }
  char name[8];
  *put_digits(name, type, 1) = '\0';
  WireValue key;
  WireReader part;
  for (Members answers = members_of(connection->info, WIRE_MAP); next_entry(&answers, &key, answer, &part);) {
    if (value_is(&key, name)) return SQL_SUCCESS;
  }
  post(&connection->handle, "HY096", "There is no information type %u.", (unsigned)type);
  return SQL_ERROR;
}

SQLRETURN info_copy_text(Connection *connection, SQLUSMALLINT type, char **text) {
  WireValue answer;
  if (find_answer(connection, type, &answer)) return SQL_ERROR;
  *text = answer.kind == WIRE_TEXT ? text_copy(answer.bytes, answer.size) : text_copy("", 0);
  return *text ? SQL_SUCCESS : post_out_of_memory(&connection->handle);
}

/* ODBC writes a version as ##.##.####. */
static SQLRETURN output_version(Handle *handle, Output output) {
  Scanner scanner = scanner_of((const uint8_t *)FMSQL_VERSION, strlen(FMSQL_VERSION));
  char text[16], *to = text;
  for (int part = 0; part < 3; part++) {
    int64_t number;
    scan_number(&scanner, 4, &number);
    scan_character(&scanner, '.');
    to = put_digits(to, (uint64_t)number, part < 2 ? 2 : 4);
    *to++ = part < 2 ? '.' : '\0';
  }
  return output_text(handle, text, output);
}

SQLRETURN info_get(Connection *connection, SQLUSMALLINT type, Output output) {
  Handle *handle = &connection->handle;
  switch (type) {
    case SQL_DRIVER_ODBC_VER: return output_text(handle, "03.51", output);
    case SQL_DRIVER_NAME: return output_text(handle, FMSQL_LIBRARY_NAME, output);
    case SQL_DRIVER_VER: return output_version(handle, output);
    case SQL_DATA_SOURCE_NAME: return output_text(handle, connection->data_source, output);
    case SQL_SERVER_NAME: return output_text(handle, connection->server, output);
    default: break;
  }
  WireValue answer;
  if (find_answer(connection, type, &answer)) return SQL_ERROR;
  if (answer.kind != WIRE_TEXT) {
    size_t size = contains(SHORT_ANSWERS, COUNT_OF(SHORT_ANSWERS), type) ? sizeof(SQLUSMALLINT) : sizeof(SQLUINTEGER);
    return output_number((SQLLEN)value_as_integer(&answer, 0), size, output);
  }
  char *text = text_copy(answer.bytes, answer.size);
  SQLRETURN result = text ? output_text(handle, text, output) : post_out_of_memory(handle);
  free(text);
  return result;
}

SQLRETURN info_get_functions(Connection *connection, SQLUSMALLINT function, SQLUSMALLINT *supported) {
  enum { ODBC2_FUNCTION_COUNT = 100 };
  if (!supported) return post_fault(&connection->handle, FAULT_NULL_POINTER);
  if (function == SQL_API_ODBC3_ALL_FUNCTIONS) {
    memset(supported, 0, SQL_API_ODBC3_ALL_FUNCTIONS_SIZE * sizeof *supported);
    for (size_t i = 0; i < COUNT_OF(FUNCTIONS); i++)
      supported[FUNCTIONS[i] / 16] |= (SQLUSMALLINT)(1 << FUNCTIONS[i] % 16);
  } else if (function == SQL_API_ALL_FUNCTIONS) {
    for (SQLUSMALLINT i = 0; i < ODBC2_FUNCTION_COUNT; i++) supported[i] = contains(FUNCTIONS, COUNT_OF(FUNCTIONS), i);
  } else {
    *supported = contains(FUNCTIONS, COUNT_OF(FUNCTIONS), function);
  }
  return SQL_SUCCESS;
}
