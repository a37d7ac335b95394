// The addon's exports. ts/storage/addon.ts declares them.
#include <napi.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "channels/channel.h"
#include "channels/stream.h"
#include "channels/stream_calls.h"
#include "channels/switchboard_calls.h"
#include "files/arrival.h"
#include "files/file_system.h"
#include "files/permissions.h"
#include "odbc/client.h"
#include "rows/buffers.h"
#include "sqlite/budget.h"
#include "sqlite/database.h"
#include "sqlite/lock_table_calls.h"
#include "sqlite/remote_tables.h"
#include "sqlite/statement.h"

namespace fmsql {
namespace {

Napi::Value AcceptChannel(const Napi::CallbackInfo &info) {
  Stream stream = AcceptStream(info[0].As<Napi::Number>().Int64Value());
  return stream == kNoStream ? info.Env().Undefined() : Napi::Number::New(info.Env(), static_cast<double>(stream));
}

void TrimMemory(const Napi::CallbackInfo &) {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

void LimitHashTables(const Napi::CallbackInfo &info) {
  Allowance::Limit(info[0].As<Napi::Number>().Uint32Value(), info[1].As<Napi::Number>().Uint32Value());
}

void Restrict(const Napi::CallbackInfo &info) { RestrictToOwner(info[0].As<Napi::String>()); }

Napi::Value UseManager(const Napi::CallbackInfo &info) {
  return Napi::Boolean::New(info.Env(), odbc::UseManager(info[0].As<Napi::String>()));
}

Napi::Object Initialize(Napi::Env env, Napi::Object exports) {
  PrepareBuffers(env);
  MeterAllocations();
  InstallFileSystem();
  RestrictNewDatabases();
  exports["Channel"] = Channel::Define(env);
  exports["Database"] = Database::Define(env);
  exports["Statement"] = Statement::Define(env);
  exports["acceptChannel"] = Napi::Function::New(env, AcceptChannel);
  exports["streams"] = DefineStreamCalls(env);
  exports["files"] = DefineFileCalls(env);
  exports["budgets"] = DefineBudgetCalls(env);
  exports["switchboard"] = DefineSwitchboardCalls(env);
  exports["LockTable"] = DefineLockTable(env);
  exports["trimMemory"] = Napi::Function::New(env, TrimMemory);
  exports["limitHashTables"] = Napi::Function::New(env, LimitHashTables);
  exports["restrictToOwner"] = Napi::Function::New(env, Restrict);
  exports["useManager"] = Napi::Function::New(env, UseManager);
  exports["OdbcClient"] = odbc::Client::Define(env);
  exports["defineRemoteTables"] = Napi::Function::New(env, DefineRemoteTables);
  return exports;
}

}  // namespace

NODE_API_MODULE(fmsql, Initialize)

}  // namespace fmsql
