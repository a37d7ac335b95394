// What one run of a statement may take of memory and of temporary files. A thread serves many sessions, but steps one
// statement at a time, so whatever is allocated during a step is that statement's.
#pragma once

#include <napi.h>

#include <cstdint>

namespace fmsql {

class Connection;

class Budget {
 public:
  // The budget of the statement that this thread is stepping, if any.
  static inline thread_local Budget *current = nullptr;

  // Makes a budget current. A statement that a routine runs in the middle of another spends from the outer one's.
  class Scope {
   public:
    explicit Scope(Budget &budget) : outer_(current) { current = outer_ ? outer_ : &budget; }
    ~Scope() { current = outer_; }
    Scope(const Scope &) = delete;
    Scope &operator=(const Scope &) = delete;

   private:
    Budget *outer_;
  };

  explicit Budget(Connection &connection) : connection_(connection) {}
  ~Budget() { Reset(); }
  Budget(const Budget &) = delete;
  Budget &operator=(const Budget &) = delete;

  Connection &connection() const { return connection_; }

  int64_t held() const { return held_; }

  // Whether the run has met a value so large that one of SQLite's steps may take long.
  bool has_large_values = false;

  // Call it between runs.
  void Reset();
  // As Reset, and after a run that took much it returns the garbage to the system. Do not call it from a finalizer.
  void Settle();

  // Gives false, and takes nothing, if that would pass a limit.
  bool Take(int64_t bytes) {
    if (held_ + bytes > granted_ && !Extend(held_ + bytes)) return false;
    held_ += bytes;
    return true;
  }
  // What is freed may have been allocated before the run.
  void Give(int64_t bytes) { held_ = bytes < held_ ? held_ - bytes : 0; }

  // As Take and Give, for what JavaScript keeps from one row to the next. It throws past a limit.
  void HoldInScript(int64_t bytes);
  // Throws unless this much more could be taken.
  void Require(int64_t bytes);

  bool GrowFile(int64_t old_size, int64_t size);
  void DropFile(int64_t size);

  // SQLite reports a refusal as a lack of memory or of disk. This throws the real cause, if there was a refusal.
  void ThrowRefusal();

 private:
  // Up to this, a run's memory is its own affair. Beyond it, it is also counted with that of all other runs.
  static constexpr int64_t kUncounted = 16 << 20;

  bool Extend(int64_t wanted);

  Connection &connection_;
  int64_t held_ = 0, granted_ = kUncounted, in_script_ = 0, on_disk_ = 0;
  const char *refusal_ = nullptr;
};

// Has SQLite's allocations counted. Call it before any other use of SQLite.
void MeterAllocations();

// Gives the object that ts/storage/addon.ts declares as NativeBudgets.
Napi::Object DefineBudgetCalls(Napi::Env env);

}  // namespace fmsql
