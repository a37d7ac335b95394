/* Environments and connections. */
#ifndef FMSQL_CONNECTION_H
#define FMSQL_CONNECTION_H

#include "../convert/client_text.h"
#include "channel.h"
#include "keywords.h"

struct Environment {
  Handle handle;
  Encodings encodings;
  DriverManager manager;
  SQLINTEGER odbc_version;
  Connection *connections;
};

/* The attributes that the engine has to know. */
typedef struct {
  bool autocommit, read_only, serializable, is_access;
} SessionSettings;

struct Connection {
  Handle handle;
  Connection *next;
  Encodings encodings;
  bool is_wide_unit_agreed; /* the driver manager named it */
  bool is_ansi_application; /* Windows's driver manager says so, and widens the application's calls */
  Channel channel;

  bool is_open;
  bool is_narrow_client; /* it connected through a narrow function */
  bool has_changes;      /* that are not yet committed */
  char *data_source, *server;
  Keywords browsed; /* SQLBrowseConnect's so far */
  Frame *info_frame;
  WireReader info; /* the engine's answers, once they are needed */

  SessionSettings settings;
  SQLULEN login_timeout, timeout, packet_size, async_enable, metadata_id, quiet_window;

  Statement *statements;
  Descriptor *descriptors; /* those that the client allocated */
  uint32_t last_statement_id;
  size_t keyed_cursor_count;
};

static inline bool is_odbc2(const Handle *handle) { return handle->environment->odbc_version == SQL_OV_ODBC2; }

/* environment.c. `caller` is an address in the driver manager. */
SQLRETURN environment_new(const void *caller, SQLINTEGER odbc_version, SQLHANDLE *out);
/* The functions that free a handle take it entered, and leave it. */
SQLRETURN environment_free(Environment *environment);
SQLRETURN environment_get_attribute(Environment *environment, SQLINTEGER attribute, Output output);
SQLRETURN environment_set_attribute(Environment *environment, SQLINTEGER attribute, SQLULEN value);
SQLRETURN environment_end_transactions(Environment *environment, SQLSMALLINT completion);

/* connection.c */
SQLRETURN connection_new(Environment *environment, SQLHANDLE *out);
SQLRETURN connection_free(Connection *connection);
/* Posts 08003 otherwise. */
SQLRETURN connection_require_open(Connection *connection);
/* The same, and posts HY010 while a statement is in the middle of a call. */
SQLRETURN connection_require_idle(Connection *connection);
SQLRETURN connection_end_transaction(Connection *connection, SQLSMALLINT completion);
SQLRETURN connection_disconnect(Connection *connection);
SQLRETURN connection_native_sql(Connection *connection, TextIn sql, Output output);

/* connect_calls.c */
SQLRETURN connect_to_dsn(Connection *connection, TextIn dsn, TextIn user, TextIn password);
SQLRETURN connect_with_string(Connection *connection, void *window, TextIn text, Output completed,
                              SQLUSMALLINT completion);
SQLRETURN connect_by_browsing(Connection *connection, TextIn text, Output request);

/* session.c */
/* `keywords` include the DSN's. */
SQLRETURN session_open(Connection *connection, const Keywords *keywords);
SQLRETURN session_configure(Connection *connection, SessionSettings settings);
void session_close(Connection *connection);

/* connection_attributes.c. A number is passed in `value.at`. */
SQLRETURN connection_get_attribute(Connection *connection, SQLINTEGER attribute, Output output);
SQLRETURN connection_set_attribute(Connection *connection, SQLINTEGER attribute, TextIn value);

/* info.c */
SQLRETURN info_get(Connection *connection, SQLUSMALLINT type, Output output);
/* A copy of one of the engine's answers, which the caller frees. */
SQLRETURN info_copy_text(Connection *connection, SQLUSMALLINT type, char **text);
void info_forget(Connection *connection);
SQLRETURN info_get_functions(Connection *connection, SQLUSMALLINT function, SQLUSMALLINT *supported);

#endif
