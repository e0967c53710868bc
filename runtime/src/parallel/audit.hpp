// Checks the workers' idea of GVT against the true one. Only a seeded schedule can, since nothing may be moving.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "engine/protocol.hpp"
#include "parallel/participant.hpp"

namespace ebb::detail {

template <std::size_t Words>
class Audit {
 public:
  using Place = typename Event<Words>::Place;

  Audit(std::span<const std::unique_ptr<Participant<Words>>> participants, Exchange<Words>& exchange,
        const Formation& formation)
      : participants_(participants), exchange_(exchange), formation_(formation) {}

  /// Throws a Mismatch.
  void run() {
    for (const auto& one : participants_) limit_ = earlier(limit_, one->limit());
    gvt_ = limit_;
    for (std::size_t id = 0; id < participants_.size(); ++id) {
      gvt_ = earlier(gvt_, participants_[id]->first_held());
      exchange_.mailboxes[id].for_each([&](const Event<Words>& event) { see_in_transit(id, id, event); });
      for (std::size_t to = 0; to < worker(id).outboxes.size(); ++to) {
        for (const Event<Words>& event : worker(id).outboxes[to]) see_in_transit(id, to, event);
      }
    }
    for (std::size_t id = 0; id < participants_.size(); ++id) check_bound(id);
  }

 private:
  [[nodiscard]] Worker<Words>& worker(std::size_t id) const { return participants_[id]->worker(); }

  void see_in_transit(std::size_t from, std::size_t to, const Event<Words>& event) {
    const Place place = place_in_transit(event);
    gvt_ = earlier(gvt_, place);
    if (to >= participants_.size()) return;  // Another rank audits it when it arrives.
    // A publication's place is not that of its copies, and racers give each other back what they have undone.
    const bool may_be_early = formation_.speculates() ? to < formation_.racers : worker(from).is_publication(event);
    if (!may_be_early && place < earlier(limit_, participants_[to]->arrived_before()))
      throw Mismatch("GVT has passed a message in transit");
  }

  void check_bound(std::size_t id) const {
    const Place safe = participants_[id]->known().safe;
    if (gvt_ != limit_ && safe == never) throw Mismatch("no progress: a worker has finished while events remain");
    // Workers with lookahead pass GVT, and check their own order. A run that is halted as it begins has no limit to go
    // by.
    if (!formation_.speculates() || limit_ == 0) return;
    if (worker(id).counters.last_time_bits > time_bits_of(gvt_)) throw Mismatch("an event was committed beyond GVT");
    if (gvt_ != limit_ && safe > worker(id).next_wave(gvt_)) throw Mismatch("GVT has passed a pending event");
  }

  std::span<const std::unique_ptr<Participant<Words>>> participants_;
  Exchange<Words>& exchange_;
  const Formation& formation_;
  Place limit_ = never;
  /// The first event that is pending or in transit.
  Place gvt_ = never;
};

}  // namespace ebb::detail
