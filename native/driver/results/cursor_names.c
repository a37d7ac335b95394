/* Named cursors, for UPDATE and DELETE … WHERE CURRENT OF. */
#include "../convert/scanner.h"
#include "../handles/diagnostics.h"
#include "../statements/statement.h"

enum { MAX_NAME_LENGTH = 128, MADE_NAME_SIZE = 24 };

static const char *name_of(const Statement *statement, char made[MADE_NAME_SIZE]) {
  if (statement->cursor_name) return statement->cursor_name;
  strcpy(made, "SQL_CUR");
  *put_digits(made + strlen(made), statement->id, 1) = '\0';
  return made;
}

static bool starts_with(const char *name, const char *lower_prefix) {
  while (*lower_prefix && ascii_lower(*name) == *lower_prefix) name++, lower_prefix++;
  return !*lower_prefix;
}

static SQLRETURN check_name(Statement *statement, const char *name) {
  size_t length = 0;
  for (const char *at = name; *at; at++) length += (*at & 0xC0) != 0x80;
  if (length == 0 || length > MAX_NAME_LENGTH || starts_with(name, "sql_cur") || starts_with(name, "sqlcur")) {
    return post(&statement->handle, "34000",
                "A cursor's name has 1 to 128 characters, and does not start with SQL_CUR or SQLCUR.");
  }
  for (const Statement *other = statement->handle.connection->statements; other; other = other->next) {
    if (other != statement && other->cursor_name && text_matches(other->cursor_name, name)) {
      return post(&statement->handle, "3C000", "Another statement's cursor has that name.");
    }
  }
  return SQL_SUCCESS;
}

SQLRETURN cursor_set_name(Statement *statement, TextIn name) {
  if (!name.at) return post_fault(&statement->handle, FAULT_NULL_POINTER);
  if (statement->cursor.is_open) return post(&statement->handle, "24000", "Name the cursor before it is opened.");
  WireWriter text = {0};
  if (text_read(&statement->handle, name, &text) || check_name(statement, (const char *)text.bytes)) {
    wire_release(&text);
    return SQL_ERROR;
  }
  free(statement->cursor_name);
  statement->cursor_name = (char *)text.bytes;
  return SQL_SUCCESS;
}

SQLRETURN cursor_get_name(Statement *statement, Output name) {
  char made[MADE_NAME_SIZE];
  return output_text(&statement->handle, name_of(statement, made), name);
}

void cursor_write_positions(Connection *connection) {
  WireWriter *out = request_field(&connection->channel, "cursors");
  wire_write_array(out, (uint32_t)connection->keyed_cursor_count);
  for (const Statement *statement = connection->statements; statement; statement = statement->next) {
    if (!statement->cursor.keyed) continue;
    char made[MADE_NAME_SIZE];
    int64_t key;
    bool is_on_row = statement->cursor.row_count > 0 && cursor_key(statement, statement->cursor.current, &key);
    wire_write_map(out, is_on_row ? 3 : 2);
    message_write_string(out, "name");
    message_write_string(out, name_of(statement, made));
    message_write_string(out, "statement");
    message_write_number(out, statement->id);
    if (!is_on_row) continue;
    message_write_string(out, "key");
    message_write_number(out, key);
  }
}
