#include "diagnostics.h"

#include <stdarg.h>
#include <stdio.h>

#include "../statements/statement.h"

enum {
  MAX_RECORDS = 64, /* a block of rows could otherwise have one for every cell */
  MAX_MESSAGE_SIZE = 4000,
};

static const char DRIVER_PREFIX[] = "[fmsql][fmsql ODBC] ", ENGINE_PREFIX[] = "[fmsql][fmsql] ";

void diagnostics_clear(Handle *handle) {
  for (int i = 0; i < handle->diagnostics.count; i++) free(handle->diagnostics.records[i].message);
  free(handle->diagnostics.records);
  handle->diagnostics = (Diagnostics){0};
}

static bool is_warning(const char *state) { return state[0] == '0' && state[1] == '1'; }

/* The standard's order: by row, and within a row errors first. */
static bool precedes(const Diagnostic *a, const Diagnostic *b) {
  return a->row != b->row ? a->row < b->row : !is_warning(a->state) && is_warning(b->state);
}

/* Once the list is full, an error takes the place of the last warning. */
static bool make_room(Diagnostics *diagnostics, const char *state) {
  if (!diagnostics->records) diagnostics->records = malloc(MAX_RECORDS * sizeof(Diagnostic));
  if (diagnostics->count < MAX_RECORDS) return diagnostics->records != NULL;
  for (int i = MAX_RECORDS; !is_warning(state) && i-- > 0;) {
    Diagnostic *record = &diagnostics->records[i];
    if (!is_warning(record->state)) continue;
    free(record->message);
    memmove(record, record + 1, (size_t)(--diagnostics->count - i) * sizeof *record);
    return true;
  }
  return false;
}

static SQLRETURN add(Handle *handle, Diagnostic record, const char *state, const char *prefix, const void *text,
                     size_t size) {
  Diagnostics *diagnostics = &handle->diagnostics;
  if (make_room(diagnostics, state)) {
    size = utf8_cut(text, size, MAX_MESSAGE_SIZE);
    size_t capacity = strlen(prefix) + size + 1;
    record.message = malloc(capacity);
    if (record.message) snprintf(record.message, capacity, "%s%.*s", prefix, (int)size, (const char *)text);
    memcpy(record.state, state, 5);
    int at = diagnostics->count++;
    for (; at > 0 && precedes(&record, &diagnostics->records[at - 1]); at--) {
      diagnostics->records[at] = diagnostics->records[at - 1];
    }
    diagnostics->records[at] = record;
  }
  return is_warning(state) ? SQL_SUCCESS : SQL_ERROR;
}

static const Diagnostic NOWHERE = {.row = SQL_NO_ROW_NUMBER, .column = SQL_NO_COLUMN_NUMBER};

SQLRETURN post(Handle *handle, const char *state, const char *format, ...) {
  char text[MAX_MESSAGE_SIZE + 8];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  return add(handle, NOWHERE, state, DRIVER_PREFIX, text, strlen(text));
}

SQLRETURN post_out_of_memory(Handle *handle) { return post(handle, "HY001", "The driver ran out of memory."); }

SQLRETURN post_fault(Handle *handle, Fault fault) {
  return fault ? post(handle, FAULT_TEXTS[fault].state, "%s", FAULT_TEXTS[fault].message) : SQL_SUCCESS;
}

SQLRETURN post_value_fault(Handle *handle, Fault fault, const char *noun, size_t row, unsigned number) {
  if (!fault || (!fault_is_error(fault) && handle->diagnostics.count == MAX_RECORDS)) return SQL_SUCCESS;
  char text[256];
  snprintf(text, sizeof text, "%s %u: %s", noun, number, FAULT_TEXTS[fault].message);
  Diagnostic place = {.row = (SQLLEN)row, .column = (SQLINTEGER)number};
  return add(handle, place, FAULT_TEXTS[fault].state, DRIVER_PREFIX, text, strlen(text));
}

SQLRETURN post_from_engine(Handle *handle, const char *state, SQLINTEGER code, const WireValue *message) {
  Diagnostic record = NOWHERE;
  record.code = code;
  return add(handle, record, state, ENGINE_PREFIX, message->bytes, message->size);
}

void diagnostics_set_row(Handle *handle, size_t row) {
  Diagnostic *records = handle->diagnostics.records;
  while (handle->diagnostics.count > 0 && records[0].row == SQL_NO_ROW_NUMBER) {
    Diagnostic record = records[0];
    record.row = (SQLLEN)row;
    int at = 0;
    for (; at + 1 < handle->diagnostics.count && !precedes(&record, &records[at + 1]); at++)
      records[at] = records[at + 1];
    records[at] = record;
  }
}

const char *diagnostics_state(const Handle *handle) {
  return handle->diagnostics.count > 0 ? handle->diagnostics.records[0].state : "";
}

/* A shorter entry stands for every state that starts with it. */
static const char *const ODBC2_STATES[][2] = {
    {"01001", "01S03"}, {"07002", "07001"}, {"07005", "24000"}, {"07009", "S1002"},
    {"22007", "22008"}, {"22018", "22005"}, {"42000", "37000"}, {"42S", "S00"},
    {"HY024", "S1009"}, {"HY007", "S1010"}, {"HYT01", "S1T00"}, {"HY", "S1"},
};

static SQLRETURN output_state(const Handle *handle, const Diagnostic *record, Output output) {
  char state[sizeof record->state];
  memcpy(state, record->state, sizeof state);
  for (size_t i = 0; handle->environment->odbc_version == SQL_OV_ODBC2 && i < COUNT_OF(ODBC2_STATES); i++) {
    size_t size = strlen(ODBC2_STATES[i][0]);
    if (memcmp(state, ODBC2_STATES[i][0], size) != 0) continue;
    memcpy(state, ODBC2_STATES[i][1], size);
    break;
  }
  return output_text_quietly(handle, state, output);
}

static const char *message_of(const Diagnostic *record) { return record->message ? record->message : DRIVER_PREFIX; }

SQLRETURN diagnostics_get_record(Handle *handle, SQLSMALLINT number, void *state, SQLINTEGER *code, Output message) {
  if (number < 1 || message.capacity < 0) return SQL_ERROR;
  if (number > handle->diagnostics.count) return SQL_NO_DATA;
  const Diagnostic *record = &handle->diagnostics.records[number - 1];
  output_state(handle, record, (Output){.at = state, .capacity = sizeof record->state, .wide = message.wide});
  if (code) *code = record->code;
  return output_text_quietly(handle, message_of(record), message);
}

SQLRETURN diagnostics_take_record(Handle *handle, void *state, SQLINTEGER *code, Output message) {
  SQLRETURN result =
      diagnostics_get_record(handle, (SQLSMALLINT)(handle->diagnostics.unread + 1), state, code, message);
  if (SQL_SUCCEEDED(result)) handle->diagnostics.unread++;
  if (result == SQL_NO_DATA) {
    output_text_quietly(handle, "00000", (Output){.at = state, .capacity = 6, .wide = message.wide});
    output_text_quietly(handle, "", message);
  }
  return result;
}

static bool is_subclass_from_odbc(const char *state) {
  static const char GENERAL[] = "HY095 HY097 HY098 HY099 HY100 HY101 HY105 HY107 HY109 HY110 HY111 HYT00 HYT01";
  return state[2] == 'S' || state[0] == 'I' || strstr(GENERAL, state);
}

static SQLRETURN get_statement_field(const Statement *statement, SQLSMALLINT field, Output output) {
  switch (field) {
    case SQL_DIAG_ROW_COUNT: return output_number(statement->row_count, sizeof(SQLLEN), output);
    case SQL_DIAG_CURSOR_ROW_COUNT:
      return output_number(statement->cursor.scrollable ? (SQLLEN)statement->cursor.total : -1, sizeof(SQLLEN), output);
    case SQL_DIAG_DYNAMIC_FUNCTION: return output_text_quietly(&statement->handle, statement->command->name, output);
    default: return output_number(statement->command->code, sizeof(SQLINTEGER), output);
  }
}

SQLRETURN diagnostics_get_field(Handle *handle, SQLSMALLINT number, SQLSMALLINT field, Output output) {
  switch (field) {
    case SQL_DIAG_NUMBER: return output_number(handle->diagnostics.count, sizeof(SQLINTEGER), output);
    case SQL_DIAG_RETURNCODE: return output_number(handle->diagnostics.return_code, sizeof(SQLRETURN), output);
    case SQL_DIAG_ROW_COUNT:
    case SQL_DIAG_CURSOR_ROW_COUNT:
    case SQL_DIAG_DYNAMIC_FUNCTION:
    case SQL_DIAG_DYNAMIC_FUNCTION_CODE:
      return handle_type(handle) == SQL_HANDLE_STMT ? get_statement_field((Statement *)handle, field, output)
                                                    : SQL_ERROR;
    default: break;
  }
  if (number < 1) return SQL_ERROR;
  if (number > handle->diagnostics.count) return SQL_NO_DATA;
  const Diagnostic *record = &handle->diagnostics.records[number - 1];
  const char *source = handle->connection ? handle->connection->data_source : NULL;
  switch (field) {
    case SQL_DIAG_SQLSTATE: return output_state(handle, record, output);
    case SQL_DIAG_NATIVE: return output_number(record->code, sizeof(SQLINTEGER), output);
    case SQL_DIAG_MESSAGE_TEXT: return output_text_quietly(handle, message_of(record), output);
    case SQL_DIAG_ROW_NUMBER: return output_number(record->row, sizeof(SQLLEN), output);
    case SQL_DIAG_COLUMN_NUMBER: return output_number(record->column, sizeof(SQLINTEGER), output);
    case SQL_DIAG_CLASS_ORIGIN:
      return output_text_quietly(handle, record->state[0] == 'I' ? "ODBC 3.0" : "ISO 9075", output);
    case SQL_DIAG_SUBCLASS_ORIGIN:
      return output_text_quietly(handle, is_subclass_from_odbc(record->state) ? "ODBC 3.0" : "ISO 9075", output);
    case SQL_DIAG_CONNECTION_NAME: return output_text_quietly(handle, "", output);
    case SQL_DIAG_SERVER_NAME: return output_text_quietly(handle, source ? source : "", output);
    default: return SQL_ERROR;
  }
}
