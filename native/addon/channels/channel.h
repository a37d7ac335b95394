// Frames over a blocking stream. A session's thread waits here, which saves a hop through the event loop.
#pragma once

#include <napi.h>

#include <memory>
#include <utility>

#include "line.h"

namespace fmsql {

class Channel : public Napi::ObjectWrap<Channel> {
 public:
  static Napi::Function Define(Napi::Env env);
  explicit Channel(const Napi::CallbackInfo &info);

  // A host's worker has one channel, which the switchboard connects to each client that it serves.
  void Connect(std::shared_ptr<Line> line) { line_ = std::move(line); }

 private:
  Napi::Value Receive(const Napi::CallbackInfo &info);
  Napi::Value Send(const Napi::CallbackInfo &info);
  Napi::Value SkipFrame(const Napi::CallbackInfo &info);
  void PutBack(const Napi::CallbackInfo &info);
  Napi::Value HasInput(const Napi::CallbackInfo &info);
  Napi::Value Detach(const Napi::CallbackInfo &info);
  void Close(const Napi::CallbackInfo &info);

  Line &line() const;

  std::shared_ptr<Line> line_;
};

}  // namespace fmsql
