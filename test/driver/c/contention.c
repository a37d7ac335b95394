/* Several connections add to one number at once. Each addition that is acknowledged must be in the sum. */
#include <pthread.h>

#include "harness.h"

enum { USERS = 3, ADDITIONS = 40 };

typedef struct {
  SQLHDBC dbc;
  SQLHSTMT cursor, change;
  SQLINTEGER n;
  bool has_failed;
} User;

static bool succeeds(User *user, SQLRETURN result) {
  user->has_failed |= result != SQL_SUCCESS;
  return result == SQL_SUCCESS;
}

/* It reads the row again only after a conflict. */
static void *add_by_position(void *argument) {
  User *user = argument;
  succeeds(user, SQLSetStmtAttr(user->cursor, SQL_ATTR_CONCURRENCY, NUMBER(SQL_CONCUR_VALUES), 0));
  succeeds(user, SQLExecDirect(user->cursor, NAMED("SELECT n FROM numbers")));
  succeeds(user, SQLFetch(user->cursor));
  for (int added = 0; added < ADDITIONS && !user->has_failed;) {
    user->n++;
    SQLRETURN result = SQLSetPos(user->cursor, 1, SQL_UPDATE, SQL_LOCK_NO_CHANGE);
    SQLCHAR state[6] = "";
    SQLGetDiagRec(SQL_HANDLE_STMT, user->cursor, 1, state, NULL, NULL, 0, NULL);
    if (strcmp((char *)state, "01001") == 0)
      succeeds(user, SQLSetPos(user->cursor, 1, SQL_REFRESH, SQL_LOCK_NO_CHANGE));
    else added += succeeds(user, result);
  }
  return NULL;
}

/* The last cursor stays open, past its last row, where it must hold no lock. */
static void *add_for_update(void *argument) {
  User *user = argument;
  succeeds(user, SQLSetCursorName(user->cursor, NAMED("c")));
  succeeds(user, SQLPrepare(user->change, NAMED("UPDATE numbers SET n = ? WHERE CURRENT OF c")));
  succeeds(user, SQLBindParameter(user->change, 1, SQL_PARAM_INPUT, SQL_C_SLONG, SQL_INTEGER, 0, 0, &user->n, 0, NULL));
  for (int added = 0; added < ADDITIONS && !user->has_failed; added++) {
    succeeds(user, SQLFreeStmt(user->cursor, SQL_CLOSE));
    succeeds(user, SQLExecDirect(user->cursor, NAMED("SELECT n FROM numbers FOR UPDATE")));
    succeeds(user, SQLFetch(user->cursor));
    user->n++;
    succeeds(user, SQLExecute(user->change));
  }
  user->has_failed |= SQLFetch(user->cursor) != SQL_NO_DATA;
  return NULL;
}

static void add_together(void *(*add)(void *)) {
  User users[USERS] = {0};
  pthread_t threads[USERS];
  create_numbers(1);
  for (User *user = users; user < users + USERS; user++) {
    EQUAL(SQLAllocHandle(SQL_HANDLE_DBC, env, &user->dbc), SQL_SUCCESS);
    CHECK(SQL_SUCCEEDED(SQLDriverConnect(user->dbc, NULL, NAMED(connection_string("LockTimeout=60")), NULL, 0, NULL,
                                         SQL_DRIVER_NOPROMPT)));
    EQUAL(SQLAllocHandle(SQL_HANDLE_STMT, user->dbc, &user->cursor), SQL_SUCCESS);
    EQUAL(SQLAllocHandle(SQL_HANDLE_STMT, user->dbc, &user->change), SQL_SUCCESS);
    EQUAL(SQLBindCol(user->cursor, 1, SQL_C_SLONG, &user->n, 0, NULL), SQL_SUCCESS);
  }
  for (int i = 0; i < USERS; i++) pthread_create(&threads[i], NULL, add, &users[i]);
  for (int i = 0; i < USERS; i++) pthread_join(threads[i], NULL);
  for (User *user = users; user < users + USERS; user++) {
    CHECK(!user->has_failed);
    EQUAL(SQLDisconnect(user->dbc), SQL_SUCCESS);
    EQUAL(SQLFreeHandle(SQL_HANDLE_DBC, user->dbc), SQL_SUCCESS);
  }
  SAME(query("SELECT n FROM numbers"), format("%d", 1 + USERS * ADDITIONS));
}

TEST("loses no addition that SQLSetPos makes") { add_together(add_by_position); }

TEST("loses no addition that FOR UPDATE and WHERE CURRENT OF make in autocommit") { add_together(add_for_update); }
