// What a forward handler writes and its reverse handler reads back, last first.
#pragma once

#include <cstddef>
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>

#include "ebb/detail/language/fault.hpp"
#include "ebb/detail/memory/allowance.hpp"
#include "ebb/detail/memory/erased.hpp"
#include "ebb/detail/memory/tape.hpp"
#include "ebb/detail/values/codec.hpp"
#include "ebb/detail/worker/effects.hpp"

namespace ebb::detail {

/// The journal of changes that are never undone: those of a certain event, and those to local variables.
struct NoJournal {
  static constexpr bool records = false;

  void save(const auto& /*value*/) const {}
  void before_allocating(std::size_t bytes) const { allowance.take(bytes, speculative); }

  Allowance& allowance;
  bool speculative;
};

class UndoJournal {
 public:
  static constexpr bool records = true;

  UndoJournal(EffectTape& effects, Allowance& allowance) : effects_(&effects), allowance_(&allowance) {}

  /// It cannot throw, since destructors call it and a change may be half made. See `is_broken`.
  template <class Value>
  void save(Value&& value) noexcept {
    using T = std::remove_cvref_t<Value>;
    if constexpr (std::is_trivially_copyable_v<T>) {
      if (bytes_.reserve(sizeof(T))) [[likely]] {
        std::memcpy(bytes_.extend_reserved(sizeof(T)), static_cast<const void*>(&value), sizeof(T));
      } else {
        is_broken_ = true;
      }
    } else {
      try {
        adopt(erased_copy(std::forward<Value>(value)));
      } catch (const std::bad_alloc&) {
        is_broken_ = true;
      }
    }
  }

  /// Saves the object's address, and destroys it when the event leaves the log.
  void adopt(Erased object) {
    std::byte* place = add_effect(*effects_, EffectKind::object, 0, 0, sizeof(SavedObject));
    const SavedObject saved{object.release(), object.get_deleter()};
    std::memcpy(place, &saved, sizeof saved);
    save(saved.object);
  }

  void before_allocating(std::size_t bytes) { allowance_->take(bytes, is_speculative); }

  /// Whether the system has refused memory for something saved. Nothing can be undone after that.
  [[nodiscard]] bool is_broken() const { return is_broken_; }

  Tape<std::byte>& bytes() { return bytes_; }
  [[nodiscard]] const Tape<std::byte>& bytes() const { return bytes_; }

  /// False for an event that is certain, and is journalled only to be examined.
  bool is_speculative = true;

 private:
  Tape<std::byte> bytes_;
  EffectTape* effects_;
  Allowance* allowance_;
  bool is_broken_ = false;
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
