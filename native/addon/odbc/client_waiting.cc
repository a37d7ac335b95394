// How long the client waits for a driver, and what it does when the source does not answer.
#include <chrono>
#include <thread>
#include <utility>

#include "client.h"

namespace fmsql::odbc {
namespace {

using namespace std::chrono_literals;

// What a source gets to answer a cancel, or to finish a call that nobody waits for any more.
constexpr auto kGrace = 2s;
// A rollback of many rows may be slow, and should still be seen to end where it can.
constexpr auto kLongestTidying = 10s;

template <typename Duration>
bool IsReady(const std::shared_future<void> &future, Duration wait) {
  return future.wait_for(wait) == std::future_status::ready;
}

// SQLCancel talks to the source, so it can stall too. It is repeated, as it does nothing before the call has begun.
std::shared_future<void> CancelUntil(Handle statement, std::shared_future<void> done) {
  return Worker().Post([cancel = FindFunction("SQLCancel"), statement, done] {
    do Call(cancel, statement);
    while (!IsReady(done, 200ms));
  });
}

}  // namespace

Status Client::Await(Wait wait, Handle statement, std::function<Status()> call) {
  if (!worker_) return call();
  auto status = std::make_shared<Status>();
  std::shared_future<void> done = worker_->Post([status, call = std::move(call)] { *status = call(); });
  auto limit = std::chrono::steady_clock::now() + kLongestTidying;
  bool is_wanted = true;
  while (is_wanted && !IsReady(done, 20ms)) {
    try {
      watcher_.Call({});
      is_wanted = wait != Wait::kTidying || std::chrono::steady_clock::now() < limit;
    } catch (...) {
      is_wanted = false;
      if (wait != Wait::kCancellable) break;
      if (statement) cancelling_ = CancelUntil(statement, done);
      if (!statement || !IsReady(cancelling_, kGrace)) Release(false);
      throw;
    }
  }
  if (!is_wanted && !IsReady(done, kGrace)) {
    Release(false);
    throw Napi::Error::New(Env(), "The source has stopped answering.");
  }
  done.get();
  return *status;
}

void Client::Release(bool waits) {
  if (!environment_) return;
  auto release = [environment = std::exchange(environment_, nullptr), connection = std::exchange(connection_, nullptr),
                  statements = std::exchange(statements_, {}), cancelling = std::exchange(cancelling_, {})] {
    if (cancelling.valid()) cancelling.wait();
    void *free_handle = FindFunction("SQLFreeHandle");
    for (auto [id, statement] : statements) Call(free_handle, kStatement, statement);
    if (connection) {
      Call(FindFunction("SQLEndTran"), kConnection, connection, kRollback);
      Call(FindFunction("SQLDisconnect"), connection);
      Call(free_handle, kConnection, connection);
    }
    Call(free_handle, kEnvironment, environment);
  };
  watcher_.Reset();
  if (!worker_) return release();
  std::shared_future<void> done = std::exchange(worker_, nullptr)->Post(release);
  if (waits) done.wait_for(kGrace);
}

}  // namespace fmsql::odbc
