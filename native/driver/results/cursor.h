/* A statement's cursor. It holds only the batches that its rowset lies in, so memory does not grow with the result. */
#ifndef FMSQL_CURSOR_H
#define FMSQL_CURSOR_H

#include "../statements/binding.h"

/* Rows are counted from 0. */
enum { BEFORE_FIRST_ROW = -1, AFTER_LAST_ROW = -2 };

typedef struct {
  WireReader values;
  SQLUSMALLINT status;
} Row;

/* A row as SQLSetPos left it, in place of the one in the result. */
typedef struct {
  int64_t position;
  uint8_t *values; /* NULL if the row is gone */
  size_t size;
} RowChange;

/* SQLGetData's place in the current row. */
typedef struct {
  int column; /* -1 before the first call */
  SQLSMALLINT c_code;
  bool is_over;
} Piece;

typedef struct {
  bool is_open, keyed, scrollable;
  bool is_held; /* the engine has it open too */
  bool is_done; /* no batch follows this one */
  bool has_failed;
  bool has_locks; /* of FOR UPDATE in autocommit */
  int64_t total;  /* of a scrollable one */

  Frame *batch, *earlier_batches;
  const uint8_t *batch_start;
  int64_t batch_first, batch_end;
  WireReader unread; /* starts at row `next` */
  int64_t next;

  int64_t start;     /* the rowset's first row */
  size_t asked_size; /* the rowset's, which `row_count` may fall short of */
  size_t row_count, current;
  SQLUSMALLINT *statuses; /* the client's array, as it was at the fetch */
  Piece piece;

  size_t cell_count;  /* the columns, and the key if there is one */
  size_t cells_row;   /* the row of the rowset that `cells` holds */
  RowChange *changes; /* in order of position */
  size_t change_count, change_capacity;
} Cursor;

/* Memory that outlives a cursor, so that the statement's next one allocates nothing. */
typedef struct {
  Row *rows;
  WireValue *cells;
  size_t row_capacity, cell_capacity;
} Rowset;

/* cursor.c */
/* Takes over the reply's frame. */
SQLRETURN cursor_open(Statement *statement, const Reply *reply);
/* `tell_engine` is false if the next request ends the cursor anyway. */
void cursor_close(Statement *statement, bool tell_engine);
/* Call it when the cursor has moved past its last row. One that cannot go back gives up its locks. */
void cursor_pass_end(Statement *statement);
/* Empties the rowset, for one that starts at `start`. */
void cursor_start_rowset(Statement *statement, int64_t start, size_t size);
/* Adds the next row to the rowset and reads it into the cells. SQL_NO_DATA at the end of the result. */
SQLRETURN cursor_take_row(Statement *statement);
SQLRETURN cursor_load_cells(Statement *statement, size_t row);
/* Replaces a row of the rowset with a copy of `values`, or marks it deleted if that is NULL. */
SQLRETURN cursor_change_row(Statement *statement, size_t row, const WireReader *values);
/* Posts 24000 otherwise. */
SQLRETURN cursor_require_open(Statement *statement);
SQLRETURN cursor_require_rowset(Statement *statement);
/* Needs a keyed cursor. False if the row is gone. */
bool cursor_key(const Statement *statement, size_t row, int64_t *key);

/* fetch.c */
SQLRETURN fetch_scroll(Statement *statement, SQLSMALLINT orientation, SQLLEN offset);
SQLRETURN fetch_extended(Statement *statement, SQLUSMALLINT orientation, SQLLEN offset, SQLULEN *fetched,
                         SQLUSMALLINT *statuses);
/* Works out the statement's bindings from its bound columns. */
SQLRETURN fetch_bind_columns(Statement *statement);
/* Writes the cells to row `row` of the bound columns, and gives the row's status. */
SQLUSMALLINT fetch_deliver_row(Statement *statement, size_t row);
/* Column 0 is the bookmark. */
WireValue fetch_bookmark(const Statement *statement, size_t row);
SQLSMALLINT fetch_column_type(const Statement *statement, SQLSMALLINT number);

/* columns.c */
SQLRETURN column_bind(Statement *statement, SQLUSMALLINT number, SQLSMALLINT c_code, void *data, SQLLEN capacity,
                      SQLLEN *length);
SQLRETURN column_get_data(Statement *statement, SQLUSMALLINT number, SQLSMALLINT c_code, void *data, SQLLEN capacity,
                          SQLLEN *length);
SQLRETURN column_count(Statement *statement, SQLSMALLINT *count);

typedef struct {
  SQLSMALLINT *type;
  SQLULEN *size;
  SQLSMALLINT *digits, *nullable;
} TypeOutputs;

void output_type(const Handle *handle, const Record *record, TypeOutputs outputs);
SQLRETURN column_describe(Statement *statement, SQLUSMALLINT number, Output name, TypeOutputs outputs);
SQLRETURN column_attribute(Statement *statement, SQLUSMALLINT number, SQLUSMALLINT field, Output text, SQLLEN *numeric);

/* row_operations.c */
SQLRETURN rows_set_position(Statement *statement, SQLULEN row, SQLUSMALLINT operation, SQLUSMALLINT lock);
SQLRETURN rows_bulk_operation(Statement *statement, SQLSMALLINT operation);

/* cursor_names.c */
SQLRETURN cursor_set_name(Statement *statement, TextIn name);
SQLRETURN cursor_get_name(Statement *statement, Output name);
/* Tells the engine where each keyed cursor stands, since any statement may say WHERE CURRENT OF. */
void cursor_write_positions(Connection *connection);

#endif
