// A client's stream, and what has been read from it but not yet taken as a frame. One thread uses it at a time.
#pragma once

#include <optional>
#include <vector>

#include "stream.h"

namespace fmsql {

class Line {
 public:
  enum class Outcome { kFrame, kTimeout, kOversized, kClosed };

  // Takes the stream over.
  explicit Line(Stream stream) : stream_(stream) {}
  ~Line() { Close(); }
  Line(const Line &) = delete;
  Line &operator=(const Line &) = delete;

  Stream stream() const { return stream_; }

  // Waits for a whole frame; for ever when `timeout_ms` is negative.
  Outcome AwaitFrame(uint64_t largest_frame, int timeout_ms);
  // After kFrame. The bytes last until DropFrame.
  Bytes Frame() const { return {&input_[start_], static_cast<size_t>(NextFrameSize())}; }
  void DropFrame();
  // After kOversized: has the frame thrown away as it arrives, and gives its size.
  uint64_t SkipFrame() { return unwanted_ = NextFrameSize(); }
  // Makes this the next frame.
  void PutBack(Bytes frame);
  bool HasInput() const { return end_ > start_; }
  // Frees the room that a large frame needed.
  void Shrink();

  // Gives false when the client has gone.
  bool Send(Bytes message, Bytes rows) const;
  Stream Detach();
  void Close();

 private:
  // The size of the frame that the input starts with, or that of a header while it is incomplete.
  uint64_t NextFrameSize() const;
  void MakeRoom(size_t frame_size);
  // Gives how many bytes came: 0 at the end of the stream, and nothing if the time passed.
  std::optional<size_t> ReadMore(int timeout_ms);

  Stream stream_;
  std::vector<uint8_t> input_;
  size_t start_ = 0, end_ = 0;
  // How much of a skipped frame is still to be thrown away.
  uint64_t unwanted_ = 0;
};

}  // namespace fmsql
