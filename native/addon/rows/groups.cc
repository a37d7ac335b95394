#include "groups.h"

#include <algorithm>

#include "text.h"

namespace fmsql {
namespace {

using Place = KeyTable::Place;

ShortDecimal ShortOf(const char *value) {
  auto tag = static_cast<Tag>(*value);
  if (tag == Tag::kReal) return ShortDecimal::FromReal(Load<double>(value + 1));
  return tag == Tag::kInteger32 || tag == Tag::kInteger64 ? ShortDecimal::Checked(IntegerOf(value), 0) : ShortDecimal{};
}

std::optional<Decimal> DecimalOf(const char *value) {
  auto tag = static_cast<Tag>(*value);
  if (tag == Tag::kReal) return Decimal::FromReal(Load<double>(value + 1));
  return tag == Tag::kBlob ? Decimal::Parse(ContentOf(value)) : Decimal(IntegerOf(value));
}

}  // namespace

Groups::Groups(Allowance &allowance, const Overflow::Owner &owner, Layout layout)
    : layout_(layout), table_(allowance, total_count() * sizeof(Total) + 1), overflow_(owner) {}

bool Groups::FoldShort(Total &total, const char *value, int side) {
  ShortDecimal number = ShortOf(value);
  if (side != 0) {
    ShortDecimal held = total.kind == Total::kNumber ? total.Short() : ShortDecimal{};
    ShortDecimal gap = number && held ? number.Minus(held) : ShortDecimal{};
    return gap && gap.coefficient * side <= 0;
  }
  Decimal sum(total.coefficient, total.scale);
  if (!sum.AddShort(number)) return false;
  total.kind = Total::kNumber;
  total.coefficient = sum.coefficient();
  return true;
}

bool Groups::FoldNumber(Total &total, const char *value, int side) {
  std::optional<Decimal> next = DecimalOf(value);
  if (next && total.kind == Total::kNumber) {
    Decimal held(total.coefficient, total.scale);
    next = side == 0 ? next->Plus(held) : next->Extreme(held, side);
  }
  if (!next || total.kind == Total::kText) return false;
  total = {Total::kNumber, static_cast<uint8_t>(next->scale()), next->coefficient()};
  return true;
}

bool Groups::FoldText(Place record, int at, const char *value, int side) {
  Total total = TotalsOf(record)[at];
  if (side == 0 || total.kind == Total::kNumber) return false;
  auto place = static_cast<Place>(total.coefficient);
  std::string_view text = ContentOf(value), held = place ? ContentOf(table_.At(place)) : "";
  if (place && CompareAsUtf16(text, held) * side <= 0) return true;
  const char *end = SkipValue(value);
  if (!place || text.size() > held.size()) place = table_.MakeRoom(static_cast<size_t>(end - value));
  if (!place) return false;
  std::copy(value, end, table_.At(place));
  TotalsOf(record)[at] = {Total::kText, 0, place};
  return true;
}

// Every total skips NULL, so the row's other values can be that.
void Groups::LeaveOver(const Key &key, int at, const char *value) {
  PackedValues values;
  for (int column = 0; column < total_count(); column++)
    if (column == at) values.Copy(value, SkipValue(value));
    else values.Null();
  overflow_.Add(key.bytes(), values.bytes());
}

void Groups::Store(const PendingRows::Row &row) {
  Place record = table_.FindOrAdd(row.key);
  if (!record) return overflow_.Add(row.key.bytes(), row.values.bytes());
  const char *value = row.values.bytes().data();
  for (int at = 0; at < total_count(); at++, value = SkipValue(value)) {
    auto tag = static_cast<Tag>(*value);
    int side = at < layout_.sums ? 0 : at < layout_.sums + layout_.minimums ? -1 : 1;
    if (tag == Tag::kNull || FoldShort(TotalsOf(record)[at], value, side)) continue;
    if (tag == Tag::kText ? FoldText(record, at, value, side) : FoldNumber(TotalsOf(record)[at], value, side)) continue;
    IsLeftOver(record) = true;
    LeaveOver(row.key, at, value);
  }
}

void Groups::Add(sqlite3_value **row) {
  PendingRows::Row &next = pending_.Next();
  next.key.Pack(row, layout_.keys);
  next.values.Pack(row + layout_.keys, total_count());
  pending_.Push(table_, [this](const auto &due) { Store(due); });
}

Groups::Reader::Reader(Groups &groups, bool reads_left_over) : groups_(groups), reads_left_over_(reads_left_over) {
  groups.pending_.Flush([&](const auto &due) { groups.Store(due); });
  next_ = reads_left_over && groups.overflow_.is_empty() ? 0 : groups.table_.First();
  if (reads_left_over && !groups.overflow_.is_empty()) overflow_.emplace(groups.overflow_, false);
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
