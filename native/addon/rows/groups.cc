#include "groups.h"

#include <algorithm>

#include "text.h"

namespace fmsql {

using Place = KeyTable::Place;

Groups::Groups(Allowance &allowance, const Overflow::Owner &owner, Layout layout)
    : layout_(layout), table_(allowance, total_count() * sizeof(Total) + 1), overflow_(owner) {}

bool Groups::AddShort(Total &total, sqlite3_value *value) {
  Decimal sum(total.coefficient, total.scale);
  if (!sum.AddShort(ShortDecimal::FromValue(value))) return false;
  total.kind = Total::kNumber;
  total.coefficient = sum.coefficient();
  return true;
}

bool Groups::FoldNumber(Total &total, sqlite3_value *value, int side) {
  std::optional<Decimal> next = Decimal::FromValue(value);
  if (next && total.kind == Total::kNumber) {
    Decimal held(total.coefficient, total.scale);
    next = side == 0 ? next->Plus(held) : next->Extreme(held, side);
  }
  if (!next || total.kind == Total::kText) return false;
  total.kind = Total::kNumber;
  total.scale = static_cast<uint8_t>(next->scale());
  total.coefficient = next->coefficient();
  return true;
}

bool Groups::FoldText(Place record, int at, std::string_view text, int side) {
  Total total = TotalsOf(record)[at];
  if (side == 0 || total.kind == Total::kNumber) return false;
  auto place = static_cast<Place>(total.coefficient);
  std::string_view held = place ? ContentOf(table_.At(place)) : "";
  if (place && CompareAsUtf16(text, held) * side <= 0) return true;
  values_.Clear();
  values_.Text(text);
  std::string_view packed = values_.bytes();
  if (!place || text.size() > held.size()) place = table_.MakeRoom(packed.size());
  if (!place) return false;
  std::copy(packed.begin(), packed.end(), table_.At(place));
  TotalsOf(record)[at] = {Total::kText, 0, place};
  return true;
}

// Every total skips NULL, so the row's other values can be that.
void Groups::LeaveOver(Place record, int at, sqlite3_value *value) {
  IsLeftOver(record) = true;
  values_.Clear();
  for (int column = 0; column < total_count(); column++)
    if (column == at) PutValue<PackedValues &>(value, values_);
    else values_.Null();
  overflow_.Add(key_.bytes(), values_.bytes());
}

void Groups::Add(sqlite3_value **row) {
  key_.Pack(row, layout_.keys);
  sqlite3_value **values = row + layout_.keys;
  Place record = table_.FindOrAdd(key_);
  if (!record) {
    values_.Pack(values, total_count());
    return overflow_.Add(key_.bytes(), values_.bytes());
  }
  for (int at = 0; at < total_count(); at++) {
    if (at < layout_.sums && AddShort(TotalsOf(record)[at], values[at])) continue;
    int type = sqlite3_value_type(values[at]);
    if (type == SQLITE_NULL) continue;
    int side = at < layout_.sums ? 0 : at < layout_.sums + layout_.minimums ? -1 : 1;
    bool is_folded = type == SQLITE_TEXT ? FoldText(record, at, TextOf(values[at]), side)
                                         : FoldNumber(TotalsOf(record)[at], values[at], side);
    if (!is_folded) LeaveOver(record, at, values[at]);
  }
}

Groups::Reader::Reader(Groups &groups, bool reads_left_over)
    : groups_(groups), reads_left_over_(reads_left_over), next_(groups.table_.First()) {
  if (reads_left_over && groups.overflow_.is_empty()) next_ = 0;
  else if (reads_left_over) overflow_.emplace(groups.overflow_, false);
}

bool Groups::Reader::Next(PackedRow &row) {
  const KeyTable &table = groups_.table_;
  while (next_ && static_cast<bool>(groups_.IsLeftOver(next_)) != reads_left_over_) next_ = table.After(next_);
  if (!next_) return overflow_ && overflow_->Next(row);
  totals_.Clear();
  for (int at = 0; at < groups_.total_count(); at++) {
    Total total = groups_.TotalsOf(next_)[at];
    if (total.kind == Total::kNothing) totals_.Null();
    else if (total.kind == Total::kText) totals_.Text(ContentOf(table.At(static_cast<Place>(total.coefficient))));
    else if (ShortDecimal number = total.Short()) number.Put<PackedValues &>(totals_);
    else Decimal(total.coefficient, total.scale).Put<PackedValues &>(totals_);
  }
  row = {table.KeyOf(next_).data(), totals_.bytes().data()};
  next_ = table.After(next_);
  return true;
}

}  // namespace fmsql
