#include "route.h"

#include "../convert/client_text.h"
#include "../convert/scanner.h"

enum { DEFAULT_PORT = 2399 };

static Scanner scanner_of_string(const char *text) { return scanner_of((const uint8_t *)text, strlen(text)); }

/* Strict, since a name such as 127.0.0.1.example.com is another machine. */
static bool is_ipv4_loopback(const char *host) {
  Scanner scanner = scanner_of_string(host);
  int64_t part;
  if (!scan_number(&scanner, 3, &part) || part != 127) return false;
  for (int i = 0; i < 3; i++) {
    if (!scan_character(&scanner, '.') || !scan_number(&scanner, 3, &part) || part > 255) return false;
  }
  return scan_is_over(&scanner);
}

/* Reads `host`, `host:port`, an IPv6 address, or `[address]:port`. Gives the port's text, or NULL. */
static const char *split_server(const char *server, const char **host, size_t *host_size) {
  const char *colon = strrchr(server, ':'), *bracket = server[0] == '[' ? strchr(server, ']') : NULL;
  bool has_port = colon && (bracket ? colon == bracket + 1 : colon == strchr(server, ':'));
  *host = bracket ? server + 1 : server;
  *host_size = bracket ? (size_t)(bracket - *host) : has_port ? (size_t)(colon - server) : strlen(server);
  return has_port ? colon + 1 : NULL;
}

bool route_find(const Keywords *keywords, Route *route) {
  *route = (Route){.port = DEFAULT_PORT};
  const char *start;
  size_t size;
  const char *port = split_server(keywords_get(keywords, "server"), &start, &size);
  char host[sizeof route->addresses[0]] = "";
  if (size < sizeof host && !keywords_is_on(keywords, "ssl")) memcpy(host, start, size);

  if (text_matches(host, "localhost")) *route = (Route){{"127.0.0.1", "::1"}, DEFAULT_PORT};
  else if (strcmp(host, "::1") == 0 || is_ipv4_loopback(host)) memcpy(route->addresses[0], host, sizeof host);
  else return true;

  Scanner scanner = scanner_of_string(port ? port : keywords_get(keywords, "port"));
  int64_t number;
  if (scan_is_over(&scanner)) return true;
  if (!scan_number(&scanner, 5, &number) || !scan_is_over(&scanner) || number < 1 || number > UINT16_MAX) return false;
  route->port = (uint16_t)number;
  return true;
}
