#include "visited_files.h"

#include <chrono>
#include <cstring>
#include <utility>

#include "file_system.h"
#include "places.h"
#include "stamps.h"

namespace fmsql {
namespace {

using Clock = std::chrono::steady_clock;

constexpr int kIndexPageSize = 32768;
// Whoever shares this lock keeps checkpoints from writing to the database.
constexpr int kFileReadLock = 3;
constexpr int kShare = SQLITE_SHM_LOCK | SQLITE_SHM_SHARED;
// No writer checkpoints a shorter log while a visitor has the database open: it has less than 1,000 pages.
constexpr uint64_t kShortLog = 1000 * 8192;
// No writer arrives, writes that much and flushes it in this time.
constexpr std::chrono::microseconds kBetweenLooks(200);

struct VisitedDatabase : Overlay {
  sqlite3_filename name;
  char *index_name;
  bool has_index, is_reading;
  Clock::time_point next_look;

  // A shorter one is still being made, or met a full disk. On macOS, SQLite cannot map one on a read-only volume.
  bool IndexExists() const { return own->xShmMap && SizeOf(index_name) >= kIndexPageSize; }
};

int MapIndex(sqlite3_file *file, int page, int size, int, void volatile **mapped) {
  auto &state = StateOf<VisitedDatabase>(file);
  *mapped = nullptr;
  if (!state.has_index && !state.IndexExists()) return SQLITE_READONLY_CANTINIT;
  int status = state.own->xShmMap(file, page, size, false, mapped);
  if (status != SQLITE_OK && (status & 0xFF) != SQLITE_READONLY) return status;
  // SQLite took this lock before there was an index to take it in.
  if (!state.has_index && state.is_reading) state.own->xShmLock(file, kFileReadLock, 1, kShare);
  state.has_index = true;
  // Another connection of this process may have mapped it for writing.
  return status == SQLITE_OK ? SQLITE_READONLY : status;
}

int LockIndex(sqlite3_file *file, int lock, int count, int flags) {
  auto &state = StateOf<VisitedDatabase>(file);
  if (lock == kFileReadLock) state.is_reading = flags == kShare;
  return state.has_index ? state.own->xShmLock(file, lock, count, flags) : SQLITE_OK;
}

int UnmapIndex(sqlite3_file *file, int) {
  auto &state = StateOf<VisitedDatabase>(file);
  state.has_index = false;
  return state.own->xShmUnmap(file, false);
}

// Without an index no lock protects the snapshot, so reads are followed by a look for a writer.
int Read(sqlite3_file *file, void *bytes, int size, sqlite3_int64 at) {
  auto &state = StateOf<VisitedDatabase>(file);
  int status = state.own->xRead(file, bytes, size, at);
  if (state.has_index || !state.is_reading) return status;
  Clock::time_point now = Clock::now();
  if (now < state.next_look) return status;
  if (!state.IndexExists()) {
    state.next_look = now + kBetweenLooks;
    return status;
  }
  void volatile *mapped;
  MapIndex(file, 0, kIndexPageSize, false, &mapped);
  if (state.has_index && SizeOf(sqlite3_filename_wal(state.name)) < kShortLog) return status;
  // Other statements may share the snapshot, and each of their reads must fail too.
  if (state.has_index) LockIndex(file, kFileReadLock, 1, SQLITE_SHM_UNLOCK | SQLITE_SHM_SHARED);
  UnmapIndex(file, false);
  state.is_reading = true;
  return kOvertaken;
}

int Fetch(sqlite3_file *file, sqlite3_int64 at, int size, void **page) {
  auto &state = StateOf<VisitedDatabase>(file);
  *page = nullptr;
  return state.has_index ? state.own->xFetch(file, at, size, page) : SQLITE_OK;
}

// SQLite tries no checkpoint as it closes a file that has moved.
int Control(sqlite3_file *file, int operation, void *argument) {
  if (operation != SQLITE_FCNTL_HAS_MOVED)
    return StateOf<VisitedDatabase>(file).own->xFileControl(file, operation, argument);
  *static_cast<int *>(argument) = true;
  return SQLITE_OK;
}

int Close(sqlite3_file *file) {
  auto &state = StateOf<VisitedDatabase>(file);
  sqlite3_free(state.index_name);
  return state.own->xClose(file);
}

struct AbsentLog : Overlay {
  sqlite3_filename name;
  const VisitedDatabase *database;
  bool was_sought;
};

// Puts the real log in the stand-in's place, if there is one with a header by now.
int OpenIfPresent(sqlite3_file *file) {
  auto &state = StateOf<AbsentLog>(file);
  // A writer makes the index before it writes to the log.
  if (std::exchange(state.was_sought, true) && !state.database->has_index) return SQLITE_NOTFOUND;
  if (SizeOf(state.name) < kLogHeaderSize) return SQLITE_NOTFOUND;
  int status = SystemFiles().xOpen(&SystemFiles(), state.name, file, SQLITE_OPEN_READONLY | SQLITE_OPEN_WAL, nullptr);
  if (status != SQLITE_OK) file->pMethods = &state.methods;
  return status;
}

// The stand-in is a header of zeros. Were it shorter, SQLite would empty its cache before each statement.
int ReadAbsent(sqlite3_file *file, void *bytes, int size, sqlite3_int64 at) {
  int status = OpenIfPresent(file);
  if (status != SQLITE_NOTFOUND) return status == SQLITE_OK ? file->pMethods->xRead(file, bytes, size, at) : status;
  std::memset(bytes, 0, size);
  return at + size <= kLogHeaderSize ? SQLITE_OK : SQLITE_IOERR_SHORT_READ;
}

int SizeOfAbsent(sqlite3_file *file, sqlite3_int64 *size) {
  int status = OpenIfPresent(file);
  if (status != SQLITE_NOTFOUND) return status == SQLITE_OK ? file->pMethods->xFileSize(file, size) : status;
  *size = kLogHeaderSize;
  return SQLITE_OK;
}

sqlite3_io_methods AbsentMethods() {
  sqlite3_io_methods methods{};
  methods.iVersion = 1;
  methods.xClose = [](sqlite3_file *) { return SQLITE_OK; };
  methods.xRead = ReadAbsent;
  methods.xWrite = [](sqlite3_file *, const void *, int, sqlite3_int64) { return SQLITE_READONLY; };
  methods.xTruncate = [](sqlite3_file *, sqlite3_int64) { return SQLITE_READONLY; };
  methods.xSync = [](sqlite3_file *, int) { return SQLITE_OK; };
  methods.xFileSize = SizeOfAbsent;
  methods.xFileControl = [](sqlite3_file *, int, void *) { return SQLITE_NOTFOUND; };
  methods.xDeviceCharacteristics = [](sqlite3_file *) { return 0; };
  return methods;
}

}  // namespace

void VisitDatabase(sqlite3_filename name, sqlite3_file *file) {
  auto &state = LayOver<VisitedDatabase>(file);
  state.name = name;
  state.index_name = sqlite3_mprintf("%s-shm", name);
  state.methods.xRead = Read;
  state.methods.xFetch = Fetch;
  state.methods.xFileControl = Control;
  state.methods.xShmMap = MapIndex;
  state.methods.xShmLock = LockIndex;
  state.methods.xShmUnmap = UnmapIndex;
  state.methods.xClose = Close;
}

int VisitLog(sqlite3_filename name, sqlite3_file *file, int *granted) {
  const auto &database = StateOf<VisitedDatabase>(sqlite3_database_file_object(name));
  if (!database.index_name) return SQLITE_NOMEM;
  static const sqlite3_io_methods absent = AbsentMethods();
  file->pMethods = &absent;
  auto &state = LayOver<AbsentLog>(file);
  state.name = name;
  state.database = &database;
  if (granted) *granted = SQLITE_OPEN_READONLY | SQLITE_OPEN_WAL;
  return SQLITE_OK;
}

}  // namespace fmsql
