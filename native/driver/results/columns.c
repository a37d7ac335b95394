/* A result's columns: describing them, binding them, and reading one with SQLGetData. */
#include "../handles/diagnostics.h"
#include "../statements/statement.h"

static SQLRETURN post_no_column(Statement *statement, SQLUSMALLINT number) {
  if (number == 0) return post(&statement->handle, "07009", "Column 0 is the bookmark, and bookmarks are off.");
  return post(&statement->handle, "07009", "The result has no column %u.", (unsigned)number);
}

static bool has_column(const Statement *statement, SQLUSMALLINT number, int count) {
  return number > 0 ? number <= count : statement->options.use_bookmarks != SQL_UB_OFF;
}

static SQLRETURN check_buffer(Statement *statement, SQLSMALLINT c_code, SQLLEN capacity) {
  CType type = c_type_of(c_code);
  if (c_code != SQL_C_DEFAULT && type.class == CLASS_UNKNOWN) {
    return post(&statement->handle, "HY003", "There is no C type %d.", c_code);
  }
  return capacity < 0 ? post_fault(&statement->handle, FAULT_BAD_LENGTH) : SQL_SUCCESS;
}

SQLRETURN column_bind(Statement *statement, SQLUSMALLINT number, SQLSMALLINT c_code, void *data, SQLLEN capacity,
                      SQLLEN *length) {
  bool unbinds = !data && !length;
  if (unbinds && number > statement->ard->count) return SQL_SUCCESS;
  if (!unbinds && !has_column(statement, number, INT16_MAX)) return post_no_column(statement, number);
  if (!unbinds && check_buffer(statement, c_code, capacity)) return SQL_ERROR;
  Record *record = descriptor_record(statement->ard, (SQLSMALLINT)number);
  if (!record) return post_out_of_memory(&statement->handle);
  record_set_type(record, unbinds ? SQL_C_DEFAULT : c_code);
  record->octet_length = unbinds ? 0 : capacity;
  record->data_ptr = data;
  record->indicator_ptr = record->octet_length_ptr = length;
  if (unbinds) descriptor_trim(statement->ard);
  return SQL_SUCCESS;
}

static SQLRETURN choose_conversion(Statement *statement, SQLUSMALLINT number, SQLSMALLINT c_code, SQLLEN capacity,
                                   Conversion *conversion) {
  /* These suit both SQL_C_NUMERIC, for which a precision of 0 is the greatest, and an interval's seconds. */
  static const Record NUMERIC_DEFAULTS = {.precision = 0}, INTERVAL_DEFAULTS = {.precision = 6};
  const Record *record = c_code == SQL_C_NUMERIC ? &NUMERIC_DEFAULTS : &INTERVAL_DEFAULTS;
  if (c_code == SQL_ARD_TYPE) {
    if (!statement->ard->records || number > statement->ard->count) {
      post(&statement->handle, "07009", "The row descriptor has no record %u.", (unsigned)number);
      return SQL_ERROR;
    }
    record = &statement->ard->records[number];
    c_code = record->concise_type;
  }
  *conversion =
      conversion_of(&statement->handle, c_code, fetch_column_type(statement, (SQLSMALLINT)number), record, capacity);
  if (conversion->c.class == CLASS_UNKNOWN || (capacity < 0 && conversion->c.size == 0)) {
    return check_buffer(statement, c_code, capacity);
  }
  return SQL_SUCCESS;
}

SQLRETURN column_get_data(Statement *statement, SQLUSMALLINT number, SQLSMALLINT c_code, void *data, SQLLEN capacity,
                          SQLLEN *length) {
  Cursor *cursor = &statement->cursor;
  bool is_ready = cursor->row_count > 0 && cursor->cells_row == cursor->current && !cursor->has_failed;
  if (!is_ready && (cursor_require_rowset(statement) || cursor_load_cells(statement, cursor->current)))
    return SQL_ERROR;
  if (!has_column(statement, number, statement->ird.count)) return post_no_column(statement, number);
  Conversion conversion;
  if (choose_conversion(statement, number, c_code, capacity, &conversion)) return SQL_ERROR;
  /* Text and binary data can be measured with no buffer. */
  if (!data && (conversion.c.size > 0 || capacity > 0)) return post_fault(&statement->handle, FAULT_NULL_POINTER);

  Piece *piece = &cursor->piece;
  bool continues = piece->column == number && piece->c_code == conversion.c_code;
  if (continues && piece->is_over) return SQL_NO_DATA;
  WireValue value = number > 0 ? statement->rowset.cells[number - 1] : fetch_bookmark(statement, cursor->current);
  SQLLEN size = SQL_NULL_DATA;
  Fault fault;
  if (value.kind == WIRE_NULL) fault = length ? FAULT_NONE : FAULT_NO_INDICATOR;
  else if (continues) fault = convert_rest_to_client(&statement->converter, &conversion, data, &size);
  else fault = convert_to_client(&statement->converter, &conversion, &value, data, &size);
  *piece = (Piece){fault_is_error(fault) ? -1 : number, conversion.c_code, fault != FAULT_TRUNCATED};
  if (length && !fault_is_error(fault)) *length = size;
  return fault ? post_value_fault(&statement->handle, fault, "Column", cursor->current + 1, number) : SQL_SUCCESS;
}

static SQLRETURN require_description(Statement *statement) {
  if (statement_is_described(statement)) return SQL_SUCCESS;
  return post(&statement->handle, "HY010", "Prepare or execute the statement first.");
}

SQLRETURN column_count(Statement *statement, SQLSMALLINT *count) {
  if (require_description(statement)) return SQL_ERROR;
  if (count) *count = statement->ird.count;
  return SQL_SUCCESS;
}

static SQLRETURN require_column(Statement *statement, SQLUSMALLINT number) {
  if (require_description(statement)) return SQL_ERROR;
  if (statement->ird.count == 0) return post(&statement->handle, "07005", "The statement has no result.");
  return has_column(statement, number, statement->ird.count) ? SQL_SUCCESS : post_no_column(statement, number);
}

static SQLSMALLINT type_for_client(const Handle *handle, SQLSMALLINT type) {
  return is_odbc2(handle) ? type_for_odbc2(type) : type;
}

void output_type(const Handle *handle, const Record *record, TypeOutputs outputs) {
  if (outputs.type) *outputs.type = type_for_client(handle, record->concise_type);
  if (outputs.size) *outputs.size = record_size(record);
  if (outputs.digits) *outputs.digits = record_digits(record);
  if (outputs.nullable) *outputs.nullable = record->nullable;
}

SQLRETURN column_describe(Statement *statement, SQLUSMALLINT number, Output name, TypeOutputs outputs) {
  if (require_column(statement, number)) return SQL_ERROR;
  const Record *record = &statement->ird.records[number];
  output_type(&statement->handle, record, outputs);
  return output_text(&statement->handle, record->name, name);
}

/* It answers for ODBC 2's SQLColAttributes too, whose fields differ in these few. */
static SQLRETURN read_attribute(Statement *statement, SQLUSMALLINT number, SQLUSMALLINT field, FieldValue *value) {
  if (field == SQL_DESC_COUNT || field == SQL_COLUMN_COUNT) {
    value->number = statement->ird.count;
    return require_description(statement);
  }
  if (require_column(statement, number)) return SQL_ERROR;
  const Record *record = &statement->ird.records[number];
  switch (field) {
    case SQL_COLUMN_NAME: value->text = record->name ? record->name : ""; return SQL_SUCCESS;
    case SQL_COLUMN_TYPE: value->number = type_for_client(&statement->handle, record->concise_type); return SQL_SUCCESS;
    case SQL_COLUMN_LENGTH: value->number = record->octet_length; return SQL_SUCCESS;
    case SQL_COLUMN_PRECISION: value->number = (SQLLEN)record_size(record); return SQL_SUCCESS;
    case SQL_COLUMN_SCALE: value->number = record_digits(record); return SQL_SUCCESS;
    case SQL_COLUMN_NULLABLE: value->number = record->nullable; return SQL_SUCCESS;
    default:
      return descriptor_read_field(&statement->ird, (SQLSMALLINT)number, (SQLSMALLINT)field, value, &statement->handle);
  }
}

SQLRETURN column_attribute(Statement *statement, SQLUSMALLINT number, SQLUSMALLINT field, Output text,
                           SQLLEN *numeric) {
  FieldValue value = {0};
  if (read_attribute(statement, number, field, &value)) return SQL_ERROR;
  if (value.text) return output_text(&statement->handle, value.text, text);
  text.at = numeric;
  return output_number(value.number, sizeof *numeric, text);
}
