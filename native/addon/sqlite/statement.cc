#include "statement.h"

#include <algorithm>
#include <utility>

#include "../rows/buffers.h"
#include "../rows/cells.h"
#include "../rows/decimal.h"
#include "database.h"

namespace fmsql {
namespace {

// Room for the header and the message, beside the rows.
constexpr size_t kLargestBatch = WIRE_MAX_FRAME_SIZE - 16 * 1024 * 1024;

constexpr size_t kUsualBatch = 1024 * 1024;

// Writes a cell as the wire value of its column's kind.
struct WireSink {
  WireWriter *writer;
  WireKind kind;
  void Null() const { wire_write_null(writer); }
  void Integer(int64_t integer) const {
    if (kind <= WIRE_TIMESTAMP) wire_write_moment(writer, kind, integer);
    else wire_write_integer(writer, integer);
  }
  void Real(double real) const { wire_write_real(writer, real); }
  void Text(std::string_view text) const { wire_write_text(writer, text.data(), text.size()); }
  void Blob(std::string_view bytes) const {
    if (kind == WIRE_DECIMAL) wire_write_decimal(writer, bytes.data(), bytes.size());
    else wire_write_binary(writer, bytes.data(), bytes.size());
  }
};

// What a column's description promises of its numbers. These are added to its kind, as PROMISES in ts/storage/addon.ts.
constexpr uint8_t kPromisesNoLong = 0x40, kPromisesInteger = 0x80, kPromises = kPromisesNoLong | kPromisesInteger;

// A long number is a whole one that a double would change.
bool KeepsPromise(sqlite3_value *value, uint8_t promise) {
  int type = sqlite3_value_type(value);
  if (type == SQLITE_FLOAT) return promise == kPromisesNoLong;
  if (type == SQLITE_BLOB) return promise == kPromisesNoLong && BlobOf(value).find('.') != std::string_view::npos;
  if (type != SQLITE_INTEGER || promise == kPromisesInteger) return true;
  int64_t integer = sqlite3_value_int64(value);
  if (integer >= -kLargestSafeInteger && integer <= kLargestSafeInteger) return true;
  std::optional<Decimal> nearest = Decimal::FromReal(static_cast<double>(integer));
  std::optional<Decimal> difference = nearest ? nearest->Minus(Decimal(integer)) : std::nullopt;
  return !difference || difference->Sign() == 0;
}

Napi::Error CodedError(Napi::Env env, int code, const char *message) {
  Napi::Error error = Napi::Error::New(env, message);
  error.Set("sqliteCode", Napi::Number::New(env, code));
  return error;
}

Napi::Error Outgrown(Napi::Env env, size_t column) {
  Napi::Error error = Napi::Error::New(env, "A number has outgrown its column's description");
  error.Set("outgrownColumn", Napi::Number::New(env, static_cast<double>(column)));
  return error;
}

template <typename Action>
struct OnExit {
  Action action;
  ~OnExit() { action(); }
};
template <typename Action>
OnExit(Action) -> OnExit<Action>;

WireReader ReaderOf(Napi::Value rows) {
  Bytes bytes = BytesOf(rows);
  return {bytes.data, bytes.data + bytes.size};
}

}  // namespace

Napi::Function Statement::Define(Napi::Env env) {
  return DefineClass(
      env, "Statement",
      {InstanceMethod<&Statement::MapParameters>("mapParameters"), InstanceMethod<&Statement::All>("all"),
       InstanceMethod<&Statement::Open>("open"), InstanceMethod<&Statement::Take>("take"),
       InstanceMethod<&Statement::Pack>("pack"), InstanceMethod<&Statement::Run>("run"),
       InstanceMethod<&Statement::RunOverSets>("runOverSets"), InstanceMethod<&Statement::CurrentSet>("currentSet"),
       InstanceMethod<&Statement::Reset>("reset"), InstanceMethod<&Statement::Discard>("discard")});
}

Statement::Statement(const Napi::CallbackInfo &info)
    : ObjectWrap(info), connection_(Database::Unwrap(info[0].As<Napi::Object>())->connection()) {
  std::string sql = info[1].As<Napi::String>();
  // The legacy form fails with SQLITE_SCHEMA after a change of schema, where the newer would quietly prepare again.
  auto prepare = info[2].ToBoolean() ? sqlite3_prepare : sqlite3_prepare_v2;
  connection_->ForgetFailure();
  connection_->StartWork();
  if (prepare(connection_->handle(), sql.c_str(), -1, &handle_, nullptr) != SQLITE_OK) connection_->Fail();
  connection_->Track(&handle_);
}

Statement::~Statement() { connection_->Finalize(&handle_); }

void Statement::MapParameters(const Napi::CallbackInfo &info) {
  parameters_ = ParameterBinder(info[0].As<Napi::Number>().Uint32Value(), info[1].As<Napi::Int32Array>(),
                                info[2].As<Napi::Function>());
}

void Statement::Rewind() {
  if (!handle_) return;
  sqlite3_reset(handle_);
  sqlite3_clear_bindings(handle_);
  run_.hash_tables.reset();
  budget_.Settle();
}

void Statement::Start(Napi::Value cells) {
  // SQLite's cursors point into the run's hash tables, so they go first.
  sqlite3_reset(handle_);
  run_ = RunState();
  run_.binder = &parameters_;
  if (!handle_) throw Napi::Error::New(Env(), "The statement is closed");
  budget_.Reset();
  connection_->ForgetFailure();
  connection_->StartWork();
  auto array = cells.As<Napi::Array>();
  for (uint32_t i = 0, count = array.Length(); i < count; i++) {
    Napi::Value cell = array.Get(i);
    if (!cell.IsUndefined()) PutCell(cell, BindingSink{handle_, static_cast<int>(i) + 1});
  }
}

bool Statement::Step() {
  if (!sqlite3_stmt_busy(handle_)) connection_->CatchUp();
  Budget::Scope spending(budget_);
  // A routine may run another statement in the middle of this one.
  RunState *outer = std::exchange(connection_->run, &run_);
  int status = sqlite3_step(handle_);
  connection_->run = outer;
  if (status == SQLITE_ROW) return true;
  // The legacy form names its error only here.
  status = sqlite3_reset(handle_);
  run_.hash_tables.reset();
  // A rollback after a change of schema expires every statement. SQLite does not record that as the latest error.
  if (status == SQLITE_SCHEMA) throw CodedError(Env(), SQLITE_SCHEMA, "The schema has changed");
  if (status != SQLITE_OK) connection_->Fail();
  return false;
}

Napi::Value Statement::All(const Napi::CallbackInfo &info) {
  Napi::Env env = info.Env();
  OnExit rewind{[this] { Rewind(); }};
  Start(info[0]);
  Napi::Array rows = Napi::Array::New(env);
  for (uint32_t count = 0; Step(); count++) {
    Napi::Array row = Napi::Array::New(env);
    for (int column = 0; column < sqlite3_column_count(handle_); column++)
      row.Set(static_cast<uint32_t>(column), ToCell(env, sqlite3_column_value(handle_, column)));
    rows.Set(count, row);
  }
  return rows;
}

void Statement::Open(const Napi::CallbackInfo &info) {
  Start(info[0]);
  WireReader reader = ReaderOf(info[1]);
  parameters_.Read(info.Env(), reader, true);
  parameters_.Bind(info.Env(), handle_, SQLITE_TRANSIENT);
}

Napi::Value Statement::Take(const Napi::CallbackInfo &info) {
  Napi::Env env = info.Env();
  if (!handle_) throw Napi::Error::New(env, "The statement is closed");
  Napi::Array cells = Napi::Array::New(env);
  uint32_t count = 0;
  for (uint32_t left = info[0].As<Napi::Number>().Uint32Value(); left > 0 && Step(); left--)
    for (int column = 0; column < sqlite3_column_count(handle_); column++)
      cells.Set(count++, ToCell(env, sqlite3_column_value(handle_, column)));
  return cells;
}

Napi::Value Statement::Pack(const Napi::CallbackInfo &info) {
  Napi::Env env = info.Env();
  Bytes kinds = BytesOf(info[0]);
  double most_rows = info[1].As<Napi::Number>();
  size_t enough_bytes = info[2].As<Napi::Number>().Uint32Value();
  auto outcome = info[3].As<Napi::Int32Array>();
  if (!handle_ || outcome.ElementLength() < 3) throw Napi::Error::New(env, "The statement is closed");

  WireWriter &batch = connection_->EmptyBatch();
  connection_->StartWork();
  unsigned ticks = connection_->ticks();
  int32_t rows = 0;
  bool more = true;
  // A slow query hands over the rows that it has, and does not make the client wait for a full batch.
  while (rows < most_rows && batch.size < enough_bytes && (rows < 2 || ticks == connection_->ticks()) &&
         (more = Step())) {
    // The connection has no mutex, so a column's value may be read directly, which saves a look-up per property.
    for (size_t column = 0; column < kinds.size; column++) {
      sqlite3_value *value = sqlite3_column_value(handle_, static_cast<int>(column));
      uint8_t promise = kinds.data[column] & kPromises;
      if (promise && !KeepsPromise(value, promise)) throw Outgrown(env, column);
      PutValue(value, WireSink{&batch, static_cast<WireKind>(kinds.data[column] & ~kPromises)});
      // Values that SQLite holds were counted there. A row that repeats one outgrows them, and is copied again.
      if (batch.size > kUsualBatch)
        budget_.Require(2 * std::max<int64_t>(static_cast<int64_t>(batch.size) - budget_.held(), 0));
    }
    rows++;
    if (batch.failed || batch.size > kLargestBatch) throw CodedError(env, SQLITE_TOOBIG, "The row is too large");
  }
  if (!more) Rewind();
  outcome[0] = rows;
  outcome[1] = !more;
  outcome[2] = static_cast<int32_t>(batch.size);
  return CopyInto(info[4], {batch.bytes, batch.size});
}

Napi::Value Statement::Run(const Napi::CallbackInfo &info) {
  Napi::Env env = info.Env();
  OnExit rewind{[this] { Rewind(); }};
  Start(info[0]);
  WireReader reader = ReaderOf(info[1]);
  uint32_t sets = info[2].As<Napi::Number>().Uint32Value();
  sqlite3 *database = connection_->handle();
  double total = 0;
  for (; run_.current_set < sets; run_.current_set++) {
    parameters_.Read(env, reader, run_.current_set + 1 == sets);
    parameters_.Bind(env, handle_, SQLITE_STATIC);
    while (Step()) continue;
    auto changes = static_cast<double>(sqlite3_changes64(database));
    total += changes;
    if (info[3].IsUndefined()) continue;
    Napi::HandleScope scope(env);
    auto last_row = static_cast<double>(sqlite3_last_insert_rowid(database));
    info[3].As<Napi::Function>().Call({Napi::Number::New(env, changes), Napi::Number::New(env, last_row)});
  }
  if (reader.at != reader.end) throw MalformedRows(env);
  return Napi::Number::New(env, total);
}

void Statement::RunOverSets(const Napi::CallbackInfo &info) {
  OnExit rewind{[this] { Rewind(); }};
  Start(info[0]);
  run_.sets = ReaderOf(info[1]);
  run_.set_count = info[2].As<Napi::Number>().Uint32Value();
  while (Step()) continue;
}

Napi::Value Statement::CurrentSet(const Napi::CallbackInfo &info) {
  return Napi::Number::New(info.Env(), run_.current_set);
}

void Statement::Reset(const Napi::CallbackInfo &) { Rewind(); }

void Statement::Discard(const Napi::CallbackInfo &) {
  connection_->Finalize(&handle_);
  run_.hash_tables.reset();
  parameters_ = ParameterBinder();
  budget_.Reset();
}

}  // namespace fmsql
