#include "keywords.h"

#include "../convert/client_text.h"
#include "../convert/scanner.h"

enum { DSN_BUFFER_SIZE = 8192 };

static const char *const SYNONYMS[][2] = {
    {"host", "server"}, {"hst", "server"}, {"prt", "port"}, {"serverdatasource", "database"}, {"sdsn", "database"},
};

static const char *usual_name(const char *name) {
  for (size_t i = 0; i < COUNT_OF(SYNONYMS); i++) {
    if (text_matches(name, SYNONYMS[i][0])) return SYNONYMS[i][1];
  }
  return name;
}

static Keyword *find(const Keywords *keywords, const char *name) {
  name = usual_name(name);
  for (size_t i = 0; i < keywords->count; i++) {
    if (text_matches(usual_name(keywords->items[i].name), name)) return &keywords->items[i];
  }
  return NULL;
}

/* Takes over both strings. */
static void adopt(Keywords *keywords, char *name, char *value) {
  if (!name || !value || !array_reserve(&keywords->items, &keywords->capacity, keywords->count + 1, sizeof(Keyword))) {
    keywords->failed = true;
  } else if (!find(keywords, name)) {
    keywords->items[keywords->count++] = (Keyword){name, value};
    return;
  }
  free(name);
  free(value);
}

void keywords_add(Keywords *keywords, const char *name, const char *value) {
  adopt(keywords, text_copy(name, strlen(name)), text_copy(value, strlen(value)));
}

void keywords_set(Keywords *keywords, const char *name, const char *value) {
  Keyword *keyword = find(keywords, name);
  if (!keyword) {
    keywords_add(keywords, name, value);
    return;
  }
  char *copy = text_copy(value, strlen(value));
  if (!copy) {
    keywords->failed = true;
    return;
  }
  free(keyword->value);
  keyword->value = copy;
}

static char *trimmed_copy(const char *text, size_t size) {
  Scanner scanner = scanner_of((const uint8_t *)text, size);
  return text_copy(scanner.at, (size_t)(scanner.end - scanner.at));
}

static const char *skip_blanks(const char *text) {
  while (is_blank(*text)) text++;
  return text;
}

/* In braces, `}}` stands for one brace. Gives the closing brace, or NULL. */
static const char *find_closing_brace(const char *text) {
  while ((text = strchr(text, '}')) && text[1] == '}') text += 2;
  return text;
}

static char *unescaped_copy(const char *text, const char *end) {
  char *copy = malloc((size_t)(end - text) + 1), *to = copy;
  if (!copy) return NULL;
  for (; text < end; text += *text == '}' ? 2 : 1) *to++ = *text;
  *to = '\0';
  return copy;
}

KeywordSyntax keywords_parse(Keywords *keywords, const char *text) {
  KeywordSyntax syntax = SYNTAX_GOOD;
  while (*(text = skip_blanks(text))) {
    size_t name_size = strcspn(text, "=;");
    const char *end = text + strcspn(text, ";");
    if (name_size == 0 || text[name_size] != '=') {
      if (end > text) syntax = SYNTAX_STRAY_TEXT;
    } else {
      const char *value = skip_blanks(text + name_size + 1), *brace = NULL;
      if (*value == '{') {
        brace = find_closing_brace(value);
        end = brace ? skip_blanks(brace + 1) : NULL;
        if (!end || (*end && *end != ';')) return SYNTAX_BAD_BRACES;
      }
      adopt(keywords, trimmed_copy(text, name_size),
            brace ? unescaped_copy(value + 1, brace) : trimmed_copy(value, (size_t)(end - value)));
    }
    text = end + (*end == ';');
  }
  return syntax;
}

void keywords_add_dsn(Keywords *keywords, DriverManager manager, const char *dsn) {
  char names[DSN_BUFFER_SIZE + 2] = "";
  platform_read_dsn(manager, dsn, NULL, names, DSN_BUFFER_SIZE);
  for (const char *name = names; *name; name += strlen(name) + 1) {
    char value[DSN_BUFFER_SIZE + 1] = "";
    platform_read_dsn(manager, dsn, name, value, DSN_BUFFER_SIZE);
    keywords_add(keywords, name, value);
  }
}

const char *keywords_get(const Keywords *keywords, const char *name) {
  const Keyword *keyword = find(keywords, name);
  return keyword ? keyword->value : "";
}

bool keywords_is_on(const Keywords *keywords, const char *name) {
  static const char *const OFF[] = {"", "no", "n", "false", "off", "0"};
  for (size_t i = 0; i < COUNT_OF(OFF); i++) {
    if (text_matches(keywords_get(keywords, name), OFF[i])) return false;
  }
  return true;
}

static void format_value(const char *value, WireWriter *out) {
  size_t size = strlen(value);
  if (size == 0 || (!strpbrk(value, ";{}=") && !is_blank(value[0]) && !is_blank(value[size - 1]))) {
    wire_write_raw(out, value, size);
    return;
  }
  wire_write_raw(out, "{", 1);
  for (; *value; value++) wire_write_raw(out, *value == '}' ? "}}" : value, *value == '}' ? 2 : 1);
  wire_write_raw(out, "}", 1);
}

void keywords_format(const Keywords *keywords, WireWriter *out) {
  for (size_t i = 0; i < keywords->count; i++) {
    wire_write_raw(out, keywords->items[i].name, strlen(keywords->items[i].name));
    wire_write_raw(out, "=", 1);
    format_value(keywords->items[i].value, out);
    wire_write_raw(out, ";", 1);
  }
  wire_write_raw(out, "", 1);
}

void keywords_release(Keywords *keywords) {
  for (size_t i = 0; i < keywords->count; i++) {
    free(keywords->items[i].name);
    free(keywords->items[i].value);
  }
  free(keywords->items);
  *keywords = (Keywords){0};
}
