// A connection to another ODBC source. ts/external/client/addon.ts declares it.
#pragma once

#include <napi.h>

#include <string>
#include <unordered_map>

#include "manager.h"
#include "worker.h"

namespace fmsql::odbc {

class Client : public Napi::ObjectWrap<Client> {
 public:
  static Napi::Function Define(Napi::Env env);
  explicit Client(const Napi::CallbackInfo &info) : ObjectWrap(info) {}
  ~Client() override { Release(); }

 private:
  using Info = const Napi::CallbackInfo &;
  void SetNarrow(Info info) { narrow_ = info[0].ToBoolean(); }
  void SetLongBinary(Info info) { binary_type_ = info[0].ToBoolean() ? kLongVarbinary : kVarbinary; }
  void Connect(Info info);
  Napi::Value GetInfo(Info info);
  Napi::Value GetSmallInfo(Info info);
  void SetAutocommit(Info info);
  void EndTransaction(Info info);
  void Close(Info) { Release(); }

  Napi::Value Allocate(Info info);
  void Execute(Info info);
  void Catalog(Info info);
  Napi::Value Describe(Info info);
  Napi::Value Fetch(Info info);
  Napi::Value RowCount(Info info);
  Napi::Value MoreResults(Info info);
  void Free(Info info);

  // What becomes of a call once the watcher throws. In each case, a source that then stays silent is left behind.
  enum class Wait {
    // The call is cancelled, and the watcher's error is passed on.
    kCancellable,
    // The call may still finish, as its outcome matters.
    kDecisive,
    // The same, and it has a time limit of its own, since it may come when no statement is being watched.
    kTidying,
  };
  // Makes a call that may wait for the source. With a watcher it runs in the worker, and must own all that it uses.
  Status Await(Wait wait, Handle statement, std::function<Status()> call);
  // Awaits a statement's call, and checks it.
  Status Run(Handle statement, std::function<Status()> call) {
    return Check(Await(Wait::kCancellable, statement, std::move(call)), kStatement, statement);
  }
  // Gives up the handles, which the worker frees after any call that it is in.
  void Release(bool waits = true);
  Handle Connected() const;
  Handle StatementOf(Napi::Value id) const;
  void *TextFunction(const std::string &name) const { return FindFunction(narrow_ ? name : name + "W"); }
  // With a terminator of two bytes.
  std::string Encode(Napi::Value text) const;
  Napi::String Decode(const void *text) const;
  // Throws the handle's diagnostics if the call failed.
  Status Check(Status status, int16_t type, Handle handle) const;

  Handle environment_ = nullptr, connection_ = nullptr;
  std::unordered_map<uint32_t, Handle> statements_;
  uint32_t last_statement_ = 0;
  bool narrow_ = false;
  int16_t binary_type_ = kLongVarbinary;
  Napi::FunctionReference watcher_;
  std::unique_ptr<Worker> worker_;
  std::shared_future<void> cancelling_;
};

}  // namespace fmsql::odbc
