/* Posting and reading diagnostic records. Each post gives the return code that goes with its SQLSTATE: SQL_SUCCESS for
 * a warning, since the work goes on, and SQL_ERROR otherwise. */
#ifndef FMSQL_DIAGNOSTICS_H
#define FMSQL_DIAGNOSTICS_H

#include "../convert/client_text.h"

SQLRETURN post(Handle *handle, const char *state, const char *format, ...) __attribute__((format(printf, 3, 4)));
SQLRETURN post_out_of_memory(Handle *handle);
/* FAULT_NONE posts nothing. */
SQLRETURN post_fault(Handle *handle, Fault fault);
/* `noun` is "Column" or "Parameter". Rows are counted from 1. */
SQLRETURN post_value_fault(Handle *handle, Fault fault, const char *noun, size_t row, unsigned number);
SQLRETURN post_from_engine(Handle *handle, const char *state, SQLINTEGER code, const WireValue *message);
/* Ties the records that have no row yet to this one. */
void diagnostics_set_row(Handle *handle, size_t row);
/* The first record's, or an empty string. */
const char *diagnostics_state(const Handle *handle);

SQLRETURN diagnostics_get_record(Handle *handle, SQLSMALLINT number, void *state, SQLINTEGER *code, Output message);
/* For SQLError, which gives each record once. */
SQLRETURN diagnostics_take_record(Handle *handle, void *state, SQLINTEGER *code, Output message);
SQLRETURN diagnostics_get_field(Handle *handle, SQLSMALLINT number, SQLSMALLINT field, Output output);

#endif
