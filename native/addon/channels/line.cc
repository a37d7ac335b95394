#include "line.h"

#include <algorithm>
#include <chrono>
#include <cstring>
#include <utility>

#include "../../wire/wire.h"
#include "../sqlite/read_locks.h"

namespace fmsql {
namespace {

constexpr size_t kSmallestInput = 4096, kLargestKeptInput = 4 * 1024 * 1024, kLargestQuickFrame = 4096;

}  // namespace

uint64_t Line::NextFrameSize() const {
  if (end_ - start_ < WIRE_HEADER_SIZE) return WIRE_HEADER_SIZE;
  return WIRE_HEADER_SIZE + wire_load(&input_[start_], 4) + wire_load(&input_[start_ + 4], 4);
}

void Line::MakeRoom(size_t frame_size) {
  if (start_ > 0) {
    std::memmove(input_.data(), input_.data() + start_, end_ - start_);
    end_ -= start_;
    start_ = 0;
  }
  // Grown only as bytes arrive, so that a header alone cannot claim the memory.
  if (end_ == input_.size()) input_.resize(std::max(kSmallestInput, std::min(frame_size, 4 * input_.size())));
}

std::optional<size_t> Line::ReadMore(int timeout_ms) {
  uint8_t *into = &input_[end_];
  size_t capacity = input_.size() - end_;
  if (timeout_ms == 0) return ReadNow(stream_, into, capacity);
  if (std::optional<size_t> received = ReadSoon(stream_, into, capacity)) return received;
  ReleaseReadLock();
  if (timeout_ms > 0 && !IsReadable(stream_, timeout_ms)) return std::nullopt;
  return ReadSome(stream_, into, capacity);
}

Line::Outcome Line::AwaitFrame(uint64_t largest_frame, int timeout_ms) {
  using namespace std::chrono;
  auto deadline = timeout_ms <= 0 ? steady_clock::time_point() : steady_clock::now() + milliseconds(timeout_ms);
  while (stream_ != kNoStream) {
    size_t skipped = std::min<uint64_t>(unwanted_, end_ - start_);
    start_ += skipped;
    unwanted_ -= skipped;
    uint64_t frame_size = NextFrameSize();
    if (frame_size > largest_frame) return Outcome::kOversized;
    if (end_ - start_ >= frame_size) return Outcome::kFrame;
    MakeRoom(frame_size);
    int left = timeout_ms <= 0
                   ? timeout_ms
                   : std::max(0, static_cast<int>(ceil<milliseconds>(deadline - steady_clock::now()).count()));
    std::optional<size_t> received = ReadMore(left);
    if (!received && left == 0) return Outcome::kTimeout;
    if (received == size_t{0}) break;
    end_ += received.value_or(0);
  }
  return Outcome::kClosed;
}

void Line::DropFrame() {
  start_ += NextFrameSize();
  if (start_ < end_) return;
  start_ = end_ = 0;
  if (input_.size() > kLargestKeptInput) Shrink();
}

void Line::PutBack(Bytes frame) {
  if (start_ < frame.size) {
    size_t missing = frame.size - start_;
    if (end_ + missing > input_.size()) input_.resize(end_ + missing);
    std::memmove(input_.data() + frame.size, input_.data() + start_, end_ - start_);
    start_ += missing;
    end_ += missing;
  }
  start_ -= frame.size;
  std::copy_n(frame.data, frame.size, input_.data() + start_);
}

void Line::Shrink() {
  if (end_ == 0 && input_.size() > kSmallestInput) input_ = std::vector<uint8_t>();
}

bool Line::Send(Bytes message, Bytes rows) const {
  // The client may be slow to take a large frame.
  if (message.size + rows.size > kLargestQuickFrame) ReleaseReadLock();
  uint8_t header[WIRE_HEADER_SIZE];
  wire_store(header, message.size, 4);
  wire_store(header + 4, rows.size, 4);
  return stream_ != kNoStream && WriteAll(stream_, {{header, sizeof header}, message, rows});
}

Stream Line::Detach() { return std::exchange(stream_, kNoStream); }

void Line::Close() {
  if (stream_ != kNoStream) CloseStream(Detach());
  start_ = end_ = 0;
  input_ = std::vector<uint8_t>();
}

}  // namespace fmsql
