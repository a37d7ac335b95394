// A connection to another ODBC source. ts/external/client/addon.ts declares it.
#pragma once

#include <napi.h>

#include <string>
#include <unordered_map>

#include "manager.h"

namespace fmsql::odbc {

class Client : public Napi::ObjectWrap<Client> {
 public:
  static Napi::Function Define(Napi::Env env);
  explicit Client(const Napi::CallbackInfo &info) : ObjectWrap(info) {}
  ~Client() override { Release(); }

 private:
  using Info = const Napi::CallbackInfo &;
  void SetNarrow(Info info) { narrow_ = info[0].ToBoolean(); }
  void Connect(Info info);
  Napi::Value GetInfo(Info info);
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

  void Release();
  Handle Connected() const;
  Handle StatementOf(Napi::Value id) const;
  void *TextFunction(const std::string &name) const { return FindFunction(narrow_ ? name : name + "W"); }
  // With a terminator of two bytes.
  std::string Encode(Napi::Value text) const;
  Napi::String Decode(const void *text) const;
  // Throws the handle's diagnostics if the call failed.
  Status Check(Status status, int16_t type, Handle handle) const;
  Napi::Value ReadValue(Handle statement, uint16_t column, bool is_binary);

  Handle environment_ = nullptr, connection_ = nullptr;
  std::unordered_map<uint32_t, Handle> statements_;
  uint32_t last_statement_ = 0;
  bool narrow_ = false;
  std::string value_;
  size_t fetched_bytes_ = 0;
};

}  // namespace fmsql::odbc
