/* ConfigDSN, through which the ODBC Administrator and SQLConfigDataSource add, change and remove a DSN. */
#include "setup.h"

#include <odbcinst.h>

#include "../driver/convert/client_text.h"

/* The installer writes the first two itself, and a password is never saved. */
static const char *const NOT_WRITTEN[] = {"DSN", "Driver", "PWD", "Password"};

static BOOL fail(DWORD code, const wchar_t *message) {
  SQLPostInstallerErrorW(code, message);
  return FALSE;
}

bool dsn_exists(const char *name) {
  char keywords[1024] = "";
  platform_read_dsn(MANAGER_STANDARD, name, NULL, keywords, sizeof keywords - 2);
  return *keywords;
}

bool dsn_is_valid_name(const char *name) {
  wchar_t *wide = windows_widen(name);
  bool is_valid = wide && *wide && !text_matches(name, "ODBC Data Sources") && SQLValidDSNW(wide);
  free(wide);
  return is_valid;
}

/* Each attribute is KEYWORD=value and a NUL. The value is literal, so a path may hold a semicolon. */
static bool read_attributes(const wchar_t *attributes, Keywords *keywords) {
  for (; attributes && *attributes; attributes += wcslen(attributes) + 1) {
    char *name = windows_narrow(attributes), *value = name ? strchr(name, '=') : NULL;
    if (value) {
      *value++ = '\0';
      keywords_add(keywords, name, value);
    }
    free(name);
    if (!value) return false;
  }
  return true;
}

static bool is_written(const char *keyword) {
  for (size_t i = 0; i < COUNT_OF(NOT_WRITTEN); i++) {
    if (text_matches(keyword, NOT_WRITTEN[i])) return false;
  }
  return true;
}

/* The installer's functions may reset the mode, which says whether the DSN is the user's or the system's. */
static bool remove_dsn(UWORD mode, const char *name) {
  wchar_t *wide = windows_widen(name);
  bool is_removed = wide && SQLSetConfigMode(mode) && SQLRemoveDSNFromIniW(wide);
  free(wide);
  return is_removed;
}

static bool write_keyword(UWORD mode, const wchar_t *dsn, const Keyword *keyword) {
  wchar_t *name = windows_widen(keyword->name), *value = windows_widen(keyword->value);
  bool is_done =
      name && value && SQLSetConfigMode(mode) && SQLWritePrivateProfileStringW(dsn, name, value, L"ODBC.INI");
  free(name);
  free(value);
  return is_done;
}

/* SQLWriteDSNToIni drops all that the DSN held before. */
static bool write_dsn(UWORD mode, const wchar_t *driver, const Keywords *keywords) {
  wchar_t *dsn = windows_widen(keywords_get(keywords, "DSN"));
  bool is_done = dsn && SQLSetConfigMode(mode) && SQLWriteDSNToIniW(dsn, driver);
  for (const Keyword *keyword = keywords->items; is_done && keyword < keywords->items + keywords->count; keyword++) {
    if (*keyword->value && is_written(keyword->name)) is_done = write_keyword(mode, dsn, keyword);
  }
  free(dsn);
  return is_done;
}

static BOOL configure(HWND window, WORD request, const wchar_t *driver, Keywords *keywords, const char *name) {
  UWORD mode = ODBC_BOTH_DSN;
  SQLGetConfigMode(&mode);
  if (request != ODBC_ADD_DSN && !dsn_exists(name)) return fail(ODBC_ERROR_INVALID_DSN, L"There is no such DSN.");
  if (request == ODBC_REMOVE_DSN) return remove_dsn(mode, name);
  if (request == ODBC_CONFIG_DSN) keywords_add_dsn(keywords, MANAGER_STANDARD, name);
  /* Without it Excel shows ? for text outside the system's code page. */
  else keywords_add(keywords, "UnicodeTextTypes", "Yes");

  if (window) {
    /* The standard lets the user change the name, unless the caller gave one to a new DSN. */
    DialogPurpose purpose = request == ODBC_ADD_DSN && *name ? FOR_NAMED_DSN : FOR_DSN;
    const char *warning = purpose == FOR_NAMED_DSN && dsn_exists(name) ? "OK replaces the DSN of this name." : NULL;
    PromptOutcome outcome = dialog_show(window, purpose, keywords, warning);
    if (outcome == PROMPT_UNAVAILABLE) return fail(ODBC_ERROR_INVALID_HWND, L"The dialog could not be shown.");
    if (outcome == PROMPT_CANCELLED) return FALSE;
  }
  const char *chosen = keywords_get(keywords, "DSN");
  if (keywords->failed) return fail(ODBC_ERROR_OUT_OF_MEM, L"There is not enough memory.");
  if (!dsn_is_valid_name(chosen)) return fail(ODBC_ERROR_INVALID_NAME, L"Give DSN= a name that ODBC allows.");
  if (!write_dsn(mode, driver, keywords)) {
    return fail(ODBC_ERROR_REQUEST_FAILED, L"The DSN could not be saved. A system DSN needs an administrator.");
  }
  return request == ODBC_ADD_DSN || text_matches(chosen, name) || remove_dsn(mode, name);
}

BOOL INSTAPI ConfigDSNW(HWND window, WORD request, LPCWSTR driver, LPCWSTR attributes) {
  if (request < ODBC_ADD_DSN || request > ODBC_REMOVE_DSN) {
    return fail(ODBC_ERROR_INVALID_REQUEST_TYPE, L"A DSN can be added, configured or removed.");
  }
  Keywords keywords = {0};
  bool is_read = read_attributes(attributes, &keywords);
  const char *given = keywords_get(&keywords, "DSN");
  char *name = text_copy(given, strlen(given));
  BOOL is_done = is_read && name ? configure(window, request, driver, &keywords, name)
                                 : fail(ODBC_ERROR_INVALID_KEYWORD_VALUE, L"An attribute is not KEYWORD=value.");
  free(name);
  keywords_release(&keywords);
  return is_done;
}

static wchar_t *widen_ansi(const char *text, size_t size) {
  wchar_t *wide = calloc(size + 2, sizeof *wide);
  if (wide && size > 0) MultiByteToWideChar(CP_ACP, 0, text, (int)size, wide, (int)size);
  return wide;
}

BOOL INSTAPI ConfigDSN(HWND window, WORD request, LPCSTR driver, LPCSTR attributes) {
  size_t size = 0;
  while (attributes && attributes[size]) size += strlen(attributes + size) + 1;
  wchar_t *wide_driver = widen_ansi(driver, driver ? strlen(driver) : 0), *wide = widen_ansi(attributes, size);
  BOOL is_done = wide_driver && wide && ConfigDSNW(window, request, wide_driver, wide);
  free(wide_driver);
  free(wide);
  return is_done;
}
