// Plain values in parcels. All ranks run one program on one kind of processor, so values travel as they lie in memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "ebb/detail/ranks/network.hpp"

namespace ebb::detail {

using WordSpan = std::span<const std::uint64_t>;

/// Pads them to a whole word.
inline void put_raw(Parcel& parcel, const void* bytes, std::size_t size) {
  const std::size_t start = parcel.size();
  parcel.resize(start + (size + 7) / 8);
  if (size != 0) std::memcpy(parcel.data() + start, bytes, size);
}

template <class T>
void put_value(Parcel& parcel, const T& value) {
  static_assert(std::is_trivially_copyable_v<T>);
  put_raw(parcel, &value, sizeof value);
}

inline void put_text(Parcel& parcel, std::string_view text) {
  parcel.push_back(text.size());
  put_raw(parcel, text.data(), text.size());
}

inline std::uint64_t pop_word(Parcel& parcel) {
  const std::uint64_t word = parcel.back();
  parcel.pop_back();
  return word;
}

class ParcelReader {
 public:
  explicit ParcelReader(WordSpan words) : rest_(words) {}

  [[nodiscard]] bool empty() const { return rest_.empty(); }
  [[nodiscard]] WordSpan rest() const { return rest_; }

  WordSpan words(std::size_t count) { return std::exchange(rest_, rest_.subspan(count)).first(count); }
  std::uint64_t word() { return words(1).front(); }
  const std::byte* raw(std::size_t size) { return reinterpret_cast<const std::byte*>(words((size + 7) / 8).data()); }

  template <class T>
  T value() {
    T value;
    std::memcpy(static_cast<void*>(&value), raw(sizeof value), sizeof value);
    return value;
  }

  std::string text() {
    const std::size_t size = word();
    return {reinterpret_cast<const char*>(raw(size)), size};
  }

 private:
  WordSpan rest_;
};

}  // namespace ebb::detail
