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

bool Compare(ResultSink result, int, sqlite3_value **arguments) {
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

// A number that SQLite holds itself is its own nearest such number.
bool NarrowBound(ResultSink result, int, sqlite3_value **arguments) {
  return sqlite3_value_type(arguments[0]) != SQLITE_BLOB && Give(result, arguments[0]);
}

// Only a wide number with a fraction is read as another.
bool AsRead(ResultSink result, int, sqlite3_value **arguments) {
  bool is_wide = sqlite3_value_type(arguments[0]) == SQLITE_BLOB;
  return (!is_wide || BlobOf(arguments[0]).find('.') == std::string_view::npos) && Give(result, arguments[0]);
}

bool OrderKey(ResultSink result, int, sqlite3_value **arguments) {
  if (sqlite3_value_type(arguments[0]) == SQLITE_BLOB) return false;
  double real = sqlite3_value_double(arguments[0]);
  if (IsInteger(arguments[0]) && !IsSafeInteger(real)) return false;
  uint64_t bits;
  std::memcpy(&bits, &real, sizeof bits);
  uint8_t key[9] = {0, 0, 0, 0, 0, 0, 0, 0, 0x80};
  wire_store(key, real < 0 ? ~bits : bits | uint64_t{1} << 63, 8);
  result.Blob({reinterpret_cast<const char *>(key), sizeof key});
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
                                {"add", Arithmetic<&Decimal::Plus>},
                                {"subtract", Arithmetic<&Decimal::Minus>},
                                {"multiply", Arithmetic<&Decimal::Times>},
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
                                {"narrowFloor", NarrowBound},
                                {"narrowCeiling", NarrowBound},
                                {"orderKey", OrderKey},
                                {"fitNumber", FitNumber},
                            });
}

}  // namespace fmsql
