/* Where a cursor's rows come from: batches from the engine, and the changes that SQLSetPos has made. */
#include "../handles/diagnostics.h"
#include "../statements/statement.h"

#define NO_ROW SIZE_MAX

static Channel *channel_of(Statement *statement) { return &statement->handle.connection->channel; }

static void release_earlier_batches(Statement *statement) {
  for (Frame *frame; (frame = statement->cursor.earlier_batches);) {
    statement->cursor.earlier_batches = frame->next;
    channel_return_frame(channel_of(statement), frame);
  }
}

static void retire_batch(Cursor *cursor) {
  if (!cursor->batch) return;
  cursor->batch->next = cursor->earlier_batches;
  cursor->earlier_batches = cursor->batch;
  cursor->batch = NULL;
}

static void accept_batch(Statement *statement, const Reply *reply) {
  Cursor *cursor = &statement->cursor;
  retire_batch(cursor);
  cursor->batch = channel_keep_frame(channel_of(statement));
  cursor->batch_first = cursor->next = cursor->scrollable && reply->first >= 0 ? reply->first : cursor->batch_end;
  cursor->batch_end = cursor->batch_first + reply->rows;
  cursor->batch_start = reply->values.at;
  cursor->unread = reply->values;
  cursor->is_done = reply->done;
  cursor->is_held = !reply->done || cursor->scrollable || cursor->keyed;
}

/* Each row takes a byte at least. */
static bool has_rows(const Reply *reply) {
  return reply->rows >= 0 && reply->rows <= reply->values.end - reply->values.at;
}

SQLRETURN cursor_open(Statement *statement, const Reply *reply) {
  bool scrollable = statement->options.cursor_type != SQL_CURSOR_FORWARD_ONLY;
  size_t cell_count = (size_t)statement->ird.count + reply->keyed;
  if (!has_rows(reply) || (scrollable && reply->total < 0)) return channel_reject_reply(&statement->handle);
  if (!array_reserve(&statement->rowset.cells, &statement->rowset.cell_capacity, cell_count, sizeof(WireValue))) {
    return post_out_of_memory(&statement->handle);
  }
  statement->cursor = (Cursor){.is_open = true,
                               .keyed = reply->keyed,
                               .scrollable = scrollable,
                               .has_locks = reply->locks,
                               .total = reply->total,
                               .start = BEFORE_FIRST_ROW,
                               .cell_count = cell_count};
  statement->handle.connection->keyed_cursor_count += reply->keyed;
  accept_batch(statement, reply);
  return SQL_SUCCESS;
}

static void forget_changes(Cursor *cursor) {
  while (cursor->change_count > 0) free(cursor->changes[--cursor->change_count].values);
}

void cursor_close(Statement *statement, bool tell_engine) {
  Cursor *cursor = &statement->cursor;
  if (!cursor->is_open) return;
  if (tell_engine && cursor->is_held) {
    statement_request(statement, "close");
    channel_notify(statement->handle.connection);
  }
  retire_batch(cursor);
  release_earlier_batches(statement);
  forget_changes(cursor);
  free(cursor->changes);
  buffer_reset(&statement->converter.scratch);
  buffer_reset(&statement->converter.digits);
  statement->handle.connection->keyed_cursor_count -= cursor->keyed;
  *cursor = (Cursor){0};
}

void cursor_pass_end(Statement *statement) {
  Cursor *cursor = &statement->cursor;
  cursor->start = AFTER_LAST_ROW;
  if (!cursor->has_locks || cursor->scrollable) return;
  cursor->has_locks = false;
  request_boolean(statement_request(statement, "close"), "locksOnly", true);
  channel_notify(statement->handle.connection);
}

void cursor_start_rowset(Statement *statement, int64_t start, size_t size) {
  Cursor *cursor = &statement->cursor;
  release_earlier_batches(statement);
  if (!cursor->scrollable) forget_changes(cursor);
  cursor->start = start;
  cursor->asked_size = size;
  cursor->row_count = cursor->current = 0;
  cursor->cells_row = NO_ROW;
  cursor->piece.column = -1;
}

static SQLRETURN fail(Statement *statement, bool is_malformed) {
  statement->cursor.has_failed = true;
  return is_malformed ? channel_reject_reply(&statement->handle) : SQL_ERROR;
}

static SQLRETURN fetch_batch(Statement *statement, int64_t position) {
  Cursor *cursor = &statement->cursor;
  Channel *channel = statement_request(statement, "fetch");
  if (cursor->scrollable) request_integer(channel, "position", position);
  Reply reply;
  if (statement_exchange(statement, &reply)) return fail(statement, false);
  if (!has_rows(&reply)) return fail(statement, true);
  accept_batch(statement, &reply);
  bool holds_row = position >= cursor->batch_first && position < cursor->batch_end;
  return holds_row || (!cursor->scrollable && reply.done) ? SQL_SUCCESS : fail(statement, true);
}

static SQLRETURN seek(Statement *statement, int64_t position) {
  Cursor *cursor = &statement->cursor;
  while (position < cursor->batch_first || position >= cursor->batch_end) {
    if (cursor->scrollable ? position >= cursor->total : cursor->is_done) return SQL_NO_DATA;
    if (fetch_batch(statement, position)) return SQL_ERROR;
  }
  if (position < cursor->next) {
    cursor->unread.at = cursor->batch_start;
    cursor->next = cursor->batch_first;
  }
  if (!wire_skip(&cursor->unread, (uint64_t)(position - cursor->next) * cursor->cell_count))
    return fail(statement, true);
  cursor->next = position;
  return SQL_SUCCESS;
}

static inline bool read_cells(WireReader *values, WireValue *cells, size_t count) {
  WireReader reader = *values;
  for (size_t i = 0; i < count; i++) {
    if (!wire_read(&reader, &cells[i]) || cells[i].kind >= WIRE_ARRAY) return false;
  }
  *values = reader;
  return true;
}

/* The first change at or after `position`. */
static size_t find_change(const Cursor *cursor, int64_t position) {
  size_t low = 0;
  for (size_t high = cursor->change_count; low < high;) {
    size_t middle = low + (high - low) / 2;
    if (cursor->changes[middle].position < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

static void apply_change(Statement *statement, size_t row, const RowChange *change) {
  Row *changed = &statement->rowset.rows[row];
  if (change->values) *changed = (Row){{change->values, change->values + change->size}, SQL_ROW_SUCCESS};
  else *changed = (Row){.status = SQL_ROW_DELETED};
  statement->cursor.cells_row = NO_ROW;
  statement->cursor.piece.column = -1;
}

SQLRETURN cursor_take_row(Statement *statement) {
  Cursor *cursor = &statement->cursor;
  Rowset *rowset = &statement->rowset;
  size_t row = cursor->row_count;
  int64_t position = cursor->start + (int64_t)row;
  if (position != cursor->next || position >= cursor->batch_end) {
    SQLRETURN result = seek(statement, position);
    if (result != SQL_SUCCESS) return result;
  }
  if (!array_reserve(&rowset->rows, &rowset->row_capacity, row + 1, sizeof(Row))) {
    cursor->has_failed = true;
    return post_out_of_memory(&statement->handle);
  }
  rowset->rows[row] = (Row){cursor->unread, SQL_ROW_SUCCESS};
  if (!read_cells(&cursor->unread, rowset->cells, cursor->cell_count)) return fail(statement, true);
  cursor->next++;
  cursor->cells_row = cursor->row_count++;
  if (cursor->change_count == 0) return SQL_SUCCESS;
  size_t index = find_change(cursor, position);
  if (index == cursor->change_count || cursor->changes[index].position != position) return SQL_SUCCESS;
  apply_change(statement, row, &cursor->changes[index]);
  return cursor->changes[index].values ? cursor_load_cells(statement, row) : SQL_SUCCESS;
}

SQLRETURN cursor_load_cells(Statement *statement, size_t row) {
  Cursor *cursor = &statement->cursor;
  if (cursor->cells_row == row) return SQL_SUCCESS;
  Row held = statement->rowset.rows[row];
  if (held.status == SQL_ROW_DELETED) return post(&statement->handle, "HY109", "The row has been deleted.");
  cursor->cells_row = NO_ROW;
  if (!read_cells(&held.values, statement->rowset.cells, cursor->cell_count)) return fail(statement, true);
  cursor->cells_row = row;
  return SQL_SUCCESS;
}

SQLRETURN cursor_change_row(Statement *statement, size_t row, const WireReader *values) {
  Cursor *cursor = &statement->cursor;
  RowChange change = {cursor->start + (int64_t)row, NULL, values ? (size_t)(values->end - values->at) : 0};
  if (!array_reserve(&cursor->changes, &cursor->change_capacity, cursor->change_count + 1, sizeof change) ||
      (values && !(change.values = (uint8_t *)text_copy(values->at, change.size)))) {
    return post_out_of_memory(&statement->handle);
  }
  size_t index = find_change(cursor, change.position);
  RowChange *slot = &cursor->changes[index];
  if (index < cursor->change_count && slot->position == change.position) free(slot->values);
  else memmove(slot + 1, slot, (cursor->change_count++ - index) * sizeof *slot);
  *slot = change;
  apply_change(statement, row, slot);
  return SQL_SUCCESS;
}

SQLRETURN cursor_require_open(Statement *statement) {
  if (!statement->is_executed) return post(&statement->handle, "HY010", "Execute the statement first.");
  if (!statement->cursor.is_open) return post(&statement->handle, "24000", "The statement has no result.");
  if (!statement->cursor.has_failed) return SQL_SUCCESS;
  return post(&statement->handle, channel_of(statement)->link ? "24000" : "08S01",
              "An error ended this result early. Execute the statement again.");
}

SQLRETURN cursor_require_rowset(Statement *statement) {
  if (cursor_require_open(statement)) return SQL_ERROR;
  return statement->cursor.row_count > 0 ? SQL_SUCCESS : post(&statement->handle, "24000", "The cursor is on no row.");
}

bool cursor_key(const Statement *statement, size_t row, int64_t *key) {
  Row held = statement->rowset.rows[row];
  WireValue value;
  if (held.status == SQL_ROW_DELETED || !wire_skip(&held.values, statement->cursor.cell_count - 1)) return false;
  return wire_read(&held.values, &value) && (*key = value_as_integer(&value, -1)) >= 0;
}
