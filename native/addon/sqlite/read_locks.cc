#include "read_locks.h"

#include <utility>

namespace fmsql {
namespace {

// The locks before these are the writer's, the checkpointer's and the recoverer's.
constexpr int kFirstReadLock = 3, kWriteLock = 0;
constexpr int kGiveBackSole = SQLITE_SHM_UNLOCK | SQLITE_SHM_EXCLUSIVE;
constexpr int kTake = SQLITE_SHM_LOCK | SQLITE_SHM_SHARED, kGiveBack = SQLITE_SHM_UNLOCK | SQLITE_SHM_SHARED;

thread_local struct {
  bool is_allowed;
  sqlite3_file *file;
  int lock;
} kept;

const sqlite3_io_methods &OwnMethods(sqlite3_file *file) {
  return *static_cast<const LockKeeper *>(file->pMethods)->own;
}

void GiveBack() {
  if (sqlite3_file *file = std::exchange(kept.file, nullptr)) OwnMethods(file).xShmLock(file, kept.lock, 1, kGiveBack);
}

int Lock(sqlite3_file *file, int lock, int count, int flags) {
  auto &keeper = *static_cast<LockKeeper *>(const_cast<sqlite3_io_methods *>(file->pMethods));
  if (lock == kWriteLock && count == 1 && (flags == kGiveBackSole ? keeper.keeps_write_lock : keeper.has_write_lock)) {
    keeper.has_write_lock = flags == kGiveBackSole;
    return SQLITE_OK;
  }
  if (flags == kTake && file == kept.file && lock == kept.lock) {
    kept.file = nullptr;
    return SQLITE_OK;
  }
  GiveBack();
  if (!kept.is_allowed || flags != kGiveBack || lock < kFirstReadLock)
    return OwnMethods(file).xShmLock(file, lock, count, flags);
  kept.file = file;
  kept.lock = lock;
  return SQLITE_OK;
}

int Unmap(sqlite3_file *file, int deletes) {
  GiveBack();
  return OwnMethods(file).xShmUnmap(file, deletes);
}

}  // namespace

void LockKeeper::Attach(sqlite3 *connection) {
  sqlite3_file_control(connection, "main", SQLITE_FCNTL_FILE_POINTER, &file);
  if (!file || !file->pMethods || file->pMethods->iVersion < 3) return;
  *this = {*file->pMethods, file->pMethods, file};
  xShmLock = Lock;
  xShmUnmap = Unmap;
  file->pMethods = this;
}

void LockKeeper::KeepWriteLock(bool keeps) {
  keeps_write_lock = keeps;
  if (!keeps && std::exchange(has_write_lock, false)) own->xShmLock(file, kWriteLock, 1, kGiveBackSole);
}

void KeepReadLock() { kept.is_allowed = true; }

void ReleaseReadLock() {
  kept.is_allowed = false;
  GiveBack();
}

}  // namespace fmsql
