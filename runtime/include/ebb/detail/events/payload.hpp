// Moves typed payloads into and out of events.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <type_traits>

#include "ebb/detail/events/event.hpp"
#include "ebb/detail/values/codec.hpp"
#include "ebb/values/compare.hpp"

namespace ebb::detail {

template <class Payload>
inline constexpr bool is_boxed = serialised_size<Payload>() > 8 * payload_words_max;

/// A plain payload is boxed as it is, so that a handler can read it where it lies.
template <class Payload>
inline constexpr bool is_boxed_natively = is_boxed<Payload> && std::is_trivially_copyable_v<Payload>;

template <class Payload>
const Payload& native_payload(const std::byte* bytes) {
  return *std::launder(reinterpret_cast<const Payload*>(bytes));
}

/// Serialises into zeroed words. Once inlined, `offset` is a constant and only shifts remain.
struct WordWriter {
  std::uint64_t* words;
  std::size_t offset = 0;  // In bits.

  void put(auto bits) {
    const std::uint64_t aligned = std::uint64_t{bits} << (64 - 8 * sizeof bits);
    const std::size_t used = offset % 64;
    words[offset / 64] |= aligned >> used;
    if (used + 8 * sizeof bits > 64) words[offset / 64 + 1] |= aligned << (64 - used);
    offset += 8 * sizeof bits;
  }
};

struct WordReader {
  const std::uint64_t* words;
  std::size_t offset = 0;

  template <class Bits>
  Bits get() {
    const std::size_t used = offset % 64;
    std::uint64_t aligned = words[offset / 64] << used;
    if (used + 8 * sizeof(Bits) > 64) aligned |= words[offset / 64 + 1] >> (64 - used);
    offset += 8 * sizeof(Bits);
    return static_cast<Bits>(aligned >> (64 - 8 * sizeof(Bits)));
  }
};

template <class Payload>
[[gnu::always_inline, gnu::flatten]] inline void write_words(std::uint64_t* words, const Payload& payload) {
  WordWriter out{words};
  detail::encode(out, payload);
}

template <class Payload>
[[gnu::always_inline, gnu::flatten]] inline Payload read_words(const std::uint64_t* words) {
  WordReader in{words};
  return decoded<Payload>(in);
}

template <std::size_t Words, class Payload>
[[gnu::always_inline]] inline Event<Words> make_event(Key key, const Payload& payload, BoxPool& boxes) {
  Event<Words> event{{time_bits_of(key), tie_of(key)}};
  static_assert(Words > 0 || !is_boxed<Payload>);
  if constexpr (is_boxed_natively<Payload>) {
    static_assert(alignof(Payload) <= alignof(Box));
    event.set_box(boxes.copy(&payload, sizeof payload, [](const std::byte* a, const std::byte* b) {
      return ebb::compare(native_payload<Payload>(a), native_payload<Payload>(b));
    }));
  } else if constexpr (is_boxed<Payload>) {
    event.set_box(boxes.allocate(detail::serialised_size(payload)));
    detail::serialise(payload, event.box()->bytes());
  } else {
    static_assert(serialised_size<Payload>() <= 8 * Words);
    detail::write_words(event.words.data() + 2, payload);
  }
  return event;
}

/// The result may refer into the event's box.
template <class Payload, std::size_t Words>
[[gnu::always_inline]] inline decltype(auto) payload_of(const Event<Words>& event) {
  if constexpr (is_boxed_natively<Payload>) {
    return native_payload<Payload>(event.box()->bytes());
  } else if constexpr (is_boxed<Payload>) {
    return deserialise<Payload>(event.box()->bytes());
  } else {
    return read_words<Payload>(event.words.data() + 2);
  }
}

}  // namespace ebb::detail
