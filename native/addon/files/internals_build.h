/* Defines what internals.h declares. It compiles only after sqlite3.c, whose private types it uses. */
#include "internals.h"

void fmsql_set_checkpoint_count(sqlite3_file *log, unsigned char *header, unsigned count) {
  /* sqlite3WalOpen allocates the file right after its Wal. */
  Wal *wal = (Wal *)log - 1;
  if (wal->pWalFd != log) return;
  sqlite3Put4byte(header + 12, count);
  walChecksumBytes(1, header, WAL_HDRSIZE - 8, 0, wal->hdr.aFrameCksum);
  sqlite3Put4byte(header + 24, wal->hdr.aFrameCksum[0]);
  sqlite3Put4byte(header + 28, wal->hdr.aFrameCksum[1]);
}

int fmsql_is_deleted(sqlite3_file *file) {
#ifdef _WIN32
  return 0;
#else
  struct stat status;
  return fstat(((unixFile *)file)->h, &status) != 0 || status.st_nlink == 0;
#endif
}
