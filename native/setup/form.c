/* Which control shows which keyword. */
#include "setup.h"

typedef enum { ALWAYS, WITH_FILE, WITH_HOST, WITH_ENCODING, WITH_LOG } Condition;
typedef enum { TEXT_FIELD, CHECK_BOX, BUTTON } ControlKind;

typedef struct {
  int control;
  ControlKind kind;
  Condition condition;
  const char *keyword;
  const char *usual; /* what is shown while the keyword is absent */
} Field;

static const Field FIELDS[] = {
    {ID_NAME, TEXT_FIELD, ALWAYS, "DSN", ""},
    {ID_DESCRIPTION, TEXT_FIELD, ALWAYS, "Description", ""},
    {ID_FILE, TEXT_FIELD, WITH_FILE, "Database", ""},
    {ID_BROWSE_FILE, BUTTON, WITH_FILE, NULL, NULL},
    {ID_HOST, TEXT_FIELD, WITH_HOST, "Server", ""},
    {ID_PORT, TEXT_FIELD, WITH_HOST, "Port", "2399"},
    {ID_ACCOUNT, TEXT_FIELD, WITH_HOST, "UID", ""},
    {ID_PASSWORD, TEXT_FIELD, WITH_HOST, "PWD", ""},
    {ID_FINGERPRINT, TEXT_FIELD, WITH_HOST, "ServerFingerprint", ""},
    {ID_OBTAIN_NAMES, BUTTON, WITH_HOST, NULL, NULL},
    {ID_DATABASE, TEXT_FIELD, WITH_HOST, "Database", ""},
    {ID_ENCODING, TEXT_FIELD, WITH_ENCODING, "MultiByteEncoding", ""},
    {ID_UNICODE_TYPES, CHECK_BOX, ALWAYS, "UnicodeTextTypes", NULL},
    {ID_LONG_VARCHAR, CHECK_BOX, ALWAYS, "UseLongVarchar", NULL},
    {ID_READ_ONLY, CHECK_BOX, ALWAYS, "ReadOnly", NULL},
    {ID_LOG, CHECK_BOX, ALWAYS, "QueryLog_On", NULL},
    {ID_LOG_FILE, TEXT_FIELD, WITH_LOG, "QueryLogFile", ""},
    {ID_BROWSE_LOG, BUTTON, WITH_LOG, NULL, NULL},
    {ID_LOG_TIME, TEXT_FIELD, WITH_LOG, "QueryLogTime", "30000"},
};

static const wchar_t *const ENCODINGS[] = {L"System",    L"UTF-8", L"windows-1252", L"windows-1250", L"windows-1251",
                                           L"Shift_JIS", L"GBK",   L"Big5",         L"EUC-KR",       L"MacRoman"};

static bool is_checked(HWND dialog, int control) { return IsDlgButtonChecked(dialog, control) == BST_CHECKED; }

static bool applies(HWND dialog, const Field *field) {
  switch (field->condition) {
    case WITH_FILE: return is_checked(dialog, ID_USE_FILE);
    case WITH_HOST: return is_checked(dialog, ID_USE_HOST);
    case WITH_ENCODING: return !is_checked(dialog, ID_DETECT_ENCODING);
    case WITH_LOG: return is_checked(dialog, ID_LOG);
    default: return true;
  }
}

void form_set_text(HWND dialog, int control, const char *text) {
  wchar_t *wide = windows_widen(text);
  if (wide) SetDlgItemTextW(dialog, control, wide);
  free(wide);
}

void form_focus(HWND dialog, int control) {
  SendMessageW(dialog, WM_NEXTDLGCTL, (WPARAM)GetDlgItem(dialog, control), TRUE);
}

void form_show_file_name(HWND dialog, int control) {
  int end = GetWindowTextLengthW(GetDlgItem(dialog, control));
  SendDlgItemMessageW(dialog, control, EM_SETSEL, (WPARAM)end, end);
  SendDlgItemMessageW(dialog, control, EM_SCROLLCARET, 0, 0);
}

void form_enable(HWND dialog) {
  for (const Field *field = FIELDS; field < FIELDS + COUNT_OF(FIELDS); field++) {
    if (field->condition != ALWAYS) EnableWindow(GetDlgItem(dialog, field->control), applies(dialog, field));
  }
}

void form_fill(HWND dialog, const Keywords *keywords) {
  for (size_t i = 0; i < COUNT_OF(ENCODINGS); i++) {
    SendDlgItemMessageW(dialog, ID_ENCODING, CB_ADDSTRING, 0, (LPARAM)ENCODINGS[i]);
  }
  bool has_host = *keywords_get(keywords, "Server");
  CheckRadioButton(dialog, ID_USE_FILE, ID_USE_HOST, has_host ? ID_USE_HOST : ID_USE_FILE);
  CheckDlgButton(dialog, ID_DETECT_ENCODING,
                 !*keywords_get(keywords, "MultiByteEncoding") || keywords_is_on(keywords, "AutoDetectEncoding"));
  for (const Field *field = FIELDS; field < FIELDS + COUNT_OF(FIELDS); field++) {
    if (field->kind == CHECK_BOX) CheckDlgButton(dialog, field->control, keywords_is_on(keywords, field->keyword));
    if (field->kind != TEXT_FIELD || field->control == (has_host ? ID_FILE : ID_DATABASE)) continue;
    const char *value = keywords_get(keywords, field->keyword);
    form_set_text(dialog, field->control, *value ? value : field->usual);
  }
  form_show_file_name(dialog, ID_FILE);
  form_show_file_name(dialog, ID_LOG_FILE);
  form_enable(dialog);
}

static void change(Keywords *keywords, const char *keyword, const char *value) {
  if (strcmp(keywords_get(keywords, keyword), value) != 0) keywords_set(keywords, keyword, value);
}

/* Explorer's "Copy as path" puts a path in quotes. */
static wchar_t *trim(wchar_t *text) {
  static const wchar_t AROUND[] = L" \t\"";
  for (size_t count = wcslen(text); count > 0 && wcschr(AROUND, text[count - 1]);) text[--count] = L'\0';
  return text + wcsspn(text, AROUND);
}

static void read_text(HWND dialog, const Field *field, Keywords *keywords) {
  HWND control = GetDlgItem(dialog, field->control);
  int capacity = GetWindowTextLengthW(control) + 1;
  wchar_t *wide = calloc((size_t)capacity, sizeof *wide);
  if (wide) GetWindowTextW(control, wide, capacity);
  bool is_literal = field->control == ID_PASSWORD || field->control == ID_DESCRIPTION;
  char *text = wide ? windows_narrow(is_literal ? wide : trim(wide)) : NULL;
  bool is_untouched = text && !*keywords_get(keywords, field->keyword) && strcmp(text, field->usual) == 0;
  if (!text) keywords->failed = true;
  else if (!is_untouched) change(keywords, field->keyword, text);
  free(wide);
  free(text);
}

static void read_flag(Keywords *keywords, const char *keyword, bool is_on) {
  if (is_on != keywords_is_on(keywords, keyword)) keywords_set(keywords, keyword, is_on ? "Yes" : "No");
}

void form_read(HWND dialog, Keywords *keywords) {
  for (const Field *field = FIELDS; field < FIELDS + COUNT_OF(FIELDS); field++) {
    if (field->kind == CHECK_BOX) read_flag(keywords, field->keyword, is_checked(dialog, field->control));
    if (field->kind != TEXT_FIELD) continue;
    /* Database has two controls, and one of them always applies. */
    if (applies(dialog, field)) read_text(dialog, field, keywords);
    else if (strcmp(field->keyword, "Database") != 0) change(keywords, field->keyword, "");
  }
  if (!is_checked(dialog, ID_DETECT_ENCODING)) read_flag(keywords, "AutoDetectEncoding", false);
}
