/* A descriptor record worked out for one call, so that each row costs only an addition to find its buffers. */
#ifndef FMSQL_BINDING_H
#define FMSQL_BINDING_H

#include "../convert/convert.h"
#include "../handles/descriptor.h"

typedef struct {
  Conversion conversion;
  SQLUSMALLINT number;
  /* Addresses in the first row, or 0. They are integers because a client may bind offsets from a null base. */
  uintptr_t data, length, indicator;
  size_t data_stride, length_stride;
} Binding;

typedef struct {
  Binding *items;
  size_t count, capacity;
} Bindings;

/* `record` gives the precision and scale. */
Conversion conversion_of(const Handle *handle, SQLSMALLINT c_code, SQLSMALLINT sql_code, const Record *record,
                         SQLLEN capacity);
/* Adds record `number` of an application descriptor. False if memory runs out. */
bool bindings_add(Bindings *bindings, const Descriptor *descriptor, SQLSMALLINT number, SQLSMALLINT sql_code);

static inline void *binding_data(const Binding *binding, size_t row) {
  return binding->data ? (void *)(binding->data + row * binding->data_stride) : NULL;
}

/* `address` is the binding's `length` or `indicator`. A row-wise structure may leave it unaligned. */
static inline SQLLEN binding_load(const Binding *binding, uintptr_t address, size_t row, SQLLEN otherwise) {
  if (address) memcpy(&otherwise, (const void *)(address + row * binding->length_stride), sizeof otherwise);
  return otherwise;
}

static inline void binding_store(const Binding *binding, uintptr_t address, size_t row, SQLLEN value) {
  if (address) memcpy((void *)(address + row * binding->length_stride), &value, sizeof value);
}

/* A byte count, SQL_NTS, or one of the values that stand in for data, such as SQL_NULL_DATA. */
static inline SQLLEN binding_input_length(const Binding *binding, size_t row) {
  SQLLEN indicator = binding_load(binding, binding->indicator, row, SQL_NTS);
  if (binding->length == binding->indicator || indicator == SQL_NULL_DATA || indicator == SQL_COLUMN_IGNORE)
    return indicator;
  return binding_load(binding, binding->length, row, SQL_NTS);
}

static inline bool is_deferred_length(SQLLEN length) {
  return length == SQL_DATA_AT_EXEC || length <= SQL_LEN_DATA_AT_EXEC_OFFSET;
}

/* SQL_PARAM_IGNORE and SQL_ROW_IGNORE are the same number. */
static inline bool is_row_ignored(const SQLUSMALLINT *operations, size_t row) {
  return operations && operations[row] == SQL_ROW_IGNORE;
}

/* Appends the value that the client has bound in `row`, or has sent for it with SQLPutData. */
Fault binding_pack(Statement *statement, const Binding *binding, size_t row, WireWriter *out);

#endif
