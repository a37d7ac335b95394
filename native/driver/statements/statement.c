#include "statement.h"

#include "../handles/diagnostics.h"

/* The engine enforces a query's timeout. This much later the driver gives up on the engine itself. */
enum { TIMEOUT_GRACE_SECONDS = 30 };

SQLRETURN statement_new(Connection *connection, SQLHANDLE *out) {
  if (!out) return post_fault(&connection->handle, FAULT_NULL_POINTER);
  *out = NULL;
  if (connection_require_open(connection)) return SQL_ERROR;
  Statement *statement = calloc(1, sizeof *statement);
  if (!statement) return post_out_of_memory(&connection->handle);
  statement->handle = handle_under(&connection->handle, SQL_HANDLE_STMT);
  statement->id = ++connection->last_statement_id;
  statement->options = statement_default_options(connection);
  descriptor_init(statement->ard = &statement->own_ard, ROLE_APPLICATION, statement);
  descriptor_init(statement->apd = &statement->own_apd, ROLE_APPLICATION, statement);
  descriptor_init(&statement->ird, ROLE_ROWS, statement);
  descriptor_init(&statement->ipd, ROLE_PARAMETERS, statement);
  descriptor_init(&statement->markers, ROLE_PARAMETERS, statement);
  statement->command = &UNKNOWN_COMMAND;
  statement->row_count = -1;
  statement->converter.encodings = &connection->encodings;

  statement->next = connection->statements;
  if (statement->next) statement->next->slot = &statement->next;
  statement->slot = &connection->statements;
  *out = connection->statements = statement;
  return SQL_SUCCESS;
}

void statement_destroy(Statement *statement) {
  cursor_close(statement, false);
  deferred_abandon(statement);
  Descriptor *descriptors[] = {&statement->own_ard, &statement->own_apd, &statement->ird, &statement->ipd,
                               &statement->markers};
  for (size_t i = 0; i < COUNT_OF(descriptors); i++) descriptor_release(descriptors[i]);
  wire_release(&statement->converter.scratch);
  wire_release(&statement->converter.digits);
  wire_release(&statement->queued_sets);
  free(statement->rowset.rows);
  free(statement->rowset.cells);
  free(statement->bindings.items);
  free(statement->cursor_name);
  free(statement->parked_reply);
  *statement->slot = statement->next;
  if (statement->next) statement->next->slot = statement->slot;
  handle_release(&statement->handle);
  free(statement);
}

SQLRETURN statement_free(Statement *statement) {
  if (statement->waiting != WAITING_FOR_NOTHING) {
    return handle_leave(&statement->handle, statement_resume(statement, SQL_API_SQLFREEHANDLE));
  }
  Connection *connection = statement->handle.connection;
  if (statement->is_known) {
    statement_request(statement, "free");
    channel_notify(connection);
  }
  statement_destroy(statement);
  platform_unlock(connection->handle.lock);
  return SQL_SUCCESS;
}

static void close_results(Statement *statement) {
  cursor_close(statement, true);
  wire_release(&statement->queued_sets);
  statement->is_executed = false;
}

SQLRETURN statement_reset(Statement *statement, SQLUSMALLINT option) {
  switch (option) {
    case SQL_CLOSE: close_results(statement); return SQL_SUCCESS;
    case SQL_UNBIND: descriptor_set_count(statement->ard, 0); return SQL_SUCCESS;
    case SQL_RESET_PARAMS:
      descriptor_set_count(statement->apd, 0);
      descriptor_set_count(&statement->ipd, 0);
      return SQL_SUCCESS;
    default: return post(&statement->handle, "HY092", "SQLFreeStmt has no option %u.", (unsigned)option);
  }
}

SQLRETURN statement_close_cursor(Statement *statement) {
  if (!statement->cursor.is_open) return post(&statement->handle, "24000", "The statement has no open cursor.");
  close_results(statement);
  return SQL_SUCCESS;
}

SQLRETURN statement_cancel(Statement *statement) {
  Handle *handle = &statement->handle;
  if (channel_cancel(statement)) return SQL_SUCCESS;
  /* Whoever holds the lock may be running this very statement, and must not be waited for. */
  if (statement->waiting == WAITING_FOR_DATA) platform_lock(handle->lock);
  else if (!platform_try_lock(handle->lock)) return SQL_SUCCESS;
  diagnostics_clear(handle);
  if (statement->waiting == WAITING_FOR_DATA) deferred_abandon(statement);
  /* In ODBC 2 it closes the cursor of an idle statement, which is how Access abandons a result. */
  else if (statement->waiting == WAITING_FOR_NOTHING && is_odbc2(handle)) close_results(statement);
  return handle_leave(handle, SQL_SUCCESS);
}

Channel *statement_request(Statement *statement, const char *op) {
  Channel *channel = &statement->handle.connection->channel;
  request_begin(channel, op);
  request_integer(channel, "statement", statement->id);
  statement->is_known = true;
  return channel;
}

static SQLRETURN receive(Statement *statement, Reply *reply) {
  SQLULEN seconds = statement->options.query_timeout;
  return channel_receive(&statement->handle, seconds > 0 ? seconds + TIMEOUT_GRACE_SECONDS : 0, reply);
}

SQLRETURN statement_exchange(Statement *statement, Reply *reply) {
  reply->failed_set = -1;
  return channel_send(&statement->handle) ? SQL_ERROR : receive(statement, reply);
}

SQLRETURN statement_start(Statement *statement, Finish finish) {
  Reply reply;
  if (statement->options.async_enable == SQL_ASYNC_ENABLE_OFF) {
    return finish(statement, statement_exchange(statement, &reply), &reply);
  }
  if (channel_send(&statement->handle)) return finish(statement, SQL_ERROR, &(Reply){.failed_set = -1});
  statement->finish = finish;
  statement->waiting = WAITING_FOR_REPLY;
  return statement_resume(statement, statement->function);
}

SQLRETURN statement_resume(Statement *statement, SQLUSMALLINT function) {
  Handle *handle = &statement->handle;
  if (statement->waiting == WAITING_FOR_DATA) {
    return post(handle, "HY010", "The statement needs data: call SQLParamData, or SQLCancel.");
  }
  if (function != statement->function) {
    return post(handle, "HY010", "The statement is still running: repeat the call that started it until it ends.");
  }
  if (!channel_has_reply(handle)) return SQL_STILL_EXECUTING;
  Reply reply;
  statement->waiting = WAITING_FOR_NOTHING;
  return statement->finish(statement, receive(statement, &reply), &reply);
}
