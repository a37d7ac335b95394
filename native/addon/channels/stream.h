// A blocking byte stream to a client. Each platform has its own implementation.
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>

namespace fmsql {

using Stream = intptr_t;
constexpr Stream kNoStream = -1;

struct Bytes {
  const uint8_t *data = nullptr;
  size_t size = 0;
};

// Waits for the driver to send a new channel over `control`. Gives kNoStream once the client has gone.
Stream AcceptStream(Stream control);

// Whether a read would return at once. Waits up to `timeout_ms`.
bool IsReadable(Stream stream, int timeout_ms);

// Reads what comes within a moment, without sleeping. Gives nothing if that is none, and 0 as ReadSome does.
std::optional<size_t> ReadSoon(Stream stream, uint8_t *into, size_t capacity);

// As ReadSoon, but only for what has come already.
std::optional<size_t> ReadNow(Stream stream, uint8_t *into, size_t capacity);

// Waits for at least one byte. Gives 0 at the end of the stream, or when it is broken.
size_t ReadSome(Stream stream, uint8_t *into, size_t capacity);

bool WriteAll(Stream stream, std::initializer_list<Bytes> parts);

// WriteAll fails once the other side has taken nothing for this long.
void LimitStall(Stream stream, int timeout_ms);

// A second, blocking hold on a socket. Gives kNoStream on failure.
Stream DuplicateStream(Stream stream);

// Two connected streams. Gives false on failure.
bool MakeStreamPair(Stream (&ends)[2]);

// Gives the stream up, as a descriptor that Node's `net.Socket` can open.
int ToDescriptor(Stream stream);

// Wakes any thread that is reading the stream or a duplicate of it, and with `writing_too` any that is writing.
void InterruptStream(Stream stream, bool writing_too);

void CloseStream(Stream stream);

}  // namespace fmsql
