/* Starts the installer or the uninstaller, and goes through its pages. It ends with that program's exit code.
 *
 *   wizard COMMAND-LINE STEP...
 *
 *   see:TEXT       waits for a control whose text holds TEXT, and prints all of that text
 *   press:TEXT     waits for such a button, and presses it
 *   picture:FILE
 */
#include <stdbool.h>
#include <wchar.h>

#include "picture.h"

static PROCESS_INFORMATION program;
static struct {
  const wchar_t *part;
  bool is_button;
  HWND found;
  wchar_t text[4096];
} search;

static BOOL CALLBACK try_control(HWND control, LPARAM unused) {
  wchar_t kind[16] = L"";
  GetClassNameW(control, kind, ARRAYSIZE(kind));
  if (!IsWindowVisible(control) || (search.is_button && (_wcsicmp(kind, L"Button") || !IsWindowEnabled(control)))) {
    return TRUE;
  }
  search.text[0] = L'\0';
  SendMessageW(control, WM_GETTEXT, ARRAYSIZE(search.text), (LPARAM)search.text);
  if (wcsstr(search.text, search.part)) search.found = control;
  return !search.found;
}

static BOOL CALLBACK try_window(HWND window, LPARAM unused) {
  DWORD process;
  GetWindowThreadProcessId(window, &process);
  if (process == program.dwProcessId) EnumChildWindows(window, try_control, 0);
  return !search.found;
}

static HWND await(const wchar_t *part, bool is_button) {
  search.part = part;
  search.is_button = is_button;
  search.found = NULL;
  for (int tries = 0; EnumWindows(try_window, 0), !search.found; tries++) {
    if (tries < 2000 && WaitForSingleObject(program.hProcess, 100) == WAIT_TIMEOUT) continue;
    printf("Gave up waiting for %ls\n", part);
    TerminateProcess(program.hProcess, 1);
    exit(100);
  }
  return search.found;
}

int wmain(int count, wchar_t **arguments) {
  STARTUPINFOW startup = {sizeof startup};
  if (!CreateProcessW(NULL, arguments[1], NULL, NULL, FALSE, 0, NULL, NULL, &startup, &program)) return 100;
  for (wchar_t **step = arguments + 2; *step; step++) {
    const wchar_t *argument = *step + wcscspn(*step, L":") + 1;
    if (wcsncmp(*step, L"see:", 4) == 0) {
      char utf8[16384] = "";
      await(argument, false);
      WideCharToMultiByte(CP_UTF8, 0, search.text, -1, utf8, sizeof utf8, NULL, NULL);
      puts(utf8);
    } else if (wcsncmp(*step, L"press:", 6) == 0) {
      SendMessageTimeoutW(await(argument, true), BM_CLICK, 0, 0, SMTO_NORMAL, 2000, NULL);
    } else {
      save_picture(GetAncestor(search.found, GA_ROOT), argument);
    }
  }
  DWORD status = 100;
  WaitForSingleObject(program.hProcess, INFINITE);
  GetExitCodeProcess(program.hProcess, &status);
  return (int)status;
}
