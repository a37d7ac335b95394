// Reads a database without making its log and the log's index, which would belong to the reader and lock the owner
// out. Until a writer makes the two, SQLite is shown an empty log and told to keep the index in its own memory.
// A database is visited when its URI has `readonly_shm=1`.
#pragma once

#include <sqlite3.h>

namespace fmsql {

// A statement fails with this if it began before the first writer came, and that writer may have changed its pages.
constexpr int kOvertaken = SQLITE_IOERR_DATA;

// Call it for a file that has just been opened.
void VisitDatabase(sqlite3_filename name, sqlite3_file *file);
// Stands in for opening the log.
int VisitLog(sqlite3_filename name, sqlite3_file *file, int *granted);

}  // namespace fmsql
