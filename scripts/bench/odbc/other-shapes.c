/* Workloads on tables of other shapes, so that speed on the standard ones is not all that is known.
 * It prints as odbc-bench does, and is built on its parts.
 */
#include <stdbool.h>

#define main run_standard_workloads
#include "odbc-bench.c"
#undef main

enum { MOST_COLUMNS = 100, LARGEST_CELL = 30000, PIECE = 8192, NEW_STATEMENTS = 2000, COMMITS = 1000 };

typedef struct {
  const char *name;
  int columns, cell_size;
  /* The share of the standard count of rows, and of the cells, that it has. */
  int one_row_in, one_cell_in;
  bool is_binary;
} Shape;

static const Shape SHAPES[] = {
    {"wide", MOST_COLUMNS, 12, 30, 1, false},
    {"sparse", 40, 12, 6, 13, false},
    {"long_text", 1, 10000, 100, 1, false},
    {"containers", 1, LARGEST_CELL, 200, 1, true},
};
static const Shape *shape;

static void create_table(void) {
  char sql[MOST_COLUMNS * 32] = "CREATE TABLE bench_shape (id INT", dbms[64] = "";
  DBC(SQLGetInfo(dbc, SQL_DBMS_NAME, dbms, sizeof dbms, NULL));
  const char *binary = strstr(dbms, "PostgreSQL") ? "BYTEA" : "BLOB";
  const char *type = shape->is_binary ? binary : shape->columns > 1 ? "VARCHAR(20)" : "TEXT";
  for (int column = 0; column < shape->columns; column++) sprintf(sql + strlen(sql), ", c%d %s", column, type);
  SQLAllocHandle(SQL_HANDLE_STMT, dbc, &stmt);
  SQLExecDirect(stmt, (SQLCHAR *)"DROP TABLE bench_shape", SQL_NTS);
  run(strcat(sql, ")"));
  SQLFreeHandle(SQL_HANDLE_STMT, stmt);
}

/* A row at a time, as pyodbc's executemany writes. */
static uint64_t insert_rows(void) {
  static char cell[LARGEST_CELL];
  char sql[MOST_COLUMNS * 4 + 64] = "INSERT INTO bench_shape VALUES (?";
  SQLLEN lengths[MOST_COLUMNS];
  SQLINTEGER id = 0;
  uint32_t noise = 1;
  for (int column = 0; column < shape->columns; column++) strcat(sql, ", ?");
  for (int i = 0; i < LARGEST_CELL; i++) cell[i] = (char)('a' + ((noise = noise * 1103515245 + 12345) >> 16) % 26);
  set_autocommit(0);
  STMT(SQLPrepare(stmt, (SQLCHAR *)strcat(sql, ")"), SQL_NTS));
  STMT(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_SLONG, SQL_INTEGER, 0, 0, &id, 0, NULL));
  for (int column = 0; column < shape->columns; column++)
    STMT(SQLBindParameter(stmt, column + 2, SQL_PARAM_INPUT, shape->is_binary ? SQL_C_BINARY : SQL_C_CHAR,
                          shape->is_binary ? SQL_VARBINARY : SQL_VARCHAR, shape->cell_size, 0, cell + column,
                          shape->cell_size, &lengths[column]));
  for (; id < rows / shape->one_row_in; id++) {
    for (int column = 0; column < shape->columns; column++)
      lengths[column] = (id + column) % shape->one_cell_in == 0 ? shape->cell_size : SQL_NULL_DATA;
    STMT(SQLExecute(stmt));
  }
  commit();
  set_autocommit(1);
  return id;
}

static uint64_t fetch_pieces(void) {
  uint64_t sum = 0;
  unsigned char piece[PIECE];
  SQLSMALLINT type = shape->is_binary ? SQL_C_BINARY : SQL_C_CHAR;
  SQLLEN length;
  run("SELECT * FROM bench_shape");
  while (STMT(SQLFetch(stmt)) != SQL_NO_DATA)
    for (int column = 0; column < shape->columns; column++) {
      SQLRETURN result = STMT(SQLGetData(stmt, column + 2, type, piece, PIECE, &length));
      if (length != SQL_NULL_DATA) sum += length + piece[0] + piece[5];
      while (result == SQL_SUCCESS_WITH_INFO) result = STMT(SQLGetData(stmt, column + 2, type, piece, PIECE, &length));
    }
  return sum;
}

/* No two have the same text apart from their literals, so no cache of plans helps. */
static uint64_t lookup_new_names(void) {
  uint64_t sum = 0;
  char sql[128];
  for (int i = 0; i < NEW_STATEMENTS; i++) {
    snprintf(sql, sizeof sql, "SELECT amount AS a%d, note FROM bench_orders WHERE id = %ld AND city <> 'city'", i,
             i * 7919L % rows);
    run(sql);
    sum += sum_first_column();
  }
  return sum;
}

/* No two have the same words and signs either, so each is parsed in full. */
static uint64_t lookup_new_shapes(void) {
  static const char *const ITEMS[] = {"id", "-id", "id + 1", "o.id", "ABS(id)", "(id)", "id AS n"};
  uint64_t sum = 0;
  char sql[192];
  for (int i = 0; i < NEW_STATEMENTS; i++) {
    snprintf(sql, sizeof sql, "SELECT amount, %s, %s, %s, %s FROM bench_orders o WHERE id = %ld", ITEMS[i % 7],
             ITEMS[i / 7 % 7], ITEMS[i / 49 % 7], ITEMS[i / 343 % 7], i * 7919L % rows);
    run(sql);
    sum += sum_first_column();
  }
  return sum;
}

/* Functions on every row, as a summary sheet has them. */
static uint64_t summarize(void) {
  run("SELECT COUNT(*), SUBSTR(note, 7, 1), UPPER(TRIM(city)) FROM bench_orders"
      " WHERE ABS(amount * 3 - 1000) > 0.005 AND REPLACE(note, 'side', 'back') LIKE '%back%'"
      " GROUP BY SUBSTR(note, 7, 1), UPPER(TRIM(city))");
  return sum_first_column();
}

static uint64_t sort_text(void) {
  run("SELECT amount FROM bench_orders ORDER BY city, note");
  return sum_first_column();
}

/* Each is a transaction of its own, as when a person edits in Access. */
static uint64_t commit_rows(void) {
  SQLINTEGER id;
  STMT(SQLPrepare(stmt, (SQLCHAR *)"UPDATE bench_orders SET customer = customer + 1 WHERE id = ?", SQL_NTS));
  STMT(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_SLONG, SQL_INTEGER, 0, 0, &id, 0, NULL));
  for (long i = 0; i < COMMITS; i++) {
    id = i * 7919 % rows;
    STMT(SQLExecute(stmt));
  }
  return COMMITS;
}

int main(int argc, char **argv) {
  if (argc < 3) return fprintf(stderr, "usage: other-shapes 'CONNECTION STRING' ROWS\n"), 2;
  connection_string = argv[1];
  rows = (atol(argv[2]) + BLOCK - 1) / BLOCK * BLOCK;
  SQLAllocHandle(SQL_HANDLE_ENV, SQL_NULL_HANDLE, &env);
  SQLSetEnvAttr(env, SQL_ATTR_ODBC_VERSION, (SQLPOINTER)SQL_OV_ODBC3, 0);
  dbc = connect_source();
  for (shape = SHAPES; shape < SHAPES + sizeof SHAPES / sizeof *SHAPES; shape++) {
    char name[64];
    create_table();
    snprintf(name, sizeof name, "insert_%s", shape->name);
    measure(name, insert_rows);
    snprintf(name, sizeof name, "fetch_%s", shape->name);
    measure(name, fetch_pieces);
  }
  create_tables();
  SQLAllocHandle(SQL_HANDLE_STMT, dbc, &stmt);
  insert_arrays();
  SQLFreeHandle(SQL_HANDLE_STMT, stmt);
  measure("lookup_new_names", lookup_new_names);
  measure("lookup_new_shapes", lookup_new_shapes);
  measure("summarize", summarize);
  measure("sort_text", sort_text);
  measure("commit_rows", commit_rows);
  SQLDisconnect(dbc);
  return 0;
}
