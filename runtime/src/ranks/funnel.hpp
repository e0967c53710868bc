// Brings the ranks' output to rank 0 in event order.
//
// Each rank's is a sorted stream of parcels, and each parcel ends with a bound on what will follow. A rank sends one
// only when rank 0 has asked, so rank 0 holds at most two from each, and the rest waits where it was made.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

#include "ebb/detail/worker/effects.hpp"
#include "memory/gauge.hpp"
#include "ranks/link.hpp"
#include "results/output.hpp"

namespace ebb::detail {

/// Only `is_backed_up` and `has_enough` may be called off the caller's thread.
class Funnel {
 public:
  Funnel(Link& link, Output& output, MemoryGauge& memory, std::size_t parcel_bytes);

  /// In event order. Throws MemoryExhausted.
  void add(const Position& place, const Effect& effect);
  /// Nothing more will be added before `bound`. Returns whether it sent or delivered anything.
  bool pump(const Position& bound);
  /// Waits until rank 0 has delivered all before the least of the ranks' bounds. The rest is kept for another run.
  void end(const Position& bound);

  /// Whether this rank should make no more output for now.
  [[nodiscard]] bool is_backed_up() const { return is_backed_up_.load(std::memory_order_relaxed); }
  /// Whether another rank has ended before anything that this one has yet to send.
  [[nodiscard]] bool has_enough() const { return has_enough_.load(std::memory_order_relaxed); }
  /// Whether rank 0 waits for output that is ready. GVT must then wait too, or that would pile up.
  [[nodiscard]] bool is_behind() const;

 private:
  enum class Rest : std::uint8_t { unknown, ready, none };

  /// What rank 0 has of one rank's stream.
  struct Lane {
    /// The place of its first record, or else its bound.
    [[nodiscard]] const Parcel& head() const { return parcels.empty() ? bound : place; }
    /// Reads the place of the record at `offset`, and moves on to its effect.
    void read_place();

    std::deque<Parcel> parcels;
    std::size_t offset = 0;
    Parcel place;
    Parcel bound{0};
    Rest rest = Rest::unknown;
    bool is_asked = true;
  };

  bool advance();
  bool offer();
  bool accept();
  void merge();
  void ask(unsigned rank);

  Link& link_;
  Output& output_;
  MemoryGauge& memory_;
  const std::size_t parcel_words_;

  std::deque<Parcel> backlog_;
  Parcel last_place_;
  Parcel bound_;
  Parcel spelled_;
  /// Since the last parcel.
  unsigned bound_changes_ = 0;
  Rest told_ = Rest::unknown;
  bool is_asked_ = true;
  bool is_ending_ = false;
  std::atomic<bool> is_backed_up_ = false;
  std::atomic<bool> has_enough_ = false;

  std::vector<Lane> lanes_;
  /// A heap of the lanes, with the least head on top.
  std::vector<unsigned> order_;
  bool is_merged_ = false;
};

}  // namespace ebb::detail
