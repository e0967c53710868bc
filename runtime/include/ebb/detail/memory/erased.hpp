#pragma once

#include <memory>
#include <type_traits>
#include <utility>

namespace ebb::detail {

/// Owns an object whose type the library does not know.
using Erased = std::unique_ptr<void, void (*)(void*)>;

template <class T>
Erased erased_copy(T&& value) {
  using Object = std::remove_cvref_t<T>;
  return {new Object(std::forward<T>(value)), [](void* object) { delete static_cast<Object*>(object); }};
}

}  // namespace ebb::detail
