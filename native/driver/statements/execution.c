/* Preparing and executing statements. */
#include "../handles/diagnostics.h"
#include "statement.h"

const Command UNKNOWN_COMMAND = {"", SQL_DIAG_UNKNOWN_STATEMENT};

static const Command COMMANDS[] = {
    {"SELECT CURSOR", SQL_DIAG_SELECT_CURSOR},
    {"INSERT", SQL_DIAG_INSERT},
    {"UPDATE WHERE", SQL_DIAG_UPDATE_WHERE},
    {"DELETE WHERE", SQL_DIAG_DELETE_WHERE},
    {"DYNAMIC UPDATE CURSOR", SQL_DIAG_DYNAMIC_UPDATE_CURSOR},
    {"DYNAMIC DELETE CURSOR", SQL_DIAG_DYNAMIC_DELETE_CURSOR},
    {"CREATE TABLE", SQL_DIAG_CREATE_TABLE},
    {"ALTER TABLE", SQL_DIAG_ALTER_TABLE},
    {"DROP TABLE", SQL_DIAG_DROP_TABLE},
    {"CREATE INDEX", SQL_DIAG_CREATE_INDEX},
    {"DROP INDEX", SQL_DIAG_DROP_INDEX},
};

static const Command *command_named(const WireValue *name) {
  for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
    if (value_is(name, COMMANDS[i].name)) return &COMMANDS[i];
  }
  return &UNKNOWN_COMMAND;
}

/* As in unixODBC's own checks, a cursor that was read to its end need not be closed first. */
static SQLRETURN make_way(Statement *statement) {
  if (statement->cursor.is_open && statement->cursor.start != AFTER_LAST_ROW && !statement->cursor.has_failed) {
    return post(&statement->handle, "24000", "The statement's cursor is still open. Close it first.");
  }
  cursor_close(statement, true);
  if (statement->queued_sets.bytes) wire_release(&statement->queued_sets);
  statement->is_executed = false;
  statement->row_count = -1;
  return SQL_SUCCESS;
}

SQLRETURN execution_forget(Statement *statement) {
  if (make_way(statement)) return SQL_ERROR;
  statement->is_prepared = false;
  statement->command = &UNKNOWN_COMMAND;
  descriptor_set_count(&statement->ird, 0);
  descriptor_set_count(&statement->markers, 0);
  return SQL_SUCCESS;
}

static SQLRETURN begin_with_text(Statement *statement, const char *op, TextIn sql) {
  if (!sql.at) return post_fault(&statement->handle, FAULT_NULL_POINTER);
  if (sql.length == 0) return post(&statement->handle, "HY090", "The statement's length is 0.");
  if (execution_forget(statement)) return SQL_ERROR;
  WireWriter *text = &statement->converter.scratch;
  buffer_reset(text);
  if (text_read(&statement->handle, sql, text)) return SQL_ERROR;
  request_text(statement_request(statement, op), "sql", text->bytes, text->size);
  buffer_reset(text);
  return SQL_SUCCESS;
}

static SQLRETURN accept_description(Statement *statement, const Reply *reply) {
  if (reply->command.kind == WIRE_TEXT) statement->command = command_named(&reply->command);
  if (reply->columns.at && descriptor_describe(&statement->ird, reply->columns, &statement->handle)) return SQL_ERROR;
  return reply->parameters.at ? descriptor_describe(&statement->markers, reply->parameters, &statement->handle)
                              : SQL_SUCCESS;
}

static SQLRETURN finish_prepare(Statement *statement, SQLRETURN result, const Reply *reply) {
  if (result || accept_description(statement, reply)) return SQL_ERROR;
  bool copied = !statement->options.enable_auto_ipd || descriptor_set_count(&statement->ipd, statement->markers.count);
  for (int number = 1; copied && statement->options.enable_auto_ipd && number <= statement->markers.count; number++) {
    copied = descriptor_copy_record(&statement->markers.records[number], &statement->ipd.records[number]);
  }
  if (!copied) return post_out_of_memory(&statement->handle);
  statement->is_prepared = true;
  return SQL_SUCCESS;
}

SQLRETURN execution_prepare(Statement *statement, TextIn sql) {
  return begin_with_text(statement, "prepare", sql) ? SQL_ERROR : statement_start(statement, finish_prepare);
}

void execution_write_cursor_options(Statement *statement) {
  Channel *channel = &statement->handle.connection->channel;
  SQLULEN max_rows = statement->options.max_rows;
  if (max_rows > 0 && (uint64_t)max_rows >> 53 == 0) request_integer(channel, "maxRows", (int64_t)max_rows);
  if (statement->options.cursor_type != SQL_CURSOR_FORWARD_ONLY) request_boolean(channel, "scrollable", true);
}

static void write_execute_options(Statement *statement) {
  Connection *connection = statement->handle.connection;
  const StatementOptions *options = &statement->options;
  execution_write_cursor_options(statement);
  if (options->query_timeout > 0) request_integer(&connection->channel, "timeout", (int64_t)options->query_timeout);
  if (options->concurrency != SQL_CONCUR_READ_ONLY) request_boolean(&connection->channel, "keyed", true);
  if (connection->keyed_cursor_count > 0) cursor_write_positions(connection);
}

static SQLRETURN accept_changes(Statement *statement, const Reply *reply) {
  Connection *connection = statement->handle.connection;
  statement->row_count = (SQLLEN)reply->affected;
  switch (reply->affected == 0 ? statement->command->code : SQL_DIAG_UNKNOWN_STATEMENT) {
    case SQL_DIAG_INSERT:
    case SQL_DIAG_UPDATE_WHERE:
    case SQL_DIAG_DELETE_WHERE: return is_odbc2(&statement->handle) ? SQL_SUCCESS : SQL_NO_DATA;
    case SQL_DIAG_DYNAMIC_UPDATE_CURSOR:
    case SQL_DIAG_DYNAMIC_DELETE_CURSOR: return post(&statement->handle, "01001", "The cursor's row no longer exists.");
    default: connection->has_changes = !connection->settings.autocommit; return SQL_SUCCESS;
  }
}

SQLRETURN execution_accept_result(Statement *statement, SQLRETURN result, const Reply *reply) {
  if (result || accept_description(statement, reply)) return SQL_ERROR;
  if (statement->ird.count > 0 && cursor_open(statement, reply)) return SQL_ERROR;
  statement->is_executed = true;
  if (statement->ird.count == 0) return accept_changes(statement, reply);
  statement->row_count = statement->cursor.scrollable ? (SQLLEN)statement->cursor.total : -1;
  if (statement->options.concurrency == SQL_CONCUR_READ_ONLY || statement->cursor.keyed) return SQL_SUCCESS;
  statement->options.concurrency = SQL_CONCUR_READ_ONLY;
  return post(&statement->handle, "01S02", "The cursor is read-only, since its rows are not those of one table.");
}

static SQLRETURN finish_execute(Statement *statement, SQLRETURN result, const Reply *reply) {
  parameters_report(statement, result == SQL_SUCCESS, reply->failed_set);
  return execution_accept_result(statement, result, reply);
}

static SQLRETURN run_queued_set(Statement *statement) {
  const WireWriter *queue = &statement->queued_sets;
  WireReader rest = {queue->bytes + statement->queue_offset, queue->bytes + queue->size};
  const uint8_t *set = rest.at;
  wire_skip(&rest, (uint64_t)statement->markers.count);
  wire_write_raw(&statement_request(statement, "execute")->rows, set, (size_t)(rest.at - set));
  statement->queue_offset += (size_t)(rest.at - set);
  write_execute_options(statement);
  return statement_start(statement, execution_accept_result);
}

static SQLRETURN send_parameters(Statement *statement) {
  Channel *channel = statement_request(statement, "execute");
  bool is_queued = statement->ird.count > 0 && parameters_set_count(statement) > 1;
  size_t count;
  if (parameters_pack(statement, is_queued ? &statement->queued_sets : &channel->rows, &count)) {
    wire_release(&statement->queued_sets);
    return SQL_ERROR;
  }
  if (count == 0 || is_queued) parameters_report(statement, true, -1);
  if (count == 0) {
    statement->is_executed = true;
    statement->row_count = 0;
    return SQL_SUCCESS;
  }
  if (is_queued) {
    statement->queue_offset = 0;
    return run_queued_set(statement);
  }
  if (count > 1) request_integer(channel, "sets", (int64_t)count);
  write_execute_options(statement);
  return statement_start(statement, finish_execute);
}

static SQLRETURN run_with_parameters(Statement *statement) {
  if (parameters_resolve(statement)) return SQL_ERROR;
  size_t set_count = statement->markers.count > 0 ? parameters_set_count(statement) : 0;
  return deferred_collect(statement, statement->apd->array_status_ptr, 0, set_count, statement->ipd.rows_processed_ptr,
                          send_parameters);
}

SQLRETURN execution_run_prepared(Statement *statement) {
  if (!statement->is_prepared) return post(&statement->handle, "HY010", "Prepare the statement first.");
  return make_way(statement) ? SQL_ERROR : run_with_parameters(statement);
}

SQLRETURN execution_run_text(Statement *statement, TextIn sql) {
  if (statement->apd->count == 0) {
    if (begin_with_text(statement, "execute", sql)) return SQL_ERROR;
    write_execute_options(statement);
    return statement_start(statement, finish_execute);
  }
  /* Bindings left from another statement may point to freed memory, so first learn how many this one uses. */
  Reply reply;
  if (begin_with_text(statement, "prepare", sql) || statement_exchange(statement, &reply)) return SQL_ERROR;
  return accept_description(statement, &reply) ? SQL_ERROR : run_with_parameters(statement);
}

SQLRETURN execution_next_result(Statement *statement) {
  if (statement->queue_offset >= statement->queued_sets.size) {
    statement_reset(statement, SQL_CLOSE);
    return SQL_NO_DATA;
  }
  cursor_close(statement, false);
  return run_queued_set(statement);
}

SQLRETURN execution_row_count(Statement *statement, SQLLEN *count) {
  if (!statement->is_executed) return post(&statement->handle, "HY010", "Execute the statement first.");
  if (count) *count = statement->row_count;
  return SQL_SUCCESS;
}
