/* What the dialog's buttons do. */
#include "setup.h"

#include <commdlg.h>

#include "../driver/convert/client_text.h"

typedef struct {
  DialogPurpose purpose;
  Keywords *keywords;
  const char *problem;
  bool is_trying;
} Dialog;

static Keywords entered(HWND window, const Dialog *dialog) {
  Keywords keywords = {0};
  for (size_t i = 0; i < dialog->keywords->count; i++) {
    keywords_add(&keywords, dialog->keywords->items[i].name, dialog->keywords->items[i].value);
  }
  form_read(window, &keywords);
  return keywords;
}

static void focus(HWND window, int control) {
  SendMessageW(window, WM_NEXTDLGCTL, (WPARAM)GetDlgItem(window, control), TRUE);
}

/* A diagnostic starts with the names of its components and its code, as "[fmsql] (802):". */
static const char *without_prefix(const char *message) {
  for (const char *end; *message == '[' && (end = strchr(message, ']'));) message = end + 1;
  const char *after_code = message + strspn(message, " (-0123456789");
  if (strncmp(after_code, "):", 2) == 0) message = after_code + 2;
  return message + strspn(message, " ");
}

static bool refuse(HWND window, int control, const char *reason) {
  form_set_text(window, ID_STATUS, reason);
  focus(window, control);
  MessageBeep(MB_ICONWARNING);
  return false;
}

static bool check_name(HWND window, const Dialog *dialog, const char *name) {
  if (dialog->purpose != FOR_DSN || (*name && text_matches(name, keywords_get(dialog->keywords, "DSN")))) return true;
  if (!dsn_is_valid_name(name)) {
    return refuse(window, ID_NAME, "Give the data source a name of up to 32 characters, without []{}(),;?*=!@\\.");
  }
  return !dsn_exists(name) || refuse(window, ID_NAME, "Another data source has this name. Choose a different one.");
}

static bool check_source(HWND window, const Keywords *keywords, bool needs_database) {
  bool has_database = !needs_database || *keywords_get(keywords, "Database");
  if (IsDlgButtonChecked(window, ID_USE_FILE)) return has_database || refuse(window, ID_FILE, "Choose a file.");
  if (!*keywords_get(keywords, "Server")) return refuse(window, ID_HOST, "Name the host. This computer is localhost.");
  const char *port = keywords_get(keywords, "Port");
  if (*port && (strlen(port) > 5 || atoi(port) < 1 || atoi(port) > UINT16_MAX)) {
    return refuse(window, ID_PORT, "The port must be from 1 to 65535.");
  }
  return has_database || refuse(window, ID_DATABASE, "Name the database, or obtain the names from the host.");
}

static bool check_log(HWND window, const Keywords *keywords) {
  if (!keywords_is_on(keywords, "QueryLog_On") || *keywords_get(keywords, "QueryLogFile")) return true;
  return refuse(window, ID_LOG_FILE, "Choose a file for the log.");
}

static void accept_if_whole(HWND window, Dialog *dialog) {
  Keywords keywords = entered(window, dialog);
  if (check_name(window, dialog, keywords_get(&keywords, "DSN")) && check_source(window, &keywords, true) &&
      check_log(window, &keywords)) {
    form_read(window, dialog->keywords);
    EndDialog(window, IDOK);
  }
  keywords_release(&keywords);
}

static void start_trial(HWND window, Dialog *dialog, bool wants_names) {
  Keywords keywords = entered(window, dialog);
  if (dialog->is_trying || !check_source(window, &keywords, !wants_names) || !check_log(window, &keywords)) {
    keywords_release(&keywords);
    return;
  }
  dialog->is_trying = trial_start(window, keywords, wants_names);
  form_set_text(window, ID_STATUS, dialog->is_trying ? "Connecting..." : "There is not enough memory.");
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
  if (IsWindowEnabled(list)) focus(window, ID_DATABASE);
}

static void end_trial(HWND window, Dialog *dialog, Trial *trial) {
  char text[4096];
  const char *message = trial->message ? without_prefix(trial->message) : "", *plural = trial->count == 1 ? "" : "s";
  if (!trial->succeeded) {
    snprintf(text, sizeof text, "The connection failed. %s", message);
  } else if (trial->wants_names) {
    snprintf(text, sizeof text, "The host shares %zu database%s. %s", trial->count, plural, message);
    offer_names(window, trial);
  } else {
    snprintf(text, sizeof text, "The connection works: %zu table%s. %s", trial->count, plural, message);
  }
  form_set_text(window, ID_STATUS, text);
  dialog->is_trying = false;
  trial_free(trial);
}

static void browse(HWND window, int control) {
  wchar_t path[4096];
  bool is_log = control == ID_LOG_FILE;
  GetDlgItemTextW(window, control, path, COUNT_OF(path));
  OPENFILENAMEW request = {
      .lStructSize = sizeof request,
      .hwndOwner = window,
      .lpstrFilter = is_log ? L"Logs\0*.log\0All files\0*.*\0"
                            : L"Databases (*.fmp12, *.fp7, *.fmsql)\0*.fmp12;*.fp7;*.fmsql\0All files\0*.*\0",
      .lpstrFile = path,
      .nMaxFile = COUNT_OF(path),
      .lpstrDefExt = is_log ? L"log" : NULL,
      .Flags = OFN_NOCHANGEDIR | OFN_HIDEREADONLY | OFN_PATHMUSTEXIST | (is_log ? 0 : OFN_FILEMUSTEXIST),
  };
  BOOL(WINAPI * choose)(OPENFILENAMEW *) = is_log ? GetSaveFileNameW : GetOpenFileNameW;
  bool is_chosen = choose(&request);
  /* It does not open at all on text that cannot be a path. */
  if (!is_chosen && CommDlgExtendedError() == FNERR_INVALIDFILENAME) {
    path[0] = L'\0';
    is_chosen = choose(&request);
  }
  if (is_chosen) SetDlgItemTextW(window, control, path);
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
  if (dialog->problem) form_set_text(window, ID_STATUS, without_prefix(dialog->problem));
  focus(window, first_control(dialog));
}

static void press(HWND window, Dialog *dialog, int button) {
  switch (button) {
    case IDOK: accept_if_whole(window, dialog); break;
    case IDCANCEL: EndDialog(window, IDCANCEL); break;
    case ID_TEST: start_trial(window, dialog, false); break;
    case ID_OBTAIN_NAMES: start_trial(window, dialog, true); break;
    case ID_BROWSE_FILE: browse(window, ID_FILE); break;
    case ID_BROWSE_LOG: browse(window, ID_LOG_FILE); break;
    default: form_enable(window);
  }
}

static INT_PTR CALLBACK handle_message(HWND window, UINT message, WPARAM word, LPARAM pointer) {
  Dialog *dialog = (Dialog *)GetWindowLongPtrW(window, DWLP_USER);
  if (message == WM_INITDIALOG) {
    SetWindowLongPtrW(window, DWLP_USER, pointer);
    begin(window, (Dialog *)pointer);
    return FALSE; /* the focus is set */
  }
  if (dialog && message == WM_COMMAND && HIWORD(word) == BN_CLICKED) press(window, dialog, LOWORD(word));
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
  Dialog dialog = {purpose, keywords, problem, false};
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
