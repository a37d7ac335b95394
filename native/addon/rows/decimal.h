// Exact arithmetic on numbers of up to 36 digits. Each operation gives nothing when its result would be larger, and
// the caller then falls back on ts/model/values/numbers.ts, which defines the forms that a number takes.
#pragma once

#include <sqlite3.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "short_decimal.h"

namespace fmsql {

// The value is coefficient / 10^scale.
class Decimal {
 public:
  // Half up and down are away from zero and towards it.
  enum class Rounding { kHalfUp, kDown, kFloor, kCeiling };

  __extension__ using Wide = __int128;

  explicit Decimal(int64_t integer = 0) : coefficient_(integer), scale_(0) {}
  Decimal(Wide coefficient, int scale) : coefficient_(coefficient), scale_(scale) {}
  Wide coefficient() const { return coefficient_; }
  int scale() const { return scale_; }

  static std::optional<Decimal> FromValue(sqlite3_value *value);
  static std::optional<Decimal> FromReal(double real);
  // Takes digits with an optional minus sign and point.
  static std::optional<Decimal> Parse(std::string_view text);

  // The usual step of a sum. Gives false, and changes nothing, where `Plus` is needed.
  bool AddShort(ShortDecimal other) {
    constexpr Wide kRoomy = PowersOfTen<Wide, 36>()[35];
    int shift = scale_ - other.scale;
    if (!other || shift < 0 || shift > ShortDecimal::kDigits || coefficient_ > kRoomy || coefficient_ < -kRoomy)
      return false;
    coefficient_ += Wide{other.coefficient} * ShortDecimal::kPowers[shift];
    return true;
  }
  std::optional<Decimal> Plus(Decimal other) const;
  std::optional<Decimal> Minus(Decimal other) const { return Plus({-other.coefficient_, other.scale_}); }
  std::optional<Decimal> Times(Decimal other) const;
  std::optional<Decimal> DividedBy(Decimal other) const;
  // The remainder has the sign of this number, and the modulo that of the other.
  std::optional<Decimal> Remainder(Decimal other) const;
  std::optional<Decimal> Modulo(Decimal other) const;
  std::optional<Decimal> Rounded(int64_t places, Rounding rounding) const;
  int Sign() const { return (coefficient_ > 0) - (coefficient_ < 0); }
  // The lesser of the two for a side of -1, and the greater for 1.
  std::optional<Decimal> Extreme(Decimal other, int side) const {
    std::optional<Decimal> difference = Minus(other);
    if (!difference) return std::nullopt;
    return difference->Sign() == side ? *this : other;
  }

  // Without zeros at the end of its fraction.
  Decimal Reduced() const;
  std::string ToText() const;

  // The nearest double, and on which side of that double's shortest decimal this number lies.
  struct Nearest {
    double real;
    int side;
  };
  std::optional<Nearest> ToNearestReal() const;

  // Gives the sink the one form that this number has.
  template <typename Sink>
  void Put(Sink sink) const {
    Decimal reduced = Reduced();
    if (reduced.scale_ == 0 && reduced.coefficient_ <= INT64_MAX && reduced.coefficient_ >= -INT64_MAX)
      return sink.Integer(static_cast<int64_t>(reduced.coefficient_));
    if (std::optional<double> real = reduced.ToExactReal()) return sink.Real(*real);
    sink.Blob(reduced.ToText());
  }

 private:
  static std::optional<Decimal> Checked(Wide coefficient, int scale);
  std::optional<Decimal> WithScale(int scale) const;
  std::optional<double> ToExactReal() const;

  Wide coefficient_;
  int scale_;
};

}  // namespace fmsql
