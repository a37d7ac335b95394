// Numbers of up to 15 digits, as nearly all amounts are. They fit two registers, and so take a third of a Decimal's
// time.
#pragma once

#include <sqlite3.h>

#include <array>
#include <cmath>
#include <cstdint>

namespace fmsql {

template <typename Number, int kCount>
constexpr std::array<Number, kCount> PowersOfTen() {
  std::array<Number, kCount> powers{1};
  for (int i = 1; i < kCount; i++) powers[i] = powers[i - 1] * 10;
  return powers;
}

// The value is coefficient / 10^scale. Where a number or a result is not short, it converts to false.
struct ShortDecimal {
  // Every decimal of so many digits has a double of its own.
  static constexpr int kDigits = 15;
  static constexpr auto kPowers = PowersOfTen<int64_t, kDigits + 1>();
  static constexpr auto kRealPowers = PowersOfTen<double, kDigits + 1>();

  int64_t coefficient = 0;
  int scale = -1;

  explicit operator bool() const { return scale >= 0; }

  static ShortDecimal Checked(int64_t coefficient, int scale) {
    bool is_short = coefficient < kPowers[kDigits] && coefficient > -kPowers[kDigits] && scale <= kDigits;
    return {coefficient, is_short ? scale : -1};
  }

  static ShortDecimal FromReal(double real) {
    for (int scale : {2, 4, 6}) {
      double scaled = real * kRealPowers[scale];
      if (!(std::fabs(scaled) < kRealPowers[kDigits])) break;
      auto coefficient = static_cast<int64_t>(scaled + std::copysign(0.5, scaled));
      if (static_cast<double>(coefficient) / kRealPowers[scale] == real) return Checked(coefficient, scale);
    }
    return {};
  }

  static ShortDecimal FromValue(sqlite3_value *value) {
    int type = sqlite3_value_type(value);
    if (type == SQLITE_INTEGER) return Checked(sqlite3_value_int64(value), 0);
    return type == SQLITE_FLOAT ? FromReal(sqlite3_value_double(value)) : ShortDecimal{};
  }

  // These take short numbers.
  ShortDecimal Plus(ShortDecimal other) const {
    if (scale < other.scale) return other.Plus(*this);
    int64_t sum;
    bool overflows = __builtin_mul_overflow(other.coefficient, kPowers[scale - other.scale], &sum) ||
                     __builtin_add_overflow(sum, coefficient, &sum);
    return overflows ? ShortDecimal{} : Checked(sum, scale);
  }
  ShortDecimal Minus(ShortDecimal other) const { return Plus({-other.coefficient, other.scale}); }
  ShortDecimal Times(ShortDecimal other) const {
    int64_t product;
    bool overflows = __builtin_mul_overflow(coefficient, other.coefficient, &product);
    return overflows ? ShortDecimal{} : Checked(product, scale + other.scale);
  }

  // Gives the sink the one form that this number has.
  template <typename Sink>
  void Put(Sink sink) const {
    if (scale == 0) return sink.Integer(coefficient);
    double real = static_cast<double>(coefficient) / kRealPowers[scale];
    auto whole = static_cast<int64_t>(real);
    return static_cast<double>(whole) == real ? sink.Integer(whole) : sink.Real(real);
  }
};

}  // namespace fmsql
