#include "shortcuts.h"

namespace fmsql {
namespace {

// 9999-12-31, and the microseconds up to its end.
constexpr int64_t kLastDay = 3'652'059, kAllTime = kLastDay * 86'400'000'000;

struct Parts {
  int64_t year, month, day, quarter, weekday;
};

Parts PartsOf(int64_t day) {
  // Years are counted from March, so that a leap day ends its year, its four years and its four centuries.
  constexpr int64_t kMarchToDayOne = 306, kFourCenturies = 146'097, kFourYears = 1461;
  int64_t quarter_days = 4 * (day - 1 + kMarchToDayOne) + 3;
  int64_t in_century = quarter_days % kFourCenturies / 4 * 4 + 3;
  int64_t year = quarter_days / kFourCenturies * 100 + in_century / kFourYears;
  // Any five months from March or August have 153 days.
  int64_t fifths = in_century % kFourYears / 4 * 5 + 2;
  int64_t month = (fifths / 153 + 2) % 12 + 1;
  return {year + (month <= 2), month, fifths % 153 / 5 + 1, (month + 2) / 3, day % 7 + 1};
}

template <int64_t Parts::*kPart>
bool Part(ResultSink result, int, sqlite3_value **arguments) {
  int64_t day = IsInteger(arguments[0]) ? sqlite3_value_int64(arguments[0]) : 0;
  if (day < 1 || day > kLastDay) return false;
  result.Integer(PartsOf(day).*kPart);
  return true;
}

// The arguments are a moment, a count and a unit.
template <int64_t kLowest, int64_t kHighest>
bool Add(ResultSink result, int, sqlite3_value **arguments) {
  int64_t sum;
  bool fits = IsInteger(arguments[0]) && IsInteger(arguments[1]) && IsInteger(arguments[2]) &&
              !__builtin_mul_overflow(sqlite3_value_int64(arguments[1]), sqlite3_value_int64(arguments[2]), &sum) &&
              !__builtin_add_overflow(sum, sqlite3_value_int64(arguments[0]), &sum) && sum >= kLowest &&
              sum <= kHighest;
  if (fits) result.Integer(sum);
  return fits;
}

}  // namespace

Shortcut FindMomentShortcut(std::string_view routine) {
  return FindAmong(routine, {
                                {"year", Part<&Parts::year>},
                                {"month", Part<&Parts::month>},
                                {"dayOfMonth", Part<&Parts::day>},
                                {"quarter", Part<&Parts::quarter>},
                                {"dayOfWeek", Part<&Parts::weekday>},
                                {"addDays", Add<1, kLastDay>},
                                {"addToTime", Add<1 - kAllTime, kAllTime - 1>},
                                {"addToTimestamp", Add<0, kAllTime - 1>},
                            });
}

}  // namespace fmsql
