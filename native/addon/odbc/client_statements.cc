#include <algorithm>
#include <chrono>
#include <future>
#include <vector>

#include "../rows/cells.h"
#include "client.h"

namespace fmsql::odbc {
namespace {

using namespace std::chrono_literals;

constexpr size_t kFirstPiece = 4096, kEnoughBytes = 1 << 20, kLargestValue = size_t{1} << 30;
constexpr int16_t kInput = 1, kNameUnits = 512;
constexpr uint16_t kTypeName = 14, kResetParameters = 3;

struct Parameter {
  std::string bytes;
  double real = 0;
  Length length = kNull;
};

// A driver blocks until the source answers, so it runs in another thread while this one can still cancel it.
template <typename Work>
Status Watched(Handle statement, Napi::Function watcher, Work work) {
  std::future<Status> result = std::async(std::launch::async, work);
  try {
    while (result.wait_for(20ms) != std::future_status::ready) watcher.Call({});
  } catch (...) {
    do Call(FindFunction("SQLCancel"), statement);
    while (result.wait_for(200ms) != std::future_status::ready);
    throw;
  }
  return result.get();
}

}  // namespace

Handle Client::StatementOf(Napi::Value id) const {
  auto found = statements_.find(id.As<Napi::Number>().Uint32Value());
  if (found == statements_.end()) throw Napi::Error::New(Env(), "The connection is closed.");
  return found->second;
}

Napi::Value Client::Allocate(Info info) {
  Handle statement = nullptr;
  Check(Call(FindFunction("SQLAllocHandle"), kStatement, Connected(), &statement), kConnection, connection_);
  statements_[++last_statement_] = statement;
  return Napi::Number::New(info.Env(), last_statement_);
}

void Client::Free(Info info) {
  auto entry = statements_.extract(info[0].As<Napi::Number>().Uint32Value());
  if (entry) Call(FindFunction("SQLFreeHandle"), kStatement, entry.mapped());
}

void Client::Execute(Info info) {
  static void *bind = FindFunction("SQLBindParameter");
  Handle statement = StatementOf(info[0]);
  std::string sql = Encode(info[1]);
  auto values = info[2].As<Napi::Array>();
  std::vector<Parameter> parameters(values.Length());
  for (uint32_t i = 0; i < parameters.size(); i++) {
    Napi::Value value = values.Get(i);
    Parameter &parameter = parameters[i];
    int16_t c_type = narrow_ ? kChar : kWideChar, sql_type = narrow_ ? kVarchar : kWideVarchar;
    if (value.IsString()) {
      parameter.bytes = Encode(value);
      parameter.length = static_cast<Length>(parameter.bytes.size()) - 2;
    } else if (value.IsNumber()) {
      parameter.real = value.As<Napi::Number>();
      parameter.length = sizeof(double);
      c_type = sql_type = kDouble;
    } else if (!value.IsNull()) {
      Bytes bytes = BytesOf(value);
      parameter.bytes.assign(bytes.data, bytes.data + bytes.size);
      parameter.length = static_cast<Length>(bytes.size);
      c_type = kBinary;
      sql_type = kLongVarbinary;
    }
    void *data = c_type == kDouble ? static_cast<void *>(&parameter.real) : parameter.bytes.data();
    Length size = std::max<Length>(c_type == kWideChar ? parameter.length / 2 : parameter.length, 1);
    Check(Call(bind, statement, static_cast<uint16_t>(i + 1), kInput, c_type, sql_type, size, int16_t{0}, data,
               std::max<Length>(parameter.length, 0), &parameter.length),
          kStatement, statement);
  }
  void *execute = TextFunction("SQLExecDirect");
  auto work = [&] { return Call(execute, statement, Text{sql.data()}, int32_t{kTerminated}); };
  Check(info[3].IsFunction() ? Watched(statement, info[3].As<Napi::Function>(), work) : work(), kStatement, statement);
  if (!parameters.empty()) Call(FindFunction("SQLFreeStmt"), statement, kResetParameters);
}

void Client::Catalog(Info info) {
  Handle statement = StatementOf(info[0]);
  std::string name = info[1].As<Napi::String>(), encoded[3];
  Text texts[3] = {};
  int16_t lengths[3] = {};
  for (size_t i = 0; i < 3; i++) {
    if (!info[2 + i].IsString()) continue;
    encoded[i] = Encode(info[2 + i]);
    texts[i] = encoded[i].data();
    lengths[i] = kTerminated;
  }
  auto call = [&](auto... rest) {
    return Call(TextFunction(name), statement, texts[0], lengths[0], texts[1], lengths[1], texts[2], lengths[2],
                rest...);
  };
  if (name == "SQLPrimaryKeys") Check(call(), kStatement, statement);
  else if (name == "SQLStatistics") Check(call(uint16_t{0}, uint16_t{0}), kStatement, statement);
  else if (name == "SQLTables" || name == "SQLColumns") Check(call(Text{}, int16_t{0}), kStatement, statement);
  else throw Napi::TypeError::New(info.Env(), "That is no catalog function");
}

Napi::Value Client::Describe(Info info) {
  Handle statement = StatementOf(info[0]);
  int16_t count = 0;
  Check(Call(FindFunction("SQLNumResultCols"), statement, &count), kStatement, statement);
  Napi::Array columns = Napi::Array::New(info.Env());
  for (uint16_t position = 1; position <= count; position++) {
    char16_t name[kNameUnits + 1] = {}, type_name[kNameUnits + 1] = {};
    int16_t length = 0, type = 0, scale = 0, nullable = 0;
    Length size = 0, unused = 0;
    Check(Call(TextFunction("SQLDescribeCol"), statement, position, +name, kNameUnits, &length, &type, &size, &scale,
               &nullable),
          kStatement, statement);
    Call(TextFunction("SQLColAttribute"), statement, position, kTypeName, +type_name, kNameUnits, &length, &unused);
    Napi::Object column = Napi::Object::New(info.Env());
    column["name"] = Decode(name);
    column["typeName"] = Decode(type_name);
    column["type"] = static_cast<double>(type);
    column["size"] = static_cast<double>(size);
    column["scale"] = static_cast<double>(scale);
    columns.Set(columns.Length(), column);
  }
  return columns;
}

// A long value comes in pieces, each as large as all before it.
Napi::Value Client::ReadValue(Handle statement, uint16_t column, bool is_binary) {
  static void *get_data = FindFunction("SQLGetData");
  int16_t type = is_binary ? kBinary : narrow_ ? kChar : kWideChar;
  size_t terminator = is_binary ? 0 : narrow_ ? 1 : 2, size = 0;
  for (size_t room = kFirstPiece;; room = size) {
    if (size > kLargestValue) throw Napi::Error::New(Env(), "A value is larger than 1 GiB.");
    if (value_.size() < size + room + terminator) value_.resize(size + room + terminator);
    Length length = 0;
    Status status = Check(Call(get_data, statement, column, type, static_cast<void *>(&value_[size]),
                               static_cast<Length>(room + terminator), &length),
                          kStatement, statement);
    if (status == kNoData) break;
    if (length == kNull) return Env().Null();
    bool is_last = length >= 0 && static_cast<size_t>(length) <= room;
    size += is_last ? length : room;
    if (is_last) break;
  }
  fetched_bytes_ += size;
  if (is_binary) return Napi::Buffer<char>::Copy(Env(), value_.data(), size);
  if (narrow_) return Napi::String::New(Env(), value_.data(), size);
  return Napi::String::New(Env(), reinterpret_cast<const char16_t *>(value_.data()), size / 2);
}

Napi::Value Client::Fetch(Info info) {
  static void *fetch = FindFunction("SQLFetch");
  Handle statement = StatementOf(info[0]);
  Bytes binary = BytesOf(info[1]);
  uint32_t most_rows = info[2].As<Napi::Number>(), count = 0;
  Napi::Array values = Napi::Array::New(info.Env());
  fetched_bytes_ = 0;
  for (uint32_t row = 0; row < most_rows && fetched_bytes_ < kEnoughBytes; row++) {
    if (Check(Call(fetch, statement), kStatement, statement) == kNoData) {
      values["done"] = true;
      break;
    }
    for (size_t column = 0; column < binary.size; column++)
      values.Set(count++, ReadValue(statement, static_cast<uint16_t>(column + 1), binary.data[column]));
  }
  return values;
}

Napi::Value Client::RowCount(Info info) {
  Handle statement = StatementOf(info[0]);
  Length count = 0;
  Check(Call(FindFunction("SQLRowCount"), statement, &count), kStatement, statement);
  return Napi::Number::New(info.Env(), static_cast<double>(count));
}

Napi::Value Client::MoreResults(Info info) {
  Handle statement = StatementOf(info[0]);
  Status status = Check(Call(FindFunction("SQLMoreResults"), statement), kStatement, statement);
  return Napi::Boolean::New(info.Env(), status != kNoData);
}

}  // namespace fmsql::odbc
