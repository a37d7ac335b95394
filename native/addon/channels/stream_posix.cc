#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <vector>

#include "../../wire/posix_receive.h"
#include "stream.h"

namespace fmsql {
namespace {

// Whether a call that just failed should be made again. A descriptor may have been left non-blocking by its maker.
// On a blocking one, EAGAIN means that its time limit has passed.
bool WaitToRetry(Stream stream, short events) {
  if (errno == EINTR) return true;
  if (errno != EAGAIN || !(fcntl(static_cast<int>(stream), F_GETFL) & O_NONBLOCK)) return false;
  pollfd watched{static_cast<int>(stream), events, 0};
  return poll(&watched, 1, -1) >= 0 || errno == EINTR;
}

std::optional<size_t> CountOf(ssize_t received) {
  if (received < 0 && (errno == EAGAIN || errno == EINTR)) return std::nullopt;
  return received < 0 ? 0 : static_cast<size_t>(received);
}

}  // namespace

Stream AcceptStream(Stream control) {
  for (;;) {
    char byte;
    iovec part{&byte, 1};
    alignas(cmsghdr) char rights[CMSG_SPACE(sizeof(int))];
    msghdr message{};
    message.msg_iov = &part;
    message.msg_iovlen = 1;
    message.msg_control = rights;
    message.msg_controllen = sizeof rights;
    ssize_t received = recvmsg(static_cast<int>(control), &message, 0);
    if (received < 0 && WaitToRetry(control, POLLIN)) continue;
    if (received <= 0) return kNoStream;
    // The descriptor is missing when this process has too many open. The client then sees its channel close.
    const cmsghdr *header = CMSG_FIRSTHDR(&message);
    if (!header || header->cmsg_type != SCM_RIGHTS) continue;
    int descriptor;
    std::memcpy(&descriptor, CMSG_DATA(header), sizeof descriptor);
    fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    return descriptor;
  }
}

bool IsReadable(Stream stream, int timeout_ms) {
  pollfd watched{static_cast<int>(stream), POLLIN, 0};
  return poll(&watched, 1, timeout_ms) > 0;
}

std::optional<size_t> ReadSoon(Stream stream, uint8_t *into, size_t capacity) {
  // A thread serves one channel at a time.
  thread_local WireSpin spin{};
  return CountOf(wire_receive_soon(static_cast<int>(stream), into, capacity, &spin));
}

std::optional<size_t> ReadNow(Stream stream, uint8_t *into, size_t capacity) {
  return CountOf(recv(static_cast<int>(stream), into, capacity, MSG_DONTWAIT));
}

size_t ReadSome(Stream stream, uint8_t *into, size_t capacity) {
  for (;;) {
    ssize_t received = recv(static_cast<int>(stream), into, capacity, 0);
    if (received >= 0) return static_cast<size_t>(received);
    if (!WaitToRetry(stream, POLLIN)) return 0;
  }
}

// Node ignores SIGPIPE, so a client that has gone is only an error here.
bool WriteAll(Stream stream, std::initializer_list<Bytes> parts) {
  std::vector<iovec> pending;
  pending.reserve(parts.size());
  for (Bytes part : parts)
    if (part.size > 0) pending.push_back({const_cast<uint8_t *>(part.data), part.size});
  for (size_t first = 0; first < pending.size();) {
    msghdr message{};
    message.msg_iov = &pending[first];
    message.msg_iovlen = static_cast<decltype(message.msg_iovlen)>(pending.size() - first);
    ssize_t result = sendmsg(static_cast<int>(stream), &message, 0);
    if (result < 0 && WaitToRetry(stream, POLLOUT)) continue;
    if (result < 0) return false;
    auto written = static_cast<size_t>(result);
    while (first < pending.size() && written >= pending[first].iov_len) written -= pending[first++].iov_len;
    if (first == pending.size()) break;
    pending[first].iov_base = static_cast<uint8_t *>(pending[first].iov_base) + written;
    pending[first].iov_len -= written;
  }
  return true;
}

void LimitStall(Stream stream, int timeout_ms) {
  timeval limit{timeout_ms / 1000, timeout_ms % 1000 * 1000};
  setsockopt(static_cast<int>(stream), SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);
}

Stream DuplicateStream(Stream stream) {
  int copy = fcntl(static_cast<int>(stream), F_DUPFD_CLOEXEC, 0);
  if (copy < 0) return kNoStream;
  fcntl(copy, F_SETFL, fcntl(copy, F_GETFL) & ~O_NONBLOCK);
  return copy;
}

bool MakeStreamPair(Stream (&ends)[2]) {
  int pair[2];
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, pair) != 0) return false;
  for (int end : {0, 1}) {
    fcntl(pair[end], F_SETFD, FD_CLOEXEC);
    ends[end] = pair[end];
  }
  return true;
}

int ToDescriptor(Stream stream) { return static_cast<int>(stream); }

void InterruptStream(Stream stream, bool writing_too) {
  shutdown(static_cast<int>(stream), writing_too ? SHUT_RDWR : SHUT_RD);
}

void CloseStream(Stream stream) { close(static_cast<int>(stream)); }

}  // namespace fmsql
