// The tables whose rows are the running statement's own: its hash tables, and fm_sets.
//
// fm_sets has a row for each set of parameters, and fm_set_value(N) is what variable N would be bound to. One run of a
// statement then takes a whole array, which matters since starting a statement costs more than a row does.
#pragma once

#include <memory>

#include "../rows/parameters.h"
#include "hash_tables.h"

namespace fmsql {

class Connection;

// What lasts for one run of a statement.
struct RunState {
  ParameterBinder *binder = nullptr;
  WireReader sets{};
  uint32_t set_count = 0, current_set = 0;
  std::unique_ptr<HashTables> hash_tables;
};

// Gives SQLite's status.
int DefineOwnTables(Connection &connection);

}  // namespace fmsql
