#pragma once

#include <string>
#include <type_traits>

#include "ebb/detail/values/ordered_bits.hpp"
#include "ebb/detail/values/schema.hpp"

namespace ebb {

/// The one total order of an Ebb type: negative, zero or positive as `a` is before, equal to or after `b`.
template <class T>
int compare(const T& a, const T& b) {
  if constexpr (detail::Scalar<T>) {
    const auto x = detail::ordered_bits(a);
    const auto y = detail::ordered_bits(b);
    return x < y ? -1 : static_cast<int>(x != y);
  } else if constexpr (std::is_same_v<T, std::string>) {
    return a.compare(b);
  } else if constexpr (detail::Record<T>) {
    int order = 0;
    detail::Schema<T>::fields([&](const char*, auto member) {
      if (order == 0) order = ebb::compare(a.*member, b.*member);
    });
    return order;
  } else if constexpr (detail::MapEntry<T>) {
    const int order = ebb::compare(a.first, b.first);
    return order != 0 ? order : ebb::compare(a.second, b.second);
  } else {
    const auto& xs = detail::in_order(a);
    const auto& ys = detail::in_order(b);
    auto x = xs.begin();
    auto y = ys.begin();
    for (; x != xs.end() && y != ys.end(); ++x, ++y) {
      if (const int order = ebb::compare(*x, *y); order != 0) return order;
    }
    return static_cast<int>(x != xs.end()) - static_cast<int>(y != ys.end());
  }
}

namespace detail {

struct Less {
  template <class T>
  bool operator()(const T& a, const T& b) const {
    return ebb::compare(a, b) < 0;
  }
};

}  // namespace detail
}  // namespace ebb
