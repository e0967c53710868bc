// An entity's random stream and the built-in distributions. Digests depend on every draw, so none of this changes.
#pragma once

#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>

#include "ebb/detail/language/fault.hpp"
#include "ebb/detail/language/math.hpp"

namespace ebb::detail {

__extension__ using Uint128 = unsigned __int128;

/// SplitMix64 (Steele, Lea and Flood, 2014): a hash of a counter, so restoring `position` undoes any number of draws.
struct RandomStream {
  static constexpr std::uint64_t increment = 0x9e3779b97f4a7c15;

  static constexpr std::uint64_t mix(std::uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
  }

  static constexpr RandomStream of_entity(std::uint64_t seed, std::uint32_t type, std::uint32_t index) {
    return {mix(mix(seed + increment) ^ mix((std::uint64_t{type} << 32 | index) + 2 * increment))};
  }

  std::uint64_t next() { return mix(position += increment); }

  double random() { return static_cast<double>(static_cast<std::int64_t>(next() >> 11)) * 0x1p-53; }

  double uniform(double low, double high, Site site) {
    const bool valid = low <= high && std::isfinite(high - low);
    if (!valid) {
      raise_fault(site, "uniform({}, {}) needs finite bounds, the lower first", low, high);
    }
    const double value = low + (high - low) * random();
    return value < high ? value : low;  // Rounding can reach the excluded bound.
  }

  /// Lemire's multiply-and-reject method, which has no bias.
  template <std::integral T>
  T uniform_int(T low, std::type_identity_t<T> high, Site site) {
    if (low > high) raise_fault(site, "uniform_int({}, {}) needs the lower bound first", low, high);
    const std::uint64_t span = static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low) + 1;
    if (span == 0) return static_cast<T>(next());
    Uint128 product = Uint128{next()} * span;
    if (static_cast<std::uint64_t>(product) < span) [[unlikely]] {
      while (static_cast<std::uint64_t>(product) < (0 - span) % span) product = Uint128{next()} * span;
    }
    return static_cast<T>(static_cast<std::uint64_t>(low) + static_cast<std::uint64_t>(product >> 64));
  }

  bool bernoulli(double p, Site site) {
    const bool valid = p >= 0 && p <= 1;
    if (!valid) raise_fault(site, "bernoulli({}) needs a probability from 0 to 1", p);
    return random() < p;
  }

  double exponential(double mean, Site site) {
    const bool valid = mean >= 0 && mean <= std::numeric_limits<double>::max();
    if (!valid) {
      raise_fault(site, "exponential({}) needs a finite mean that is not negative", mean);
    }
    return mean * (0.0 - LogReduction(1 - random()).log());
  }

  /// Marsaglia's polar method. The second variate is dropped, so that the stream has no other state.
  double normal(double mean, double sd, Site site) {
    const bool valid = std::isfinite(mean) && std::isfinite(sd) && sd >= 0;
    if (!valid) {
      raise_fault(site, "normal({}, {}) needs finite arguments and a deviation that is not negative", mean, sd);
    }
    while (true) {
      const double x = 2 * random() - 1;
      const double y = 2 * random() - 1;
      const double radius = x * x + y * y;
      if (radius < 1 && radius > 0) return mean + sd * (x * std::sqrt(-2 * LogReduction(radius).log() / radius));
    }
  }

  std::uint64_t position;
};

}  // namespace ebb::detail
