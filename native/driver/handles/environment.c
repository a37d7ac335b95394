#include "../connecting/connection.h"
#include "diagnostics.h"

enum { ODBC_VERSION_3_80 = 380 };

SQLRETURN environment_new(const void *caller, SQLINTEGER odbc_version, SQLHANDLE *out) {
  if (!out) return SQL_ERROR;
  Environment *environment = calloc(1, sizeof *environment);
  Lock *lock = environment ? platform_lock_new() : NULL;
  *out = NULL;
  if (!lock) {
    free(environment);
    return SQL_ERROR;
  }
  environment->handle = (Handle){HANDLE_TAG + SQL_HANDLE_ENV, lock, environment, NULL, &environment->encodings, {0}};
  environment->manager = platform_driver_manager(caller);
  environment->encodings.wide_unit = environment->manager == MANAGER_IODBC ? 4 : 2;
  environment->odbc_version = odbc_version;
  *out = environment;
  return SQL_SUCCESS;
}

SQLRETURN environment_free(Environment *environment) {
  Handle *handle = &environment->handle;
  if (environment->connections) return handle_leave(handle, post(handle, "HY010", "Free the connections first."));
  handle_release(handle);
  platform_unlock(handle->lock);
  platform_lock_free(handle->lock);
  free(environment);
  return SQL_SUCCESS;
}

static SQLRETURN post_unknown(Environment *environment, SQLINTEGER attribute) {
  return post(&environment->handle, "HY092", "There is no environment attribute %d.", (int)attribute);
}

SQLRETURN environment_get_attribute(Environment *environment, SQLINTEGER attribute, Output output) {
  switch (attribute) {
    case SQL_ATTR_ODBC_VERSION: return output_number(environment->odbc_version, sizeof(SQLINTEGER), output);
    case SQL_ATTR_OUTPUT_NTS: return output_number(SQL_TRUE, sizeof(SQLINTEGER), output);
    case SQL_ATTR_CONNECTION_POOLING: return output_number(SQL_CP_OFF, sizeof(SQLINTEGER), output);
    case SQL_ATTR_CP_MATCH: return output_number(SQL_CP_STRICT_MATCH, sizeof(SQLINTEGER), output);
    case ATTR_IODBC_DRIVER_WCHAR:
      return output_number(environment->encodings.wide_unit == 2 ? IODBC_UTF16 : IODBC_UTF32, sizeof(SQLINTEGER),
                           output);
    default: return post_unknown(environment, attribute);
  }
}

SQLRETURN environment_set_attribute(Environment *environment, SQLINTEGER attribute, SQLULEN value) {
  Handle *handle = &environment->handle;
  switch (attribute) {
    case SQL_ATTR_ODBC_VERSION:
      if (value != SQL_OV_ODBC2 && value != SQL_OV_ODBC3 && value != ODBC_VERSION_3_80) {
        return post(handle, "HY024", "The ODBC version must be 2, 3 or 380.");
      }
      environment->odbc_version = (SQLINTEGER)value;
      return SQL_SUCCESS;
    case SQL_ATTR_OUTPUT_NTS:
      return value == SQL_TRUE ? SQL_SUCCESS : post(handle, "HYC00", "Text always ends with a null character.");
    /* The driver manager does the pooling. */
    case SQL_ATTR_CONNECTION_POOLING:
    case SQL_ATTR_CP_MATCH: return SQL_SUCCESS;
    default: return post_unknown(environment, attribute);
  }
}

SQLRETURN environment_end_transactions(Environment *environment, SQLSMALLINT completion) {
  if (completion != SQL_COMMIT && completion != SQL_ROLLBACK) {
    return post(&environment->handle, "HY012", "A transaction ends with SQL_COMMIT or SQL_ROLLBACK.");
  }
  bool failed = false;
  for (Connection *connection = environment->connections; connection; connection = connection->next) {
    if (!handle_enter(connection, SQL_HANDLE_DBC)) continue;
    SQLRETURN result = connection->is_open ? connection_end_transaction(connection, completion) : SQL_SUCCESS;
    if (handle_leave(&connection->handle, result) == SQL_ERROR) failed = true;
  }
  if (!failed) return SQL_SUCCESS;
  return post(&environment->handle, "25S01", "A connection's transaction did not end. Its own diagnostics say why.");
}
