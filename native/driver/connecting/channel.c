#include "channel.h"

#include "../handles/diagnostics.h"
#include "../statements/statement.h"

enum { FIRST_FRAME_CAPACITY = 4096, MAX_SPARE_CAPACITY = 1024 * 1024 };

typedef enum { RECEIVED, BROKEN, TIMED_OUT, MALFORMED, NO_MEMORY } Reception;

void request_begin(Channel *channel, const char *op) {
  buffer_reset(&channel->message);
  buffer_reset(&channel->rows);
  wire_extend(&channel->message, WIRE_HEADER_SIZE);
  wire_write_map(&channel->message, 0);
  request_text(channel, "op", op, strlen(op));
}

WireWriter *request_field(Channel *channel, const char *name) {
  /* A small map's count is in its first byte. */
  if (!channel->message.failed) channel->message.bytes[WIRE_HEADER_SIZE]++;
  message_write_string(&channel->message, name);
  return &channel->message;
}

void request_integer(Channel *channel, const char *name, int64_t integer) {
  message_write_number(request_field(channel, name), integer);
}

void request_boolean(Channel *channel, const char *name, bool truth) {
  wire_write_boolean(request_field(channel, name), truth);
}

void request_text(Channel *channel, const char *name, const void *utf8, size_t size) {
  wire_write_text(request_field(channel, name), utf8, size);
}

static void break_link(Channel *channel) {
  platform_lock(channel->send_lock);
  if (channel->link) platform_close(channel->link);
  channel->link = NULL;
  channel->running = NULL;
  platform_unlock(channel->send_lock);
}

static SQLRETURN post_failure(Handle *handle, Reception reception) {
  break_link(&handle->connection->channel);
  switch (reception) {
    case TIMED_OUT: return post(handle, "HYT01", "The engine did not answer in time, so the connection was closed.");
    case MALFORMED: return post(handle, "08S01", "The reply was not one that an fmsql engine gives. Connect again.");
    case NO_MEMORY: return post(handle, "08S01", "There is no memory for the reply, so the connection was closed.");
    default:
      return post(handle, "08S01",
                  "The connection to the engine is lost, and uncommitted work with it: the engine or host has stopped, "
                  "or this process is a fork of the one that connected. Connect again.");
  }
}

SQLRETURN channel_reject_reply(Handle *handle) { return post_failure(handle, MALFORMED); }

static bool resize_incoming(Channel *channel, size_t capacity) {
  Frame *frame = realloc(channel->incoming, sizeof *frame + capacity);
  if (!frame) return false;
  frame->capacity = capacity;
  channel->incoming = frame;
  return true;
}

/* The engine never speaks unasked, so a read may be as large as the buffer: it cannot take part of another frame. */
static Reception read_frame(Channel *channel, SQLULEN seconds) {
  if (!channel->link) return BROKEN;
  bool is_fit = channel->incoming && channel->incoming->capacity <= MAX_SPARE_CAPACITY;
  if (!is_fit && !resize_incoming(channel, FIRST_FRAME_CAPACITY)) return NO_MEMORY;
  int64_t deadline = seconds > 0 && seconds < INT32_MAX ? platform_milliseconds() + (int64_t)seconds * 1000 : 0;
  uint64_t size = WIRE_HEADER_SIZE, received = 0;
  while (received < size) {
    int64_t left = deadline ? deadline - platform_milliseconds() : 0;
    if (deadline && !platform_wait(channel->link, left > 0 ? left : 0)) return TIMED_OUT;
    Frame *frame = channel->incoming;
    size_t count = platform_receive(channel->link, frame->bytes + received, frame->capacity - (size_t)received);
    if (count == 0) return BROKEN;
    if ((received += count) < WIRE_HEADER_SIZE) continue;
    size = WIRE_HEADER_SIZE + wire_load(frame->bytes, 4) + wire_load(frame->bytes + 4, 4);
    if (size > WIRE_HEADER_SIZE + WIRE_MAX_FRAME_SIZE) return MALFORMED;
    if (size > frame->capacity && !resize_incoming(channel, (size_t)(size + size / 8))) return NO_MEMORY;
  }
  return received == size ? RECEIVED : MALFORMED;
}

static Reception receive_frame(Channel *channel, SQLULEN seconds) {
  Reception reception = read_frame(channel, seconds);
  platform_lock(channel->send_lock);
  channel->running = NULL;
  platform_unlock(channel->send_lock);
  return reception;
}

/* An asynchronous statement's reply is put aside for it when something else needs the channel. */
static void clear_way(Connection *connection) {
  Channel *channel = &connection->channel;
  Statement *statement = (Statement *)channel->running;
  if (!statement) return;
  if (receive_frame(channel, 0) == RECEIVED) statement->parked_reply = channel_keep_frame(channel);
  else break_link(channel);
}

static bool is_within_limit(const Channel *channel) {
  return !channel->message.failed && !channel->rows.failed &&
         channel->message.size + channel->rows.size <= WIRE_MAX_FRAME_SIZE;
}

/* Needs the send lock. */
static bool write_frame(Channel *channel) {
  wire_store(channel->message.bytes, channel->message.size - WIRE_HEADER_SIZE, 4);
  wire_store(channel->message.bytes + 4, channel->rows.size, 4);
  return channel->link && platform_send(channel->link, channel->message.bytes, channel->message.size,
                                        channel->rows.bytes, channel->rows.size);
}

SQLRETURN channel_send(Handle *handle) {
  Channel *channel = &handle->connection->channel;
  if (!is_within_limit(channel)) return post_fault(handle, FAULT_TOO_LARGE);
  clear_way(handle->connection);
  platform_lock(channel->send_lock);
  bool is_cancelled = handle_type(handle) == SQL_HANDLE_STMT && ((Statement *)handle)->is_cancelled;
  bool is_sent = !is_cancelled && write_frame(channel);
  if (is_sent) channel->running = handle;
  platform_unlock(channel->send_lock);
  buffer_reset(&channel->message);
  buffer_reset(&channel->rows);
  if (is_cancelled) return post(handle, "HY008", "The operation was cancelled.");
  return is_sent ? SQL_SUCCESS : post_failure(handle, BROKEN);
}

void channel_notify(Connection *connection) {
  Channel *channel = &connection->channel;
  clear_way(connection);
  platform_lock(channel->send_lock);
  bool is_sent = is_within_limit(channel) && write_frame(channel);
  platform_unlock(channel->send_lock);
  if (!is_sent) break_link(channel);
}

static Frame **parked_reply(Handle *handle) {
  Statement *statement = handle_check(handle, SQL_HANDLE_STMT);
  return statement && statement->parked_reply ? &statement->parked_reply : NULL;
}

SQLRETURN channel_receive(Handle *handle, SQLULEN seconds, Reply *reply) {
  Channel *channel = &handle->connection->channel;
  Frame **parked = parked_reply(handle);
  reply->failed_set = -1;
  if (parked) {
    free(channel->incoming);
    channel->incoming = *parked;
    *parked = NULL;
  } else {
    Reception reception = receive_frame(channel, seconds);
    if (reception != RECEIVED) return post_failure(handle, reception);
  }
  return reply_parse(channel->incoming, reply) ? reply_post(reply, handle) : channel_reject_reply(handle);
}

SQLRETURN channel_exchange(Handle *handle, Reply *reply) {
  SQLRETURN result = channel_send(handle);
  return result == SQL_SUCCESS ? channel_receive(handle, handle->connection->timeout, reply) : result;
}

bool channel_has_reply(Handle *handle) {
  Link *link = handle->connection->channel.link;
  /* The short wait keeps a client that polls in a tight loop from starving the engine. */
  return parked_reply(handle) || !link || platform_wait(link, 1);
}

bool channel_cancel(Statement *statement) {
  static const uint8_t CANCEL_FRAME[WIRE_HEADER_SIZE] = {0};
  Channel *channel = &statement->handle.connection->channel;
  platform_lock(channel->send_lock);
  statement->is_cancelled = true;
  bool is_running = channel->running == &statement->handle;
  if (is_running) platform_send(channel->link, CANCEL_FRAME, sizeof CANCEL_FRAME, NULL, 0);
  platform_unlock(channel->send_lock);
  return is_running;
}

bool channel_is_dead(Channel *channel) {
  /* With no request in progress, all that can arrive is the end of the stream. */
  if (channel->link && !channel->running && platform_wait(channel->link, 0)) break_link(channel);
  return !channel->link;
}

Frame *channel_keep_frame(Channel *channel) {
  Frame *frame = channel->incoming;
  channel->incoming = NULL;
  frame->next = NULL;
  return frame;
}

void channel_return_frame(Channel *channel, Frame *frame) {
  if (frame && !channel->incoming && frame->capacity <= MAX_SPARE_CAPACITY) channel->incoming = frame;
  else free(frame);
}

void channel_close(Channel *channel) {
  break_link(channel);
  wire_release(&channel->message);
  wire_release(&channel->rows);
  free(channel->incoming);
  channel->incoming = NULL;
}
