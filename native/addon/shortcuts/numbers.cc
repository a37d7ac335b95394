#include "../../wire/wire.h"
#include "../rows/decimal.h"
#include "shortcuts.h"

namespace fmsql {
namespace {

using Rounding = Decimal::Rounding;

bool GiveNumber(ResultSink result, const std::optional<Decimal> &number) {
  if (number) number->Put(result);
  return number.has_value();
}

template <std::optional<Decimal> (Decimal::*kOperation)(Decimal) const>
bool Arithmetic(ResultSink result, int, sqlite3_value **arguments) {
  std::optional<Decimal> left = Decimal::FromValue(arguments[0]), right = Decimal::FromValue(arguments[1]);
  return left && right && GiveNumber(result, ((*left).*kOperation)(*right));
}

template <ShortDecimal (ShortDecimal::*kOperation)(ShortDecimal) const>
ShortDecimal OfShort(sqlite3_value **arguments) {
  ShortDecimal left = ShortDecimal::FromValue(arguments[0]), right = ShortDecimal::FromValue(arguments[1]);
  return left && right ? (left.*kOperation)(right) : ShortDecimal{};
}

template <auto kShortOperation, auto kOperation>
bool ShortFirst(ResultSink result, int count, sqlite3_value **arguments) {
  ShortDecimal number = OfShort<kShortOperation>(arguments);
  if (number) number.Put(result);
  return number || Arithmetic<kOperation>(result, count, arguments);
}

bool Compare(ResultSink result, int, sqlite3_value **arguments) {
  if (ShortDecimal gap = OfShort<&ShortDecimal::Minus>(arguments)) {
    result.Integer((gap.coefficient > 0) - (gap.coefficient < 0));
    return true;
  }
  std::optional<Decimal> left = Decimal::FromValue(arguments[0]), right = Decimal::FromValue(arguments[1]);
  std::optional<Decimal> difference = left && right ? left->Minus(*right) : std::nullopt;
  if (difference) result.Integer(difference->Sign());
  return difference.has_value();
}

template <int kSign>
bool Extreme(ResultSink result, int, sqlite3_value **arguments) {
  std::optional<Decimal> left = Decimal::FromValue(arguments[0]), right = Decimal::FromValue(arguments[1]);
  return left && right && GiveNumber(result, left->Extreme(*right, kSign));
}

// Without a second argument, to a whole number.
template <Rounding kRounding>
bool Round(ResultSink result, int count, sqlite3_value **arguments) {
  std::optional<Decimal> number = Decimal::FromValue(arguments[0]);
  if (!number || (count > 1 && !IsInteger(arguments[1]))) return false;
  return GiveNumber(result, number->Rounded(count > 1 ? sqlite3_value_int64(arguments[1]) : 0, kRounding));
}

bool ToInteger(ResultSink result, int count, sqlite3_value **arguments) {
  bool fits = sqlite3_value_type(arguments[0]) != SQLITE_BLOB && std::fabs(sqlite3_value_double(arguments[0])) < 1e18;
  return fits && Round<Rounding::kDown>(result, count, arguments);
}

bool Absolute(ResultSink result, int, sqlite3_value **arguments) {
  std::optional<Decimal> number = Decimal::FromValue(arguments[0]);
  return number && GiveNumber(result, number->Sign() < 0 ? Decimal().Minus(*number) : number);
}

// FileMaker writes no zero before the point.
bool NumberText(ResultSink result, int, sqlite3_value **arguments) {
  std::optional<Decimal> number = Decimal::FromValue(arguments[0]);
  if (!number) return false;
  std::string text = number->Reduced().ToText();
  size_t first = number->Sign() < 0;
  result.Text(text.compare(first, 2, "0.") == 0 ? text.erase(first, 1) : text);
  return true;
}

bool ToSeconds(ResultSink result, int, sqlite3_value **arguments) {
  std::optional<Decimal> microseconds = Decimal::FromValue(arguments[0]);
  return microseconds && GiveNumber(result, microseconds->Times(*Decimal::Parse("0.000001")));
}

// A number that SQLite holds itself is its own nearest such number. A wide one is most often a quotient.
template <int kDirection>
bool NarrowBound(ResultSink result, int, sqlite3_value **arguments) {
  if (sqlite3_value_type(arguments[0]) != SQLITE_BLOB) return Give(result, arguments[0]);
  std::optional<Decimal> number = Decimal::FromValue(arguments[0]);
  std::optional<Decimal::Nearest> nearest = number ? number->ToNearestReal() : std::nullopt;
  if (!nearest || std::fabs(nearest->real) >= 0x1p51) return false;
  double bound = nearest->side == kDirection ? std::nextafter(nearest->real, kDirection * HUGE_VAL) : nearest->real;
  if (IsSafeInteger(bound)) result.Integer(static_cast<int64_t>(bound));
  else result.Real(bound);
  return true;
}

// Only a wide number with a fraction is read as another.
bool AsRead(ResultSink result, int, sqlite3_value **arguments) {
  bool is_wide = sqlite3_value_type(arguments[0]) == SQLITE_BLOB;
  return (!is_wide || BlobOf(arguments[0]).find('.') == std::string_view::npos) && Give(result, arguments[0]);
}

// What follows the nearest double in a wide number's key: its exponent and its digits, inverted if it is negative.
std::string OrderKeyTail(Decimal number) {
  std::string digits = Decimal(number.coefficient() * number.Sign(), 0).ToText();
  int exponent = 0x8000 + static_cast<int>(digits.size()) - 1 - number.scale();
  digits.erase(digits.find_last_not_of('0') + 1);
  std::string tail = std::string{static_cast<char>(exponent >> 8), static_cast<char>(exponent)} + digits + ' ';
  for (char &byte : tail) byte = number.Sign() < 0 ? static_cast<char>(~byte) : byte;
  return tail;
}

bool OrderKey(ResultSink result, int, sqlite3_value **arguments) {
  std::optional<Decimal> wide;
  std::optional<Decimal::Nearest> nearest;
  if (sqlite3_value_type(arguments[0]) != SQLITE_BLOB) {
    nearest = {sqlite3_value_double(arguments[0]), 0};
    if (IsInteger(arguments[0]) && !IsSafeInteger(nearest->real)) return false;
  } else if (!(wide = Decimal::FromValue(arguments[0])) || !(nearest = wide->ToNearestReal())) {
    return false;
  }
  uint64_t bits;
  std::memcpy(&bits, &nearest->real, sizeof bits);
  std::string key(9, static_cast<char>(0x80 + nearest->side));
  wire_store(reinterpret_cast<uint8_t *>(key.data()), nearest->real < 0 ? ~bits : bits | uint64_t{1} << 63, 8);
  result.Blob(nearest->side == 0 ? key : key + OrderKeyTail(*wide));
  return true;
}

// Whether a number's plain text keeps within a field's digits, as `holdsNumber` in ts/model/values/digits.ts has it.
bool HasDigitsWithin(std::string_view text, bool is_integer, size_t whole, size_t places, bool takes_long) {
  constexpr size_t kInt64Digits = 19, kSafeDigits = 15;
  if (!text.empty() && text.front() == '-') text.remove_prefix(1);
  size_t point = text.find('.');
  if (point != std::string_view::npos) return point <= whole && text.size() - point - 1 <= places;
  return text.size() <= whole && (is_integer || whole > kInt64Digits) && (takes_long || text.size() <= kSafeDigits);
}

// The limits are the most whole digits, the most places, and whether long numbers are known.
bool FitsDigits(sqlite3_value *value, sqlite3_value **limits) {
  int whole = sqlite3_value_int(limits[0]), places = sqlite3_value_int(limits[1]), type = sqlite3_value_type(value);
  bool takes_long = sqlite3_value_int(limits[2]);
  if (type == SQLITE_BLOB) return HasDigitsWithin(BlobOf(value), false, whole, places, takes_long);
  if (type == SQLITE_INTEGER)
    return HasDigitsWithin(std::to_string(sqlite3_value_int64(value)), true, whole, places, takes_long);
  std::optional<Decimal> number = Decimal::FromValue(value);
  return number && HasDigitsWithin(number->Reduced().ToText(), false, whole, places, takes_long);
}

// After the number and two ids come a position in NUMBER_RANGES, and the limits on digits unless they are a double's.
bool FitNumber(ResultSink result, int count, sqlite3_value **arguments) {
  int needed = sqlite3_value_type(arguments[0]) == SQLITE_BLOB ? 4 : 3;
  if (IsInteger(arguments[0])) {
    int64_t integer = sqlite3_value_int64(arguments[0]);
    needed = integer == 0 || integer == 1 ? 0 : integer >= INT32_MIN && integer <= INT32_MAX ? 1 : 2;
  }
  if (needed > sqlite3_value_int(arguments[3])) return false;
  if (count > 4) return FitsDigits(arguments[0], arguments + 4) && Give(result, arguments[0]);
  bool fits_double = needed == 2 ? IsSafeInteger(sqlite3_value_double(arguments[0])) : needed != 4;
  return fits_double && Give(result, arguments[0]);
}

}  // namespace

Shortcut FindNumberShortcut(std::string_view routine) {
  return FindAmong(routine, {
                                {"add", ShortFirst<&ShortDecimal::Plus, &Decimal::Plus>},
                                {"subtract", ShortFirst<&ShortDecimal::Minus, &Decimal::Minus>},
                                {"multiply", ShortFirst<&ShortDecimal::Times, &Decimal::Times>},
                                {"divide", Arithmetic<&Decimal::DividedBy>},
                                {"modulo", Arithmetic<&Decimal::Modulo>},
                                {"remainder", Arithmetic<&Decimal::Remainder>},
                                {"compare", Compare},
                                {"least", Extreme<-1>},
                                {"greatest", Extreme<1>},
                                {"round", Round<Rounding::kHalfUp>},
                                {"truncate", Round<Rounding::kDown>},
                                {"floor", Round<Rounding::kFloor>},
                                {"ceiling", Round<Rounding::kCeiling>},
                                {"toInteger", ToInteger},
                                {"absolute", Absolute},
                                {"numberText", NumberText},
                                {"toSeconds", ToSeconds},
                                {"asRead", AsRead},
                                {"narrowFloor", NarrowBound<-1>},
                                {"narrowCeiling", NarrowBound<1>},
                                {"orderKey", OrderKey},
                                {"fitNumber", FitNumber},
                            });
}

}  // namespace fmsql
