// A type as data, so that the built library can read its serialised form.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <type_traits>

#include "ebb/detail/values/schema.hpp"

namespace ebb::detail {

struct TypeInfo;
/// A function and not an address, because a struct may hold itself.
using TypeLink = const TypeInfo& (*)();

struct FieldInfo {
  const char* name;
  TypeLink type;
};

struct TypeInfo {
  enum class Kind : std::uint8_t {
    boolean,
    unsigned_integer,
    signed_integer,
    real,
    enumeration,
    ref,
    single_ref,
    string,
    record,
    array,
    sequence,
    heap,
    set,
    map,
  };

  Kind kind;
  /// A scalar's bytes, or an array's length.
  std::size_t size = 0;
  /// A ref's entity type.
  const char* entity = nullptr;
  std::span<const char* const> enumerators = {};
  std::span<const FieldInfo> fields = {};
  TypeLink key = nullptr;
  TypeLink element = nullptr;
};

template <class T>
const TypeInfo& type_info();

template <Record T>
constexpr std::size_t field_count() {
  std::size_t count = 0;
  Schema<T>::fields([&](const char*, auto) { ++count; });
  return count;
}

template <Record T>
inline constexpr auto field_infos = [] {
  std::array<FieldInfo, field_count<T>()> fields{};
  std::size_t next = 0;
  Schema<T>::fields([&]<class Field>(const char* name, Field T::*) { fields[next++] = {name, type_info<Field>}; });
  return fields;
}();

template <class Entity>
constexpr TypeInfo describe_ref(Ref<Entity> ref) {
  using Kind = TypeInfo::Kind;
  return {.kind = Schema<Entity>::single ? Kind::single_ref : Kind::ref,
          .size = sizeof ref,
          .entity = Schema<Entity>::name};
}

template <class T>
constexpr TypeInfo describe_type() {
  using Kind = TypeInfo::Kind;
  if constexpr (std::is_same_v<T, bool>) {
    return {.kind = Kind::boolean, .size = 1};
  } else if constexpr (std::is_integral_v<T>) {
    return {.kind = std::is_signed_v<T> ? Kind::signed_integer : Kind::unsigned_integer, .size = sizeof(T)};
  } else if constexpr (std::is_floating_point_v<T>) {
    return {.kind = Kind::real, .size = sizeof(T)};
  } else if constexpr (std::is_enum_v<T>) {
    return {.kind = Kind::enumeration, .size = sizeof(T), .enumerators = Schema<T>::values};
  } else if constexpr (is_ref<T>) {
    return detail::describe_ref(T{});
  } else if constexpr (std::is_same_v<T, std::string>) {
    return {.kind = Kind::string};
  } else if constexpr (Record<T>) {
    return {.kind = Kind::record, .fields = field_infos<T>};
  } else if constexpr (is_array<T>) {
    return {.kind = Kind::array, .size = array_length<T>, .element = type_info<typename T::value_type>};
  } else if constexpr (Mapping<T>) {
    return {.kind = Kind::map, .key = type_info<typename T::key_type>, .element = type_info<typename T::mapped_type>};
  } else {
    const Kind kind = requires { typename T::key_type; } ? Kind::set
                      : requires(T heap) { heap.top(); } ? Kind::heap
                                                         : Kind::sequence;
    return {.kind = kind, .element = type_info<typename T::value_type>};
  }
}

template <class T>
const TypeInfo& type_info() {
  static constexpr TypeInfo info = describe_type<T>();
  return info;
}

}  // namespace ebb::detail
