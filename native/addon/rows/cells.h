// Cells, SQLite's values, to and from JavaScript: null, number, bigint, string and Buffer.
#pragma once

#include <napi.h>
#include <sqlite3.h>

#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>

#include "../channels/stream.h"

namespace fmsql {

constexpr int64_t kLargestSafeInteger = (int64_t{1} << 53) - 1;

inline bool IsSafeInteger(double real) { return std::fabs(real) <= kLargestSafeInteger && real == std::trunc(real); }

inline std::string_view TextOf(sqlite3_value *value) {
  auto text = reinterpret_cast<const char *>(sqlite3_value_text(value));
  return {text ? text : "", static_cast<size_t>(sqlite3_value_bytes(value))};
}

inline std::string_view BlobOf(sqlite3_value *value) {
  auto bytes = static_cast<const char *>(sqlite3_value_blob(value));
  return {bytes ? bytes : "", static_cast<size_t>(sqlite3_value_bytes(value))};
}

// The bytes of a Uint8Array. `undefined` has none.
inline Bytes BytesOf(Napi::Value value) {
  if (value.IsUndefined()) return {};
  auto array = value.As<Napi::Uint8Array>();
  return {array.Data(), array.ElementLength()};
}

// The two places that take a cell. Both copy it unless told that it lasts, and both make NULL of empty text.

struct ResultSink {
  sqlite3_context *context;
  sqlite3_destructor_type lifetime = SQLITE_TRANSIENT;
  ResultSink Copying() const { return {context}; }
  void Null() const { sqlite3_result_null(context); }
  void Integer(int64_t integer) const { sqlite3_result_int64(context, integer); }
  void Real(double real) const { sqlite3_result_double(context, real); }
  void Text(std::string_view text) const {
    if (text.empty()) return Null();
    sqlite3_result_text64(context, text.data(), text.size(), lifetime, SQLITE_UTF8);
  }
  void Blob(std::string_view bytes) const {
    sqlite3_result_blob64(context, bytes.empty() ? "" : bytes.data(), bytes.size(), lifetime);
  }
};

struct BindingSink {
  sqlite3_stmt *statement;
  int index;
  sqlite3_destructor_type lifetime = SQLITE_TRANSIENT;
  BindingSink Copying() const { return {statement, index}; }
  void Null() const { sqlite3_bind_null(statement, index); }
  void Integer(int64_t integer) const { sqlite3_bind_int64(statement, index, integer); }
  void Real(double real) const { sqlite3_bind_double(statement, index, real); }
  void Text(std::string_view text) const {
    if (text.empty()) return Null();
    Check(sqlite3_bind_text64(statement, index, text.data(), text.size(), lifetime, SQLITE_UTF8));
  }
  void Blob(std::string_view bytes) const {
    Check(sqlite3_bind_blob64(statement, index, bytes.empty() ? "" : bytes.data(), bytes.size(), lifetime));
  }

 private:
  // A failed copy leaves NULL bound, which must not pass for the value. SQLITE_RANGE is a slot that the SQL omits.
  static void Check(int status) {
    if (status != SQLITE_OK && status != SQLITE_RANGE) throw std::bad_alloc();
  }
};

template <typename Sink>
void PutCell(Napi::Value cell, Sink sink) {
  switch (cell.Type()) {
    case napi_null: return sink.Null();
    case napi_string: return sink.Text(cell.As<Napi::String>().Utf8Value());
    case napi_number: {
      double real = cell.As<Napi::Number>().DoubleValue();
      return IsSafeInteger(real) ? sink.Integer(static_cast<int64_t>(real)) : sink.Real(real);
    }
    case napi_bigint: {
      bool lossless;
      int64_t integer = cell.As<Napi::BigInt>().Int64Value(&lossless);
      if (!lossless) throw Napi::RangeError::New(cell.Env(), "A cell's integer must fit 64 bits");
      return sink.Integer(integer);
    }
    case napi_object: {
      Bytes bytes = BytesOf(cell);
      return sink.Blob({reinterpret_cast<const char *>(bytes.data), bytes.size});
    }
    default: throw Napi::TypeError::New(cell.Env(), "A cell is null, a number, a bigint, a string or a Buffer");
  }
}

// A sink that makes the JavaScript value.
struct ScriptSink {
  Napi::Env env;
  Napi::Value &cell;
  void Null() const { cell = env.Null(); }
  void Integer(int64_t integer) const {
    if (integer < -kLargestSafeInteger || integer > kLargestSafeInteger) cell = Napi::BigInt::New(env, integer);
    else Real(static_cast<double>(integer));
  }
  void Real(double real) const { cell = Napi::Number::New(env, real); }
  void Text(std::string_view text) const { cell = Napi::String::New(env, text.data(), text.size()); }
  void Blob(std::string_view bytes) const { cell = Napi::Buffer<char>::Copy(env, bytes.data(), bytes.size()); }
};

template <typename Sink>
void PutValue(sqlite3_value *value, Sink sink) {
  switch (sqlite3_value_type(value)) {
    case SQLITE_INTEGER: return sink.Integer(sqlite3_value_int64(value));
    case SQLITE_FLOAT: return sink.Real(sqlite3_value_double(value));
    case SQLITE_TEXT: return sink.Text(TextOf(value));
    case SQLITE_BLOB: return sink.Blob(BlobOf(value));
    default: return sink.Null();
  }
}

inline Napi::Value ToCell(Napi::Env env, sqlite3_value *value) {
  Napi::Value cell;
  PutValue(value, ScriptSink{env, cell});
  return cell;
}

}  // namespace fmsql
