#include "../handles/diagnostics.h"
#include "../statements/statement.h"

static SQLRETURN post_unknown(Connection *connection, SQLINTEGER attribute) {
  Handle *handle = &connection->handle;
  switch (attribute) {
    case SQL_ATTR_TRANSLATE_LIB:
    case SQL_ATTR_TRANSLATE_OPTION:
      return post(handle, "HYC00", "Translation libraries are not supported. Use MultiByteEncoding.");
    case SQL_ATTR_ENLIST_IN_DTC:
    case SQL_ATTR_ENLIST_IN_XA: return post(handle, "HYC00", "Distributed transactions are not supported.");
    default: return post(handle, "HY092", "There is no connection attribute %d that can be used so.", (int)attribute);
  }
}

static SQLRETURN output_integer(SQLULEN value, Output output) {
  return output_number((SQLLEN)value, sizeof(SQLUINTEGER), output);
}

SQLRETURN connection_get_attribute(Connection *connection, SQLINTEGER attribute, Output output) {
  SessionSettings settings = connection->settings;
  switch (attribute) {
    case SQL_ATTR_AUTOCOMMIT: return output_integer(settings.autocommit, output);
    case SQL_ATTR_ACCESS_MODE: return output_integer(settings.read_only, output);
    case SQL_ATTR_TXN_ISOLATION:
      return output_integer(settings.serializable ? SQL_TXN_SERIALIZABLE : SQL_TXN_READ_COMMITTED, output);
    case SQL_ATTR_LOGIN_TIMEOUT: return output_integer(connection->login_timeout, output);
    case SQL_ATTR_CONNECTION_TIMEOUT: return output_integer(connection->timeout, output);
    case SQL_ATTR_PACKET_SIZE: return output_integer(connection->packet_size, output);
    case SQL_ATTR_METADATA_ID: return output_integer(connection->metadata_id, output);
    case SQL_ATTR_AUTO_IPD: return output_integer(SQL_TRUE, output);
    case SQL_ATTR_CONNECTION_DEAD: return output_integer(channel_is_dead(&connection->channel), output);
    case SQL_ATTR_ASYNC_ENABLE: return output_number((SQLLEN)connection->async_enable, sizeof(SQLULEN), output);
    case SQL_ATTR_QUIET_MODE: return output_number((SQLLEN)connection->quiet_window, sizeof(SQLPOINTER), output);
    /* There are no catalogs, and MS Query would put any name given here in front of every table. */
    case SQL_ATTR_CURRENT_CATALOG: return output_text(&connection->handle, "", output);
    default: return post_unknown(connection, attribute);
  }
}

static SQLRETURN set_catalog(Connection *connection, TextIn value) {
  WireWriter name = {0};
  char *database = NULL;
  SQLRETURN result = text_read(&connection->handle, value, &name);
  if (result == SQL_SUCCESS && name.size > 0 && connection->is_open) {
    result = info_copy_text(connection, SQL_DATABASE_NAME, &database);
  }
  if (result == SQL_SUCCESS && name.size > 0 && !(database && text_matches(database, (const char *)name.bytes))) {
    result = post(&connection->handle, "HYC00", "A connection has one database, which the keyword Database names.");
  }
  free(database);
  wire_release(&name);
  return result;
}

static SQLRETURN set_isolation(Connection *connection, SQLULEN level) {
  Handle *handle = &connection->handle;
  SessionSettings settings = connection->settings;
  settings.serializable = level == SQL_TXN_SERIALIZABLE || level == SQL_TXN_REPEATABLE_READ;
  if (!settings.serializable && level != SQL_TXN_READ_COMMITTED && level != SQL_TXN_READ_UNCOMMITTED) {
    return post(handle, "HY024", "There is no such isolation level.");
  }
  if (connection->has_changes) return post(handle, "HY011", "End the transaction before changing the isolation level.");
  /* Some libraries set a level as they connect, and give up if that fails. */
  if (level == SQL_TXN_REPEATABLE_READ || level == SQL_TXN_READ_UNCOMMITTED) {
    post(handle, "01S02", "The next stricter isolation level is used.");
  }
  return session_configure(connection, settings);
}

static SQLRETURN set_switch(Connection *connection, SQLINTEGER attribute, SQLULEN value) {
  if (value > 1) return post(&connection->handle, "HY024", "Attribute %d must be 0 or 1.", (int)attribute);
  SessionSettings settings = connection->settings;
  if (attribute == SQL_ATTR_AUTOCOMMIT) settings.autocommit = value;
  if (attribute == SQL_ATTR_ACCESS_MODE) settings.read_only = value;
  if (session_configure(connection, settings)) return SQL_ERROR;
  if (attribute == SQL_ATTR_ASYNC_ENABLE) connection->async_enable = value;
  if (attribute == SQL_ATTR_METADATA_ID) connection->metadata_id = value;
  for (Statement *statement = connection->statements; statement; statement = statement->next) {
    if (attribute == SQL_ATTR_ASYNC_ENABLE) statement->options.async_enable = value;
    if (attribute == SQL_ATTR_METADATA_ID) statement->options.metadata_id = value;
  }
  return SQL_SUCCESS;
}

SQLRETURN connection_set_attribute(Connection *connection, SQLINTEGER attribute, TextIn value) {
  /* All but the window are 32 bits, and some clients leave rubbish above those. */
  SQLULEN number = (SQLUINTEGER)(uintptr_t)value.at;
  SessionSettings settings = connection->settings;
  switch (attribute) {
    case SQL_ATTR_AUTOCOMMIT:
    case SQL_ATTR_ACCESS_MODE:
    case SQL_ATTR_ASYNC_ENABLE:
    case SQL_ATTR_METADATA_ID: return set_switch(connection, attribute, number);
    case SQL_ATTR_TXN_ISOLATION: return set_isolation(connection, number);
    case SQL_ATTR_CURRENT_CATALOG: return set_catalog(connection, value);
    case SQL_ATTR_LOGIN_TIMEOUT: connection->login_timeout = number; return SQL_SUCCESS;
    case SQL_ATTR_CONNECTION_TIMEOUT: connection->timeout = number; return SQL_SUCCESS;
    case SQL_ATTR_QUIET_MODE: connection->quiet_window = (uintptr_t)value.at; return SQL_SUCCESS;
    case SQL_ATTR_PACKET_SIZE:
      if (connection->is_open) return post(&connection->handle, "HY011", "Set the packet size before connecting.");
      connection->packet_size = number;
      return SQL_SUCCESS;
    case ATTR_ANSI_APPLICATION: connection->is_ansi_application = number != 0; return SQL_SUCCESS;
    case ATTR_MICROSOFT_JET: settings.is_access = true; return session_configure(connection, settings);
    case ATTR_IODBC_APPLICATION_WCHAR:
      /* Success tells iODBC to stop converting, so it must be refused for UTF-8. */
      if (number != IODBC_UTF16 && number != IODBC_UTF32) {
        return post(&connection->handle, "HYC00", "Wide text must be UTF-16 or UTF-32.");
      }
      connection->encodings.wide_unit = number == IODBC_UTF16 ? 2 : 4;
      connection->is_wide_unit_agreed = true;
      return SQL_SUCCESS;
    default: return post_unknown(connection, attribute);
  }
}
