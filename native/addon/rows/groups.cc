#include "groups.h"

#include <cstring>
#include <utility>

#include "cells.h"
#include "text.h"

namespace fmsql {
namespace {

constexpr size_t kMostBytes = 2 * 1024 * 1024, kBytesAGroup = 96, kLongestValue = 1024;

template <typename Number>
void Append(std::string &key, Number number) {
  key.append(reinterpret_cast<const char *>(&number), sizeof number);
}

template <typename Number>
Number Take(std::string_view &key) {
  Number number;
  std::memcpy(&number, key.data(), sizeof number);
  key.remove_prefix(sizeof number);
  return number;
}

}  // namespace

bool Groups::ReadKey(sqlite3_value **row) {
  key_.clear();
  for (int column = 0; column < layout_.keys; column++) {
    int type = sqlite3_value_type(row[column]);
    key_ += static_cast<char>(type);
    if (type == SQLITE_INTEGER) Append<int64_t>(key_, sqlite3_value_int64(row[column]));
    if (type == SQLITE_FLOAT) Append(key_, sqlite3_value_double(row[column]));
    if (type != SQLITE_TEXT && type != SQLITE_BLOB) continue;
    std::string_view bytes = type == SQLITE_TEXT ? TextOf(row[column]) : BlobOf(row[column]);
    if (bytes.size() > kLongestValue) return false;
    Append(key_, static_cast<uint16_t>(bytes.size()));
    key_ += bytes;
  }
  return true;
}

bool Groups::Fold(sqlite3_value **row, const Total *totals) {
  static const Total kNone;
  for (int at = 0; at < static_cast<int>(next_.size()); at++) {
    const Total &total = totals ? totals[at] : kNone;
    sqlite3_value *value = row[layout_.keys + at];
    bool is_sum = at < layout_.sums;
    // The side of the total on which a value must lie to replace it.
    int side = at < layout_.sums + layout_.minimums ? -1 : 1;
    // `next_` is left empty where the total stays as it is.
    Total &next = next_[at];
    next.number.reset();
    next.text.clear();
    if (sqlite3_value_type(value) == SQLITE_NULL) continue;
    if (sqlite3_value_type(value) == SQLITE_TEXT) {
      std::string_view text = TextOf(value);
      if (is_sum || total.number || text.empty() || text.size() > kLongestValue) return false;
      if (total.text.empty() || CompareAsUtf16(text, total.text) * side > 0) next.text = text;
      continue;
    }
    next.number = Decimal::FromValue(value);
    if (next.number && total.number)
      next.number = is_sum ? next.number->Plus(*total.number) : next.number->Extreme(*total.number, side);
    if (!next.number || !total.text.empty()) return false;
  }
  return true;
}

bool Groups::Absorb(Layout layout, sqlite3_value **row) {
  // Where most rows are declined, looking their keys up only costs time.
  if (is_finished_ || declined_ > taken_ + 1000) return false;
  layout_ = layout;
  next_.resize(static_cast<size_t>(layout.width - layout.keys));
  bool is_taken = TakeRow(row);
  (is_taken ? taken_ : declined_)++;
  return is_taken;
}

bool Groups::TakeRow(sqlite3_value **row) {
  if (!ReadKey(row)) return false;
  auto found = positions_.find(key_);
  bool is_new = found == positions_.end();
  if (is_new && bytes_ > kMostBytes) return false;
  if (!Fold(row, is_new ? nullptr : totals_.data() + found->second)) return false;
  if (is_new) {
    found = positions_.emplace(key_, totals_.size()).first;
    keys_.push_back(&found->first);
    totals_.resize(totals_.size() + next_.size());
    bytes_ += kBytesAGroup + key_.size() + next_.size() * sizeof(Total);
  }
  Total *total = totals_.data() + found->second;
  for (const Total &next : next_) {
    if (next.number) total->number = next.number;
    if (next.text.size() > total->text.size()) bytes_ += next.text.size() - total->text.size();
    if (!next.text.empty()) total->text = next.text;
    total++;
  }
  return true;
}

size_t Groups::Finish() { return std::exchange(is_finished_, true) ? 0 : keys_.size(); }

void Groups::Give(size_t group, int column, sqlite3_context *context) const {
  ResultSink result{context};
  if (column >= layout_.width) return;
  if (column >= layout_.keys) {
    const Total &total = totals_[group * next_.size() + static_cast<size_t>(column - layout_.keys)];
    return total.number ? total.number->Put(result) : result.Text(total.text);
  }
  std::string_view key = *keys_[group];
  for (int at = 0;; at++) {
    int type = Take<char>(key);
    size_t size = type == SQLITE_NULL ? 0 : type == SQLITE_TEXT || type == SQLITE_BLOB ? Take<uint16_t>(key) : 8;
    std::string_view bytes = key.substr(0, size);
    key.remove_prefix(size);
    if (at < column) continue;
    if (type == SQLITE_INTEGER) result.Integer(Take<int64_t>(bytes));
    if (type == SQLITE_FLOAT) result.Real(Take<double>(bytes));
    if (type == SQLITE_TEXT) result.Text(bytes);
    if (type == SQLITE_BLOB) result.Blob(bytes);
    return;
  }
}

}  // namespace fmsql
