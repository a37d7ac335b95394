#include "routines.h"

#include <algorithm>
#include <vector>

#include "../rows/cells.h"
#include "../rows/decimal.h"
#include "../shortcuts/shortcuts.h"
#include "budget.h"

namespace fmsql {
namespace {

template <typename Work>
void Answer(Connection &connection, sqlite3_context *context, Work work) {
  if (!connection.Shield(work)) sqlite3_result_error(context, "a routine failed", -1);
}

template <typename Owned>
void Delete(void *owned) {
  delete static_cast<Owned *>(owned);
}

// SQLite asks whether to go on after a number of steps, however long each took. So routines count their own work, in
// bytes of arguments, and ask after this much.
constexpr int64_t kWorkBetweenChecks = 16 * 1024;
constexpr int64_t kWorkOfScriptCall = 2 * 1024;
// No budget is short of what less than this needs.
constexpr int64_t kSmallValue = 64 * 1024;

struct Routine {
  Connection &connection;
  Napi::FunctionReference body;
  Shortcut shortcut;
  bool takes_null;
  int64_t unchecked_work = 0;

  void CountWork(int64_t work) {
    if ((unchecked_work += work) < kWorkBetweenChecks) return;
    unchecked_work = 0;
    connection.CheckProgress();
  }
};

// Counts against the statement's budget while JavaScript has the arguments: their copies, and as much for a result.
class ScriptCopies {
 public:
  ScriptCopies(int count, sqlite3_value **arguments) {
    constexpr int64_t kMostCharacters = 128'000'000;
    int64_t bytes = 0;
    for (int i = 0; i < count; i++) {
      int type = sqlite3_value_type(arguments[i]);
      if (type == SQLITE_BLOB) bytes += sqlite3_value_bytes(arguments[i]);
      if (type == SQLITE_TEXT) bytes += 2 * std::min<int64_t>(sqlite3_value_bytes(arguments[i]), kMostCharacters);
    }
    if (bytes < kSmallValue || !Budget::current) return;
    Budget::current->HoldInScript(2 * bytes);
    held_ = 2 * bytes;
  }
  ~ScriptCopies() {
    if (held_ > 0) Budget::current->HoldInScript(-held_);
  }
  ScriptCopies(const ScriptCopies &) = delete;
  ScriptCopies &operator=(const ScriptCopies &) = delete;

 private:
  int64_t held_ = 0;
};

Napi::Value CallScript(Napi::Function body, napi_value self, int count, sqlite3_value **arguments) {
  ScriptCopies copies(count, arguments);
  std::vector<napi_value> cells(count);
  for (int i = 0; i < count; i++) cells[i] = ToCell(body.Env(), arguments[i]);
  return body.Call(self, cells);
}

// Text goes straight into SQLite's memory, which is counted. Gives its size.
int64_t PutResult(Napi::Value cell, sqlite3_context *context) {
  size_t size = 0;
  if (napi_get_value_string_utf8(cell.Env(), cell, nullptr, 0, &size) != napi_ok || size == 0) {
    PutCell(cell, ResultSink{context});
  } else if (auto *text = static_cast<char *>(sqlite3_malloc64(size + 1))) {
    napi_get_value_string_utf8(cell.Env(), cell, text, size + 1, &size);
    sqlite3_result_text64(context, text, size, sqlite3_free, SQLITE_UTF8_ZT);
  } else {
    sqlite3_result_error_nomem(context);
  }
  return static_cast<int64_t>(size);
}

void CallRoutine(sqlite3_context *context, int count, sqlite3_value **arguments) {
  auto &routine = *static_cast<Routine *>(sqlite3_user_data(context));
  int64_t bytes = 0;
  for (int i = 0; i < count; i++) {
    int type = sqlite3_value_type(arguments[i]);
    if (type == SQLITE_NULL && !routine.takes_null) return;
    if (type == SQLITE_TEXT || type == SQLITE_BLOB) bytes += sqlite3_value_bytes(arguments[i]);
  }
  Answer(routine.connection, context, [&] {
    routine.CountWork(bytes);
    // A shortcut may make one copy of its arguments on the way to its result.
    if (bytes >= kSmallValue && Budget::current) Budget::current->Require(bytes);
    if (routine.shortcut && routine.shortcut({context}, count, arguments)) return;
    Napi::Env env = routine.connection.env();
    Napi::HandleScope scope(env);
    int64_t size = PutResult(CallScript(routine.body.Value(), env.Undefined(), count, arguments), context);
    routine.CountWork(kWorkOfScriptCall + size);
  });
}

using QuickCombine = std::optional<Decimal> (*)(Decimal, Decimal);

std::optional<Decimal> QuickSum(Decimal left, Decimal right) { return left.Plus(right); }

template <int kSign>
std::optional<Decimal> QuickExtreme(Decimal left, Decimal right) {
  return left.Extreme(right, kSign);
}

struct Aggregate {
  Connection &connection;
  Napi::FunctionReference combine, negate;
  QuickCombine quick_combine;
};

// The fold so far is `quick` combined with `slow`, which holds the values that a Decimal could not take in.
struct Fold {
  std::optional<Decimal> quick;
  Napi::ObjectReference slow;
  int64_t count = 0;
};

Fold *FoldOf(sqlite3_context *context, bool create) {
  // SQLite's own memory is not aligned for 128-bit integers, so it holds only a pointer.
  auto **fold = static_cast<Fold **>(sqlite3_aggregate_context(context, create ? sizeof(Fold *) : 0));
  if (!fold && create) throw std::bad_alloc();
  if (create && !*fold) *fold = new Fold;
  return fold ? *fold : nullptr;
}

Napi::Value CombineWithSlow(const Aggregate &aggregate, const Fold &fold, Napi::Value cell) {
  return fold.slow.IsEmpty() ? cell : aggregate.combine.Call({fold.slow.Get(0U), cell});
}

void KeepSlowly(const Aggregate &aggregate, Fold &fold, Napi::Value cell) {
  Napi::Value combined = CombineWithSlow(aggregate, fold, cell);
  if (fold.slow.IsEmpty()) fold.slow = Napi::Persistent(Napi::Object::New(cell.Env()));
  fold.slow.Set(0U, combined);
}

void StepAggregate(sqlite3_context *context, int, sqlite3_value **arguments) {
  if (sqlite3_value_type(arguments[0]) == SQLITE_NULL) return;
  const auto &aggregate = *static_cast<Aggregate *>(sqlite3_user_data(context));
  Answer(aggregate.connection, context, [&] {
    Fold &fold = *FoldOf(context, true);
    fold.count++;
    bool is_sum = aggregate.quick_combine == QuickSum;
    if (is_sum && fold.quick && fold.quick->AddShort(ShortDecimal::FromValue(arguments[0]))) return;
    std::optional<Decimal> next = Decimal::FromValue(arguments[0]);
    if (next && fold.quick) next = aggregate.quick_combine(*fold.quick, *next);
    if (next) {
      fold.quick = next;
      return;
    }
    Napi::Env env = aggregate.connection.env();
    Napi::HandleScope scope(env);
    KeepSlowly(aggregate, fold, ToCell(env, arguments[0]));
  });
}

// Takes the oldest value out of a window's frame. Only a sum can be undone, so plans slide no other fold.
void UndoSum(sqlite3_context *context, int, sqlite3_value **arguments) {
  if (sqlite3_value_type(arguments[0]) == SQLITE_NULL) return;
  const auto &aggregate = *static_cast<Aggregate *>(sqlite3_user_data(context));
  Answer(aggregate.connection, context, [&] {
    Fold &fold = *FoldOf(context, true);
    if (--fold.count == 0) {
      fold = Fold();
      return;
    }
    std::optional<Decimal> rest = Decimal::FromValue(arguments[0]);
    if (rest) rest = fold.quick.value_or(Decimal()).Minus(*rest);
    if (rest) {
      fold.quick = rest;
      return;
    }
    Napi::Env env = aggregate.connection.env();
    Napi::HandleScope scope(env);
    KeepSlowly(aggregate, fold, aggregate.negate.Call({ToCell(env, arguments[0])}));
  });
}

void ReadAggregate(sqlite3_context *context) {
  const auto &aggregate = *static_cast<Aggregate *>(sqlite3_user_data(context));
  Answer(aggregate.connection, context, [&] {
    const Fold *fold = FoldOf(context, false);
    if (!fold) return;
    if (fold->slow.IsEmpty()) return fold->quick ? fold->quick->Put(ResultSink{context}) : void();
    Napi::Env env = aggregate.connection.env();
    Napi::HandleScope scope(env);
    if (!fold->quick) return PutCell(fold->slow.Get(0U), ResultSink{context});
    Napi::Value quick;
    fold->quick->Put(ScriptSink{env, quick});
    PutCell(CombineWithSlow(aggregate, *fold, quick), ResultSink{context});
  });
}

void FinishAggregate(sqlite3_context *context) {
  ReadAggregate(context);
  delete FoldOf(context, false);
}

// A window function must have an inverse, even where its frames only ever grow.
void RefuseInverse(sqlite3_context *context, int, sqlite3_value **) {
  sqlite3_result_error(context, "a fold cannot be undone", -1);
}

struct AccumulatorKind {
  Connection &connection;
  Napi::FunctionReference create;
};

// SQLite's memory for one group, which starts as zeros.
struct Group {
  Napi::ObjectReference *accumulator;
  // What the accumulator holds of the statement's budget.
  int64_t bytes;
};

Group *GroupOf(sqlite3_context *context, bool create) {
  return static_cast<Group *>(sqlite3_aggregate_context(context, create ? sizeof(Group) : 0));
}

void Accumulate(const char *method, sqlite3_context *context, int count, sqlite3_value **arguments) {
  if (sqlite3_value_type(arguments[0]) == SQLITE_NULL) return;
  const auto &kind = *static_cast<AccumulatorKind *>(sqlite3_user_data(context));
  Group *group = GroupOf(context, true);
  if (!group) return sqlite3_result_error_nomem(context);
  Answer(kind.connection, context, [&] {
    Napi::HandleScope scope(kind.connection.env());
    Napi::ObjectReference *&held = group->accumulator;
    if (!held) held = new Napi::ObjectReference(Napi::Persistent(kind.create.Call({}).As<Napi::Object>()));
    Napi::Value growth = CallScript(held->Get(method).As<Napi::Function>(), held->Value(), count, arguments);
    int64_t bytes = growth.As<Napi::Number>().Int64Value();
    Budget::current->HoldInScript(bytes);
    group->bytes += bytes;
    kind.connection.CheckProgress();
  });
}

void AddToAccumulator(sqlite3_context *context, int count, sqlite3_value **arguments) {
  Accumulate("add", context, count, arguments);
}

void RemoveFromAccumulator(sqlite3_context *context, int count, sqlite3_value **arguments) {
  Accumulate("remove", context, count, arguments);
}

void ReadAccumulator(sqlite3_context *context) {
  const auto &kind = *static_cast<AccumulatorKind *>(sqlite3_user_data(context));
  Answer(kind.connection, context, [&] {
    const Group *group = GroupOf(context, false);
    if (!group || !group->accumulator) return;
    Napi::HandleScope scope(kind.connection.env());
    PutResult(group->accumulator->Get("result").As<Napi::Function>().Call(group->accumulator->Value(), {}), context);
    kind.connection.CheckProgress();
  });
}

// SQLite also finishes the groups of a statement that has failed or is reset, and nobody wants their results.
void FinishAccumulator(sqlite3_context *context) {
  const auto &kind = *static_cast<AccumulatorKind *>(sqlite3_user_data(context));
  if (Budget::current && !kind.connection.HasFailed()) ReadAccumulator(context);
  const Group *group = GroupOf(context, false);
  if (!group) return;
  if (Budget::current) Budget::current->HoldInScript(-group->bytes);
  delete group->accumulator;
}

}  // namespace

void DefineAccumulator(Connection &connection, const std::string &name, Napi::Function create) {
  sqlite3 *handle = connection.handle();
  auto *kind = new AccumulatorKind{connection, Napi::Persistent(create)};
  if (sqlite3_create_window_function(handle, ("fm_" + name).c_str(), -1, SQLITE_UTF8 | SQLITE_DIRECTONLY, kind,
                                     AddToAccumulator, FinishAccumulator, ReadAccumulator, RemoveFromAccumulator,
                                     Delete<AccumulatorKind>) != SQLITE_OK)
    connection.Fail();
}

void DefineRoutine(Connection &connection, const std::string &name, Napi::Function body, int flags) {
  sqlite3 *handle = connection.handle();
  auto *routine = new Routine{connection, Napi::Persistent(body), FindShortcut(name), (flags & kTakesNull) != 0};
  int traits = SQLITE_UTF8 | SQLITE_DIRECTONLY | (flags & kHasEffects ? 0 : SQLITE_DETERMINISTIC);
  if (sqlite3_create_function_v2(handle, ("fm_" + name).c_str(), -1, traits, routine, CallRoutine, nullptr, nullptr,
                                 Delete<Routine>) != SQLITE_OK)
    connection.Fail();
}

void DefineAggregate(Connection &connection, const std::string &name, Napi::Function combine, Napi::Function negate) {
  sqlite3 *handle = connection.handle();
  QuickCombine quick = name == "sum" ? QuickSum : name == "minimum" ? QuickExtreme<-1> : QuickExtreme<1>;
  auto *aggregate = new Aggregate{connection, Napi::Persistent(combine), Napi::Persistent(negate), quick};
  if (sqlite3_create_window_function(handle, ("fm_" + name).c_str(), 1, SQLITE_UTF8 | SQLITE_DIRECTONLY, aggregate,
                                     StepAggregate, FinishAggregate, ReadAggregate,
                                     name == "sum" ? UndoSum : RefuseInverse, Delete<Aggregate>) != SQLITE_OK)
    connection.Fail();
}

}  // namespace fmsql
