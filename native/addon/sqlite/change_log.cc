#define SQLITE_ENABLE_PREUPDATE_HOOK
#include "change_log.h"

#include <cmath>
#include <cstdlib>
#include <new>
#include <string_view>

namespace fmsql {
namespace {

constexpr size_t kEntrySize = 3, kLargestKeptLog = 3000;
constexpr sqlite3_int64 kLargestExactRow = (sqlite3_int64{1} << 53) - 1;
// The positions of ROWMODID in a base table, and of `kind` and `id` in fm_catalog.
constexpr int kModColumn = 1, kKindColumn = 0, kIdColumn = 1;

sqlite3_value *ValueOf(sqlite3 *connection, int operation, int column) {
  sqlite3_value *value = nullptr;
  auto read = operation == SQLITE_INSERT ? sqlite3_preupdate_new : sqlite3_preupdate_old;
  if (read(connection, column, &value) != SQLITE_OK) throw std::bad_alloc();
  return value;
}

// The base table that this row of the catalog defines, or 0.
double DefinedTable(sqlite3 *connection, int operation) {
  auto kind = reinterpret_cast<const char *>(sqlite3_value_text(ValueOf(connection, operation, kKindColumn)));
  return kind && std::string_view(kind) == "table" ? sqlite3_value_double(ValueOf(connection, operation, kIdColumn))
                                                   : 0;
}

}  // namespace

void ChangeLog::Attach(sqlite3 *connection) { sqlite3_preupdate_hook(connection, OnChange, this); }

void ChangeLog::Start(size_t most_records) {
  if (entries_.size() > kLargestKeptLog) entries_ = std::vector<double>();
  entries_.clear();
  whole_tables_.clear();
  most_records_ = most_records;
  is_on_ = true;
  is_incomplete_ = false;
}

const std::vector<double> &ChangeLog::Stop() {
  is_on_ = false;
  if (is_incomplete_) throw std::bad_alloc();
  return entries_;
}

void ChangeLog::OnChange(void *self, sqlite3 *connection, int operation, const char *database, const char *table,
                         sqlite3_int64 old_row, sqlite3_int64 new_row) {
  auto &log = *static_cast<ChangeLog *>(self);
  if (!log.is_on_) return;
  try {
    log.Note(connection, operation, database, table, operation == SQLITE_INSERT ? new_row : old_row);
  } catch (const std::bad_alloc &) {
    log.is_incomplete_ = true;
  }
}

void ChangeLog::Note(sqlite3 *connection, int operation, const char *database, const char *table, sqlite3_int64 row) {
  if (std::string_view(database) != "main") return NoteTable(0);
  if (table[0] != 't') {
    std::string_view name = table;
    if (name != "fm_serials") NoteTable(name == "fm_catalog" ? DefinedTable(connection, operation) : 0);
    return;
  }
  auto id = static_cast<double>(std::strtoll(table + 1, nullptr, 10));
  if (entries_.size() >= kEntrySize * most_records_ || row < 1 || row > kLargestExactRow) return NoteTable(id);
  double mod = operation == SQLITE_INSERT ? NAN : sqlite3_value_double(ValueOf(connection, operation, kModColumn));
  entries_.insert(entries_.end(), {id, static_cast<double>(row), mod});
}

void ChangeLog::NoteTable(double table) {
  if (whole_tables_.insert(table).second) entries_.insert(entries_.end(), {table, 0, 0});
}

}  // namespace fmsql
