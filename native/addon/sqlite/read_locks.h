// A query takes a lock on the write-ahead log and gives it back, and those two system calls take as long as a look-up.
// So a thread that serves a channel keeps the lock of its last query while requests come without a pause. To SQLite
// that is one more reader of the same snapshot: the next query still checks which snapshot is the newest.
#pragma once

#include <sqlite3.h>

namespace fmsql {

// Stands between a connection and its file's own methods. It must outlive the connection.
struct LockKeeper : sqlite3_io_methods {
  const sqlite3_io_methods *own;

  void Attach(sqlite3 *connection);
};

// Lets this thread keep a lock, until it calls ReleaseReadLock. It must do that before it waits for anything.
void KeepReadLock();
void ReleaseReadLock();

}  // namespace fmsql
