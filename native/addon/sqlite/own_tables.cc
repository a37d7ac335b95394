#include "own_tables.h"

#include "virtual_tables.h"

namespace fmsql {
namespace {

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

int Connect(sqlite3 *, void *owner, int, const char *const *, sqlite3_vtab **table, char **) {
  auto &connection = *static_cast<Connection *>(owner);
  return ConnectTable(connection, "", 1, Table{{}, connection}, table);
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

void GiveSetValue(sqlite3_context *context, int, sqlite3_value **arguments) {
  auto &connection = *static_cast<Connection *>(sqlite3_user_data(context));
  auto give = [&](RunState &run) { run.binder->Give(connection.env(), sqlite3_value_int(arguments[0]), context); };
  if (WithRun(connection, give) != SQLITE_OK) sqlite3_result_error(context, "a function failed", -1);
}

sqlite3_module Sets() {
  sqlite3_module methods = CommonMethods<Table, Cursor>();
  methods.xConnect = Connect;
  methods.xBestIndex = [](sqlite3_vtab *, sqlite3_index_info *) { return SQLITE_OK; };
  methods.xClose = [](sqlite3_vtab_cursor *cursor) { return delete &Own(cursor), SQLITE_OK; };
  methods.xEof = [](sqlite3_vtab_cursor *cursor) -> int { return Own(cursor).row >= Own(cursor).count; };
  methods.xColumn = [](sqlite3_vtab_cursor *, sqlite3_context *, int) { return SQLITE_OK; };
  methods.xFilter = [](sqlite3_vtab_cursor *cursor, int, const char *, int, sqlite3_value **) {
    return ReadSet(cursor, 0);
  };
  methods.xNext = [](sqlite3_vtab_cursor *cursor) { return ReadSet(cursor, Own(cursor).row + 1); };
  return methods;
}

}  // namespace

int DefineOwnTables(Connection &connection) {
  static const sqlite3_module sets = Sets();
  sqlite3 *handle = connection.handle();
  for (int status : {sqlite3_create_module(handle, "fm_sets", &sets, &connection),
                     sqlite3_create_function(handle, "fm_set_value", 1, SQLITE_UTF8 | SQLITE_DIRECTONLY, &connection,
                                             GiveSetValue, nullptr, nullptr),
                     DefineHashTables(connection)})
    if (status != SQLITE_OK) return status;
  return SQLITE_OK;
}

}  // namespace fmsql
