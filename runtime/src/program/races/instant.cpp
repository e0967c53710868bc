#include "program/races/instant.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace ebb::detail {

void Instant::index() {
  const auto count = static_cast<std::uint32_t>(occasions.size());
  by_entity_.resize(count);
  std::iota(by_entity_.begin(), by_entity_.end(), 0);
  std::ranges::sort(by_entity_, {}, [&](std::uint32_t at) { return std::uint64_t{entity_of(at)} << 32 | at; });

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

bool Instant::are_twins(std::uint32_t a, std::uint32_t b) const {
  if (handler_of(a) != handler_of(b)) return false;
  const StampedEvent& ours = occasions[a].event;
  const StampedEvent& theirs = occasions[b].event;
  return ours.boxed() ? compare_boxes(*ours.box(), *theirs.box()) == 0
                      : std::equal(&ours.words[2], &ours.words[stamp_word], &theirs.words[2]);
}

std::vector<Pairing> Instant::Matchmaker::partners_of(std::size_t member) {
  const std::uint32_t first = crowd_[member];
  auto own = std::ranges::find(later_, instant_.handler_of(first),
                               [&](const auto& members) { return instant_.handler_of(crowd_[members.back()]); });
  if (own == later_.end()) own = later_.emplace(own);
  const std::size_t farthest = own->size() < reach ? crowd_.size() : own->end()[-static_cast<std::ptrdiff_t>(reach)];

  std::vector<Pairing> pairings;
  for (const std::vector<std::size_t>& members : later_) {
    for (const std::size_t other : std::span(members).last(std::min(members.size(), reach))) {
      const std::uint32_t second = crowd_[other];
      if (other > farthest || !instant_.occasions[first].has_run || instant_.descends(second, first) ||
          instant_.are_twins(first, second))
        continue;
      Pairing& pairing = pairings.emplace_back(Pairing{first, second, {}});
      if (instant_.occasions[second].parent == Occasion::no_parent) continue;
      for (const std::uint32_t between : crowd_.subspan(member + 1, other - member - 1)) {
        if (instant_.descends(second, between)) pairing.prelude.push_back(between);
      }
    }
  }
  own->push_back(member);
  return pairings;
}

}  // namespace ebb::detail
