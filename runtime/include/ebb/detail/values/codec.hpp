// The canonical serialised form of a value. It has no padding, and comparing two forms byte by byte gives the type's
// total order. Digests depend on it, so it never changes.
//
//   scalar          its ordered_bits, big-endian
//   record, array   its parts in order
//   container       01 before each element, then 00
//   string          its bytes, with 00 as 01 01 and 01 as 01 02, then 00
//
// No form is a prefix of another of its type, which is why concatenating fields keeps the order.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <type_traits>
#include <utility>

#include "ebb/detail/memory/tape.hpp"
#include "ebb/detail/values/ordered_bits.hpp"
#include "ebb/detail/values/schema.hpp"

namespace ebb::detail {

inline constexpr std::size_t variable_size = ~std::size_t{0};

/// The length of every serialised T, or `variable_size`.
template <class T>
constexpr std::size_t serialised_size() {
  if constexpr (Scalar<T>) {
    return sizeof(T);
  } else if constexpr (Record<T>) {
    std::size_t total = 0;
    Schema<T>::fields([&]<class Field>(const char*, Field T::*) {
      const std::size_t size = serialised_size<Field>();
      total = total == variable_size || size == variable_size ? variable_size : total + size;
    });
    return total;
  } else if constexpr (is_array<T>) {
    const std::size_t size = serialised_size<typename T::value_type>();
    return size == variable_size ? variable_size : size * array_length<T>;
  } else {
    return variable_size;
  }
}

/// The bytes that a record's fields take in memory.
template <Record T>
constexpr std::size_t field_bytes() {
  std::size_t total = 0;
  Schema<T>::fields([&]<class Field>(const char*, Field T::*) { total += sizeof(Field); });
  return total;
}

/// For scalars, the loop would otherwise cost more than its body.
template <class Array, class Visit>
[[gnu::always_inline]] inline void for_each_element(Array& array, Visit visit) {
  if constexpr (Scalar<typename Array::value_type>) {
#pragma GCC unroll 16
    for (std::size_t i = 0; i < array_length<std::remove_const_t<Array>>; ++i) visit(array[i]);
  } else {
    for (auto& element : array) visit(element);
  }
}

/// `out.put(bits)` receives unsigned integers, to be written big-endian.
template <class Writer, class T>
void encode(Writer& out, const T& value) {
  if constexpr (Scalar<T>) {
    out.put(ordered_bits(value));
  } else if constexpr (std::is_same_v<T, std::string>) {
    for (const char c : value) {
      const auto byte = static_cast<std::uint8_t>(c);
      if (byte <= 1) out.put(std::uint8_t{1});
      out.put(static_cast<std::uint8_t>(byte <= 1 ? byte + 1 : byte));
    }
    out.put(std::uint8_t{0});
  } else if constexpr (Record<T>) {
    Schema<T>::fields([&](const char*, auto member) { detail::encode(out, value.*member); });
  } else if constexpr (MapEntry<T>) {
    detail::encode(out, value.first);
    detail::encode(out, value.second);
  } else if constexpr (is_array<T>) {
    detail::for_each_element(value, [&](const auto& element) { detail::encode(out, element); });
  } else {
    for (const auto& element : detail::in_order(value)) {
      out.put(std::uint8_t{1});
      detail::encode(out, element);
    }
    out.put(std::uint8_t{0});
  }
}

template <class Reader, class T>
void decode(Reader& in, T& value);

template <class T, class Reader>
T decoded(Reader& in) {
  T value{};
  detail::decode(in, value);
  return value;
}

template <class Reader, class Container>
void decode_element(Reader& in, Container& container) {
  using Element = typename Container::value_type;
  if constexpr (Mapping<Container>) {
    auto key = decoded<typename Container::key_type>(in);
    container.emplace_hint(container.end(), std::move(key), decoded<typename Container::mapped_type>(in));
  } else if constexpr (requires { typename Container::key_type; }) {
    container.emplace_hint(container.end(), decoded<Element>(in));
  } else if constexpr (requires { container.top(); }) {
    container.push(decoded<Element>(in));
  } else {
    container.push_back(decoded<Element>(in));
  }
}

/// Fills a default `value` from bytes that `encode` wrote.
template <class Reader, class T>
void decode(Reader& in, T& value) {
  if constexpr (Scalar<T>) {
    value = from_ordered_bits<T>(in.template get<BitsOf<T>>());
  } else if constexpr (std::is_same_v<T, std::string>) {
    while (const auto byte = in.template get<std::uint8_t>()) {
      value.push_back(static_cast<char>(byte == 1 ? in.template get<std::uint8_t>() - 1 : byte));
    }
  } else if constexpr (Record<T>) {
    Schema<T>::fields([&](const char*, auto member) { detail::decode(in, value.*member); });
  } else if constexpr (is_array<T>) {
    detail::for_each_element(value, [&](auto& element) { detail::decode(in, element); });
  } else {
    while (in.template get<std::uint8_t>() != 0) detail::decode_element(in, value);
  }
}

template <class Bits>
Bits big_endian(Bits bits) {
  if constexpr (std::endian::native == std::endian::big) return bits;
  return static_cast<Bits>(__builtin_bswap64(bits) >> (64 - 8 * sizeof(Bits)));
}

struct ByteWriter {
  std::byte* next;

  template <class Bits>
  void put(Bits bits) {
    bits = big_endian(bits);
    std::memcpy(next, &bits, sizeof bits);
    next += sizeof bits;
  }
};

struct ByteReader {
  const std::byte* next;

  template <class Bits>
  Bits get() {
    Bits bits{};
    std::memcpy(&bits, next, sizeof bits);
    next += sizeof bits;
    return big_endian(bits);
  }
};

struct ByteCounter {
  std::size_t count = 0;

  void put(auto bits) { count += sizeof bits; }
};

template <class T>
std::size_t serialised_size(const T& value) {
  if constexpr (constexpr std::size_t size = serialised_size<T>(); size != variable_size) {
    return size;
  } else {
    ByteCounter counter;
    detail::encode(counter, value);
    return counter.count;
  }
}

/// `bytes` has room for `serialised_size(value)`.
template <class T>
void serialise(const T& value, std::byte* bytes) {
  ByteWriter out{bytes};
  detail::encode(out, value);
}

template <class T>
void append_serialised(Tape<std::byte>& bytes, const T& value) {
  detail::serialise(value, bytes.extend(detail::serialised_size(value)));
}

template <class T>
T deserialise(const std::byte* bytes) {
  ByteReader in{bytes};
  return decoded<T>(in);
}

}  // namespace ebb::detail
