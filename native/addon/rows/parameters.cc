#include "parameters.h"

#include "buffers.h"
#include "cells.h"
#include "decimal.h"
#include "text.h"

namespace fmsql {
namespace {

// Moments past FileMaker's year 4000 are rare enough to leave to TypeScript.
constexpr int64_t kPlainDays = 1'460'970, kDay = 86'400'000'000;

std::string_view ViewOf(const WireValue &value) { return {reinterpret_cast<const char *>(value.bytes), value.size}; }

template <typename Sink>
bool BindIntegerWithin(Sink sink, int64_t integer, int64_t lowest, int64_t highest) {
  if (integer < lowest || integer > highest) return false;
  sink.Integer(integer);
  return true;
}

template <typename Sink>
bool BindNumber(Sink sink, const WireValue &value) {
  if (value.kind == WIRE_INTEGER) return BindIntegerWithin(sink, value.integer, -INT64_MAX, INT64_MAX);
  if (value.kind == WIRE_REAL) {
    if (!(std::fabs(value.real) <= kLargestSafeInteger)) return false;
    if (IsSafeInteger(value.real)) sink.Integer(static_cast<int64_t>(value.real));
    else sink.Real(value.real);
    return true;
  }
  if (value.kind != WIRE_DECIMAL && value.kind != WIRE_TEXT) return false;
  std::optional<Decimal> number = Decimal::Parse(ViewOf(value));
  if (number) number->Put(sink.Copying());
  return number.has_value();
}

// Gives false when the value needs a conversion or a check that is TypeScript's to make.
template <typename Sink>
bool BindPlainly(Sink sink, const WireValue &value, WireKind wanted) {
  if (value.kind == WIRE_NULL) return sink.Null(), true;
  if (wanted == WIRE_DECIMAL) return BindNumber(sink, value);
  if (value.kind != wanted) return false;
  switch (wanted) {
    case WIRE_TEXT: return sink.Text(ViewOf(value)), true;
    case WIRE_BINARY: return sink.Blob(ViewOf(value)), true;
    case WIRE_DATE: return BindIntegerWithin(sink, value.integer, 1, kPlainDays);
    case WIRE_TIME: return BindIntegerWithin(sink, value.integer, 0, kDay);
    case WIRE_TIMESTAMP: return BindIntegerWithin(sink, value.integer, 0, kPlainDays * kDay - 1);
    default: return false;
  }
}

}  // namespace

Napi::Error MalformedRows(Napi::Env env) {
  Napi::Error error = Napi::Error::New(env, "Malformed parameter values");
  error.Set("malformed", true);
  return error;
}

ParameterBinder::ParameterBinder(uint32_t parameter_count, Napi::Int32Array slots, Napi::Function convert)
    : set_(parameter_count), convert_(Napi::Persistent(convert)) {
  for (size_t i = 0; i + 2 < slots.ElementLength(); i += 3) {
    auto parameter = static_cast<uint32_t>(slots[i + 1]);
    if (parameter >= parameter_count) throw Napi::RangeError::New(slots.Env(), "A slot names no parameter");
    auto variable = static_cast<size_t>(slots[i]);
    slots_.resize(std::max(slots_.size(), variable + 1));
    slots_[variable] = Slot{parameter, static_cast<WireKind>(slots[i + 2])};
  }
}

void ParameterBinder::Read(Napi::Env env, WireReader &reader, bool is_last) {
  for (auto &[value, start, end] : set_) {
    start = reader.at;
    if (!wire_read(&reader, &value) || value.kind == WIRE_ARRAY || value.kind == WIRE_MAP) throw MalformedRows(env);
    if (value.kind == WIRE_TEXT && !IsUtf8(ViewOf(value))) throw MalformedRows(env);
    end = reader.at;
  }
  if (is_last && reader.at != reader.end) throw MalformedRows(env);
}

template <typename Sink>
void ParameterBinder::Put(Napi::Env env, int variable, Slot slot, Sink sink) {
  const auto &[value, start, end] = set_[slot.parameter];
  if (BindPlainly(sink, value, slot.kind)) return;
  Napi::HandleScope scope(env);
  Napi::Value encoded = CopyToBuffer(env, {start, static_cast<size_t>(end - start)});
  PutCell(convert_.Call({Napi::Number::New(env, variable), encoded}), sink.Copying());
}

void ParameterBinder::Bind(Napi::Env env, sqlite3_stmt *statement, sqlite3_destructor_type lifetime) {
  for (int variable = 1; variable < static_cast<int>(slots_.size()); variable++)
    if (slots_[variable]) Put(env, variable, *slots_[variable], BindingSink{statement, variable, lifetime});
}

void ParameterBinder::Give(Napi::Env env, int variable, sqlite3_context *context) {
  Put(env, variable, slots_.at(variable).value(), ResultSink{context, SQLITE_STATIC});
}

}  // namespace fmsql
