/* Binding, describing and packing parameters. */
#include "../handles/diagnostics.h"
#include "statement.h"

enum { MAX_DESCRIBED_SIZE = 4000 };

SQLRETURN parameter_check_direction(Handle *handle, SQLSMALLINT direction) {
  /* Driver managers turn ODBC 1's SQLSetParam into an input-output parameter. */
  if (direction == SQL_PARAM_INPUT || direction == SQL_PARAM_INPUT_OUTPUT) return SQL_SUCCESS;
  if (direction == SQL_PARAM_OUTPUT)
    return post(handle, "HYC00", "There are no procedures, and so no output parameters.");
  return post(handle, "HY105", "There is no parameter direction %d.", direction);
}

static SQLRETURN check_binding(Handle *handle, SQLUSMALLINT number, const ParameterBinding *binding) {
  if (number < 1 || number > INT16_MAX) return post(handle, "07009", "Parameters are numbered from 1 to 32,767.");
  CType c_type = c_type_of(binding->c_code);
  if (binding->c_code != SQL_C_DEFAULT && c_type.class == CLASS_UNKNOWN) {
    return post(handle, "HY003", "There is no C type %d.", binding->c_code);
  }
  TypeClass class = sql_type_of(binding->sql_code).class;
  if (class == CLASS_UNKNOWN) return post(handle, "HY004", "There is no SQL type %d.", binding->sql_code);
  if (class == CLASS_INTERVAL)
    return post(handle, "HYC00", "There are no interval fields. Bind a duration as SQL_TYPE_TIME.");
  if (!binding->data && !binding->length && binding->direction == SQL_PARAM_INPUT)
    return post_fault(handle, FAULT_NULL_POINTER);
  if (binding->capacity < SQL_SETPARAM_VALUE_MAX && binding->capacity != SQL_NTS && c_type.size == 0) {
    return post_fault(handle, FAULT_BAD_LENGTH);
  }
  return parameter_check_direction(handle, binding->direction);
}

SQLRETURN parameter_bind(Statement *statement, SQLUSMALLINT number, ParameterBinding binding) {
  if (check_binding(&statement->handle, number, &binding)) return SQL_ERROR;
  Record *client = descriptor_record(statement->apd, (SQLSMALLINT)number);
  Record *database = descriptor_record(&statement->ipd, (SQLSMALLINT)number);
  if (!client || !database) return post_out_of_memory(&statement->handle);
  record_set_type(client, binding.c_code);
  client->octet_length = binding.capacity > 0 ? binding.capacity : 0;
  client->data_ptr = binding.data;
  client->indicator_ptr = client->octet_length_ptr = binding.length;
  record_set_type(database, binding.sql_code);
  record_set_size(database, binding.size, binding.digits);
  database->parameter_type = binding.direction;
  return SQL_SUCCESS;
}

static SQLRETURN require_text(Statement *statement) {
  return statement_is_described(statement) ? SQL_SUCCESS
                                           : post(&statement->handle, "HY010", "Prepare the statement first.");
}

SQLRETURN parameter_count(Statement *statement, SQLSMALLINT *count) {
  if (require_text(statement)) return SQL_ERROR;
  if (count) *count = statement->markers.count;
  return SQL_SUCCESS;
}

SQLRETURN parameter_describe(Statement *statement, SQLUSMALLINT number, TypeOutputs outputs) {
  if (require_text(statement)) return SQL_ERROR;
  if (number < 1 || number > statement->markers.count) {
    return post(&statement->handle, "07009", "The statement has no parameter %u.", (unsigned)number);
  }
  output_type(&statement->handle, &statement->markers.records[number], outputs);
  /* pyodbc's fast_executemany sets this much aside for every row. For a size of 0, "unknown", it sends pieces. */
  if (outputs.size && *outputs.size > MAX_DESCRIBED_SIZE) *outputs.size = 0;
  return SQL_SUCCESS;
}

SQLRETURN parameters_resolve(Statement *statement) {
  const Descriptor *apd = statement->apd, *ipd = &statement->ipd, *markers = &statement->markers;
  statement->bindings.count = 0;
  for (int number = 1; number <= markers->count; number++) {
    if (number > apd->count || !record_is_bound(&apd->records[number])) {
      return post(&statement->handle, "07002", "The statement has %d parameters, and number %d is not bound.",
                  markers->count, number);
    }
    /* A client that fills in descriptors itself may leave the SQL type to the driver. */
    SQLSMALLINT sql_code = number <= ipd->count ? ipd->records[number].concise_type : SQL_UNKNOWN_TYPE;
    if (sql_code == SQL_UNKNOWN_TYPE) sql_code = markers->records[number].concise_type;
    if (!bindings_add(&statement->bindings, apd, (SQLSMALLINT)number, sql_code))
      return post_out_of_memory(&statement->handle);
  }
  return SQL_SUCCESS;
}

size_t parameters_set_count(const Statement *statement) {
  return statement->markers.count > 0 ? (size_t)statement->apd->array_size : 1;
}

static bool is_sent(const Statement *statement, size_t set) {
  return statement->markers.count == 0 || !is_row_ignored(statement->apd->array_status_ptr, set);
}

SQLRETURN parameters_pack(Statement *statement, WireWriter *out, size_t *count) {
  const Binding *first = statement->bindings.items;
  size_t set_count = parameters_set_count(statement), binding_count = statement->bindings.count;
  *count = 0;
  for (size_t set = 0; set < set_count && !out->failed; set++) {
    if (!is_sent(statement, set)) continue;
    for (size_t i = 0; i < binding_count; i++) {
      Fault fault = binding_pack(statement, &first[i], set, out);
      if (!fault) continue;
      /* Nothing is stored, so the earlier sets' warnings no longer apply. */
      if (fault_is_error(fault)) diagnostics_clear(&statement->handle);
      if (post_value_fault(&statement->handle, fault, "Parameter", set + 1, first[i].number) == SQL_SUCCESS) continue;
      parameters_report(statement, false, (int64_t)*count);
      return SQL_ERROR;
    }
    ++*count;
  }
  if (!out->failed) return SQL_SUCCESS;
  parameters_report(statement, false, -1);
  return post_fault(&statement->handle, FAULT_TOO_LARGE);
}

/* The sets succeed or fail together, so after a failure every other set counts as unused. */
void parameters_report(Statement *statement, bool succeeded, int64_t failed_set) {
  SQLUSMALLINT *statuses = statement->ipd.array_status_ptr;
  size_t set_count = parameters_set_count(statement), processed = set_count;
  for (size_t set = 0, sent = 0; set < set_count && (statuses || !succeeded); set++) {
    SQLUSMALLINT status = SQL_PARAM_UNUSED;
    if (is_sent(statement, set)) {
      if (succeeded) status = SQL_PARAM_SUCCESS;
      else if (failed_set < 0) status = set_count > 1 ? SQL_PARAM_DIAG_UNAVAILABLE : SQL_PARAM_ERROR;
      if (!succeeded && (int64_t)sent++ == failed_set) {
        status = SQL_PARAM_ERROR;
        processed = set + 1;
        if (statement->markers.count > 0) diagnostics_set_row(&statement->handle, processed);
      }
    }
    if (statuses) statuses[set] = status;
  }
  const Diagnostics *diagnostics = &statement->handle.diagnostics;
  for (int i = 0; succeeded && statuses && i < diagnostics->count; i++) {
    if (diagnostics->records[i].row > 0) statuses[diagnostics->records[i].row - 1] = SQL_PARAM_SUCCESS_WITH_INFO;
  }
  if (statement->ipd.rows_processed_ptr) *statement->ipd.rows_processed_ptr = processed;
}
