#include "remote_tables.h"

#include <string>

#include "../rows/cells.h"
#include "database.h"
#include "read_locks.h"
#include "virtual_tables.h"

namespace fmsql {
namespace {

// The hidden columns, which come first: what to ask of the source, and the values that go with it.
constexpr int kArguments = 2;

struct Module {
  Connection &connection;
  Napi::ObjectReference host;
  int width;
};

struct Table : sqlite3_vtab {
  Module *module;
};

struct Cursor : sqlite3_vtab_cursor {
  Napi::ObjectReference scan, cells;
  uint32_t width = 0, at = 0, count = 0;
  int64_t row = 0;
};

template <typename Work>
int Answer(sqlite3_vtab *table, Work work) {
  Module &module = *static_cast<Table *>(table)->module;
  ReleaseReadLock();
  bool succeeded = module.connection.Shield([&] {
    Napi::HandleScope scope(module.connection.env());
    work(module.connection.env(), module.host.Value());
  });
  return succeeded ? SQLITE_OK : SQLITE_ERROR;
}

Napi::Value Invoke(Napi::Object object, const char *method, std::initializer_list<napi_value> arguments = {}) {
  return object.Get(method).As<Napi::Function>().Call(object, arguments);
}

int Connect(sqlite3 *, void *owner, int, const char *const *, sqlite3_vtab **table, char **) {
  auto *module = static_cast<Module *>(owner);
  return ConnectTable(module->connection, "request HIDDEN, arguments HIDDEN, ", module->width, Table{{}, module},
                      table);
}

int BestIndex(sqlite3_vtab *, sqlite3_index_info *index) {
  int found = 0;
  for (int i = 0; i < index->nConstraint; i++) {
    const auto &constraint = index->aConstraint[i];
    bool is_argument = constraint.iColumn >= 0 && constraint.iColumn < kArguments;
    if (!is_argument || !constraint.usable || constraint.op != SQLITE_INDEX_CONSTRAINT_EQ) continue;
    index->aConstraintUsage[i] = {constraint.iColumn + 1, 1};
    found++;
  }
  // Taking the rows to be many makes SQLite index them for a join.
  index->estimatedCost = static_cast<double>(index->estimatedRows = 100000);
  return found == kArguments ? SQLITE_OK : SQLITE_CONSTRAINT;
}

void EndScan(Cursor &cursor) {
  if (cursor.scan.IsEmpty()) return;
  Napi::Object scan = cursor.scan.Value();
  cursor.scan.Reset();
  Invoke(scan, "close");
}

int Close(sqlite3_vtab_cursor *base) {
  auto *cursor = static_cast<Cursor *>(base);
  Answer(base->pVtab, [&](Napi::Env, Napi::Object) { EndScan(*cursor); });
  delete cursor;
  return SQLITE_OK;
}

void Refill(Cursor &cursor) {
  auto cells = Invoke(cursor.scan.Value(), "next").As<Napi::Array>();
  cursor.cells = Napi::Persistent(cells.As<Napi::Object>());
  cursor.at = 0;
  cursor.count = cells.Length();
  if (cursor.count == 0) EndScan(cursor);
}

int Filter(sqlite3_vtab_cursor *base, int, const char *, int, sqlite3_value **arguments) {
  auto &cursor = *static_cast<Cursor *>(base);
  return Answer(base->pVtab, [&](Napi::Env env, Napi::Object host) {
    EndScan(cursor);
    auto scan = Invoke(host, "scan", {ToCell(env, arguments[0]), ToCell(env, arguments[1])}).As<Napi::Object>();
    cursor.scan = Napi::Persistent(scan);
    cursor.width = scan.Get("width").As<Napi::Number>();
    Refill(cursor);
  });
}

int Next(sqlite3_vtab_cursor *base) {
  auto &cursor = *static_cast<Cursor *>(base);
  cursor.row++;
  cursor.at += cursor.width;
  if (cursor.at < cursor.count) return SQLITE_OK;
  return Answer(base->pVtab, [&](Napi::Env, Napi::Object) { Refill(cursor); });
}

int IsAtEnd(sqlite3_vtab_cursor *base) {
  const auto &cursor = *static_cast<Cursor *>(base);
  return cursor.at >= cursor.count;
}

int Column(sqlite3_vtab_cursor *base, sqlite3_context *context, int column) {
  const auto &cursor = *static_cast<Cursor *>(base);
  auto position = static_cast<uint32_t>(column - kArguments);
  if (position >= cursor.width) return SQLITE_OK;
  return Answer(base->pVtab, [&](Napi::Env, Napi::Object) {
    PutCell(cursor.cells.Value().Get(cursor.at + position), ResultSink{context});
  });
}

// Each change of a source's row is one row inserted here. Its columns follow the old and the new rowid.
int Insert(sqlite3_vtab *table, int count, sqlite3_value **values, sqlite3_int64 *row) {
  if (count < 2 + kArguments) return SQLITE_READONLY;
  return Answer(table, [&](Napi::Env env, Napi::Object host) {
    *row = Invoke(host, "write", {ToCell(env, values[2]), ToCell(env, values[3])}).As<Napi::Number>().Int64Value();
  });
}

int Tell(sqlite3_vtab *table, const char *event, int level = 0) {
  return Answer(table, [&](Napi::Env env, Napi::Object host) { Invoke(host, event, {Napi::Number::New(env, level)}); });
}

sqlite3_module Methods() {
  sqlite3_module methods = CommonMethods<Table, Cursor>();
  methods.iVersion = 2;
  methods.xConnect = Connect;
  methods.xBestIndex = BestIndex;
  methods.xClose = Close;
  methods.xFilter = Filter;
  methods.xNext = Next;
  methods.xEof = IsAtEnd;
  methods.xColumn = Column;
  methods.xUpdate = Insert;
  methods.xBegin = [](sqlite3_vtab *) { return SQLITE_OK; };
  methods.xSync = [](sqlite3_vtab *table) { return Tell(table, "commit"); };
  methods.xCommit = [](sqlite3_vtab *table) { return Tell(table, "committed"); };
  methods.xRollback = [](sqlite3_vtab *table) { return Tell(table, "rollback"); };
  methods.xSavepoint = [](sqlite3_vtab *table, int level) { return Tell(table, "savepoint", level); };
  methods.xRelease = [](sqlite3_vtab *table, int level) { return Tell(table, "release", level); };
  methods.xRollbackTo = [](sqlite3_vtab *table, int level) { return Tell(table, "rollbackTo", level); };
  return methods;
}

}  // namespace

void DefineRemoteTables(const Napi::CallbackInfo &info) {
  static const sqlite3_module methods = Methods();
  Connection &connection = *Database::Unwrap(info[0].As<Napi::Object>())->connection();
  sqlite3 *database = connection.handle();
  int width = info[2].As<Napi::Number>();
  auto *module = new Module{connection, Napi::Persistent(info[1].As<Napi::Object>()), width};
  auto release = [](void *owned) { delete static_cast<Module *>(owned); };
  std::string name = "fm_remote" + std::to_string(width);
  if (sqlite3_create_module_v2(database, name.c_str(), &methods, module, release) != SQLITE_OK) connection.Fail();
}

}  // namespace fmsql
