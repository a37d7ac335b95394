// Every stream is a named pipe. Node gives out no socket on Windows, so the host passes its bytes through a pair.
#include <memory>
#include <vector>

#include "../../wire/windows_pipe.h"
#include "stream.h"

namespace fmsql {
namespace {

// Small parts go in one write, which wakes the client once.
constexpr size_t kLargestJoined = 64 * 1024;

struct Pipe {
  explicit Pipe(HANDLE pipe) : handle(pipe) {}
  Pipe(const Pipe &) = delete;
  Pipe &operator=(const Pipe &) = delete;
  ~Pipe() {
    for (HANDLE owned : {handle, stop_reading, stop_writing}) CloseHandle(owned);
  }

  HANDLE handle;
  HANDLE stop_reading = CreateEventW(nullptr, TRUE, FALSE, nullptr);
  HANDLE stop_writing = CreateEventW(nullptr, TRUE, FALSE, nullptr);
  DWORD stall_ms = INFINITE;
};

// A stream is the address of one of these. Its duplicates share the pipe.
using Hold = std::shared_ptr<Pipe>;

Hold &HoldOf(Stream stream) { return *reinterpret_cast<Hold *>(stream); }

Stream NewStream(Hold pipe) { return reinterpret_cast<Stream>(new Hold(std::move(pipe))); }

}  // namespace

// `control` is a bare handle. The driver copies each channel's handle into this process, and then sends its number.
Stream AcceptStream(Stream control) {
  uint32_t number;
  if (pipe_read(reinterpret_cast<HANDLE>(control), &number, sizeof number, nullptr) != sizeof number) return kNoStream;
  return NewStream(std::make_shared<Pipe>(ULongToHandle(number)));
}

bool IsReadable(Stream stream, int timeout_ms) {
  const Pipe &pipe = *HoldOf(stream);
  return pipe_wait(pipe.handle, pipe.stop_reading, timeout_ms < 0 ? INFINITE : timeout_ms);
}

std::optional<size_t> ReadSoon(Stream, uint8_t *, size_t) { return std::nullopt; }

std::optional<size_t> ReadNow(Stream stream, uint8_t *into, size_t capacity) {
  if (!IsReadable(stream, 0)) return std::nullopt;
  return ReadSome(stream, into, capacity);
}

size_t ReadSome(Stream stream, uint8_t *into, size_t capacity) {
  const Pipe &pipe = *HoldOf(stream);
  return pipe_read(pipe.handle, into, capacity, pipe.stop_reading);
}

bool WriteAll(Stream stream, std::initializer_list<Bytes> parts) {
  const Pipe &pipe = *HoldOf(stream);
  auto write = [&pipe](const uint8_t *data, size_t size) {
    return pipe_write(pipe.handle, data, size, pipe.stop_writing, pipe.stall_ms);
  };
  std::vector<uint8_t> joined;
  for (Bytes part : parts) {
    if (part.size <= kLargestJoined) {
      joined.insert(joined.end(), part.data, part.data + part.size);
    } else {
      if (!write(joined.data(), joined.size()) || !write(part.data, part.size)) return false;
      joined.clear();
    }
  }
  return write(joined.data(), joined.size());
}

void LimitStall(Stream stream, int timeout_ms) { HoldOf(stream)->stall_ms = timeout_ms > 0 ? timeout_ms : INFINITE; }

Stream DuplicateStream(Stream stream) { return NewStream(HoldOf(stream)); }

bool MakeStreamPair(Stream (&ends)[2]) {
  HANDLE handles[2];
  if (!pipe_make_pair(handles)) return false;
  for (int end : {0, 1}) ends[end] = NewStream(std::make_shared<Pipe>(handles[end]));
  return true;
}

// Node has a C library of its own, with its own table of descriptors.
int ToDescriptor(Stream stream) {
  FARPROC found = GetProcAddress(GetModuleHandleW(nullptr), "uv_open_osfhandle");
  auto open_in_node = reinterpret_cast<int (*)(HANDLE)>(reinterpret_cast<void (*)()>(found));
  HANDLE process = GetCurrentProcess(), copy;
  bool copied =
      found && DuplicateHandle(process, HoldOf(stream)->handle, process, &copy, 0, FALSE, DUPLICATE_SAME_ACCESS);
  CloseStream(stream);
  return copied ? open_in_node(copy) : -1;
}

void InterruptStream(Stream stream, bool writing_too) {
  SetEvent(HoldOf(stream)->stop_reading);
  if (writing_too) SetEvent(HoldOf(stream)->stop_writing);
}

void CloseStream(Stream stream) { delete &HoldOf(stream); }

}  // namespace fmsql
