/* SQLSetPos and SQLBulkOperations: changing the table behind a keyed cursor, one row at a time. */
#include "../handles/diagnostics.h"
#include "../statements/statement.h"

/* An operation on one row gives its SQL_ROW_ status. */
typedef SQLUSMALLINT RowStatus;

static Channel *begin_action(Statement *statement, const char *action, size_t row) {
  Channel *channel = statement_request(statement, "row");
  request_text(channel, "action", action, strlen(action));
  int64_t key;
  if (statement->row_operation.action != SQL_ADD && cursor_key(statement, row, &key))
    request_integer(channel, "key", key);
  return channel;
}

static SQLRETURN read_again(Statement *statement, size_t row, Reply *reply) {
  begin_action(statement, "refresh", row);
  return statement_exchange(statement, reply);
}

static SQLRETURN hold_present_values(Statement *statement, size_t row) {
  Reply reply;
  if (read_again(statement, row, &reply)) return SQL_ERROR;
  return cursor_change_row(statement, row, reply.rows > 0 ? &reply.values : NULL);
}

static RowStatus refresh_row(Statement *statement, size_t row) {
  const Row *held = &statement->rowset.rows[row];
  if (statement->cursor.keyed && held->status != SQL_ROW_DELETED && hold_present_values(statement, row))
    return SQL_ROW_ERROR;
  if (held->status == SQL_ROW_DELETED) return SQL_ROW_DELETED;
  return cursor_load_cells(statement, row) ? SQL_ROW_ERROR : fetch_deliver_row(statement, row);
}

static bool is_same_value(const WireValue *a, const WireValue *b) {
  if (a->kind != b->kind) return false;
  switch (a->kind) {
    case WIRE_NULL: return true;
    case WIRE_REAL: return a->real == b->real;
    case WIRE_DECIMAL:
    case WIRE_TEXT:
    case WIRE_BINARY: return a->size == b->size && memcmp(a->bytes, b->bytes, a->size) == 0;
    default: return a->integer == b->integer;
  }
}

static bool is_writable(const Statement *statement, int number) {
  return statement->ird.records[number].updatable != SQL_ATTR_READONLY;
}

static RowStatus post_conflict(Statement *statement) {
  post(&statement->handle, "01001",
       "The row was changed or deleted after it was read, so it is left alone. Refresh it first.");
  return SQL_ROW_SUCCESS_WITH_INFO;
}

/* SQL_CONCUR_VALUES. The engine makes the change that follows only if the row is still as it was read here, so the
 * check and the change are one step. It leaves the row in the cells. */
static RowStatus check_unchanged(Statement *statement, size_t row) {
  Reply reply;
  if (cursor_load_cells(statement, row) || read_again(statement, row, &reply)) return SQL_ROW_ERROR;
  if (reply.rows <= 0) return post_conflict(statement);
  for (int number = 1; number <= statement->ird.count; number++) {
    WireValue present;
    if (!wire_read(&reply.values, &present)) return channel_reject_reply(&statement->handle), SQL_ROW_ERROR;
    if (is_writable(statement, number) && !is_same_value(&present, &statement->rowset.cells[number - 1])) {
      return post_conflict(statement);
    }
  }
  return SQL_ROW_SUCCESS;
}

/* A buffer may hold less than the field does, as a double or cut text can, and writing it back would lose the rest. */
static bool is_as_fetched(Statement *statement, const Binding *binding, size_t row) {
  const Conversion *conversion = &binding->conversion;
  const WireValue *cell = &statement->rowset.cells[binding->number - 1];
  SQLLEN length = binding_input_length(binding, row), fetched_length;
  if (cell->kind == WIRE_NULL || length == SQL_NULL_DATA) return cell->kind == WIRE_NULL && length == SQL_NULL_DATA;
  if (length < 0 && length != SQL_NTS) return false;
  /* Converting over a copy of the buffer leaves it the same only if the client has not changed the value. */
  size_t size = !binding->data ? 0 : conversion->c.size ? conversion->c.size : (size_t)conversion->capacity;
  char *copy = malloc(size + sizeof(SQL_INTERVAL_STRUCT));
  if (!copy) return false;
  if (size > 0) memcpy(copy, binding_data(binding, row), size);
  bool is_same =
      !fault_is_error(convert_any_to_client(&statement->converter, conversion, cell, copy, &fetched_length)) &&
      (conversion->c.size > 0 || length == fetched_length || length == SQL_NTS) &&
      (size == 0 || memcmp(copy, binding_data(binding, row), size) == 0);
  free(copy);
  return is_same;
}

/* A client that binds every column need not ignore those that it has no say in. */
static bool is_left_out(Statement *statement, const Binding *binding, size_t row) {
  if (statement->row_operation.action == SQL_UPDATE) return is_as_fetched(statement, binding, row);
  const Record *column = &statement->ird.records[binding->number];
  return !is_writable(statement, binding->number) &&
         (column->auto_unique_value || column->rowver || binding_input_length(binding, row) == SQL_NULL_DATA);
}

static Fault pack_column(Statement *statement, const Binding *binding, size_t row, WireWriter *out) {
  /* A fetch leaves the whole value's length beside a value that it cut short. */
  SQLLEN length = binding_input_length(binding, row), capacity = binding->conversion.capacity;
  bool was_fetched = statement->row_operation.action == SQL_UPDATE && binding->conversion.c.class == CLASS_TEXT;
  if (binding->conversion.c.size == 0 && length > 0 && length > capacity - was_fetched) return FAULT_PARTIAL_VALUE;
  return binding_pack(statement, binding, row, out);
}

/* Writes the row's values and their `columns`. SQL_NO_DATA if the client has set every column to be ignored. */
static SQLRETURN pack_row(Statement *statement, size_t row, Channel *channel) {
  WireWriter numbers = {0};
  uint32_t count = 0;
  SQLRETURN result = SQL_NO_DATA;
  for (size_t i = 0; i < statement->bindings.count && result != SQL_ERROR; i++) {
    const Binding *binding = &statement->bindings.items[i];
    if (binding->number == 0 || binding_input_length(binding, row) == SQL_COLUMN_IGNORE) continue;
    result = SQL_SUCCESS;
    if (is_left_out(statement, binding, row)) continue;
    Fault fault = pack_column(statement, binding, row, &channel->rows);
    result = post_value_fault(&statement->handle, fault, "Column", row + 1, binding->number);
    wire_write_integer(&numbers, binding->number - 1);
    count++;
  }
  WireWriter *out = request_field(channel, "columns");
  wire_write_array(out, count);
  wire_write_raw(out, numbers.bytes, numbers.size);
  out->failed |= numbers.failed;
  wire_release(&numbers);
  return result;
}

static RowStatus send_change(Statement *statement, RowStatus done, Reply *reply) {
  if (statement_exchange(statement, reply)) return SQL_ROW_ERROR;
  if (reply->affected == 0) return post_conflict(statement);
  Connection *connection = statement->handle.connection;
  connection->has_changes = !connection->settings.autocommit;
  statement->row_count++;
  return done;
}

static RowStatus update_row(Statement *statement, size_t row) {
  RowStatus status = check_unchanged(statement, row);
  if (status != SQL_ROW_SUCCESS) return status;
  Channel *channel = begin_action(statement, "update", row);
  SQLRETURN result = pack_row(statement, row, channel);
  if (result == SQL_NO_DATA)
    post(&statement->handle, "21S02", "Every column is unbound or ignored, so there is nothing to update.");
  if (result != SQL_SUCCESS) return SQL_ROW_ERROR;
  if (channel->rows.size == 0) return statement->row_count++, SQL_ROW_UPDATED;
  /* Read in a later request, the row could have another's change, which the next update would then overwrite. */
  request_boolean(channel, "refresh", true);
  Reply reply;
  status = send_change(statement, SQL_ROW_UPDATED, &reply);
  if (status != SQL_ROW_UPDATED) return status;
  result = reply.rows > 0 ? cursor_change_row(statement, row, &reply.values) : hold_present_values(statement, row);
  return result ? SQL_ROW_ERROR : status;
}

static RowStatus delete_row(Statement *statement, size_t row) {
  RowStatus status = check_unchanged(statement, row);
  if (status != SQL_ROW_SUCCESS) return status;
  begin_action(statement, "delete", row);
  Reply reply;
  status = send_change(statement, SQL_ROW_DELETED, &reply);
  return status == SQL_ROW_DELETED && cursor_change_row(statement, row, NULL) ? SQL_ROW_ERROR : status;
}

static RowStatus add_row(Statement *statement, size_t row) {
  if (pack_row(statement, row, begin_action(statement, "add", row)) == SQL_ERROR) return SQL_ROW_ERROR;
  Reply reply;
  return send_change(statement, SQL_ROW_ADDED, &reply);
}

static RowStatus act_on_row(Statement *statement, size_t row) {
  switch (statement->row_operation.action) {
    case SQL_REFRESH: return refresh_row(statement, row);
    case SQL_UPDATE: return update_row(statement, row);
    case SQL_DELETE: return delete_row(statement, row);
    default: return add_row(statement, row);
  }
}

static SQLRETURN act_on_rows(Statement *statement) {
  const RowOperation *operation = &statement->row_operation;
  size_t tried = 0, failed = 0;
  if (operation->action != SQL_REFRESH) statement->row_count = 0;
  for (size_t row = operation->first; row < operation->end; row++) {
    if (operation->is_bulk && is_row_ignored(statement->ard->array_status_ptr, row)) continue;
    RowStatus status = act_on_row(statement, row);
    diagnostics_set_row(&statement->handle, row + 1);
    if (operation->statuses) operation->statuses[row] = status;
    tried++;
    failed += status == SQL_ROW_ERROR;
    if (status == SQL_ROW_ERROR && (statement->is_cancelled || !statement->handle.connection->channel.link))
      return SQL_ERROR;
  }
  return failed > 0 && failed == tried ? SQL_ERROR : SQL_SUCCESS;
}

static SQLRETURN start(Statement *statement, RowOperation operation) {
  if (operation.action != SQL_REFRESH && !statement->cursor.keyed) {
    return post(&statement->handle, "HY092",
                "The cursor is read-only. Set SQL_ATTR_CONCURRENCY before executing a query on one table.");
  }
  statement->row_operation = operation;
  statement->cursor.piece.column = -1;
  if (fetch_bind_columns(statement)) return SQL_ERROR;
  if (operation.action == SQL_REFRESH || operation.action == SQL_DELETE) return act_on_rows(statement);

  const SQLUSMALLINT *ignored = operation.is_bulk ? statement->ard->array_status_ptr : NULL;
  return deferred_collect(statement, ignored, operation.first, operation.end, NULL, act_on_rows);
}

/* ODBC 2 adds rows through SQLSetPos, from the rowset of SQLExtendedFetch. */
static SQLRETURN add_by_position(Statement *statement, SQLULEN row) {
  SQLULEN size = statement->ard->array_size > 1 ? statement->ard->array_size : statement->options.rowset_size;
  if (cursor_require_open(statement)) return SQL_ERROR;
  if (row > INT32_MAX) return post(&statement->handle, "HY107", "The row is out of range.");
  /* The row may lie beyond the rowset, and so beyond its status array. */
  SQLUSMALLINT *statuses = (row ? row : size) <= statement->cursor.asked_size ? statement->cursor.statuses : NULL;
  return start(statement, (RowOperation){SQL_ADD, row == 0, row ? row - 1 : 0, row ? row : size, statuses});
}

SQLRETURN rows_set_position(Statement *statement, SQLULEN row, SQLUSMALLINT operation, SQLUSMALLINT lock) {
  Handle *handle = &statement->handle;
  Cursor *cursor = &statement->cursor;
  if (operation > SQL_ADD || lock > SQL_LOCK_UNLOCK)
    return post(handle, "HY092", "SQLSetPos has no such operation or lock.");
  if (lock != SQL_LOCK_NO_CHANGE) return post(handle, "HYC00", "Single rows cannot be locked.");
  if (operation == SQL_ADD) return add_by_position(statement, row);
  if (cursor_require_rowset(statement)) return SQL_ERROR;
  if (row > cursor->row_count)
    return post(handle, "HY107", "The rowset has only %u rows.", (unsigned)cursor->row_count);
  if (row == 0 && operation == SQL_POSITION) return post(handle, "HY109", "Name the row to move to, counting from 1.");
  cursor->current = row ? row - 1 : 0;
  cursor->piece.column = -1;
  if (operation == SQL_POSITION) return SQL_SUCCESS;
  return start(statement,
               (RowOperation){operation, row == 0, cursor->current, row ? row : cursor->row_count, cursor->statuses});
}

SQLRETURN rows_bulk_operation(Statement *statement, SQLSMALLINT operation) {
  if (operation > SQL_ADD && operation <= SQL_FETCH_BY_BOOKMARK) {
    return post(&statement->handle, "HYC00",
                "SQLBulkOperations only adds rows. Use SQLFetchScroll and SQLSetPos for the rest.");
  }
  if (operation != SQL_ADD)
    return post(&statement->handle, "HY092", "SQLBulkOperations has no operation %d.", operation);
  if (cursor_require_open(statement)) return SQL_ERROR;
  return start(statement,
               (RowOperation){SQL_ADD, true, 0, statement->ard->array_size, statement->ird.array_status_ptr});
}
