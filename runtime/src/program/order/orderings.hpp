// Event orderings, as Teo and others formalised them. Each says which events a kind of simulator must run before
// which. In all of them an event follows its entity's previous event and the event that sent it. Then x is before y if:
//
//   partial          (nothing more)
//   time-interval    x.time + window < y.time
//   null-message     x's entity ever sends to y's, and x.time + lookahead < y.time
//   bounded-lag      x.time + lookahead < y.time, or x lies in an earlier one of the fixed windows
//   timestamp        x.time < y.time
//   total            x ran first
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <string_view>

namespace ebb::detail {

enum class Ordering : std::uint8_t { partial, time_interval, null_message, bounded_lag, timestamp, total };

inline constexpr std::array all_orderings{Ordering::partial,     Ordering::time_interval, Ordering::null_message,
                                          Ordering::bounded_lag, Ordering::timestamp,     Ordering::total};

inline std::string_view name(Ordering ordering) {
  return std::array{"partial", "time-interval", "null-message", "bounded-lag", "timestamp", "total"}.at(
      static_cast<std::size_t>(ordering));
}

struct Spans {
  [[nodiscard]] double window_number(double time) const { return std::floor(time / window); }

  double lookahead;
  double window;
};

}  // namespace ebb::detail
