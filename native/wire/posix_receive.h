/* Waiting for the other side of a channel, on POSIX systems. */
#ifndef FMSQL_POSIX_RECEIVE_H
#define FMSQL_POSIX_RECEIVE_H

#include <errno.h>
#include <stdint.h>
#include <sys/socket.h>
#include <time.h>

enum { WIRE_SPIN_MICROSECONDS = 100, WIRE_LONGEST_REST = 255 };

/* Starts zeroed. After each spin that comes to nothing, twice as many waits go without one. */
typedef struct {
  unsigned rest, rest_left;
} WireSpin;

static inline int64_t wire_microseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

/* As recv() that does not wait, but it keeps asking for a moment, for as long as that pays. Going to sleep and being
 * woken takes longer than a short statement does. */
static inline ssize_t wire_receive_soon(int socket, void *buffer, size_t capacity, WireSpin *spin) {
  if (spin->rest_left > 0) {
    spin->rest_left--;
    return errno = EAGAIN, -1;
  }
  for (int64_t deadline = wire_microseconds() + WIRE_SPIN_MICROSECONDS; wire_microseconds() < deadline;) {
    ssize_t received = recv(socket, buffer, capacity, MSG_DONTWAIT);
    if (received < 0 && errno == EAGAIN) continue;
    spin->rest /= 2;
    return received;
  }
  spin->rest_left = spin->rest;
  if (spin->rest < WIRE_LONGEST_REST) spin->rest = 2 * spin->rest + 1;
  return errno = EAGAIN, -1;
}

#endif
