#include "client_text.h"

#include "../handles/diagnostics.h"
#include "scanner.h"

SQLRETURN text_read(Handle *handle, TextIn text, WireWriter *utf8) {
  if (!text.at) return SQL_SUCCESS;
  if (text.length < 0 && text.length != SQL_NTS) return post_fault(handle, FAULT_BAD_LENGTH);
  if (text.length > WIRE_MAX_FRAME_SIZE) return post_fault(handle, FAULT_TOO_LARGE);
  size_t unit = encoding_unit(handle->encodings, text.wide);
  size_t size =
      text.length == SQL_NTS ? encoding_measure(text.at, unit) : (size_t)text.length * (text.in_bytes ? 1 : unit);
  Fault fault = encoding_decode(handle->encodings, text.wide, text.at, size, utf8);
  if (fault) return post_fault(handle, fault);
  /* Some clients count the terminator. */
  while (utf8->size > 0 && utf8->bytes[utf8->size - 1] == '\0') utf8->size--;
  wire_write_raw(utf8, "", 1);
  if (utf8->failed) return post_fault(handle, FAULT_TOO_LARGE);
  utf8->size--;
  return SQL_SUCCESS;
}

static void put_length(Output output, size_t length) {
  if (output.short_length) *output.short_length = (SQLSMALLINT)(length < INT16_MAX ? length : INT16_MAX);
  if (output.long_length) *output.long_length = (SQLINTEGER)length;
}

static Fault put_text(const Encodings *encodings, const char *utf8, Output output) {
  if (output.at && output.capacity < 0) return FAULT_BAD_LENGTH;
  WireWriter encoded = {0};
  Fault fault = encoding_encode(encodings, output.wide, (const uint8_t *)utf8, strlen(utf8), &encoded);
  size_t unit = encoding_unit(encodings, output.wide), units = encoded.size / unit;
  put_length(output, output.in_bytes ? encoded.size : units);
  if (output.at && !fault_is_error(fault)) {
    size_t room = (size_t)output.capacity / (output.in_bytes ? unit : 1);
    if (units >= room && units > 0) fault = FAULT_TRUNCATED;
    if (room > 0) {
      size_t size = (units < room ? units : room - 1) * unit;
      if (!output.wide && !encodings->narrow) size = utf8_cut(encoded.bytes, encoded.size, size);
      if (size > 0) memcpy(output.at, encoded.bytes, size);
      memset((char *)output.at + size, 0, unit);
    }
  }
  wire_release(&encoded);
  return fault;
}

SQLRETURN output_text(Handle *handle, const char *utf8, Output output) {
  return post_fault(handle, put_text(handle->encodings, utf8 ? utf8 : "", output));
}

SQLRETURN output_text_quietly(const Handle *handle, const char *utf8, Output output) {
  Fault fault = put_text(handle->encodings, utf8, output);
  if (fault_is_error(fault)) return SQL_ERROR;
  return fault == FAULT_TRUNCATED ? SQL_SUCCESS_WITH_INFO : SQL_SUCCESS;
}

SQLRETURN output_number(SQLLEN number, size_t size, Output output) {
  put_length(output, size);
  if (!output.at) return SQL_SUCCESS;
  if (size == 2) memcpy(output.at, &(int16_t){(int16_t)number}, 2);
  else if (size == 4) memcpy(output.at, &(int32_t){(int32_t)number}, 4);
  else memcpy(output.at, &number, sizeof number);
  return SQL_SUCCESS;
}

char *text_copy(const void *text, size_t size) {
  char *copy = malloc(size + 1);
  if (!copy) return NULL;
  if (size > 0) memcpy(copy, text, size);
  copy[size] = '\0';
  return copy;
}

bool text_matches(const char *a, const char *b) {
  while (*a && ascii_lower(*a) == ascii_lower(*b)) a++, b++;
  return *a == *b;
}
