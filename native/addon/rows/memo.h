// What a subquery gave, by the values that it reads from the query around it.
#pragma once

#include <sqlite3.h>

#include <algorithm>

#include "key_table.h"
#include "packed_values.h"

namespace fmsql {

class Memo {
 public:
  explicit Memo(Allowance &allowance) : table_(allowance, sizeof(KeyTable::Place)) {}

  // Gives the packed result, or nullptr. It is valid until the next is remembered.
  const char *Recall(sqlite3_value **key, int count) {
    key_.Pack(key, count);
    KeyTable::Place record = table_.Find(key_);
    KeyTable::Place result = record ? Load<KeyTable::Place>(table_.At(record)) : 0;
    return result ? table_.At(result) : nullptr;
  }

  // For the key that was just missed. It may forget: with so many keys, few come twice.
  void Remember(sqlite3_value *value) {
    constexpr size_t kMostBytes = 16 * 1024 * 1024;
    if (table_.size() > kMostBytes) return;
    value_.Pack(&value, 1);
    std::string_view packed = value_.bytes();
    KeyTable::Place record = table_.FindOrAdd(key_), result = record ? table_.MakeRoom(packed.size()) : 0;
    if (!result) return;
    std::copy(packed.begin(), packed.end(), table_.At(result));
    Save(table_.At(record), result);
  }

 private:
  KeyTable table_;
  Key key_;
  PackedValues value_;
};

}  // namespace fmsql
