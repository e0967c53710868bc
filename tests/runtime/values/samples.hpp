// Types as the compiler would generate them, and seeded values of any type.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <type_traits>

#include "ebb/detail/language/random.hpp"
#include "ebb/values.hpp"

namespace ebb::samples {

enum class Kind : std::uint8_t { cash, loan, card };
struct Teller;
struct Bank;

/// Its 22 bytes straddle the words of an event.
struct Visit {
  Kind kind{};
  double wait{};
  std::int16_t change{};
  bool served{};
  Ref<Teller> teller;
  std::array<std::int8_t, 2> marks{};
  float share{};
};

struct Tree {
  std::string label;
  List<Tree> children;
};

}  // namespace ebb::samples

namespace ebb::detail {

template <>
struct Schema<samples::Kind> {
  static constexpr const char* name = "Kind";
  static constexpr std::array values{"cash", "loan", "card"};
};

template <>
struct Schema<samples::Teller> {
  static constexpr const char* name = "Teller";
  static constexpr bool single = false;
};

template <>
struct Schema<samples::Bank> {
  static constexpr const char* name = "Bank";
  static constexpr bool single = true;
};

template <>
struct Schema<samples::Visit> {
  static constexpr const char* name = "Visit";
  static constexpr void fields(auto visit) {
    visit("kind", &samples::Visit::kind);
    visit("wait", &samples::Visit::wait);
    visit("change", &samples::Visit::change);
    visit("served", &samples::Visit::served);
    visit("teller", &samples::Visit::teller);
    visit("marks", &samples::Visit::marks);
    visit("share", &samples::Visit::share);
  }
};

template <>
struct Schema<samples::Tree> {
  static constexpr const char* name = "Tree";
  static constexpr void fields(auto visit) {
    visit("label", &samples::Tree::label);
    visit("children", &samples::Tree::children);
  }
};

}  // namespace ebb::detail

namespace ebb::samples {

/// Draws from few values, most of them edges, so that ties and shared prefixes are common.
class Sampler {
 public:
  explicit Sampler(std::uint64_t seed) : stream_{seed} {}

  std::size_t below(std::size_t end) { return stream_.next() % end; }

  template <class T>
  T make(std::size_t length_max = 3) {
    T value{};
    fill(value, length_max);
    return value;
  }

 private:
  template <class T>
  T number() {
    using Limits = std::numeric_limits<T>;
    if constexpr (std::is_floating_point_v<T>) {
      const T size = std::array<T, 6>{
          0, 1, Limits::denorm_min(), Limits::max(), Limits::infinity(), Limits::quiet_NaN()}[below(6)];
      return below(2) == 0 ? size : -size;
    } else {
      const auto any = static_cast<T>(stream_.next());
      return std::array<T, 6>{0, 1, static_cast<T>(-1), Limits::min(), Limits::max(), any}[below(6)];
    }
  }

  template <class T>
  void fill(T& value, std::size_t length_max) {
    if constexpr (std::is_arithmetic_v<T>) {
      value = number<T>();
    } else if constexpr (std::is_enum_v<T>) {
      value = static_cast<T>(below(detail::Schema<T>::values.size()));
    } else if constexpr (detail::is_ref<T>) {
      value.index = number<std::uint32_t>();
    } else if constexpr (std::is_same_v<T, std::string>) {
      if (below(4) == 0) value = "long enough to own memory";
      for (std::size_t n = below(4); n > 0; --n) value += std::array{'\0', '\1', '\2', 'a', '\xc3'}[below(5)];
    } else if constexpr (detail::Record<T>) {
      detail::Schema<T>::fields([this, &value, length_max](const char*, auto member) {
        // Fields often keep their defaults, or the later ones would seldom decide an order.
        if (below(3) != 0) this->fill(value.*member, length_max);
      });
    } else if constexpr (detail::is_array<T>) {
      for (auto& element : value) fill(element, length_max);
    } else {
      for (std::size_t n = below(length_max + 1); n > 0; --n) add_element(value, length_max - 1);
    }
  }

  template <class T>
  void add_element(T& container, std::size_t length_max) {
    if constexpr (detail::Mapping<T>) {
      auto& mapped = container[make<typename T::key_type>(length_max)];
      mapped = make<typename T::mapped_type>(length_max);
    } else if constexpr (requires { typename T::key_type; }) {
      container.insert(make<typename T::value_type>(length_max));
    } else if constexpr (requires { container.top(); }) {
      container.push(make<typename T::value_type>(length_max));
    } else {
      container.push_back(make<typename T::value_type>(length_max));
    }
  }

  detail::RandomStream stream_;
};

inline constexpr detail::Site here{12, 34};

/// The message of the fault that `action` raises at the site `here`.
std::string fault_of(auto action) {
  try {
    action();
  } catch (const detail::RaisedFault& fault) {
    return fault.site.line == here.line && fault.site.column == here.column ? fault.message : "a fault elsewhere";
  }
  return "no fault";
}

}  // namespace ebb::samples

#define EXPECT_FAULT(expression, message) \
  EXPECT_EQ(::ebb::samples::fault_of([&] { static_cast<void>(expression); }), message)
