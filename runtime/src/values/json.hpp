// Reads serialised values by their TypeInfo.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>

#include "ebb/detail/values/codec.hpp"
#include "ebb/detail/values/type_info.hpp"

namespace ebb::detail {

/// Consumes one value. A map becomes a list of pairs, and a float that is not finite becomes text.
void append_json(std::string& json, const TypeInfo& type, ByteReader& in);

struct Difference {
  /// Such as `.line[2].arrived`, or empty for the whole value.
  std::string path;
  /// As JSON, cut short if it is long.
  std::string left;
  std::string right;
};

enum class Rounding : std::uint8_t { counts, ignored };

/// Whether two floats are as near as the same few terms would be, summed in another order.
template <std::floating_point Real>
bool differ_by_rounding(Real a, Real b) {
  const Real units = sizeof(Real) == 4 ? 4 : 64;
  return std::isfinite(a - b) &&
         std::abs(a - b) <= units * std::numeric_limits<Real>::epsilon() * std::max(std::abs(a), std::abs(b));
}

/// The first and smallest part in which two values differ. If there is none, it has consumed both.
std::optional<Difference> first_difference(const TypeInfo& type, ByteReader& left, ByteReader& right,
                                           Rounding rounding = Rounding::counts);

}  // namespace ebb::detail
