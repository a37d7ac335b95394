/* What the dialog's buttons do. */
#include "setup.h"

typedef struct {
  DialogPurpose purpose;
  Keywords *keywords;
  const char *problem;
  bool is_trying;
  bool is_edited;  /* since the last trial began */
  bool has_failed; /* with the settings as they stand */
} Dialog;

static Keywords entered(HWND window, const Dialog *dialog) {
  Keywords keywords = {0};
  for (size_t i = 0; i < dialog->keywords->count; i++) {
    keywords_add(&keywords, dialog->keywords->items[i].name, dialog->keywords->items[i].value);
  }
  form_read(window, &keywords);
  return keywords;
}

/* A diagnostic starts with the names of its components, its code and a position, as "[fmsql] (100) at (1:14):". */
static const char *without_prefix(const char *message) {
  for (const char *end; *message == '[' && (end = strchr(message, ']'));) message = end + 1;
  message += strspn(message, " ");
  const char *end = *message == '(' ? strstr(message, "): ") : NULL;
  return end ? end + strlen("): ") : message;
}

static bool confirm(HWND window, const wchar_t *question) {
  return MessageBoxW(window, question, L"fmsql", MB_YESNO | MB_DEFBUTTON2 | MB_ICONWARNING) == IDYES;
}

/* A DSN may be made before its file or its host is there, so the user has the last word. */
static bool is_worth_saving(HWND window, const Dialog *dialog, const Keywords *keywords) {
  if (dialog->has_failed) return confirm(window, L"The test of these settings failed. Save the data source anyway?");
  return !names_missing_file(keywords) || confirm(window, L"The file cannot be found. Save the data source anyway?");
}

static bool is_whole(HWND window, const Dialog *dialog, const Keywords *keywords, bool needs_database) {
  return check_source(window, keywords, needs_database) && check_log(window, keywords) &&
         (dialog->purpose == FOR_CONNECTION || check_whole_paths(window, keywords));
}

static void accept_if_whole(HWND window, Dialog *dialog) {
  propose_name(window);
  Keywords keywords = entered(window, dialog);
  const char *name = keywords_get(&keywords, "DSN");
  if ((dialog->purpose != FOR_DSN || check_name(window, name, keywords_get(dialog->keywords, "DSN"))) &&
      is_whole(window, dialog, &keywords, true) &&
      (dialog->purpose == FOR_CONNECTION || is_worth_saving(window, dialog, &keywords))) {
    form_read(window, dialog->keywords);
    EndDialog(window, IDOK);
  }
  keywords_release(&keywords);
}

static void start_trial(HWND window, Dialog *dialog, bool wants_names) {
  Keywords keywords = entered(window, dialog);
  if (dialog->is_trying || !is_whole(window, dialog, &keywords, !wants_names)) {
    keywords_release(&keywords);
    return;
  }
  dialog->is_edited = false;
  dialog->is_trying = trial_start(window, keywords, wants_names);
  if (dialog->is_trying) status_show(window, TONE_PLAIN, "Connecting...");
  else status_show(window, TONE_FAILURE, "There is not enough memory.");
}

static void offer_names(HWND window, const Trial *trial) {
  HWND list = GetDlgItem(window, ID_DATABASE);
  while (SendMessageW(list, CB_DELETESTRING, 0, 0) > 0) continue;
  for (size_t at = 0; !trial->names.failed && at < trial->names.size;) {
    const char *name = (const char *)trial->names.bytes + at;
    wchar_t *wide = windows_widen(name);
    if (wide) SendMessageW(list, CB_ADDSTRING, 0, (LPARAM)wide);
    free(wide);
    at += strlen(name) + 1;
  }
  if (GetWindowTextLengthW(list) == 0) SendMessageW(list, CB_SETCURSEL, 0, 0);
  if (IsWindowEnabled(list)) form_focus(window, ID_DATABASE);
}

static Tone describe_trial(const Trial *trial, char *text, size_t capacity) {
  const char *message = trial->message ? without_prefix(trial->message) : "", *plural = trial->count == 1 ? "" : "s";
  if (trial->lacks_file) {
    snprintf(text, capacity, "The connection failed. There is no file at this path. Press Browse to find it.");
  } else if (!trial->succeeded) {
    snprintf(text, capacity, "The connection failed. %s", message);
  } else if (trial->wants_names) {
    snprintf(text, capacity, "The host shares %zu database%s. %s", trial->count, plural, message);
    return trial->count > 0 ? TONE_SUCCESS : TONE_WARNING;
  } else if (trial->readable_count == trial->count) {
    snprintf(text, capacity, "The connection works: %zu table%s. %s", trial->count, plural, message);
    return TONE_SUCCESS;
  } else if (trial->readable_count > 0) {
    snprintf(text, capacity, "The connection works, but only %zu of its %zu tables could be read. %s",
             trial->readable_count, trial->count, message);
    return TONE_WARNING;
  } else {
    snprintf(text, capacity, "The database opens, but no table could be read. %s", message);
  }
  return TONE_FAILURE;
}

static void end_trial(HWND window, Dialog *dialog, Trial *trial) {
  char text[4096];
  Tone tone = describe_trial(trial, text, sizeof text);
  dialog->is_trying = false;
  if (dialog->is_edited) {
    status_show(window, TONE_PLAIN, "The settings changed meanwhile. Try again.");
  } else {
    if (trial->succeeded && trial->wants_names) offer_names(window, trial);
    if (!trial->wants_names) dialog->has_failed = tone == TONE_FAILURE;
    status_show(window, tone, text);
  }
  trial_free(trial);
}

/* A message holds only for the settings that it was about. No trial depends on the name or the description. */
static void note_edit(HWND window, Dialog *dialog, int control) {
  if (control == ID_STATUS) return;
  bool is_label = control == ID_NAME || control == ID_DESCRIPTION;
  if (!is_label) {
    dialog->is_edited = true;
    dialog->has_failed = false;
  }
  if (!dialog->is_trying && (!is_label || status_tone(window) == TONE_WARNING)) status_show(window, TONE_PLAIN, "");
}

static int first_control(const Dialog *dialog) {
  if (dialog->purpose == FOR_DSN) return ID_NAME;
  if (!*keywords_get(dialog->keywords, "Server")) return ID_FILE;
  return *keywords_get(dialog->keywords, "UID") ? ID_PASSWORD : ID_ACCOUNT;
}

static void begin(HWND window, const Dialog *dialog) {
  form_fill(window, dialog->keywords);
  SendDlgItemMessageW(window, ID_NAME, EM_LIMITTEXT, SQL_MAX_DSN_LENGTH, 0);
  EnableWindow(GetDlgItem(window, ID_NAME), dialog->purpose == FOR_DSN);
  EnableWindow(GetDlgItem(window, ID_DESCRIPTION), dialog->purpose != FOR_CONNECTION);
  if (dialog->purpose == FOR_CONNECTION) SetWindowTextW(window, L"Connect to fmsql");
  if (!dialog->problem) status_show(window, TONE_PLAIN, "");
  else if (dialog->purpose == FOR_CONNECTION && !*keywords_get(dialog->keywords, "Database"))
    status_show(window, TONE_WARNING, "No database is named. Choose one.");
  else status_show(window, TONE_WARNING, without_prefix(dialog->problem));
  form_focus(window, first_control(dialog));
}

static void press(HWND window, Dialog *dialog, int button) {
  switch (button) {
    case IDOK: accept_if_whole(window, dialog); break;
    case IDCANCEL: EndDialog(window, IDCANCEL); break;
    case ID_TEST: start_trial(window, dialog, false); break;
    case ID_OBTAIN_NAMES: start_trial(window, dialog, true); break;
    case ID_BROWSE_FILE: browse(window, ID_FILE); break;
    case ID_BROWSE_LOG: browse(window, ID_LOG_FILE); break;
    default: form_enable(window); note_edit(window, dialog, button);
  }
}

static void obey(HWND window, Dialog *dialog, int control, int event) {
  bool is_list = control == ID_DATABASE || control == ID_ENCODING;
  if (event == BN_CLICKED) {
    press(window, dialog, control);
  } else if (is_list ? event == CBN_EDITCHANGE || event == CBN_SELCHANGE : event == EN_CHANGE) {
    note_edit(window, dialog, control);
  } else if (event == EN_KILLFOCUS && (control == ID_FILE || control == ID_LOG_FILE)) {
    form_show_file_name(window, control);
  }
}

static INT_PTR CALLBACK handle_message(HWND window, UINT message, WPARAM word, LPARAM pointer) {
  Dialog *dialog = (Dialog *)GetWindowLongPtrW(window, DWLP_USER);
  if (message == WM_INITDIALOG) {
    SetWindowLongPtrW(window, DWLP_USER, pointer);
    begin(window, (Dialog *)pointer);
    return FALSE; /* the focus is set */
  }
  if (message == WM_CTLCOLORSTATIC && GetDlgCtrlID((HWND)pointer) == ID_STATUS) {
    return (INT_PTR)status_colour(window, (HDC)word);
  }
  if (message == WM_DRAWITEM && word == ID_STATUS_MARK) status_draw_mark(window, (DRAWITEMSTRUCT *)pointer);
  else if (dialog && message == WM_COMMAND) obey(window, dialog, LOWORD(word), HIWORD(word));
  else if (dialog && message == WM_TRIAL_ENDED) end_trial(window, dialog, (Trial *)pointer);
  else return FALSE;
  return TRUE;
}

/* Makes the thread's new windows sharp on every monitor, whatever the client declares. Gives the setting before. */
static HANDLE set_scaling(HANDLE context) {
  typedef HANDLE(WINAPI * Setter)(HANDLE);
  Setter set = (Setter)(void (*)(void))GetProcAddress(GetModuleHandleW(L"user32"), "SetThreadDpiAwarenessContext");
  return set && context ? set(context) : NULL;
}

PromptOutcome dialog_show(HWND owner, DialogPurpose purpose, Keywords *keywords, const char *problem) {
  Dialog dialog = {.purpose = purpose, .keywords = keywords, .problem = problem};
  HMODULE library = windows_library();
  /* The manifest asks for the controls that have the system's present look. */
  ACTCTXW manifest = {.cbSize = sizeof manifest,
                      .dwFlags = ACTCTX_FLAG_HMODULE_VALID | ACTCTX_FLAG_RESOURCE_NAME_VALID,
                      .lpResourceName = MAKEINTRESOURCEW(MANIFEST_CONTROLS),
                      .hModule = library};
  HANDLE context = CreateActCtxW(&manifest);
  ULONG_PTR cookie;
  bool is_themed = context != INVALID_HANDLE_VALUE && ActivateActCtx(context, &cookie);
  if (is_themed) LoadLibraryW(L"comctl32.dll");
  HANDLE scaling = set_scaling(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE_V2);
  INT_PTR button =
      DialogBoxParamW(library, MAKEINTRESOURCEW(DIALOG_DATA_SOURCE), owner, handle_message, (LPARAM)&dialog);
  set_scaling(scaling);
  if (is_themed) DeactivateActCtx(0, cookie);
  if (context != INVALID_HANDLE_VALUE) ReleaseActCtx(context);
  return button == IDOK ? PROMPT_ANSWERED : button == IDCANCEL ? PROMPT_CANCELLED : PROMPT_UNAVAILABLE;
}

PromptOutcome platform_prompt(void *window, Keywords *keywords, const char *problem) {
  return dialog_show(window, FOR_CONNECTION, keywords, problem);
}
