/* The three things that fmsql needs of SQLite and that its interface lacks. sqlite_build.c defines them, by including
 * internals_build.h after the pinned amalgamation. */
#ifndef FMSQL_INTERNALS_H
#define FMSQL_INTERNALS_H

#ifdef __cplusplus
extern "C" {
#endif

struct sqlite3;
struct sqlite3_file;

/* Changes the checkpoint count in a header that SQLite is about to write to `log`, and with it the checksum that the
 * log's frames continue. Nothing in the format depends on the count. */
void fmsql_set_checkpoint_count(struct sqlite3_file *log, unsigned char *header, unsigned count);

/* Whether an open file has lost its last name. */
int fmsql_is_deleted(struct sqlite3_file *file);

/* Between transactions, drops the cached pages that other connections have changed since the last one. SQLite would
 * drop the whole cache as the next one begins, and still does if another commit comes first. */
void fmsql_drop_changed_pages(struct sqlite3 *connection);

#ifdef __cplusplus
}
#endif

#endif
