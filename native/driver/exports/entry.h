/* Every export takes the same steps: check the handle, lock it, delegate, unlock. None calls another, since in a
 * process with a driver manager the name would reach the manager's function. */
#ifndef FMSQL_ENTRY_H
#define FMSQL_ENTRY_H

#include "../handles/diagnostics.h"
#include "../statements/statement.h"

#ifdef _WIN32
#define ODBC_EXPORT SQLRETURN SQL_API /* a .def file lists the names */
#else
#define ODBC_EXPORT __attribute__((visibility("default"))) SQLRETURN SQL_API
#endif

#define RETURN_WITH(Type, name, type, opaque, call) \
  Type *name = handle_enter(opaque, type);          \
  return name ? handle_leave(&name->handle, call) : SQL_INVALID_HANDLE

/* `call` names the handle `environment`, `connection`, `descriptor` or `statement`. */
#define RETURN_WITH_ENVIRONMENT(opaque, call) RETURN_WITH(Environment, environment, SQL_HANDLE_ENV, opaque, call)
#define RETURN_WITH_CONNECTION(opaque, call) RETURN_WITH(Connection, connection, SQL_HANDLE_DBC, opaque, call)
#define RETURN_WITH_DESCRIPTOR(opaque, call) RETURN_WITH(Descriptor, descriptor, SQL_HANDLE_DESC, opaque, call)
#define RETURN_WITH_STATEMENT(opaque, function, call)        \
  RETURN_WITH(Statement, statement, SQL_HANDLE_STMT, opaque, \
              statement_begin(statement, function) ? (call) : statement_resume(statement, function))

/* The functions that read diagnostics leave them as they are. `call` names the handle `handle`. */
#define RETURN_WITH_DIAGNOSTICS(opaque, type, call) \
  Handle *handle = handle_check(opaque, type);      \
  if (!handle) return SQL_INVALID_HANDLE;           \
  platform_lock(handle->lock);                      \
  SQLRETURN result = call;                          \
  platform_unlock(handle->lock);                    \
  return result

#endif
