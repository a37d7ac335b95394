/* What the four kinds of handle have in common: a tag, a lock and diagnostic records. */
#ifndef FMSQL_HANDLE_H
#define FMSQL_HANDLE_H

#include "../convert/encoding.h"
#include "../odbc.h"

typedef struct Environment Environment;
typedef struct Connection Connection;
typedef struct Statement Statement;
typedef struct Descriptor Descriptor;

typedef struct {
  char state[6];
  SQLINTEGER code, column;
  SQLLEN row;
  char *message;
} Diagnostic;

typedef struct {
  Diagnostic *records;
  int count;
  int unread; /* the next record for SQLError */
  SQLRETURN return_code;
} Diagnostics;

/* The first member of every handle. A connection shares its lock with its statements and descriptors. */
typedef struct {
  uint32_t tag;
  Lock *lock;
  Environment *environment;
  Connection *connection; /* NULL in an environment */
  const Encodings *encodings;
  Diagnostics diagnostics;
} Handle;

enum { HANDLE_TAG = 0x464D5100 };

static inline SQLSMALLINT handle_type(const Handle *handle) { return (SQLSMALLINT)(handle->tag - HANDLE_TAG); }

/* NULL unless it is a handle of that type. */
static inline void *handle_check(SQLHANDLE handle, SQLSMALLINT type) {
  return handle && ((Handle *)handle)->tag == (uint32_t)(HANDLE_TAG + type) ? handle : NULL;
}

void diagnostics_clear(Handle *handle);

/* Checks and locks the handle, and drops the last call's diagnostics. */
static inline void *handle_enter(SQLHANDLE opaque, SQLSMALLINT type) {
  Handle *handle = handle_check(opaque, type);
  if (!handle) return NULL;
  platform_lock(handle->lock);
  if (handle->diagnostics.count > 0) diagnostics_clear(handle);
  return handle;
}

/* Success becomes SQL_SUCCESS_WITH_INFO if anything was posted, so a function has only to post its warnings. */
static inline SQLRETURN handle_leave(Handle *handle, SQLRETURN result) {
  if (result == SQL_SUCCESS && handle->diagnostics.count > 0) result = SQL_SUCCESS_WITH_INFO;
  handle->diagnostics.return_code = result;
  platform_unlock(handle->lock);
  return result;
}

static inline Handle handle_under(const Handle *parent, SQLSMALLINT type) {
  return (Handle){
      (uint32_t)(HANDLE_TAG + type), parent->lock, parent->environment, parent->connection, parent->encodings, {0}};
}

/* Call it before the handle's memory is freed. */
static inline void handle_release(Handle *handle) {
  diagnostics_clear(handle);
  *(volatile uint32_t *)&handle->tag = 0;
}

/* Grows an array to hold `count` items. The new ones are zeroed. */
static inline bool array_reserve(void *array_address, size_t *capacity, size_t count, size_t item_size) {
  if (count <= *capacity) return true;
  if (count > SIZE_MAX / 4 / item_size) return false;
  size_t grown = count > 2 * *capacity ? count : 2 * *capacity;
  void *before;
  memcpy(&before, array_address, sizeof before);
  char *items = realloc(before, grown * item_size);
  if (!items) return false;
  memset(items + *capacity * item_size, 0, (grown - *capacity) * item_size);
  memcpy(array_address, &items, sizeof items);
  *capacity = grown;
  return true; /* cppcheck-suppress memleak ; it is stored through `array_address` */
}

#endif
