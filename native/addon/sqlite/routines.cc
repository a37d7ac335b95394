#include "routines.h"

#include <vector>

#include "../rows/cells.h"
#include "../rows/decimal.h"
#include "../shortcuts/shortcuts.h"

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

struct Routine {
  Connection &connection;
  Napi::FunctionReference body;
  Shortcut shortcut;
  bool takes_null;
};

void CallRoutine(sqlite3_context *context, int count, sqlite3_value **arguments) {
  const auto &routine = *static_cast<Routine *>(sqlite3_user_data(context));
  for (int i = 0; i < count && !routine.takes_null; i++)
    if (sqlite3_value_type(arguments[i]) == SQLITE_NULL) return;
  Answer(routine.connection, context, [&] {
    if (routine.shortcut && routine.shortcut({context}, count, arguments)) return;
    Napi::Env env = routine.connection.env();
    Napi::HandleScope scope(env);
    std::vector<napi_value> cells(count);
    for (int i = 0; i < count; i++) cells[i] = ToCell(env, arguments[i]);
    PutCell(routine.body.Call(cells), ResultSink{context});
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

// SQLite's memory for one group holds a pointer to the group's accumulator.
Napi::ObjectReference **AccumulatorOf(sqlite3_context *context, bool create) {
  size_t size = create ? sizeof(Napi::ObjectReference *) : 0;
  auto **accumulator = static_cast<Napi::ObjectReference **>(sqlite3_aggregate_context(context, size));
  if (!accumulator && create) throw std::bad_alloc();
  return accumulator;
}

void Accumulate(const char *method, sqlite3_context *context, int count, sqlite3_value **arguments) {
  if (sqlite3_value_type(arguments[0]) == SQLITE_NULL) return;
  const auto &kind = *static_cast<AccumulatorKind *>(sqlite3_user_data(context));
  Answer(kind.connection, context, [&] {
    Napi::Env env = kind.connection.env();
    Napi::HandleScope scope(env);
    Napi::ObjectReference *&held = *AccumulatorOf(context, true);
    if (!held) held = new Napi::ObjectReference(Napi::Persistent(kind.create.Call({}).As<Napi::Object>()));
    std::vector<napi_value> cells(count);
    for (int i = 0; i < count; i++) cells[i] = ToCell(env, arguments[i]);
    held->Get(method).As<Napi::Function>().Call(held->Value(), cells);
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
    Napi::ObjectReference **held = AccumulatorOf(context, false);
    if (!held || !*held) return;
    Napi::HandleScope scope(kind.connection.env());
    PutCell((*held)->Get("result").As<Napi::Function>().Call((*held)->Value(), {}), ResultSink{context});
  });
}

void FinishAccumulator(sqlite3_context *context) {
  ReadAccumulator(context);
  if (Napi::ObjectReference **held = AccumulatorOf(context, false)) delete *held;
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
