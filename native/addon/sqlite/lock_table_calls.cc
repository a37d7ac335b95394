#include "lock_table_calls.h"

#include <algorithm>

#include "lock_table.h"

namespace fmsql {
namespace {

using Info = const Napi::CallbackInfo &;

ClientId ClientOf(Info info) { return info[0].As<Napi::Number>().Uint32Value(); }

std::vector<LockTable::Item> ItemsOf(Napi::Value list) {
  auto array = list.As<Napi::Array>();
  std::vector<LockTable::Item> items(array.Length());
  for (uint32_t at = 0; at < items.size(); at++) items[at] = array.Get(at).As<Napi::Number>().Int64Value();
  return items;
}

Napi::Value ToValue(Napi::Env env, LockTable::Conflict found) {
  if (found.holder == kNobody) return env.Undefined();
  Napi::Object conflict = Napi::Object::New(env);
  conflict["holder"] = found.holder;
  conflict["isDeadlock"] = found.is_deadlock;
  return conflict;
}

class Locks : public Napi::ObjectWrap<Locks> {
 public:
  explicit Locks(Info info) : ObjectWrap(info), table_(LockTable::Named(info[0].As<Napi::String>())) {}

  Napi::Value TakeTurn(Info info) {
    return Napi::Number::New(Env(), static_cast<int>(table_->TakeTurn(ClientOf(info))));
  }
  void EndTurn(Info info) { table_->EndTurn(ClientOf(info)); }
  Napi::Value IsTurnWanted(Info) { return Napi::Boolean::New(Env(), table_->IsTurnWanted()); }
  void KeepTurn(Info) { table_->KeepTurn(); }
  Napi::Value TurnKeeper(Info) { return Napi::Number::New(Env(), table_->TurnKeeper()); }
  Napi::Value OthersHold(Info info) { return Napi::Boolean::New(Env(), table_->OthersHold(ClientOf(info))); }
  void Release(Info info) { table_->Release(ClientOf(info), info[1].As<Napi::Number>()); }
  void StopWaiting(Info info) { table_->StopWaiting(ClientOf(info)); }
  void Forget(Info info) { table_->Forget(ClientOf(info)); }

  Napi::Value ClaimAll(Info info) { return ToValue(Env(), table_->ClaimAll(ClientOf(info))); }

  Napi::Value Claim(Info info) {
    return ToValue(Env(), table_->Claim(ClientOf(info), info[1].As<Napi::Number>(), ItemsOf(info[2])));
  }

  void Hold(Info info) {
    table_->Hold(ClientOf(info), info[1].As<Napi::Number>(), info[2].As<Napi::Number>(), info[3].As<Napi::String>(),
                 ItemsOf(info[4]));
  }

  Napi::Value HoldingsOf(Info info) {
    LockTable::Holdings holdings = table_->HoldingsOf(ClientOf(info));
    size_t most_ids = info[1].As<Napi::Number>().Uint32Value();
    Napi::Array tables = Napi::Array::New(Env());
    for (const auto &[name, items] : holdings.records) {
      std::vector<LockTable::Item> lowest(std::min(most_ids, items.size()));
      std::partial_sort_copy(items.begin(), items.end(), lowest.begin(), lowest.end());
      Napi::Array ids = Napi::Array::New(Env());
      for (LockTable::Item id : lowest) ids.Set(ids.Length(), static_cast<double>(id));
      Napi::Object table = Napi::Object::New(Env());
      table["table"] = name;
      table["records"] = static_cast<double>(items.size());
      table["rowIds"] = ids;
      tables.Set(tables.Length(), table);
    }
    Napi::Object result = Napi::Object::New(Env());
    result["hasDatabase"] = holdings.has_database;
    result["waitsFor"] = holdings.waits_for;
    result["tables"] = tables;
    return result;
  }

 private:
  std::shared_ptr<LockTable> table_;
};

}  // namespace

Napi::Function DefineLockTable(Napi::Env env) {
  return Locks::DefineClass(
      env, "LockTable",
      {Locks::InstanceMethod<&Locks::TakeTurn>("takeTurn"), Locks::InstanceMethod<&Locks::EndTurn>("endTurn"),
       Locks::InstanceMethod<&Locks::IsTurnWanted>("isTurnWanted"), Locks::InstanceMethod<&Locks::KeepTurn>("keepTurn"),
       Locks::InstanceMethod<&Locks::TurnKeeper>("turnKeeper"), Locks::InstanceMethod<&Locks::OthersHold>("othersHold"),
       Locks::InstanceMethod<&Locks::Claim>("claim"), Locks::InstanceMethod<&Locks::ClaimAll>("claimAll"),
       Locks::InstanceMethod<&Locks::Hold>("hold"), Locks::InstanceMethod<&Locks::Release>("release"),
       Locks::InstanceMethod<&Locks::StopWaiting>("stopWaiting"), Locks::InstanceMethod<&Locks::Forget>("forget"),
       Locks::InstanceMethod<&Locks::HoldingsOf>("holdingsOf")});
}

}  // namespace fmsql
