#include "worker.h"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

#include "manager.h"

namespace fmsql::odbc {

struct Worker::Queue {
  std::mutex mutex;
  std::condition_variable changed;
  std::deque<std::packaged_task<void()>> jobs;
  bool is_closed = false;

  // Gives no job once the queue is closed and empty.
  std::packaged_task<void()> Take() {
    std::unique_lock lock(mutex);
    changed.wait(lock, [this] { return is_closed || !jobs.empty(); });
    if (jobs.empty()) return {};
    std::packaged_task<void()> job = std::move(jobs.front());
    jobs.pop_front();
    return job;
  }
};

Worker::Worker() : queue_(std::make_shared<Queue>()) {
  KeepAddonLoaded();
  std::thread([queue = queue_] {
    for (auto job = queue->Take(); job.valid(); job = queue->Take()) std::exchange(job, {})();
  }).detach();
}

Worker::~Worker() {
  std::lock_guard lock(queue_->mutex);
  queue_->is_closed = true;
  queue_->changed.notify_one();
}

std::shared_future<void> Worker::Post(std::function<void()> job) {
  std::packaged_task<void()> task(std::move(job));
  std::shared_future<void> done = task.get_future();
  {
    std::lock_guard lock(queue_->mutex);
    queue_->jobs.push_back(std::move(task));
  }
  queue_->changed.notify_one();
  return done;
}

}  // namespace fmsql::odbc
