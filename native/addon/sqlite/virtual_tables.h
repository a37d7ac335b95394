// The set-up that all of the addon's virtual tables share.
#pragma once

#include <new>
#include <string>

#include "connection.h"

namespace fmsql {

// For xConnect: declares the `leading` columns and then c0, c1 …, and gives SQLite a copy of `table`.
template <typename Table>
int ConnectTable(Connection &connection, const char *leading, int width, Table table, sqlite3_vtab **result) {
  int status = SQLITE_NOMEM;
  connection.Shield([&] {
    std::string columns = std::string("CREATE TABLE x(") + leading + "c0";
    for (int i = 1; i < width; i++) columns += ", c" + std::to_string(i);
    sqlite3_vtab_config(connection.handle(), SQLITE_VTAB_DIRECTONLY);
    int declared = sqlite3_declare_vtab(connection.handle(), (columns + ")").c_str());
    if (declared == SQLITE_OK) *result = new Table(table);
    status = declared;
  });
  return status;
}

// A module that frees its tables, and makes cursors that count their rows in `row`.
template <typename Table, typename Cursor>
sqlite3_module CommonMethods() {
  sqlite3_module methods{};
  methods.xDisconnect = [](sqlite3_vtab *table) { return delete static_cast<Table *>(table), SQLITE_OK; };
  methods.xOpen = [](sqlite3_vtab *, sqlite3_vtab_cursor **cursor) {
    return (*cursor = new (std::nothrow) Cursor{}) ? SQLITE_OK : SQLITE_NOMEM;
  };
  methods.xRowid = [](sqlite3_vtab_cursor *cursor, sqlite3_int64 *row) {
    return *row = static_cast<sqlite3_int64>(static_cast<Cursor *>(cursor)->row), SQLITE_OK;
  };
  return methods;
}

}  // namespace fmsql
