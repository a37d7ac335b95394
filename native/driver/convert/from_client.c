/* From a C type to a parameter's value. The SQL type decides what the value must be, but never cuts or rounds it:
 * clients often give a size or scale that they have only guessed, and the engine knows the field's own. */
#include <math.h>

#include "convert.h"
#include "decimal.h"
#include "hexadecimal.h"
#include "interval.h"
#include "moment.h"
#include "scanner.h"

/* TINYINT is signed in some data sources and unsigned in others, so it takes both ranges. */
static bool fits_integer_type(SqlType type, bool negative, uint64_t magnitude) {
  if (type.class == CLASS_BIT) return !negative && magnitude <= 1;
  if (type.default_c_type == SQL_C_SLONG) return magnitude <= (uint64_t)INT32_MAX + negative;
  if (type.default_c_type == SQL_C_SBIGINT) return magnitude <= (uint64_t)INT64_MAX + negative;
  if (type.default_c_type == SQL_C_SSHORT) return magnitude <= (uint64_t)INT16_MAX + negative;
  return magnitude <= (negative ? 128u : 255u);
}

static bool is_whole(SqlType type) { return type.class == CLASS_BIT || type.class == CLASS_INTEGER; }

static Fault write_decimal(const Decimal *decimal, SqlType type, WireWriter *out) {
  if (type.class == CLASS_TEXT) {
    char text[DECIMAL_MAX_DIGITS + 32];
    wire_write_text(out, text, decimal_to_text(decimal, text));
    return FAULT_NONE;
  }
  if (!class_is_number(type.class)) return FAULT_RESTRICTED;
  if (is_whole(type)) {
    uint64_t magnitude;
    Fault fault = decimal_to_integer(decimal, &magnitude);
    if (fault_is_error(fault) || !fits_integer_type(type, decimal->negative, magnitude)) return FAULT_OUT_OF_RANGE;
    if (fault && type.class == CLASS_BIT) return FAULT_NOT_A_BIT;
  }
  decimal_write(decimal, out);
  return FAULT_NONE;
}

static Fault from_integer(const Conversion *conversion, const void *data, WireWriter *out) {
  union {
    uint8_t u8;
    uint16_t u16;
    uint32_t u32;
    uint64_t u64;
  } raw;
  CType type = conversion->c;
  uint64_t bits;
  if (type.size == 4) bits = (memcpy(&raw, data, 4), raw.u32);
  else if (type.size == 8) bits = (memcpy(&raw, data, 8), raw.u64);
  else if (type.size == 2) bits = (memcpy(&raw, data, 2), raw.u16);
  else bits = (memcpy(&raw, data, 1), raw.u8);
  uint64_t sign = type.is_signed ? (uint64_t)1 << (8 * type.size - 1) : 0;
  bool negative = bits & sign;
  bits = (bits ^ sign) - sign;
  uint64_t magnitude = negative ? 0 - bits : bits;
  if (type.class == CLASS_BIT && magnitude > 1) return FAULT_OUT_OF_RANGE;
  if (class_is_number(conversion->sql.class) && (negative || magnitude <= INT64_MAX)) {
    if (is_whole(conversion->sql) && !fits_integer_type(conversion->sql, negative, magnitude))
      return FAULT_OUT_OF_RANGE;
    wire_write_integer(out, (int64_t)bits);
    return FAULT_NONE;
  }
  Decimal decimal;
  decimal_from_integer(&decimal, negative, magnitude);
  return write_decimal(&decimal, conversion->sql, out);
}

/* pandas and R send NaN for a missing number. */
static Fault write_missing(WireWriter *out) {
  wire_write_null(out);
  return FAULT_NONE;
}

static Fault from_real(const Conversion *conversion, const void *data, WireWriter *out) {
  Decimal decimal;
  Fault fault;
  if (conversion->c.size == sizeof(double)) {
    double real;
    memcpy(&real, data, sizeof real);
    if (isnan(real)) return write_missing(out);
    if (isfinite(real) && (conversion->sql.class == CLASS_REAL || conversion->sql.class == CLASS_DECIMAL)) {
      wire_write_real(out, real);
      return FAULT_NONE;
    }
    fault = decimal_from_double(&decimal, real);
  } else {
    float single;
    memcpy(&single, data, sizeof single);
    if (isnan(single)) return write_missing(out);
    fault = decimal_from_float(&decimal, single);
  }
  return fault ? fault : write_decimal(&decimal, conversion->sql, out);
}

static Fault from_numeric(const Conversion *conversion, const SQL_NUMERIC_STRUCT *numeric, WireWriter *out) {
  Decimal decimal;
  decimal_from_numeric(&decimal, numeric, conversion->has_scale ? conversion->scale : numeric->scale);
  return write_decimal(&decimal, conversion->sql, out);
}

static Fault write_moment(WireValue moment, TypeClass class, WireWriter *out) {
  if (class == CLASS_TEXT) {
    char text[MOMENT_TEXT_SIZE];
    wire_write_text(out, text, moment_to_text(&moment, text));
    return FAULT_NONE;
  }
  if (!class_is_moment(class)) return FAULT_RESTRICTED;
  Fault fault = moment.kind == moment_kind_of(class) ? FAULT_NONE : moment_cast(&moment, moment_kind_of(class));
  if (fault) return fault == FAULT_FRACTION_LOST ? FAULT_TIME_LOST : fault;
  wire_write_moment(out, moment.kind, moment.integer);
  return FAULT_NONE;
}

static Fault from_moment(const Conversion *conversion, const void *data, WireWriter *out) {
  SQL_TIMESTAMP_STRUCT time_only;
  if (conversion->c.class == CLASS_TIMESTAMP && conversion->sql.class == CLASS_TIME) {
    /* The date is ignored, so it need not be a valid one. */
    memcpy(&time_only, data, sizeof time_only);
    time_only.year = 1;
    time_only.month = time_only.day = 1;
    data = &time_only;
  }
  WireValue moment;
  Fault fault = moment_from_struct(&moment, moment_kind_of(conversion->c.class), data);
  return fault_is_error(fault) ? fault : fault_worse(fault, write_moment(moment, conversion->sql.class, out));
}

static Fault write_hexadecimal(const uint8_t *text, size_t size, WireWriter *out) {
  if (size % 2 != 0) return FAULT_NOT_HEXADECIMAL;
  wire_write_size(out, 0xC4, size / 2);
  uint8_t *bytes = wire_extend(out, size / 2);
  return !bytes || hexadecimal_decode(text, size / 2, bytes) ? FAULT_NONE : FAULT_NOT_HEXADECIMAL;
}

static Fault write_text_as(SqlType type, const uint8_t *text, size_t size, WireWriter *out) {
  Fault fault = FAULT_NONE;
  if (class_is_number(type.class)) {
    Decimal decimal;
    fault = decimal_from_text(&decimal, text, size);
    return fault ? fault : write_decimal(&decimal, type, out);
  }
  if (class_is_moment(type.class)) {
    WireValue moment;
    fault = moment_from_text(&moment, text, size);
    if (!fault_is_error(fault)) fault = fault_worse(fault, write_moment(moment, type.class, out));
    return fault == FAULT_RESTRICTED ? FAULT_NOT_A_MOMENT : fault;
  }
  if (type.class == CLASS_BINARY) return write_hexadecimal(text, size, out);
  if (type.class == CLASS_GUID) fault = guid_from_text(&(SQLGUID){0}, text, size);
  wire_write_text(out, text, size);
  return fault;
}

static Fault from_text(Converter *converter, const Conversion *conversion, const uint8_t *text, size_t size,
                       WireWriter *out) {
  bool wide = conversion->c_code == SQL_C_WCHAR;
  if (size == 0) {
    wire_write_null(out);
    return FAULT_NONE;
  }
  if (wide || converter->encodings->narrow) {
    buffer_reset(&converter->scratch);
    Fault fault = encoding_decode(converter->encodings, wide, text, size, &converter->scratch);
    if (fault) return fault;
    text = converter->scratch.bytes;
    size = converter->scratch.size;
  } else if (!utf8_is_valid(text, size)) {
    return FAULT_BAD_ENCODING;
  }
  if (conversion->sql.class != CLASS_TEXT) return write_text_as(conversion->sql, text, size, out);
  wire_write_text(out, text, size);
  return FAULT_NONE;
}

static Fault from_binary(Converter *converter, const Conversion *conversion, const void *data, size_t size,
                         WireWriter *out) {
  if (conversion->sql.class == CLASS_BINARY) {
    wire_write_binary(out, data, size);
    return FAULT_NONE;
  }
  /* For any other SQL type, the bytes are those of its default C type. */
  Conversion native = *conversion;
  native.c_code = conversion->sql.default_c_type;
  native.c = c_type_of(native.c_code);
  if (native.c.size > 0 && size != native.c.size) return FAULT_BUFFER_TOO_SMALL;
  return convert_from_client(converter, &native, data, size, out);
}

static Fault from_interval(const Conversion *conversion, const void *data, WireWriter *out) {
  SQL_INTERVAL_STRUCT interval;
  memcpy(&interval, data, sizeof interval);
  return interval_write(&interval, conversion->c_code, conversion->precision, conversion->sql.class, out);
}

static Fault from_guid(TypeClass class, const void *data, WireWriter *out) {
  SQLGUID guid;
  char text[GUID_TEXT_SIZE];
  if (class != CLASS_TEXT && class != CLASS_GUID) return FAULT_RESTRICTED;
  memcpy(&guid, data, sizeof guid);
  guid_to_text(&guid, text);
  wire_write_text(out, text, sizeof text);
  return FAULT_NONE;
}

Fault convert_from_client(Converter *converter, const Conversion *conversion, const void *data, size_t size,
                          WireWriter *out) {
  switch (conversion->c.class) {
    case CLASS_TEXT: return from_text(converter, conversion, data, size, out);
    case CLASS_BINARY: return from_binary(converter, conversion, data, size, out);
    case CLASS_BIT:
    case CLASS_INTEGER: return from_integer(conversion, data, out);
    case CLASS_REAL: return from_real(conversion, data, out);
    case CLASS_DECIMAL: return from_numeric(conversion, data, out);
    case CLASS_DATE:
    case CLASS_TIME:
    case CLASS_TIMESTAMP: return from_moment(conversion, data, out);
    case CLASS_INTERVAL: return from_interval(conversion, data, out);
    case CLASS_GUID: return from_guid(conversion->sql.class, data, out);
    default: return FAULT_RESTRICTED;
  }
}
