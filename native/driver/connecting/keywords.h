/* The keywords of a connection string or a DSN. Their names ignore case. */
#ifndef FMSQL_KEYWORDS_H
#define FMSQL_KEYWORDS_H

#include "../odbc.h"
#include "../platform/platform.h"

typedef struct {
  char *name, *value;
} Keyword;

/* Starts zeroed. `failed` stays set once memory runs out. */
typedef struct Keywords {
  Keyword *items;
  size_t count, capacity;
  bool failed;
} Keywords;

typedef enum { SYNTAX_GOOD, SYNTAX_STRAY_TEXT, SYNTAX_BAD_BRACES } KeywordSyntax;

/* As the standard says, the first of two keywords with the same meaning counts. */
KeywordSyntax keywords_parse(Keywords *keywords, const char *text);
/* Adds those that are not there yet. */
void keywords_add(Keywords *keywords, const char *name, const char *value);
void keywords_add_dsn(Keywords *keywords, DriverManager manager, const char *dsn);
void keywords_set(Keywords *keywords, const char *name, const char *value);

/* Finds a keyword under any of its names: "server" also finds Host and HST. Empty if it is absent. */
const char *keywords_get(const Keywords *keywords, const char *name);
/* Anything but a form of No counts, so that a misspelt SSL=Yes does not give a plain connection. */
bool keywords_is_on(const Keywords *keywords, const char *name);

/* Appends a connection string, and a NUL, that parses to the same keywords. */
void keywords_format(const Keywords *keywords, WireWriter *out);
void keywords_release(Keywords *keywords);

#endif
