#include "stamps.h"

#include <algorithm>
#include <cstring>

#include "internals.h"

namespace fmsql {
namespace {

// Places in the log's header, in a frame's, and in the database's.
constexpr int kPageSizeAt = 8, kMarkAt = 12, kSaltsAt = 16;
constexpr int kDatabaseSizeAt = 4, kFrameSaltsAt = 8;
constexpr int kStampAt = 72, kAwaitsAt = 80;

constexpr int kSaltsSize = 8;
constexpr uint32_t kMarkSeed = 0x464D5351;

// The salts of a log, and a byte that is 1 until that log is closed.
using StampBytes = std::array<uint8_t, kSaltsSize + 1>;

uint32_t WordAt(const uint8_t *bytes) {
  return uint32_t{bytes[0]} << 24 | uint32_t{bytes[1]} << 16 | uint32_t{bytes[2]} << 8 | bytes[3];
}

bool HaveSameSalts(const uint8_t *one, const uint8_t *other) { return std::memcmp(one, other, kSaltsSize) == 0; }

// It depends on the random salts, so another SQLite that counts on from it does not write a mark.
uint32_t MarkOf(const uint8_t *log_header) {
  return WordAt(log_header + kSaltsAt) ^ WordAt(log_header + kSaltsAt + 4) ^ kMarkSeed;
}

bool IsMarked(const LogHead &log) { return WordAt(&log[kMarkAt]) == MarkOf(log.data()); }

StampBytes StampOf(const uint8_t *log_header) {
  StampBytes stamp;
  std::copy_n(log_header + kSaltsAt, kSaltsSize, stamp.begin());
  stamp.back() = 1;
  return stamp;
}

template <typename Bytes>
int ReadStart(sqlite3_file *file, Bytes &bytes) {
  int status = file->pMethods->xRead(file, bytes.data(), static_cast<int>(bytes.size()), 0);
  return status == SQLITE_IOERR_SHORT_READ ? SQLITE_OK : status;
}

// A frame's header, and as much of its page as a database's header takes.
using FrameHead = std::array<uint8_t, kFrameHeaderSize + sizeof(DatabaseHeader)>;

// Whether any frame after the first `skipped` passes the test. Frames with other salts are left from an earlier log.
template <typename Test>
bool HasFrame(const Heads &heads, sqlite3_file *log, uint32_t skipped, Test test) {
  FrameHead frame;
  sqlite3_int64 frame_size = sqlite3_int64{WordAt(&heads.log[kPageSizeAt])} + kFrameHeaderSize;
  for (sqlite3_int64 at = kLogHeaderSize + skipped * frame_size;; at += frame_size) {
    if (log->pMethods->xRead(log, frame.data(), static_cast<int>(frame.size()), at) != SQLITE_OK) return false;
    if (!HaveSameSalts(&frame[kFrameSaltsAt], &heads.log[kSaltsAt])) return false;
    if (test(frame)) return true;
  }
}

// Another SQLite's checkpoint writes over the stamp, with a first page that the log has.
bool HasFirstPage(const Heads &heads, sqlite3_file *log) {
  return HasFrame(heads, log, 0, [&](const FrameHead &frame) {
    return WordAt(frame.data()) == 1 &&
           std::equal(heads.database.begin(), heads.database.end(), &frame[kFrameHeaderSize]);
  });
}

}  // namespace

// The log comes first: once it has a frame, the database has its stamp.
int Heads::Read(sqlite3_file *database_file, sqlite3_file *log_file) {
  log = {};
  int status = log_file ? ReadStart(log_file, log) : SQLITE_OK;
  return status == SQLITE_OK ? ReadStart(database_file, database) : status;
}

bool Heads::IsLogEmpty() const { return WordAt(log.data()) == 0; }

bool Heads::AwaitsLog() const {
  return database[kAwaitsAt] == 1 && std::memcmp(database.data(), "SQLite format 3", 16) == 0;
}

bool Heads::Match() const { return IsMarked(log) && HaveSameSalts(&database[kStampAt], &log[kSaltsAt]); }

bool IsForeign(const Heads &heads, sqlite3_file *log) {
  bool has_frames = HaveSameSalts(&heads.log[kLogHeaderSize + kFrameSaltsAt], &heads.log[kSaltsAt]);
  if (!IsMarked(heads.log) || !has_frames || heads.Match() || HasFirstPage(heads, log)) return false;
  // A writer may have started the log afresh since the heads were read, and has then checked it.
  LogHead again;
  return ReadStart(log, again) == SQLITE_OK && again == heads.log;
}

// Only a commit's last frame gives the size of the database.
bool EndsCommit(const uint8_t *frame_header) { return WordAt(frame_header + kDatabaseSizeAt) != 0; }

bool HasUnindexedCommit(const Heads &heads, sqlite3_file *log, uint64_t salts, uint32_t frames) {
  bool is_same_log = std::memcmp(&heads.log[kSaltsAt], &salts, kSaltsSize) == 0;
  return HasFrame(heads, log, is_same_log ? frames : 0,
                  [](const FrameHead &frame) { return EndsCommit(frame.data()); });
}

void MarkLog(sqlite3_file *log, uint8_t *header) { fmsql_set_checkpoint_count(log, header, MarkOf(header)); }

int Stamp(sqlite3_file *database, const uint8_t *log_header) {
  StampBytes stamp = StampOf(log_header);
  int status = database->pMethods->xWrite(database, stamp.data(), sizeof stamp, kStampAt);
  return status == SQLITE_OK ? database->pMethods->xSync(database, SQLITE_SYNC_FULL) : status;
}

void StampPage(uint8_t *page, const LogHead &log) {
  if (IsMarked(log)) std::memcpy(page + kStampAt, StampOf(log.data()).data(), sizeof(StampBytes));
  else page[kAwaitsAt] = 0;
}

// Zeros would let two databases that were made alike have the same header.
int EraseStamp(sqlite3_file *database) {
  StampBytes stamp{};
  sqlite3_randomness(kSaltsSize, stamp.data());
  return database->pMethods->xWrite(database, stamp.data(), sizeof stamp, kStampAt);
}

int StopAwaitingLog(sqlite3_file *database) {
  const uint8_t zero = 0;
  return database->pMethods->xWrite(database, &zero, 1, kAwaitsAt);
}

}  // namespace fmsql
