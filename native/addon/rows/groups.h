// Partial totals for GROUP BY, in a hash table of bounded size. ts/dialect/generation/hashed-groups.ts has the SQL.
#pragma once

#include <sqlite3.h>

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "decimal.h"

namespace fmsql {

class Groups {
 public:
  // A row has its keys first, then what is added up, then what the least is kept of, and then the greatest.
  struct Layout {
    int keys, sums, minimums, width;
  };

  // Takes the whole row, or gives false and takes none of it.
  bool Absorb(Layout layout, sqlite3_value **row);

  // Gives how many groups there are. No row is taken afterwards, and a second call gives none, so each counts once.
  size_t Finish();
  void Give(size_t group, int column, sqlite3_context *context) const;

 private:
  // Empty for NULL.
  struct Total {
    std::optional<Decimal> number;
    std::string text;
  };

  bool TakeRow(sqlite3_value **row);
  bool ReadKey(sqlite3_value **row);
  // Works out `next_` from the row and the totals so far, if there are any.
  bool Fold(sqlite3_value **row, const Total *totals);

  Layout layout_{};
  // A group's key is the type and the bytes of each of its values.
  std::unordered_map<std::string, size_t> positions_;
  std::vector<const std::string *> keys_;
  std::vector<Total> totals_;
  size_t bytes_ = 0, taken_ = 0, declined_ = 0;
  bool is_finished_ = false;

  std::string key_;
  std::vector<Total> next_;
};

}  // namespace fmsql
