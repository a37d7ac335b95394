#include "../../driver/c/harness.h"

#include <odbcinst.h>

char *strsep(char **rest, const char *separators) {
  char *start = *rest, *end = start ? strpbrk(start, separators) : NULL;
  if (end) *end++ = '\0';
  *rest = end;
  return start;
}

/* Windows knows only the years 1970 to 3000, and the calendar repeats every 400. */
struct tm *gmtime_in_any_year(const time_t *moment, struct tm *parts) {
  const time_t cycle = 146097LL * 86400, within = (*moment % cycle + cycle) % cycle;
  gmtime_s(parts, &within);
  parts->tm_year += 400 * (int)((*moment - within) / cycle);
  return parts;
}

/* Takes the place of the harness's own, which writes to odbc.ini. As there, text is narrow unless `lines` say
 * otherwise. */
const char *add_dsn(const char *lines) {
  static int count;
  const char *name = format("dsn%lu_%d", GetCurrentProcessId(), ++count);
  char *attributes = format("DSN=%s\n%s\nUnicodeTextTypes=No\n", name, lines), *to = attributes;
  for (const char *from = attributes; *from; from++) {
    if (strncmp(from, " = ", 3) == 0) *to++ = '=', from += 2;
    else *to++ = *from == '\n' ? '\0' : *from;
  }
  *to = '\0';
  CHECK(SQLConfigDataSource(NULL, ODBC_ADD_DSN, "fmsql", attributes));
  return name;
}

#ifdef THROUGH_WINE
#undef SQLSetConnectAttr

enum { ATTR_MICROSOFT_JET = 30002 };

static SQLPOINTER jet_name;

SQLRETURN set_attribute_later(SQLHDBC handle, SQLINTEGER attribute, SQLPOINTER value, SQLINTEGER length) {
  if (attribute != ATTR_MICROSOFT_JET) return SQLSetConnectAttr(handle, attribute, value, length);
  jet_name = value;
  return SQL_SUCCESS;
}

SQLRETURN set_waiting_attribute(SQLRETURN connected) {
  SQLPOINTER name = jet_name;
  jet_name = NULL;
  return name && connected == SQL_SUCCESS ? SQLSetConnectAttr(dbc, ATTR_MICROSOFT_JET, name, SQL_NTS) : connected;
}
#endif
