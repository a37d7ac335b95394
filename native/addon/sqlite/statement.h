// A prepared SQLite statement. Its rows are packed here and never become JavaScript values, except through `all`.
#pragma once

#include <napi.h>

#include <memory>

#include "../rows/parameters.h"
#include "budget.h"
#include "connection.h"

namespace fmsql {

class Statement : public Napi::ObjectWrap<Statement> {
 public:
  static Napi::Function Define(Napi::Env env);
  explicit Statement(const Napi::CallbackInfo &info);
  ~Statement() override;

 private:
  void MapParameters(const Napi::CallbackInfo &info);
  Napi::Value All(const Napi::CallbackInfo &info);
  void Open(const Napi::CallbackInfo &info);
  Napi::Value Take(const Napi::CallbackInfo &info);
  Napi::Value Pack(const Napi::CallbackInfo &info);
  Napi::Value Run(const Napi::CallbackInfo &info);
  void RunOverSets(const Napi::CallbackInfo &info);
  Napi::Value CurrentSet(const Napi::CallbackInfo &info);
  void Reset(const Napi::CallbackInfo &info);
  void Discard(const Napi::CallbackInfo &info);

  // Makes ready for a new run, and binds each cell that is not undefined.
  void Start(Napi::Value cells);
  // Gives false after the last row.
  bool Step();
  void Rewind();

  std::shared_ptr<Connection> connection_;
  sqlite3_stmt *handle_ = nullptr;
  ParameterBinder parameters_;
  RunState run_;
  Budget budget_{*connection_};
};

}  // namespace fmsql
