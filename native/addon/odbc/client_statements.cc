#include <algorithm>
#include <vector>

#include "../rows/cells.h"
#include "client.h"

namespace fmsql::odbc {
namespace {

constexpr int16_t kInput = 1, kNameUnits = 512;
constexpr uint16_t kTypeName = 14, kResetParameters = 3;

struct Parameter {
  std::string bytes;
  double real = 0;
  Length length = kNull;
};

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
  if (!entry) return;
  auto call = [release = FindFunction("SQLFreeHandle"), statement = entry.mapped()] {
    return Call(release, kStatement, statement);
  };
  try {
    Await(Wait::kTidying, nullptr, call);
  } catch (const Napi::Error &) {
    // The connection is given up, which its next use reports.
  }
}

void Client::Execute(Info info) {
  static void *bind = FindFunction("SQLBindParameter");
  Handle statement = StatementOf(info[0]);
  auto values = info[2].As<Napi::Array>();
  auto parameters = std::make_shared<std::vector<Parameter>>(values.Length());
  for (uint32_t i = 0; i < parameters->size(); i++) {
    Napi::Value value = values.Get(i);
    Parameter &parameter = (*parameters)[i];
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
      sql_type = binary_type_;
    }
    void *data = c_type == kDouble ? static_cast<void *>(&parameter.real) : parameter.bytes.data();
    Length size = std::max<Length>(c_type == kWideChar ? parameter.length / 2 : parameter.length, 1);
    Check(Call(bind, statement, static_cast<uint16_t>(i + 1), kInput, c_type, sql_type, size, int16_t{0}, data,
               std::max<Length>(parameter.length, 0), &parameter.length),
          kStatement, statement);
  }
  Run(statement, [execute = TextFunction("SQLExecDirect"), statement, sql = Encode(info[1]), parameters] {
    return Call(execute, statement, Text{sql.data()}, int32_t{kTerminated});
  });
  if (!parameters->empty()) Call(FindFunction("SQLFreeStmt"), statement, kResetParameters);
}

void Client::Catalog(Info info) {
  Handle statement = StatementOf(info[0]);
  std::string name = info[1].As<Napi::String>();
  if (name != "SQLPrimaryKeys" && name != "SQLStatistics" && name != "SQLTables" && name != "SQLColumns")
    throw Napi::TypeError::New(info.Env(), "That is no catalog function");
  // An absent name is empty, and a given one has at least its terminator.
  std::vector<std::string> names;
  for (size_t i = 2; i < 5; i++) names.push_back(info[i].IsString() ? Encode(info[i]) : "");
  Run(statement, [function = TextFunction(name), statement, name, names] {
    auto text = [&](size_t i) { return names[i].empty() ? Text{} : Text{names[i].data()}; };
    auto length = [&](size_t i) { return names[i].empty() ? int16_t{0} : kTerminated; };
    auto call = [&](auto... rest) {
      return Call(function, statement, text(0), length(0), text(1), length(1), text(2), length(2), rest...);
    };
    if (name == "SQLPrimaryKeys") return call();
    return name == "SQLStatistics" ? call(uint16_t{0}, uint16_t{0}) : call(Text{}, int16_t{0});
  });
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

Napi::Value Client::RowCount(Info info) {
  Handle statement = StatementOf(info[0]);
  Length count = 0;
  Check(Call(FindFunction("SQLRowCount"), statement, &count), kStatement, statement);
  return Napi::Number::New(info.Env(), static_cast<double>(count));
}

Napi::Value Client::MoreResults(Info info) {
  Handle statement = StatementOf(info[0]);
  Status status = Run(statement, [more = FindFunction("SQLMoreResults"), statement] { return Call(more, statement); });
  return Napi::Boolean::New(info.Env(), status != kNoData);
}

}  // namespace fmsql::odbc
