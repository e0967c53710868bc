#include "program/races/instant.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

namespace ebb::detail {

void Instant::index() {
  const auto count = static_cast<std::uint32_t>(occasions.size());
  by_entity_.resize(count);
  std::iota(by_entity_.begin(), by_entity_.end(), 0);
  std::ranges::sort(by_entity_, {}, [&](std::uint32_t at) { return std::uint64_t{entity_of(at)} << 32 | at; });

  previous_.assign(count, Occasion::no_parent);
  for (std::uint32_t i = 1; i < count; ++i) {
    if (entity_of(by_entity_[i]) == entity_of(by_entity_[i - 1])) previous_[by_entity_[i]] = by_entity_[i - 1];
  }

  // A parent always comes before its children.
  family_size_.assign(count, 1);
  for (std::uint32_t at = count; at-- > 0;) {
    if (occasions[at].parent != Occasion::no_parent) family_size_[occasions[at].parent] += family_size_[at];
  }
  preorder_.resize(count);
  std::vector<std::uint32_t> next_child(count);
  for (std::uint32_t at = 0, next_root = 0; at < count; ++at) {
    std::uint32_t& next = occasions[at].parent == Occasion::no_parent ? next_root : next_child[occasions[at].parent];
    preorder_[at] = std::exchange(next, next + family_size_[at]);
    next_child[at] = preorder_[at] + 1;
  }
}

bool have_one_payload(const StampedEvent& a, const StampedEvent& b) {
  if (a.boxed() || b.boxed())
    return a.boxed() && b.boxed() && a.box()->compare == b.box()->compare && compare_boxes(*a.box(), *b.box()) == 0;
  return std::equal(&a.words[2], &a.words[stamp_word], &b.words[2]);
}

bool Instant::are_twins(std::uint32_t a, std::uint32_t b) const {
  return handler_of(a) == handler_of(b) && have_one_payload(occasions[a].event, occasions[b].event);
}

// Another entity may have waited for several events before it sent one, as a barrier does. So there an event follows
// from all that ran before it, and not just from its sender.
bool Instant::trace_back(Pairing& pairing) const {
  constexpr std::size_t visits_max = 1024;
  const std::uint32_t entity = entity_of(pairing.first);
  std::set<std::uint32_t> waiting{pairing.second};
  for (std::size_t visits = 0; !waiting.empty() && visits < visits_max; ++visits) {
    const std::uint32_t at = waiting.extract(std::prev(waiting.end())).value();
    if (descends(at, pairing.first)) return false;
    const auto follow = [&](std::uint32_t cause) {
      if (cause != Occasion::no_parent && cause > pairing.first) waiting.insert(cause);
    };
    const std::uint32_t parent = occasions[at].parent;
    follow(parent);
    if (waiting.contains(parent) && entity_of(parent) == entity) pairing.links.push_back(at);
    if (entity_of(at) != entity) {
      follow(previous_[at]);
    } else if (at != pairing.second) {
      pairing.prelude.push_back(at);
    }
  }
  std::ranges::reverse(pairing.prelude);
  return true;
}

std::vector<Pairing> Instant::Matchmaker::partners_of(std::size_t member) {
  const std::uint32_t first = crowd_[member];
  auto own = std::ranges::find(later_, instant_.handler_of(first),
                               [&](const auto& members) { return instant_.handler_of(crowd_[members.back()]); });
  if (own == later_.end()) own = later_.emplace(own);
  const std::size_t farthest = own->size() < reach ? crowd_.size() : own->end()[-static_cast<std::ptrdiff_t>(reach)];

  std::vector<Pairing> pairings;
  for (const std::vector<std::size_t>& members : later_) {
    is_short |= members.size() > reach || (!members.empty() && members.front() > farthest);
    for (const std::size_t other : std::span(members).last(std::min(members.size(), reach))) {
      const std::uint32_t second = crowd_[other];
      Pairing pairing{first, second};
      if (other <= farthest && instant_.occasions[first].has_run && !instant_.are_twins(first, second) &&
          instant_.trace_back(pairing))
        pairings.push_back(std::move(pairing));
    }
  }
  own->push_back(member);
  return pairings;
}

}  // namespace ebb::detail
