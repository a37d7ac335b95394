#include <stddef.h>

#include "../handles/diagnostics.h"
#include "statement.h"

#define OPTION(member) offsetof(StatementOptions, member)
#define ANY ((SQLULEN)-1)

typedef struct {
  SQLINTEGER attribute;
  size_t offset;
  SQLULEN least, most;
  bool shapes_cursor;
} Option;

static const Option OPTIONS[] = {
    {SQL_ATTR_ASYNC_ENABLE, OPTION(async_enable), 0, 1, false},
    {SQL_ATTR_CONCURRENCY, OPTION(concurrency), SQL_CONCUR_READ_ONLY, SQL_CONCUR_VALUES, true},
    {SQL_ATTR_CURSOR_SENSITIVITY, OPTION(sensitivity), SQL_UNSPECIFIED, SQL_SENSITIVE, true},
    {SQL_ATTR_CURSOR_TYPE, OPTION(cursor_type), SQL_CURSOR_FORWARD_ONLY, SQL_CURSOR_STATIC, true},
    {SQL_ATTR_ENABLE_AUTO_IPD, OPTION(enable_auto_ipd), 0, 1, false},
    {SQL_ATTR_FETCH_BOOKMARK_PTR, OPTION(fetch_bookmark_ptr), 0, ANY, false},
    {SQL_ATTR_KEYSET_SIZE, OPTION(keyset_size), 0, ANY, false},
    {SQL_ATTR_MAX_LENGTH, OPTION(max_length), 0, ANY, false},
    {SQL_ATTR_MAX_ROWS, OPTION(max_rows), 0, ANY, false},
    {SQL_ATTR_METADATA_ID, OPTION(metadata_id), 0, 1, false},
    {SQL_ATTR_NOSCAN, OPTION(noscan), 0, 1, false},
    {SQL_ATTR_QUERY_TIMEOUT, OPTION(query_timeout), 0, ANY, false},
    {SQL_ATTR_RETRIEVE_DATA, OPTION(retrieve_data), 0, 1, false},
    {SQL_ATTR_SIMULATE_CURSOR, OPTION(simulate_cursor), SQL_SC_NON_UNIQUE, SQL_SC_UNIQUE, true},
    {SQL_ATTR_USE_BOOKMARKS, OPTION(use_bookmarks), SQL_UB_OFF, SQL_UB_VARIABLE, true},
    {SQL_ROWSET_SIZE, OPTION(rowset_size), 1, INT32_MAX, false},
};

/* The attributes that are another name for a field of a descriptor's header. */
typedef struct {
  SQLINTEGER attribute, descriptor;
  SQLSMALLINT field;
} Alias;

static const Alias ALIASES[] = {
    {SQL_ATTR_PARAM_BIND_OFFSET_PTR, SQL_ATTR_APP_PARAM_DESC, SQL_DESC_BIND_OFFSET_PTR},
    {SQL_ATTR_PARAM_BIND_TYPE, SQL_ATTR_APP_PARAM_DESC, SQL_DESC_BIND_TYPE},
    {SQL_ATTR_PARAM_OPERATION_PTR, SQL_ATTR_APP_PARAM_DESC, SQL_DESC_ARRAY_STATUS_PTR},
    {SQL_ATTR_PARAMSET_SIZE, SQL_ATTR_APP_PARAM_DESC, SQL_DESC_ARRAY_SIZE},
    {SQL_ATTR_PARAM_STATUS_PTR, SQL_ATTR_IMP_PARAM_DESC, SQL_DESC_ARRAY_STATUS_PTR},
    {SQL_ATTR_PARAMS_PROCESSED_PTR, SQL_ATTR_IMP_PARAM_DESC, SQL_DESC_ROWS_PROCESSED_PTR},
    {SQL_ATTR_ROW_BIND_OFFSET_PTR, SQL_ATTR_APP_ROW_DESC, SQL_DESC_BIND_OFFSET_PTR},
    {SQL_ATTR_ROW_BIND_TYPE, SQL_ATTR_APP_ROW_DESC, SQL_DESC_BIND_TYPE},
    {SQL_ATTR_ROW_OPERATION_PTR, SQL_ATTR_APP_ROW_DESC, SQL_DESC_ARRAY_STATUS_PTR},
    {SQL_ATTR_ROW_ARRAY_SIZE, SQL_ATTR_APP_ROW_DESC, SQL_DESC_ARRAY_SIZE},
    {SQL_ATTR_ROW_STATUS_PTR, SQL_ATTR_IMP_ROW_DESC, SQL_DESC_ARRAY_STATUS_PTR},
    {SQL_ATTR_ROWS_FETCHED_PTR, SQL_ATTR_IMP_ROW_DESC, SQL_DESC_ROWS_PROCESSED_PTR},
};

/* Some 24 days, which is the longest that a timer in the engine can be. */
enum { MAX_TIMEOUT_SECONDS = INT32_MAX / 1000 };

StatementOptions statement_default_options(const Connection *connection) {
  return (StatementOptions){
      .async_enable = connection->async_enable,
      .concurrency = SQL_CONCUR_READ_ONLY,
      .metadata_id = connection->metadata_id,
      .retrieve_data = SQL_RD_ON,
      .rowset_size = 1,
      .simulate_cursor = SQL_SC_UNIQUE,
  };
}

static const Option *find_option(SQLINTEGER attribute) {
  for (size_t i = 0; i < COUNT_OF(OPTIONS); i++) {
    if (OPTIONS[i].attribute == attribute) return &OPTIONS[i];
  }
  return NULL;
}

static const Alias *find_alias(SQLINTEGER attribute) {
  for (size_t i = 0; i < COUNT_OF(ALIASES); i++) {
    if (ALIASES[i].attribute == attribute) return &ALIASES[i];
  }
  return NULL;
}

static SQLULEN *option_in(Statement *statement, const Option *option) {
  return (SQLULEN *)((char *)&statement->options + option->offset);
}

static Descriptor *descriptor_named(Statement *statement, SQLINTEGER attribute) {
  switch (attribute) {
    case SQL_ATTR_APP_ROW_DESC: return statement->ard;
    case SQL_ATTR_APP_PARAM_DESC: return statement->apd;
    case SQL_ATTR_IMP_ROW_DESC: return &statement->ird;
    case SQL_ATTR_IMP_PARAM_DESC: return &statement->ipd;
    default: return NULL;
  }
}

static SQLRETURN post_unknown(Statement *statement, SQLINTEGER attribute) {
  return post(&statement->handle, "HY092", "There is no statement attribute %d that can be used so.", (int)attribute);
}

SQLRETURN statement_get_attribute(Statement *statement, SQLINTEGER attribute, Output output) {
  const Option *option = find_option(attribute);
  const Alias *alias = find_alias(attribute);
  FieldValue value = {0};
  if (option) {
    value.number = (SQLLEN)*option_in(statement, option);
  } else if (alias) {
    descriptor_read_field(descriptor_named(statement, alias->descriptor), 0, alias->field, &value, &statement->handle);
  } else if (descriptor_named(statement, attribute)) {
    value.number = (SQLLEN)(intptr_t)descriptor_named(statement, attribute);
  } else if (attribute == SQL_ATTR_CURSOR_SCROLLABLE) {
    value.number = statement->options.cursor_type != SQL_CURSOR_FORWARD_ONLY;
  } else if (attribute == SQL_ATTR_ROW_NUMBER || attribute == SQL_GET_BOOKMARK) {
    if (cursor_require_rowset(statement)) return SQL_ERROR;
    value.number = (SQLLEN)fetch_bookmark(statement, statement->cursor.current).integer;
  } else {
    return post_unknown(statement, attribute);
  }
  /* These attributes had 32 bits before ODBC 3.8, and an older client says so with its buffer's size. */
  return output_number(value.number, output.capacity == sizeof(SQLINTEGER) ? sizeof(SQLINTEGER) : sizeof(SQLLEN),
                       output);
}

static SQLRETURN set_descriptor(Statement *statement, Descriptor **slot, Descriptor *own, SQLHANDLE given) {
  Descriptor *descriptor = given ? handle_check(given, SQL_HANDLE_DESC) : own;
  if (!descriptor || descriptor->handle.connection != statement->handle.connection) {
    return post(&statement->handle, "HY024", "That is not a descriptor of this connection.");
  }
  if (descriptor != own && descriptor->owner) {
    return post(&statement->handle, "HY017", "Only a descriptor from SQLAllocHandle can be shared.");
  }
  *slot = descriptor;
  return SQL_SUCCESS;
}

/* ADO and PHP find out what there is by asking for more, and give up on an error. */
static SQLULEN nearest_supported(Statement *statement, SQLINTEGER attribute, SQLULEN value) {
  SQLULEN nearest = value;
  if (attribute == SQL_ATTR_CURSOR_TYPE && value != SQL_CURSOR_FORWARD_ONLY) nearest = SQL_CURSOR_STATIC;
  if (attribute == SQL_ATTR_CONCURRENCY && value != SQL_CONCUR_READ_ONLY) nearest = SQL_CONCUR_VALUES;
  if (attribute == SQL_ATTR_SIMULATE_CURSOR) nearest = SQL_SC_UNIQUE;
  if (attribute == SQL_ATTR_QUERY_TIMEOUT && value > MAX_TIMEOUT_SECONDS) nearest = MAX_TIMEOUT_SECONDS;
  if (nearest != value)
    post(&statement->handle, "01S02", "Attribute %d is %u instead.", (int)attribute, (unsigned)nearest);
  return nearest;
}

static void reconcile(StatementOptions *options, SQLINTEGER changed) {
  if (changed == SQL_ATTR_CURSOR_SENSITIVITY && options->sensitivity == SQL_INSENSITIVE) {
    options->cursor_type = SQL_CURSOR_STATIC;
    options->concurrency = SQL_CONCUR_READ_ONLY;
  } else if (changed == SQL_ATTR_CURSOR_TYPE || changed == SQL_ATTR_CONCURRENCY) {
    bool is_frozen = options->cursor_type == SQL_CURSOR_STATIC && options->concurrency == SQL_CONCUR_READ_ONLY;
    options->sensitivity = is_frozen ? SQL_INSENSITIVE : SQL_UNSPECIFIED;
  }
}

static SQLRETURN set_option(Statement *statement, const Option *option, SQLULEN value) {
  Handle *handle = &statement->handle;
  if (value < option->least || value > option->most) {
    return post(handle, "HY024", "The value is out of range for attribute %d.", (int)option->attribute);
  }
  if (option->shapes_cursor && statement->cursor.is_open) return post(handle, "24000", "Close the cursor first.");
  if (option->attribute == SQL_ATTR_CURSOR_SENSITIVITY && value == SQL_SENSITIVE) {
    return post(handle, "HYC00", "No cursor sees the changes of others.");
  }
  *option_in(statement, option) = nearest_supported(statement, option->attribute, value);
  reconcile(&statement->options, option->attribute);
  statement->converter.max_length = statement->options.max_length;
  return SQL_SUCCESS;
}

SQLRETURN statement_set_attribute(Statement *statement, SQLINTEGER attribute, SQLULEN value) {
  const Option *option = find_option(attribute);
  const Alias *alias = find_alias(attribute);
  if (option) return set_option(statement, option, value);
  if (alias) {
    return descriptor_write_field(descriptor_named(statement, alias->descriptor), 0, alias->field,
                                  (TextIn){.at = (void *)(uintptr_t)value}, &statement->handle);
  }
  switch (attribute) {
    case SQL_ATTR_CURSOR_SCROLLABLE:
      if (value > SQL_SCROLLABLE) return post(&statement->handle, "HY024", "A cursor is scrollable, 1, or not, 0.");
      return statement_set_attribute(statement, SQL_ATTR_CURSOR_TYPE,
                                     value ? SQL_CURSOR_STATIC : SQL_CURSOR_FORWARD_ONLY);
    case SQL_ATTR_APP_ROW_DESC:
      return set_descriptor(statement, &statement->ard, &statement->own_ard, (void *)(uintptr_t)value);
    case SQL_ATTR_APP_PARAM_DESC:
      return set_descriptor(statement, &statement->apd, &statement->own_apd, (void *)(uintptr_t)value);
    case SQL_ATTR_IMP_ROW_DESC:
    case SQL_ATTR_IMP_PARAM_DESC:
      return post(&statement->handle, "HY017", "An implementation descriptor cannot be replaced.");
    default: return post_unknown(statement, attribute);
  }
}

SQLRETURN statement_set_scroll_options(Statement *statement, SQLUSMALLINT concurrency, SQLLEN keyset,
                                       SQLUSMALLINT rowset) {
  SQLULEN type = keyset == SQL_SCROLL_FORWARD_ONLY ? SQL_CURSOR_FORWARD_ONLY
                 : keyset == SQL_SCROLL_STATIC     ? SQL_CURSOR_STATIC
                                                   : SQL_CURSOR_KEYSET_DRIVEN;
  bool failed = statement_set_attribute(statement, SQL_ATTR_CONCURRENCY, concurrency) ||
                statement_set_attribute(statement, SQL_ATTR_CURSOR_TYPE, type) ||
                statement_set_attribute(statement, SQL_ROWSET_SIZE, rowset);
  return failed ? SQL_ERROR : SQL_SUCCESS;
}
