/* Opens, configures and closes the engine's side of a connection. */
#include "../convert/scanner.h"
#include "../handles/diagnostics.h"
#include "../statements/statement.h"
#include "route.h"

/* A host on this machine accepts at once, or not at all. */
enum { DEFAULT_ACCEPT_SECONDS = 15 };

static SQLRETURN choose_encodings(Connection *connection, const Keywords *keywords) {
  const char *unit = keywords_get(keywords, "widecharsize"), *name = keywords_get(keywords, "multibyteencoding");
  if (strcmp(unit, "2") == 0 || strcmp(unit, "4") == 0) connection->encodings.wide_unit = (uint8_t)(*unit - '0');
  else if (*unit) return post(&connection->handle, "08001", "WideCharSize must be 2 or 4, not \"%s\".", unit);

  CodePage *page;
  if (!*name || keywords_is_on(keywords, "autodetectencoding")) {
    page = platform_default_code_page();
  } else if (!platform_open_code_page(name, &page)) {
    return post(&connection->handle, "08001",
                "MultiByteEncoding \"%s\" is unknown. Name one such as UTF-8, windows-1252, Shift_JIS or System.",
                name);
  }
  platform_close_code_page(connection->encodings.narrow);
  connection->encodings.narrow = page;
  return SQL_SUCCESS;
}

static SQLRETURN open_link(Connection *connection, const Route *route) {
  LinkProblem problem = {0}, later_problem;
  Link *link;
  if (!route->addresses[0][0]) {
    link = platform_link_to_engine(&problem);
  } else {
    SQLULEN seconds = connection->login_timeout > 0 ? connection->login_timeout : DEFAULT_ACCEPT_SECONDS;
    int64_t milliseconds = (int64_t)seconds * 1000;
    link = platform_link_to_address(route->addresses[0], route->port, milliseconds, &problem);
    if (!link && !problem.timed_out && route->addresses[1][0]) {
      link = platform_link_to_address(route->addresses[1], route->port, milliseconds, &later_problem);
    }
  }
  connection->channel.link = link;
  if (link) return SQL_SUCCESS;
  return post(&connection->handle, problem.timed_out ? "HYT00" : "08001", "%s%s", problem.text,
              route->addresses[0][0] ? " Check that `fmsql serve` is running." : "");
}

static void write_options(const Keywords *keywords, WireWriter *out) {
  wire_write_map(out, (uint32_t)keywords->count);
  for (size_t i = 0; i < keywords->count; i++) {
    const Keyword *keyword = &keywords->items[i];
    size_t size = strlen(keyword->name);
    wire_write_text(out, keyword->name, size);
    for (size_t at = out->size - size; !out->failed && at < out->size; at++) {
      out->bytes[at] = (uint8_t)ascii_lower(out->bytes[at]);
    }
    message_write_string(out, keyword->value);
  }
}

static SQLRETURN greet(Connection *connection, const Keywords *keywords) {
  Channel *channel = &connection->channel;
  request_begin(channel, "connect");
  request_integer(channel, "protocol", WIRE_PROTOCOL_VERSION);
  write_options(keywords, request_field(channel, "options"));
  request_integer(channel, "odbcVersion", is_odbc2(&connection->handle) ? 2 : 3);
  request_boolean(channel, "locks", true);
  if (connection->settings.is_access) request_boolean(channel, "access", true);
  /* R sets this variable in each of its processes, and its odbc package does not name itself in any other way. */
  if (getenv("R_SESSION_TMPDIR")) request_boolean(channel, "r", true);
  char *folder = platform_current_folder();
  if (folder) request_text(channel, "directory", folder, strlen(folder));
  free(folder);
  Reply reply;
  if (channel_send(&connection->handle)) return SQL_ERROR;
  return channel_receive(&connection->handle, connection->login_timeout, &reply);
}

/* The channel's own words are about a connection that was working. */
static SQLRETURN explain_silence(Connection *connection, const Route *route) {
  Handle *handle = &connection->handle;
  bool timed_out = strcmp(diagnostics_state(handle), "HYT01") == 0;
  diagnostics_clear(handle);
  if (timed_out) return post(handle, "HYT00", "The login timeout passed before the engine answered.");
  if (route->addresses[0][0]) {
    return post(handle, "08S01", "What listens on port %u did not answer as an fmsql host.", (unsigned)route->port);
  }
  return post(handle, "08S01", "The engine stopped before it answered. `fmsql doctor` can tell why.");
}

static SQLRETURN reach_engine(Connection *connection, const Keywords *keywords, const Route *route) {
  /* A private engine that is just dying may still take the link. The second try then starts a new one. */
  for (int tries_left = route->addresses[0][0] ? 1 : 2;;) {
    if (open_link(connection, route)) return SQL_ERROR;
    SQLRETURN result = greet(connection, keywords);
    if (connection->channel.link) return result;
    if (--tries_left == 0 || strcmp(diagnostics_state(&connection->handle), "08S01") != 0) {
      return explain_silence(connection, route);
    }
    diagnostics_clear(&connection->handle);
  }
}

static SQLRETURN send_settings(Connection *connection, SessionSettings before, SessionSettings after) {
  if (memcmp(&before, &after, sizeof before) == 0) return SQL_SUCCESS;
  Channel *channel = &connection->channel;
  request_begin(channel, "configure");
  if (after.autocommit != before.autocommit) request_boolean(channel, "autocommit", after.autocommit);
  if (after.read_only != before.read_only) request_boolean(channel, "readOnly", after.read_only);
  if (after.is_access != before.is_access) request_boolean(channel, "access", after.is_access);
  if (after.serializable != before.serializable) {
    const char *isolation = after.serializable ? "serializable" : "read committed";
    request_text(channel, "isolation", isolation, strlen(isolation));
  }
  Reply reply;
  return channel_exchange(&connection->handle, &reply);
}

static char *copy_keyword(const Keywords *keywords, const char *name) {
  const char *value = keywords_get(keywords, name);
  return text_copy(value, strlen(value));
}

SQLRETURN session_open(Connection *connection, const Keywords *keywords) {
  Route route;
  if (keywords->failed) return post_out_of_memory(&connection->handle);
  if (!route_find(keywords, &route)) return post(&connection->handle, "08001", "The port must be from 1 to 65535.");
  SessionSettings initial = {.autocommit = true, .is_access = connection->settings.is_access};
  if (choose_encodings(connection, keywords) || reach_engine(connection, keywords, &route) ||
      send_settings(connection, initial, connection->settings)) {
    channel_close(&connection->channel);
    return SQL_ERROR;
  }
  connection->data_source = copy_keyword(keywords, "dsn");
  connection->server = copy_keyword(keywords, "server");
  connection->is_open = true;
  return SQL_SUCCESS;
}

SQLRETURN session_configure(Connection *connection, SessionSettings settings) {
  if (connection->is_open) {
    if (connection_require_idle(connection) || send_settings(connection, connection->settings, settings))
      return SQL_ERROR;
    if (settings.read_only != connection->settings.read_only) info_forget(connection);
    if (settings.autocommit) connection->has_changes = false;
  }
  connection->settings = settings;
  return SQL_SUCCESS;
}

void session_close(Connection *connection) {
  channel_close(&connection->channel);
  while (connection->statements) statement_destroy(connection->statements);
  while (connection->descriptors) descriptor_destroy(connection->descriptors);
  /* Statements hand their frames back as they go. */
  channel_close(&connection->channel);
  info_forget(connection);
  free(connection->data_source);
  free(connection->server);
  connection->data_source = connection->server = NULL;
  connection->is_open = connection->has_changes = false;
}
