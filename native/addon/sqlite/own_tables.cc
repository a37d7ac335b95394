#include "own_tables.h"

#include "virtual_tables.h"

namespace fmsql {
namespace {

constexpr int kGroupColumns = 32, kLayoutArguments = 3;

struct Table : sqlite3_vtab {
  Connection &connection;
};

struct Cursor : sqlite3_vtab_cursor {
  size_t row, count;
};

Cursor &Own(sqlite3_vtab_cursor *cursor) { return *static_cast<Cursor *>(cursor); }

// Gives SQLite's status. Only a Statement's step has a run.
template <typename Work>
int WithRun(Connection &connection, Work work) {
  return connection.run && connection.Shield([&] { work(*connection.run); }) ? SQLITE_OK : SQLITE_ERROR;
}

Connection &ConnectionOf(sqlite3_vtab_cursor *cursor) { return static_cast<Table *>(cursor->pVtab)->connection; }

template <void (*kFunction)(RunState &, Napi::Env, sqlite3_context *, int, sqlite3_value **)>
void Call(sqlite3_context *context, int count, sqlite3_value **arguments) {
  auto &connection = *static_cast<Connection *>(sqlite3_user_data(context));
  int status = WithRun(connection, [&](RunState &run) { kFunction(run, connection.env(), context, count, arguments); });
  if (status != SQLITE_OK) sqlite3_result_error(context, "a function failed", -1);
}

template <int kWidth>
int Connect(sqlite3 *, void *owner, int, const char *const *, sqlite3_vtab **table, char **) {
  auto &connection = *static_cast<Connection *>(owner);
  return ConnectTable(connection, "", kWidth, Table{{}, connection}, table);
}

// A table that is read from its first row to its last.
template <int kWidth>
sqlite3_module CountedRows() {
  sqlite3_module methods = CommonMethods<Table, Cursor>();
  methods.xConnect = Connect<kWidth>;
  methods.xBestIndex = [](sqlite3_vtab *, sqlite3_index_info *) { return SQLITE_OK; };
  methods.xClose = [](sqlite3_vtab_cursor *cursor) { return delete &Own(cursor), SQLITE_OK; };
  methods.xNext = [](sqlite3_vtab_cursor *cursor) { return Own(cursor).row++, SQLITE_OK; };
  methods.xEof = [](sqlite3_vtab_cursor *cursor) -> int { return Own(cursor).row >= Own(cursor).count; };
  methods.xColumn = [](sqlite3_vtab_cursor *, sqlite3_context *, int) { return SQLITE_OK; };
  return methods;
}

int ReadSet(sqlite3_vtab_cursor *cursor, size_t set) {
  Connection &connection = ConnectionOf(cursor);
  return WithRun(connection, [&](RunState &run) {
    Own(cursor).row = set;
    Own(cursor).count = run.set_count;
    if (set >= run.set_count) return;
    run.current_set = static_cast<uint32_t>(set);
    run.binder->Read(connection.env(), run.sets, set + 1 == run.set_count);
  });
}

void GiveSetValue(RunState &run, Napi::Env env, sqlite3_context *context, int, sqlite3_value **arguments) {
  run.binder->Give(env, sqlite3_value_int(arguments[0]), context);
}

sqlite3_module Sets() {
  sqlite3_module methods = CountedRows<1>();
  methods.xFilter = [](sqlite3_vtab_cursor *cursor, int, const char *, int, sqlite3_value **) {
    return ReadSet(cursor, 0);
  };
  methods.xNext = [](sqlite3_vtab_cursor *cursor) { return ReadSet(cursor, Own(cursor).row + 1); };
  return methods;
}

Groups &GroupsOf(RunState &run) { return *(run.groups ? run.groups : run.groups = std::make_unique<Groups>()); }

void Absorb(RunState &run, Napi::Env, sqlite3_context *context, int count, sqlite3_value **arguments) {
  Groups::Layout layout{sqlite3_value_int(arguments[0]), sqlite3_value_int(arguments[1]),
                        sqlite3_value_int(arguments[2]), count - kLayoutArguments};
  sqlite3_result_int(context, GroupsOf(run).Absorb(layout, arguments + kLayoutArguments));
}

sqlite3_module Absorbed() {
  sqlite3_module methods = CountedRows<kGroupColumns>();
  methods.xFilter = [](sqlite3_vtab_cursor *cursor, int, const char *, int, sqlite3_value **) {
    Own(cursor).row = 0;
    return WithRun(ConnectionOf(cursor), [&](RunState &run) { Own(cursor).count = GroupsOf(run).Finish(); });
  };
  methods.xColumn = [](sqlite3_vtab_cursor *cursor, sqlite3_context *context, int column) {
    return WithRun(ConnectionOf(cursor), [&](RunState &run) { run.groups->Give(Own(cursor).row, column, context); });
  };
  return methods;
}

}  // namespace

int DefineOwnTables(Connection &connection) {
  static const sqlite3_module sets = Sets(), absorbed = Absorbed();
  sqlite3 *handle = connection.handle();
  auto define = [&](const char *name, int count, void (*function)(sqlite3_context *, int, sqlite3_value **)) {
    return sqlite3_create_function(handle, name, count, SQLITE_UTF8 | SQLITE_DIRECTONLY, &connection, function, nullptr,
                                   nullptr);
  };
  for (int status : {sqlite3_create_module(handle, "fm_sets", &sets, &connection),
                     sqlite3_create_module(handle, "fm_absorbed", &absorbed, &connection),
                     define("fm_set_value", 1, Call<GiveSetValue>), define("fm_absorb", -1, Call<Absorb>)})
    if (status != SQLITE_OK) return status;
  return SQLITE_OK;
}

}  // namespace fmsql
