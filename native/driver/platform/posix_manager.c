/* The driver manager. The driver links to neither of them, so that one library serves both. */
#include "posix.h"

#include <dlfcn.h>

typedef int (*ProfileReader)(const char *section, const char *keyword, const char *fallback, char *buffer, int capacity,
                             const char *file);

static const char *const INSTALLER_LIBRARIES[][6] = {
    [MANAGER_STANDARD] = {"libodbcinst.so.2", "libodbcinst.so.1", "libodbcinst.2.dylib",
                          "/opt/homebrew/lib/libodbcinst.2.dylib"},
    [MANAGER_IODBC] = {"libiodbcinst.so.2", "libiodbcinst.2.dylib", "libiodbcinst.dylib",
                       "/Library/Frameworks/iODBCinst.framework/iODBCinst", "/opt/homebrew/lib/libiodbcinst.2.dylib"},
};

DriverManager platform_driver_manager(const void *caller) {
  Dl_info library;
  if (!dladdr(caller, &library) || !library.dli_fname) return MANAGER_STANDARD;
  const char *file = strrchr(library.dli_fname, '/');
  return strcasestr(file ? file : library.dli_fname, "iodbc") ? MANAGER_IODBC : MANAGER_STANDARD;
}

static ProfileReader find_profile_reader(DriverManager manager) {
  void *library = NULL;
  for (const char *const *name = INSTALLER_LIBRARIES[manager]; *name && !library; name++) {
    library = dlopen(*name, RTLD_LAZY | RTLD_LOCAL);
  }
  /* A client with the driver manager built in has no separate installer library. */
  return (ProfileReader)dlsym(library ? library : RTLD_DEFAULT, "SQLGetPrivateProfileString");
}

void platform_read_dsn(DriverManager manager, const char *dsn, const char *keyword, char *buffer, int capacity) {
  static ProfileReader readers[2];
  /* iODBC's reader is not safe across threads. */
  posix_lock_process();
  if (!readers[manager]) readers[manager] = find_profile_reader(manager);
  if (readers[manager]) readers[manager](dsn, keyword, "", buffer, capacity, "odbc.ini");
  posix_unlock_process();
}

PromptOutcome platform_prompt(void *window, struct Keywords *keywords, const char *problem) {
  (void)window, (void)keywords, (void)problem;
  return PROMPT_UNAVAILABLE;
}
