#include "file_system.h"

#include <mutex>

#include "../sqlite/budget.h"
#include "guarded_files.h"
#include "visited_files.h"

namespace fmsql {
namespace {

sqlite3_vfs *system_files;
int overlay_offset;

// A file for a sort, a temporary table or the undoing of a statement.
struct TemporaryFile : Overlay {
  sqlite3_int64 size;
};

int WriteTemporary(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 at) {
  auto &state = StateOf<TemporaryFile>(file);
  if (at + size > state.size) {
    if (Budget::current && !Budget::current->GrowFile(state.size, at + size)) return SQLITE_FULL;
    state.size = at + size;
  }
  return state.own->xWrite(file, bytes, size, at);
}

int CloseTemporary(sqlite3_file *file) {
  auto &state = StateOf<TemporaryFile>(file);
  if (Budget::current) Budget::current->DropFile(state.size);
  return state.own->xClose(file);
}

void MeterTemporary(sqlite3_file *file) {
  auto &state = LayOver<TemporaryFile>(file);
  state.methods.xWrite = WriteTemporary;
  state.methods.xClose = CloseTemporary;
}

bool IsVisited(sqlite3_filename name) { return sqlite3_uri_boolean(name, "readonly_shm", false); }

int Open(sqlite3_vfs *, sqlite3_filename name, sqlite3_file *file, int flags, int *granted) {
  if (flags & SQLITE_OPEN_WAL && IsVisited(name)) return VisitLog(name, file, granted);
  int status = system_files->xOpen(system_files, name, file, flags, granted);
  if (status != SQLITE_OK) return status;
  if (flags & SQLITE_OPEN_DELETEONCLOSE) MeterTemporary(file);
  else if (flags & SQLITE_OPEN_WAL) GuardLog(name, file);
  else if (flags & SQLITE_OPEN_MAIN_DB) (IsVisited(name) ? VisitDatabase : GuardDatabase)(name, file);
  return SQLITE_OK;
}

}  // namespace

sqlite3_vfs &SystemFiles() { return *system_files; }

void *OverlayPlace(sqlite3_file *file) { return reinterpret_cast<char *>(file) + overlay_offset; }

void InstallFileSystem() {
  static std::once_flag once;
  std::call_once(once, [] {
    system_files = sqlite3_vfs_find(nullptr);
    overlay_offset = (system_files->szOsFile + 7) & ~7;
    static sqlite3_vfs files = *system_files;
    files.zName = "fmsql";
    files.szOsFile = overlay_offset + kLargestOverlay;
    files.xOpen = Open;
    sqlite3_vfs_register(&files, true);
  });
}

}  // namespace fmsql
