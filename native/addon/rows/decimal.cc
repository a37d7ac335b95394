#include "decimal.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>

#include "../../wire/nearest_double.h"
#include "cells.h"

namespace fmsql {
namespace {

using Wide = Decimal::Wide;

constexpr int kMostDigits = 36, kQuotientPlaces = 16;

// Every decimal of 15 digits has a double of its own, and no double needs more than 17.
constexpr int kAlwaysExactDigits = 15, kMostRealDigits = 17;
constexpr int kLargestExactRealPower = 22;

constexpr auto kPowers = PowersOfTen<Wide, kMostDigits + 1>();
constexpr auto kRealPowers = PowersOfTen<double, kLargestExactRealPower + 1>();

Wide Magnitude(Wide number) { return number < 0 ? -number : number; }

// Halves go away from zero.
Wide RoundedQuotient(Wide dividend, Wide divisor) {
  Wide quotient = (2 * Magnitude(dividend) + Magnitude(divisor)) / (2 * Magnitude(divisor));
  return (dividend < 0) != (divisor < 0) ? -quotient : quotient;
}

// Dividing 128 bits is slow, and most numbers fit 64.
template <typename Integer>
Integer WithoutTrailingZeros(Integer coefficient, int &scale) {
  for (; scale > 0 && coefficient % 10 == 0; scale--) coefficient /= 10;
  return coefficient;
}

}  // namespace

std::optional<Decimal> Decimal::Checked(Wide coefficient, int scale) {
  if (scale > kMostDigits || Magnitude(coefficient) >= kPowers[kMostDigits]) return std::nullopt;
  return Decimal(coefficient, scale);
}

std::optional<Decimal> Decimal::FromValue(sqlite3_value *value) {
  switch (sqlite3_value_type(value)) {
    case SQLITE_INTEGER: return Decimal(static_cast<int64_t>(sqlite3_value_int64(value)));
    case SQLITE_FLOAT: return FromReal(sqlite3_value_double(value));
    case SQLITE_BLOB: return Parse(BlobOf(value));
    default: return std::nullopt;
  }
}

std::optional<Decimal> Decimal::FromReal(double real) {
  if (ShortDecimal number = ShortDecimal::FromReal(real)) return Decimal(number.coefficient, number.scale);
  if (!std::isfinite(real)) return std::nullopt;
  // Only the scientific form is sure to be the shortest: the fixed one spells out a large double in full.
  char text[32];
  *std::to_chars(text, text + sizeof text - 1, real, std::chars_format::scientific).ptr = '\0';
  size_t mark = std::string_view(text).find('e');
  std::optional<Decimal> digits = Parse({text, mark});
  int scale = digits->scale_ - std::atoi(text + mark + 1);
  return scale >= 0 ? Checked(digits->coefficient_, scale) : Decimal(digits->coefficient_, scale).WithScale(0);
}

std::optional<Decimal> Decimal::Parse(std::string_view text) {
  bool negative = !text.empty() && text[0] == '-', after_point = false;
  Wide coefficient = 0;
  int digits = 0, scale = 0;
  for (char character : text.substr(negative)) {
    if (character == '.' && !after_point) {
      after_point = true;
      continue;
    }
    if (character < '0' || character > '9' || ++digits > kMostDigits) return std::nullopt;
    coefficient = coefficient * 10 + (character - '0');
    scale += after_point;
  }
  if (digits == 0) return std::nullopt;
  return Decimal(negative ? -coefficient : coefficient, scale);
}

// `scale` is not below the present one.
std::optional<Decimal> Decimal::WithScale(int scale) const {
  int shift = scale - scale_;
  if (shift == 0) return *this;
  if (shift > kMostDigits || Magnitude(coefficient_) >= kPowers[kMostDigits - shift]) return std::nullopt;
  return Decimal(coefficient_ * kPowers[shift], scale);
}

std::optional<Decimal> Decimal::Plus(Decimal other) const {
  int scale = std::max(scale_, other.scale_);
  std::optional<Decimal> left = WithScale(scale), right = other.WithScale(scale);
  return left && right ? Checked(left->coefficient_ + right->coefficient_, scale) : std::nullopt;
}

std::optional<Decimal> Decimal::Times(Decimal other) const {
  Wide product;
  if (__builtin_mul_overflow(Magnitude(coefficient_), Magnitude(other.coefficient_), &product)) return std::nullopt;
  return Checked(Sign() == other.Sign() ? product : -product, scale_ + other.scale_);
}

std::optional<Decimal> Decimal::DividedBy(Decimal other) const {
  if (other.coefficient_ == 0 || scale_ > kQuotientPlaces + other.scale_) return std::nullopt;
  std::optional<Decimal> dividend = WithScale(kQuotientPlaces + other.scale_);
  if (!dividend) return std::nullopt;
  Wide quotient = RoundedQuotient(dividend->coefficient_, other.coefficient_);
  if (quotient == 0 && coefficient_ != 0) return std::nullopt;
  return Checked(quotient, kQuotientPlaces);
}

std::optional<Decimal> Decimal::Remainder(Decimal other) const {
  int scale = std::max(scale_, other.scale_);
  std::optional<Decimal> dividend = WithScale(scale), divisor = other.WithScale(scale);
  if (!dividend || !divisor || divisor->coefficient_ == 0) return std::nullopt;
  return Decimal(dividend->coefficient_ % divisor->coefficient_, scale);
}

std::optional<Decimal> Decimal::Modulo(Decimal other) const {
  std::optional<Decimal> rest = Remainder(other);
  return rest && rest->Sign() == -other.Sign() ? rest->Plus(other) : rest;
}

std::optional<Decimal> Decimal::Rounded(int64_t places, Rounding rounding) const {
  if (places >= scale_) return *this;
  if (places < 0) return std::nullopt;
  Wide unit = kPowers[scale_ - places];
  if (rounding == Rounding::kHalfUp) return Decimal(RoundedQuotient(coefficient_, unit), static_cast<int>(places));
  Wide kept = coefficient_ / unit, rest = coefficient_ - kept * unit;
  int step = rounding == Rounding::kFloor ? -(rest < 0) : rounding == Rounding::kCeiling ? rest > 0 : 0;
  return Decimal(kept + step, static_cast<int>(places));
}

Decimal Decimal::Reduced() const {
  int scale = scale_;
  Wide coefficient = Magnitude(coefficient_) <= INT64_MAX
                         ? WithoutTrailingZeros(static_cast<int64_t>(coefficient_), scale)
                         : WithoutTrailingZeros(coefficient_, scale);
  return {coefficient, scale};
}

// The double whose shortest decimal is this reduced number, if there is one.
std::optional<double> Decimal::ToExactReal() const {
  if (Magnitude(coefficient_) < kPowers[kAlwaysExactDigits] && scale_ <= kLargestExactRealPower)
    return static_cast<double>(static_cast<int64_t>(coefficient_)) / kRealPowers[scale_];
  if (scale_ > 0 && Magnitude(coefficient_) >= kPowers[kMostRealDigits]) return std::nullopt;
  std::optional<Nearest> nearest = ToNearestReal();
  return nearest && nearest->side == 0 ? std::optional(nearest->real) : std::nullopt;
}

std::optional<Decimal::Nearest> Decimal::ToNearestReal() const {
  double real = nearest_double((Decimal(coefficient_, 0).ToText() + "e-" + std::to_string(scale_)).c_str());
  std::optional<Decimal> shortest = FromReal(real), gap = shortest ? Minus(shortest->Reduced()) : std::nullopt;
  return gap ? std::optional(Nearest{real, gap->Sign()}) : std::nullopt;
}

std::string Decimal::ToText() const {
  constexpr int kHalf = kMostDigits / 2;
  Wide magnitude = Magnitude(coefficient_);
  std::string text = std::to_string(static_cast<int64_t>(magnitude % kPowers[kHalf]));
  if (magnitude >= kPowers[kHalf])
    text =
        std::to_string(static_cast<int64_t>(magnitude / kPowers[kHalf])) + std::string(kHalf - text.size(), '0') + text;
  auto scale = static_cast<size_t>(scale_);
  if (text.size() <= scale) text.insert(0, scale + 1 - text.size(), '0');
  if (scale > 0) text.insert(text.size() - scale, 1, '.');
  return coefficient_ < 0 ? '-' + text : text;
}

}  // namespace fmsql
