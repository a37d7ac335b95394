/* A connection's conversation with its engine: one request at a time, as docs/protocol.md has it. */
#ifndef FMSQL_CHANNEL_H
#define FMSQL_CHANNEL_H

#include "reply.h"

typedef struct {
  Link *link; /* NULL once it is broken */
  /* Guards sending, `link` and `running`, since SQLCancel does not wait for the connection's lock. */
  Lock *send_lock;
  Handle *running;          /* whose reply is awaited */
  WireWriter message, rows; /* the request being made */
  Frame *incoming;          /* the last reply, until the next or channel_keep_frame */
} Channel;

static inline void message_write_string(WireWriter *out, const char *text) { wire_write_text(out, text, strlen(text)); }

/* JavaScript would read a 64-bit integer as a BigInt. */
static inline void message_write_number(WireWriter *out, int64_t integer) {
  if (integer >= INT32_MIN && integer <= INT32_MAX) wire_write_integer(out, integer);
  else wire_write_real(out, (double)integer);
}

/* A request has at most 14 fields besides `op`. Its rows are written to `channel->rows`. */
void request_begin(Channel *channel, const char *op);
/* The caller writes the value to what this gives. */
WireWriter *request_field(Channel *channel, const char *name);
void request_integer(Channel *channel, const char *name, int64_t integer);
void request_boolean(Channel *channel, const char *name, bool truth);
void request_text(Channel *channel, const char *name, const void *utf8, size_t size);

/* These post to `handle`, whose connection they use. A broken link is 08S01. */
SQLRETURN channel_send(Handle *handle);
/* After `seconds`, unless that is 0, it breaks the link and posts HYT01. An error in the reply is posted too. */
SQLRETURN channel_receive(Handle *handle, SQLULEN seconds, Reply *reply);
/* Both, within the connection's timeout. */
SQLRETURN channel_exchange(Handle *handle, Reply *reply);
/* For a request that has no reply. It reports nothing: the next request will. */
void channel_notify(Connection *connection);
/* Breaks the link, since nothing more from this peer can be trusted. */
SQLRETURN channel_reject_reply(Handle *handle);

/* Whether channel_receive would find the start of a reply within a moment. */
bool channel_has_reply(Handle *handle);
/* From any thread. False if the statement has no request in progress; it then sends none in its current call. */
bool channel_cancel(Statement *statement);
bool channel_is_dead(Channel *channel);

/* The caller takes the last reply's frame, and later gives it back or frees it. */
Frame *channel_keep_frame(Channel *channel);
void channel_return_frame(Channel *channel, Frame *frame);
void channel_close(Channel *channel);

#endif
