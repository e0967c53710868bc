#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "ebb/detail/events/event.hpp"

namespace ebb::detail {

/// An event that has run, or a timer that would have run if an earlier event had not moved it.
struct Occasion {
  static constexpr std::uint32_t no_parent = ~std::uint32_t{0};

  StampedEvent event;
  bool has_run;
  /// The occasion of this instant that sent it.
  std::uint32_t parent;
  /// Before it ran.
  std::uint64_t random_position;
  std::size_t journal_end;
};

/// Two occasions at one entity of which the first did not lead to the second. All are places in the instant.
struct Pairing {
  std::uint32_t first;
  std::uint32_t second;
  /// What led to the second, and ran at this entity after the first. Any order must run these before the second.
  std::vector<std::uint32_t> prelude = {};
  /// What they sent that led to the second.
  std::vector<std::uint32_t> links = {};
};

/// Whether two events of one handler are alike.
bool have_one_payload(const StampedEvent& a, const StampedEvent& b);

/// The occasions of one time and priority, in the order in which they came up.
class Instant {
 public:
  /// Of the events between two that are paired, fewer than this belong to either one's handler.
  static constexpr std::size_t reach = 8;

  explicit Instant(KeyLayout layout) : layout_(layout) {}

  /// Calls `visit` with the places of each entity's occasions, if it has several.
  template <class Visit>
  void for_each_crowd(Visit visit) {
    if (occasions.size() < 2) return;
    index();
    for (auto first = by_entity_.begin(), last = first; first != by_entity_.end(); first = last) {
      while (last != by_entity_.end() && entity_of(*last) == entity_of(*first)) ++last;
      if (last - first > 1) visit(std::span<const std::uint32_t>(first, last));
    }
  }

  /// Finds the partners of each of an entity's occasions in turn, from the last to the first.
  class Matchmaker {
   public:
    Matchmaker(const Instant& instant, std::span<const std::uint32_t> crowd) : instant_(instant), crowd_(crowd) {}
    std::vector<Pairing> partners_of(std::size_t member);

    /// Whether any pair has been left out for being too far apart.
    bool is_short = false;

   private:
    const Instant& instant_;
    std::span<const std::uint32_t> crowd_;
    /// For each handler that has been seen, its members so far. The earliest is at the back.
    std::vector<std::vector<std::size_t>> later_;
  };

  std::vector<Occasion> occasions;

 private:
  void index();
  [[nodiscard]] std::uint32_t entity_of(std::uint32_t at) const { return layout_.entity(occasions[at].event.tie()); }
  [[nodiscard]] std::uint32_t handler_of(std::uint32_t at) const { return layout_.handler(occasions[at].event.tie()); }
  [[nodiscard]] bool descends(std::uint32_t child, std::uint32_t ancestor) const {
    return preorder_[child] - preorder_[ancestor] < family_size_[ancestor];
  }
  [[nodiscard]] bool are_twins(std::uint32_t a, std::uint32_t b) const;
  /// Fills in what led to the second. Returns false if the first did.
  bool trace_back(Pairing& pairing) const;

  KeyLayout layout_;
  std::vector<std::uint32_t> by_entity_;
  /// The occasion before it at its entity, or `no_parent`.
  std::vector<std::uint32_t> previous_;
  // In a walk of the family trees, an occasion's descendants follow it directly.
  std::vector<std::uint32_t> preorder_;
  std::vector<std::uint32_t> family_size_;
};

}  // namespace ebb::detail
