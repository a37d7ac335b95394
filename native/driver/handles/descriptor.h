/* Descriptors: how columns and parameters look in the client's memory, and in the database. */
#ifndef FMSQL_DESCRIPTOR_H
#define FMSQL_DESCRIPTOR_H

#include "../connecting/reply.h"
#include "../convert/client_text.h"
#include "../convert/types.h"

/* Bits, so that a field can say which roles have it. */
typedef enum { ROLE_APPLICATION = 1, ROLE_ROWS = 2, ROLE_PARAMETERS = 4 } Role;

/* The members have the names of the SQL_DESC_ fields. Those that follow from the type alone are not stored. */
typedef struct {
  SQLSMALLINT concise_type, type, datetime_interval_code, precision, scale;
  SQLINTEGER datetime_interval_precision, num_prec_radix;
  SQLULEN length;
  SQLLEN octet_length;
  /* The client's side. */
  void *data_ptr;
  SQLLEN *indicator_ptr, *octet_length_ptr;
  bool has_scale; /* the client set it */
  /* The database's side. */
  SQLSMALLINT nullable, parameter_type, updatable, rowver;
  SQLINTEGER auto_unique_value;
  SQLLEN display_size;
  char *name, *type_name, *base_table_name, *base_column_name;
} Record;

struct Descriptor {
  Handle handle;
  Role role;
  Statement *owner; /* NULL if the client allocated it */
  Descriptor *next;

  SQLULEN array_size;
  SQLUSMALLINT *array_status_ptr;
  SQLLEN *bind_offset_ptr;
  SQLULEN *rows_processed_ptr;
  SQLINTEGER bind_type;
  SQLSMALLINT count;
  Record *records; /* from 0, the bookmark, to `count`; NULL until one is needed */
  size_t capacity;
};

/* descriptor.c */
void descriptor_init(Descriptor *descriptor, Role role, Statement *owner);
void descriptor_release(Descriptor *descriptor);
SQLRETURN descriptor_new(Connection *connection, SQLHANDLE *out);
SQLRETURN descriptor_free(Descriptor *descriptor);
void descriptor_destroy(Descriptor *descriptor);
/* False if memory runs out. */
bool descriptor_set_count(Descriptor *descriptor, SQLSMALLINT count);
/* Raises the count if need be. NULL if memory runs out. */
Record *descriptor_record(Descriptor *descriptor, SQLSMALLINT number);
/* Lowers the count past the records at the end that are not bound. */
void descriptor_trim(Descriptor *descriptor);
SQLRETURN descriptor_copy(Descriptor *from, Descriptor *to);
bool descriptor_copy_record(const Record *from, Record *to);
/* Sets the three type fields, and the others to that type's defaults. */
void record_set_type(Record *record, SQLSMALLINT concise_type);
/* ODBC's "column size" and "decimal digits". */
SQLULEN record_size(const Record *record);
SQLSMALLINT record_digits(const Record *record);
void record_set_size(Record *record, SQLULEN size, SQLSMALLINT digits);

static inline bool record_is_bound(const Record *record) {
  return record->data_ptr || record->indicator_ptr || record->octet_length_ptr;
}

/* descriptions.c: fills a descriptor from a reply's `columns` or `parameters`, and posts to `handle`. */
SQLRETURN descriptor_describe(Descriptor *descriptor, WireReader descriptions, Handle *handle);

/* descriptor_fields.c. A field's value is `text` if that is not NULL, and else a number of `size` bytes. */
typedef struct {
  const char *text;
  SQLLEN number;
  size_t size;
} FieldValue;

/* These post to `handle`, which may be the statement's. */
SQLRETURN descriptor_read_field(Descriptor *descriptor, SQLSMALLINT number, SQLSMALLINT id, FieldValue *value,
                                Handle *handle);
/* A number or pointer is passed in `value.at`. */
SQLRETURN descriptor_write_field(Descriptor *descriptor, SQLSMALLINT number, SQLSMALLINT id, TextIn value,
                                 Handle *handle);
SQLRETURN descriptor_get_field(Descriptor *descriptor, SQLSMALLINT number, SQLSMALLINT id, Output output);

typedef struct {
  SQLSMALLINT *type, *subtype;
  SQLLEN *length;
  SQLSMALLINT *precision, *scale, *nullable;
} RecordOutputs;

SQLRETURN descriptor_get_record(Descriptor *descriptor, SQLSMALLINT number, Output name, RecordOutputs outputs);
/* Takes the fields that SQLSetDescRec has from `fields`. */
SQLRETURN descriptor_set_record(Descriptor *descriptor, SQLSMALLINT number, const Record *fields);

#endif
