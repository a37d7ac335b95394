// Two tables whose rows are the running statement's own, each with the function that goes with it:
//
// - fm_sets has a row for each set of parameters, and fm_set_value(N) is what variable N would be bound to. One run of
//   a statement then takes a whole array, which matters since starting a statement costs more than a row does.
// - fm_absorbed has a row for each group of those that fm_absorb(KEYS, SUMS, MINIMUMS, VALUE...) took.
#pragma once

#include <memory>

#include "../rows/groups.h"
#include "../rows/parameters.h"

namespace fmsql {

class Connection;

// What lasts for one run of a statement.
struct RunState {
  ParameterBinder *binder = nullptr;
  WireReader sets{};
  uint32_t set_count = 0, current_set = 0;
  std::unique_ptr<Groups> groups;
};

// Gives SQLite's status.
int DefineOwnTables(Connection &connection);

}  // namespace fmsql
