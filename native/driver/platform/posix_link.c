/* Links: sockets to the private engine and to a host on this machine. */
#include "posix.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <limits.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>

/* Room for a whole batch, so that neither side waits in the middle of one. */
enum { SEND_BUFFER_SIZE = 1024 * 1024 };

static Link *links;
static Link *engine_control;
static uid_t engine_user;

static void set_option(int socket, int level, int option, int value) {
  setsockopt(socket, level, option, &value, sizeof value);
}

Link *posix_link_new(int socket) {
  /* A client that has closed its standard streams must not print into the link. */
  int moved = socket < 0 ? -1 : fcntl(socket, F_DUPFD_CLOEXEC, ENGINE_CONTROL_DESCRIPTOR + 1);
  if (socket >= 0) close(socket);
  if (moved < 0) return NULL;
  Link *link = malloc(sizeof *link);
  if (!link) {
    close(moved);
    return NULL;
  }
#ifdef SO_NOSIGPIPE
  set_option(moved, SOL_SOCKET, SO_NOSIGPIPE, 1);
#endif
  *link = (Link){.socket = moved, .next = links};
  links = link;
  return link;
}

void posix_link_free(Link *link) {
  if (!link) return;
  posix_link_free(link->passed_end);
  Link **slot = &links;
  while (*slot != link) slot = &(*slot)->next;
  *slot = link->next;
  if (link->socket >= 0) close(link->socket);
  free(link);
}

void posix_break_links(void) {
  for (Link *link = links; link; link = link->next) {
    if (link->socket >= 0) close(link->socket);
    link->socket = -1;
  }
}

void platform_close(Link *link) {
  posix_lock_process();
  posix_link_free(link);
  posix_unlock_process();
}

static bool make_pair(Link **near, Link **far, LinkProblem *problem) {
  int sockets[2] = {-1, -1};
  bool made = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) == 0;
  *near = made ? posix_link_new(sockets[0]) : NULL;
  *far = made ? posix_link_new(sockets[1]) : NULL;
  if (*near && *far) {
    set_option((*near)->socket, SOL_SOCKET, SO_SNDBUF, SEND_BUFFER_SIZE);
    set_option((*far)->socket, SOL_SOCKET, SO_SNDBUF, SEND_BUFFER_SIZE);
    return true;
  }
  snprintf(problem->text, sizeof problem->text, "Cannot open a channel to the engine: %s.", strerror(errno));
  posix_link_free(*near);
  posix_link_free(*far);
  *near = *far = NULL;
  return false;
}

static bool hand_to_engine(const Link *end) {
  /* A client that has given up its privileges must not keep them through the engine. */
  if (!engine_control || engine_user != geteuid()) return false;
  union {
    struct cmsghdr header;
    char bytes[CMSG_SPACE(sizeof(int))];
  } control;
  memset(&control, 0, sizeof control);
  char byte = 0;
  struct iovec part = {&byte, 1};
  struct msghdr message = {
      .msg_iov = &part, .msg_iovlen = 1, .msg_control = &control, .msg_controllen = sizeof control};
  control.header.cmsg_level = SOL_SOCKET;
  control.header.cmsg_type = SCM_RIGHTS;
  control.header.cmsg_len = CMSG_LEN(sizeof(int));
  memcpy(CMSG_DATA(&control.header), &end->socket, sizeof(int));
  ssize_t sent;
  do sent = sendmsg(engine_control->socket, &message, MSG_NOSIGNAL);
  while (sent < 0 && errno == EINTR);
  return sent == 1;
}

static bool hand_to_new_engine(const Link *end, LinkProblem *problem) {
  Link *engine_end;
  posix_link_free(engine_control);
  engine_user = geteuid();
  if (!make_pair(&engine_control, &engine_end, problem)) return false;
  /* If this fails the link is broken, and the connection says so. */
  hand_to_engine(end);
  bool started = posix_start_engine(engine_end->socket, problem);
  posix_link_free(engine_end);
  return started;
}

Link *platform_link_to_engine(LinkProblem *problem) {
  Link *near, *far;
  posix_lock_process();
  if (make_pair(&near, &far, problem) && !hand_to_engine(far) && !hand_to_new_engine(far, problem)) {
    posix_link_free(near);
    posix_link_free(far);
    near = NULL;
  }
  if (near) {
    near->passed_end = far;
    near->passed_at = platform_milliseconds();
  }
  posix_unlock_process();
  return near;
}

static bool wait_for(const Link *link, short event, int64_t milliseconds) {
  if (link->socket < 0) return true;
  struct pollfd watched = {.fd = link->socket, .events = event};
  for (int64_t deadline = platform_milliseconds() + milliseconds;;) {
    int ready = poll(&watched, 1, milliseconds > INT_MAX ? INT_MAX : (int)milliseconds);
    if (ready > 0 || (ready < 0 && errno != EINTR)) return true;
    milliseconds = deadline - platform_milliseconds();
    if (milliseconds <= 0) return false;
  }
}

/* macOS's kernel may collect a socket that only a message in flight refers to (nodejs/node#7512), so the driver keeps
 * the engine's end until the first reply. That would hide the end of the stream, so it also lets go when the engine
 * has stopped, or has had ample time. Gives what is left of `milliseconds`. */
static int64_t await_arrival(Link *link, int64_t milliseconds) {
  enum { SLICE_MILLISECONDS = 50, AMPLE_MILLISECONDS = 10 * 1000 };
  int64_t deadline = platform_milliseconds() + milliseconds;
  do {
    bool has_reply = wait_for(link, POLLIN, milliseconds < SLICE_MILLISECONDS ? milliseconds : SLICE_MILLISECONDS);
    int64_t now = platform_milliseconds();
    posix_lock_process();
    /* The engine never writes to the control socket, so only its end makes that readable. */
    if (has_reply || now - link->passed_at > AMPLE_MILLISECONDS || !engine_control ||
        wait_for(engine_control, POLLIN, 0)) {
      posix_link_free(link->passed_end);
      link->passed_end = NULL;
    }
    posix_unlock_process();
    milliseconds = deadline > now ? deadline - now : 0;
  } while (link->passed_end && milliseconds > 0);
  return milliseconds;
}

bool platform_wait(Link *link, int64_t milliseconds) {
  return wait_for(link, POLLIN, link->passed_end ? await_arrival(link, milliseconds) : milliseconds);
}

/* Gives an errno value. */
static int connect_within(const Link *link, const void *address, socklen_t size, int64_t milliseconds) {
  int flags = fcntl(link->socket, F_GETFL), error = 0;
  socklen_t error_size = sizeof error;
  fcntl(link->socket, F_SETFL, flags | O_NONBLOCK);
  if (connect(link->socket, address, size) != 0 && errno != EINPROGRESS && errno != EINTR) return errno;
  if (!wait_for(link, POLLOUT, milliseconds)) return ETIMEDOUT;
  getsockopt(link->socket, SOL_SOCKET, SO_ERROR, &error, &error_size);
  fcntl(link->socket, F_SETFL, flags);
  set_option(link->socket, IPPROTO_TCP, TCP_NODELAY, 1);
  return error;
}

Link *platform_link_to_address(const char *address, uint16_t port, int64_t milliseconds, LinkProblem *problem) {
  struct sockaddr_in v4 = {.sin_family = AF_INET, .sin_port = htons(port)};
  struct sockaddr_in6 v6 = {.sin6_family = AF_INET6, .sin6_port = htons(port)};
  bool is_v4 = inet_pton(AF_INET, address, &v4.sin_addr) == 1;
  int error = EINVAL;
  Link *link = NULL;
  if (is_v4 || inet_pton(AF_INET6, address, &v6.sin6_addr) == 1) {
    posix_lock_process();
    link = posix_link_new(socket(is_v4 ? AF_INET : AF_INET6, SOCK_STREAM | SOCK_CLOEXEC, 0));
    error = errno;
    posix_unlock_process();
  }
  if (link) {
    error =
        is_v4 ? connect_within(link, &v4, sizeof v4, milliseconds) : connect_within(link, &v6, sizeof v6, milliseconds);
    if (error == 0) return link;
    platform_close(link);
  }
  problem->timed_out = error == ETIMEDOUT;
  snprintf(problem->text, sizeof problem->text, "Cannot reach a host at %s, port %u: %s.", address, (unsigned)port,
           strerror(error));
  return NULL;
}

bool platform_send(Link *link, const void *head, size_t head_size, const void *tail, size_t tail_size) {
  struct iovec parts[2] = {{(void *)head, head_size}, {(void *)tail, tail_size}};
  while (parts[0].iov_len + parts[1].iov_len > 0) {
    struct msghdr message = {.msg_iov = parts, .msg_iovlen = parts[1].iov_len > 0 ? 2 : 1};
    ssize_t sent = sendmsg(link->socket, &message, MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return false;
    for (size_t i = 0; i < 2 && sent > 0; i++) {
      size_t taken = (size_t)sent < parts[i].iov_len ? (size_t)sent : parts[i].iov_len;
      parts[i] = (struct iovec){(char *)parts[i].iov_base + taken, parts[i].iov_len - taken};
      sent -= (ssize_t)taken;
    }
  }
  return true;
}

size_t platform_receive(Link *link, void *buffer, size_t capacity) {
  if (link->passed_end) await_arrival(link, INT32_MAX);
  ssize_t received = wire_receive_soon(link->socket, buffer, capacity, &link->spin);
  for (bool waits = received < 0 && errno == EAGAIN; waits || (received < 0 && errno == EINTR); waits = false) {
    received = recv(link->socket, buffer, capacity, 0);
  }
  return received < 0 ? 0 : (size_t)received;
}
