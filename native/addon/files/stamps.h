// Ties a write-ahead log to its database. SQLite applies any log that has the right name, so one that outlived its
// database would undo or corrupt the file that took its place. docs/file-format.md describes the mark and the stamp.
#pragma once

#include <sqlite3.h>

#include <array>
#include <cstdint>

namespace fmsql {

constexpr int kLogHeaderSize = 32, kFrameHeaderSize = 24;

using DatabaseHeader = std::array<uint8_t, 100>;
// The log's header, and that of its first frame. What a short file lacks is zero.
using LogHead = std::array<uint8_t, kLogHeaderSize + kFrameHeaderSize>;

struct Heads {
  LogHead log{};
  DatabaseHeader database{};

  // `log_file` may be null. Gives SQLite's code.
  int Read(sqlite3_file *database_file, sqlite3_file *log_file);
  bool IsLogEmpty() const;
  // The database names a log that has not been closed.
  bool AwaitsLog() const;
  // The database names this very log.
  bool Match() const;
};

// Whether the log has changes that were made to another file, or to another state of this one. `heads` were just read.
// A log that was not marked, as the first release's are not, is taken on trust.
bool IsForeign(const Heads &heads, sqlite3_file *log);

bool EndsCommit(const uint8_t *frame_header);

// Whether the log has a commit that an index with these salts and this many frames does not know of.
bool HasUnindexedCommit(const Heads &heads, sqlite3_file *log, uint64_t salts, uint32_t frames);

// Marks a header that SQLite is about to write to `log`.
void MarkLog(sqlite3_file *log, uint8_t *header);

// Has the database name the log with this header, and returns once that is on disk. Gives SQLite's code.
int Stamp(sqlite3_file *database, const uint8_t *log_header);
// Gives a first page, which is on its way from the log to the database, the stamp that the database has.
void StampPage(uint8_t *page, const LogHead &log);
// Has the database name no log at all.
int EraseStamp(sqlite3_file *database);
// The database no longer awaits its log, but would still accept it.
int StopAwaitingLog(sqlite3_file *database);

}  // namespace fmsql
