// A thread for a driver's blocking calls. Nobody has to wait for it, so a source that has stalled can be left behind.
#pragma once

#include <functional>
#include <future>
#include <memory>

namespace fmsql::odbc {

class Worker {
 public:
  Worker();
  Worker(const Worker &) = delete;
  // The thread ends by itself, once it has run the jobs that it has.
  ~Worker();

  // Jobs run in order. A job may outlive its caller, so it must own all that it uses.
  std::shared_future<void> Post(std::function<void()> job);

 private:
  struct Queue;
  std::shared_ptr<Queue> queue_;
};

}  // namespace fmsql::odbc
