#include "channel.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "../../wire/wire.h"
#include "../rows/buffers.h"
#include "../rows/cells.h"
#include "../sqlite/read_locks.h"

namespace fmsql {
namespace {

constexpr size_t kSmallestInput = 64 * 1024, kLargestKeptInput = 4 * 1024 * 1024, kLargestQuickFrame = 4096;

}  // namespace

Napi::Function Channel::Define(Napi::Env env) {
  return DefineClass(env, "Channel",
                     {InstanceMethod<&Channel::Receive>("receive"), InstanceMethod<&Channel::Send>("send"),
                      InstanceMethod<&Channel::SkipFrame>("skipFrame"), InstanceMethod<&Channel::Detach>("detach"),
                      InstanceMethod<&Channel::Close>("close")});
}

Channel::Channel(const Napi::CallbackInfo &info)
    : ObjectWrap(info), stream_(info[0].As<Napi::Number>().Int64Value()), input_(kSmallestInput) {}

Channel::~Channel() {
  if (stream_ != kNoStream) CloseStream(stream_);
}

uint64_t Channel::NextFrameSize() const {
  if (end_ - start_ < WIRE_HEADER_SIZE) return WIRE_HEADER_SIZE;
  return WIRE_HEADER_SIZE + wire_load(&input_[start_], 4) + wire_load(&input_[start_ + 4], 4);
}

void Channel::MakeRoom(size_t frame_size) {
  if (start_ > 0) {
    std::memmove(input_.data(), input_.data() + start_, end_ - start_);
    end_ -= start_;
    start_ = 0;
  }
  // Grown only as bytes arrive, so that a header alone cannot claim the memory.
  if (end_ == input_.size()) input_.resize(std::min(frame_size, 4 * input_.size()));
}

std::optional<size_t> Channel::ReadMore(int timeout_ms) {
  uint8_t *into = &input_[end_];
  size_t capacity = input_.size() - end_;
  if (timeout_ms != 0) {
    if (std::optional<size_t> received = ReadSoon(stream_, into, capacity)) return received;
    ReleaseReadLock();
  }
  if (timeout_ms >= 0 && !IsReadable(stream_, timeout_ms)) return std::nullopt;
  return ReadSome(stream_, into, capacity);
}

Napi::Value Channel::TakeFrame(size_t frame_size, Napi::Value room) {
  Napi::Value frame = CopyInto(room, {&input_[start_], frame_size});
  KeepReadLock();
  start_ += frame_size;
  if (start_ == end_) {
    start_ = end_ = 0;
    if (input_.size() > kLargestKeptInput) input_ = std::vector<uint8_t>(kSmallestInput);
  }
  return frame;
}

Napi::Value Channel::Receive(const Napi::CallbackInfo &info) {
  using namespace std::chrono;
  Napi::Env env = info.Env();
  uint64_t largest_frame = info[0].As<Napi::Number>().Uint32Value();
  int timeout_ms = info[1].As<Napi::Number>().Int32Value();
  auto deadline = timeout_ms < 0 ? steady_clock::time_point() : steady_clock::now() + milliseconds(timeout_ms);
  while (stream_ != kNoStream) {
    size_t skipped = std::min<uint64_t>(unwanted_, end_ - start_);
    start_ += skipped;
    unwanted_ -= skipped;
    uint64_t frame_size = NextFrameSize();
    if (frame_size > largest_frame) return Napi::String::New(env, "oversized");
    if (end_ - start_ >= frame_size) return TakeFrame(frame_size, info[2]);
    MakeRoom(frame_size);
    int left =
        timeout_ms < 0 ? -1 : std::max(0, static_cast<int>(ceil<milliseconds>(deadline - steady_clock::now()).count()));
    std::optional<size_t> received = ReadMore(left);
    if (!received && left == 0) return Napi::String::New(env, "timeout");
    if (received == size_t{0}) break;
    end_ += received.value_or(0);
  }
  return Napi::String::New(env, "closed");
}

Napi::Value Channel::Send(const Napi::CallbackInfo &info) {
  Bytes message = BytesOf(info[0]), rows = BytesOf(info[1]);
  // The client may be slow to take a large frame.
  if (message.size + rows.size > kLargestQuickFrame) ReleaseReadLock();
  uint8_t header[WIRE_HEADER_SIZE];
  wire_store(header, message.size, 4);
  wire_store(header + 4, rows.size, 4);
  bool sent = stream_ != kNoStream && WriteAll(stream_, {{header, sizeof header}, message, rows});
  return Napi::Boolean::New(info.Env(), sent);
}

Napi::Value Channel::SkipFrame(const Napi::CallbackInfo &info) {
  unwanted_ = NextFrameSize();
  return Napi::Number::New(info.Env(), static_cast<double>(unwanted_));
}

Napi::Value Channel::Detach(const Napi::CallbackInfo &info) {
  return Napi::Number::New(info.Env(), ToDescriptor(std::exchange(stream_, kNoStream)));
}

void Channel::Close(const Napi::CallbackInfo &) {
  ReleaseReadLock();
  if (stream_ != kNoStream) CloseStream(stream_);
  stream_ = kNoStream;
  start_ = end_ = 0;
  input_ = std::vector<uint8_t>();
}

}  // namespace fmsql
