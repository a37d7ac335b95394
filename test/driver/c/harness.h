/* Tests of the driver as a C client sees it. test/support/odbc-programs.js links them to a driver manager, or straight
 * to the driver, and each must pass either way. A test starts connected to an empty database of its own. */
#ifndef HARNESS_H
#define HARNESS_H

#include <sql.h>
#include <sqlext.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define S(text) ((SQLCHAR *)(text))
#define NAMED(text) S(text), SQL_NTS
#define ABSENT NULL, 0
#define NUMBER(value) ((SQLPOINTER)(intptr_t)(value))
#ifdef SQL_WCHART_CONVERT
#define W(text) ((SQLWCHAR *)U##text)
#else
#define W(text) ((SQLWCHAR *)u##text)
#endif

extern SQLHENV env;
extern SQLHDBC dbc;
extern SQLHSTMT stmt;
/* No driver manager stands between the test and the driver. */
extern bool is_direct;

void register_test(const char *file, const char *name, void (*body)(void));
#define TEST_AT(line, name)                                                                                      \
  static void test_##line(void);                                                                                 \
  __attribute__((constructor)) static void register_##line(void) { register_test(__FILE__, name, test_##line); } \
  static void test_##line(void)
#define TEST_ON(line, name) TEST_AT(line, name)
#define TEST(name) TEST_ON(__LINE__, name)

_Noreturn void fail(int line, const char *format, ...) __attribute__((format(printf, 2, 3)));
void expect_call(int line, SQLSMALLINT type, SQLHANDLE handle, SQLRETURN actual, SQLRETURN wanted, const char *state);
void expect_number(int line, long long actual, long long wanted);
void expect_text(int line, const void *actual, const char *wanted);

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__, "%s", #condition))
#define EQUAL(actual, wanted) expect_number(__LINE__, (long long)(actual), (long long)(wanted))
#define SAME(actual, wanted) expect_text(__LINE__, actual, wanted)
/* These read the diagnostics of `stmt`, or of `dbc`. */
#define GIVES(result, call) expect_call(__LINE__, SQL_HANDLE_STMT, stmt, call, result, NULL)
#define OK(call) GIVES(SQL_SUCCESS, call)
#define WARNS(state, call) expect_call(__LINE__, SQL_HANDLE_STMT, stmt, call, SQL_SUCCESS_WITH_INFO, state)
#define FAILS(state, call) expect_call(__LINE__, SQL_HANDLE_STMT, stmt, call, SQL_ERROR, state)
#define DBC_OK(call) expect_call(__LINE__, SQL_HANDLE_DBC, dbc, call, SQL_SUCCESS, NULL)
#define DBC_WARNS(state, call) expect_call(__LINE__, SQL_HANDLE_DBC, dbc, call, SQL_SUCCESS_WITH_INFO, state)
#define DBC_FAILS(state, call) expect_call(__LINE__, SQL_HANDLE_DBC, dbc, call, SQL_ERROR, state)
#define DESC_FAILS(descriptor, state, call) expect_call(__LINE__, SQL_HANDLE_DESC, descriptor, call, SQL_ERROR, state)
#define RUN(sql) OK(execute(sql))
#define SET(attribute, value) OK(SQLSetStmtAttr(stmt, attribute, NUMBER(value), 0))

/* The text that these give lasts until the test ends. */
char *format(const char *format, ...) __attribute__((format(printf, 1, 2)));
const char *database_path(void);
const char *connection_string(const char *keywords);
/* Adds a DSN for the test's database, and gives its name. `lines` are further lines of its section. */
const char *add_dsn(const char *lines);
/* The first record's SQLSTATE and message, or empty text. */
const char *state_of(SQLSMALLINT type, SQLHANDLE handle);
const char *message_of(SQLSMALLINT type, SQLHANDLE handle);
/* Reads and closes the result of `stmt`, as "a|b;c|NULL". `columns` is a list such as "3 4", or NULL for all. */
const char *rows(const char *columns);
/* The same for a query, which runs on a statement of its own. */
const char *query(const char *sql);
SQLWCHAR *widen(const char *ascii);

/* Leaves `dbc` allocated, in a new environment, and not connected. */
void start_over(SQLULEN odbc_version);
SQLRETURN try_connect(const char *text);
void allocate_statement(void);
void reconnect(const char *keywords);
/* Closes the cursor of `stmt` and executes. */
SQLRETURN execute(const char *sql);
SQLHANDLE descriptor(SQLINTEGER attribute);
SQLULEN attribute_of(SQLINTEGER attribute);
SQLLEN row_count(void);
/* Makes the table numbers(n), with the rows 1 to `count`. */
void create_numbers(int count);

#endif
