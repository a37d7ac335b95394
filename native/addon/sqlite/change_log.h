// Notes which records a statement changes, whatever the cause: its own SQL, an upsert, or a rule that it sets off.
#pragma once

#include <sqlite3.h>

#include <cstddef>
#include <set>
#include <vector>

namespace fmsql {

class ChangeLog {
 public:
  // SQLite empties a table without telling of its rows, unless this came before the statement was prepared.
  void Attach(sqlite3 *connection);
  // Past `most_records`, it notes only the tables.
  void Start(size_t most_records);
  // Gives three numbers for each change, as `takeChanges` in ts/storage/addon.ts describes. They last until Start.
  const std::vector<double> &Stop();

 private:
  static void OnChange(void *self, sqlite3 *connection, int operation, const char *database, const char *table,
                       sqlite3_int64 old_row, sqlite3_int64 new_row);
  void Note(sqlite3 *connection, int operation, const char *database, const char *table, sqlite3_int64 row);
  void NoteTable(double table);

  bool is_on_ = false, is_incomplete_ = false;
  size_t most_records_ = 0;
  std::vector<double> entries_;
  std::set<double> whole_tables_;
};

}  // namespace fmsql
