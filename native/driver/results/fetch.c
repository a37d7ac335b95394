/* SQLFetch, SQLFetchScroll and SQLExtendedFetch: choose a rowset, and write it to the bound columns. */
#include "../handles/diagnostics.h"
#include "../statements/statement.h"

/* No result is this long, and two such distances add up without overflow. */
#define FARTHEST (INT64_C(1) << 60)

typedef struct {
  SQLSMALLINT orientation;
  SQLLEN offset;
  const void *bookmark;
  SQLULEN size;
  SQLULEN *fetched;
  SQLUSMALLINT *statuses;
} Fetch;

/* A rowset that would begin before the first row, but reach it, begins there instead. */
static int64_t clamp_to_first(Statement *statement, int64_t start, bool reaches_first) {
  if (start >= 0) return start;
  if (!reaches_first) return BEFORE_FIRST_ROW;
  post(&statement->handle, "01S06", "The rowset would begin before the first row, so it begins there.");
  return 0;
}

static int64_t absolute_start(Statement *statement, int64_t offset, int64_t size) {
  if (offset >= 0) return offset - 1;
  return clamp_to_first(statement, statement->cursor.total + offset, -offset <= size);
}

/* The cursor positioning rules of SQLFetchScroll. */
static int64_t scrolled_start(Statement *statement, const Fetch *fetch) {
  int64_t start = statement->cursor.start, total = statement->cursor.total, size = (int64_t)fetch->size;
  int64_t offset = fetch->offset;
  offset = offset > FARTHEST ? FARTHEST : offset < -FARTHEST ? -FARTHEST : offset;
  SQLINTEGER bookmark;
  switch (fetch->orientation) {
    case SQL_FETCH_FIRST: return 0;
    case SQL_FETCH_LAST: return total > size ? total - size : 0;
    case SQL_FETCH_ABSOLUTE: return absolute_start(statement, offset, size);
    case SQL_FETCH_PRIOR:
      if (start == AFTER_LAST_ROW) return total > size ? total - size : 0;
      return clamp_to_first(statement, start - size, start > 0);
    case SQL_FETCH_RELATIVE:
      if (start >= 0) return clamp_to_first(statement, start + offset, start > 0 && -offset <= size);
      return (start == BEFORE_FIRST_ROW ? offset > 0 : offset < 0) ? absolute_start(statement, offset, size) : start;
    default:
      memcpy(&bookmark, fetch->bookmark, sizeof bookmark);
      return clamp_to_first(statement, (int64_t)bookmark - 1 + offset, false);
  }
}

static int64_t next_start(const Cursor *cursor) {
  if (cursor->start < 0) return cursor->start == BEFORE_FIRST_ROW ? 0 : AFTER_LAST_ROW;
  return cursor->start + (int64_t)cursor->asked_size;
}

static SQLRETURN check_scroll(Statement *statement, const Fetch *fetch) {
  Handle *handle = &statement->handle;
  bool by_bookmark = fetch->orientation == SQL_FETCH_BOOKMARK;
  if (!by_bookmark && (fetch->orientation < SQL_FETCH_NEXT || fetch->orientation > SQL_FETCH_RELATIVE)) {
    return post(handle, "HY106", "There is no fetch orientation %d.", fetch->orientation);
  }
  if (!statement->cursor.scrollable) {
    return post(handle, "HY106", "The cursor is forward-only. Ask for a static one before executing.");
  }
  if (by_bookmark && statement->options.use_bookmarks == SQL_UB_OFF) return post(handle, "HY106", "Bookmarks are off.");
  SQLINTEGER bookmark = 0;
  if (by_bookmark && fetch->bookmark) memcpy(&bookmark, fetch->bookmark, sizeof bookmark);
  if (by_bookmark && (bookmark < 1 || bookmark > statement->cursor.total)) {
    return post(handle, "HY111", "The bookmark is not one of this result's.");
  }
  return SQL_SUCCESS;
}

WireValue fetch_bookmark(const Statement *statement, size_t row) {
  return (WireValue){.kind = WIRE_INTEGER, .integer = statement->cursor.start + (int64_t)row + 1};
}

SQLSMALLINT fetch_column_type(const Statement *statement, SQLSMALLINT number) {
  return number == 0 ? SQL_INTEGER : statement->ird.records[number].concise_type;
}

SQLRETURN fetch_bind_columns(Statement *statement) {
  const Descriptor *ard = statement->ard;
  statement->bindings.count = 0;
  for (int number = statement->options.use_bookmarks == SQL_UB_OFF; ard->records && number <= ard->count; number++) {
    if (!record_is_bound(&ard->records[number])) continue;
    if (number > statement->ird.count) {
      return post(&statement->handle, "07009", "Column %d is bound, but the result has %d.", number,
                  statement->ird.count);
    }
    if (!bindings_add(&statement->bindings, ard, (SQLSMALLINT)number,
                      fetch_column_type(statement, (SQLSMALLINT)number))) {
      return post_out_of_memory(&statement->handle);
    }
  }
  return SQL_SUCCESS;
}

/* With only a length bound there is nothing to cut short. */
static Fault measure_cell(Converter *converter, const Conversion *conversion, const WireValue *value, SQLLEN *length) {
  uint8_t nowhere[sizeof(SQL_INTERVAL_STRUCT)];
  Fault fault = convert_any_to_client(converter, conversion, value, nowhere, length);
  return fault_is_error(fault) ? fault : FAULT_NONE;
}

static inline Fault deliver_cell(Converter *converter, const Binding *binding, const WireValue *value, size_t row) {
  if (value->kind == WIRE_NULL) {
    binding_store(binding, binding->indicator, row, SQL_NULL_DATA);
    return binding->indicator ? FAULT_NONE : FAULT_NO_INDICATOR;
  }
  SQLLEN length;
  Fault fault = binding->data
                    ? convert_to_client(converter, &binding->conversion, value, binding_data(binding, row), &length)
                    : measure_cell(converter, &binding->conversion, value, &length);
  if (fault_is_error(fault)) return fault;
  if (binding->indicator != binding->length) binding_store(binding, binding->indicator, row, 0);
  binding_store(binding, binding->length, row, length);
  return fault;
}

SQLUSMALLINT fetch_deliver_row(Statement *statement, size_t row) {
  const Binding *bindings = statement->bindings.items;
  const WireValue *cells = statement->rowset.cells;
  WireValue bookmark = fetch_bookmark(statement, row);
  Fault worst = FAULT_NONE;
  for (size_t i = 0, count = statement->bindings.count; i < count; i++) {
    SQLUSMALLINT number = bindings[i].number;
    Fault fault = deliver_cell(&statement->converter, &bindings[i], number > 0 ? &cells[number - 1] : &bookmark, row);
    if (!fault) continue;
    post_value_fault(&statement->handle, fault, "Column", row + 1, number);
    worst = fault_worse(worst, fault);
  }
  return !worst ? SQL_ROW_SUCCESS : fault_is_error(worst) ? SQL_ROW_ERROR : SQL_ROW_SUCCESS_WITH_INFO;
}

static SQLRETURN fill_rowset(Statement *statement, const Fetch *fetch) {
  Cursor *cursor = &statement->cursor;
  size_t failed = 0;
  for (size_t row = 0; row < fetch->size && cursor->start >= 0; row++) {
    SQLRETURN result = cursor_take_row(statement);
    if (result == SQL_ERROR) return SQL_ERROR;
    if (result == SQL_NO_DATA) {
      if (row == 0) cursor_pass_end(statement);
      break;
    }
    SQLUSMALLINT status = statement->rowset.rows[row].status;
    if (status != SQL_ROW_DELETED && statement->bindings.count > 0) status = fetch_deliver_row(statement, row);
    if (fetch->statuses) fetch->statuses[row] = status;
    failed += status == SQL_ROW_ERROR;
  }
  if (fetch->fetched) *fetch->fetched = cursor->row_count;
  if (cursor->row_count == 0) return SQL_NO_DATA;
  for (size_t row = cursor->row_count; fetch->statuses && row < fetch->size; row++)
    fetch->statuses[row] = SQL_ROW_NOROW;
  /* A client with no status array could not tell which rows are bad. */
  return failed == cursor->row_count || (failed > 0 && !fetch->statuses) ? SQL_ERROR : SQL_SUCCESS;
}

static SQLRETURN fetch_rowset(Statement *statement, const Fetch *fetch) {
  bool is_next = fetch->orientation == SQL_FETCH_NEXT;
  if (cursor_require_open(statement) || (!is_next && check_scroll(statement, fetch))) return SQL_ERROR;
  if (fetch_bind_columns(statement)) return SQL_ERROR;
  if (statement->options.retrieve_data == SQL_RD_OFF) statement->bindings.count = 0;
  cursor_start_rowset(statement, is_next ? next_start(&statement->cursor) : scrolled_start(statement, fetch),
                      fetch->size);
  statement->cursor.statuses = fetch->statuses;
  if (fetch->fetched) *fetch->fetched = 0;
  return fill_rowset(statement, fetch);
}

SQLRETURN fetch_scroll(Statement *statement, SQLSMALLINT orientation, SQLLEN offset) {
  const void *bookmark = (const void *)(uintptr_t)statement->options.fetch_bookmark_ptr;
  return fetch_rowset(statement, &(Fetch){orientation, offset, bookmark, statement->ard->array_size,
                                          statement->ird.rows_processed_ptr, statement->ird.array_status_ptr});
}

SQLRETURN fetch_extended(Statement *statement, SQLUSMALLINT orientation, SQLLEN offset, SQLULEN *fetched,
                         SQLUSMALLINT *statuses) {
  SQLINTEGER bookmark = (SQLINTEGER)offset;
  if (orientation == SQL_FETCH_BOOKMARK) offset = 0;
  return fetch_rowset(statement, &(Fetch){(SQLSMALLINT)orientation, offset, &bookmark, statement->options.rowset_size,
                                          fetched, statuses});
}
