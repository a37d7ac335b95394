#include "guarded_files.h"

#include <chrono>
#include <cstring>
#include <memory>
#include <utility>

#include "file_system.h"
#include "internals.h"
#include "places.h"
#include "stamps.h"

namespace fmsql {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

// Every commit is checked. The start of a statement is checked only this often, so that short ones stay short.
constexpr auto kBetweenChecks = 5ms;
constexpr int kWriteLock = 0, kFirstReadLock = 3;
constexpr int kFramesInIndex = 16, kSaltsInIndex = 32;

struct GuardedDatabase : Overlay {
  sqlite3_filename name;
  char *index_name;
  sqlite3_file *file, *log;
  FileIdentity identity, log_identity, index_identity;
  // The start of the log's index, the -shm file, once it is mapped.
  const volatile char *index;
  // As they were at the last check.
  Heads heads;
  uint64_t salts;
  Clock::time_point next_check;
  bool is_overwritten, was_moved;

  bool HasLogItsName() const { return IdentityOf(sqlite3_filename_wal(name)) == log_identity; }

  // Gives kOverwritten, kMoved, a failure to read, or SQLITE_OK.
  int Check() {
    was_moved = IdentityOf(name) != identity || !HasLogItsName() || (index && IdentityOf(index_name) != index_identity);
    if (int status = is_overwritten ? SQLITE_OK : LookForOverwriting()) return status;
    // A connection that came later may have made a new index, and gone on with the log.
    if (was_moved && index && !is_overwritten)
      is_overwritten = HasUnindexedCommit(heads, log, salts, InIndex<uint32_t>(kFramesInIndex));
    return is_overwritten ? kOverwritten : was_moved ? kMoved : SQLITE_OK;
  }

  // Whether the log's commits may be copied into the file.
  bool CanTakeLog() {
    int status = Check();
    return (status == SQLITE_OK || status == kMoved) && !fmsql_is_deleted(file);
  }

 private:
  template <typename Number>
  Number InIndex(int at) const {
    return index ? *reinterpret_cast<const volatile Number *>(index + at) : 0;
  }

  int LookForOverwriting() {
    // Reading the log has Linux write its inode at the next flush, which slows a commit by a quarter.
    // So the log's index tells whether the log has been started afresh.
    uint64_t last_salts = std::exchange(salts, InIndex<uint64_t>(kSaltsInIndex));
    bool is_same_log = salts == last_salts;
    Heads now;
    if (int status = now.Read(file, nullptr)) return status;
    if (index && is_same_log && !was_moved && now.database == heads.database) return SQLITE_OK;
    if (int status = now.Read(file, log)) return status;
    is_overwritten = now.IsLogEmpty() ? HasChangedWithoutLog(now, is_same_log) : IsForeign(now, log);
    heads = now;
    return SQLITE_OK;
  }

  // The log is empty. If the index counts frames, they are in a log under another name.
  bool HasChangedWithoutLog(const Heads &now, bool is_same_log) const {
    bool has_new_header = is_same_log && heads.IsLogEmpty() && now.database != heads.database;
    if (!has_new_header && InIndex<uint32_t>(kFramesInIndex) == 0) return false;
    // A writer may have begun the log since it was read.
    Heads again;
    return again.Read(file, log) == SQLITE_OK && again.IsLogEmpty();
  }
};

struct GuardedLog : Overlay {
  GuardedDatabase *database;
};

int MapIndex(sqlite3_file *file, int page, int size, int extends, void volatile **mapped) {
  auto &state = StateOf<GuardedDatabase>(file);
  if (!state.index_name) return SQLITE_IOERR_NOMEM;
  int status = state.own->xShmMap(file, page, size, extends, mapped);
  if (page != 0 || status != SQLITE_OK) return status;
  state.index = static_cast<const volatile char *>(*mapped);
  state.index_identity = IdentityOf(state.index_name);
  return SQLITE_OK;
}

int LockIndex(sqlite3_file *file, int lock, int count, int flags) {
  auto &state = StateOf<GuardedDatabase>(file);
  bool starts_read = flags == (SQLITE_SHM_LOCK | SQLITE_SHM_SHARED) && lock >= kFirstReadLock;
  bool starts_write = flags == (SQLITE_SHM_LOCK | SQLITE_SHM_EXCLUSIVE) && lock == kWriteLock;
  if (starts_read || starts_write) {
    if (Clock::time_point now = Clock::now(); now >= state.next_check) {
      state.next_check = now + kBetweenChecks;
      state.Check();
    }
    if (state.is_overwritten) return kOverwritten;
    if (starts_write && state.was_moved) return kMoved;
  }
  return state.own->xShmLock(file, lock, count, flags);
}

// A checkpoint must not write over the stamp.
int WriteDatabase(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 at) {
  auto &state = StateOf<GuardedDatabase>(file);
  if (state.is_overwritten) return kOverwritten;
  if (at != 0 || !state.log) return state.own->xWrite(file, bytes, size, at);
  Heads heads;
  if (int status = heads.Read(file, state.log)) return status;
  std::unique_ptr<uint8_t[]> page(new (std::nothrow) uint8_t[size]);
  if (!page) return SQLITE_IOERR_NOMEM;
  std::memcpy(page.get(), bytes, size);
  StampPage(page.get(), heads.log);
  return state.own->xWrite(file, page.get(), size, at);
}

// SQLite asks these two as it closes. Of itself it would leave the commits of a moved file behind in the log.
int Control(sqlite3_file *file, int operation, void *argument) {
  auto &state = StateOf<GuardedDatabase>(file);
  if (!state.log || (operation != SQLITE_FCNTL_HAS_MOVED && operation != SQLITE_FCNTL_PERSIST_WAL))
    return state.own->xFileControl(file, operation, argument);
  bool keeps_log = operation == SQLITE_FCNTL_HAS_MOVED ? !state.CanTakeLog() : !state.HasLogItsName();
  *static_cast<int *>(argument) = keeps_log;
  return SQLITE_OK;
}

int CloseDatabase(sqlite3_file *file) {
  auto &state = StateOf<GuardedDatabase>(file);
  sqlite3_free(state.index_name);
  return state.own->xClose(file);
}

// `is_last` comes with the lock on the whole database, once the log has been copied into it.
int UnmapIndex(sqlite3_file *file, int is_last) {
  auto &state = StateOf<GuardedDatabase>(file);
  if (is_last && state.log) {
    state.log->pMethods->xTruncate(state.log, 0);
    // ts/storage/machines.ts writes it.
    char *claim = sqlite3_mprintf("%s-machine", state.name);
    if (claim) SystemFiles().xDelete(&SystemFiles(), claim, false);
    sqlite3_free(claim);
  }
  state.index = nullptr;
  return state.own->xShmUnmap(file, is_last);
}

// The header goes first, since a log with no frames is harmless whatever the stamp.
int StartLog(sqlite3_file *file, const void *bytes) {
  auto &state = StateOf<GuardedLog>(file);
  if (int status = state.database->Check()) return status;
  alignas(8) uint8_t header[kLogHeaderSize];
  std::memcpy(header, bytes, sizeof header);
  MarkLog(file, header);
  if (int status = state.own->xWrite(file, header, sizeof header, 0)) return status;
  return Stamp(state.database->file, header);
}

int WriteLog(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 at) {
  auto &state = StateOf<GuardedLog>(file);
  if (at == 0 && size == kLogHeaderSize) return StartLog(file, bytes);
  bool ends_commit = size == kFrameHeaderSize && EndsCommit(static_cast<const uint8_t *>(bytes));
  int status = ends_commit ? state.database->Check() : SQLITE_OK;
  return status == SQLITE_OK ? state.own->xWrite(file, bytes, size, at) : status;
}

// A log is emptied once the database has all of it. An earlier copy of it must not be accepted after that.
int TruncateLog(sqlite3_file *file, sqlite3_int64 size) {
  auto &state = StateOf<GuardedLog>(file);
  sqlite3_int64 old_size = 0;
  state.own->xFileSize(file, &old_size);
  int status = state.own->xTruncate(file, size);
  if (status != SQLITE_OK || size > 0 || old_size == 0) return status;
  GuardedDatabase &database = *state.database;
  status = EraseStamp(database.file);
  database.heads.Read(database.file, file);
  return status;
}

int CloseLog(sqlite3_file *file) {
  auto &state = StateOf<GuardedLog>(file);
  state.database->log = nullptr;
  return state.own->xClose(file);
}

}  // namespace

void GuardDatabase(sqlite3_filename name, sqlite3_file *file) {
  auto &state = LayOver<GuardedDatabase>(file);
  state.name = name;
  state.index_name = sqlite3_mprintf("%s-shm", name);
  state.file = file;
  state.identity = IdentityOf(name);
  state.methods.xWrite = WriteDatabase;
  state.methods.xFileControl = Control;
  state.methods.xClose = CloseDatabase;
  // On macOS, SQLite has no shared memory for a file on a network or read-only volume.
  if (!state.own->xShmMap) return;
  state.methods.xShmMap = MapIndex;
  state.methods.xShmLock = LockIndex;
  state.methods.xShmUnmap = UnmapIndex;
}

void GuardLog(sqlite3_filename name, sqlite3_file *file) {
  auto &database = StateOf<GuardedDatabase>(sqlite3_database_file_object(name));
  database.log = file;
  database.log_identity = IdentityOf(name);
  database.heads.Read(database.file, file);
  database.is_overwritten = IsForeign(database.heads, file);
  auto &state = LayOver<GuardedLog>(file);
  state.database = &database;
  state.methods.xWrite = WriteLog;
  state.methods.xTruncate = TruncateLog;
  state.methods.xClose = CloseLog;
}

}  // namespace fmsql
