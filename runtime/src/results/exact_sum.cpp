#include "results/exact_sum.hpp"

#include <bit>
#include <cmath>
#include <limits>

#include "ebb/detail/language/random.hpp"

namespace ebb::detail {
namespace {

constexpr std::uint64_t limb_mask = 0xffffffff;

struct Parts {
  std::uint64_t mantissa;
  int exponent;
};

Parts parts_of(double value) {
  const auto bits = std::bit_cast<std::uint64_t>(value);
  const auto biased = static_cast<int>(bits >> 52 & 0x7ff);
  const std::uint64_t fraction = bits & ((std::uint64_t{1} << 52) - 1);
  return biased == 0 ? Parts{fraction, -1074} : Parts{fraction | std::uint64_t{1} << 52, biased - 1075};
}

}  // namespace

void ExactSum::add_bits(std::uint64_t bits, int exponent, bool negative) {
  const auto position = unit_limb * limb_bits + static_cast<std::size_t>(exponent);
  const Uint128 shifted = Uint128{bits} << (position % limb_bits);
  for (std::size_t i = 0; i < 3; ++i) {
    const auto piece = static_cast<std::int64_t>(shifted >> (i * limb_bits) & limb_mask);
    limbs_[position / limb_bits + i] += negative ? -piece : piece;
  }
  if (++uncarried_ == 1U << 30) carry();
}

void ExactSum::add(double value) {
  if (std::isfinite(value)) {
    const Parts parts = parts_of(value);
    add_bits(parts.mantissa, parts.exponent, value < 0);
  } else {
    non_finite_ += value;
  }
}

void ExactSum::add_product(double a, double b) {
  if (!std::isfinite(a) || !std::isfinite(b)) {
    non_finite_ += a * b;
    return;
  }
  const Parts x = parts_of(a);
  const Parts y = parts_of(b);
  const Uint128 product = Uint128{x.mantissa} * y.mantissa;
  const bool negative = (a < 0) != (b < 0);
  add_bits(static_cast<std::uint64_t>(product), x.exponent + y.exponent, negative);
  add_bits(static_cast<std::uint64_t>(product >> 64), x.exponent + y.exponent + 64, negative);
}

void ExactSum::merge(ExactSum other) {
  other.carry();
  for (std::size_t i = 0; i < limbs_.size(); ++i) limbs_[i] += other.limbs_[i];
  carry();
  non_finite_ += other.non_finite_;
}

void ExactSum::carry() {
  for (std::size_t i = 0; i + 1 < limbs_.size(); ++i) {
    limbs_[i + 1] += limbs_[i] >> limb_bits;
    limbs_[i] &= static_cast<std::int64_t>(limb_mask);
  }
  uncarried_ = 0;
}

bool ExactSum::take_sign() {
  carry();
  if (limbs_.back() >= 0) return false;
  for (std::int64_t& limb : limbs_) limb = -limb;
  carry();
  return true;
}

ExactSum::Rounded ExactSum::rounded() const {
  ExactSum magnitude = *this;
  const bool negative = magnitude.take_sign();
  std::size_t top = limbs_.size() - 1;
  while (top > 2 && magnitude.limbs_[top] == 0) --top;
  Uint128 bits = 0;
  for (std::size_t i = 0; i < 3; ++i) bits = bits << limb_bits | static_cast<std::uint64_t>(magnitude.limbs_[top - i]);
  for (std::size_t i = 0; i + 2 < top; ++i) bits |= magnitude.limbs_[i] != 0 ? 1U : 0U;  // Settles a rounding tie.
  const auto digits = static_cast<double>(bits);
  return {negative ? -digits : digits, (static_cast<int>(top) - 2 - static_cast<int>(unit_limb)) * limb_bits};
}

double ExactSum::divided_by(double divisor) const {
  if (non_finite_ != 0) return non_finite_ / divisor;
  const Rounded sum = rounded();
  int divisor_exponent = 0;
  const double divisor_digits = std::frexp(divisor, &divisor_exponent);
  return std::ldexp(sum.digits / divisor_digits, sum.exponent - divisor_exponent);
}

double ExactSum::deviation(std::uint64_t count, ExactSum sum, ExactSum squares) {
  if (count < 2 || sum.non_finite_ != 0) return std::numeric_limits<double>::quiet_NaN();
  sum.take_sign();
  squares.take_sign();
  // count * squares - sum^2, whose terms may cancel to any depth.
  ExactSum spread;
  const auto exponent_of = [](std::size_t limb) {
    return (static_cast<int>(limb) - static_cast<int>(unit_limb)) * limb_bits;
  };
  for (std::size_t i = 0; i < spread.limbs_.size(); ++i) {
    if (const auto limb = static_cast<std::uint64_t>(squares.limbs_[i]); limb != 0) {
      spread.add_bits(limb * (count & limb_mask), exponent_of(i), false);
      spread.add_bits(limb * (count >> limb_bits), exponent_of(i + 1), false);
    }
    for (std::size_t j = 0; sum.limbs_[i] != 0 && j < spread.limbs_.size(); ++j) {
      const auto product = static_cast<std::uint64_t>(sum.limbs_[i]) * static_cast<std::uint64_t>(sum.limbs_[j]);
      if (product != 0) spread.add_bits(product, exponent_of(i) + exponent_of(j), true);
    }
  }
  const Rounded result = spread.rounded();
  const auto n = static_cast<double>(count);
  return std::ldexp(std::sqrt(result.digits / n / (n - 1)), result.exponent / 2);
}

}  // namespace ebb::detail
