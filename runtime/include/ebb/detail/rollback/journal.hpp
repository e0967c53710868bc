// What a forward handler writes and its reverse handler reads back, last first.
#pragma once

#include <cstddef>
#include <cstring>
#include <type_traits>
#include <utility>

#include "ebb/detail/language/fault.hpp"
#include "ebb/detail/memory/tape.hpp"
#include "ebb/detail/values/codec.hpp"
#include "ebb/detail/worker/effects.hpp"

namespace ebb::detail {

/// The journal of an event that is certain.
struct NoJournal {
  static constexpr bool records = false;

  void save(const auto& /*value*/) const {}
  void before_allocating(std::size_t /*bytes*/) const {}
};

inline constexpr NoJournal no_journal{};

class UndoJournal {
 public:
  static constexpr bool records = true;
  /// A speculative handler that wants more than this at once waits until its event is certain.
  static constexpr std::size_t allocation_max = std::size_t{16} << 20;

  explicit UndoJournal(EffectTape& effects) : effects_(&effects) {}

  /// It cannot throw: a change that is half journalled could not be undone.
  template <class Value>
  void save(Value&& value) noexcept {
    using T = std::remove_cvref_t<Value>;
    if constexpr (std::is_trivially_copyable_v<T>) {
      std::memcpy(bytes_.extend(sizeof(T)), static_cast<const void*>(&value), sizeof(T));
    } else {
      // NOLINTNEXTLINE(bugprone-unhandled-exception-at-new)
      const SavedObject saved{new T(std::forward<Value>(value)), [](void* object) { delete static_cast<T*>(object); }};
      std::memcpy(add_effect(*effects_, EffectKind::object, 0, 0, sizeof saved), &saved, sizeof saved);
      save(saved.object);
    }
  }

  static void before_allocating(std::size_t bytes) {
    if (bytes > allocation_max) throw Deferred{};
  }

  Tape<std::byte>& bytes() { return bytes_; }
  [[nodiscard]] const Tape<std::byte>& bytes() const { return bytes_; }

 private:
  Tape<std::byte> bytes_;
  EffectTape* effects_;
};

/// The journal of changes to local variables. It saves nothing, but a wrong path must not exhaust memory here either.
struct LocalJournal {
  static constexpr bool records = false;

  void save(const auto& /*value*/) const {}
  void before_allocating(std::size_t bytes) const {
    if (speculative) UndoJournal::before_allocating(bytes);
  }

  bool speculative;
};

/// Reads one event's part of the journal backwards.
class Rewind {
 public:
  explicit Rewind(const std::byte* end) : next_(end) {}

  template <class T>
  T take() {
    if constexpr (std::is_trivially_copyable_v<T>) {
      T value;
      next_ -= sizeof(T);
      std::memcpy(static_cast<void*>(&value), next_, sizeof(T));
      return value;
    } else {
      return std::move(*static_cast<T*>(take<void*>()));
    }
  }

  template <class T>
  void restore(T& place) {
    place = take<T>();
  }

  [[nodiscard]] const std::byte* position() const { return next_; }

 private:
  const std::byte* next_;
};

}  // namespace ebb::detail
