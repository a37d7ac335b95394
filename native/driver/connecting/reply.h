/* A frame from the engine, and the reply in it. ts/protocol/messages.ts describes the fields. */
#ifndef FMSQL_REPLY_H
#define FMSQL_REPLY_H

#include "../handles/handle.h"

typedef struct Frame {
  struct Frame *next; /* for whoever holds it */
  size_t capacity;
  uint8_t bytes[]; /* the header, the message and the rows */
} Frame;

/* It points into its frame. A part that is absent has a null `at`, and an absent number is -1. */
typedef struct {
  WireReader error, warnings, info, parameters, columns, values;
  WireValue command;
  int64_t affected, rows, first, total, failed_set;
  bool done, keyed, locks;
} Reply;

/* False if the message is malformed. Once it is true, every part is well-formed msgpack; the rows may not be. */
bool reply_parse(const Frame *frame, Reply *reply);
/* Posts the error or the warnings. */
SQLRETURN reply_post(Reply *reply, Handle *handle);

/* Steps through an array or a map. Anything else has no members. */
typedef struct {
  WireReader reader;
  uint32_t left;
} Members;

Members members_of(WireReader part, WireKind kind);
/* `part` starts at the member. */
bool next_item(Members *array, WireReader *part);
/* `value` is the member, or only its head if it is a collection. */
bool next_entry(Members *map, WireValue *key, WireValue *value, WireReader *part);

static inline bool value_is(const WireValue *value, const char *text) {
  return value->kind == WIRE_TEXT && value->size == strlen(text) && memcmp(value->bytes, text, value->size) == 0;
}

/* JavaScript sends a large whole number as a float. */
int64_t value_as_integer(const WireValue *value, int64_t otherwise);

#endif
