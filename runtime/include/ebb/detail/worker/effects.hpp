#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "ebb/detail/events/position.hpp"
#include "ebb/detail/memory/tape.hpp"

namespace ebb::detail {

enum class EffectKind : std::uint8_t {
  line,    ///< The text of a `print`.
  row,     ///< A serialised row of the output table `target`.
  event,   ///< A TracedEvent.
  stamp,   ///< The Stamp of the event whose output follows, if events have stamps.
  sample,  ///< Eight bytes for the statistic `target`.
  object,  ///< A SavedObject, to destroy whether the event commits or is undone.
  claim,   ///< A size_t of bytes that count against the budget for speculation until then.
};

/// Something that waits for its event to commit. The data follows it, padded to a whole word.
struct Effect {
  std::uint64_t time_bits;
  std::uint64_t tie;
  std::uint64_t size : 40;
  std::uint64_t target : 21;
  std::uint64_t kind_bits : 3;

  [[nodiscard]] Key key() const { return make_key(time_bits, tie); }
  [[nodiscard]] EffectKind kind() const { return static_cast<EffectKind>(kind_bits); }
  /// Whether it is delivered in event order.
  [[nodiscard]] bool is_output() const { return kind() <= EffectKind::stamp; }
  [[nodiscard]] const std::byte* data() const { return reinterpret_cast<const std::byte*>(this + 1); }
  [[nodiscard]] const std::byte* end() const { return data() + padded(size); }

  template <class T>
  [[nodiscard]] T read() const {
    T value;
    std::memcpy(&value, data(), sizeof value);
    return value;
  }

  /// Only for a stamp.
  [[nodiscard]] Position position() const { return {time_bits, read<Stamp>(), tie}; }

  static constexpr std::size_t padded(std::size_t size) { return (size + 7) / 8 * 8; }
};

/// A journalled value that owns memory.
struct SavedObject {
  void* object;
  void (*destroy)(void*);
};

using EffectTape = Tape<std::byte>;

/// Returns where to write the effect's `size` bytes.
inline std::byte* add_effect(EffectTape& tape, EffectKind kind, Key key, std::uint32_t target, std::size_t size) {
  std::byte* start = tape.extend(sizeof(Effect) + Effect::padded(size));
  const Effect effect{time_bits_of(key), tie_of(key), size & ((std::uint64_t{1} << 40) - 1), target & ((1U << 21) - 1),
                      static_cast<std::uint64_t>(kind) & 7};
  std::memcpy(start, &effect, sizeof effect);
  return start + sizeof effect;
}

inline const Effect& effect_at(const std::byte* start) { return *reinterpret_cast<const Effect*>(start); }

}  // namespace ebb::detail
