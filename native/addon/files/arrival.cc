#include "arrival.h"

#include <string>
#include <vector>

#include "../sqlite/database.h"
#include "file_system.h"
#include "places.h"
#include "stamps.h"

namespace fmsql {
namespace {

sqlite3_file *FileOf(const Napi::CallbackInfo &info) {
  return Database::Unwrap(info[0].As<Napi::Object>())->connection()->file();
}

void Check(Napi::Env env, int status) {
  if (status != SQLITE_OK) throw SqliteError(env, status, sqlite3_errstr(status));
}

// A log that is opened only to be looked at.
class PeekedLog {
 public:
  explicit PeekedLog(const std::string &path)
      : name_(sqlite3_create_filename(path.c_str(), "", "", 0, nullptr)),
        memory_(SystemFiles().szOsFile / sizeof(int64_t) + 1) {
    if (!name_ || SizeOf(path.c_str()) == 0) return;
    // SQLite takes no lock on a file of this kind.
    constexpr int kFlags = SQLITE_OPEN_READONLY | SQLITE_OPEN_SUPER_JOURNAL;
    auto *opened = reinterpret_cast<sqlite3_file *>(memory_.data());
    if (SystemFiles().xOpen(&SystemFiles(), name_, opened, kFlags, nullptr) == SQLITE_OK) file_ = opened;
  }
  ~PeekedLog() {
    if (file_) file_->pMethods->xClose(file_);
    sqlite3_free_filename(name_);
  }
  PeekedLog(const PeekedLog &) = delete;
  PeekedLog &operator=(const PeekedLog &) = delete;

  // Null for a log that is absent or empty.
  sqlite3_file *file() const { return file_; }

 private:
  sqlite3_filename name_;
  std::vector<int64_t> memory_;
  sqlite3_file *file_ = nullptr;
};

Napi::Value PathOf(const Napi::CallbackInfo &info) {
  sqlite3 *handle = Database::Unwrap(info[0].As<Napi::Object>())->connection()->handle();
  return Napi::String::New(info.Env(), sqlite3_db_filename(handle, "main"));
}

Napi::Value Share(const Napi::CallbackInfo &info) {
  sqlite3_file *file = FileOf(info);
  int status = file->pMethods->xLock(file, SQLITE_LOCK_SHARED);
  if (status == SQLITE_OK) status = file->pMethods->xUnlock(file, SQLITE_LOCK_SHARED);
  if (status != SQLITE_BUSY) Check(info.Env(), status);
  return Napi::Boolean::New(info.Env(), status == SQLITE_OK);
}

Napi::Value Seize(const Napi::CallbackInfo &info) {
  sqlite3_file *file = FileOf(info);
  int status = file->pMethods->xLock(file, SQLITE_LOCK_RESERVED);
  if (status == SQLITE_OK) status = file->pMethods->xLock(file, SQLITE_LOCK_EXCLUSIVE);
  if (status != SQLITE_OK) file->pMethods->xUnlock(file, SQLITE_LOCK_SHARED);
  if (status != SQLITE_BUSY) Check(info.Env(), status);
  return Napi::Boolean::New(info.Env(), status == SQLITE_OK);
}

void Unlock(const Napi::CallbackInfo &info) {
  sqlite3_file *file = FileOf(info);
  Check(info.Env(), file->pMethods->xUnlock(file, SQLITE_LOCK_NONE));
}

const char *StandingOf(const Heads &heads, sqlite3_file *log) {
  if (heads.IsLogEmpty()) return heads.AwaitsLog() ? "missing" : "empty";
  return heads.Match() ? "stamped" : IsForeign(heads, log) ? "foreign" : "trusted";
}

Napi::Value JudgeLog(const Napi::CallbackInfo &info) {
  PeekedLog log(info[1].As<Napi::String>());
  Heads heads;
  Check(info.Env(), heads.Read(FileOf(info), log.file()));
  return Napi::String::New(info.Env(), StandingOf(heads, log.file()));
}

void StopAwaiting(const Napi::CallbackInfo &info) { Check(info.Env(), StopAwaitingLog(FileOf(info))); }

Napi::Value OnNetwork(const Napi::CallbackInfo &info) {
  return Napi::Boolean::New(info.Env(), MayBeOnNetwork(info[0].As<Napi::String>()));
}

}  // namespace

Napi::Object DefineFileCalls(Napi::Env env) {
  Napi::Object calls = Napi::Object::New(env);
  calls["pathOf"] = Napi::Function::New(env, PathOf);
  calls["share"] = Napi::Function::New(env, Share);
  calls["seize"] = Napi::Function::New(env, Seize);
  calls["unlock"] = Napi::Function::New(env, Unlock);
  calls["judgeLog"] = Napi::Function::New(env, JudgeLog);
  calls["stopAwaitingLog"] = Napi::Function::New(env, StopAwaiting);
  calls["mayBeOnNetwork"] = Napi::Function::New(env, OnNetwork);
  return calls;
}

}  // namespace fmsql
