// Elementary functions built from IEEE addition, multiplication and division alone, so that they give the same bits
// with every C library and processor. Each is within one unit in the last place. Digests depend on these exact bits.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#if defined(__FAST_MATH__) || (defined(__FLT_EVAL_METHOD__) && __FLT_EVAL_METHOD__ != 0)
#error "Ebb models need strict IEEE arithmetic: compile them without -ffast-math, and with -ffp-contract=off"
#endif

namespace ebb::detail {

double exp(double x);
double log(double x);
double pow(double x, double y);
double sin(double x);
double cos(double x);

inline float exp(float x) { return static_cast<float>(exp(double{x})); }
inline float log(float x) { return static_cast<float>(log(double{x})); }
inline float pow(float x, float y) { return static_cast<float>(pow(double{x}, double{y})); }
inline float sin(float x) { return static_cast<float>(sin(double{x})); }
inline float cos(float x) { return static_cast<float>(cos(double{x})); }

/// Splits x as 2^exponent * (centre + offset), where the centre is one of 128 values around 1.
struct LogReduction {
  static constexpr int centre_shift = 45;
  static constexpr std::uint64_t first_centre = 0x3fe6000000000000;  // 0.6875

  struct Entry {
    double inverse_less_one;  // 1 / centre - 1
    double log_high;          // A multiple of 2^-42, so that adding exponent * ln2_high is exact.
    double log_low;
  };
  static const std::array<Entry, 128> table;
  static constexpr double ln2_high = 0x1.62e42fefa3800p-1;
  static constexpr double ln2_low = 0x1.ef35793c76730p-45;

  /// `x` is positive, finite and normal.
  explicit LogReduction(double x) {
    const auto bits = std::bit_cast<std::uint64_t>(x);
    const std::uint64_t rounded = (bits + (std::uint64_t{1} << (centre_shift - 1))) >> centre_shift << centre_shift;
    const std::int64_t power = static_cast<std::int64_t>(rounded - first_centre) >> 52;
    const std::uint64_t scale = static_cast<std::uint64_t>(power) << 52;
    exponent = static_cast<double>(power);
    centre = std::bit_cast<double>(rounded - scale);
    offset = std::bit_cast<double>(bits - scale) - centre;
    entry = &table[((rounded - first_centre) >> centre_shift) % table.size()];
  }

  [[nodiscard]] double log() const {
    // r = offset / centre, as an exact part and a correction that is small wherever the result is.
    const double correction = offset * entry->inverse_less_one;
    const double r = offset + correction;
    const double r2 = r * r;
    const double series =
        r2 * ((-1.0 / 2 + r * (1.0 / 3)) + r2 * ((-1.0 / 4 + r * (1.0 / 5)) + r2 * (-1.0 / 6 + r * (1.0 / 7))));
    const double whole = exponent * ln2_high + entry->log_high;
    const double high = whole + offset;
    return high + (((whole - high) + offset + (exponent * ln2_low + entry->log_low) + correction) + series);
  }

  double exponent;
  double centre;
  double offset;
  const Entry* entry;
};

}  // namespace ebb::detail
