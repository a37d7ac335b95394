#include "database.h"

#include "../files/stamps.h"
#include "../rows/buffers.h"
#include "routines.h"

namespace fmsql {

Napi::Function Database::Define(Napi::Env env) {
  return DefineClass(
      env, "Database",
      {InstanceMethod<&Database::Execute>("execute"), InstanceMethod<&Database::DefineRoutine>("defineRoutine"),
       InstanceMethod<&Database::DefineAggregate>("defineAggregate"),
       InstanceMethod<&Database::DefineAccumulator>("defineAccumulator"), InstanceMethod<&Database::Watch>("watch"),
       InstanceMethod<&Database::InTransaction>("inTransaction"), InstanceMethod<&Database::LastRowId>("lastRowId"),
       InstanceMethod<&Database::BeginWrite>("beginWrite"), InstanceMethod<&Database::JoinCrowd>("joinCrowd"),
       InstanceMethod<&Database::SyncLog>("syncLog"), InstanceMethod<&Database::Backup>("backup"),
       InstanceMethod<&Database::KeepWriteLock>("keepWriteLock"), InstanceMethod<&Database::LogChanges>("logChanges"),
       InstanceMethod<&Database::TakeChanges>("takeChanges"), InstanceMethod<&Database::Close>("close")});
}

Database::Database(const Napi::CallbackInfo &info)
    : ObjectWrap(info),
      connection_(std::make_shared<Connection>(info.Env(), info[0].As<Napi::String>(),
                                               info[1].As<Napi::Number>().Int32Value())) {}

void Database::Execute(const Napi::CallbackInfo &info) {
  std::string sql = info[0].As<Napi::String>();
  connection_->ForgetFailure();
  connection_->StartWork();
  if (sqlite3_exec(connection_->handle(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) connection_->Fail();
}

void Database::DefineRoutine(const Napi::CallbackInfo &info) {
  fmsql::DefineRoutine(*connection_, info[0].As<Napi::String>(), info[1].As<Napi::Function>(),
                       info[2].As<Napi::Number>().Int32Value());
}

void Database::DefineAggregate(const Napi::CallbackInfo &info) {
  fmsql::DefineAggregate(*connection_, info[0].As<Napi::String>(), info[1].As<Napi::Function>(),
                         info[2].As<Napi::Function>());
}

void Database::DefineAccumulator(const Napi::CallbackInfo &info) {
  fmsql::DefineAccumulator(*connection_, info[0].As<Napi::String>(), info[1].As<Napi::Function>());
}

void Database::Watch(const Napi::CallbackInfo &info) { connection_->Watch(info[0].As<Napi::Function>()); }

Napi::Value Database::InTransaction(const Napi::CallbackInfo &info) {
  return Napi::Boolean::New(info.Env(), !sqlite3_get_autocommit(connection_->handle()));
}

Napi::Value Database::LastRowId(const Napi::CallbackInfo &info) {
  return Napi::Number::New(info.Env(), static_cast<double>(sqlite3_last_insert_rowid(connection_->handle())));
}

void Database::BeginWrite(const Napi::CallbackInfo &) { connection_->BeginWrite(); }

void Database::JoinCrowd(const Napi::CallbackInfo &) { connection_->JoinCrowd(); }

void Database::KeepWriteLock(const Napi::CallbackInfo &info) {
  connection_->KeepWriteLock(info[0].As<Napi::Boolean>());
}

void Database::LogChanges(const Napi::CallbackInfo &info) {
  connection_->changes.Attach(connection_->handle());
  connection_->changes.Start(info[0].As<Napi::Number>().Uint32Value());
}

Napi::Value Database::TakeChanges(const Napi::CallbackInfo &info) {
  const std::vector<double> &entries = connection_->changes.Stop();
  return CopyToBuffer(info.Env(), {reinterpret_cast<const uint8_t *>(entries.data()), entries.size() * sizeof(double)});
}

void Database::SyncLog(const Napi::CallbackInfo &) { connection_->SyncLog(); }

void Database::Backup(const Napi::CallbackInfo &info) {
  Connection copy(info.Env(), info[0].As<Napi::String>(), SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
  sqlite3_backup *backup = sqlite3_backup_init(copy.handle(), "main", connection_->handle(), "main");
  if (!backup) copy.Fail();
  // One step reads one snapshot, which in WAL mode holds up no writer.
  sqlite3_backup_step(backup, -1);
  if (sqlite3_backup_finish(backup) != SQLITE_OK) copy.Fail();
  // The original's log must never be applied to the copy.
  int status = EraseStamp(copy.file());
  if (status == SQLITE_OK) status = copy.file()->pMethods->xSync(copy.file(), SQLITE_SYNC_FULL);
  if (status != SQLITE_OK) throw SqliteError(info.Env(), status, sqlite3_errstr(status));
}

void Database::Close(const Napi::CallbackInfo &) { connection_->Close(); }

}  // namespace fmsql
