/* The conversion matrix. The expected values are those of the standard's appendix D. */
#include <math.h>
#include <time.h>
#include "harness.h"

/* MinGW's own strtod is a bit off just below some powers of two. Wine's is exact. */
#ifdef __MINGW32__
#undef strtod
#define strtod(text, end) _strtod_l(text, end, NULL)
#endif

typedef union {
  char text[256];
  int8_t i8;
  uint8_t u8;
  int16_t i16;
  uint16_t u16;
  int32_t i32;
  uint32_t u32;
  int64_t i64;
  uint64_t u64;
  float single;
  double real;
  SQL_DATE_STRUCT date;
  SQL_TIME_STRUCT time;
  SQL_TIMESTAMP_STRUCT stamp;
  SQL_NUMERIC_STRUCT numeric;
  SQL_INTERVAL_STRUCT interval;
  SQLGUID guid;
  SQLWCHAR wide[64];
} Buffer;

static const char *hexadecimal(const void *bytes, SQLLEN size) {
  const char *text = "";
  for (SQLLEN i = 0; i < size; i++) text = format("%s%02x", text, ((const uint8_t *)bytes)[i]);
  return text;
}

static const char *shown(SQLSMALLINT type, const Buffer *b, SQLLEN length) {
  const SQL_DAY_SECOND_STRUCT *span = &b->interval.intval.day_second;
  const SQL_TIMESTAMP_STRUCT *s = &b->stamp;
  const char *text = "";
  switch (type) {
    case SQL_C_CHAR: return b->text;
    case SQL_C_WCHAR:
      for (const SQLWCHAR *at = b->wide; *at; at++) text = format(*at < 128 ? "%s%c" : "%s\\%x", text, *at);
      return text;
    case SQL_C_BINARY: return hexadecimal(b, length);
    case SQL_C_BIT:
    case SQL_C_UTINYINT: return format("%u", b->u8);
    case SQL_C_STINYINT: return format("%d", b->i8);
    case SQL_C_SSHORT: return format("%d", b->i16);
    case SQL_C_USHORT: return format("%u", b->u16);
    case SQL_C_SLONG: return format("%d", b->i32);
    case SQL_C_ULONG: return format("%u", b->u32);
    case SQL_C_SBIGINT: return format("%lld", (long long)b->i64);
    case SQL_C_UBIGINT: return format("%llu", (unsigned long long)b->u64);
    case SQL_C_FLOAT: return format("%.7g", b->single);
    case SQL_C_DOUBLE: return format("%.17g", b->real);
    case SQL_C_NUMERIC: return format("%d %d %s", b->numeric.sign, b->numeric.scale, hexadecimal(b->numeric.val, 16));
    case SQL_C_TYPE_DATE: return format("%d/%u/%u", b->date.year, b->date.month, b->date.day);
    case SQL_C_TYPE_TIME: return format("%u.%u.%u", b->time.hour, b->time.minute, b->time.second);
    case SQL_C_TYPE_TIMESTAMP:
      return format("%d/%u/%u %u.%u.%u %u", s->year, s->month, s->day, s->hour, s->minute, s->second, s->fraction);
    case SQL_C_GUID:
      return format("%x %x %x %s", b->guid.Data1, b->guid.Data2, b->guid.Data3, hexadecimal(b->guid.Data4, 8));
    default:
      return format("%d %d %u %u %u %u %u", b->interval.interval_type, b->interval.interval_sign, span->day, span->hour,
                    span->minute, span->second, span->fraction);
  }
}

/* `wanted` is the SQLSTATE, if there is one, and the value, if there is one. A capacity of 0 is ample. */
typedef struct {
  const char *expression;
  SQLSMALLINT type;
  const char *wanted;
  SQLLEN capacity;
} Reading;

static const char *outcome(SQLRETURN result, const Reading *reading, const Buffer *buffer, SQLLEN length) {
  const char *state = result == SQL_SUCCESS ? "" : state_of(SQL_HANDLE_STMT, stmt);
  if (result == SQL_ERROR) return state;
  if (reading->capacity && length > reading->capacity) length = reading->capacity;
  return format("%s%s%s", state, *state ? " " : "", shown(reading->type, buffer, length));
}

/* Reads each both with SQLGetData and bound, and checks that nothing is written beyond the buffer. */
static void check_readings(const Reading *readings, size_t count) {
  for (size_t i = 0; i < 2 * count; i++) {
    const Reading *reading = &readings[i / 2];
    SQLLEN capacity = reading->capacity ? reading->capacity : (SQLLEN)sizeof(Buffer) - 8, length = 0;
    Buffer buffer;
    memset(&buffer, 0x55, sizeof buffer);
    RUN(format("SELECT %s", reading->expression));
    if (i % 2) OK(SQLBindCol(stmt, 1, reading->type, &buffer, capacity, &length));
    else OK(SQLFetch(stmt));
    SQLRETURN result = i % 2 ? SQLFetch(stmt) : SQLGetData(stmt, 1, reading->type, &buffer, capacity, &length);
    const char *actual = outcome(result, reading, &buffer, length);
    if (strcmp(actual, reading->wanted) != 0 || buffer.text[capacity] != 0x55) {
      fail(__LINE__, "%s as %d: wanted \"%s\", got \"%s\"", reading->expression, reading->type, reading->wanted,
           actual);
    }
    OK(SQLFreeStmt(stmt, SQL_UNBIND));
  }
}

#define READINGS(...) check_readings((Reading[]){__VA_ARGS__}, COUNT_OF(((Reading[]){__VA_ARGS__})))
#define BYTES "b FROM files"
#define KEY "1234567890123456789012345678901234567890123456789012345678"

/* clang-format off */
TEST("reads numbers as every numeric type") {
  READINGS({"0", SQL_C_BIT, "0"}, {"1", SQL_C_BIT, "1"}, {"2", SQL_C_BIT, "22003"}, {"1.5", SQL_C_BIT, "01S07 1"},
           {"-0.5", SQL_C_BIT, "22003"}, {"-128", SQL_C_STINYINT, "-128"}, {"128", SQL_C_STINYINT, "22003"},
           {"-129", SQL_C_STINYINT, "22003"}, {"255", SQL_C_UTINYINT, "255"}, {"256", SQL_C_UTINYINT, "22003"},
           {"-1", SQL_C_UTINYINT, "22003"}, {"-32768", SQL_C_SSHORT, "-32768"}, {"32768", SQL_C_SSHORT, "22003"},
           {"65535", SQL_C_USHORT, "65535"}, {"-2147483648", SQL_C_SLONG, "-2147483648"},
           {"2147483648", SQL_C_SLONG, "22003"}, {"4294967295", SQL_C_ULONG, "4294967295"},
           {"-7.8", SQL_C_SLONG, "01S07 -7"}, {"-0.2", SQL_C_ULONG, "01S07 0"},
           {"-9223372036854775808", SQL_C_SBIGINT, "-9223372036854775808"},
           {"9223372036854775808", SQL_C_SBIGINT, "22003"},
           {"18446744073709551615", SQL_C_UBIGINT, "18446744073709551615"},
           {"18446744073709551616", SQL_C_UBIGINT, "22003"}, {KEY, SQL_C_SBIGINT, "22003"},
           {"0.1", SQL_C_DOUBLE, "0.10000000000000001"}, {KEY, SQL_C_DOUBLE, "1.2345678901234568e+57"},
           {"1E400", SQL_C_DOUBLE, "22003"}, {"0.1", SQL_C_FLOAT, "0.1"}, {"1E39", SQL_C_FLOAT, "22003"},
           {"258", SQL_C_NUMERIC, "1 0 02010000000000000000000000000000"},
           {"-1.5", SQL_C_NUMERIC, "01S07 0 0 01000000000000000000000000000000"},
           {"99999999999999999999999999999999999999", SQL_C_NUMERIC, "1 0 ffffffff3f228a097ac4865aa84c3b4b"},
           {"1E38", SQL_C_NUMERIC, "22003"});
}

TEST("reads numbers as text, and cuts only a fraction") {
  READINGS({"-42", SQL_C_CHAR, "-42"}, {"0.25", SQL_C_CHAR, "0.25"}, {"-0.001", SQL_C_WCHAR, "-0.001"},
           {"0.1 + 0.2", SQL_C_CHAR, "0.3"}, {KEY, SQL_C_CHAR, KEY}, {"1E21", SQL_C_CHAR, "1000000000000000000000"},
           {"1234.56", SQL_C_CHAR, "1234.56", 8}, {"1234.56", SQL_C_CHAR, "01004 1234.5", 7},
           {"1234.56", SQL_C_CHAR, "01004 1234", 5}, {"1234.56", SQL_C_CHAR, "22003", 4},
           {"-100", SQL_C_CHAR, "22003", 4}, {KEY, SQL_C_CHAR, "22003", 25},
           {"1234", SQL_C_WCHAR, "22003", 4 * sizeof(SQLWCHAR)},
           {"CAST(258 AS INT)", SQL_C_TYPE_DATE, "07006"}, {"1", SQL_C_GUID, "07006"},
           {"1.5", SQL_C_BINARY, "000000000000f83f"}, {"1.5", SQL_C_BINARY, "22003", 7});
}

TEST("reads text as every type") {
  READINGS({"'héllo'", SQL_C_CHAR, "héllo"}, {"'héllo'", SQL_C_WCHAR, "h\\e9llo"}, {"'hé'", SQL_C_BINARY, "68c3a9"},
           {"'hello'", SQL_C_CHAR, "01004 hell", 5}, {"'hello'", SQL_C_CHAR, "01004 ", 1},
           {"'hello'", SQL_C_WCHAR, "01004 he", 3 * sizeof(SQLWCHAR) + 1}, {"'hello'", SQL_C_BINARY, "01004 6865", 2},
           {"' -12 '", SQL_C_SLONG, "-12"}, {"'+1.5e2'", SQL_C_SLONG, "150"}, {"'.5'", SQL_C_DOUBLE, "0.5"},
           {"'12.7'", SQL_C_SLONG, "01S07 12"}, {"'1,5'", SQL_C_DOUBLE, "22018"}, {"'1e'", SQL_C_DOUBLE, "22018"},
           {"'NaN'", SQL_C_DOUBLE, "22018"}, {"'.'", SQL_C_SLONG, "22018"}, {"'1e999999'", SQL_C_SLONG, "22003"},
           {"'0e999999'", SQL_C_SLONG, "0"}, {"'2.2250738585072011e-308'", SQL_C_DOUBLE, "2.2250738585072009e-308"},
           {"'2024-02-29'", SQL_C_TYPE_DATE, "2024/2/29"}, {"'2023-02-29'", SQL_C_TYPE_DATE, "22007"},
           {"'{d ''2024-03-15''}'", SQL_C_TYPE_DATE, "2024/3/15"}, {"'03-04-05'", SQL_C_TYPE_DATE, "22018"},
           {"'2024-03-15 08:05:30'", SQL_C_TYPE_DATE, "01S07 2024/3/15"}, {"'08:05:30'", SQL_C_TYPE_DATE, "22018"},
           {"'08:05:30'", SQL_C_TYPE_TIME, "8.5.30"}, {"'08:65:30'", SQL_C_TYPE_TIME, "22007"},
           {"'2024-03-15 08:05:30.5'", SQL_C_TYPE_TIME, "01S07 8.5.30"},
           {"'2024-03-15T08:05:30.25'", SQL_C_TYPE_TIMESTAMP, "2024/3/15 8.5.30 250000000"},
           {"'2024-03-15 24:00:00'", SQL_C_TYPE_TIMESTAMP, "22007"},
           {"'2024-03-15'", SQL_C_TYPE_TIMESTAMP, "2024/3/15 0.0.0 0"},
           {"'01234567-89ab-CDEF-0123-456789ABCDEF'", SQL_C_GUID, "1234567 89ab cdef 0123456789abcdef"},
           {"'01234567'", SQL_C_GUID, "22018"});
}

TEST("reads dates, times and timestamps") {
  READINGS({"DATE '0001-01-01'", SQL_C_CHAR, "0001-01-01"}, {"DATE '4000-12-31'", SQL_C_TYPE_DATE, "4000/12/31"},
           {"DATE '2024-03-15'", SQL_C_CHAR, "22003", 10}, {"DATE '2024-03-15'", SQL_C_WCHAR, "2024-03-15"},
           {"DATE '2024-03-15'", SQL_C_TYPE_TIMESTAMP, "2024/3/15 0.0.0 0"},
           {"DATE '2024-03-15'", SQL_C_TYPE_TIME, "07006"}, {"DATE '2024-03-15'", SQL_C_SLONG, "07006"},
           {"DATE '2024-03-15'", SQL_C_BINARY, "e80703000f00"}, {"TIME '23:59:59'", SQL_C_TYPE_TIME, "23.59.59"},
           {"TIME '08:05:30.25'", SQL_C_TYPE_TIME, "01S07 8.5.30"}, {"TIME '08:05:30.25'", SQL_C_CHAR, "08:05:30.25"},
           {"TIME '08:05:30.25'", SQL_C_CHAR, "01004 08:05:30", 9}, {"TIME '08:05:30'", SQL_C_TYPE_DATE, "07006"},
           {"TIME '24:00:00'", SQL_C_TYPE_TIME, "22008"}, {"TIME '-01:30:00'", SQL_C_TYPE_TIMESTAMP, "22008"},
           {"TIME '-01:30:00'", SQL_C_CHAR, "-01:30:00"}, {"TIME '100:00:01'", SQL_C_CHAR, "100:00:01"},
           {"TIMESTAMP '1899-12-30 23:59:59.000001'", SQL_C_TYPE_TIMESTAMP, "1899/12/30 23.59.59 1000"},
           {"TIMESTAMP '2024-03-15 08:05:30'", SQL_C_CHAR, "2024-03-15 08:05:30"},
           {"TIMESTAMP '2024-03-15 08:05:30'", SQL_C_CHAR, "22003", 19},
           {"TIMESTAMP '2024-03-15 08:05:30'", SQL_C_TYPE_DATE, "01S07 2024/3/15"},
           {"TIMESTAMP '2024-03-15 00:00:00'", SQL_C_TYPE_DATE, "2024/3/15"},
           {"TIMESTAMP '2024-03-15 08:05:30'", SQL_C_TYPE_TIME, "8.5.30"});
}

TEST("reads containers and intervals") {
  RUN("CREATE TABLE files (b BLOB)");
  RUN("INSERT INTO files VALUES (X'00ff10')");
  READINGS({BYTES, SQL_C_BINARY, "00ff10"}, {BYTES, SQL_C_CHAR, "00FF10"},
           {BYTES, SQL_C_WCHAR, "00FF10"}, {BYTES, SQL_C_BINARY, "01004 00ff", 2},
           {BYTES, SQL_C_SLONG, "07006"},
           {"TIME '-49:02:03.5'", SQL_C_INTERVAL_DAY_TO_SECOND, "10 1 2 1 2 3 500000"},
           {"TIME '49:02:03'", SQL_C_INTERVAL_HOUR_TO_MINUTE, "01S07 11 0 0 49 2 0 0"},
           {"TIME '01:00:00'", SQL_C_INTERVAL_YEAR, "07006"}, {"7", SQL_C_INTERVAL_DAY, "3 0 7 0 0 0 0"},
           {"1.25", SQL_C_INTERVAL_SECOND, "6 0 0 0 0 1 250000"}, {"1E12", SQL_C_INTERVAL_MONTH, "22015"},
           {"7", SQL_C_INTERVAL_DAY_TO_HOUR, "07006"}, {"'2-06'", SQL_C_INTERVAL_YEAR_TO_MONTH, "7 0 2 6 0 0 0"},
           {"'soon'", SQL_C_INTERVAL_DAY, "22018"});
}
/* clang-format on */

/* `column` is in the table that check_writings makes. `length` is for binary data. */
typedef struct {
  const char *column;
  SQLSMALLINT c_type, sql_type;
  Buffer value;
  const char *wanted;
  SQLLEN length;
} Writing;

static void check_writings(const Writing *writings, size_t count) {
  RUN("CREATE TABLE t (n DECIMAL, s VARCHAR, d DATE, t TIME, ts TIMESTAMP, b BLOB)");
  RUN("INSERT INTO t (n) VALUES (0)");
  for (const Writing *writing = writings; writing < writings + count; writing++) {
    SQLLEN length = writing->length ? writing->length : SQL_NTS;
    OK(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, writing->c_type, writing->sql_type, 0, 0, (void *)&writing->value, 0,
                        &length));
    SQLRETURN result = execute(format("UPDATE t SET %s = ?", writing->column));
    const char *actual = result == SQL_SUCCESS ? "" : state_of(SQL_HANDLE_STMT, stmt);
    if (result != SQL_ERROR) {
      actual = format("%s%s%s", actual, *actual ? " " : "", query(format("SELECT %s FROM t", writing->column)));
    }
    if (strcmp(actual, writing->wanted) != 0) {
      fail(__LINE__, "case %td: wanted \"%s\", got \"%s\"", writing - writings, writing->wanted, actual);
    }
  }
}

#define WRITINGS(...) check_writings((Writing[]){__VA_ARGS__}, COUNT_OF(((Writing[]){__VA_ARGS__})))

/* clang-format off */
TEST("writes numbers exactly") {
  WRITINGS({"n", SQL_C_STINYINT, SQL_TINYINT, {.i8 = -128}, "-128"},
           {"n", SQL_C_UTINYINT, SQL_TINYINT, {.u8 = 255}, "255"},
           {"n", SQL_C_SSHORT, SQL_TINYINT, {.i16 = 300}, "22003"},
           {"n", SQL_C_USHORT, SQL_INTEGER, {.u16 = 65535}, "65535"},
           {"n", SQL_C_SLONG, SQL_SMALLINT, {.i32 = -32769}, "22003"},
           {"n", SQL_C_ULONG, SQL_BIGINT, {.u32 = UINT32_MAX}, "4294967295"},
           {"n", SQL_C_SBIGINT, SQL_BIGINT, {.i64 = INT64_MIN}, "-9223372036854775808"},
           {"n", SQL_C_UBIGINT, SQL_DECIMAL, {.u64 = UINT64_MAX}, "18446744073709551615"},
           {"n", SQL_C_UBIGINT, SQL_BIGINT, {.u64 = UINT64_MAX}, "22003"},
           {"n", SQL_C_BIT, SQL_BIT, {.u8 = 1}, "1"}, {"n", SQL_C_SLONG, SQL_BIT, {.i32 = 2}, "22003"},
           {"n", SQL_C_DOUBLE, SQL_BIT, {.real = 0.5}, "22001"}, {"n", SQL_C_FLOAT, SQL_REAL, {.single = 0.1f}, "0.1"},
           {"n", SQL_C_DOUBLE, SQL_DOUBLE, {.real = 0.1 + 0.2}, "0.30000000000000004"},
           {"n", SQL_C_DOUBLE, SQL_INTEGER, {.real = 1.5}, "1.5"},
           {"n", SQL_C_DOUBLE, SQL_DOUBLE, {.real = NAN}, "NULL"}, {"s", SQL_C_FLOAT, SQL_VARCHAR, {.single = NAN}, "NULL"},
           {"n", SQL_C_DOUBLE, SQL_DOUBLE, {.real = -INFINITY}, "22003"},
           {"s", SQL_C_DOUBLE, SQL_VARCHAR, {.real = -0.5}, "-0.5"}, {"s", SQL_C_SLONG, SQL_WVARCHAR, {.i32 = 7}, "7"},
           {"n", SQL_C_NUMERIC, SQL_NUMERIC, {.numeric = {10, 3, 0, {0x7C, 0x62}}}, "-25.212"},
           {"n", SQL_C_NUMERIC, SQL_NUMERIC, {.numeric = {38, -2, 1, {[15] = 1}}},
            "132922799578491587290380706028034457600"},
           {"n", SQL_C_DEFAULT, SQL_DOUBLE, {.real = 2.5}, "2.5"},
           {"n", SQL_C_BINARY, SQL_INTEGER, {.i32 = 9}, "9", 4}, {"n", SQL_C_BINARY, SQL_INTEGER, {""}, "22003", 3},
           {"d", SQL_C_SLONG, SQL_TYPE_DATE, {.i32 = 1}, "07006"});
}

TEST("writes text as every type") {
  WRITINGS({"s", SQL_C_CHAR, SQL_VARCHAR, {"héllo 😀"}, "héllo 😀"}, {"s", SQL_C_CHAR, SQL_VARCHAR, {""}, "NULL"},
           {"s", SQL_C_CHAR, SQL_VARCHAR, {"hello"}, "he", 2}, {"s", SQL_C_CHAR, SQL_VARCHAR, {"h\xE9llo"}, "22018"},
           {"s", SQL_C_CHAR, SQL_VARCHAR, {"\xED\xA0\x80"}, "22018"},
           {"s", SQL_C_WCHAR, SQL_WVARCHAR, {.wide = {0x65E5, 'a'}}, "日a"},
           {"s", SQL_C_WCHAR, SQL_WVARCHAR, {.wide = {0xD83D, 'a'}}, "22018"},
           {"s", SQL_C_WCHAR, SQL_WVARCHAR, {.wide = {'a', 'b'}}, "HY090", 3},
           {"n", SQL_C_CHAR, SQL_DECIMAL, {KEY ".5"}, KEY ".5"}, {"n", SQL_C_CHAR, SQL_DOUBLE, {" -.5E1 "}, "-5"},
           {"n", SQL_C_WCHAR, SQL_NUMERIC, {.wide = {'1', '.', '1', '0'}}, "1.1"},
           {"n", SQL_C_CHAR, SQL_DOUBLE, {"1,5"}, "22018"}, {"n", SQL_C_CHAR, SQL_INTEGER, {"3000000000"}, "22003"},
           {"n", SQL_C_CHAR, SQL_VARCHAR, {"12.5"}, "12.5"},
           {"d", SQL_C_CHAR, SQL_VARCHAR, {"2024-03-15"}, "2024-03-15"},
           {"d", SQL_C_CHAR, SQL_TYPE_DATE, {"{d '2024-03-15'}"}, "2024-03-15"},
           {"d", SQL_C_CHAR, SQL_TYPE_DATE, {"2024-03-15 00:00:00"}, "2024-03-15"},
           {"d", SQL_C_CHAR, SQL_TYPE_DATE, {"2024-03-15 00:00:01"}, "22008"},
           {"d", SQL_C_CHAR, SQL_TYPE_DATE, {"2024-13-01"}, "22007"}, {"d", SQL_C_CHAR, SQL_TYPE_DATE, {"soon"}, "22018"},
           {"t", SQL_C_CHAR, SQL_TYPE_TIME, {"-100:00:00.5"}, "-100:00:00.5"},
           {"ts", SQL_C_CHAR, SQL_TYPE_TIMESTAMP, {"2024-03-15 8:05"}, "2024-03-15 08:05:00"},
           {"b", SQL_C_CHAR, SQL_VARBINARY, {"00fF"}, "00FF"}, {"b", SQL_C_CHAR, SQL_VARBINARY, {"0g"}, "22018"},
           {"b", SQL_C_BINARY, SQL_LONGVARBINARY, {"\0\1"}, "0001", 2},
           {"s", SQL_C_BINARY, SQL_VARCHAR, {"ab"}, "ab", 2});
}

TEST("writes dates, times, intervals and GUIDs") {
  WRITINGS({"d", SQL_C_TYPE_DATE, SQL_TYPE_DATE, {.date = {2000, 2, 29}}, "2000-02-29"},
           {"d", SQL_C_TYPE_DATE, SQL_TYPE_DATE, {.date = {1900, 2, 29}}, "22007"},
           {"d", SQL_C_TYPE_DATE, SQL_TYPE_DATE, {.date = {0, 0, 0}}, "22007"},
           {"ts", SQL_C_TYPE_DATE, SQL_TYPE_TIMESTAMP, {.date = {2024, 3, 15}}, "2024-03-15 00:00:00"},
           {"s", SQL_C_TYPE_DATE, SQL_VARCHAR, {.date = {2024, 3, 15}}, "2024-03-15"},
           {"t", SQL_C_TYPE_DATE, SQL_TYPE_TIME, {.date = {2024, 3, 15}}, "07006"},
           {"t", SQL_C_TYPE_TIME, SQL_TYPE_TIME, {.time = {23, 59, 59}}, "23:59:59"},
           {"t", SQL_C_TYPE_TIME, SQL_TYPE_TIME, {.time = {24, 0, 0}}, "22007"},
           {"t", SQL_C_TYPE_TIMESTAMP, SQL_TYPE_TIME, {.stamp = {0, 0, 0, 8, 5, 30, 500000000}}, "08:05:30.5"},
           {"d", SQL_C_TYPE_TIMESTAMP, SQL_TYPE_DATE, {.stamp = {2024, 3, 15, 0, 0, 1, 0}}, "22008"},
           {"ts", SQL_C_TYPE_TIMESTAMP, SQL_TYPE_TIMESTAMP, {.stamp = {2024, 3, 15, 8, 5, 30, 123456700}},
            "01S07 2024-03-15 08:05:30.123456"},
           {"t", SQL_C_INTERVAL_DAY_TO_HOUR, SQL_TYPE_TIME, {.interval = {8, 1, {.day_second = {2, 1}}}}, "-49:00:00"},
           {"s", SQL_C_INTERVAL_YEAR_TO_MONTH, SQL_VARCHAR, {.interval = {7, 0, {.year_month = {2, 6}}}}, "2-06"},
           {"n", SQL_C_INTERVAL_DAY, SQL_INTEGER, {.interval = {3, 0, {.day_second = {9}}}}, "9"},
           {"s", SQL_C_GUID, SQL_GUID, {.guid = {0x1234567, 0x89AB, 0xCDEF, {1, 2, 3, 4, 5, 6, 7, 8}}},
            "01234567-89AB-CDEF-0102-030405060708"});
}
/* clang-format on */

TEST("takes the precision and scale of SQL_C_NUMERIC from the descriptors") {
  SQL_NUMERIC_STRUCT numeric = {0, 0, 1, {0x7C, 0x62}};
  OK(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_NUMERIC, SQL_NUMERIC, 5, 3, &numeric, 0, NULL));
  OK(SQLSetDescRec(descriptor(SQL_ATTR_APP_PARAM_DESC), 1, SQL_C_NUMERIC, 0, sizeof numeric, 5, 3, &numeric, NULL,
                   NULL));
  RUN("SELECT 0.5 + ?, 1000");
  OK(SQLFetch(stmt));
  for (int column = 1; column <= 2; column++) {
    OK(SQLSetDescField(descriptor(SQL_ATTR_APP_ROW_DESC), column, SQL_DESC_TYPE, NUMBER(SQL_C_NUMERIC), 0));
    OK(SQLSetDescField(descriptor(SQL_ATTR_APP_ROW_DESC), column, SQL_DESC_PRECISION, NUMBER(7), 0));
    OK(SQLSetDescField(descriptor(SQL_ATTR_APP_ROW_DESC), column, SQL_DESC_SCALE, NUMBER(4), 0));
  }
  OK(SQLGetData(stmt, 1, SQL_ARD_TYPE, &numeric, sizeof numeric, NULL));
  SAME(format("%d %d %s", numeric.precision, numeric.scale, hexadecimal(numeric.val, 4)), "7 4 60ec0300");
  FAILS("22003", SQLGetData(stmt, 2, SQL_ARD_TYPE, &numeric, sizeof numeric, NULL));
}

TEST("gives a time today's date when it is read as a timestamp") {
  SQL_TIMESTAMP_STRUCT stamp;
  time_t before = time(NULL);
  RUN("SELECT TIME '08:05:30'");
  OK(SQLFetch(stmt));
  OK(SQLGetData(stmt, 1, SQL_C_TYPE_TIMESTAMP, &stamp, 0, NULL));
  time_t after = time(NULL);
  EQUAL(stamp.hour, 8);
  struct tm day;
  CHECK(stamp.day == localtime_r(&before, &day)->tm_mday || stamp.day == localtime_r(&after, &day)->tm_mday);
}

static uint64_t next_random(void) {
  static uint64_t state = 88172645463325252u;
  state ^= state << 13, state ^= state >> 7, state ^= state << 17;
  return state;
}

static int significant_digits(const char *text) {
  int count = 0, zeros = 0;
  for (; *text && *text != 'E'; text++) {
    if (*text == '0') zeros++;
    if (*text > '0' && *text <= '9') count += (count ? zeros : 0) + 1, zeros = 0;
  }
  return count;
}

TEST("writes a double as the shortest text that the C library reads back") {
  enum { COUNT = 6000 };
  static double reals[COUNT] = {5e-324, 1.7976931348623157e308, 1e23, 9007199254740992.0, 2.2250738585072014e-308};
  for (int i = 5; i < COUNT; i++) {
    uint64_t bits = next_random() % 0x7FF0000000000000u;
    if (i % 3 == 0) memcpy(&reals[i], &bits, sizeof bits);
    else reals[i] = i % 3 == 1 ? ldexp(1, i % 2000 - 1000) : -(double)(bits % 100000000000u) / pow(10, i % 20);
  }
  RUN("CREATE TABLE t (s VARCHAR)");
  SET(SQL_ATTR_PARAMSET_SIZE, COUNT);
  OK(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_DOUBLE, SQL_VARCHAR, 0, 0, reals, 0, NULL));
  RUN("INSERT INTO t (s) VALUES (?)");
  RUN("SELECT s FROM t ORDER BY ROWID");
  for (int i = 0; i < COUNT; i++) {
    char text[25], shorter[32];
    double back;
    OK(SQLFetch(stmt));
    OK(SQLGetData(stmt, 1, SQL_C_CHAR, text, sizeof text, NULL));
    OK(SQLGetData(stmt, 1, SQL_C_DOUBLE, &back, 0, NULL));
    int digits = significant_digits(text);
    snprintf(shorter, sizeof shorter, "%.*e", digits - 2, reals[i]);
    if (strtod(text, NULL) != reals[i] || back != reals[i] || (digits > 1 && strtod(shorter, NULL) == reals[i])) {
      fail(__LINE__, "%.17g became %s", reals[i], text);
    }
  }
}

TEST("reads a decimal just below a power of two as the nearest double") {
  double real;
  RUN("SELECT '3.839223843572815e-239'");
  OK(SQLFetch(stmt));
  OK(SQLGetData(stmt, 1, SQL_C_DOUBLE, &real, 0, NULL));
  if (real != 0x1.fffffffffffffp-793) fail(__LINE__, "it became %.17g", real);
}

TEST("counts days as the C library does") {
  enum { COUNT = 20000, STEP = 73 };
  static SQL_DATE_STRUCT dates[COUNT];
  for (int i = 0; i < COUNT; i++) {
    time_t moment = -62135596800 + (time_t)i * STEP * 86400;
    const struct tm *day = gmtime_r(&moment, &(struct tm){0});
    dates[i] = (SQL_DATE_STRUCT){day->tm_year + 1900, day->tm_mon + 1, day->tm_mday};
  }
  RUN("CREATE TABLE t (d DATE)");
  SET(SQL_ATTR_PARAMSET_SIZE, COUNT);
  OK(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_TYPE_DATE, SQL_TYPE_DATE, 0, 0, dates, 0, NULL));
  RUN("INSERT INTO t (d) VALUES (?)");
  RUN("SELECT d, d - DATE '0001-01-01' FROM t ORDER BY ROWID");
  for (int i = 0; i < COUNT; i++) {
    SQL_DATE_STRUCT date;
    SQLINTEGER days;
    OK(SQLFetch(stmt));
    OK(SQLGetData(stmt, 1, SQL_C_TYPE_DATE, &date, 0, NULL));
    OK(SQLGetData(stmt, 2, SQL_C_SLONG, &days, 0, NULL));
    CHECK(memcmp(&date, &dates[i], sizeof date) == 0);
    EQUAL(days, i * STEP);
  }
}
