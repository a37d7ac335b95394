// Fetches a result's rows.
#include <vector>

#include "../rows/cells.h"
#include "client.h"

namespace fmsql::odbc {
namespace {

constexpr size_t kFirstPiece = 4096, kEnoughBytes = 1 << 20, kLargestValue = size_t{1} << 30;

// Some rows' values, gathered without JavaScript so that the worker can do it.
struct Batch {
  Handle statement;
  // The C type of each column.
  std::vector<int16_t> types;
  uint32_t most_rows;

  struct Value {
    size_t start;
    Length size;
  };
  std::vector<Value> values = {};
  std::string bytes = {};
  size_t used = 0;

  // A long value comes in pieces, each as large as all before it.
  Status ReadValue(uint16_t column, int16_t type) {
    static void *get_data = FindFunction("SQLGetData");
    size_t terminator = type == kChar ? 1 : type == kWideChar ? 2 : 0, size = 0;
    size_t start = (used + alignof(double) - 1) / alignof(double) * alignof(double);
    for (size_t room = kFirstPiece;; room = size) {
      if (size > kLargestValue) throw std::runtime_error("A value is larger than 1 GiB.");
      if (bytes.size() < start + size + room + terminator) bytes.resize(start + size + room + terminator);
      Length length = 0;
      Status status = Call(get_data, statement, column, type, static_cast<void *>(&bytes[start + size]),
                           static_cast<Length>(room + terminator), &length);
      if (status == kNoData) break;
      if (!Succeeded(status)) return status;
      if (length == kNull) {
        values.push_back({start, kNull});
        return kSuccess;
      }
      bool is_last = length >= 0 && static_cast<size_t>(length) <= room;
      size += is_last ? length : room;
      if (is_last) break;
    }
    values.push_back({start, static_cast<Length>(size)});
    used = start + size;
    return kSuccess;
  }

  Status Fill() {
    static void *fetch = FindFunction("SQLFetch");
    for (uint32_t row = 0; row < most_rows && used < kEnoughBytes; row++) {
      Status status = Call(fetch, statement);
      for (size_t column = 0; Succeeded(status) && column < types.size(); column++)
        status = ReadValue(static_cast<uint16_t>(column + 1), types[column]);
      if (!Succeeded(status)) return status;
    }
    return kSuccess;
  }

  Napi::Value ValueAt(Napi::Env env, size_t position) const {
    auto [start, length] = values[position];
    if (length == kNull) return env.Null();
    const char *data = bytes.data() + start;
    auto size = static_cast<size_t>(length);
    int16_t type = types[position % types.size()];
    if (type == kChar) return Napi::String::New(env, data, size);
    if (type == kWideChar) return Napi::String::New(env, reinterpret_cast<const char16_t *>(data), size / 2);
    return Napi::Buffer<char>::Copy(env, data, size);
  }
};

}  // namespace

Napi::Value Client::Fetch(Info info) {
  auto batch = std::make_shared<Batch>(Batch{StatementOf(info[0]), {}, info[2].As<Napi::Number>()});
  // In the order of FETCH_AS, in addon.ts.
  const int16_t types[] = {narrow_ ? kChar : kWideChar, kBinary, kDouble};
  Bytes forms = BytesOf(info[1]);
  for (size_t column = 0; column < forms.size; column++) batch->types.push_back(types[forms.data[column] % 3]);
  Status status = Run(batch->statement, [batch] { return batch->Fill(); });
  Napi::Array values = Napi::Array::New(info.Env());
  for (uint32_t at = 0; at < batch->values.size(); at++) values.Set(at, batch->ValueAt(info.Env(), at));
  if (status == kNoData) values["done"] = true;
  return values;
}

}  // namespace fmsql::odbc
