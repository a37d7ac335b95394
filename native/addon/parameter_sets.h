// Lets one run of a statement take every set of an array of parameters, since starting a statement costs more than a
// row does. The table fm_sets has a row for each set, and fm_set_value(N) is what variable N would be bound to.
#pragma once

#include "parameters.h"

namespace fmsql {

class Connection;

// What the connection's running statement reads.
struct ParameterSets {
  ParameterBinder *binder;
  WireReader reader;
  uint32_t count;
  uint32_t *current;
};

// Gives SQLite's status.
int DefineParameterSets(Connection &connection);

}  // namespace fmsql
