// Keeps a commit from being acknowledged unless it will reach the file that has the database's name. SQLite looks at
// names only as it opens them, so it would go on writing to a file that had been moved, deleted or written over.
#pragma once

#include <sqlite3.h>

namespace fmsql {

// A change fails with this once the database or its log has been moved, deleted or replaced.
constexpr int kMoved = SQLITE_READONLY_DBMOVED;
// Any statement fails with this once the file was changed by other means than through this log.
constexpr int kOverwritten = SQLITE_IOERR_VNODE;

// Call these for a file that has just been opened.
void GuardDatabase(sqlite3_filename name, sqlite3_file *file);
void GuardLog(sqlite3_filename name, sqlite3_file *file);

}  // namespace fmsql
