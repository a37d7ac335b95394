/* Reading and writing descriptor fields, from one table of which descriptor has which. */
#include <stddef.h>

#include "../statements/statement.h"
#include "diagnostics.h"

typedef enum { IN_HEADER, IN_RECORD, TEXT_IN_RECORD, DERIVED } Place;

typedef struct {
  SQLSMALLINT id;
  Place place;
  size_t offset, size;
  unsigned readers, writers; /* roles */
} Field;

#define HEADER(member) IN_HEADER, offsetof(Descriptor, member), sizeof(((Descriptor *)0)->member)
#define RECORD(member) IN_RECORD, offsetof(Record, member), sizeof(((Record *)0)->member)
#define NAME(member) TEXT_IN_RECORD, offsetof(Record, member), 0
#define FROM_TYPE(size) DERIVED, 0, size

enum { APP = ROLE_APPLICATION, IRD = ROLE_ROWS, IPD = ROLE_PARAMETERS, ALL = APP | IRD | IPD };

static const Field FIELDS[] = {
    {SQL_DESC_ARRAY_SIZE, HEADER(array_size), APP, APP},
    {SQL_DESC_ARRAY_STATUS_PTR, HEADER(array_status_ptr), ALL, ALL},
    {SQL_DESC_BIND_OFFSET_PTR, HEADER(bind_offset_ptr), APP, APP},
    {SQL_DESC_BIND_TYPE, HEADER(bind_type), APP, APP},
    {SQL_DESC_COUNT, HEADER(count), ALL, APP | IPD},
    {SQL_DESC_ROWS_PROCESSED_PTR, HEADER(rows_processed_ptr), IRD | IPD, IRD | IPD},

    {SQL_DESC_CONCISE_TYPE, RECORD(concise_type), ALL, APP | IPD},
    {SQL_DESC_TYPE, RECORD(type), ALL, APP | IPD},
    {SQL_DESC_DATETIME_INTERVAL_CODE, RECORD(datetime_interval_code), ALL, APP | IPD},
    {SQL_DESC_DATETIME_INTERVAL_PRECISION, RECORD(datetime_interval_precision), ALL, APP | IPD},
    {SQL_DESC_LENGTH, RECORD(length), ALL, APP | IPD},
    {SQL_DESC_OCTET_LENGTH, RECORD(octet_length), ALL, APP | IPD},
    {SQL_DESC_NUM_PREC_RADIX, RECORD(num_prec_radix), ALL, APP | IPD},
    {SQL_DESC_PRECISION, RECORD(precision), ALL, APP | IPD},
    {SQL_DESC_SCALE, RECORD(scale), ALL, APP | IPD},
    /* Setting an IPD's only asks for the consistency check. */
    {SQL_DESC_DATA_PTR, RECORD(data_ptr), APP, APP | IPD},
    {SQL_DESC_INDICATOR_PTR, RECORD(indicator_ptr), APP, APP},
    {SQL_DESC_OCTET_LENGTH_PTR, RECORD(octet_length_ptr), APP, APP},
    {SQL_DESC_PARAMETER_TYPE, RECORD(parameter_type), IPD, IPD},
    {SQL_DESC_NULLABLE, RECORD(nullable), IRD | IPD, 0},
    {SQL_DESC_ROWVER, RECORD(rowver), IRD | IPD, 0},
    {SQL_DESC_AUTO_UNIQUE_VALUE, RECORD(auto_unique_value), IRD, 0},
    {SQL_DESC_DISPLAY_SIZE, RECORD(display_size), IRD, 0},
    {SQL_DESC_UPDATABLE, RECORD(updatable), IRD, 0},

    {SQL_DESC_NAME, NAME(name), IRD | IPD, IPD},
    {SQL_DESC_LABEL, NAME(name), IRD, 0},
    {SQL_DESC_TYPE_NAME, NAME(type_name), IRD | IPD, 0},
    {SQL_DESC_LOCAL_TYPE_NAME, NAME(type_name), IRD | IPD, 0},
    {SQL_DESC_TABLE_NAME, NAME(base_table_name), IRD, 0},
    {SQL_DESC_BASE_TABLE_NAME, NAME(base_table_name), IRD, 0},
    {SQL_DESC_BASE_COLUMN_NAME, NAME(base_column_name), IRD, 0},

    {SQL_DESC_UNNAMED, FROM_TYPE(sizeof(SQLSMALLINT)), IRD | IPD, IPD},
    {SQL_DESC_CASE_SENSITIVE, FROM_TYPE(sizeof(SQLINTEGER)), IRD | IPD, 0},
    {SQL_DESC_FIXED_PREC_SCALE, FROM_TYPE(sizeof(SQLSMALLINT)), IRD | IPD, 0},
    {SQL_DESC_UNSIGNED, FROM_TYPE(sizeof(SQLSMALLINT)), IRD | IPD, 0},
    {SQL_DESC_SEARCHABLE, FROM_TYPE(sizeof(SQLSMALLINT)), IRD, 0},
    {SQL_DESC_LITERAL_PREFIX, FROM_TYPE(0), IRD, 0},
    {SQL_DESC_LITERAL_SUFFIX, FROM_TYPE(0), IRD, 0},
    {SQL_DESC_CATALOG_NAME, FROM_TYPE(0), IRD, 0},
    {SQL_DESC_SCHEMA_NAME, FROM_TYPE(0), IRD, 0},
};

static const Field *find_field(SQLSMALLINT id) {
  for (size_t i = 0; i < COUNT_OF(FIELDS); i++) {
    if (FIELDS[i].id == id) return &FIELDS[i];
  }
  return NULL;
}

static SQLRETURN post_no_field(Handle *handle, SQLSMALLINT id) {
  return post(handle, "HY091", "This descriptor has no field %d that can be used so.", id);
}

static const char *literal_prefix(TypeClass class) {
  switch (class) {
    case CLASS_TEXT: return "'";
    case CLASS_BINARY: return "X'";
    case CLASS_DATE: return "DATE '";
    case CLASS_TIME: return "TIME '";
    case CLASS_TIMESTAMP: return "TIMESTAMP '";
    default: return "";
  }
}

static FieldValue derive(const Field *field, const Record *record) {
  TypeClass class = sql_type_of(record->concise_type).class;
  FieldValue value = {field->size == 0 ? "" : NULL, 0, field->size};
  switch (field->id) {
    case SQL_DESC_UNNAMED: value.number = record->name && *record->name ? SQL_NAMED : SQL_UNNAMED; break;
    case SQL_DESC_CASE_SENSITIVE: value.number = class == CLASS_TEXT; break;
    case SQL_DESC_UNSIGNED: value.number = class == CLASS_BIT || !class_is_number(class); break;
    case SQL_DESC_SEARCHABLE:
      value.number = class == CLASS_TEXT ? SQL_PRED_SEARCHABLE : class == CLASS_BINARY ? SQL_PRED_NONE : SQL_PRED_BASIC;
      break;
    case SQL_DESC_LITERAL_PREFIX: value.text = literal_prefix(class); break;
    case SQL_DESC_LITERAL_SUFFIX: value.text = *literal_prefix(class) ? "'" : ""; break;
    default: break;
  }
  return value;
}

static FieldValue load(const Field *field, const void *base) {
  union {
    int16_t small;
    int32_t integer;
    SQLLEN length;
    const char *text;
  } stored;
  bool is_text = field->place == TEXT_IN_RECORD;
  memcpy(&stored, (const char *)base + field->offset, is_text ? sizeof stored.text : field->size);
  if (is_text) return (FieldValue){.text = stored.text ? stored.text : ""};
  return (FieldValue){NULL,
                      field->size == 2   ? stored.small
                      : field->size == 4 ? stored.integer
                                         : stored.length,
                      field->size};
}

static SQLRETURN check_number(const Descriptor *descriptor, SQLSMALLINT number, Handle *handle) {
  bool has_bookmark = descriptor->role == ROLE_APPLICATION ||
                      (descriptor->role == ROLE_ROWS && descriptor->owner->options.use_bookmarks != SQL_UB_OFF);
  return number >= (has_bookmark ? 0 : 1) ? SQL_SUCCESS : post(handle, "07009", "There is no record %d.", number);
}

SQLRETURN descriptor_read_field(Descriptor *descriptor, SQLSMALLINT number, SQLSMALLINT id, FieldValue *value,
                                Handle *handle) {
  *value = (FieldValue){NULL, descriptor->owner ? SQL_DESC_ALLOC_AUTO : SQL_DESC_ALLOC_USER, sizeof(SQLSMALLINT)};
  if (id == SQL_DESC_ALLOC_TYPE) return SQL_SUCCESS;
  const Field *field = find_field(id);
  if (!field || !(field->readers & descriptor->role)) return post_no_field(handle, id);
  if (descriptor->role == ROLE_ROWS && !(field->writers & IRD) && !statement_is_described(descriptor->owner)) {
    return post(handle, "HY007", "The statement is neither prepared nor executed.");
  }
  if (field->place == IN_HEADER) {
    *value = load(field, descriptor);
    return SQL_SUCCESS;
  }
  if (check_number(descriptor, number, handle)) return SQL_ERROR;
  if (number > descriptor->count) return SQL_NO_DATA;
  const Record *record = descriptor_record(descriptor, number);
  if (!record) return post_out_of_memory(handle);
  *value = field->place == DERIVED ? derive(field, record) : load(field, record);
  return SQL_SUCCESS;
}

SQLRETURN descriptor_get_field(Descriptor *descriptor, SQLSMALLINT number, SQLSMALLINT id, Output output) {
  FieldValue value;
  SQLRETURN result = descriptor_read_field(descriptor, number, id, &value, &descriptor->handle);
  if (result != SQL_SUCCESS) return result;
  return value.text ? output_text(&descriptor->handle, value.text, output)
                    : output_number(value.number, value.size, output);
}

static void store(const Field *field, void *base, SQLLEN number) {
  output_number(number, field->size, (Output){.at = (char *)base + field->offset});
}

static SQLRETURN write_header(Descriptor *descriptor, const Field *field, SQLLEN number, Handle *handle) {
  if (field->id == SQL_DESC_COUNT) {
    if ((SQLSMALLINT)number < 0) return post(handle, "07009", "The count cannot be negative.");
    return descriptor_set_count(descriptor, (SQLSMALLINT)number) ? SQL_SUCCESS : post_out_of_memory(handle);
  }
  if ((field->id == SQL_DESC_ARRAY_SIZE && (number < 1 || number > INT32_MAX)) ||
      (field->id == SQL_DESC_BIND_TYPE && (SQLINTEGER)number < 0)) {
    return post(handle, "HY024", "The size is out of range.");
  }
  store(field, descriptor, number);
  return SQL_SUCCESS;
}

/* The two fields may be set in either order, so they need not make a type yet. */
static void set_verbose_type(Record *record, SQLSMALLINT type, SQLSMALLINT code) {
  if (type == SQL_DATETIME && code >= SQL_CODE_DATE && code <= SQL_CODE_TIMESTAMP) {
    record_set_type(record, (SQLSMALLINT)(SQL_TYPE_DATE + code - SQL_CODE_DATE));
  } else if (type == SQL_INTERVAL && code >= SQL_CODE_YEAR && code <= SQL_CODE_MINUTE_TO_SECOND) {
    record_set_type(record, (SQLSMALLINT)(SQL_INTERVAL_YEAR + code - SQL_CODE_YEAR));
  } else if (type == SQL_DATETIME || type == SQL_INTERVAL) {
    record->type = type;
    record->concise_type = SQL_UNKNOWN_TYPE;
    record->datetime_interval_code = code;
  } else {
    record_set_type(record, type);
  }
}

static bool is_known_type(const Descriptor *descriptor, SQLSMALLINT type) {
  if (descriptor->role != ROLE_APPLICATION) return sql_type_of(type).class != CLASS_UNKNOWN;
  return type == SQL_C_DEFAULT || c_type_of(type).class != CLASS_UNKNOWN;
}

static SQLRETURN bind_data(const Descriptor *descriptor, Record *record, const void *data, Handle *handle) {
  bool is_checked = data || descriptor->role == ROLE_PARAMETERS;
  record->data_ptr = NULL;
  if (is_checked &&
      (!is_known_type(descriptor, record->concise_type) || record->octet_length < 0 ||
       (record->concise_type == SQL_C_NUMERIC && (record->precision < 1 || abs(record->scale) > INT8_MAX)))) {
    return post(handle, "HY021", "The record's type, length, precision and scale do not fit together.");
  }
  if (descriptor->role == ROLE_APPLICATION) record->data_ptr = (void *)data;
  return SQL_SUCCESS;
}

static SQLRETURN set_name(Record *record, TextIn value, Handle *handle) {
  WireWriter name = {0};
  if (text_read(handle, value, &name)) {
    wire_release(&name);
    return SQL_ERROR;
  }
  free(record->name);
  record->name = (char *)name.bytes;
  return SQL_SUCCESS;
}

static SQLRETURN write_record(Descriptor *descriptor, Record *record, const Field *field, TextIn value,
                              Handle *handle) {
  SQLLEN number = (SQLLEN)(intptr_t)value.at;
  SQLSMALLINT small = (SQLSMALLINT)number;
  switch (field->id) {
    case SQL_DESC_DATA_PTR: return bind_data(descriptor, record, value.at, handle);
    case SQL_DESC_INDICATOR_PTR:
    case SQL_DESC_OCTET_LENGTH_PTR: store(field, record, number); return SQL_SUCCESS;
    case SQL_DESC_NAME: return set_name(record, value, handle);
    case SQL_DESC_UNNAMED:
      return small == SQL_UNNAMED ? set_name(record, (TextIn){0}, handle) : post_no_field(handle, field->id);
    case SQL_DESC_PARAMETER_TYPE:
      if (parameter_check_direction(handle, small)) return SQL_ERROR;
      store(field, record, number);
      break;
    case SQL_DESC_CONCISE_TYPE:
    case SQL_DESC_TYPE:
      if (!is_known_type(descriptor, small)) return post(handle, "HY021", "There is no type %d.", small);
      if (field->id == SQL_DESC_TYPE) set_verbose_type(record, small, record->datetime_interval_code);
      else record_set_type(record, small);
      break;
    case SQL_DESC_DATETIME_INTERVAL_CODE:
      if (record->type == SQL_DATETIME || record->type == SQL_INTERVAL) set_verbose_type(record, record->type, small);
      else record->datetime_interval_code = small;
      break;
    default:
      store(field, record, number);
      if (field->id == SQL_DESC_SCALE) record->has_scale = true;
  }
  /* As the standard says, any change but to a pointer unbinds the record. */
  record->data_ptr = NULL;
  return SQL_SUCCESS;
}

static SQLRETURN post_read_only(Handle *handle) {
  return post(handle, "HY016", "A result's own descriptor cannot be changed.");
}

SQLRETURN descriptor_write_field(Descriptor *descriptor, SQLSMALLINT number, SQLSMALLINT id, TextIn value,
                                 Handle *handle) {
  const Field *field = find_field(id);
  if (!field || !(field->writers & descriptor->role)) {
    return field && descriptor->role == ROLE_ROWS ? post_read_only(handle) : post_no_field(handle, id);
  }
  if (field->place == IN_HEADER) return write_header(descriptor, field, (SQLLEN)(intptr_t)value.at, handle);
  if (check_number(descriptor, number, handle)) return SQL_ERROR;
  SQLSMALLINT old_count = descriptor->count;
  Record *record = descriptor_record(descriptor, number);
  if (!record) return post_out_of_memory(handle);
  if (write_record(descriptor, record, field, value, handle)) {
    descriptor_set_count(descriptor, old_count);
    return SQL_ERROR;
  }
  return SQL_SUCCESS;
}

SQLRETURN descriptor_get_record(Descriptor *descriptor, SQLSMALLINT number, Output name, RecordOutputs outputs) {
  FieldValue type;
  SQLRETURN result = descriptor_read_field(descriptor, number, SQL_DESC_TYPE, &type, &descriptor->handle);
  if (result != SQL_SUCCESS) return result;
  const Record *record = &descriptor->records[number];
  if (outputs.type) *outputs.type = record->type;
  if (outputs.subtype) *outputs.subtype = record->datetime_interval_code;
  if (outputs.length) *outputs.length = record->octet_length;
  if (outputs.precision) *outputs.precision = record->precision;
  if (outputs.scale) *outputs.scale = record->scale;
  if (outputs.nullable) *outputs.nullable = record->nullable;
  return output_text(&descriptor->handle, record->name, name);
}

SQLRETURN descriptor_set_record(Descriptor *descriptor, SQLSMALLINT number, const Record *fields) {
  Handle *handle = &descriptor->handle;
  if (descriptor->role == ROLE_ROWS) return post_read_only(handle);
  if (check_number(descriptor, number, handle)) return SQL_ERROR;
  Record *record = descriptor_record(descriptor, number);
  if (!record) return post_out_of_memory(handle);
  set_verbose_type(record, fields->type, fields->datetime_interval_code);
  record->octet_length = fields->octet_length;
  record->precision = fields->precision;
  record->scale = fields->scale;
  record->has_scale = true;
  if (descriptor->role == ROLE_APPLICATION) {
    record->octet_length_ptr = fields->octet_length_ptr;
    record->indicator_ptr = fields->indicator_ptr;
  }
  return bind_data(descriptor, record, fields->data_ptr, handle);
}
