// The rows of one side of a join, found by their key.
#pragma once

#include <sqlite3.h>

#include <optional>

#include "key_table.h"
#include "overflow.h"
#include "pending_rows.h"

namespace fmsql {

class Matches {
 public:
  // Gives a key's rows in the order in which they were added.
  class Search {
   public:
    explicit Search(Matches &matches);
    const Matches &matches() const { return matches_; }
    // Gives false for a key with NULL in it, which matches nothing.
    bool Start(sqlite3_value **key);
    bool Next(PackedRow &row);
    // Whether the row's bytes last as long as the table does.
    bool is_lasting() const { return !is_in_overflow_; }

   private:
    Matches &matches_;
    Key key_;
    KeyTable::Place record_ = 0, next_ = 0;
    std::optional<Overflow::Reader> overflow_;
    bool has_more_ = false, is_in_overflow_ = false;
  };

  // With `is_set`, one row is kept for each key.
  Matches(Allowance &allowance, const Overflow::Owner &owner, int keys, int width, bool is_set)
      : table_(allowance, sizeof(Rows)), overflow_(owner), keys_(keys), width_(width), is_set_(is_set) {}

  int keys() const { return keys_; }
  int width() const { return width_; }
  // The key comes first.
  void Add(sqlite3_value **row);
  // What `value IN (the keys)` gives, with nothing for unknown.
  std::optional<bool> Holds(sqlite3_value **value);

 private:
  // Each row has the place of another, and then its values. A key's rows are linked from the last while they come,
  // which spares a read of the row before. The first search for the key turns them round.
  struct Rows {
    KeyTable::Place first, last;
  };

  void Store(const PendingRows::Row &row);
  KeyTable::Place FirstOf(KeyTable::Place record) const;
  Rows &RowsOf(KeyTable::Place record) const { return *reinterpret_cast<Rows *>(table_.At(record)); }

  KeyTable table_;
  Overflow overflow_;
  int keys_, width_;
  bool is_set_, has_null_key_ = false;
  PendingRows pending_;
  std::optional<Search> membership_;
};

}  // namespace fmsql
