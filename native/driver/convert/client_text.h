/* Text and numbers as arguments of the ODBC functions. The narrow and wide functions differ only in these. */
#ifndef FMSQL_CLIENT_TEXT_H
#define FMSQL_CLIENT_TEXT_H

#include "../handles/handle.h"

/* `length` is SQL_NTS or a count: of bytes if `in_bytes`, else of characters. */
typedef struct {
  const void *at;
  SQLLEN length;
  bool wide, in_bytes;
} TextIn;

/* Any of the pointers may be null. The length goes to whichever of the last two the function has. */
typedef struct {
  void *at;
  SQLLEN capacity;
  bool wide, in_bytes;
  SQLSMALLINT *short_length;
  SQLINTEGER *long_length;
} Output;

/* Appends UTF-8 and a NUL that `size` does not count. A null pointer leaves `utf8` as it is. */
SQLRETURN text_read(Handle *handle, TextIn text, WireWriter *utf8);

/* Posts 01004 if the text is cut short. */
SQLRETURN output_text(Handle *handle, const char *utf8, Output output);
/* The same, but it posts nothing: for the functions that read diagnostics. */
SQLRETURN output_text_quietly(const Handle *handle, const char *utf8, Output output);
/* Writes an integer or pointer of `size` bytes. Access checks the length even of these. */
SQLRETURN output_number(SQLLEN number, size_t size, Output output);

/* A copy that ends with a NUL, or NULL. */
char *text_copy(const void *text, size_t size);
/* ASCII letters match in either case. */
bool text_matches(const char *a, const char *b);

#endif
