// The SQL through which a plan builds and reads hash tables, and keeps values, for one run of its statement.
//
// An aggregate builds a table and gives its number, or NULL if there were no rows. A plan calls it in a subquery that
// reads no outer row, which SQLite runs once, when it is first needed.
//
// - fm_hashRows(KEYS, VALUE...) builds what fm_matches(TABLE, KEY...) searches.
// - fm_hashKeys(KEYS, VALUE...) keeps one row for each key. fm_isAmong(TABLE, VALUE) is IN for such a table.
// - fm_hashGroups(KEYS, SUMS, MINIMUMS, VALUE...) builds what fm_groups(TABLE) and fm_leftOver(TABLE) read.
// - fm_keep(N, VALUE) is true, and fm_kept(N) then gives the value.
// - fm_recall(N, KEY...) keeps the key's result if it has one. If not, fm_remember(N, VALUE) notes it, and gives it.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "../rows/groups.h"
#include "../rows/matches.h"
#include "../rows/memo.h"

namespace fmsql {

class Connection;

struct HashTables {
  explicit HashTables(Connection &connection);

  Overflow::Owner owner;
  Allowance allowance;
  std::vector<std::unique_ptr<Matches>> matches;
  std::vector<std::unique_ptr<Groups>> groups;
  std::map<int, Memo> memos;
  std::vector<std::string> kept;
  PackedValues scratch;
};

// Gives SQLite's status.
int DefineHashTables(Connection &connection);

}  // namespace fmsql
