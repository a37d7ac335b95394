#include "../handles/diagnostics.h"
#include "statement.h"

void deferred_abandon(Statement *statement) {
  Deferred *deferred = &statement->deferred;
  for (size_t i = 0; i < deferred->count; i++) wire_release(&deferred->values[i].data);
  free(deferred->values);
  *deferred = (Deferred){0};
  if (statement->waiting == WAITING_FOR_DATA) statement->waiting = WAITING_FOR_NOTHING;
}

static bool add(Statement *statement, const Binding *binding, size_t row) {
  Deferred *deferred = &statement->deferred;
  if (!array_reserve(&deferred->values, &deferred->capacity, deferred->count + 1, sizeof(DeferredValue))) return false;
  deferred->values[deferred->count++] = (DeferredValue){
      .row = row,
      .number = binding->number,
      .token = binding_data(binding, row),
      .fixed_size = binding->conversion.c.size,
      .unit = encoding_unit(statement->handle.encodings, binding->conversion.c_code == SQL_C_WCHAR),
  };
  return true;
}

SQLRETURN deferred_collect(Statement *statement, const SQLUSMALLINT *operations, size_t first, size_t end,
                           SQLULEN *progress, Continuation proceed) {
  const Bindings *bindings = &statement->bindings;
  for (size_t row = first; row < end; row++) {
    for (size_t i = 0; i < bindings->count && !is_row_ignored(operations, row); i++) {
      const Binding *binding = &bindings->items[i];
      if (!is_deferred_length(binding_input_length(binding, row)) || add(statement, binding, row)) continue;
      deferred_abandon(statement);
      return post_out_of_memory(&statement->handle);
    }
  }
  if (statement->deferred.count == 0) return proceed(statement);
  statement->deferred.progress = progress;
  statement->deferred.proceed = proceed;
  statement->waiting = WAITING_FOR_DATA;
  return SQL_NEED_DATA;
}

SQLRETURN deferred_ask(Statement *statement, SQLPOINTER *token) {
  Deferred *deferred = &statement->deferred;
  if (statement->waiting != WAITING_FOR_DATA) return post(&statement->handle, "HY010", "The statement needs no data.");
  if (deferred->asked < deferred->count) {
    const DeferredValue *value = &deferred->values[deferred->asked++];
    if (token) *token = value->token;
    if (deferred->progress) *deferred->progress = value->row + 1;
    return SQL_NEED_DATA;
  }
  statement->waiting = WAITING_FOR_NOTHING;
  SQLRETURN result = deferred->proceed(statement);
  deferred_abandon(statement);
  return result;
}

static SQLRETURN append(Handle *handle, DeferredValue *value, const void *data, SQLLEN length) {
  if (value->is_given && (value->is_null || length == SQL_NULL_DATA)) {
    return post(handle, "HY020", "NULL cannot be one of several pieces.");
  }
  if (value->is_given && value->fixed_size > 0)
    return post(handle, "HY019", "Only text and binary data can come in pieces.");
  value->is_given = true;
  value->is_null = length == SQL_NULL_DATA;
  if (value->is_null) return SQL_SUCCESS;
  if (length == SQL_DEFAULT_PARAM) return post_fault(handle, FAULT_NO_DEFAULT);
  if (value->fixed_size > 0) length = (SQLLEN)value->fixed_size;
  if (!data && length != 0) return post_fault(handle, FAULT_NULL_POINTER);
  if (length < 0 && length != SQL_NTS) return post_fault(handle, FAULT_BAD_LENGTH);
  wire_write_raw(&value->data, data, length == SQL_NTS ? encoding_measure(data, value->unit) : (size_t)length);
  return value->data.failed ? post_fault(handle, FAULT_TOO_LARGE) : SQL_SUCCESS;
}

SQLRETURN deferred_put(Statement *statement, const void *data, SQLLEN length) {
  Deferred *deferred = &statement->deferred;
  if (deferred->asked == 0) return post(&statement->handle, "HY010", "SQLParamData has not asked for a value.");
  SQLRETURN result = append(&statement->handle, &deferred->values[deferred->asked - 1], data, length);
  if (result == SQL_ERROR) deferred_abandon(statement);
  return result;
}

const DeferredValue *deferred_find(Deferred *deferred, size_t row, SQLUSMALLINT number) {
  for (; deferred->found < deferred->count; deferred->found++) {
    const DeferredValue *value = &deferred->values[deferred->found];
    if (value->row == row && value->number == number) return value;
  }
  return NULL;
}
