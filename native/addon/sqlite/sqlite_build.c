/* SQLite's amalgamation, which comes from a pinned npm package, with the options that fmsql needs. */

/* A connection never leaves its thread. */
#define SQLITE_THREADSAFE 2
#define SQLITE_DEFAULT_MEMSTATUS 0
/* Whoever can read a file can read all of it, so a new one is its owner's alone. */
#define SQLITE_DEFAULT_FILE_PERMISSIONS 0600
/* What undoes a statement stays in memory up to this size, and then goes to a file in one write. SQLite cannot write
 * 128 KiB at once. */
#define SQLITE_STMTJRNL_SPILL (120 * 1024)
/* A connection that is opened for a moment then touches only the memory that it uses. */
#define SQLITE_DEFAULT_PCACHE_INITSZ 0
/* In KiB. A statement's own tables and indexes take it too, and go to a temporary file past it. */
#define SQLITE_DEFAULT_CACHE_SIZE (-16384)
#define SQLITE_DQS 0
#define SQLITE_OMIT_DEPRECATED
#define SQLITE_OMIT_LOAD_EXTENSION
#define SQLITE_OMIT_SHARED_CACHE
#define SQLITE_LIKE_DOESNT_MATCH_BLOBS
/* Bound values never expire a statement, so that SQLITE_SCHEMA always means a changed catalog. */
#define SQLITE_ENABLE_QPSG
/* change_log.h learns from it which records a statement changes. */
#define SQLITE_ENABLE_PREUPDATE_HOOK
#define SQLITE_MAX_ATTACHED 0
#define SQLITE_MAX_COLUMN 32767
#define SQLITE_MAX_COMPOUND_SELECT 1000
#define SQLITE_MAX_EXPR_DEPTH 4000
#define SQLITE_MAX_VARIABLE_NUMBER 1000000

#ifndef _WIN32
#define HAVE_USLEEP 1
#endif
#ifdef __linux__
#define HAVE_FDATASYNC 1
#endif

#include "sqlite3.c"

/* This must follow the amalgamation. */
#include "../files/internals_build.h"
