/* The catalog functions. The driver checks their arguments, and the engine makes their results. */
#include "../handles/diagnostics.h"
#include "statement.h"

static SQLRETURN write_arguments(Statement *statement, const CatalogArgument *arguments, WireWriter *out) {
  WireWriter *text = &statement->converter.scratch;
  for (; arguments->name; arguments++) {
    buffer_reset(text);
    if (arguments->is_required && !arguments->text.at) return post(&statement->handle, "HY009", "Name a table.");
    if (text_read(&statement->handle, arguments->text, text)) return SQL_ERROR;
    message_write_string(out, arguments->name);
    if (arguments->text.at) wire_write_text(out, text->bytes, text->size);
    else wire_write_null(out);
  }
  return SQL_SUCCESS;
}

/* `extra` may name one more argument, whose value the caller then writes. */
static WireWriter *begin(Statement *statement, const char *call, const CatalogArgument *arguments, const char *extra) {
  if (execution_forget(statement)) return NULL;
  Channel *channel = statement_request(statement, "catalog");
  request_text(channel, "call", call, strlen(call));
  execution_write_cursor_options(statement);
  WireWriter *out = request_field(channel, "arguments");
  uint32_t count = 0;
  while (arguments[count].name) count++;
  wire_write_map(out, count + 1 + (extra != NULL));
  if (write_arguments(statement, arguments, out)) return NULL;
  message_write_string(out, "identifiers");
  wire_write_boolean(out, statement->options.metadata_id);
  if (extra) message_write_string(out, extra);
  return out;
}

SQLRETURN catalog_call(Statement *statement, const char *call, const CatalogArgument *arguments) {
  return begin(statement, call, arguments, NULL) ? statement_start(statement, execution_accept_result) : SQL_ERROR;
}

static SQLRETURN call_with_flag(Statement *statement, const char *call, const CatalogArgument *table, const char *flag,
                                bool truth) {
  WireWriter *out = begin(statement, call, table, flag);
  if (!out) return SQL_ERROR;
  wire_write_boolean(out, truth);
  return statement_start(statement, execution_accept_result);
}

SQLRETURN catalog_statistics(Statement *statement, const CatalogArgument *table, SQLUSMALLINT unique,
                             SQLUSMALLINT accuracy) {
  if (unique > SQL_INDEX_ALL) return post(&statement->handle, "HY100", "Ask for SQL_INDEX_UNIQUE or SQL_INDEX_ALL.");
  if (accuracy > SQL_ENSURE) return post(&statement->handle, "HY101", "Ask for SQL_QUICK or SQL_ENSURE.");
  return call_with_flag(statement, "statistics", table, "unique", unique == SQL_INDEX_UNIQUE);
}

/* ROWID and ROWMODID are never NULL and hold for the session, so neither the scope nor `nullable` narrows them. */
SQLRETURN catalog_special_columns(Statement *statement, const CatalogArgument *table, SQLUSMALLINT kind,
                                  SQLUSMALLINT scope, SQLUSMALLINT nullable) {
  Handle *handle = &statement->handle;
  if (kind != SQL_BEST_ROWID && kind != SQL_ROWVER)
    return post(handle, "HY097", "Ask for SQL_BEST_ROWID or SQL_ROWVER.");
  if (scope > SQL_SCOPE_SESSION) return post(handle, "HY098", "There is no scope %u.", (unsigned)scope);
  if (nullable > SQL_NULLABLE) return post(handle, "HY099", "Ask for SQL_NO_NULLS or SQL_NULLABLE.");
  return call_with_flag(statement, "specialColumns", table, "rowVersion", kind == SQL_ROWVER);
}

SQLRETURN catalog_type_info(Statement *statement, SQLSMALLINT type) {
  if (type != SQL_ALL_TYPES && sql_type_of(type).class == CLASS_UNKNOWN) {
    return post(&statement->handle, "HY004", "There is no SQL type %d.", type);
  }
  WireWriter *out = begin(statement, "typeInfo", &(CatalogArgument){0}, "type");
  if (!out) return SQL_ERROR;
  wire_write_integer(out, type);
  return statement_start(statement, execution_accept_result);
}
