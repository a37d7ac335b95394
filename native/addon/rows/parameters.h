// Binds parameter sets straight from the wire.
#pragma once

#include <napi.h>
#include <sqlite3.h>

#include <optional>
#include <vector>

#include "../../wire/wire.h"

namespace fmsql {

class ParameterBinder {
 public:
  ParameterBinder() = default;
  // `slots` holds triples: SQLite's variable, the parameter that feeds it, and the WireKind that it wants.
  // `convert` takes a variable and an encoded value that is not plainly of that kind, and gives the cell.
  ParameterBinder(uint32_t parameter_count, Napi::Int32Array slots, Napi::Function convert);

  // Reads one set. Nothing may follow the last.
  void Read(Napi::Env env, WireReader &reader, bool is_last);
  // Binds that set. `lifetime` says whether the reader's bytes outlast the statement's run.
  void Bind(Napi::Env env, sqlite3_stmt *statement, sqlite3_destructor_type lifetime);
  // Makes one of its values a function's result.
  void Give(Napi::Env env, int variable, sqlite3_context *context);

 private:
  struct Slot {
    uint32_t parameter;
    WireKind kind;
  };
  struct Parameter {
    WireValue value;
    const uint8_t *start, *end;
  };

  template <typename Sink>
  void Put(Napi::Env env, int variable, Slot slot, Sink sink);

  // By variable.
  std::vector<std::optional<Slot>> slots_;
  std::vector<Parameter> set_;
  Napi::FunctionReference convert_;
};

// An error that the engine reports as a broken request.
Napi::Error MalformedRows(Napi::Env env);

}  // namespace fmsql
