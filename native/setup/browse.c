/* Choosing a file, and naming the data source after it. */
#include "setup.h"

#include <commdlg.h>
#include <wchar.h>

enum { PATH_CAPACITY = 4096 };

/* Cuts `path` down to its file's name, without the extension or anything that a DSN's name may not hold. */
static wchar_t *stem_of(wchar_t *path) {
  enum { ROOM_FOR_NUMBER = 3 };
  wchar_t *stem = path;
  for (wchar_t *at = path; *at; at++) {
    if (*at == L'\\' || *at == L'/') stem = at + 1;
  }
  wchar_t *dot = wcsrchr(stem, L'.'), *end = stem;
  for (const wchar_t *from = stem; *from && from != dot && end < stem + SQL_MAX_DSN_LENGTH - ROOM_FOR_NUMBER; from++) {
    if (!wcschr(L"[]{}(),;?*=!@\"", *from)) *end++ = *from;
  }
  while (end > stem && (end[-1] == L' ' || IS_HIGH_SURROGATE(end[-1]))) end--;
  *end = L'\0';
  return stem;
}

void propose_name(HWND dialog) {
  HWND field = GetDlgItem(dialog, ID_NAME);
  if (!IsWindowEnabled(field) || GetWindowTextLengthW(field) > 0) return;
  wchar_t path[PATH_CAPACITY];
  GetDlgItemTextW(dialog, IsDlgButtonChecked(dialog, ID_USE_FILE) ? ID_FILE : ID_DATABASE, path, COUNT_OF(path));
  char *stem = windows_narrow(stem_of(path)), name[4 * SQL_MAX_DSN_LENGTH];
  for (int number = 1; stem && *stem && number < 100; number++) {
    if (number == 1) snprintf(name, sizeof name, "%s", stem);
    else snprintf(name, sizeof name, "%s %d", stem, number);
    if (dsn_exists(name)) continue;
    form_set_text(dialog, ID_NAME, name);
    break;
  }
  free(stem);
}

void browse(HWND dialog, int control) {
  wchar_t path[PATH_CAPACITY];
  bool is_log = control == ID_LOG_FILE;
  GetDlgItemTextW(dialog, control, path, COUNT_OF(path));
  OPENFILENAMEW request = {
      .lStructSize = sizeof request,
      .hwndOwner = dialog,
      .lpstrFilter = is_log ? L"Logs\0*.log\0All files\0*.*\0"
                            : L"Databases (*.fmp12, *.fp7, *.fp5, *.fp3, *.fmsql)\0"
                              L"*.fmp12;*.fp7;*.fp5;*.fp3;*.fmsql\0All files\0*.*\0",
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
  if (!is_chosen) return;
  SetDlgItemTextW(dialog, control, path);
  form_show_file_name(dialog, control);
  if (!is_log) propose_name(dialog);
}
