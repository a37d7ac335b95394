/* The private engine as a process: the client must never notice it. */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <sys/wait.h>
#include "harness.h"

static bool file_holds(pid_t pid, const char *name, const char *text) {
  static char contents[1 << 16];
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/%s", pid, name);
  int file = open(path, O_RDONLY);
  if (file < 0) return false;
  ssize_t size = read(file, contents, sizeof contents);
  close(file);
  return size > 0 && memmem(contents, size, text, strlen(text));
}

/* The live engine that a client started: it is the one that inherited this run's ODBCINI and that client's mark. */
static pid_t engine_of(pid_t client) {
  glob_t processes;
  pid_t found = 0;
  glob("/proc/[0-9]*", GLOB_NOSORT, NULL, &processes);
  for (size_t i = 0; i < processes.gl_pathc; i++) {
    pid_t pid = atoi(processes.gl_pathv[i] + strlen("/proc/"));
    bool is_engine = file_holds(pid, "cmdline", "private-engine.cjs") && file_holds(pid, "environ", getenv("ODBCINI"));
    if (is_engine && file_holds(pid, "environ", format("TEST_CLIENT=%d;", client))) found = pid;
  }
  globfree(&processes);
  return found;
}

__attribute__((constructor)) static void mark_client(void) {
  char mark[16];
  snprintf(mark, sizeof mark, "%d;", getpid());
  setenv("TEST_CLIENT", mark, true);
}

static void await_end_of_engine(pid_t client) {
  for (int tries = 0; engine_of(client); tries++) {
    CHECK(tries < 3000);
    usleep(20000);
  }
}

static void kill_engine(void) {
  pid_t engine = engine_of(getpid());
  CHECK(engine > 0 && kill(engine, SIGKILL) == 0);
  await_end_of_engine(getpid());
}

static const char *target_of(pid_t pid, const char *name) {
  char target[256] = "";
  return readlink(format("/proc/%d/%s", pid, name), target, sizeof target - 1) < 0 ? "" : format("%s", target);
}

static volatile sig_atomic_t child_signals;

static void count_signal(int number) { child_signals += number == SIGCHLD; }

TEST("leaves the client no child and no signal, and takes nothing of its own") {
  kill_engine();
  int inherited = fcntl(STDOUT_FILENO, F_DUPFD, 200);
  setenv("NODE_OPTIONS", "--require=/no/such/file.js", true);
  signal(SIGCHLD, count_signal);
  reconnect("");
  signal(SIGCHLD, SIG_DFL);
  unsetenv("NODE_OPTIONS");
  close(inherited);
  pid_t engine = engine_of(getpid());
  EQUAL(child_signals, 0);
  CHECK(waitpid(-1, NULL, WNOHANG | __WALL) == -1 && errno == ECHILD);
  CHECK(getsid(engine) != getsid(0));
  SAME(format("%s %s %s", target_of(engine, "fd/1"), target_of(engine, "fd/2"), target_of(engine, "cwd")),
       "/dev/null /dev/null /");
  SAME(target_of(engine, format("fd/%d", inherited)), "");
}

TEST("stays warm between connections, with the file released") {
  pid_t engine = engine_of(getpid());
  create_numbers(3);
  start_over(SQL_OV_ODBC3);
  CHECK(access(format("%s-wal", database_path()), F_OK) != 0);
  reconnect("");
  CHECK(engine > 0 && engine_of(getpid()) == engine);
}

TEST("gives 08S01 and no SIGPIPE once the engine is dead, and starts another") {
  SQLUINTEGER is_dead;
  SQLRETURN result;
  signal(SIGPIPE, SIG_DFL);
  create_numbers(200000);
  RUN("SELECT n FROM numbers");
  kill_engine();
  while ((result = SQLFetch(stmt)) == SQL_SUCCESS) continue;
  FAILS("08S01", result);
  FAILS("08S01", execute("SELECT 1"));
  DBC_OK(SQLGetConnectAttr(dbc, SQL_ATTR_CONNECTION_DEAD, &is_dead, 0, NULL));
  EQUAL(is_dead, SQL_CD_TRUE);
  DBC_OK(SQLDisconnect(dbc));
  DBC_OK(try_connect(connection_string("")));
  allocate_statement();
  SAME(query("SELECT COUNT(*) FROM numbers"), "200000");
}

/* It dies with a transaction open. Its status says which step went wrong. */
static int use_forked_child(void) {
  mark_client();
  if (execute("SELECT 1") != SQL_ERROR || strcmp(state_of(SQL_HANDLE_STMT, stmt), "08S01") != 0) return 1;
  if (SQLDisconnect(dbc) != SQL_SUCCESS || try_connect(connection_string("")) != SQL_SUCCESS) return 2;
  SQLAllocHandle(SQL_HANDLE_STMT, dbc, &stmt);
  if (execute("INSERT INTO numbers VALUES (2)") != SQL_SUCCESS || !engine_of(getpid())) return 3;
  SQLSetConnectAttr(dbc, SQL_ATTR_AUTOCOMMIT, NUMBER(SQL_AUTOCOMMIT_OFF), 0);
  return execute("INSERT INTO numbers VALUES (3)") == SQL_SUCCESS ? 0 : 4;
}

TEST("gives a forked child an engine of its own, which ends when the child does") {
  int status;
  create_numbers(1);
  pid_t child = fork();
  if (child == 0) _exit(use_forked_child());
  EQUAL(waitpid(child, &status, 0), child);
  EQUAL(status, 0);
  await_end_of_engine(child);
  RUN("INSERT INTO numbers VALUES (4)");
  SAME(query("SELECT n FROM numbers"), "1;2;4");
}

static int count_descriptors(void) {
  glob_t found;
  glob("/proc/self/fd/*", GLOB_NOSORT, NULL, &found);
  int count = (int)found.gl_pathc;
  globfree(&found);
  return count;
}

TEST("lets go of the engine's end of a channel after the first reply, or when none comes") {
  int when_connected = count_descriptors();
  pid_t engine = engine_of(getpid());
  start_over(SQL_OV_ODBC3);
  CHECK(engine > 0 && kill(engine, SIGSTOP) == 0);
  /* On a busy machine, the engine's other threads can still answer until one of them takes the signal. */
  for (int tries = 0; !file_holds(engine, "status", "State:\tT"); tries++) {
    CHECK(tries < 3000);
    usleep(20000);
  }
  DBC_OK(SQLSetConnectAttr(dbc, SQL_ATTR_LOGIN_TIMEOUT, NUMBER(1), 0));
  SQLRETURN result = try_connect(connection_string(""));
  kill(engine, SIGCONT);
  EQUAL(result, SQL_ERROR);
  EQUAL(count_descriptors(), when_connected - 1);
  reconnect("");
  EQUAL(count_descriptors(), when_connected);
}
