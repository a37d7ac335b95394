#include "parameter_sets.h"

#include "connection.h"

namespace fmsql {
namespace {

struct Table : sqlite3_vtab {
  Connection &connection;
};

Connection &ConnectionOf(sqlite3_vtab_cursor *cursor) { return static_cast<Table *>(cursor->pVtab)->connection; }

int Connect(sqlite3 *database, void *connection, int, const char *const *, sqlite3_vtab **table, char **) {
  sqlite3_vtab_config(database, SQLITE_VTAB_DIRECTONLY);
  int status = sqlite3_declare_vtab(database, "CREATE TABLE x(unused)");
  if (status != SQLITE_OK) return status;
  *table = new (std::nothrow) Table{{}, *static_cast<Connection *>(connection)};
  return *table ? SQLITE_OK : SQLITE_NOMEM;
}

int ReadSet(sqlite3_vtab_cursor *cursor, uint32_t step) {
  Connection &connection = ConnectionOf(cursor);
  auto &sets = connection.sets;
  bool is_read = sets && connection.Shield([&] {
    *sets->current += step;
    if (*sets->current < sets->count)
      sets->binder->Read(connection.env(), sets->reader, *sets->current + 1 == sets->count);
  });
  return is_read ? SQLITE_OK : SQLITE_ERROR;
}

void GiveValue(sqlite3_context *context, int, sqlite3_value **arguments) {
  auto &connection = *static_cast<Connection *>(sqlite3_user_data(context));
  auto &sets = connection.sets;
  bool is_given = sets && connection.Shield(
                              [&] { sets->binder->Give(connection.env(), sqlite3_value_int(arguments[0]), context); });
  if (!is_given) sqlite3_result_error(context, "a parameter failed", -1);
}

sqlite3_module Methods() {
  sqlite3_module methods{};
  methods.xConnect = Connect;
  methods.xDisconnect = [](sqlite3_vtab *table) { return delete static_cast<Table *>(table), SQLITE_OK; };
  methods.xBestIndex = [](sqlite3_vtab *, sqlite3_index_info *) { return SQLITE_OK; };
  methods.xOpen = [](sqlite3_vtab *, sqlite3_vtab_cursor **cursor) {
    return (*cursor = new (std::nothrow) sqlite3_vtab_cursor{}) ? SQLITE_OK : SQLITE_NOMEM;
  };
  methods.xClose = [](sqlite3_vtab_cursor *cursor) { return delete cursor, SQLITE_OK; };
  methods.xFilter = [](sqlite3_vtab_cursor *cursor, int, const char *, int, sqlite3_value **) {
    return ReadSet(cursor, 0);
  };
  methods.xNext = [](sqlite3_vtab_cursor *cursor) { return ReadSet(cursor, 1); };
  methods.xEof = [](sqlite3_vtab_cursor *cursor) -> int {
    const ParameterSets &sets = *ConnectionOf(cursor).sets;
    return *sets.current == sets.count;
  };
  methods.xColumn = [](sqlite3_vtab_cursor *, sqlite3_context *, int) { return SQLITE_OK; };
  methods.xRowid = [](sqlite3_vtab_cursor *cursor, sqlite3_int64 *row) {
    return *row = *ConnectionOf(cursor).sets->current, SQLITE_OK;
  };
  return methods;
}

}  // namespace

int DefineParameterSets(Connection &connection) {
  static const sqlite3_module methods = Methods();
  int status = sqlite3_create_module(connection.handle(), "fm_sets", &methods, &connection);
  if (status != SQLITE_OK) return status;
  return sqlite3_create_function(connection.handle(), "fm_set_value", 1, SQLITE_UTF8 | SQLITE_DIRECTONLY, &connection,
                                 GiveValue, nullptr, nullptr);
}

}  // namespace fmsql
