/* Statements. */
#ifndef FMSQL_STATEMENT_H
#define FMSQL_STATEMENT_H

#include <stdatomic.h>

#include "../connecting/connection.h"
#include "../results/cursor.h"
#include "deferred.h"

typedef struct {
  const char *name;
  SQLINTEGER code;
} Command;

/* The attributes that no descriptor holds. */
typedef struct {
  SQLULEN async_enable, concurrency, cursor_type, sensitivity, enable_auto_ipd, fetch_bookmark_ptr, keyset_size;
  SQLULEN max_length, max_rows, metadata_id, noscan, query_timeout, retrieve_data, rowset_size, simulate_cursor;
  SQLULEN use_bookmarks;
} StatementOptions;

typedef enum { WAITING_FOR_NOTHING, WAITING_FOR_DATA, WAITING_FOR_REPLY } Waiting;

/* Ends a call once its reply is there. If `result` is SQL_ERROR, the reply has only `failed_set`. */
typedef SQLRETURN (*Finish)(Statement *statement, SQLRETURN result, const Reply *reply);

/* What SQLSetPos or SQLBulkOperations is doing. */
typedef struct {
  SQLUSMALLINT action;
  bool is_bulk; /* it is about the whole rowset, less the rows to be ignored */
  size_t first, end;
  SQLUSMALLINT *statuses;
} RowOperation;

struct Statement {
  Handle handle;
  Statement *next, **slot; /* `slot` is what points to it in the connection's list */
  uint32_t id;
  StatementOptions options;
  Descriptor own_ard, own_apd, ird, ipd;
  Descriptor *ard, *apd;
  Descriptor markers; /* the engine's description of the parameters */

  bool is_known; /* to the engine */
  bool is_prepared, is_executed;
  const Command *command;
  SQLLEN row_count;
  char *cursor_name;
  Cursor cursor;
  Rowset rowset;
  Bindings bindings; /* of the call in progress */
  Converter converter;
  Deferred deferred;
  RowOperation row_operation;
  /* A query's parameter sets, each of which gives a result. */
  WireWriter queued_sets;
  size_t queue_offset;

  /* SQLCancel reads and writes these two without the connection's lock. */
  _Atomic Waiting waiting;
  atomic_bool is_cancelled;
  SQLUSMALLINT function; /* the SQL_API_ number of the call in progress */
  Finish finish;
  Frame *parked_reply;
};

static inline bool statement_is_described(const Statement *statement) {
  return statement->is_prepared || statement->is_executed;
}

/* Whether a call may start afresh. If not, statement_resume gives its result. */
static inline bool statement_begin(Statement *statement, SQLUSMALLINT function) {
  Waiting waiting = atomic_load_explicit(&statement->waiting, memory_order_relaxed);
  bool brings_data =
      waiting == WAITING_FOR_DATA && (function == SQL_API_SQLPARAMDATA || function == SQL_API_SQLPUTDATA);
  if (waiting != WAITING_FOR_NOTHING && !brings_data) return false;
  atomic_store_explicit(&statement->is_cancelled, false, memory_order_relaxed);
  statement->function = function;
  return true;
}

/* statement.c */
SQLRETURN statement_new(Connection *connection, SQLHANDLE *out);
SQLRETURN statement_free(Statement *statement);
void statement_destroy(Statement *statement);
/* SQLFreeStmt, but for SQL_DROP. */
SQLRETURN statement_reset(Statement *statement, SQLUSMALLINT option);
SQLRETURN statement_close_cursor(Statement *statement);
/* Takes a statement that is not entered. */
SQLRETURN statement_cancel(Statement *statement);
/* Begins a request about this statement. */
Channel *statement_request(Statement *statement, const char *op);
/* Sends it and waits for the reply. */
SQLRETURN statement_exchange(Statement *statement, Reply *reply);
/* Sends it and calls `finish`: at once, or from statement_resume if the statement is asynchronous. */
SQLRETURN statement_start(Statement *statement, Finish finish);
SQLRETURN statement_resume(Statement *statement, SQLUSMALLINT function);

/* statement_attributes.c */
StatementOptions statement_default_options(const Connection *connection);
SQLRETURN statement_get_attribute(Statement *statement, SQLINTEGER attribute, Output output);
SQLRETURN statement_set_attribute(Statement *statement, SQLINTEGER attribute, SQLULEN value);
SQLRETURN statement_set_scroll_options(Statement *statement, SQLUSMALLINT concurrency, SQLLEN keyset,
                                       SQLUSMALLINT rowset);

/* execution.c */
extern const Command UNKNOWN_COMMAND;
SQLRETURN execution_prepare(Statement *statement, TextIn sql);
SQLRETURN execution_run_text(Statement *statement, TextIn sql);
SQLRETURN execution_run_prepared(Statement *statement);
SQLRETURN execution_next_result(Statement *statement);
SQLRETURN execution_row_count(Statement *statement, SQLLEN *count);
/* For catalog calls: makes way for a new text, adds the cursor's options to a request, and takes its reply. */
SQLRETURN execution_forget(Statement *statement);
void execution_write_cursor_options(Statement *statement);
SQLRETURN execution_accept_result(Statement *statement, SQLRETURN result, const Reply *reply);

/* parameters.c */
typedef struct {
  SQLSMALLINT direction, c_code, sql_code;
  SQLULEN size;
  SQLSMALLINT digits;
  void *data;
  SQLLEN capacity, *length;
} ParameterBinding;

SQLRETURN parameter_check_direction(Handle *handle, SQLSMALLINT direction);
SQLRETURN parameter_bind(Statement *statement, SQLUSMALLINT number, ParameterBinding binding);
SQLRETURN parameter_count(Statement *statement, SQLSMALLINT *count);
SQLRETURN parameter_describe(Statement *statement, SQLUSMALLINT number, TypeOutputs outputs);
/* Works out the statement's bindings, one for each marker. */
SQLRETURN parameters_resolve(Statement *statement);
/* How many sets the client has bound, counting those that it ignores. */
size_t parameters_set_count(const Statement *statement);
/* Appends every set that is not ignored, and counts them. */
SQLRETURN parameters_pack(Statement *statement, WireWriter *out, size_t *count);
/* Fills in the client's status array. `failed_set` counts only the sets that were sent, or is -1. */
void parameters_report(Statement *statement, bool succeeded, int64_t failed_set);

/* catalog.c */
typedef struct {
  const char *name; /* NULL after the last */
  TextIn text;
  bool is_required;
} CatalogArgument;

SQLRETURN catalog_call(Statement *statement, const char *call, const CatalogArgument *arguments);
SQLRETURN catalog_statistics(Statement *statement, const CatalogArgument *table, SQLUSMALLINT unique,
                             SQLUSMALLINT accuracy);
SQLRETURN catalog_special_columns(Statement *statement, const CatalogArgument *table, SQLUSMALLINT kind,
                                  SQLUSMALLINT scope, SQLUSMALLINT nullable);
SQLRETURN catalog_type_info(Statement *statement, SQLSMALLINT type);

#endif
