#include "stream_calls.h"

#include "stream.h"

namespace fmsql {
namespace {

constexpr char kExhausted[] = "The process has too many files open";

Stream StreamOf(const Napi::CallbackInfo &info) { return info[0].As<Napi::Number>().Int64Value(); }

Napi::Value Duplicate(const Napi::CallbackInfo &info) {
  Stream copy = DuplicateStream(StreamOf(info));
  if (copy == kNoStream) throw Napi::Error::New(info.Env(), kExhausted);
  return Napi::Number::New(info.Env(), static_cast<double>(copy));
}

Napi::Value Pair(const Napi::CallbackInfo &info) {
  Stream ends[2];
  if (!MakeStreamPair(ends)) throw Napi::Error::New(info.Env(), kExhausted);
  Napi::Array pair = Napi::Array::New(info.Env(), 2);
  pair.Set(0u, static_cast<double>(ends[0]));
  pair.Set(1u, ToDescriptor(ends[1]));
  return pair;
}

void Limit(const Napi::CallbackInfo &info) { LimitStall(StreamOf(info), info[1].As<Napi::Number>().Int32Value()); }

void Interrupt(const Napi::CallbackInfo &info) { InterruptStream(StreamOf(info), info[1].As<Napi::Boolean>()); }

void Close(const Napi::CallbackInfo &info) { CloseStream(StreamOf(info)); }

}  // namespace

Napi::Object DefineStreamCalls(Napi::Env env) {
  Napi::Object calls = Napi::Object::New(env);
  calls["duplicate"] = Napi::Function::New(env, Duplicate);
  calls["pair"] = Napi::Function::New(env, Pair);
  calls["limitStall"] = Napi::Function::New(env, Limit);
  calls["interrupt"] = Napi::Function::New(env, Interrupt);
  calls["close"] = Napi::Function::New(env, Close);
  return calls;
}

}  // namespace fmsql
