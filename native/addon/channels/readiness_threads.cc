#ifndef __linux__
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <system_error>
#include <thread>
#include <unordered_map>
#include <utility>

#include "readiness.h"

namespace fmsql {
namespace {

struct Watch {
  std::condition_variable changed;
  bool is_armed = false, is_over = false;
  std::thread thread;
};

}  // namespace

struct Readiness::State {
  std::mutex mutex;
  std::condition_variable has_news;
  std::unordered_map<uint32_t, std::unique_ptr<Watch>> watches;
  std::vector<uint32_t> ready;
  bool is_interrupted = false;

  void Run(uint32_t id, Stream stream, Watch &watch) {
    std::unique_lock lock(mutex);
    for (;;) {
      watch.changed.wait(lock, [&] { return watch.is_armed || watch.is_over; });
      if (watch.is_over) return;
      lock.unlock();
      IsReadable(stream, -1);
      lock.lock();
      watch.is_armed = false;
      ready.push_back(id);
      has_news.notify_one();
    }
  }
};

Readiness::Readiness() : state_(std::make_unique<State>()) {}

Readiness::~Readiness() = default;

bool Readiness::Add(uint32_t id, Stream stream) {
  std::lock_guard lock(state_->mutex);
  auto watch = std::make_unique<Watch>();
  try {
    watch->thread = std::thread(&State::Run, state_.get(), id, stream, std::ref(*watch));
  } catch (const std::system_error &) {
    return false;
  }
  state_->watches[id] = std::move(watch);
  return true;
}

void Readiness::Arm(uint32_t id, Stream) {
  std::lock_guard lock(state_->mutex);
  Watch &watch = *state_->watches.at(id);
  watch.is_armed = true;
  watch.changed.notify_one();
}

void Readiness::Remove(uint32_t id, Stream stream) {
  std::unique_lock lock(state_->mutex);
  std::unique_ptr<Watch> watch = std::move(state_->watches.extract(id).mapped());
  watch->is_over = true;
  watch->changed.notify_one();
  lock.unlock();
  InterruptStream(stream, false);
  watch->thread.join();
}

std::vector<uint32_t> Readiness::Wait(int timeout_ms) {
  std::unique_lock lock(state_->mutex);
  state_->has_news.wait_for(lock, std::chrono::milliseconds(timeout_ms),
                            [this] { return !state_->ready.empty() || state_->is_interrupted; });
  state_->is_interrupted = false;
  return std::exchange(state_->ready, {});
}

void Readiness::Interrupt() {
  std::lock_guard lock(state_->mutex);
  state_->is_interrupted = true;
  state_->has_news.notify_one();
}

}  // namespace fmsql
#endif
