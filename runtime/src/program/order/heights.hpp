// The height of each ordering: its longest chain, and so the steps that a run takes if every event takes one and each
// entity has a processor. An event's *level* is the longest chain that ends in it. Events come in order of time, so
// each level follows from a few running maxima.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

#include "program/order/orderings.hpp"
#include "program/order/traffic.hpp"

namespace ebb::detail {

class Heights {
 public:
  Heights(const Traffic& traffic, Spans spans);

  void see(const Occurrence& event);
  [[nodiscard]] std::uint64_t of(Ordering ordering) const { return heights_[static_cast<std::size_t>(ordering)]; }

 private:
  using Levels = std::array<std::uint64_t, all_orderings.size()>;

  /// The greatest level among the events that are more than `span` before the present.
  class Horizon {
   public:
    explicit Horizon(double span) : span_(span) {}
    std::uint64_t at(double now);
    void add(double time, std::uint64_t level);

   private:
    double span_;
    std::uint64_t passed_ = 0;
    /// Times and levels, both rising.
    std::deque<std::pair<double, std::uint64_t>> waiting_;
  };

  /// For each entity, a list of others.
  struct Neighbours {
    Neighbours(std::size_t entities, const std::vector<Traffic::Channel>& pairs);
    [[nodiscard]] std::span<const std::uint32_t> of(std::uint32_t entity) const {
      return std::span(all).subspan(starts[entity], starts[entity + 1] - starts[entity]);
    }

    std::vector<std::size_t> starts;
    std::vector<std::uint32_t> all;
  };

  /// The same for each entity, among the events of those that send to it.
  class Promises {
   public:
    Promises(const Traffic& traffic, double lookahead);
    std::uint64_t at(double now, std::uint32_t entity);
    void add(double time, std::uint32_t entity, std::uint64_t level);

   private:
    struct Waiting {
      double time;
      std::uint32_t entity;
      std::uint64_t level;
    };

    double lookahead_;
    // Whichever end of a channel has fewer events looks after it, so a hub costs no more than its spokes.
    Neighbours told_;
    Neighbours asked_;
    std::vector<std::uint64_t> passed_;
    std::vector<std::uint64_t> heard_;
    std::deque<Waiting> waiting_;
  };

  Spans spans_;
  Horizon interval_;
  Horizon lag_;
  Horizon instant_{0};
  Promises promises_;
  double window_number_ = 0;
  std::uint64_t earlier_windows_ = 0;
  std::vector<Levels> by_entity_;
  std::vector<Levels> by_slot_;
  Levels heights_{};
};

}  // namespace ebb::detail
