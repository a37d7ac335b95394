#include "budget.h"

#include <sqlite3.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <atomic>
#include <limits>
#include <mutex>
#include <utility>

#include "connection.h"

namespace fmsql {
namespace {

constexpr int64_t kUnlimited = std::numeric_limits<int64_t>::max();
constexpr int kLargeValue = 256 * 1024;
[[maybe_unused]] constexpr int kLargeBlock = 4 << 20;
constexpr int64_t kLargeRun = 128 << 20;
constexpr int64_t kGrant = 1 << 20;
// V8 ends the process when a thread's heap is full, and the smallest heap that the engine runs in has twice this.
constexpr int64_t kMostInScript = int64_t{1} << 30;

std::atomic<int64_t> statement_memory = kUnlimited, total_memory = kUnlimited, statement_disk = kUnlimited;
std::atomic<int64_t> granted_to_all = 0;
thread_local int64_t in_this_heap = 0;

sqlite3_mem_methods system_memory;

void *Allocate(int size) {
  if (Budget *budget = Budget::current) {
    if (!budget->Take(size)) return nullptr;
    if (size >= kLargeValue) budget->has_large_values = true;
  }
  return system_memory.xMalloc(size);
}

void Free(void *memory) {
  if (Budget::current) Budget::current->Give(system_memory.xSize(memory));
  system_memory.xFree(memory);
}

void *Reallocate(void *memory, int size) {
  if (Budget *budget = Budget::current) {
    int growth = size - system_memory.xSize(memory);
    if (growth < 0) budget->Give(-growth);
    else if (!budget->Take(growth)) return nullptr;
  }
  return system_memory.xRealloc(memory, size);
}

int64_t BytesIn(Napi::Value number) {
  return static_cast<int64_t>(std::clamp(number.As<Napi::Number>().DoubleValue(), 0.0, 1e18));
}

void Limit(const Napi::CallbackInfo &info) {
  statement_memory = BytesIn(info[0]);
  total_memory = BytesIn(info[1]);
  statement_disk = BytesIn(info[2]);
}

// Once glibc has seen large blocks, it takes the like from each thread's own arena, which keeps them when they are
// freed. Every worker would then keep as much as its greediest statement took.
void ReturnLargeBlocks(const Napi::CallbackInfo &) {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, kLargeBlock);
  mallopt(M_TRIM_THRESHOLD, 2 * kLargeBlock);
#endif
}

void CollectGarbage(napi_env env) {
  // N-API cannot ask for a collection, but V8 makes one at once when it hears of this much memory.
  constexpr int64_t kAlarming = int64_t{16} << 30;
  int64_t total;
  napi_adjust_external_memory(env, kAlarming, &total);
  napi_adjust_external_memory(env, -kAlarming, &total);
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

void RequireMemory(const Napi::CallbackInfo &info) {
  if (Budget::current) Budget::current->Require(BytesIn(info[0]));
}

void CheckProgress(const Napi::CallbackInfo &) {
  if (Budget::current) Budget::current->connection().CheckProgress();
}

}  // namespace

void Budget::Reset() {
  if (granted_ > kUncounted) granted_to_all -= std::exchange(granted_, kUncounted) - kUncounted;
  if (in_script_ > 0) in_this_heap -= std::exchange(in_script_, 0);
  has_large_values = false;
  held_ = 0;
  on_disk_ = 0;
  refusal_ = nullptr;
}

// A thread that waits for a request never collects, so each could keep a whole budget's worth of garbage.
void Budget::Settle() {
  bool was_large = granted_ > std::clamp(statement_memory / 8, kUncounted, kLargeRun);
  Reset();
  if (was_large && !current) CollectGarbage(connection_.env());
}

bool Budget::Extend(int64_t wanted) {
  if (wanted > statement_memory) {
    refusal_ = "memory";
    return false;
  }
  int64_t more = std::min(wanted + kGrant, statement_memory.load()) - granted_;
  if ((granted_to_all += more) > total_memory) {
    granted_to_all -= more;
    refusal_ = "sharedMemory";
    return false;
  }
  granted_ += more;
  return true;
}

void Budget::HoldInScript(int64_t bytes) {
  if (bytes < 0) Give(-bytes);
  else if (!Take(bytes)) ThrowRefusal();
  bytes = std::max(bytes, -in_script_);
  in_script_ += bytes;
  if ((in_this_heap += bytes) <= kMostInScript || bytes <= 0) return;
  refusal_ = in_script_ > kMostInScript ? "values" : "sharedMemory";
  ThrowRefusal();
}

void Budget::Require(int64_t bytes) {
  if (!Take(bytes)) ThrowRefusal();
  Give(bytes);
}

// A temporary table's file outlasts a run, so its size is limited too.
bool Budget::GrowFile(int64_t old_size, int64_t size) {
  if (std::max(on_disk_ + size - old_size, size) > statement_disk) {
    refusal_ = "disk";
    return false;
  }
  on_disk_ += size - old_size;
  return true;
}

void Budget::DropFile(int64_t size) { on_disk_ = std::max<int64_t>(on_disk_ - size, 0); }

void Budget::ThrowRefusal() {
  if (!refusal_) return;
  Napi::Error error = Napi::Error::New(connection_.env(), "The statement has passed its budget");
  error.Set("overBudget", std::exchange(refusal_, nullptr));
  throw error;
}

void MeterAllocations() {
  static std::once_flag once;
  std::call_once(once, [] {
    sqlite3_config(SQLITE_CONFIG_GETMALLOC, &system_memory);
    sqlite3_mem_methods metered = system_memory;
    metered.xMalloc = Allocate;
    metered.xFree = Free;
    metered.xRealloc = Reallocate;
    sqlite3_config(SQLITE_CONFIG_MALLOC, &metered);
  });
}

Napi::Object DefineBudgetCalls(Napi::Env env) {
  Napi::Object calls = Napi::Object::New(env);
  calls["limit"] = Napi::Function::New(env, Limit);
  calls["returnLargeBlocks"] = Napi::Function::New(env, ReturnLargeBlocks);
  calls["collectGarbage"] =
      Napi::Function::New(env, [](const Napi::CallbackInfo &info) { CollectGarbage(info.Env()); });
  calls["requireMemory"] = Napi::Function::New(env, RequireMemory);
  calls["checkProgress"] = Napi::Function::New(env, CheckProgress);
  return calls;
}

}  // namespace fmsql
