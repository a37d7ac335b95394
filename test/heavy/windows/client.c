/* A Windows program that uses the installer API and the driver manager, and works the driver's dialog by keyboard.
 *
 *   client config REQUEST ATTRIBUTE... [-- STEP...]
 *   client query CONNECTION SQL... [-- STEP...]
 *   client run COMMAND-LINE
 *   client pipe
 */
#include "../../../native/wire/windows_pipe.h"

#include <aclapi.h>
#include <odbcinst.h>
#include <sddl.h>
#include <sqlext.h>
#include <stdio.h>

#include "picture.h"

static wchar_t **steps;

static void print(const wchar_t *text, const char *end) {
  char utf8[16384] = "";
  WideCharToMultiByte(CP_UTF8, 0, text, -1, utf8, sizeof utf8, NULL, NULL);
  printf("%s%s", utf8, end);
  fflush(stdout);
}

static BOOL CALLBACK note_dialog(HWND window, LPARAM found) {
  wchar_t title[64] = L"";
  GetWindowTextW(window, title, ARRAYSIZE(title));
  if (IsWindowVisible(window) && wcsstr(title, L"fmsql")) *(HWND *)found = window;
  return TRUE;
}

static const wchar_t *argument_of(const wchar_t *name) {
  return wcsncmp(*steps, name, wcslen(name)) == 0 ? *steps + wcslen(name) : NULL;
}

/* A timer fires only when no other message waits, so each step sees what the last one did. */
static void CALLBACK take_step(HWND none, UINT message, UINT_PTR timer, DWORD time) {
  enum { STATUS_CONTROL = 1023, MESSAGE_BOX_TEXT = 0xFFFF };
  HWND dialog = NULL, focus = GetFocus();
  EnumThreadWindows(GetCurrentThreadId(), note_dialog, (LPARAM)&dialog);
  if (!dialog) return;
  if (!*steps) {
    puts("The dialog is still open.");
    exit(2);
  }
  wchar_t text[4096] = L"";
  const wchar_t *argument;
  if ((argument = argument_of(L"type:"))) {
    SendMessageW(focus, EM_SETSEL, 0, -1);
    SendMessageW(focus, WM_CLEAR, 0, 0);
    while (*argument) SendMessageW(focus, WM_CHAR, *argument++, 0);
  } else if ((argument = argument_of(L"alt:"))) {
    PostMessageW(focus, WM_SYSCHAR, *argument, 1 << 29);
  } else if ((argument = argument_of(L"picture:"))) {
    save_picture(dialog, argument);
  } else if (argument_of(L"status")) {
    GetDlgItemTextW(dialog, STATUS_CONTROL, text, ARRAYSIZE(text));
    if (wcscmp(text, L"Connecting...") == 0) return;
    print(text, "\n");
  } else if (argument_of(L"question")) {
    GetDlgItemTextW(GetActiveWindow(), MESSAGE_BOX_TEXT, text, ARRAYSIZE(text));
    print(text, "\n");
  } else if (argument_of(L"text")) {
    GetWindowTextW(focus, text, ARRAYSIZE(text));
    print(text, "\n");
  } else if (argument_of(L"place")) {
    RECT place;
    GetWindowRect(focus, &place);
    MapWindowPoints(NULL, dialog, (POINT *)&place, 2);
    printf("%d %ld %ld\n", GetDlgCtrlID(focus), place.left, place.top);
  } else {
    WPARAM key = argument_of(L"tab") ? VK_TAB : argument_of(L"enter") ? VK_RETURN : VK_ESCAPE;
    PostMessageW(focus, WM_KEYDOWN, key, 0);
  }
  steps++;
}

static HWND owner(void) {
  if (!steps) return NULL;
  SetTimer(NULL, 0, 20, take_step);
  return CreateWindowW(L"STATIC", L"Client", WS_OVERLAPPED, 0, 0, 10, 10, NULL, NULL, NULL, NULL);
}

static int configure(wchar_t **arguments) {
  wchar_t attributes[8192] = L"", *end = attributes;
  for (wchar_t **attribute = arguments + 1; *attribute; attribute++) end += wcslen(wcscpy(end, *attribute)) + 1;
  return !SQLConfigDataSourceW(owner(), (WORD)_wtoi(arguments[0]), L"fmsql", attributes);
}

static SQLRETURN check(SQLSMALLINT type, SQLHANDLE handle, SQLRETURN result) {
  if (result != SQL_ERROR && result != SQL_INVALID_HANDLE) return result;
  wchar_t state[6] = L"", message[2048] = L"";
  SQLGetDiagRecW(type, handle, 1, state, &(SQLINTEGER){0}, message, ARRAYSIZE(message), &(SQLSMALLINT){0});
  print(state, " ");
  print(message, "\n");
  exit(1);
}

/* With "narrow:" before the SQL, each value is read as narrow text and printed in hexadecimal. */
static void print_rows(SQLHDBC connection, wchar_t *sql) {
  bool is_narrow = wcsncmp(sql, L"narrow:", 7) == 0;
  SQLHSTMT statement;
  SQLSMALLINT count = 0;
  SQLAllocHandle(SQL_HANDLE_STMT, connection, &statement);
  check(SQL_HANDLE_STMT, statement, SQLExecDirectW(statement, sql + (is_narrow ? 7 : 0), SQL_NTS));
  SQLNumResultCols(statement, &count);
  while (count > 0 && check(SQL_HANDLE_STMT, statement, SQLFetch(statement)) != SQL_NO_DATA) {
    for (SQLSMALLINT column = 1; column <= count; column++) {
      wchar_t value[4096] = L"";
      SQLLEN size = 0;
      SQLSMALLINT type = is_narrow ? SQL_C_CHAR : SQL_C_WCHAR;
      check(SQL_HANDLE_STMT, statement, SQLGetData(statement, column, type, value, sizeof value, &size));
      for (SQLLEN i = 0; is_narrow && i < size; i++) printf("%02x", ((unsigned char *)value)[i]);
      print(is_narrow ? L"" : value, column < count ? "|" : "\n");
    }
  }
  SQLFreeHandle(SQL_HANDLE_STMT, statement);
}

static BOOL CALLBACK report_console(HWND window, LPARAM unused) {
  wchar_t kind[64] = L"";
  GetClassNameW(window, kind, ARRAYSIZE(kind));
  if (IsWindowVisible(window) && wcsstr(kind, L"Console")) puts("A console window is showing.");
  return TRUE;
}

static int query(wchar_t **arguments) {
  SQLHANDLE environment, connection;
  wchar_t completed[2048] = L"";
  /* Excel has no console that a child could share. */
  FreeConsole();
  SQLAllocHandle(SQL_HANDLE_ENV, NULL, &environment);
  SQLSetEnvAttr(environment, SQL_ATTR_ODBC_VERSION, (SQLPOINTER)SQL_OV_ODBC3, 0);
  SQLAllocHandle(SQL_HANDLE_DBC, environment, &connection);
  SQLRETURN result = SQLDriverConnectW(connection, owner(), arguments[0], SQL_NTS, completed, ARRAYSIZE(completed),
                                       &(SQLSMALLINT){0}, SQL_DRIVER_COMPLETE);
  if (check(SQL_HANDLE_DBC, connection, result) == SQL_NO_DATA) return puts("Cancelled") < 0;
  if (steps) print(completed, "\n");
  EnumWindows(report_console, 0);
  while (*++arguments) print_rows(connection, *arguments);
  return check(SQL_HANDLE_DBC, connection, SQLDisconnect(connection));
}

/* Prints who may open a channel's pipe, who the user is, and whether even the user can still connect. */
static int describe_pipe(void) {
  HANDLE ends[2];
  PSECURITY_DESCRIPTOR descriptor;
  ACL *list;
  wchar_t *text, name[256] = L"\\\\.\\pipe";
  struct {
    DWORD size;
    wchar_t name[128];
  } file = {0};
  if (!pipe_make_pair(ends) || !GetFileInformationByHandleEx(ends[1], FileNameInfo, &file, sizeof file) ||
      GetSecurityInfo(ends[0], SE_KERNEL_OBJECT, DACL_SECURITY_INFORMATION, NULL, NULL, &list, NULL, &descriptor)) {
    return 1;
  }
  for (DWORD i = 0; i < list->AceCount; i++) {
    ACCESS_ALLOWED_ACE *entry;
    if (GetAce(list, i, (void **)&entry) && ConvertSidToStringSidW(&entry->SidStart, &text)) print(text, "\n");
  }
  HANDLE second = CreateFileW(wcscat(name, file.name), GENERIC_READ, 0, NULL, OPEN_EXISTING, 0, NULL);
  puts(second == INVALID_HANDLE_VALUE && GetLastError() == ERROR_PIPE_BUSY ? "busy" : "open");
  return 0;
}

static int run(wchar_t *line) {
  PROCESS_INFORMATION started;
  DWORD status = 100;
  if (CreateProcessW(NULL, line, NULL, NULL, FALSE, 0, NULL, NULL, &(STARTUPINFOW){sizeof(STARTUPINFOW)}, &started)) {
    WaitForSingleObject(started.hProcess, INFINITE);
    GetExitCodeProcess(started.hProcess, &status);
  }
  return (int)status;
}

int wmain(int count, wchar_t **arguments) {
  for (int i = 1; i < count && !steps; i++) {
    if (wcscmp(arguments[i], L"--") != 0) continue;
    arguments[i] = NULL;
    steps = &arguments[i + 1];
  }
  if (wcscmp(arguments[1], L"config") == 0) return configure(arguments + 2);
  if (wcscmp(arguments[1], L"run") == 0) return run(arguments[2]);
  return wcscmp(arguments[1], L"query") == 0 ? query(arguments + 2) : describe_pipe();
}
