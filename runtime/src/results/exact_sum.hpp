#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace ebb::detail {

/// A sum of doubles, or of products of two, with no rounding at all. So it is the same in any order and however it is
/// split among workers. It is a fixed-point number that spans every such product.
class ExactSum {
 public:
  void add(double value);
  void add_product(double a, double b);
  void merge(ExactSum other);

  [[nodiscard]] double divided_by(double divisor) const;
  /// The sample standard deviation of `count` values, given their sum and the sum of their squares.
  static double deviation(std::uint64_t count, ExactSum sum, ExactSum squares);

 private:
  static constexpr int limb_bits = 32;
  /// The limb that counts ones.
  static constexpr std::size_t unit_limb = 68;

  /// The value is `digits * 2^exponent`, to a double's precision. The exponent is even.
  struct Rounded {
    double digits;
    int exponent;
  };

  void add_bits(std::uint64_t bits, int exponent, bool negative);
  void carry();
  /// Leaves the absolute value, with every limb in [0, 2^32), and returns whether the sum was negative.
  bool take_sign();
  [[nodiscard]] Rounded rounded() const;

  // Limbs may stray from their range, and carry only before they could overflow.
  std::array<std::int64_t, 2 * unit_limb + 6> limbs_{};
  std::uint32_t uncarried_ = 0;
  /// The sum of the infinities and NaNs, which does not depend on order either.
  double non_finite_ = 0;
};

}  // namespace ebb::detail
