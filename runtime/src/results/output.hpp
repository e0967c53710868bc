#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "ebb/detail/worker/effects.hpp"
#include "results/digest.hpp"

namespace ebb::detail {

/// Where committed lines, rows and traced events end up, in event order, on the caller's thread.
struct Output {
  void deliver(const Effect& effect) {
    if (effect.kind() == EffectKind::stamp) return;
    if (effect.kind() == EffectKind::event) {
      if (on_event) on_event(effect);
      return;
    }
    hash = hash_output(hash, effect);
    if (effect.kind() == EffectKind::line) {
      if (on_print) on_print({reinterpret_cast<const char*>(effect.data()), effect.size});
    } else if (const auto& callback = on_row[effect.target]) {
      callback(time_of(effect.key()), effect.data());
    }
  }

  /// Empties a tape that is already in order.
  void deliver_all(EffectTape& tape) {
    for (const std::byte* next = tape.begin(); next != tape.end(); next = effect_at(next).end())
      deliver(effect_at(next));
    tape.clear();
  }

  std::function<void(std::string_view)> on_print;
  std::vector<std::function<void(double, const std::byte*)>> on_row;
  std::function<void(const Effect&)> on_event;
  std::uint64_t hash = 0;
};

}  // namespace ebb::detail
