// Frames over a blocking stream. A session's thread waits here, which saves a hop through the event loop.
#pragma once

#include <napi.h>

#include <vector>

#include "stream.h"

namespace fmsql {

class Channel : public Napi::ObjectWrap<Channel> {
 public:
  static Napi::Function Define(Napi::Env env);
  explicit Channel(const Napi::CallbackInfo &info);
  ~Channel() override;

 private:
  Napi::Value Receive(const Napi::CallbackInfo &info);
  Napi::Value Send(const Napi::CallbackInfo &info);
  Napi::Value SkipFrame(const Napi::CallbackInfo &info);
  Napi::Value Detach(const Napi::CallbackInfo &info);
  void Close(const Napi::CallbackInfo &info);

  // The size of the frame that the input starts with, or that of a header while it is incomplete.
  uint64_t NextFrameSize() const;
  void MakeRoom(size_t frame_size);
  // Gives how many bytes came: 0 at the end of the stream, and nothing if the time passed.
  std::optional<size_t> ReadMore(int timeout_ms);
  Napi::Value TakeFrame(size_t frame_size, Napi::Value room);

  Stream stream_;
  std::vector<uint8_t> input_;
  size_t start_ = 0, end_ = 0;
  // How much of a skipped frame is still to be thrown away.
  uint64_t unwanted_ = 0;
};

}  // namespace fmsql
