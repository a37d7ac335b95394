/* Where a connection's keywords lead. */
#ifndef FMSQL_ROUTE_H
#define FMSQL_ROUTE_H

#include "keywords.h"

/* With no address it is the private engine, which opens a file or relays to another machine over TLS. */
typedef struct {
  char addresses[2][16]; /* loopback addresses to try in turn; an unused one is empty */
  uint16_t port;
} Route;

/* False if the port is not a number from 1 to 65535. */
bool route_find(const Keywords *keywords, Route *route);

#endif
