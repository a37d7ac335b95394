// An SQLite connection, shared by its Database, its Statements and its routines.
#pragma once

#include <napi.h>
#include <sqlite3.h>

#include <chrono>
#include <exception>
#include <optional>
#include <unordered_set>

#include "../../wire/wire.h"
#include "change_log.h"
#include "own_tables.h"
#include "read_locks.h"

namespace fmsql {

Napi::Error SqliteError(Napi::Env env, int code, const char *message);

class Connection {
 public:
  Connection(Napi::Env env, const std::string &path, int flags);
  ~Connection() { Close(); }
  Connection(const Connection &) = delete;
  Connection &operator=(const Connection &) = delete;

  // Finalizes the statements too, so that the file is released now and not at a garbage collection.
  void Close();
  sqlite3 *handle() const;
  sqlite3_file *file() const;
  Napi::Env env() const { return env_; }

  // `*statement` is set to nullptr when the connection closes.
  void Track(sqlite3_stmt **statement) { statements_.insert(statement); }
  void Finalize(sqlite3_stmt **statement);

  // Memory to pack rows in, which is kept from one batch to the next.
  WireWriter &EmptyBatch();

  void Watch(Napi::Function watcher);
  // Begins a transaction that has the write lock. Those of this process that wait for it get it in turn.
  void BeginWrite();
  // While it is set, the write lock outlasts each transaction.
  void KeepWriteLock(bool keeps) { lock_keeper_.KeepWriteLock(keeps); }
  // For a file with many writers. A commit then frees the lock before it is on disk, and the caller must SyncLog.
  void JoinCrowd();
  void SyncLog();
  // Call it before a statement's first step. In a crowd, it keeps others' commits from emptying the cache of pages.
  void CatchUp() const;
  // Counts the watcher's calls, so that a slow batch can end early.
  unsigned ticks() const { return ticks_; }
  void StartWork() { next_tick_ = {}; }
  // For work inside one of SQLite's steps. Asks the watcher if that is due, and throws what it throws.
  void CheckProgress();
  // The same where nothing may be thrown. The reason is kept for `Fail`.
  bool WantsToStop() { return !watcher_.IsEmpty() && !Tick(); }

  // Runs `work` inside a callback from SQLite, through which no exception may pass. Gives false if it threw.
  template <typename Work>
  bool Shield(Work work) {
    try {
      work();
      return true;
    } catch (...) {
      if (!pending_) pending_ = std::current_exception();
      return false;
    }
  }

  // Throws what a callback threw, or else SQLite's latest error.
  [[noreturn]] void Fail() { FailWith(handle_); }
  [[noreturn]] void FailWith(sqlite3 *failed);
  bool HasFailed() const { return pending_ != nullptr; }
  void ForgetFailure() { pending_ = nullptr; }

  // Set during a step.
  RunState *run = nullptr;
  ChangeLog changes;

 private:
  using Clock = std::chrono::steady_clock;
  static int OnProgress(void *self);
  static int OnBusy(void *self, int attempts);
  bool Tick();
  bool CallWatcher(double lock_wait_ms);
  double LockWaitMs() const;
  bool TryToBegin();
  static int OnCommit(void *self, sqlite3 *handle, const char *name, int log_pages);

  Napi::Env env_;
  LockKeeper lock_keeper_{};
  sqlite3 *handle_ = nullptr;
  std::unordered_set<sqlite3_stmt **> statements_;
  WireWriter batch_{};
  std::exception_ptr pending_;
  Napi::FunctionReference watcher_;
  Clock::time_point next_tick_, waiting_since_;
  unsigned ticks_ = 0, calls_ = 0;
  bool is_in_line_ = false, is_in_crowd_ = false;
  // While this is set, a lock is awaited until then, and the watcher is not asked.
  std::optional<Clock::time_point> give_up_at_;
  sqlite3_stmt *begin_ = nullptr;
};

}  // namespace fmsql
