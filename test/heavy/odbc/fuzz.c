/* Seeded fuzzing of what the driver reads from outside: connection strings, and an engine's frames. It is linked with
 * the driver's own objects, in place of the file that makes real links. Arguments: a seed and a number of rounds. */
#include <assert.h>
#include <stdio.h>

#include "../../../native/driver/connecting/channel.h"
#include "../../../native/driver/connecting/route.h"

static uint64_t state;

static uint32_t below(uint32_t limit) {
  state ^= state << 13, state ^= state >> 7, state ^= state << 17;
  return (uint32_t)(state >> 16) % limit;
}

static void fuzz_connection_string(void) {
  static const char *const PARTS[] = {"Server", "HST", "Port",      "PWD",       "=", "=", ";", ";",   "{",     "}",
                                      "}}",     " ",   "127.0.0.1", "localhost", ":", "[", "]", "::1", "99999", "é"};
  char text[256] = "";
  for (uint32_t i = below(24); i > 0; i--) strcat(text, PARTS[below(COUNT_OF(PARTS))]);
  Keywords first = {0}, second = {0};
  WireWriter formatted = {0};
  Route route;
  keywords_parse(&first, text);
  route_find(&first, &route);
  assert(!route.addresses[0][0] || strncmp(route.addresses[0], "127.", 4) == 0 ||
         strcmp(route.addresses[0], "::1") == 0);
  keywords_format(&first, &formatted);
  KeywordSyntax syntax = keywords_parse(&second, (const char *)formatted.bytes);
  assert(syntax == SYNTAX_GOOD && first.count == second.count);
  for (size_t i = 0; i < first.count; i++) assert(strcmp(first.items[i].value, second.items[i].value) == 0);
  keywords_release(&first);
  keywords_release(&second);
  wire_release(&formatted);
}

enum { COLUMNS = 3 };

static void write_value(WireWriter *out) {
  static const char *const TEXTS[] = {
      "-1.5e3", "2024-02-29 23:59:59.1234567", "{ts '", "é😀", "99 23:59:59", "1e-400", "", "\xF0\x9F"};
  uint64_t bits = ((uint64_t)below(UINT32_MAX) << 32 | below(UINT32_MAX)) >> below(64);
  if (below(2)) bits = ~bits;
  const char *text = TEXTS[below(COUNT_OF(TEXTS))];
  switch (below(7)) {
    case 0: wire_write_null(out); break;
    case 1: wire_write_integer(out, (int64_t)bits); break;
    case 2: wire_write_tagged(out, 0xCB, bits, 8); break;
    case 3: wire_write_decimal(out, text, strlen(text)); break;
    case 4: wire_write_binary(out, text, strlen(text)); break;
    case 5: wire_write_moment(out, (WireKind)(WIRE_DATE + below(3)), (int64_t)bits); break;
    default: message_write_string(out, text);
  }
}

static void write_number_field(WireWriter *out, const char *name, int64_t number) {
  message_write_string(out, name);
  wire_write_integer(out, number);
}

static void write_descriptions(WireWriter *out, const char *name, uint32_t count) {
  message_write_string(out, name);
  wire_write_array(out, count);
  while (count-- > 0) {
    wire_write_map(out, 4);
    write_number_field(out, "type", below(4) ? (int)below(24) - 11 : 91 + (int)below(24));
    write_number_field(out, "writable", 1);
    message_write_string(out, below(2) ? "size" : "displaySize");
    write_value(out);
    message_write_string(out, "name");
    write_value(out);
  }
}

/* One reply that would suit any request, so that damage to it reaches every part of the driver. */
static void write_reply(WireWriter *out, bool describes) {
  uint32_t rows = 1 + below(4);
  wire_extend(out, WIRE_HEADER_SIZE);
  wire_write_map(out, 8 + 2 * describes);
  if (describes) write_descriptions(out, "columns", COLUMNS), write_descriptions(out, "parameters", 1);
  write_number_field(out, "rows", rows);
  write_number_field(out, "first", below(8) ? 0 : below(4));
  write_number_field(out, "total", below(8) ? rows : below(8));
  write_number_field(out, "done", below(2));
  write_number_field(out, "keyed", 1);
  write_number_field(out, "affected", below(2));
  message_write_string(out, "info");
  wire_write_map(out, 1);
  message_write_string(out, "17");
  write_value(out);
  bool is_error = below(30) == 0;
  message_write_string(out, is_error ? "error" : "warnings");
  if (!is_error) wire_write_array(out, 1);
  wire_write_map(out, 2);
  write_number_field(out, "set", below(4));
  message_write_string(out, "message");
  write_value(out);
  size_t message_size = out->size - WIRE_HEADER_SIZE;
  for (uint32_t i = 0; i < rows * (COLUMNS + 1); i++) write_value(out);
  wire_store(out->bytes, message_size, 4);
  wire_store(out->bytes + 4, out->size - WIRE_HEADER_SIZE - message_size, 4);
  while (below(8) == 0) out->bytes[below((uint32_t)out->size)] = (uint8_t)below(256);
}

struct Link {
  WireWriter reply;
  size_t sent;
};

Link *platform_link_to_engine(LinkProblem *problem) { return calloc(1, sizeof(Link)); }

Link *platform_link_to_address(const char *address, uint16_t port, int64_t milliseconds, LinkProblem *problem) {
  return NULL;
}

void posix_break_links(void) {}

bool platform_send(Link *link, const void *head, size_t head_size, const void *tail, size_t tail_size) {
  WireReader request = {(const uint8_t *)head + WIRE_HEADER_SIZE, (const uint8_t *)head + head_size};
  bool is_one_value = wire_skip(&request, 1) && request.at == request.end;
  assert(is_one_value);
  link->reply.size = link->sent = 0;
  write_reply(&link->reply, below(8) > 0);
  return true;
}

bool platform_wait(Link *link, int64_t milliseconds) { return link->sent < link->reply.size; }

size_t platform_receive(Link *link, void *buffer, size_t capacity) {
  size_t size = link->reply.size - link->sent, limit = below(4) ? capacity : 1 + below(9);
  size = size < limit ? size : limit;
  size = size < capacity ? size : capacity;
  memcpy(buffer, link->reply.bytes + link->sent, size);
  link->sent += size;
  return size;
}

void platform_close(Link *link) {
  wire_release(&link->reply);
  free(link);
}

static SQLSMALLINT any_c_type(void) {
  static const SQLSMALLINT TYPES[] = {
      SQL_C_CHAR,  SQL_C_WCHAR,  SQL_C_BINARY,  SQL_C_DEFAULT, SQL_C_BIT,       SQL_C_SSHORT,    SQL_C_UBIGINT,
      SQL_C_FLOAT, SQL_C_DOUBLE, SQL_C_NUMERIC, SQL_C_GUID,    SQL_C_TYPE_DATE, SQL_C_TYPE_TIME, SQL_C_TYPE_TIMESTAMP};
  return below(5) ? TYPES[below(COUNT_OF(TYPES))] : (SQLSMALLINT)(SQL_C_INTERVAL_YEAR + below(13));
}

static unsigned long values_read;

static void make_call(SQLHDBC dbc, SQLHSTMT stmt, char *buffer) {
  switch (below(12)) {
    case 0: SQLFreeStmt(stmt, SQL_CLOSE), SQLExecDirect(stmt, (SQLCHAR *)"x", SQL_NTS); break;
    case 1: SQLFetchScroll(stmt, (SQLSMALLINT)below(9), (SQLLEN)below(9) - 4); break;
    case 2: SQLFetch(stmt); break;
    case 3: SQLSetPos(stmt, below(3), (SQLUSMALLINT)below(4), SQL_LOCK_NO_CHANGE); break;
    case 4: SQLGetInfoW(dbc, SQL_DBMS_NAME, buffer, (SQLSMALLINT)below(9), NULL); break;
    case 5:
      SQLColAttributeW(stmt, (SQLUSMALLINT)below(5), (SQLUSMALLINT)below(36), buffer, 9, NULL, &(SQLLEN){0});
      break;
    case 6: SQLGetDiagRecW(SQL_HANDLE_STMT, stmt, 1, NULL, NULL, (SQLWCHAR *)buffer, 16, NULL); break;
    default:
      values_read += SQL_SUCCEEDED(
          SQLGetData(stmt, (SQLUSMALLINT)(1 + below(COLUMNS)), any_c_type(), buffer, below(33), &(SQLLEN){0}));
  }
}

static void fuzz_conversation(SQLHENV env) {
  enum { ROWS = 2, WIDTH = 32 };
  SQLHDBC dbc;
  SQLHSTMT stmt;
  SQLLEN lengths[ROWS] = {0};
  SQLUSMALLINT statuses[ROWS];
  char *buffer = malloc(WIDTH), *bound = calloc(ROWS, WIDTH);
  SQLAllocHandle(SQL_HANDLE_DBC, env, &dbc);
  if (SQL_SUCCEEDED(
          SQLDriverConnect(dbc, NULL, (SQLCHAR *)"Database=x", SQL_NTS, NULL, 0, NULL, SQL_DRIVER_NOPROMPT))) {
    SQLAllocHandle(SQL_HANDLE_STMT, dbc, &stmt);
    SQLSetStmtAttr(stmt, SQL_ATTR_CURSOR_TYPE, (SQLPOINTER)(uintptr_t)below(2), 0);
    SQLSetStmtAttr(stmt, SQL_ATTR_ROW_ARRAY_SIZE, (SQLPOINTER)(uintptr_t)(1 + below(ROWS)), 0);
    SQLSetStmtAttr(stmt, SQL_ATTR_ROW_STATUS_PTR, statuses, 0);
    SQLBindCol(stmt, 1, any_c_type(), bound, WIDTH, lengths);
    SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_DOUBLE, SQL_VARCHAR, 0, 0, &(double){0.1}, 0, NULL);
    SQLExecDirect(stmt, (SQLCHAR *)"x", SQL_NTS);
    SQLFetch(stmt);
    for (int i = 0; i < 40; i++) make_call(dbc, stmt, buffer);
    SQLRETURN result = SQLDisconnect(dbc);
    assert(SQL_SUCCEEDED(result));
  }
  SQLFreeHandle(SQL_HANDLE_DBC, dbc);
  free(buffer);
  free(bound);
}

int main(int argc, char **argv) {
  SQLHENV env;
  if (argc != 3) return 2;
  state = strtoull(argv[1], NULL, 10);
  SQLAllocHandle(SQL_HANDLE_ENV, SQL_NULL_HANDLE, &env);
  for (long rounds = atol(argv[2]); rounds > 0; rounds--) {
    for (int i = 0; i < 5; i++) fuzz_connection_string();
    fuzz_conversation(env);
  }
  SQLFreeHandle(SQL_HANDLE_ENV, env);
  printf("%lu\n", values_read);
  return 0;
}
