#ifdef __linux__
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "readiness.h"

namespace fmsql {
namespace {

constexpr int kMostEvents = 256;
constexpr uint32_t kInterruption = 0;

bool Control(int poller, int operation, Stream stream, uint32_t events, uint32_t id) {
  epoll_event event{};
  event.events = events;
  event.data.u32 = id;
  return epoll_ctl(poller, operation, static_cast<int>(stream), &event) == 0;
}

}  // namespace

struct Readiness::State {
  int poller = epoll_create1(EPOLL_CLOEXEC);
  int interruption = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
};

// Each write to the eventfd is an edge, so it never needs to be read.
Readiness::Readiness() : state_(std::make_unique<State>()) {
  Control(state_->poller, EPOLL_CTL_ADD, state_->interruption, EPOLLIN | EPOLLET, kInterruption);
}

Readiness::~Readiness() {
  close(state_->poller);
  close(state_->interruption);
}

bool Readiness::Add(uint32_t id, Stream stream) {
  return Control(state_->poller, EPOLL_CTL_ADD, stream, EPOLLONESHOT, id);
}

void Readiness::Arm(uint32_t id, Stream stream) {
  Control(state_->poller, EPOLL_CTL_MOD, stream, EPOLLIN | EPOLLONESHOT, id);
}

void Readiness::Remove(uint32_t id, Stream stream) { Control(state_->poller, EPOLL_CTL_DEL, stream, 0, id); }

std::vector<uint32_t> Readiness::Wait(int timeout_ms) {
  epoll_event events[kMostEvents];
  int count = epoll_wait(state_->poller, events, kMostEvents, timeout_ms);
  std::vector<uint32_t> ids;
  for (int at = 0; at < count; at++)
    if (uint32_t id = events[at].data.u32; id != kInterruption) ids.push_back(id);
  return ids;
}

void Readiness::Interrupt() { eventfd_write(state_->interruption, 1); }

}  // namespace fmsql
#endif
