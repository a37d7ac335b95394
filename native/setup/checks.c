/* What must be filled in before a data source is tried or saved. */
#include "setup.h"

#include <ctype.h>

#include "../driver/convert/client_text.h"

static bool refuse(HWND dialog, int control, const char *reason) {
  status_show(dialog, TONE_WARNING, reason);
  form_focus(dialog, control);
  MessageBeep(MB_ICONWARNING);
  return false;
}

bool check_name(HWND dialog, const char *name, const char *original) {
  if (!*name) return refuse(dialog, ID_NAME, "Give the data source a name, by which programs will know it.");
  if (text_matches(name, original)) return true;
  if (!dsn_is_valid_name(name)) {
    return refuse(dialog, ID_NAME, "A name has up to 32 characters, and none of these:  [ ] { } ( ) , ; ? * = ! @ \\");
  }
  return !dsn_exists(name) || refuse(dialog, ID_NAME, "Another data source has this name. Choose a different one.");
}

bool check_source(HWND dialog, const Keywords *keywords, bool needs_database) {
  bool has_database = !needs_database || *keywords_get(keywords, "Database");
  if (IsDlgButtonChecked(dialog, ID_USE_FILE)) return has_database || refuse(dialog, ID_FILE, "Choose a file.");
  if (!*keywords_get(keywords, "Server")) return refuse(dialog, ID_HOST, "Name the host. This computer is localhost.");
  const char *port = keywords_get(keywords, "Port");
  if (*port && (strlen(port) > 5 || atoi(port) < 1 || atoi(port) > UINT16_MAX)) {
    return refuse(dialog, ID_PORT, "The port must be from 1 to 65535.");
  }
  return has_database || refuse(dialog, ID_DATABASE, "Name the database, or obtain the list from the host.");
}

bool check_log(HWND dialog, const Keywords *keywords) {
  if (!keywords_is_on(keywords, "QueryLog_On") || *keywords_get(keywords, "QueryLogFile")) return true;
  return refuse(dialog, ID_LOG_FILE, "Choose a file for the log.");
}

static bool is_slash(char character) { return character == '\\' || character == '/'; }

/* From a drive, a server or the user's home. Any other path means a different file to each program. */
static bool is_whole_path(const char *path) {
  if (isalpha((unsigned char)path[0])) return path[1] == ':' && is_slash(path[2]);
  return (is_slash(path[0]) || path[0] == '~') && is_slash(path[1]);
}

bool check_whole_paths(HWND dialog, const Keywords *keywords) {
  static const char ADVICE[] =
      "Give the whole path, starting with a drive such as C:\\ or with \\\\server, or press Browse.";
  if (IsDlgButtonChecked(dialog, ID_USE_FILE) && !is_whole_path(keywords_get(keywords, "Database"))) {
    return refuse(dialog, ID_FILE, ADVICE);
  }
  return !keywords_is_on(keywords, "QueryLog_On") || is_whole_path(keywords_get(keywords, "QueryLogFile")) ||
         refuse(dialog, ID_LOG_FILE, ADVICE);
}

bool names_missing_file(const Keywords *keywords) {
  const char *database = keywords_get(keywords, "Database");
  if (*keywords_get(keywords, "Server") || keywords_is_on(keywords, "Create") || *database == '~') return false;
  wchar_t *wide = windows_widen(database);
  bool is_missing =
      wide && GetFileAttributesW(wide) == INVALID_FILE_ATTRIBUTES && GetLastError() != ERROR_ACCESS_DENIED;
  free(wide);
  return is_missing;
}
