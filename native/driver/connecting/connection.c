#include "../handles/diagnostics.h"
#include "../statements/statement.h"

static void destroy(Connection *connection) {
  platform_lock_free(connection->handle.lock);
  platform_lock_free(connection->channel.send_lock);
  platform_close_code_page(connection->encodings.narrow);
  keywords_release(&connection->browsed);
  free(connection);
}

SQLRETURN connection_new(Environment *environment, SQLHANDLE *out) {
  if (!out) return post_fault(&environment->handle, FAULT_NULL_POINTER);
  *out = NULL;
  Connection *connection = calloc(1, sizeof *connection);
  if (!connection) return post_out_of_memory(&environment->handle);
  connection->handle =
      (Handle){HANDLE_TAG + SQL_HANDLE_DBC, platform_lock_new(), environment, connection, &connection->encodings, {0}};
  connection->channel.send_lock = platform_lock_new();
  if (!connection->handle.lock || !connection->channel.send_lock) {
    destroy(connection);
    return post_out_of_memory(&environment->handle);
  }
  connection->encodings = (Encodings){platform_default_code_page(), environment->encodings.wide_unit};
  connection->settings.autocommit = true;
  connection->next = environment->connections;
  *out = environment->connections = connection;
  return SQL_SUCCESS;
}

SQLRETURN connection_free(Connection *connection) {
  Handle *handle = &connection->handle;
  if (connection->is_open) return handle_leave(handle, post(handle, "HY010", "Call SQLDisconnect first."));
  /* The environment's lock is always taken before a connection's. */
  platform_unlock(handle->lock);
  platform_lock(handle->environment->handle.lock);
  Connection **slot = &handle->environment->connections;
  while (*slot != connection) slot = &(*slot)->next;
  *slot = connection->next;
  platform_unlock(handle->environment->handle.lock);
  handle_release(handle);
  destroy(connection);
  return SQL_SUCCESS;
}

SQLRETURN connection_require_open(Connection *connection) {
  return connection->is_open ? SQL_SUCCESS : post(&connection->handle, "08003", "The connection is not open.");
}

SQLRETURN connection_require_idle(Connection *connection) {
  for (const Statement *statement = connection->statements; statement; statement = statement->next) {
    if (statement->waiting == WAITING_FOR_NOTHING) continue;
    return post(&connection->handle, "HY010", "A statement is still running or needs data. Finish or cancel it first.");
  }
  return connection_require_open(connection);
}

SQLRETURN connection_end_transaction(Connection *connection, SQLSMALLINT completion) {
  if (completion != SQL_COMMIT && completion != SQL_ROLLBACK) {
    return post(&connection->handle, "HY012", "A transaction ends with SQL_COMMIT or SQL_ROLLBACK.");
  }
  if (connection_require_idle(connection)) return SQL_ERROR;
  if (connection->settings.autocommit) return SQL_SUCCESS;
  Reply reply;
  request_begin(&connection->channel, completion == SQL_COMMIT ? "commit" : "rollback");
  SQLRETURN result = channel_exchange(&connection->handle, &reply);
  if (result == SQL_SUCCESS) connection->has_changes = false;
  return result;
}

SQLRETURN connection_disconnect(Connection *connection) {
  Handle *handle = &connection->handle;
  if (connection->browsed.count > 0) {
    keywords_release(&connection->browsed);
    return SQL_SUCCESS;
  }
  if (connection_require_idle(connection)) return SQL_ERROR;
  if (!channel_is_dead(&connection->channel)) {
    if (connection->has_changes)
      return post(handle, "25000", "Commit or roll back the transaction before disconnecting.");
    /* The reply comes once the file is released. */
    Reply reply;
    request_begin(&connection->channel, "disconnect");
    if (channel_exchange(handle, &reply)) {
      diagnostics_clear(handle);
      post(handle, "01002", "The connection is closed, but the engine did not confirm it.");
    }
  }
  session_close(connection);
  return SQL_SUCCESS;
}

/* The engine reads ODBC's escapes itself, so the native form of a statement is the statement. */
SQLRETURN connection_native_sql(Connection *connection, TextIn sql, Output output) {
  if (connection_require_open(connection)) return SQL_ERROR;
  if (!sql.at) return post_fault(&connection->handle, FAULT_NULL_POINTER);
  WireWriter text = {0};
  SQLRETURN result = text_read(&connection->handle, sql, &text);
  if (result == SQL_SUCCESS) result = output_text(&connection->handle, (const char *)text.bytes, output);
  wire_release(&text);
  return result;
}
