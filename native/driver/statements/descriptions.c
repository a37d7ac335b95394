/* Turns the engine's descriptions of columns and parameters into descriptor records. */
#include "../connecting/connection.h"
#include "../handles/descriptor.h"
#include "../handles/diagnostics.h"

enum { MAX_BYTES_PER_CHARACTER = 4 };

static SQLLEN bounded(int64_t size) { return size < 0 ? 0 : size < INT32_MAX ? (SQLLEN)size : INT32_MAX; }

static void derive_lengths(Record *record, const Connection *connection) {
  SqlType type = sql_type_of(record->concise_type);
  int64_t size = (int64_t)record->length, display_size = type.display_size;
  if (type.class == CLASS_TEXT) {
    record->octet_length = bounded(size * MAX_BYTES_PER_CHARACTER);
    /* isql and PHP take the display size for a number of bytes, and would cut text that is not ASCII. */
    display_size = connection->is_narrow_client ? record->octet_length : size;
  } else if (type.class == CLASS_BINARY) {
    record->octet_length = bounded(size);
    display_size = 2 * size;
  } else if (type.class == CLASS_DECIMAL) {
    record->octet_length = bounded(display_size = size + 2);
  } else {
    record->octet_length = c_type_of(type.default_c_type).size;
  }
  if (display_size > record->display_size) record->display_size = bounded(display_size);
  record->num_prec_radix = class_is_number(type.class) ? 10 : 0;
}

static bool set_text(char **text, const WireValue *value) {
  if (value->kind != WIRE_TEXT) return true;
  free(*text);
  return (*text = text_copy(value->bytes, value->size)) != NULL;
}

static bool describe_record(Record *record, WireReader part, const Connection *connection) {
  SQLSMALLINT type = SQL_VARCHAR, digits = 0;
  SQLLEN size = 0;
  bool stored = true;
  WireValue key, value;
  for (Members fields = members_of(part, WIRE_MAP); stored && next_entry(&fields, &key, &value, &part);) {
    int64_t number = value_as_integer(&value, 0);
    if (value_is(&key, "name")) stored = set_text(&record->name, &value);
    else if (value_is(&key, "type")) type = (SQLSMALLINT)number;
    else if (value_is(&key, "typeName")) stored = set_text(&record->type_name, &value);
    else if (value_is(&key, "size")) size = bounded(number);
    else if (value_is(&key, "scale")) digits = (SQLSMALLINT)number;
    else if (value_is(&key, "nullable")) record->nullable = number ? SQL_NULLABLE : SQL_NO_NULLS;
    else if (value_is(&key, "table")) stored = set_text(&record->base_table_name, &value);
    else if (value_is(&key, "field")) stored = set_text(&record->base_column_name, &value);
    else if (value_is(&key, "writable")) record->updatable = number ? SQL_ATTR_WRITE : SQL_ATTR_READONLY;
    else if (value_is(&key, "generated")) record->auto_unique_value = number != 0;
    else if (value_is(&key, "rowVersion")) record->rowver = number != 0;
    else if (value_is(&key, "displaySize")) record->display_size = bounded(number);
  }
  /* Any value can be read as text, so that stands in for a type that a later engine has added. */
  record_set_type(record, sql_type_of(type).class == CLASS_UNKNOWN ? SQL_VARCHAR : type);
  record_set_size(record, (SQLULEN)size, digits);
  derive_lengths(record, connection);
  return stored;
}

SQLRETURN descriptor_describe(Descriptor *descriptor, WireReader descriptions, Handle *handle) {
  Members members = members_of(descriptions, WIRE_ARRAY);
  bool stored = descriptor_set_count(descriptor, 0);
  if (members.left > INT16_MAX) return post(handle, "54001", "ODBC allows at most 32,767 columns or parameters.");
  stored = stored && descriptor_set_count(descriptor, (SQLSMALLINT)members.left);
  WireReader part;
  for (int number = 1; stored && next_item(&members, &part); number++) {
    stored = describe_record(&descriptor->records[number], part, handle->connection);
  }
  if (!stored) {
    descriptor_set_count(descriptor, 0);
    return post_out_of_memory(handle);
  }
  /* A bookmark is a row's number. */
  Record *bookmark = &descriptor->records[0];
  record_set_type(bookmark, SQL_BINARY);
  bookmark->nullable = SQL_NO_NULLS;
  bookmark->length = sizeof(SQLINTEGER);
  derive_lengths(bookmark, handle->connection);
  return SQL_SUCCESS;
}
