// What generic code knows about a model's types.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <type_traits>
#include <utility>

#include "ebb/values/large_array.hpp"
#include "ebb/values/ref.hpp"

namespace ebb::detail {

/// Generated code specialises this. Every schema has `name`. A record's has `fields(visit)`, which calls
/// `visit(name, member pointer)` in declaration order; an enum's has `values`, the enumerators' names.
template <class T>
struct Schema {};

/// Zeroed bytes that stand where a C++ compiler would leave indeterminate ones.
template <std::size_t N>
class Zeros {
  [[maybe_unused]] std::array<std::uint8_t, N> bytes_{};
};

template <class T>
inline constexpr bool is_ref = false;
template <class Entity>
inline constexpr bool is_ref<Ref<Entity>> = true;

template <class T>
inline constexpr bool is_array = false;
template <class T, std::size_t N>
inline constexpr bool is_array<std::array<T, N>> = true;
template <class T, std::size_t N>
inline constexpr bool is_array<LargeArray<T, N>> = true;

template <class T>
inline constexpr std::size_t array_length = 0;
template <template <class, std::size_t> class Array, class T, std::size_t N>
inline constexpr std::size_t array_length<Array<T, N>> = N;

template <class T>
concept Scalar = std::is_arithmetic_v<T> || std::is_enum_v<T> || is_ref<T>;

template <class T>
concept Record = std::is_class_v<T> && requires { Schema<T>::name; };

template <class T, class Model>
concept PartOf = std::is_same_v<typename Schema<T>::Owner, Model>;
template <class T, class Model>
concept EntityOf = PartOf<T, Model> && requires { Schema<T>::id; };
template <class T, class Model>
concept EventOf = PartOf<T, Model> && requires { Schema<T>::kind; };
template <class T, class Model>
concept OutputOf = PartOf<T, Model> && requires { Schema<T>::table; };

/// The schema of an entity with non-core state has `noncore`, the names of those fields.
template <class T>
concept HasNonCore = requires { Schema<T>::noncore; };

template <class Entity, class Field, class Part>
constexpr Field Entity::* as_member_of(Field Part::* member) {
  return member;
}

template <class T>
constexpr bool is_noncore(std::string_view field) {
  if constexpr (HasNonCore<T>) {
    for (const char* name : Schema<T>::noncore) {
      if (field == name) return true;
    }
  }
  return false;
}

template <class T>
concept MapEntry = !Record<T> && requires { typename T::first_type; };

template <class T>
concept Mapping = requires { typename T::mapped_type; };

/// A container's elements as its total order sees them.
template <class Container>
decltype(auto) in_order(const Container& container) {
  if constexpr (requires { container.sorted(); }) {
    return container.sorted();
  } else {
    return container;
  }
}

/// The payload of a timer without a key.
struct NoKey {};

template <>
struct Schema<NoKey> {
  static constexpr const char* name = "";
  static constexpr void fields(auto /*visit*/) {}
};

/// Of the members of a model's Params.
template <class T>
concept IsInput = Record<typename T::value_type>;

}  // namespace ebb::detail
