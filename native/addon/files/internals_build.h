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

/* Past this many, looking each frame up costs more than a small cache is worth. */
#define FMSQL_MOST_NEW_FRAMES 2000

/* Drops the page of each frame that the log has gained since `seen`. Gives false if the log cannot tell what changed.
 */
static int drop_pages_since(Pager *pager, const WalIndexHdr *seen) {
  Wal *wal = pager->pWal;
  const WalIndexHdr *now = &wal->hdr;
  /* Read lock 0 would not stop a writer from starting the log afresh, which also changes the salt. */
  if (wal->readLock <= 0 || !seen->isInit || memcmp(seen->aSalt, now->aSalt, sizeof now->aSalt) != 0) return 0;
  if (now->mxFrame <= seen->mxFrame || now->mxFrame - seen->mxFrame > FMSQL_MOST_NEW_FRAMES) return 0;
  if (now->nPage < seen->nPage) return 0;
  for (u32 frame = seen->mxFrame + 1; frame <= now->mxFrame; frame++) {
    WalHashLoc block;
    if (walHashGet(wal, walFramePage(frame), &block) != SQLITE_OK) return 0;
    Pgno number = block.aPgno[frame - block.iZero - 1];
    if (number == 0) return 0;
    PgHdr *page = sqlite3PagerLookup(pager, number);
    if (page) sqlite3PcacheDrop(page);
  }
  pager->iDataVersion++;
  return 1;
}

void fmsql_drop_changed_pages(sqlite3 *connection) {
  Pager *pager = sqlite3BtreePager(connection->aDb[0].pBt);
  Wal *wal = pager->pWal;
  if (!wal || pager->eState != PAGER_OPEN || pager->errCode || pager->pBackup) return;
  if (wal->readLock >= 0 || wal->exclusiveMode || wal->readOnly || wal->nWiData == 0 || !wal->apWiData[0]) return;
  if (walIndexHdr(wal)->iChange == wal->hdr.iChange || sqlite3PcacheRefCount(pager->pPCache) > 0) return;
  WalIndexHdr seen = wal->hdr;
  int has_changed = 0;
  /* This takes the log's present state as seen, so whatever goes wrong, no stale page may stay. */
  int status = sqlite3WalBeginReadTransaction(wal, &has_changed);
  if (status != SQLITE_OK || !drop_pages_since(pager, &seen)) pager_reset(pager);
  sqlite3WalEndReadTransaction(wal);
}
