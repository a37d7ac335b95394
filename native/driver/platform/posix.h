/* What the POSIX files share. Include it first, since it chooses the C library's features. */
#ifndef FMSQL_POSIX_H
#define FMSQL_POSIX_H

#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "platform.h"

#ifndef MSG_NOSIGNAL
#define MSG_NOSIGNAL 0 /* macOS has SO_NOSIGPIPE instead */
#endif
#ifndef SOCK_CLOEXEC
#define SOCK_CLOEXEC 0
#endif

#include "../../wire/posix_receive.h"

enum { ENGINE_CONTROL_DESCRIPTOR = 3 };

struct Link {
  int socket; /* -1 in a forked child */
  Link *next;
  WireSpin spin;
  Link *passed_end; /* the end that was sent to the engine, until that has surely arrived */
  int64_t passed_at;
};

/* Guards the list of links and the private engine. fork() waits for it, so a child inherits no unlisted socket. */
void posix_lock_process(void);
void posix_unlock_process(void);
/* These need that lock. The first takes over `socket`, even when it fails. */
Link *posix_link_new(int socket);
void posix_link_free(Link *link);
void posix_break_links(void);
/* The child keeps the links. */
pid_t posix_fork_while_locked(void);

/* Starts the private engine with `control` as its descriptor 3. */
bool posix_start_engine(int control, LinkProblem *problem);

#endif
