#include "../convert/decimal.h"
#include "../statements/statement.h"
#include "diagnostics.h"

static void init_under(Descriptor *descriptor, Role role, const Handle *parent) {
  *descriptor = (Descriptor){.handle = handle_under(parent, SQL_HANDLE_DESC), .role = role, .array_size = 1};
}

void descriptor_init(Descriptor *descriptor, Role role, Statement *owner) {
  init_under(descriptor, role, &owner->handle);
  descriptor->owner = owner;
}

static void reset_record(Record *record, Role role) {
  free(record->name);
  free(record->type_name);
  free(record->base_table_name);
  free(record->base_column_name);
  *record = (Record){.nullable = SQL_NULLABLE, .parameter_type = SQL_PARAM_INPUT};
  if (role == ROLE_APPLICATION) record->type = record->concise_type = SQL_C_DEFAULT;
}

void descriptor_release(Descriptor *descriptor) {
  for (int i = 0; descriptor->records && i <= descriptor->count; i++)
    reset_record(&descriptor->records[i], descriptor->role);
  free(descriptor->records);
  handle_release(&descriptor->handle);
}

SQLRETURN descriptor_new(Connection *connection, SQLHANDLE *out) {
  if (!out) return post_fault(&connection->handle, FAULT_NULL_POINTER);
  *out = NULL;
  if (connection_require_open(connection)) return SQL_ERROR;
  Descriptor *descriptor = malloc(sizeof *descriptor);
  if (!descriptor) return post_out_of_memory(&connection->handle);
  init_under(descriptor, ROLE_APPLICATION, &connection->handle);
  descriptor->next = connection->descriptors;
  *out = connection->descriptors = descriptor;
  return SQL_SUCCESS;
}

void descriptor_destroy(Descriptor *descriptor) {
  Connection *connection = descriptor->handle.connection;
  for (Statement *statement = connection->statements; statement; statement = statement->next) {
    if (statement->ard == descriptor) statement->ard = &statement->own_ard;
    if (statement->apd == descriptor) statement->apd = &statement->own_apd;
  }
  Descriptor **slot = &connection->descriptors;
  while (*slot != descriptor) slot = &(*slot)->next;
  *slot = descriptor->next;
  descriptor_release(descriptor);
  free(descriptor);
}

SQLRETURN descriptor_free(Descriptor *descriptor) {
  Handle *handle = &descriptor->handle;
  if (descriptor->owner)
    return handle_leave(handle, post(handle, "HY017", "This descriptor is freed with its statement."));
  Lock *lock = handle->lock;
  descriptor_destroy(descriptor);
  platform_unlock(lock);
  return SQL_SUCCESS;
}

bool descriptor_set_count(Descriptor *descriptor, SQLSMALLINT count) {
  int old_count = descriptor->records ? descriptor->count : -1;
  if (!array_reserve(&descriptor->records, &descriptor->capacity, (size_t)count + 1, sizeof(Record))) return false;
  int low = count < old_count ? count : old_count, high = count < old_count ? old_count : count;
  for (int i = low + 1; i <= high; i++) reset_record(&descriptor->records[i], descriptor->role);
  descriptor->count = count;
  return true;
}

Record *descriptor_record(Descriptor *descriptor, SQLSMALLINT number) {
  bool exists = descriptor->records && number <= descriptor->count;
  return exists || descriptor_set_count(descriptor, number) ? &descriptor->records[number] : NULL;
}

void descriptor_trim(Descriptor *descriptor) {
  SQLSMALLINT count = descriptor->count;
  while (count > 0 && !record_is_bound(&descriptor->records[count])) count--;
  descriptor_set_count(descriptor, count);
}

static char *copy_name(const char *name, bool *copied) {
  char *copy = name ? text_copy(name, strlen(name)) : NULL;
  if (name && !copy) *copied = false;
  return copy;
}

bool descriptor_copy_record(const Record *from, Record *to) {
  bool copied = true;
  reset_record(to, ROLE_APPLICATION);
  *to = *from;
  to->name = copy_name(from->name, &copied);
  to->type_name = copy_name(from->type_name, &copied);
  to->base_table_name = copy_name(from->base_table_name, &copied);
  to->base_column_name = copy_name(from->base_column_name, &copied);
  return copied;
}

SQLRETURN descriptor_copy(Descriptor *from, Descriptor *to) {
  if (to->role == ROLE_ROWS) return post(&to->handle, "HY016", "A result's own descriptor cannot be changed.");
  if (from->role == ROLE_ROWS && !statement_is_described(from->owner)) {
    return post(&to->handle, "HY007", "The source's statement is neither prepared nor executed.");
  }
  if (from == to) return SQL_SUCCESS;
  bool copied = descriptor_record(from, 0) && descriptor_set_count(to, from->count);
  for (int i = from->role == to->role ? 0 : 1; copied && i <= from->count; i++) {
    copied = descriptor_copy_record(&from->records[i], &to->records[i]);
  }
  if (!copied) return post_out_of_memory(&to->handle);
  to->array_size = from->array_size;
  to->bind_offset_ptr = from->bind_offset_ptr;
  to->bind_type = from->bind_type;
  to->array_status_ptr = from->array_status_ptr;
  to->rows_processed_ptr = from->rows_processed_ptr;
  return SQL_SUCCESS;
}

static bool has_seconds(SQLSMALLINT type) {
  return type == SQL_TYPE_TIMESTAMP || type == SQL_INTERVAL_SECOND || type == SQL_INTERVAL_DAY_TO_SECOND ||
         type == SQL_INTERVAL_HOUR_TO_SECOND || type == SQL_INTERVAL_MINUTE_TO_SECOND;
}

void record_set_type(Record *record, SQLSMALLINT concise_type) {
  SQLSMALLINT type = type_for_odbc3(concise_type);
  TypeClass class = sql_type_of(type).class;
  record->concise_type = record->type = type;
  record->datetime_interval_code = record->precision = record->scale = 0;
  record->has_scale = false;
  if (class_is_moment(class)) {
    record->type = SQL_DATETIME;
    record->datetime_interval_code = (SQLSMALLINT)(type - SQL_TYPE_DATE + SQL_CODE_DATE);
  } else if (class == CLASS_INTERVAL) {
    record->type = SQL_INTERVAL;
    record->datetime_interval_code = (SQLSMALLINT)(type - SQL_INTERVAL_YEAR + SQL_CODE_YEAR);
    record->datetime_interval_precision = 2;
  } else if (class == CLASS_TEXT) {
    record->length = 1;
  } else if (class == CLASS_DECIMAL) {
    record->precision = NUMERIC_MAX_PRECISION;
  } else if (class == CLASS_REAL) {
    record->precision = type == SQL_REAL ? 7 : 15;
  }
  if (has_seconds(type)) record->precision = 6;
}

SQLULEN record_size(const Record *record) {
  return class_is_number(sql_type_of(record->concise_type).class) ? (SQLULEN)record->precision : record->length;
}

SQLSMALLINT record_digits(const Record *record) {
  return record->type == SQL_DATETIME ? record->precision : record->scale;
}

void record_set_size(Record *record, SQLULEN size, SQLSMALLINT digits) {
  record->length = size;
  record->scale = digits;
  if (record->type == SQL_DATETIME) record->precision = digits;
  else if (size > 0 && size <= INT16_MAX) record->precision = (SQLSMALLINT)size;
}
