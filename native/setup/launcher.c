/* bin\fmsql.exe, which runs the command with the package's own Node. A batch file would mangle % and ^ in SQL.
 * With OPENS_CONSOLE it is bin\fmsql-console.exe, which runs `fmsql open` with no terminal window. */
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>
#include <windows.h>

enum { LONGEST_COMMAND = 32768 };

#ifndef OPENS_CONSOLE
#define OPENS_CONSOLE 0
#endif

/* The arguments as they were typed. */
static const wchar_t *after_program(const wchar_t *command) {
  for (BOOL is_quoted = FALSE; *command && (is_quoted || (*command != L' ' && *command != L'\t')); command++) {
    if (*command == L'"') is_quoted = !is_quoted;
  }
  return command;
}

/* Ctrl-C is the command's to handle. */
static BOOL WINAPI ignore(DWORD event) { return event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT; }

int wmain(void) {
  static wchar_t root[LONGEST_COMMAND], command[4 * LONGEST_COMMAND];
  GetModuleFileNameW(NULL, root, LONGEST_COMMAND);
  for (int level = 0; level < 2 && wcsrchr(root, L'\\'); level++) *wcsrchr(root, L'\\') = L'\0';
  swprintf(command, ARRAYSIZE(command), L"\"%ls\\build\\Release\\node.exe\" \"%ls\\dist\\cli\\main.js\"%ls%ls", root,
           root, OPENS_CONSOLE ? L" open " : L"", after_program(GetCommandLineW()));

  STARTUPINFOW startup;
  PROCESS_INFORMATION node;
  GetStartupInfoW(&startup);
  SetConsoleCtrlHandler(ignore, TRUE);
  DWORD flags = CREATE_SUSPENDED | (OPENS_CONSOLE ? CREATE_NO_WINDOW : 0);
  if (!CreateProcessW(NULL, command, NULL, NULL, TRUE, flags, NULL, NULL, &startup, &node)) {
    fprintf(stderr, "fmsql: Cannot start its copy of Node (error %lu). Install fmsql again.\n", GetLastError());
    return EXIT_FAILURE;
  }
  /* Whoever ends this process means to end the command, but not a program that the command has opened. */
  HANDLE job = CreateJobObjectW(NULL, NULL);
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {
      .BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK};
  SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
  AssignProcessToJobObject(job, node.hProcess);
  ResumeThread(node.hThread);

  /* Explorer shows a busy pointer until a program with no terminal first asks for a message. */
  MSG message;
  if (OPENS_CONSOLE && PostThreadMessageW(GetCurrentThreadId(), WM_NULL, 0, 0)) GetMessageW(&message, NULL, 0, 0);

  DWORD status = EXIT_FAILURE;
  WaitForSingleObject(node.hProcess, INFINITE);
  GetExitCodeProcess(node.hProcess, &status);
  if (OPENS_CONSOLE && status != 0)
    MessageBoxW(NULL, L"The console stopped. To see why, run fmsql open in a Command Prompt.", L"fmsql", MB_ICONERROR);
  return (int)status;
}
