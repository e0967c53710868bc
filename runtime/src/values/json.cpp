#include "values/json.hpp"

#include <cmath>

#include <fmt/core.h>

#include "ebb/detail/values/text.hpp"

namespace ebb::detail {
namespace {

using Kind = TypeInfo::Kind;

std::uint64_t read_bits(ByteReader& in, std::size_t size) {
  std::uint64_t bits = 0;
  while (size-- > 0) bits = bits << 8 | in.get<std::uint8_t>();
  return bits;
}

bool has_next(ByteReader& in) { return in.get<std::uint8_t>() != 0; }

void append_real(std::string& json, auto value) {
  if (std::isfinite(value)) return append_number(json, value);
  json += std::isnan(value) ? R"("NaN")" : value > 0 ? R"("Infinity")" : R"("-Infinity")";
}

void append_scalar(std::string& json, const TypeInfo& type, ByteReader& in) {
  if (type.kind == Kind::real)
    return type.size == 4 ? append_real(json, decoded<float>(in)) : append_real(json, decoded<double>(in));
  const std::uint64_t bits = read_bits(in, type.size);
  switch (type.kind) {
    case Kind::boolean: json += bits != 0 ? "true" : "false"; return;
    case Kind::signed_integer:
      return append_number(json, static_cast<std::int64_t>(bits - (std::uint64_t{1} << (8 * type.size - 1))));
    case Kind::enumeration: return append_quoted(json, type.enumerators[bits]);
    case Kind::ref: return append_quoted(json, fmt::format("{}[{}]", type.entity, bits));
    case Kind::single_ref: return append_quoted(json, type.entity);
    default: return append_number(json, bits);
  }
}

std::string json_of(const TypeInfo& type, ByteReader& in) {
  std::string json;
  append_json(json, type, in);
  return json;
}

std::optional<Difference> within(const std::string& step, std::optional<Difference> inner) {
  if (inner) inner->path.insert(0, step);
  return inner;
}

}  // namespace

void append_json(std::string& json, const TypeInfo& type, ByteReader& in) {
  if (type.kind < Kind::string) return append_scalar(json, type, in);
  if (type.kind == Kind::string) return append_quoted(json, decoded<std::string>(in));
  if (type.kind == Kind::record) {
    json += '{';
    for (const FieldInfo& field : type.fields) {
      if (&field != type.fields.data()) json += ',';
      append_quoted(json, field.name);
      append_json(json += ':', field.type(), in);
    }
    json += '}';
    return;
  }
  json += '[';
  for (std::size_t i = 0; type.kind == Kind::array ? i < type.size : has_next(in); ++i) {
    if (i > 0) json += ',';
    if (type.kind == Kind::map) {
      append_json(json += '[', type.key(), in);
      json += ',';
    }
    append_json(json, type.element(), in);
    if (type.kind == Kind::map) json += ']';
  }
  json += ']';
}

std::optional<Difference> first_difference(const TypeInfo& type, ByteReader& left, ByteReader& right,
                                           Rounding rounding) {
  const auto as_a_whole = [&, left_start = left, right_start = right]() -> std::optional<Difference> {
    const std::string ours = json_of(type, left = left_start);
    const std::string theirs = json_of(type, right = right_start);
    if (ours == theirs) return std::nullopt;
    return Difference{"", shortened(ours), shortened(theirs)};
  };
  if (type.kind == Kind::real && rounding == Rounding::ignored) {
    if (type.size == 4 ? differ_by_rounding(decoded<float>(left), decoded<float>(right))
                       : differ_by_rounding(decoded<double>(left), decoded<double>(right)))
      return std::nullopt;
  }
  if (type.kind <= Kind::string) return as_a_whole();
  for (const FieldInfo& field : type.fields) {
    if (auto found = first_difference(field.type(), left, right, rounding))
      return within(std::string(".") + field.name, found);
  }
  for (std::size_t i = 0; type.kind != Kind::record; ++i) {
    const bool goes_on = type.kind == Kind::array ? i < type.size : has_next(left);
    if (type.kind != Kind::array && goes_on != has_next(right)) return as_a_whole();
    if (!goes_on) break;
    const std::string key = type.kind == Kind::map ? json_of(type.key(), left) : std::to_string(i);
    if (type.kind == Kind::map && key != json_of(type.key(), right)) return as_a_whole();
    if (auto found = first_difference(type.element(), left, right, rounding)) return within("[" + key + "]", found);
  }
  return std::nullopt;
}

}  // namespace ebb::detail
