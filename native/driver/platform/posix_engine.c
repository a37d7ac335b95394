/* Starts the private engine so that the client never notices it. A short-lived go-between starts it and exits, which
 * leaves the engine to init: the client has no child to wait for, and gets no zombie. */
#include "posix.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>

#ifdef __linux__
#include <sched.h>
#include <sys/syscall.h>
#endif
#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron())
#endif

static const char ENGINE_SCRIPT[] = "../../dist/server/private/private-engine.cjs";

typedef struct {
  char runtime[PATH_MAX], script[PATH_MAX];
  char **environment;
  posix_spawnattr_t attributes;
  posix_spawn_file_actions_t actions;
  int control;
  long descriptor_limit;
} Launch;

static char library_folder[PATH_MAX];

/* At load time, since the driver's path may be relative to a folder that the client later leaves. */
__attribute__((constructor)) static void find_library_folder(void) {
  Dl_info library;
  if (!dladdr(library_folder, &library) || !realpath(library.dli_fname, library_folder)) return;
  *strrchr(library_folder, '/') = '\0';
}

static bool join_path(char *path, const char *folder, size_t folder_size, const char *name, int permission) {
  return snprintf(path, PATH_MAX, "%.*s/%s", (int)folder_size, folder, name) < PATH_MAX &&
         access(path, permission) == 0;
}

static bool find_runtime(char *path) {
  if (join_path(path, library_folder, strlen(library_folder), "node", X_OK)) return true;
  for (const char *entry = getenv("PATH"); entry && *entry;) {
    size_t size = strcspn(entry, ":");
    /* A relative entry would run whatever lies in the client's current folder. */
    if (entry[0] == '/' && join_path(path, entry, size, "node", X_OK)) return true;
    entry += size + (entry[size] == ':');
  }
  return false;
}

static bool starts_with(const char *text, const char *prefix) { return strncmp(text, prefix, strlen(prefix)) == 0; }

/* Settings meant for a client that is itself a Node program would load code into the engine, or stop it. */
static bool is_passed_on(const char *variable) {
  if (starts_with(variable, "NODE_")) return starts_with(variable, "NODE_EXTRA_CA_CERTS=");
  return !starts_with(variable, "LD_PRELOAD=") && !starts_with(variable, "DYLD_INSERT_LIBRARIES=");
}

static char **engine_environment(void) {
  size_t count = 0, kept = 0;
  while (environ && environ[count]) count++;
  char **variables = calloc(count + 1, sizeof *variables);
  for (size_t i = 0; variables && i < count; i++) {
    if (is_passed_on(environ[i])) variables[kept++] = environ[i];
  }
  return variables;
}

#ifdef __APPLE__
/* The kernel closes every descriptor that is not named. Counting up to the limit will not do, as that can be 2^63. */
enum { SPAWN_FLAGS = POSIX_SPAWN_CLOEXEC_DEFAULT };

static void choose_descriptors(Launch *launch) {
  for (int kept = 0; kept <= ENGINE_CONTROL_DESCRIPTOR; kept++) {
    posix_spawn_file_actions_addinherit_np(&launch->actions, kept);
  }
}
#else
enum { SPAWN_FLAGS = 0 };

/* A container's limit can be a thousand million, which would take minutes to count up to. */
static void choose_descriptors(Launch *launch) {
  enum { MOST_CLOSED = 1024 * 1024 };
  long limit = sysconf(_SC_OPEN_MAX);
  launch->descriptor_limit = limit < 0 || limit > MOST_CLOSED ? MOST_CLOSED : limit;
}
#endif

static void close_from(int first, long limit) {
#ifdef SYS_close_range
  if (syscall(SYS_close_range, first, ~0U, 0) == 0) return;
#endif
  for (int descriptor = first; descriptor < limit; descriptor++) close(descriptor);
}

/* Runs in the go-between, where only async-signal-safe calls are allowed. Its exit status is an errno value. */
static int go_between(void *argument) {
  Launch *launch = argument;
  if (setsid() < 0 || dup2(launch->control, ENGINE_CONTROL_DESCRIPTOR) < 0) return errno;
  close_from(ENGINE_CONTROL_DESCRIPTOR + 1, launch->descriptor_limit);
  for (int standard = 0; standard < ENGINE_CONTROL_DESCRIPTOR; standard++) {
    close(standard);
    if (open("/dev/null", O_RDWR) != standard) return errno;
  }
  if (chdir("/") != 0) return errno;
  char *arguments[] = {launch->runtime, launch->script, NULL};
  pid_t engine;
  return posix_spawn(&engine, launch->runtime, &launch->actions, &launch->attributes, arguments, launch->environment);
}

#ifdef __linux__
enum { WAIT_OPTIONS = __WALL };

/* A child with no exit signal raises no SIGCHLD and is hidden from wait(), and sharing memory spares copying it. */
static pid_t start_go_between(Launch *launch) {
  static _Alignas(16) char stack[64 * 1024];
  return clone(go_between, stack + sizeof stack, CLONE_VM | CLONE_VFORK, launch);
}
#else
enum { WAIT_OPTIONS = 0 };

static pid_t start_go_between(Launch *launch) {
  pid_t child = posix_fork_while_locked();
  if (child == 0) _exit(go_between(launch));
  return child;
}
#endif

/* Gives an errno value. */
static int spawn_detached(Launch *launch) {
  sigset_t all, none, before;
  sigfillset(&all);
  sigemptyset(&none);
  posix_spawnattr_init(&launch->attributes);
  posix_spawnattr_setsigdefault(&launch->attributes, &all);
  posix_spawnattr_setsigmask(&launch->attributes, &none);
  posix_spawnattr_setflags(&launch->attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK | SPAWN_FLAGS);
  posix_spawn_file_actions_init(&launch->actions);
  choose_descriptors(launch);

  /* None of the client's handlers may run in the go-between. */
  pthread_sigmask(SIG_SETMASK, &all, &before);
  pid_t child = start_go_between(launch);
  int error = child < 0 ? errno : 0, status = 0;
  if (child > 0 && waitpid(child, &status, WAIT_OPTIONS) == child && WIFEXITED(status)) error = WEXITSTATUS(status);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  posix_spawnattr_destroy(&launch->attributes);
  posix_spawn_file_actions_destroy(&launch->actions);
  return error;
}

bool posix_start_engine(int control, LinkProblem *problem) {
  Launch launch = {.control = control};
  if (!join_path(launch.script, library_folder, strlen(library_folder), ENGINE_SCRIPT, R_OK)) {
    snprintf(problem->text, sizeof problem->text,
             "The engine is missing: cannot read %.800s. Register the driver where it was installed, not a copy of it.",
             launch.script);
    return false;
  }
  if (!find_runtime(launch.runtime)) {
    snprintf(problem->text, sizeof problem->text,
             "The engine needs Node.js 20 or later, and there is no `node` in %.800s or on the PATH.", library_folder);
    return false;
  }
  launch.environment = engine_environment();
  int error = launch.environment ? spawn_detached(&launch) : ENOMEM;
  free(launch.environment);
  if (error != 0) {
    snprintf(problem->text, sizeof problem->text, "Cannot start the engine with %.800s: %s.", launch.runtime,
             strerror(error));
  }
  return error == 0;
}
