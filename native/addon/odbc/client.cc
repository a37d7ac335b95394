#include "client.h"

namespace fmsql::odbc {
namespace {

constexpr int32_t kOdbcVersion = 200, kAutocommit = 102, kLoginTimeout = 103;
constexpr uintptr_t kLoginSeconds = 15;
constexpr int16_t kMostDiagnostics = 8, kMessageUnits = 2048;

void *AsPointer(uintptr_t value) { return reinterpret_cast<void *>(value); }

}  // namespace

Napi::Function Client::Define(Napi::Env env) {
  return DefineClass(
      env, "OdbcClient",
      {InstanceMethod<&Client::SetNarrow>("setNarrow"), InstanceMethod<&Client::Connect>("connect"),
       InstanceMethod<&Client::SetLongBinary>("setLongBinary"), InstanceMethod<&Client::GetSmallInfo>("smallInfo"),
       InstanceMethod<&Client::GetInfo>("info"), InstanceMethod<&Client::SetAutocommit>("setAutocommit"),
       InstanceMethod<&Client::EndTransaction>("endTransaction"), InstanceMethod<&Client::Close>("close"),
       InstanceMethod<&Client::Allocate>("allocate"), InstanceMethod<&Client::Execute>("execute"),
       InstanceMethod<&Client::Catalog>("catalog"), InstanceMethod<&Client::Describe>("describe"),
       InstanceMethod<&Client::Fetch>("fetch"), InstanceMethod<&Client::RowCount>("rowCount"),
       InstanceMethod<&Client::MoreResults>("moreResults"), InstanceMethod<&Client::Free>("free")});
}

std::string Client::Encode(Napi::Value text) const {
  if (narrow_) return text.As<Napi::String>().Utf8Value().append(2, '\0');
  std::u16string units = text.As<Napi::String>();
  return {reinterpret_cast<const char *>(units.c_str()), 2 * (units.size() + 1)};
}

Napi::String Client::Decode(const void *text) const {
  return narrow_ ? Napi::String::New(Env(), static_cast<const char *>(text))
                 : Napi::String::New(Env(), static_cast<const char16_t *>(text));
}

Status Client::Check(Status status, int16_t type, Handle handle) const {
  if (Succeeded(status) || status == kNoData) return status;
  Napi::Array diagnostics = Napi::Array::New(Env());
  for (int16_t record = 1; record <= kMostDiagnostics; record++) {
    char16_t state[8] = {}, message[kMessageUnits + 1] = {};
    int32_t code = 0;
    int16_t length = 0;
    Status found =
        Call(TextFunction("SQLGetDiagRec"), type, handle, record, +state, &code, +message, kMessageUnits, &length);
    if (!Succeeded(found)) break;
    Napi::Object diagnostic = Napi::Object::New(Env());
    diagnostic["state"] = Decode(state);
    diagnostic["message"] = Decode(message);
    diagnostics.Set(diagnostics.Length(), diagnostic);
  }
  Napi::Error error = Napi::Error::New(Env(), "The driver failed, and gave no reason.");
  error.Set("diagnostics", diagnostics);
  throw error;
}

Handle Client::Connected() const {
  if (!connection_) throw Napi::Error::New(Env(), "The connection is closed.");
  return connection_;
}

void Client::Connect(Info info) {
  Release();
  void *allocate = FindFunction("SQLAllocHandle");
  Check(Call(allocate, kEnvironment, Handle{}, &environment_), kEnvironment, nullptr);
  Call(FindFunction("SQLSetEnvAttr"), environment_, kOdbcVersion, AsPointer(3), int32_t{0});
  Check(Call(allocate, kConnection, environment_, &connection_), kEnvironment, environment_);
  uintptr_t seconds = info[2].IsNumber() ? info[2].As<Napi::Number>().Uint32Value() : kLoginSeconds;
  Call(TextFunction("SQLSetConnectAttr"), connection_, kLoginTimeout, AsPointer(seconds), int32_t{0});
  if (info[1].IsFunction()) {
    watcher_ = Napi::Persistent(info[1].As<Napi::Function>());
    worker_ = std::make_unique<Worker>();
  }
  auto call = [connect = TextFunction("SQLDriverConnect"), connection = connection_, text = Encode(info[0])] {
    char16_t completed[kMessageUnits + 1] = {};
    int16_t length = 0;
    return Call(connect, connection, Handle{}, Text{text.data()}, kTerminated, +completed, kMessageUnits, &length,
                uint16_t{0});
  };
  Check(Await(Wait::kCancellable, nullptr, call), kConnection, Connected());
}

Napi::Value Client::GetInfo(Info info) {
  char16_t text[256] = {};
  int16_t length = 0;
  auto code = static_cast<uint16_t>(info[0].As<Napi::Number>().Uint32Value());
  Check(Call(TextFunction("SQLGetInfo"), Connected(), code, +text, int16_t{sizeof text - 2}, &length), kConnection,
        connection_);
  return Decode(text);
}

Napi::Value Client::GetSmallInfo(Info info) {
  // Wider than the answer, for a driver that writes too much.
  uint16_t answer[4] = {};
  auto code = static_cast<uint16_t>(info[0].As<Napi::Number>().Uint32Value());
  Status status =
      Call(TextFunction("SQLGetInfo"), Connected(), code, +answer, int16_t{2}, static_cast<int16_t *>(nullptr));
  return Succeeded(status) ? Napi::Number::New(Env(), answer[0]) : Env().Undefined();
}

void Client::SetAutocommit(Info info) {
  void *value = AsPointer(info[0].ToBoolean().Value());
  auto call = [set = TextFunction("SQLSetConnectAttr"), connection = Connected(), value] {
    return Call(set, connection, kAutocommit, value, int32_t{0});
  };
  Check(Await(Wait::kTidying, nullptr, call), kConnection, Connected());
}

void Client::EndTransaction(Info info) {
  int16_t ending = info[0].ToBoolean() ? 0 : kRollback;
  auto call = [end = FindFunction("SQLEndTran"), connection = Connected(), ending] {
    return Call(end, kConnection, connection, ending);
  };
  Check(Await(ending == kRollback ? Wait::kTidying : Wait::kDecisive, nullptr, call), kConnection, Connected());
}

}  // namespace fmsql::odbc
