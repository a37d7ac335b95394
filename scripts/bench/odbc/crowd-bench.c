/* 100 connections at once to any ODBC data source: 80 read a row by its key, and 20 commit a change to one.
 * None of them pauses. It prints "name<TAB>figure" lines, and fails on any error or wrong answer.
 *
 *   cc -O2 -pthread crowd-bench.c -lodbc -o crowd-bench && ./crowd-bench 'CONNECTION STRING' ROWS SECONDS
 *
 * -DCLIENTS=N gives another number of connections, in the same proportion.
 */
#include <pthread.h>
#include <sql.h>
#include <sqlext.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#ifndef CLIENTS
#define CLIENTS 100
#endif

enum { WRITERS = CLIENTS / 5, READERS = CLIENTS - WRITERS };

/* Reads all the rows for each of very many rows, so it runs until it is cancelled. */
static const char SLOW_QUERY[] = "SELECT COUNT(*) FROM crowd a, crowd b, crowd c WHERE a.id + b.id + c.id < 0";

typedef struct {
  SQLHDBC dbc;
  SQLHSTMT stmt;
  bool writes;
  unsigned seed;
  float *latencies;
  size_t count, capacity;
} Client;

static SQLHENV env;
static const char *connection_string;
static long rows;
static Client clients[CLIENTS];
static atomic_bool is_over;

static void fail(const char *what) {
  fprintf(stderr, "%s\n", what);
  exit(1);
}

static SQLRETURN check(SQLRETURN rc, SQLSMALLINT type, SQLHANDLE handle) {
  if (SQL_SUCCEEDED(rc)) return rc;
  SQLCHAR state[6] = "", message[512] = "no row";
  SQLGetDiagRec(type, handle, 1, state, NULL, message, sizeof message, NULL);
  fprintf(stderr, "[%s] %s\n", state, message);
  exit(1);
}
#define STMT(client, call) check(call, SQL_HANDLE_STMT, (client)->stmt)
#define DBC(client, call) check(call, SQL_HANDLE_DBC, (client)->dbc)

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + t.tv_nsec / 1e9;
}

static void *connect_client(void *argument) {
  Client *client = argument;
  SQLAllocHandle(SQL_HANDLE_DBC, env, &client->dbc);
  DBC(client,
      SQLDriverConnect(client->dbc, NULL, (SQLCHAR *)connection_string, SQL_NTS, NULL, 0, NULL, SQL_DRIVER_NOPROMPT));
  SQLAllocHandle(SQL_HANDLE_STMT, client->dbc, &client->stmt);
  return NULL;
}

static void run(Client *client, const char *sql) { STMT(client, SQLExecDirect(client->stmt, (SQLCHAR *)sql, SQL_NTS)); }

static void bind_key(Client *client, const char *sql, SQLINTEGER *key) {
  STMT(client, SQLPrepare(client->stmt, (SQLCHAR *)sql, SQL_NTS));
  STMT(client, SQLBindParameter(client->stmt, 1, SQL_PARAM_INPUT, SQL_C_SLONG, SQL_INTEGER, 0, 0, key, 0, NULL));
}

static SQLINTEGER fetch_integer(Client *client) {
  SQLINTEGER value = -1;
  STMT(client, SQLFetch(client->stmt));
  STMT(client, SQLGetData(client->stmt, 1, SQL_C_SLONG, &value, 0, NULL));
  STMT(client, SQLFreeStmt(client->stmt, SQL_CLOSE));
  return value;
}

static void load(Client *client) {
  static SQLINTEGER key;
  run(client, "CREATE TABLE crowd (id INT PRIMARY KEY, visits INT, note VARCHAR(80))");
  DBC(client, SQLSetConnectAttr(client->dbc, SQL_ATTR_AUTOCOMMIT, (SQLPOINTER)SQL_AUTOCOMMIT_OFF, 0));
  bind_key(client, "INSERT INTO crowd VALUES (?, 0, 'Leave the parcel with the neighbour at number 12')", &key);
  for (key = 0; key < rows; key++) STMT(client, SQLExecute(client->stmt));
  DBC(client, SQLEndTran(SQL_HANDLE_DBC, client->dbc, SQL_COMMIT));
  DBC(client, SQLSetConnectAttr(client->dbc, SQL_ATTR_AUTOCOMMIT, (SQLPOINTER)SQL_AUTOCOMMIT_ON, 0));
  STMT(client, SQLFreeStmt(client->stmt, SQL_RESET_PARAMS));
}

static void record(Client *client, double seconds) {
  if (client->count == client->capacity) {
    client->capacity = 2 * client->capacity + 1024;
    float *grown = realloc(client->latencies, client->capacity * sizeof *grown);
    if (!grown) fail("out of memory");
    client->latencies = grown;
  }
  client->latencies[client->count++] = (float)seconds;
}

static void *work(void *argument) {
  Client *client = argument;
  SQLINTEGER key;
  bind_key(client,
           client->writes ? "UPDATE crowd SET visits = visits + 1 WHERE id = ?"
                          : "SELECT id, visits, note FROM crowd WHERE id = ?",
           &key);
  for (client->count = 0; !is_over;) {
    key = (SQLINTEGER)(rand_r(&client->seed) % rows);
    double start = now();
    STMT(client, SQLExecute(client->stmt));
    if (!client->writes && fetch_integer(client) != key) fail("a reader got the wrong row");
    record(client, now() - start);
  }
  return NULL;
}

static void *run_slow_query(void *argument) {
  SQLExecDirect(((Client *)argument)->stmt, (SQLCHAR *)SLOW_QUERY, SQL_NTS);
  if (!is_over) fail("the slow query ended early");
  return NULL;
}

static int compare_floats(const void *left, const void *right) {
  float a = *(const float *)left, b = *(const float *)right;
  return (a > b) - (a < b);
}

static size_t report(const char *name, const char *suffix, int first, int count, double seconds) {
  Client all = {0};
  for (int i = first; i < first + count; i++) {
    for (size_t at = 0; at < clients[i].count; at++) record(&all, clients[i].latencies[at]);
  }
  if (all.count == 0) fail("nothing was done");
  qsort(all.latencies, all.count, sizeof *all.latencies, compare_floats);
  printf("%ss a second%s\t%.0f\n", name, suffix, all.count / seconds);
  printf("%s p99, ms%s\t%.2f\n", name, suffix, 1000 * all.latencies[all.count * 99 / 100]);
  printf("slowest %s, ms%s\t%.2f\n", name, suffix, 1000 * all.latencies[all.count - 1]);
  free(all.latencies);
  return all.count;
}

/* Gives the number of changes that were acknowledged. With no `suffix` it only warms up. */
static size_t measure(const char *suffix, double seconds) {
  pthread_t threads[CLIENTS];
  is_over = false;
  double start = now();
  for (int i = 0; i < CLIENTS; i++) pthread_create(&threads[i], NULL, work, &clients[i]);
  nanosleep(&(struct timespec){(time_t)seconds, 0}, NULL);
  is_over = true;
  size_t changes = 0;
  for (int i = 0; i < CLIENTS; i++) {
    pthread_join(threads[i], NULL);
    if (clients[i].writes) changes += clients[i].count;
  }
  double elapsed = now() - start;
  if (!suffix) return changes;
  report("read", suffix, 0, READERS, elapsed);
  return report("commit", suffix, READERS, WRITERS, elapsed);
}

int main(int argc, char **argv) {
  if (argc != 4) fail("usage: crowd-bench 'CONNECTION STRING' ROWS SECONDS");
  connection_string = argv[1];
  rows = atol(argv[2]);
  double seconds = atof(argv[3]);
  SQLAllocHandle(SQL_HANDLE_ENV, SQL_NULL_HANDLE, &env);
  SQLSetEnvAttr(env, SQL_ATTR_ODBC_VERSION, (SQLPOINTER)SQL_OV_ODBC3, 0);
  Client owner = {0}, slow = {0};
  connect_client(&owner);
  load(&owner);

  double start = now();
  for (int i = 0; i < CLIENTS; i++) {
    clients[i] = (Client){.writes = i >= READERS, .seed = (unsigned)i + 1};
    connect_client(&clients[i]);
  }
  printf("opening all, s\t%.2f\n", now() - start);
  size_t changes = measure(NULL, seconds);
  changes += measure("", seconds);

  pthread_t slow_thread;
  connect_client(&slow);
  is_over = false;
  pthread_create(&slow_thread, NULL, run_slow_query, &slow);
  changes += measure(", beside a slow query", seconds);
  SQLCancel(slow.stmt);
  pthread_join(slow_thread, NULL);

  run(&owner, "SELECT SUM(visits) FROM crowd");
  if ((size_t)fetch_integer(&owner) != changes) fail("the table does not hold every acknowledged change");
  run(&owner, "DROP TABLE crowd");
  return 0;
}
