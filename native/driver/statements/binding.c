#include "statement.h"

Conversion conversion_of(const Handle *handle, SQLSMALLINT c_code, SQLSMALLINT sql_code, const Record *record,
                         SQLLEN capacity) {
  SqlType sql = sql_type_of(sql_code);
  if (c_code == SQL_C_DEFAULT) {
    c_code = sql.default_c_type;
    /* ODBC 2 has neither of these C types. */
    if (is_odbc2(handle) && (c_code == SQL_C_SBIGINT || c_code == SQL_C_WCHAR)) c_code = SQL_C_CHAR;
  }
  return (Conversion){c_code, c_type_of(c_code), sql, record->precision, record->scale, record->has_scale, capacity};
}

bool bindings_add(Bindings *bindings, const Descriptor *descriptor, SQLSMALLINT number, SQLSMALLINT sql_code) {
  if (!array_reserve(&bindings->items, &bindings->capacity, bindings->count + 1, sizeof(Binding))) return false;
  const Record *record = &descriptor->records[number];
  Binding *binding = &bindings->items[bindings->count++];
  uintptr_t offset = descriptor->bind_offset_ptr ? (uintptr_t)*descriptor->bind_offset_ptr : 0;
  SQLLEN capacity = record->data_ptr && record->octet_length > 0 ? record->octet_length : 0;
  binding->conversion = conversion_of(&descriptor->handle, record->concise_type, sql_code, record, capacity);
  binding->number = (SQLUSMALLINT)number;
  binding->data = record->data_ptr ? (uintptr_t)record->data_ptr + offset : 0;
  binding->length = record->octet_length_ptr ? (uintptr_t)record->octet_length_ptr + offset : 0;
  binding->indicator = record->indicator_ptr ? (uintptr_t)record->indicator_ptr + offset : 0;
  size_t row_size = (size_t)descriptor->bind_type, fixed_size = binding->conversion.c.size;
  binding->data_stride = row_size ? row_size : fixed_size ? fixed_size : (size_t)capacity;
  binding->length_stride = row_size ? row_size : sizeof(SQLLEN);
  return true;
}

static Fault pack_deferred(Statement *statement, const Binding *binding, size_t row, WireWriter *out) {
  const DeferredValue *value = deferred_find(&statement->deferred, row, binding->number);
  if (!value) return FAULT_BAD_LENGTH;
  if (value->is_null || !value->is_given) {
    wire_write_null(out);
    return FAULT_NONE;
  }
  return convert_from_client(&statement->converter, &binding->conversion, value->data.bytes, value->data.size, out);
}

Fault binding_pack(Statement *statement, const Binding *binding, size_t row, WireWriter *out) {
  const Conversion *conversion = &binding->conversion;
  const void *data = binding_data(binding, row);
  SQLLEN length = binding_input_length(binding, row);
  if (length < 0) {
    if (length == SQL_NULL_DATA) {
      wire_write_null(out);
      return FAULT_NONE;
    }
    if (length == SQL_DEFAULT_PARAM) return FAULT_NO_DEFAULT;
    if (is_deferred_length(length)) return pack_deferred(statement, binding, row, out);
  }
  if (conversion->c.size > 0) {
    return data ? convert_from_client(&statement->converter, conversion, data, 0, out) : FAULT_NULL_POINTER;
  }
  if (!data && length != 0) return FAULT_NULL_POINTER;
  if (length < 0 && length != SQL_NTS) return FAULT_BAD_LENGTH;
  if (length > WIRE_MAX_FRAME_SIZE) return FAULT_TOO_LARGE;
  size_t size = (size_t)length;
  if (length == SQL_NTS && conversion->c.class == CLASS_BINARY && conversion->capacity > 0 && !binding->length) {
    size = (size_t)conversion->capacity;
  } else if (length == SQL_NTS) {
    size = encoding_measure(data, encoding_unit(statement->handle.encodings, conversion->c_code == SQL_C_WCHAR));
  }
  return convert_from_client(&statement->converter, conversion, data, size, out);
}
