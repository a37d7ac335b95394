// Rows on their way into a hash table. In a large table each row waits twice for memory, for its bucket and for its
// record. So rows are held back for a moment, in which that memory is fetched for several at once.
#pragma once

#include <array>

#include "key_table.h"

namespace fmsql {

class PendingRows {
 public:
  struct Row {
    Key key;
    PackedValues values;
  };

  // To be filled, and then pushed or dropped.
  Row &Next() { return At(pushed_); }

  // No budget counts a row's buffers, so a large one's are freed.
  void Drop() {
    if (IsLarge(Next())) Next() = Row();
  }

  // `add` is given the rows in the order in which they were pushed.
  template <typename Add>
  void Push(const KeyTable &table, Add add) {
    Row &row = At(pushed_++);
    bool is_large = IsLarge(row);
    if (is_large || table.size() < kCachedBytes) {
      Flush(add);
      if (is_large) row = Row();
      pushed_ = added_ = 0;
      return;
    }
    table.FetchBucket(row.key);
    if (pushed_ - added_ > kHeld / 2) table.FetchRecord(At(pushed_ - 1 - kHeld / 2).key);
    if (pushed_ - added_ == kHeld) add(At(added_++));
  }

  template <typename Add>
  void Flush(Add add) {
    while (added_ < pushed_) add(At(added_++));
  }

 private:
  static constexpr size_t kHeld = 16, kLargestHeld = 4096, kCachedBytes = 128 * 1024;

  static bool IsLarge(const Row &row) { return row.key.bytes().size() + row.values.bytes().size() > kLargestHeld; }
  Row &At(size_t count) { return rows_[count % kHeld]; }

  std::array<Row, kHeld> rows_;
  size_t pushed_ = 0, added_ = 0;
};

}  // namespace fmsql
