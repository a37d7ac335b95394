/* Starts the private engine with no window, and with none of the client's handles. */
#include "win32.h"

#include <wchar.h>

enum { PATH_CAPACITY = 2048 };

typedef struct {
  wchar_t runtime[PATH_CAPACITY], script[PATH_CAPACITY], command[2 * PATH_CAPACITY + 32], folder[MAX_PATH];
} Launch;

static bool find_beside_library(const wchar_t *name, wchar_t *path, LinkProblem *problem) {
  wchar_t joined[PATH_CAPACITY] = L"";
  GetModuleFileNameW(windows_library(), joined, PATH_CAPACITY - (DWORD)wcslen(name));
  wchar_t *slash = wcsrchr(joined, L'\\');
  wcscpy(slash ? slash + 1 : joined, name);
  DWORD count = GetFullPathNameW(joined, PATH_CAPACITY, path, NULL);
  if (slash && count > 0 && count < PATH_CAPACITY && GetFileAttributesW(path) != INVALID_FILE_ATTRIBUTES) return true;
  char *missing = windows_narrow(path);
  snprintf(problem->text, sizeof problem->text, "The engine is missing: cannot read %.800s. Install fmsql again.",
           missing ? missing : "its files");
  free(missing);
  return false;
}

/* Settings meant for a client that is itself a Node program would load code into the engine, or stop it. */
static bool is_passed_on(const wchar_t *variable) {
  return _wcsnicmp(variable, L"NODE_", 5) != 0 || _wcsnicmp(variable, L"NODE_EXTRA_CA_CERTS=", 20) == 0;
}

static wchar_t *engine_environment(void) {
  wchar_t *all = GetEnvironmentStringsW(), *end = all;
  if (!all) return NULL;
  while (*end) end += wcslen(end) + 1;
  wchar_t *kept = calloc((size_t)(end - all) + 2, sizeof *kept), *to = kept;
  for (const wchar_t *variable = all; kept && *variable; variable += wcslen(variable) + 1) {
    if (is_passed_on(variable)) to += wcslen(wcscpy(to, variable)) + 1;
  }
  FreeEnvironmentStringsW(all);
  return kept;
}

/* `inherited` are the control pipe and the null device. Gives a Windows error code. */
static DWORD create_process(Launch *launch, HANDLE inherited[2], HANDLE *process) {
  STARTUPINFOEXW startup = {.StartupInfo = {.cb = sizeof startup,
                                            .dwFlags = STARTF_USESTDHANDLES | STARTF_FORCEOFFFEEDBACK,
                                            .hStdInput = inherited[1],
                                            .hStdOutput = inherited[1],
                                            .hStdError = inherited[1]}};
  SIZE_T size = 0;
  InitializeProcThreadAttributeList(NULL, 1, 0, &size);
  startup.lpAttributeList = malloc(size);
  wchar_t *environment = engine_environment();
  DWORD error = ERROR_OUTOFMEMORY;
  if (environment && startup.lpAttributeList &&
      InitializeProcThreadAttributeList(startup.lpAttributeList, 1, 0, &size)) {
    PROCESS_INFORMATION started;
    DWORD options = CREATE_NO_WINDOW | CREATE_UNICODE_ENVIRONMENT | EXTENDED_STARTUPINFO_PRESENT;
    bool is_started = UpdateProcThreadAttribute(startup.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST,
                                                inherited, 2 * sizeof *inherited, NULL, NULL) &&
                      CreateProcessW(launch->runtime, launch->command, NULL, NULL, TRUE, options, environment,
                                     launch->folder, &startup.StartupInfo, &started);
    error = is_started ? ERROR_SUCCESS : GetLastError();
    if (is_started) {
      CloseHandle(started.hThread);
      *process = started.hProcess;
    }
    DeleteProcThreadAttributeList(startup.lpAttributeList);
  }
  free(startup.lpAttributeList);
  free(environment);
  return error;
}

HANDLE windows_start_engine(HANDLE control, LinkProblem *problem) {
  Launch launch = {0};
  if (!find_beside_library(L"node.exe", launch.runtime, problem) ||
      !find_beside_library(L"..\\..\\dist\\server\\private\\private-engine.cjs", launch.script, problem)) {
    return NULL;
  }
  swprintf(launch.command, ARRAYSIZE(launch.command), L"\"%ls\" \"%ls\" %lu", launch.runtime, launch.script,
           HandleToULong(control));
  /* A process keeps its current folder from being deleted. */
  GetSystemWindowsDirectoryW(launch.folder, ARRAYSIZE(launch.folder));

  SECURITY_ATTRIBUTES inheritable = {sizeof inheritable, NULL, TRUE};
  HANDLE nothing = CreateFileW(L"NUL", GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE, &inheritable,
                               OPEN_EXISTING, 0, NULL);
  SetHandleInformation(control, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
  HANDLE process = NULL;
  DWORD error = create_process(&launch, (HANDLE[]){control, nothing}, &process);
  if (nothing != INVALID_HANDLE_VALUE) CloseHandle(nothing);
  if (error == ERROR_ACCESS_DENIED) {
    snprintf(problem->text, sizeof problem->text,
             "Windows does not let this program start the engine. Where a policy keeps Office from starting other "
             "programs, run `fmsql serve` and connect with Server=localhost.");
  } else if (error != ERROR_SUCCESS) {
    windows_explain(problem, "Cannot start the engine", error);
  }
  return process;
}
