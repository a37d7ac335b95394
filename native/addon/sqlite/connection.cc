#include "connection.h"

#include <algorithm>
#include <atomic>
#include <thread>
#include <utility>

#include "../files/guarded_files.h"
#include "../files/internals.h"
#include "../rows/text.h"
#include "budget.h"
#include "writer_line.h"

namespace fmsql {
namespace {

using namespace std::chrono_literals;

// The clock is read only at some of SQLite's calls, unless large values make each step slow.
constexpr int kStepsBetweenCalls = 128, kCallsBetweenClockReads = 16;
constexpr auto kTick = 20ms;
// A checkpoint makes all writers wait for two flushes, so a crowd has it a quarter as often as SQLite would.
constexpr int kCheckpointPages = 4000, kLongLogPages = 8000, kMostPagesBehind = 1000;
constexpr auto kLongestPause = 500ms;

int Collate(void *, int left_size, const void *left, int right_size, const void *right) {
  return CompareAsUtf16({static_cast<const char *>(left), static_cast<size_t>(left_size)},
                        {static_cast<const char *>(right), static_cast<size_t>(right_size)});
}

Napi::Error LatestError(Napi::Env env, sqlite3 *handle) {
  return SqliteError(env, sqlite3_extended_errcode(handle), sqlite3_errmsg(handle));
}

}  // namespace

Napi::Error SqliteError(Napi::Env env, int code, const char *message) {
  Napi::Error error = Napi::Error::New(env, message);
  error.Set("sqliteCode", Napi::Number::New(env, code));
  return error;
}

Connection::Connection(Napi::Env env, const std::string &path, int flags) : env_(env) {
  if (sqlite3_open_v2(path.c_str(), &handle_, flags | SQLITE_OPEN_NOMUTEX, nullptr) != SQLITE_OK ||
      DefineOwnTables(*this) != SQLITE_OK) {
    Napi::Error error = LatestError(env, handle_);
    sqlite3_close(handle_);
    throw error;
  }
  // A file may come from anyone, so nothing in it gets to run.
  sqlite3_db_config(handle_, SQLITE_DBCONFIG_DEFENSIVE, 1, nullptr);
  for (int feature : {SQLITE_DBCONFIG_TRUSTED_SCHEMA, SQLITE_DBCONFIG_ENABLE_TRIGGER, SQLITE_DBCONFIG_ENABLE_VIEW})
    sqlite3_db_config(handle_, feature, 0, nullptr);
  sqlite3_create_collation(handle_, "utf16", SQLITE_UTF8, nullptr, Collate);
  lock_keeper_.Attach(handle_);
}

void Connection::Close() {
  while (!statements_.empty()) Finalize(*statements_.begin());
  lock_keeper_.KeepWriteLock(false);
  sqlite3_close_v2(std::exchange(handle_, nullptr));
  wire_release(&batch_);
  watcher_.Reset();
  pending_ = nullptr;
}

sqlite3 *Connection::handle() const {
  if (!handle_) throw Napi::Error::New(env_, "The database is closed");
  return handle_;
}

sqlite3_file *Connection::file() const {
  sqlite3_file *main = nullptr;
  sqlite3_file_control(handle(), "main", SQLITE_FCNTL_FILE_POINTER, &main);
  return main;
}

void Connection::Finalize(sqlite3_stmt **statement) {
  statements_.erase(statement);
  sqlite3_finalize(std::exchange(*statement, nullptr));
}

WireWriter &Connection::EmptyBatch() {
  constexpr size_t kLargestKeptBatch = 1024 * 1024;
  if (batch_.capacity > kLargestKeptBatch || batch_.failed) wire_release(&batch_);
  batch_.size = 0;
  return batch_;
}

void Connection::FailWith(sqlite3 *failed) {
  try {
    if (pending_) std::rethrow_exception(std::exchange(pending_, nullptr));
  } catch (const std::bad_alloc &) {
    if (Budget::current) Budget::current->ThrowRefusal();
    throw;
  }
  int code = sqlite3_extended_errcode(failed);
  if (Budget::current && (code == SQLITE_NOMEM || code == SQLITE_IOERR_NOMEM || code == SQLITE_FULL))
    Budget::current->ThrowRefusal();
  Napi::Error error = LatestError(env_, failed);
  // The earlier commits of a file that has moved are in a log that stayed behind, so they are sent after it.
  if (code == kMoved) sqlite3_wal_checkpoint_v2(handle_, "main", SQLITE_CHECKPOINT_PASSIVE, nullptr, nullptr);
  throw error;
}

void Connection::CheckProgress() {
  if (WantsToStop()) Fail();
}

void Connection::Watch(Napi::Function watcher) {
  watcher_ = Napi::Persistent(watcher);
  sqlite3_progress_handler(handle(), kStepsBetweenCalls, OnProgress, this);
  sqlite3_busy_handler(handle(), OnBusy, this);
}

bool Connection::CallWatcher(double lock_wait_ms) {
  return Shield([&] {
    Napi::HandleScope scope(env_);
    watcher_.Call({Napi::Number::New(env_, lock_wait_ms)});
  });
}

double Connection::LockWaitMs() const {
  return std::chrono::duration<double, std::milli>(Clock::now() - waiting_since_).count();
}

void Connection::CatchUp() const {
  if (is_in_crowd_) fmsql_drop_changed_pages(handle());
}

bool Connection::TryToBegin() {
  CatchUp();
  sqlite3_step(begin_);
  return sqlite3_reset(begin_) == SQLITE_OK;
}

void Connection::BeginWrite() {
  if (!begin_) {
    if (sqlite3_prepare_v2(handle(), "BEGIN IMMEDIATE", -1, &begin_, nullptr) != SQLITE_OK) Fail();
    Track(&begin_);
  }
  ForgetFailure();
  StartWork();
  // On a busy machine a thread that is running is done long before one that sleeps could wake, so it may go first.
  const char *file = sqlite3_db_filename(handle(), "main");
  give_up_at_ = Clock::time_point();
  bool has_lock = (lock_keeper_.has_write_lock || !HasWaitedLong(file)) && TryToBegin();
  give_up_at_.reset();
  if (has_lock) return;

  ReleaseReadLock();
  PlaceInLine place(file);
  waiting_since_ = Clock::now();
  while (!place.WaitForTurn(kTick))
    if (!CallWatcher(LockWaitMs())) Fail();
  is_in_line_ = true;
  has_lock = TryToBegin();
  is_in_line_ = false;
  if (!has_lock) Fail();
}

void Connection::JoinCrowd() {
  if (sqlite3_exec(handle(), "PRAGMA synchronous = NORMAL", nullptr, nullptr, nullptr) != SQLITE_OK) Fail();
  sqlite3_wal_hook(handle_, OnCommit, this);
  changes.Attach(handle_);
  is_in_crowd_ = true;
}

void Connection::SyncLog() {
  sqlite3_file *log = nullptr;
  sqlite3_file_control(handle(), "main", SQLITE_FCNTL_JOURNAL_POINTER, &log);
  if (log && log->pMethods && log->pMethods->xSync(log, SQLITE_SYNC_FULL) != SQLITE_OK)
    throw Napi::Error::New(env_, "The log could not be synchronized");
}

// SQLite starts its log afresh only at a moment when no one reads it, and a crowd leaves no such moment. So once the
// log is long, writers pause until the present readers are done; but not for one that is far behind, as a slow query
// is.
int Connection::OnCommit(void *self, sqlite3 *handle, const char *name, int log_pages) {
  if (log_pages < kCheckpointPages) return SQLITE_OK;
  int copied = 0;
  if (sqlite3_wal_checkpoint_v2(handle, name, SQLITE_CHECKPOINT_PASSIVE, &log_pages, &copied) != SQLITE_OK)
    return SQLITE_OK;
  if (log_pages < kLongLogPages || log_pages - copied > kMostPagesBehind) return SQLITE_OK;
  static std::atomic<Clock::time_point> next_pause;
  if (Clock::now() < next_pause.load()) return SQLITE_OK;
  auto &connection = *static_cast<Connection *>(self);
  connection.give_up_at_ = Clock::now() + kLongestPause;
  if (sqlite3_wal_checkpoint_v2(handle, name, SQLITE_CHECKPOINT_RESTART, nullptr, nullptr) != SQLITE_OK)
    next_pause = Clock::now() + 5 * kLongestPause;
  connection.give_up_at_.reset();
  return SQLITE_OK;
}

int Connection::OnProgress(void *self) {
  auto &connection = *static_cast<Connection *>(self);
  bool is_slow = Budget::current && Budget::current->has_large_values;
  return (++connection.calls_ % kCallsBetweenClockReads == 0 || is_slow) && !connection.Tick();
}

// Gives false if the watcher was due, and threw.
bool Connection::Tick() {
  Clock::time_point now = Clock::now();
  if (now < next_tick_) return true;
  bool is_first = std::exchange(next_tick_, now + kTick) == Clock::time_point();
  if (is_first) return true;
  ticks_++;
  return CallWatcher(0);
}

int Connection::OnBusy(void *self, int attempts) {
  auto &connection = *static_cast<Connection *>(self);
  if (connection.give_up_at_ && Clock::now() >= *connection.give_up_at_) return false;
  if (attempts == 0 && !connection.is_in_line_) connection.waiting_since_ = Clock::now();
  ReleaseReadLock();
  std::this_thread::sleep_for(50us * std::min(attempts / 4 + 1, 100));
  return connection.give_up_at_ || connection.CallWatcher(connection.LockWaitMs());
}

}  // namespace fmsql
