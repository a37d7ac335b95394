/* The two things that fmsql needs of SQLite and that its interface lacks. sqlite_build.c defines them, by including
 * internals_build.h after the pinned amalgamation. */
#ifndef FMSQL_INTERNALS_H
#define FMSQL_INTERNALS_H

#ifdef __cplusplus
extern "C" {
#endif

struct sqlite3_file;

/* Changes the checkpoint count in a header that SQLite is about to write to `log`, and with it the checksum that the
 * log's frames continue. Nothing in the format depends on the count. */
void fmsql_set_checkpoint_count(struct sqlite3_file *log, unsigned char *header, unsigned count);

/* Whether an open file has lost its last name. */
int fmsql_is_deleted(struct sqlite3_file *file);

#ifdef __cplusplus
}
#endif

#endif
