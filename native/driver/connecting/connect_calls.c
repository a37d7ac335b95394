/* SQLConnect, SQLDriverConnect and SQLBrowseConnect: three ways to gather a connection's keywords. */
#include "../handles/diagnostics.h"
#include "connection.h"

enum { MAX_CONNECTION_STRING_SIZE = 64 * 1024 };

static SQLRETURN begin(Connection *connection, bool wide) {
  if (connection->is_open) return post(&connection->handle, "08002", "The connection is already open.");
  connection->is_narrow_client = !wide || connection->is_ansi_application;
  return SQL_SUCCESS;
}

/* Older iODBC and some builds of unixODBC have a 4-byte SQLWCHAR and do not say so. A connection string starts with
 * two ASCII characters, so its second pair of bytes is zero only at that width. */
static void detect_wide_unit(Connection *connection, TextIn text) {
  if (!text.wide || !text.at || connection->is_wide_unit_agreed || (text.length != SQL_NTS && text.length < 2)) return;
  const uint8_t *bytes = text.at;
  if (bytes[0] != 0) connection->encodings.wide_unit = bytes[2] == 0 && bytes[3] == 0 ? 4 : 2;
}

static SQLRETURN read_connection_string(Connection *connection, TextIn text, Keywords *keywords) {
  Handle *handle = &connection->handle;
  WireWriter utf8 = {0};
  detect_wide_unit(connection, text);
  SQLRETURN result = text_read(handle, text, &utf8);
  if (result == SQL_SUCCESS && utf8.size > MAX_CONNECTION_STRING_SIZE) {
    result = post(handle, "HY090", "A connection string holds at most 64 KiB.");
  } else if (result == SQL_SUCCESS && utf8.bytes) {
    /* Neither message quotes the text, which may be part of a password. */
    KeywordSyntax syntax = keywords_parse(keywords, (const char *)utf8.bytes);
    if (syntax == SYNTAX_STRAY_TEXT) post(handle, "01S00", "A part of the connection string is not KEYWORD=value.");
    if (syntax == SYNTAX_BAD_BRACES) {
      result =
          post(handle, "08001",
               "A value in the connection string starts with { but does not end with }. Write a } inside it as }}.");
    }
  }
  wire_release(&utf8);
  return result;
}

static Keywords with_dsn(const Connection *connection, const Keywords *given) {
  Keywords all = {.failed = given->failed};
  for (size_t i = 0; i < given->count; i++) keywords_add(&all, given->items[i].name, given->items[i].value);
  const char *dsn = keywords_get(given, "dsn");
  if (*dsn) keywords_add_dsn(&all, connection->handle.environment->manager, dsn);
  return all;
}

static SQLRETURN open_with_dsn(Connection *connection, const Keywords *given) {
  Keywords all = with_dsn(connection, given);
  SQLRETURN result = session_open(connection, &all);
  keywords_release(&all);
  return result;
}

/* An empty argument leaves the DSN's own value in force. */
static SQLRETURN add_argument(Connection *connection, Keywords *keywords, const char *name, TextIn text) {
  WireWriter utf8 = {0};
  SQLRETURN result = text_read(&connection->handle, text, &utf8);
  if (result == SQL_SUCCESS && utf8.size > 0) keywords_add(keywords, name, (const char *)utf8.bytes);
  wire_release(&utf8);
  return result;
}

SQLRETURN connect_to_dsn(Connection *connection, TextIn dsn, TextIn user, TextIn password) {
  Keywords given = {0};
  bool failed = begin(connection, dsn.wide) || add_argument(connection, &given, "DSN", dsn) ||
                add_argument(connection, &given, "UID", user) || add_argument(connection, &given, "PWD", password);
  keywords_add(&given, "DSN", "Default");
  SQLRETURN result = failed ? SQL_ERROR : open_with_dsn(connection, &given);
  keywords_release(&given);
  return result;
}

static void output_keywords(Connection *connection, const Keywords *keywords, Output output) {
  WireWriter text = {0};
  keywords_format(keywords, &text);
  output_text(&connection->handle, text.failed ? "" : (const char *)text.bytes, output);
  wire_release(&text);
}

/* What the user changes in the dialog is added to `given`, so that the completed string has it. */
static PromptOutcome prompt(Connection *connection, void *window, Keywords *given) {
  const Diagnostics *diagnostics = &connection->handle.diagnostics;
  Keywords before = with_dsn(connection, given), after = with_dsn(connection, given);
  PromptOutcome outcome =
      platform_prompt(window, &after, diagnostics->count > 0 ? diagnostics->records[0].message : NULL);
  for (size_t i = 0; outcome == PROMPT_ANSWERED && i < after.count; i++) {
    const Keyword *answer = &after.items[i];
    if (strcmp(keywords_get(&before, answer->name), answer->value) != 0)
      keywords_set(given, answer->name, answer->value);
  }
  if (outcome != PROMPT_UNAVAILABLE) diagnostics_clear(&connection->handle);
  keywords_release(&before);
  keywords_release(&after);
  return outcome;
}

static SQLRETURN open_with_prompts(Connection *connection, void *window, Keywords *given, SQLUSMALLINT completion) {
  bool may_prompt = window && completion != SQL_DRIVER_NOPROMPT;
  if (may_prompt && completion == SQL_DRIVER_PROMPT && prompt(connection, window, given) == PROMPT_CANCELLED) {
    return SQL_NO_DATA;
  }
  while (open_with_dsn(connection, given) == SQL_ERROR) {
    PromptOutcome outcome = may_prompt ? prompt(connection, window, given) : PROMPT_UNAVAILABLE;
    if (outcome != PROMPT_ANSWERED) return outcome == PROMPT_CANCELLED ? SQL_NO_DATA : SQL_ERROR;
  }
  return SQL_SUCCESS;
}

SQLRETURN connect_with_string(Connection *connection, void *window, TextIn text, Output completed,
                              SQLUSMALLINT completion) {
  if (begin(connection, text.wide)) return SQL_ERROR;
  if (completion > SQL_DRIVER_COMPLETE_REQUIRED)
    return post(&connection->handle, "HY110", "DriverCompletion is unknown.");
  if (completed.at && completed.capacity < 0) return post_fault(&connection->handle, FAULT_BAD_LENGTH);
  Keywords given = {0};
  SQLRETURN result = read_connection_string(connection, text, &given);
  if (result == SQL_SUCCESS) result = open_with_prompts(connection, window, &given, completion);
  if (result == SQL_SUCCESS) output_keywords(connection, &given, completed);
  keywords_release(&given);
  return result;
}

/* What to ask for next, or NULL once there is enough. */
static const char *browse_request(const Connection *connection) {
  Keywords all = with_dsn(connection, &connection->browsed);
  const char *request = NULL;
  if (!*keywords_get(&all, "database")) request = "Database:Database=?;*Server:Server=?;*Port:Port=?";
  else if (*keywords_get(&all, "server") && !*keywords_get(&all, "uid")) request = "UID:Account=?;*PWD:Password=?";
  keywords_release(&all);
  return request;
}

SQLRETURN connect_by_browsing(Connection *connection, TextIn text, Output request) {
  if (begin(connection, text.wide)) return SQL_ERROR;
  if (request.at && request.capacity < 0) return post_fault(&connection->handle, FAULT_BAD_LENGTH);
  SQLRETURN result = read_connection_string(connection, text, &connection->browsed);
  const char *missing = result == SQL_SUCCESS ? browse_request(connection) : NULL;
  if (missing) {
    output_text(&connection->handle, missing, request);
    return SQL_NEED_DATA;
  }
  if (result == SQL_SUCCESS) result = open_with_dsn(connection, &connection->browsed);
  if (result == SQL_SUCCESS) output_keywords(connection, &connection->browsed, request);
  keywords_release(&connection->browsed);
  return result;
}
