#include "reply.h"

#include <math.h>

#include "../handles/diagnostics.h"

Members members_of(WireReader part, WireKind kind) {
  WireValue head;
  bool is_collection = part.at && wire_read(&part, &head) && head.kind == kind;
  return (Members){part, is_collection ? head.size : 0};
}

bool next_item(Members *array, WireReader *part) {
  if (array->left == 0) return false;
  *part = array->reader;
  if (!wire_skip(&array->reader, 1)) return false;
  array->left--;
  return true;
}

bool next_entry(Members *map, WireValue *key, WireValue *value, WireReader *part) {
  if (map->left == 0 || !wire_read(&map->reader, key) || key->kind == WIRE_ARRAY || key->kind == WIRE_MAP) return false;
  *part = map->reader;
  if (!wire_read(&map->reader, value)) return false;
  if (value->kind == WIRE_ARRAY && !wire_skip(&map->reader, value->size)) return false;
  if (value->kind == WIRE_MAP && !wire_skip(&map->reader, 2 * (uint64_t)value->size)) return false;
  map->left--;
  return true;
}

int64_t value_as_integer(const WireValue *value, int64_t otherwise) {
  if (value->kind == WIRE_INTEGER || value->kind == WIRE_BOOLEAN) return value->integer;
  return value->kind == WIRE_REAL && fabs(value->real) < 1e18 ? (int64_t)value->real : otherwise;
}

/* Bounded, so that no arithmetic on it overflows. */
static int64_t count_of(const WireValue *value) {
  int64_t count = value_as_integer(value, -1);
  return count >= 0 && count <= (INT64_C(1) << 53) ? count : -1;
}

bool reply_parse(const Frame *frame, Reply *reply) {
  const uint8_t *message = frame->bytes + WIRE_HEADER_SIZE, *rows = message + wire_load(frame->bytes, 4);
  *reply = (Reply){.values = {rows, rows + wire_load(frame->bytes + 4, 4)}, .command.kind = WIRE_NULL};
  reply->affected = reply->rows = reply->first = reply->total = reply->failed_set = -1;
  WireReader part = {message, rows};
  WireValue key, value;
  if (!wire_read(&part, &value) || value.kind != WIRE_MAP) return false;
  Members fields = {part, value.size};
  while (next_entry(&fields, &key, &value, &part)) {
    if (value.kind == WIRE_NULL) continue;
    if (value_is(&key, "rows")) reply->rows = count_of(&value);
    else if (value_is(&key, "done")) reply->done = count_of(&value) > 0;
    else if (value_is(&key, "command")) reply->command = value;
    else if (value_is(&key, "affected")) reply->affected = count_of(&value);
    else if (value_is(&key, "columns")) reply->columns = part;
    else if (value_is(&key, "parameters")) reply->parameters = part;
    else if (value_is(&key, "keyed")) reply->keyed = count_of(&value) > 0;
    else if (value_is(&key, "locks")) reply->locks = count_of(&value) > 0;
    else if (value_is(&key, "first")) reply->first = count_of(&value);
    else if (value_is(&key, "total")) reply->total = count_of(&value);
    else if (value_is(&key, "error")) reply->error = part;
    else if (value_is(&key, "warnings")) reply->warnings = part;
    else if (value_is(&key, "info")) reply->info = part;
  }
  return fields.left == 0;
}

static void post_diagnostic(Reply *reply, WireReader part, bool is_error, Handle *handle) {
  char state[6];
  memcpy(state, is_error ? "HY000" : "01000", sizeof state);
  WireValue key, value, message = {.kind = WIRE_TEXT, .bytes = (const uint8_t *)""};
  int64_t code = 0;
  for (Members fields = members_of(part, WIRE_MAP); next_entry(&fields, &key, &value, &part);) {
    if (value_is(&key, "state") && value.kind == WIRE_TEXT && value.size == 5) memcpy(state, value.bytes, 5);
    else if (value_is(&key, "message") && value.kind == WIRE_TEXT) message = value;
    else if (value_is(&key, "code")) code = value_as_integer(&value, 0);
    else if (value_is(&key, "set") && is_error) reply->failed_set = count_of(&value);
  }
  post_from_engine(handle, state, (SQLINTEGER)code, &message);
}

SQLRETURN reply_post(Reply *reply, Handle *handle) {
  if (reply->error.at) {
    post_diagnostic(reply, reply->error, true, handle);
    return SQL_ERROR;
  }
  WireReader part;
  for (Members warnings = members_of(reply->warnings, WIRE_ARRAY); next_item(&warnings, &part);) {
    post_diagnostic(reply, part, false, handle);
  }
  return SQL_SUCCESS;
}
