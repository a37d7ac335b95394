// The totals of GROUP BY, in a hash table. ts/dialect/optimizing/hashed-groups.ts has the SQL.
//
// What cannot be totalled here, for lack of memory or of digits, is *left over*, and SQLite groups that by sorting.
// A group with any value left over is left over as a whole, so that each group comes from just one of the two.
#pragma once

#include <sqlite3.h>

#include <optional>

#include "decimal.h"
#include "key_table.h"
#include "overflow.h"
#include "pending_rows.h"

namespace fmsql {

class Groups {
 public:
  // A row has its keys first, then what is added up, then what the least is kept of, and then the greatest.
  struct Layout {
    int keys, sums, minimums, width;
  };

  class Reader {
   public:
    // Reads the finished groups, or else the rows that were left over.
    Reader(Groups &groups, bool reads_left_over);
    bool Next(PackedRow &row);
    // Whether the key's bytes last as long as the table does.
    bool has_lasting_keys() const { return !reads_left_over_; }

   private:
    Groups &groups_;
    bool reads_left_over_;
    KeyTable::Place next_;
    PackedValues totals_;
    std::optional<Overflow::Reader> overflow_;
  };

  Groups(Allowance &allowance, const Overflow::Owner &owner, Layout layout);

  const Layout &layout() const { return layout_; }
  void Add(sqlite3_value **row);

 private:
  // A record has one of these for each value, and then whether its group is left over.
  struct __attribute__((packed)) Total {
    enum : uint8_t { kNothing, kNumber, kText } kind;
    uint8_t scale;
    // For text, its place.
    Decimal::Wide coefficient;

    ShortDecimal Short() const {
      auto narrow = static_cast<int64_t>(coefficient);
      return narrow == coefficient ? ShortDecimal::Checked(narrow, scale) : ShortDecimal{};
    }
  };

  int total_count() const { return layout_.width - layout_.keys; }
  Total *TotalsOf(KeyTable::Place record) const { return reinterpret_cast<Total *>(table_.At(record)); }
  char &IsLeftOver(KeyTable::Place record) const { return table_.At(record)[total_count() * sizeof(Total)]; }
  void Store(const PendingRows::Row &row);
  // These take a packed value. They give false, and change nothing, for one that they cannot take. `side` is 0 for a
  // sum, and otherwise the side of the total on which a value must lie to replace it.
  static bool FoldShort(Total &total, const char *value, int side);
  static bool FoldNumber(Total &total, const char *value, int side);
  bool FoldText(KeyTable::Place record, int at, const char *value, int side);
  void LeaveOver(const Key &key, int at, const char *value);

  Layout layout_;
  KeyTable table_;
  Overflow overflow_;
  PendingRows pending_;
};

}  // namespace fmsql
