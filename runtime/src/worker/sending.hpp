// How events from handlers and from the host enter a worker. Only worker.cpp includes this.
#pragma once

#include <algorithm>

#include "ebb/detail/worker/worker.hpp"
#include "engine/world.hpp"
#include "ties/stamper.hpp"
#include "worker/publication.hpp"

namespace ebb::detail {

template <std::size_t Words>
auto Worker<Words>::widened(const std::uint64_t* words) const -> Item {
  Item event{};
  const std::size_t count = Item::is_stamped ? 2 + model.payload_words : Item::word_count;
  for (std::size_t i = 0; i < std::min(stamp_word, Item::word_count); ++i) event.words[i] = i < count ? words[i] : 0;
  return event;
}

template <std::size_t Words>
void Worker<Words>::send(const std::uint64_t* words, const EntityArray& type, std::uint32_t index, bool speculative,
                         [[maybe_unused]] std::uint32_t sender) {
  Item event = widened(words);
  if constexpr (Item::is_stamped) {
    stamper->stamp(event, {sender, send_counts[sender]}, static_cast<const Item*>(running));
    if (rehearsal != nullptr) return history.sent.push(event);
  }
  send_inline(event, type, index, speculative, event.boxed());
}

template <std::size_t Words>
void Worker<Words>::publish(const std::uint64_t* words, Mode mode) {
  Item publication = widened(words);
  if constexpr (Item::is_stamped) {
    const std::uint32_t sender = model.layout.entity(publication.tie());
    stamper->stamp_publication(publication, {sender, send_counts[sender]}, static_cast<const Item*>(running));
    if (rehearsal != nullptr) return history.sent.push(publication);
  }
  mode == Mode::init ? early_publications_.push(publication) : deliver(publication, mode == Mode::speculative);
}

template <std::size_t Words>
void Worker<Words>::deliver(const Item& publication, bool speculative) {
  if (speculative) {
    if (publication.boxed()) publication.box()->share();
    history.sent.push(publication);
  }
  const Publication<Words> copies(*this, publication);
  copies.send_abroad(0);
  copies.enqueue();
}

template <std::size_t Words>
void Worker<Words>::publish_early() {
  while (!early_publications_.empty()) {
    const Item publication = *early_publications_.begin();
    take(subscriptions.of(publication.tie()).size() * sizeof(Item), false);
    early_publications_.forget_before(early_publications_.begin() + 1);
    deliver(publication, false);
  }
}

template <std::size_t Words>
void Worker<Words>::hint(Timer& timer, const std::uint64_t* words, [[maybe_unused]] std::uint32_t entity) {
  Item event = widened(words);
  if constexpr (Item::is_stamped) {
    stamper->stamp_hint(event, entity);
    if (rehearsal != nullptr) return history.sent.push(event);
  }
  hint_inline(timer, event);
}

// The host sends as if it were one more entity, after all the others.
template <std::size_t Words>
void Worker<Words>::adopt(const std::uint64_t* words) {
  Item event = widened(words);
  if constexpr (Item::is_stamped)
    stamper->stamp(event, {world_.entity_count, ++send_counts[world_.entity_count]}, nullptr);
  pending.push(event);
}

}  // namespace ebb::detail
