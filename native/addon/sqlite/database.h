// A connection as JavaScript sees it.
#pragma once

#include <napi.h>

#include <memory>

#include "connection.h"

namespace fmsql {

class Database : public Napi::ObjectWrap<Database> {
 public:
  static Napi::Function Define(Napi::Env env);
  explicit Database(const Napi::CallbackInfo &info);

  const std::shared_ptr<Connection> &connection() const { return connection_; }

 private:
  void Execute(const Napi::CallbackInfo &info);
  void DefineRoutine(const Napi::CallbackInfo &info);
  void DefineAggregate(const Napi::CallbackInfo &info);
  void DefineAccumulator(const Napi::CallbackInfo &info);
  void Watch(const Napi::CallbackInfo &info);
  Napi::Value InTransaction(const Napi::CallbackInfo &info);
  Napi::Value LastRowId(const Napi::CallbackInfo &info);
  void BeginWrite(const Napi::CallbackInfo &info);
  void JoinCrowd(const Napi::CallbackInfo &info);
  void KeepWriteLock(const Napi::CallbackInfo &info);
  void LogChanges(const Napi::CallbackInfo &info);
  Napi::Value TakeChanges(const Napi::CallbackInfo &info);
  void SyncLog(const Napi::CallbackInfo &info);
  void Backup(const Napi::CallbackInfo &info);
  void Close(const Napi::CallbackInfo &info);

  std::shared_ptr<Connection> connection_;
};

}  // namespace fmsql
