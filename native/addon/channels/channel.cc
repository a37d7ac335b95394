#include "channel.h"

#include "../rows/buffers.h"
#include "../rows/cells.h"
#include "../sqlite/read_locks.h"

namespace fmsql {

Napi::Function Channel::Define(Napi::Env env) {
  return DefineClass(env, "Channel",
                     {InstanceMethod<&Channel::Receive>("receive"), InstanceMethod<&Channel::Send>("send"),
                      InstanceMethod<&Channel::SkipFrame>("skipFrame"), InstanceMethod<&Channel::PutBack>("putBack"),
                      InstanceMethod<&Channel::HasInput>("hasInput"), InstanceMethod<&Channel::Detach>("detach"),
                      InstanceMethod<&Channel::Close>("close")});
}

Channel::Channel(const Napi::CallbackInfo &info) : ObjectWrap(info) {
  if (info[0].IsNumber()) line_ = std::make_shared<Line>(info[0].As<Napi::Number>().Int64Value());
}

Line &Channel::line() const {
  if (!line_) throw Napi::Error::New(Env(), "The channel has no client");
  return *line_;
}

Napi::Value Channel::Receive(const Napi::CallbackInfo &info) {
  switch (line().AwaitFrame(info[0].As<Napi::Number>().Uint32Value(), info[1].As<Napi::Number>().Int32Value())) {
    case Line::Outcome::kTimeout: return Napi::String::New(info.Env(), "timeout");
    case Line::Outcome::kOversized: return Napi::String::New(info.Env(), "oversized");
    case Line::Outcome::kClosed: return Napi::String::New(info.Env(), "closed");
    case Line::Outcome::kFrame: break;
  }
  Napi::Value frame = CopyInto(info[2], line_->Frame());
  line_->DropFrame();
  KeepReadLock();
  return frame;
}

Napi::Value Channel::Send(const Napi::CallbackInfo &info) {
  return Napi::Boolean::New(info.Env(), line().Send(BytesOf(info[0]), BytesOf(info[1])));
}

Napi::Value Channel::SkipFrame(const Napi::CallbackInfo &info) {
  return Napi::Number::New(info.Env(), static_cast<double>(line().SkipFrame()));
}

void Channel::PutBack(const Napi::CallbackInfo &info) { line().PutBack(BytesOf(info[0])); }

Napi::Value Channel::HasInput(const Napi::CallbackInfo &info) {
  return Napi::Boolean::New(info.Env(), line().HasInput());
}

Napi::Value Channel::Detach(const Napi::CallbackInfo &info) {
  return Napi::Number::New(info.Env(), ToDescriptor(line().Detach()));
}

void Channel::Close(const Napi::CallbackInfo &) {
  ReleaseReadLock();
  line().Close();
}

}  // namespace fmsql
