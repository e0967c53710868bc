// Reads serialised values by their TypeInfo.
#pragma once

#include <cstddef>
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

/// The first and smallest part in which two values differ. If there is none, it has consumed both.
std::optional<Difference> first_difference(const TypeInfo& type, ByteReader& left, ByteReader& right);

}  // namespace ebb::detail
