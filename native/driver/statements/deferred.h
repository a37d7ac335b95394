/* Data at execution: the values that a client sends with SQLPutData, once SQLParamData has asked for them. */
#ifndef FMSQL_DEFERRED_H
#define FMSQL_DEFERRED_H

#include "binding.h"

typedef struct {
  size_t row;
  SQLUSMALLINT number;
  void *token;
  size_t fixed_size, unit; /* of its C type */
  WireWriter data;
  bool is_given, is_null;
} DeferredValue;

typedef SQLRETURN (*Continuation)(Statement *statement);

typedef struct {
  DeferredValue *values; /* in order of row and number */
  size_t count, capacity;
  size_t asked; /* how many SQLParamData has asked for */
  size_t found; /* where deferred_find last was */
  SQLULEN *progress;
  Continuation proceed;
} Deferred;

/* Calls `proceed` once every value is at hand: at once, or from the last SQLParamData. It looks at the statement's
 * bindings in rows `first` to `end`. `progress` may be NULL, or gets the number of the row being asked about. */
SQLRETURN deferred_collect(Statement *statement, const SQLUSMALLINT *operations, size_t first, size_t end,
                           SQLULEN *progress, Continuation proceed);
SQLRETURN deferred_ask(Statement *statement, SQLPOINTER *token);
SQLRETURN deferred_put(Statement *statement, const void *data, SQLLEN length);
/* Call it in the values' order. */
const DeferredValue *deferred_find(Deferred *deferred, size_t row, SQLUSMALLINT number);
void deferred_abandon(Statement *statement);

#endif
