#include "matches.h"

#include <algorithm>

namespace fmsql {

using Place = KeyTable::Place;

void Matches::Add(sqlite3_value **row) {
  if (!key_.Pack(row, keys_)) {
    has_null_key_ = true;
    return;
  }
  Place record = table_.FindOrAdd(key_);
  if (is_set_ && record && RowsOf(record).first) return;
  values_.Pack(row + keys_, width_ - keys_);
  std::string_view values = values_.bytes();
  Place added = record ? table_.MakeRoom(sizeof(Place) + values.size()) : 0;
  if (!added) return overflow_.Add(key_.bytes(), values);
  Save<Place>(table_.At(added), 0);
  std::copy(values.begin(), values.end(), table_.At(added) + sizeof(Place));
  Rows &rows = RowsOf(record);
  if (rows.first) Save(table_.At(rows.last), added);
  else rows.first = added;
  rows.last = added;
}

std::optional<bool> Matches::Holds(sqlite3_value **value) {
  if (!membership_) membership_.emplace(*this);
  PackedRow row;
  if (!membership_->Start(value)) return std::nullopt;
  if (membership_->Next(row)) return true;
  return has_null_key_ ? std::nullopt : std::optional(false);
}

Matches::Search::Search(Matches &matches) : matches_(matches) {
  if (!matches.overflow_.is_empty()) overflow_.emplace(matches.overflow_, true);
}

bool Matches::Search::Start(sqlite3_value **key) {
  has_more_ = key_.Pack(key, matches_.keys_);
  record_ = has_more_ ? matches_.table_.Find(key_) : 0;
  next_ = record_ ? matches_.RowsOf(record_).first : 0;
  is_in_overflow_ = false;
  return has_more_;
}

bool Matches::Search::Next(PackedRow &row) {
  if (next_) {
    const char *bytes = matches_.table_.At(next_);
    row = {matches_.table_.KeyOf(record_).data(), bytes + sizeof(Place)};
    next_ = Load<Place>(bytes);
    return true;
  }
  if (!has_more_ || !overflow_) return false;
  if (!is_in_overflow_) overflow_->Seek(key_.bytes());
  is_in_overflow_ = true;
  has_more_ = overflow_->Next(row);
  return has_more_;
}

}  // namespace fmsql
