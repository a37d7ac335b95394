// A query takes a lock on the write-ahead log and gives it back, and those two system calls take as long as a look-up.
// So a thread that serves a channel keeps the lock of its last query while requests come without a pause. To SQLite
// that is one more reader of the same snapshot: the next query still checks which snapshot is the newest.
#pragma once

#include <sqlite3.h>

namespace fmsql {

// Stands between a connection and its file's own methods. It must outlive the connection.
struct LockKeeper : sqlite3_io_methods {
  const sqlite3_io_methods *own = nullptr;
  sqlite3_file *file = nullptr;
  bool keeps_write_lock = false;
  // The lock is held though SQLite has given it back.
  bool has_write_lock = false;

  void Attach(sqlite3 *connection);
  // A FOR UPDATE cursor in autocommit must let no other writer in between one commit and the next.
  void KeepWriteLock(bool keeps);
};

// Lets this thread keep a lock, until it calls ReleaseReadLock. It must do that before it waits for anything.
void KeepReadLock();
void ReleaseReadLock();

}  // namespace fmsql
