#include "matches.h"

#include <algorithm>
#include <utility>

namespace fmsql {

using Place = KeyTable::Place;

void Matches::Add(sqlite3_value **row) {
  PendingRows::Row &next = pending_.Next();
  if (!next.key.Pack(row, keys_)) {
    has_null_key_ = true;
    return pending_.Drop();
  }
  next.values.Pack(row + keys_, width_ - keys_);
  pending_.Push(table_, [this](const auto &due) { Store(due); });
}

void Matches::Store(const PendingRows::Row &row) {
  Place record = table_.FindOrAdd(row.key);
  if (is_set_ && record && RowsOf(record).last) return;
  std::string_view values = row.values.bytes();
  Place added = record ? table_.MakeRoom(sizeof(Place) + values.size()) : 0;
  if (!added) return overflow_.Add(row.key.bytes(), values);
  Save(table_.At(added), std::exchange(RowsOf(record).last, added));
  std::copy(values.begin(), values.end(), table_.At(added) + sizeof(Place));
}

Place Matches::FirstOf(Place record) const {
  Rows &rows = RowsOf(record);
  while (Place row = rows.last) {
    rows.last = Load<Place>(table_.At(row));
    Save(table_.At(row), std::exchange(rows.first, row));
  }
  return rows.first;
}

std::optional<bool> Matches::Holds(sqlite3_value **value) {
  if (!membership_) membership_.emplace(*this);
  PackedRow row;
  if (!membership_->Start(value)) return std::nullopt;
  if (membership_->Next(row)) return true;
  return has_null_key_ ? std::nullopt : std::optional(false);
}

Matches::Search::Search(Matches &matches) : matches_(matches) {
  matches.pending_.Flush([&](const auto &due) { matches.Store(due); });
  if (!matches.overflow_.is_empty()) overflow_.emplace(matches.overflow_, true);
}

bool Matches::Search::Start(sqlite3_value **key) {
  has_more_ = key_.Pack(key, matches_.keys_);
  record_ = has_more_ ? matches_.table_.Find(key_) : 0;
  next_ = record_ ? matches_.FirstOf(record_) : 0;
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
